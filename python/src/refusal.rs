//! Errors, with the status and code that a server would give.

use std::fmt::Display;

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use steadypack::Error;

pub type Result<T> = std::result::Result<T, Refusal>;

pub enum Refusal {
    /// A status, a code and a detail. It can be made without the GIL.
    Problem(u16, &'static str, String),
    /// Such as Ctrl-C, while Python was converting a value.
    Interrupt(PyErr),
}

impl Refusal {
    pub fn new(status: u16, code: &'static str, detail: impl Display) -> Self {
        Self::Problem(status, code, detail.to_string())
    }

    pub fn invalid(detail: impl Display) -> Self {
        Self::new(422, "invalid_field", detail)
    }

    /// The same, of an argument that a server takes in the query.
    pub fn of_parameter(self, name: &str) -> Self {
        match self.at(name) {
            Self::Problem(_, _, detail) => Self::Problem(400, "invalid_parameter", detail),
            interrupt => interrupt,
        }
    }

    /// The same, saying where in the input the cause lies.
    pub fn at(self, place: impl Display) -> Self {
        match self {
            Self::Problem(status, code, detail) => {
                Self::Problem(status, code, format!("{place}: {detail}"))
            }
            Self::Interrupt(_) => self,
        }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let (status, code) = match error {
            Error::UnknownItem(_) => (404, "unknown_item"),
            Error::PinsExceedCapacity { .. } => (409, "pins_exceed_capacity"),
            Error::PinsExceedLimit { .. } => (409, "pins_exceed_limit"),
            Error::RebalanceNeedsSticky => (409, "rebalance_needs_sticky"),
            Error::LimitsNeedSticky
            | Error::MinimumsNeedSticky
            | Error::RequirementsNeedSticky
            | Error::SettingNeedsSticky(_) => (409, "limits_need_sticky"),
            Error::LimitInUse(_) => (409, "limit_in_use"),
            Error::TooManyLimits(_) => (409, "too_many_limits"),
            Error::TooManyItems(_) => (409, "too_many_items"),
            Error::NotSelected(_) => (412, "not_selected"),
            Error::GapTooLarge(_) => (400, "invalid_parameter"),
            Error::UnknownLimit(_) => (422, "unknown_limit"),
            _ => return Self::invalid(error),
        };
        Self::new(status, code, error)
    }
}

/// A value that Python could not convert is bad input like any other.
impl From<PyErr> for Refusal {
    fn from(error: PyErr) -> Self {
        Python::attach(|py| {
            if error.is_instance_of::<PyException>(py) {
                Self::invalid(error.value(py))
            } else {
                Self::Interrupt(error)
            }
        })
    }
}

impl From<Refusal> for PyErr {
    fn from(refusal: Refusal) -> Self {
        let arguments = match refusal {
            Refusal::Problem(status, code, detail) => (status, code, detail),
            Refusal::Interrupt(error) => return error,
        };
        Python::attach(|py| {
            py.import("steadypack._errors")
                .and_then(|errors| errors.call_method1("refusal", arguments))
                .map_or_else(|failure| failure, Self::from_value)
        })
    }
}
