//! The HTTP API, a file to a resource.

mod access;
mod answer;
mod answer_schemas;
mod assets;
mod batch;
mod body;
mod changes;
mod chunks;
mod config;
mod events;
mod extract;
mod fair_queue;
mod files;
mod items;
mod json;
mod key;
mod knapsacks;
mod limits;
mod listing;
mod metrics;
mod openapi;
mod optimum;
mod probes;
mod problem;
mod server;
mod solution;
mod work;
mod write;

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{OriginalUri, Request, State};
use axum::http::{HeaderValue, Method, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use futures_util::FutureExt;
use utoipa::openapi::OpenApi;
use utoipa_axum::router::{OpenApiRouter, UtoipaMethodRouter};

pub use access::{Access, Grant, Right, Sites, Tokens};
pub use server::serve;

use crate::service::{KEY_LIFETIME, Service};
use problem::{ApiError, Code};

/// The most that requests may take.
#[derive(Clone, Copy, Debug)]
pub struct RequestCaps {
    /// In bytes, for a batch or a file.
    pub max_body: usize,
    pub max_batch: usize,
    pub max_connections: usize,
    /// Searches for an optimum that run at once.
    pub max_searches: usize,
    /// How long a client may keep the server waiting.
    pub client_timeout: Duration,
}

struct AppState {
    service: Arc<Service>,
    access: Access,
    caps: RequestCaps,
    intake: body::Intake,
    budget: work::Budget,
    latency: metrics::Latency,
    selections: Arc<solution::Selections>,
    spec: Bytes,
}

type App = Arc<AppState>;

/// A path's handlers, and their part of the OpenAPI document.
type Route = UtoipaMethodRouter<App>;

/// The routes that act on one knapsack.
fn knapsack_routes() -> impl Iterator<Item = Route> {
    let routes = [
        items::routes(),
        listing::routes(),
        batch::routes(),
        files::routes(),
        solution::routes(),
        config::routes(),
        limits::routes(),
        changes::routes(),
    ];
    routes.into_iter().flatten()
}

fn mount(routes: impl Iterator<Item = Route>) -> (Router<App>, OpenApi) {
    let frame = OpenApiRouter::with_openapi(openapi::frame());
    routes.fold(frame, OpenApiRouter::routes).split_for_parts()
}

fn router(service: Arc<Service>, access: Access, caps: RequestCaps) -> Router {
    let (guarded, mut spec) = mount(
        knapsack_routes()
            .chain(knapsack_routes().map(openapi::named))
            .chain(knapsacks::routes())
            .chain(metrics::routes()),
    );
    let (open, open_spec) = mount(probes::routes().into_iter().chain(openapi::routes()));
    spec.merge(open_spec);
    let app = Arc::new(AppState {
        service,
        access,
        caps,
        intake: body::Intake::new(caps.max_body, caps.client_timeout),
        budget: work::Budget::new(
            caps.max_body.saturating_mul(4),
            caps.max_searches,
            caps.client_timeout,
        ),
        latency: metrics::Latency::default(),
        selections: Arc::default(),
        spec: openapi::to_yaml(spec),
    });
    let guarded = match app.access.tokens.clone() {
        Some(tokens) => guarded.route_layer(from_fn_with_state(tokens, access::guard_token)),
        None => guarded,
    };
    guarded
        .merge(open)
        .merge(assets::router())
        .fallback(unknown_route)
        .method_not_allowed_fallback(unknown_method)
        .layer(from_fn_with_state(app.clone(), around_route))
        .with_state(app)
}

/// What every request goes through. It is one layer, since each copies and boxes the request.
async fn around_route(State(app): State<App>, request: Request, next: Next) -> Response {
    let stopwatch = app.latency.start(&request);
    let mut response = match app.access.sites.check(request.headers()) {
        Ok(()) => match AssertUnwindSafe(next.run(request)).catch_unwind().await {
            Ok(response) => response,
            Err(_panic) => ApiError::bug().into_response(),
        },
        Err(problem) => problem.into_response(),
    };
    let headers = response.headers_mut();
    // Answers hold users' text, which a browser must never take for a page.
    let nosniff = HeaderValue::from_static("nosniff");
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, nosniff);
    // A client has to know that keys are kept before it loses an answer.
    headers.insert(key::LIFETIME, KEY_LIFETIME.as_secs().into());
    stopwatch(response.status());
    response
}

async fn unknown_route(OriginalUri(uri): OriginalUri) -> ApiError {
    let detail = format_args!("there is no route {}; /openapi.yaml lists them", uri.path());
    ApiError::new(Code::UnknownRoute, detail)
}

async fn unknown_method(method: Method) -> ApiError {
    let detail =
        format_args!("this route does not take {method}; the Allow header lists what it takes");
    ApiError::new(Code::MethodNotAllowed, detail)
}
