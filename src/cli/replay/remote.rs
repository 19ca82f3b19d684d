//! Plays a stream on a server, in a knapsack that did not exist before.

use std::net::IpAddr;
use std::time::{Duration, Instant};

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde::{Deserialize, Serialize};
use ureq::Agent;
use ureq::http::{Method, Request, StatusCode, Uri, header};

use super::player::{Outcome, Player, puts};
use crate::cli::{Failure, output};
use crate::wire::{JsonItem, JsonSettingsPatch, JsonStep, JsonSummary};
use crate::{Item, Operation, SettingsPatch};

/// Every server takes a batch of this many operations.
const BATCH_SIZE: usize = 100_000;
const TIMEOUT: Duration = Duration::from_secs(300);
/// A change can list every item.
const MAX_ANSWER_BYTES: u64 = 1 << 30;

pub struct Server {
    agent: Agent,
    url: String,
    token: Option<String>,
}

struct Answer {
    status: StatusCode,
    body: Vec<u8>,
}

#[derive(Serialize)]
struct Batch {
    ops: Vec<JsonStep>,
}

#[derive(Deserialize)]
struct Change {
    recourse: usize,
    evictions: usize,
    solution: JsonSummary,
}

#[derive(Deserialize)]
struct ErrorBody {
    detail: String,
}

impl Server {
    pub fn new(url: &str) -> Result<Self, Failure> {
        let uri = url.parse::<Uri>().ok();
        let uri = uri.filter(|uri| {
            matches!(uri.scheme_str(), Some("http" | "https")) && uri.query().is_none()
        });
        let host = uri.as_ref().and_then(Uri::host);
        let host = host.ok_or("--url takes a server's address, such as http://127.0.0.1:8080")?;
        // The database's TLS uses ring already, and a second provider would be a long build.
        #[allow(deprecated, reason = "ring has no post-quantum key exchange")]
        let provider = rustls::crypto::ring::default_provider();
        provider.install_default().ok();
        // With no redirects, the token goes nowhere but to the address given.
        let mut config = Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0);
        let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
        if host == "localhost" || address.is_ok_and(|address| address.is_loopback()) {
            config = config.proxy(None);
        }
        Ok(Self {
            agent: config.timeout_global(Some(TIMEOUT)).build().into(),
            url: url.trim_end_matches('/').to_owned(),
            token: std::env::var("STEADYPACK_TOKEN")
                .ok()
                .filter(|token| !token.is_empty()),
        })
    }

    /// A new knapsack. Without a name it gets a random one, and is removed when dropped.
    pub fn create(
        &self,
        name: Option<&str>,
        settings: SettingsPatch,
    ) -> Result<Remote<'_>, Failure> {
        let is_scratch = name.is_none();
        let name = match name {
            Some(name) => name.to_owned(),
            None => format!(
                "replay-{:016x}",
                getrandom::u64().map_err(|error| error.to_string())?
            ),
        };
        let path = format!("/knapsacks/{}", segment(&name));
        let config = JsonSettingsPatch::for_new(settings);
        let answer = self.send(Method::PUT, &path, serde_json::to_vec(&config)?)?;
        // 200 is one with the same settings, and so somebody else's too.
        if matches!(answer.status, StatusCode::OK | StatusCode::CONFLICT) {
            return Err(format!(
                "the knapsack {name:?} exists, and was left alone; choose another name"
            )
            .into());
        }
        answer.accepted()?;
        Ok(Remote {
            server: self,
            path,
            is_scratch,
        })
    }

    fn send(&self, method: Method, path: &str, body: Vec<u8>) -> Result<Answer, Failure> {
        let mut request = Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.url));
        if let Some(token) = &self.token {
            request = request.header(header::AUTHORIZATION, format!("Bearer {token}"));
        }
        let request = request
            .header(header::CONTENT_TYPE, "application/json")
            .body(body);
        let request =
            request.map_err(|_| "STEADYPACK_TOKEN holds a character that no header can")?;
        let unreachable = |error| format!("no answer from the server: {error}");
        let mut response = self.agent.run(request).map_err(unreachable)?;
        let body = response
            .body_mut()
            .with_config()
            .limit(MAX_ANSWER_BYTES)
            .read_to_vec();
        Ok(Answer {
            status: response.status(),
            body: body.map_err(unreachable)?,
        })
    }
}

impl Answer {
    fn accepted(self) -> Result<Vec<u8>, Failure> {
        if self.status.is_success() {
            return Ok(self.body);
        }
        let detail = match (self.status, serde_json::from_slice::<ErrorBody>(&self.body)) {
            (StatusCode::UNAUTHORIZED, _) => "set STEADYPACK_TOKEN to its token".into(),
            (_, Ok(problem)) => problem.detail.replace(char::is_control, " "),
            (_, Err(_)) => "is --url a steadypack server?".into(),
        };
        Err(format!("the server answered {}: {detail}", self.status).into())
    }
}

fn segment(text: &str) -> impl std::fmt::Display {
    utf8_percent_encode(text, NON_ALPHANUMERIC)
}

pub struct Remote<'s> {
    server: &'s Server,
    path: String,
    is_scratch: bool,
}

impl Remote<'_> {
    fn send(&self, method: Method, route: &str, body: Vec<u8>) -> Result<Vec<u8>, Failure> {
        self.server
            .send(method, &format!("{}{route}", self.path), body)?
            .accepted()
    }
}

impl Player for Remote<'_> {
    fn load(&mut self, items: &[Item]) -> Result<(), Failure> {
        for chunk in items.chunks(BATCH_SIZE) {
            let ops = puts(chunk).map(|put| (&put).into()).collect();
            self.send(Method::POST, "/batch", serde_json::to_vec(&Batch { ops })?)?;
        }
        Ok(())
    }

    fn update(&mut self, operation: Operation) -> Result<Outcome, Failure> {
        let route = format!("/items/{}", segment(operation.id().as_str()));
        let (method, body) = match &operation {
            Operation::Put(item) => (Method::PUT, serde_json::to_vec(&JsonItem::from(item))?),
            Operation::Delete(_) => (Method::DELETE, Vec::new()),
        };
        let start = Instant::now();
        let answer = self.send(method, &route, body)?;
        let time = start.elapsed();
        let change: Change = serde_json::from_slice(&answer)
            .map_err(|error| format!("the server's answer is no change: {error}"))?;
        Ok(Outcome {
            recourse: change.recourse,
            evictions: change.evictions,
            solution: change.solution,
            time,
        })
    }
}

impl Drop for Remote<'_> {
    fn drop(&mut self) {
        if self.is_scratch
            && let Err(error) = self.send(Method::DELETE, "", Vec::new())
        {
            output::tell(
                "note",
                format_args!("{} is still on the server: {error}", self.path),
            );
        }
    }
}
