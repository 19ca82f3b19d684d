use std::fmt::Display;
use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::{Value, json};
use ureq::http::{HeaderMap, Request, Response};

use super::{Events, PATIENCE};

#[derive(Clone)]
pub struct Client {
    pub port: u16,
    agent: ureq::Agent,
    prefix: String,
    headers: Vec<(String, String)>,
}

impl Client {
    pub fn new(port: u16) -> Self {
        let config = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .proxy(None);
        Self {
            port,
            agent: config.timeout_global(Some(PATIENCE)).build().new_agent(),
            prefix: String::new(),
            headers: Vec::new(),
        }
    }

    /// A client that also sends this header.
    pub fn with(&self, name: &str, value: impl Display) -> Self {
        let mut client = self.clone();
        client.headers.push((name.to_owned(), value.to_string()));
        client
    }

    /// A client whose paths are under this knapsack.
    pub fn knapsack(&self, name: &str) -> Self {
        let prefix = format!("/knapsacks/{name}");
        Self {
            prefix,
            ..self.clone()
        }
    }

    /// Creates a knapsack, and returns a client of it.
    #[track_caller]
    pub fn create(&self, name: &str, settings: impl Display) -> Self {
        let knapsack = self.knapsack(name);
        knapsack.put("", settings).expect(201);
        knapsack
    }

    fn open(
        &self,
        method: &str,
        path: &str,
        body: &str,
    ) -> Result<Response<ureq::Body>, ureq::Error> {
        let url = format!("http://127.0.0.1:{}{}{path}", self.port, self.prefix);
        let mut request = Request::builder().method(method).uri(url);
        for (name, value) in &self.headers {
            request = request.header(name, value);
        }
        match method {
            "GET" | "DELETE" => self.agent.run(request.body(())?),
            _ => self.agent.run(request.body(body)?),
        }
    }

    pub fn try_send(
        &self,
        method: &str,
        path: &str,
        body: impl Display,
    ) -> Result<Answer, ureq::Error> {
        let (head, mut body) = self.open(method, path, &body.to_string())?.into_parts();
        Ok(Answer {
            status: head.status.as_u16(),
            headers: head.headers,
            text: body.with_config().read_to_string()?,
        })
    }

    #[track_caller]
    pub fn send(&self, method: &str, path: &str, body: impl Display) -> Answer {
        self.try_send(method, path, body).unwrap()
    }

    pub fn get(&self, path: &str) -> Answer {
        self.send("GET", path, "")
    }

    pub fn post(&self, path: &str, body: impl Display) -> Answer {
        self.send("POST", path, body)
    }

    pub fn put(&self, path: &str, body: impl Display) -> Answer {
        self.send("PUT", path, body)
    }

    pub fn patch(&self, path: &str, body: impl Display) -> Answer {
        self.send("PATCH", path, body)
    }

    pub fn delete(&self, path: &str) -> Answer {
        self.send("DELETE", path, "")
    }

    #[track_caller]
    pub fn read(&self, path: &str) -> Value {
        self.get(path).expect(200)
    }

    /// Adds a new item, and returns the change.
    #[track_caller]
    pub fn add(&self, id: impl Display, weight: u64, value: u64) -> Value {
        let item = json!({"id": id.to_string(), "weight": weight, "value": value});
        self.post("/items", item).expect(201)
    }

    /// All that a client can learn of a knapsack, digit for digit.
    pub fn state(&self) -> String {
        let paths = [
            "/solution",
            "/config",
            "/stats",
            "/items?limit=10000",
            "/changes",
        ];
        let answers = paths.map(|path| self.get(path));
        assert!(answers.iter().all(|answer| answer.status == 200));
        answers.map(|answer| answer.text).join("\n")
    }

    /// The value of a metric's series.
    pub fn metric(&self, series: &str) -> Option<f64> {
        let text = self.get("/metrics").text;
        let start = format!("steadypack_{series} ");
        text.lines()
            .find_map(|line| line.strip_prefix(&start)?.parse().ok())
    }

    pub fn for_events(&self) -> Self {
        self.with("accept", "text/event-stream")
    }

    pub fn follow(&self, query: &str) -> Events {
        self.try_follow(query).unwrap()
    }

    pub fn try_follow(&self, query: &str) -> Result<Events, ureq::Error> {
        let response = (self.for_events()).open("GET", &format!("/changes{query}"), "")?;
        match response.status().as_u16() {
            200 => Ok(Events::new(response.into_body().into_reader())),
            status => Err(ureq::Error::StatusCode(status)),
        }
    }

    /// Opens a connection, and sends the start of a request.
    pub fn raw(&self, start: &str) -> Raw {
        let stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        let mut raw = Raw(stream);
        raw.send(start);
        raw
    }
}

/// A connection on which a test spells out the bytes.
pub struct Raw(pub TcpStream);

impl Raw {
    pub fn send(&mut self, text: &str) {
        self.0.write_all(text.as_bytes()).unwrap();
    }

    /// Reads until `marker` has come, or the server closes.
    pub fn read_until(&mut self, marker: &str) -> String {
        let (mut text, mut byte) = (String::new(), [0]);
        while !text.ends_with(marker) && self.0.read(&mut byte).unwrap() == 1 {
            text.push(byte[0].into());
        }
        text
    }
}

pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
}

impl Answer {
    pub fn header(&self, name: &str) -> &str {
        self.headers[name].to_str().unwrap()
    }

    /// The body of an answer that must have this status.
    #[track_caller]
    pub fn expect(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.text);
        serde_json::from_str(&self.text).unwrap_or_default()
    }

    /// The detail of an answer that must be this problem.
    #[track_caller]
    pub fn problem(&self, status: u16, code: &str) -> String {
        let problem = self.expect(status);
        assert_eq!(self.header("content-type"), "application/problem+json");
        assert_eq!(
            (&problem["status"], &problem["code"]),
            (&json!(status), &json!(code))
        );
        problem["detail"].as_str().unwrap().to_owned()
    }
}
