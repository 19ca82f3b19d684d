//! Errors, as `application/problem+json` (RFC 9457).

use std::fmt::Display;

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;

use super::answer;
use crate::wire::{JsonAmount, JsonId};
use crate::{Error as Engine, service, store};

pub const MEDIA_TYPE: &str = "application/problem+json";

/// A detail can quote the request, so it is cut at this many characters.
const MAX_DETAIL: usize = 1000;

macro_rules! codes {
    ($($code:ident => $status:ident,)*) => {
        /// What went wrong. Codes never change their meaning, and later releases may add more.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema)]
        #[serde(rename_all = "snake_case")]
        pub enum Code {
            $($code,)*
        }

        impl Code {
            #[cfg(test)]
            const ALL: &[Self] = &[$(Self::$code,)*];

            fn status(self) -> StatusCode {
                match self {
                    $(Self::$code => StatusCode::$status,)*
                }
            }
        }
    };
}

codes! {
    InvalidJson => BAD_REQUEST,
    InvalidParameter => BAD_REQUEST,
    IncompleteBody => BAD_REQUEST,
    Unauthorized => UNAUTHORIZED,
    ReadOnlyToken => FORBIDDEN,
    OutOfScope => FORBIDDEN,
    ForeignHost => FORBIDDEN,
    ForeignOrigin => FORBIDDEN,
    UnknownRoute => NOT_FOUND,
    UnknownKnapsack => NOT_FOUND,
    UnknownItem => NOT_FOUND,
    MethodNotAllowed => METHOD_NOT_ALLOWED,
    RequestTimeout => REQUEST_TIMEOUT,
    ItemExists => CONFLICT,
    KnapsackExists => CONFLICT,
    DefaultIsPermanent => CONFLICT,
    PinsExceedCapacity => CONFLICT,
    PinsExceedLimit => CONFLICT,
    RebalanceNeedsSticky => CONFLICT,
    LimitsNeedSticky => CONFLICT,
    LimitInUse => CONFLICT,
    TooManyLimits => CONFLICT,
    TooManyItems => CONFLICT,
    TooManyKnapsacks => CONFLICT,
    HistoryGone => GONE,
    StaleRevision => PRECONDITION_FAILED,
    AlreadyExists => PRECONDITION_FAILED,
    DoesNotExist => PRECONDITION_FAILED,
    NotSelected => PRECONDITION_FAILED,
    BodyTooLarge => PAYLOAD_TOO_LARGE,
    BatchTooLarge => PAYLOAD_TOO_LARGE,
    InvalidField => UNPROCESSABLE_ENTITY,
    InvalidFile => UNPROCESSABLE_ENTITY,
    UnknownLimit => UNPROCESSABLE_ENTITY,
    KeyReused => UNPROCESSABLE_ENTITY,
    MetaTooLarge => UNPROCESSABLE_ENTITY,
    QueueFull => TOO_MANY_REQUESTS,
    TooManyUploads => TOO_MANY_REQUESTS,
    TooManyKeys => TOO_MANY_REQUESTS,
    TooManyFeeds => TOO_MANY_REQUESTS,
    TooManyConnections => TOO_MANY_REQUESTS,
    Internal => INTERNAL_SERVER_ERROR,
    StoreRefused => INTERNAL_SERVER_ERROR,
    NotReady => SERVICE_UNAVAILABLE,
    ShuttingDown => SERVICE_UNAVAILABLE,
    StoreUnavailable => SERVICE_UNAVAILABLE,
    OutcomeUnknown => SERVICE_UNAVAILABLE,
}

/// A refused or failed request.
#[derive(Debug, Serialize, utoipa::ToSchema)]
#[schema(examples(json!({
    "title": "Unprocessable Entity", "status": 422, "code": "invalid_field",
    "detail": "weight: -1 is negative; amounts are 0 or more"
})))]
#[schema(as = Problem)]
pub struct ApiError {
    /// The name of the status.
    title: &'static str,
    status: u16,
    code: Code,
    /// The cause and the remedy, for people.
    detail: String,
    /// With `stale_revision` and `history_gone`: the latest revision.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    revision: Option<u64>,
    /// With `history_gone`: the first revision whose change is held.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    oldest_revision: Option<u64>,
    /// With `pins_exceed_limit`, `unknown_limit` and `limit_in_use`: the limit's name.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = String, required = false)]
    name: Option<Box<JsonId>>,
    /// With `pins_exceed_capacity` and `pins_exceed_limit`: what the pins would use.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = JsonAmount, required = false)]
    pinned: Option<Box<JsonAmount>>,
    /// With those two: the capacity or limit that they would pass.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = JsonAmount, required = false)]
    limit: Option<Box<JsonAmount>>,
}

pub type Result<T> = std::result::Result<T, ApiError>;

impl ApiError {
    pub fn new(code: Code, detail: impl Display) -> Self {
        let mut detail = detail.to_string();
        if let Some((end, _)) = detail.char_indices().nth(MAX_DETAIL) {
            detail = format!("{}…", &detail[..end]);
        }
        Self::in_full(code, detail)
    }

    /// For a detail whose length its maker has bounded.
    pub fn in_full(code: Code, detail: String) -> Self {
        Self {
            title: code.status().canonical_reason().unwrap_or_default(),
            status: code.status().as_u16(),
            code,
            detail,
            revision: None,
            oldest_revision: None,
            name: None,
            pinned: None,
            limit: None,
        }
    }

    pub fn bug() -> Self {
        Self::new(
            Code::Internal,
            "the server hit a bug; its log has the cause",
        )
    }
}

impl Code {
    /// The connection then ends, and a client that was not told would lose its next request.
    fn may_leave_body_unread(self) -> bool {
        use Code::*;
        let is_misdirected = matches!(
            self,
            UnknownRoute | UnknownKnapsack | MethodNotAllowed | InvalidParameter
        );
        let is_barred = matches!(
            self,
            Unauthorized
                | ReadOnlyToken
                | OutOfScope
                | ForeignHost
                | ForeignOrigin
                | TooManyConnections
        );
        let is_cut_off = matches!(self, BodyTooLarge | RequestTimeout | TooManyUploads);
        is_misdirected || is_barred || is_cut_off
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let status = self.code.status();
        let mut response = answer::typed(MEDIA_TYPE, answer::encode(&self));
        *response.status_mut() = status;
        // Left alone, a browser keeps a 410 for good, and a proxy may keep a 404.
        let no_store = HeaderValue::from_static("no-store");
        response
            .headers_mut()
            .insert(header::CACHE_CONTROL, no_store);
        if self.code.may_leave_body_unread() {
            let close = HeaderValue::from_static("close");
            response.headers_mut().insert(header::CONNECTION, close);
        }
        let (name, value) = match status {
            StatusCode::UNAUTHORIZED => (header::WWW_AUTHENTICATE, "Bearer"),
            StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE => {
                (header::RETRY_AFTER, "1")
            }
            _ => return response,
        };
        response
            .headers_mut()
            .insert(name, HeaderValue::from_static(value));
        response
    }
}

impl From<service::Error> for ApiError {
    fn from(error: service::Error) -> Self {
        use service::Error::*;
        let code = match &error {
            Engine(error) => return error.clone().into(),
            Store(error) => return error.into(),
            UnknownKnapsack(_) => Code::UnknownKnapsack,
            KnapsackExists(_) => Code::KnapsackExists,
            DefaultIsPermanent => Code::DefaultIsPermanent,
            ItemExists(_) => Code::ItemExists,
            StaleRevision(_) => Code::StaleRevision,
            AlreadyExists => Code::AlreadyExists,
            DoesNotExist => Code::DoesNotExist,
            HistoryGone { .. } | OtherHistory { .. } => Code::HistoryGone,
            TooManyItems(_) => Code::TooManyItems,
            TooManyKnapsacks(_) => Code::TooManyKnapsacks,
            TooManyFeeds(_) => Code::TooManyFeeds,
            KeyReused => Code::KeyReused,
            TooManyKeys(_) => Code::TooManyKeys,
            AnswerGone(_) => Code::HistoryGone,
            QueueFull(_) => Code::QueueFull,
            ShuttingDown => Code::ShuttingDown,
            Panicked => Code::Internal,
        };
        let (revision, oldest_revision) = match error {
            StaleRevision(revision) => (Some(revision), None),
            HistoryGone {
                revision, oldest, ..
            }
            | OtherHistory { revision, oldest } => (Some(revision), Some(oldest)),
            _ => (None, None),
        };
        Self {
            revision,
            oldest_revision,
            ..Self::new(code, error)
        }
    }
}

impl From<Engine> for ApiError {
    fn from(error: Engine) -> Self {
        let code = match error {
            Engine::UnknownItem(_) => {
                let detail = format_args!("{error}; GET /items lists the live ones");
                return Self::new(Code::UnknownItem, detail);
            }
            Engine::WeightNeeded(_) => {
                return Self::new(Code::InvalidField, format_args!("weight: {error}"));
            }
            Engine::ValueTooLarge(_) => {
                return Self::new(Code::InvalidField, format_args!("add_value: {error}"));
            }
            Engine::PinsExceedCapacity { .. } => Code::PinsExceedCapacity,
            Engine::RebalanceNeedsSticky => Code::RebalanceNeedsSticky,
            Engine::PinsExceedLimit { .. } => Code::PinsExceedLimit,
            Engine::LimitsNeedSticky
            | Engine::MinimumsNeedSticky
            | Engine::RequirementsNeedSticky
            | Engine::SettingNeedsSticky(_) => Code::LimitsNeedSticky,
            Engine::LimitInUse(_) => Code::LimitInUse,
            Engine::UnknownLimit(_) => Code::UnknownLimit,
            Engine::TooManyLimits(_) => Code::TooManyLimits,
            Engine::TooManyItems(_) => Code::TooManyItems,
            Engine::NotSelected(_) => Code::NotSelected,
            Engine::GapTooLarge(_) => Code::InvalidParameter,
            _ => Code::InvalidField,
        };
        let problem = Self::new(code, &error);
        let (name, amounts) = match error {
            Engine::PinsExceedCapacity { pinned, capacity } => (None, Some((pinned, capacity))),
            Engine::PinsExceedLimit {
                name,
                pinned,
                limit,
            } => (Some(name), Some((pinned, limit))),
            Engine::UnknownLimit(name) | Engine::LimitInUse(name) => (Some(name), None),
            _ => (None, None),
        };
        Self {
            name: name.map(|name| Box::new(JsonId(name))),
            pinned: amounts.map(|(pinned, _)| Box::new(JsonAmount(pinned))),
            limit: amounts.map(|(_, limit)| Box::new(JsonAmount(limit))),
            ..problem
        }
    }
}

impl From<&store::Error> for ApiError {
    fn from(error: &store::Error) -> Self {
        let (code, remedy) = match error {
            store::Error::Unavailable(_) | store::Error::Full(_) | store::Error::Stale => (
                Code::StoreUnavailable,
                "nothing was changed, so retry shortly",
            ),
            store::Error::InDoubt(_) => (
                Code::OutcomeUnknown,
                "send it again with the same Idempotency-Key, or read the knapsack to see whether the write was made",
            ),
            store::Error::Refused(_) => (
                Code::StoreRefused,
                "nothing was changed, and the same request would be refused again",
            ),
            store::Error::Damaged(_) => (
                Code::Internal,
                "restore a backup, or delete the knapsack and make it anew",
            ),
        };
        Self::new(code, format_args!("{error}; {remedy}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_lists_every_code_with_its_status_and_no_other() {
        let manual = include_str!("../../docs/reference.md");
        let (_, table) = manual.split_once("\n## Errors\n").unwrap();
        let listed: Vec<String> = (table.lines().filter(|line| line.starts_with("| `")))
            .map(|line| line.split('|').skip(1).take(2).collect())
            .collect();
        let row = |code: &Code| {
            let name = serde_json::to_string(code).unwrap().replace('"', "`");
            format!(" {name}  {} ", code.status().as_u16())
        };
        assert_eq!(listed, Code::ALL.iter().map(row).collect::<Vec<_>>());
    }
}
