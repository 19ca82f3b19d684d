//! The OpenAPI document: what each handler declares, completed with what they all share.

use axum::body::Bytes;
use axum::extract::State;
use axum::response::Response;
use utoipa::openapi::header::HeaderBuilder;
use utoipa::openapi::path::{Operation, ParameterBuilder, ParameterIn, PathItem};
use utoipa::openapi::schema::{ObjectBuilder, Schema, Type};
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::openapi::{self, Content, Ref, RefOr};
use utoipa::{IntoParams, OpenApi, PartialSchema};
use utoipa_axum::routes;

use super::extract::Target;
use super::problem::{self, ApiError};
use super::write::DryRun;
use super::{App, Route, answer, answer_schemas};

#[derive(OpenApi)]
#[openapi(
    info(
        title = "steadypack",
        description = "Keeps a near-optimal 0/1 knapsack selection as items come and go, and keeps \
            it steady. The short routes act on the knapsack `default`, and the same \
            routes under `/knapsacks/{name}` on any other.",
    ),
    components(schemas(ApiError)),
    security(("token" = []), ()),
)]
struct Frame;

/// The headers of answers, but for those that every server sends.
#[rustfmt::skip]
const HEADERS: [(&str, &str); 6] = [
    ("Content-Disposition", "The name under which to save a workbook or a CSV file."),
    ("ETag", "The knapsack's revision, in quotes."),
    ("Idempotency-Key-Lifetime", "For how many seconds the answer to an `Idempotency-Key` is kept."),
    ("Idempotent-Replayed", "`true` if this is the kept answer to an earlier request with the same key."),
    ("Retry-After", "With 429 and 503: how many seconds to wait before the next try."),
    ("WWW-Authenticate", "With 401: `Bearer`."),
];

pub fn frame() -> openapi::OpenApi {
    let mut api = Frame::openapi();
    let token = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    let components = api.components.get_or_insert_default();
    components.add_security_scheme("token", token);
    for (name, description) in HEADERS {
        let header = HeaderBuilder::new()
            .schema(Some(String::schema()))
            .description(Some(description));
        components
            .headers
            .insert(name.to_owned(), header.build().into());
    }
    api
}

fn operations(item: &mut PathItem) -> impl Iterator<Item = &mut Operation> {
    item.get.iter_mut().chain(
        [
            &mut item.post,
            &mut item.put,
            &mut item.patch,
            &mut item.delete,
        ]
        .into_iter()
        .flatten(),
    )
}

fn each_operation((_, paths, _): &mut Route) -> impl Iterator<Item = &mut Operation> {
    paths.paths.values_mut().flat_map(operations)
}

/// Moves a knapsack's route under `/knapsacks/{name}`. Nesting would rewrite each request's URI.
pub fn named(mut route: Route) -> Route {
    for operation in each_operation(&mut route) {
        operation
            .operation_id
            .get_or_insert_default()
            .push_str("_in_knapsack");
        let name = Target::into_params(|| None).into_iter().map(RefOr::T);
        operation
            .parameters
            .get_or_insert_default()
            .splice(..0, name);
    }
    let paths = std::mem::take(&mut route.1.paths).into_iter();
    let moved = paths.map(|(path, item)| (format!("/knapsacks/{{name}}{path}"), item));
    route.1.paths = moved.collect();
    route
}

pub fn to_yaml(mut api: openapi::OpenApi) -> Bytes {
    for (path, item) in &mut api.paths.paths {
        let reads = usize::from(item.get.is_some());
        // These take a file by POST, and write nothing.
        let is_write =
            |it: &&mut Operation| it.tags.as_deref().is_none_or(|tags| tags != ["files"]);
        operations(item)
            .skip(reads)
            .filter(is_write)
            .for_each(declare_terms);
        for operation in operations(item) {
            declare_problems(operation);
            declare_headers(path, operation);
        }
    }
    let answers = api
        .paths
        .paths
        .values_mut()
        .flat_map(operations)
        .flat_map(answer_bodies);
    answer_schemas::narrow(answers, api.components.get_or_insert_default());
    api.to_yaml().expect("the document is plain data").into()
}

fn answer_bodies(operation: &mut Operation) -> impl Iterator<Item = &mut RefOr<Schema>> {
    fn inline<T>(part: &mut RefOr<T>) -> Option<&mut T> {
        match part {
            RefOr::T(inline) => Some(inline),
            RefOr::Ref(_) => None,
        }
    }
    let responses = operation
        .responses
        .responses
        .values_mut()
        .filter_map(inline);
    let contents = responses.flat_map(|response| response.content.values_mut().filter_map(inline));
    contents.filter_map(|content| content.schema.as_mut())
}

fn declare_terms(write: &mut Operation) {
    let tag = r#"(W/)?"?[0-9]{1,19}(-[0-9a-f]{16})?"?"#;
    let condition = |name: &str, description: &str| {
        let tags = ObjectBuilder::new().schema_type(Type::String);
        ParameterBuilder::new()
            .name(name)
            .parameter_in(ParameterIn::Header)
            .description(Some(description))
            .schema(Some(
                tags.pattern(Some(format!(r"^(\*|{tag}(, *{tag})*)$"))),
            ))
            .build()
    };
    let conditions = [
        condition(
            "If-Match",
            "Write only if the knapsack is at this revision or cursor, such as `\"7\"`. \
             With `*`, only if the item or knapsack exists.",
        ),
        condition(
            "If-None-Match",
            "With `*`, write only if the item or knapsack does not exist.",
        ),
    ];
    let key = ObjectBuilder::new()
        .schema_type(Type::String)
        .pattern(Some("^[!-~]{1,255}$"));
    let key = ParameterBuilder::new()
        .name("Idempotency-Key")
        .parameter_in(ParameterIn::Header)
        .description(Some("Make the write once. For 15 minutes a repeat gets the first answer, with `Idempotent-Replayed: true`."))
        .schema(Some(key));
    let terms = DryRun::into_params(|| None)
        .into_iter()
        .chain(conditions)
        .chain([key.build()]);
    write
        .parameters
        .get_or_insert_default()
        .extend(terms.map(RefOr::T));
    let unmet = openapi::Response::new("A condition, such as `If-Match`, does not hold");
    write
        .responses
        .responses
        .insert("412".to_owned(), unmet.into());
}

fn declare_problems(operation: &mut Operation) {
    let responses = &mut operation.responses.responses;
    responses.insert(
        "default".to_owned(),
        openapi::Response::new("Any other problem").into(),
    );
    for (_, response) in responses.range_mut("4".to_owned()..) {
        if let RefOr::T(response) = response {
            let content = Content::new(Some(Ref::from_schema_name("Problem")));
            response
                .content
                .insert(problem::MEDIA_TYPE.to_owned(), content.into());
        }
    }
}

fn declare_headers(path: &str, operation: &mut Operation) {
    let is_about_server = operation
        .tags
        .as_deref()
        .is_some_and(|tags| tags == ["server"]);
    let has_revision = !is_about_server && path != "/knapsacks" && !path.ends_with("/inspect");
    let is_write = operation.responses.responses.contains_key("412");
    for (status, response) in &mut operation.responses.responses {
        let RefOr::T(response) = response else {
            continue;
        };
        let (status, is_success) = (status.as_str(), status.starts_with('2'));
        for (name, is_sent) in [
            ("Content-Disposition", is_success && path.ends_with("/plan")),
            ("ETag", is_success && has_revision && status != "204"),
            ("Idempotency-Key-Lifetime", true),
            ("Idempotent-Replayed", is_success && is_write),
            ("Retry-After", matches!(status, "429" | "503" | "default")),
            ("WWW-Authenticate", status == "default"),
        ] {
            if is_sent {
                let header = Ref::new(format!("#/components/headers/{name}"));
                response.headers.insert(name.to_owned(), RefOr::Ref(header));
            }
        }
    }
}

pub fn routes() -> Vec<Route> {
    vec![routes!(get_spec)]
}

/// Read this document
#[utoipa::path(
    get, path = "/openapi.yaml", tag = "server", security(()),
    responses((status = 200, description = "OpenAPI 3.1", content_type = "application/yaml")),
)]
async fn get_spec(State(app): State<App>) -> Response {
    answer::typed("application/yaml", app.spec.clone())
}
