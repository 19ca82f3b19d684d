//! A cell is one field of a row, or of a JSON item. It is read as a name, a yes or no, or a number.

pub mod guard;
pub mod numbers;
pub mod spelling;

use std::borrow::Cow;

use self::guard::unguard;
use crate::ItemId;
use crate::engine::cells::one_line;
use crate::formats::error::Cause;

pub const FAILED_FORMULA: &str = "is a formula's error; mend the formula";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Text,
    /// A number that the file marks as one, written with a decimal point.
    Number,
    Date,
    /// Such as `#DIV/0!`.
    Error,
}

#[derive(Clone, Copy, Default)]
pub struct Cell<'a> {
    pub text: &'a str,
    pub kind: Kind,
}

impl<'a> Cell<'a> {
    /// The text on one line, as a name is meant however its cell wraps.
    pub fn name(self) -> Cow<'a, str> {
        one_line(unguard(self.text))
    }

    pub fn id(self) -> Result<ItemId, Cause> {
        match self.kind {
            _ if self.text.is_empty() => Err(Cause::Missing("id")),
            Kind::Error => Err(Cause::cell("id", self.text, FAILED_FORMULA)),
            Kind::Number if self.text.trim_start_matches('0').len() > 15 => Err(Cause::cell(
                "id",
                self.text,
                "is a number with more digits than a spreadsheet keeps; store the ids as text",
            )),
            _ => self.name().parse().map_err(Cause::Id),
        }
    }

    /// The usual ways to say yes and no. An empty cell is a no.
    pub fn flag(self, role: &'static str) -> Result<bool, Cause> {
        const YES: [&str; 12] = [
            "true", "yes", "y", "1", "x", "wahr", "vrai", "ja", "oui", "si", "sí", "tak",
        ];
        const NO: [&str; 11] = [
            "false", "", "no", "n", "0", "falsch", "faux", "nein", "non", "nee", "nie",
        ];
        let is_among = |words: &[&str]| words.iter().any(|it| it.eq_ignore_ascii_case(self.text));
        match (is_among(&NO), self.text) {
            (true, _) => Ok(false),
            _ if is_among(&YES) => Ok(true),
            (_, text) => Err(Cause::cell(
                role,
                text,
                "is not true, false, yes, no, 1 or 0",
            )),
        }
    }
}
