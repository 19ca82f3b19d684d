//! Why a file is refused.

mod bad_rows;
mod cause;

use std::fmt;

pub(super) use self::bad_rows::{BadRow, BadRows, Fault, MAX_LISTED};
pub use self::cause::Cause;
pub(super) use self::cause::MAX_ROW_BYTES;
use super::quoting::quoted;

/// A refused file: what is wrong, and where.
///
/// It displays as one line. The alternate form, `{:#}`, has a line for each bad row.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadError {
    /// The line, or a sheet's row, counted from 1. `None` if it is the file as a whole.
    pub line: Option<usize>,
    /// The sheet, in a workbook.
    pub sheet: Option<Box<str>>,
    /// What is wrong.
    pub cause: Cause,
    pub(super) more: Option<Box<More>>,
}

/// What an error says after its cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum More {
    /// The cause is the first of these.
    BadRows(BadRows),
    /// What the file's cells suggest as a way on.
    Advice(String),
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = vec![self.locate(self.line, &self.cause)];
        match self.more.as_deref() {
            None => {}
            Some(More::Advice(advice)) => parts.push(advice.clone()),
            Some(More::BadRows(bad)) => {
                if f.alternate() {
                    let later = bad.listed[1..].iter();
                    parts.extend(later.map(|row| self.locate(Some(row.line), &row.fault.cause)));
                }
                parts.extend(bad.ending(parts.len()));
            }
        }
        f.write_str(&parts.join(if f.alternate() { "\n" } else { "; " }))
    }
}

impl ReadError {
    /// The alternate form in the file's own words, with one line for a column that has `many` bad
    /// cells or more.
    #[cfg(feature = "cli")]
    pub(crate) fn report(&self, many: usize) -> String {
        let Some(More::BadRows(bad)) = self.more.as_deref() else {
            return format!("{self:#}");
        };
        let mut unnamed = bad.by_header.clone();
        let mut lines = Vec::new();
        for row in &bad.listed {
            let mut line = self.locate(Some(row.line), row.describe());
            if let Some(header) = &row.fault.header
                && bad.by_header[header] >= many
            {
                let Some(count) = unnamed.remove(header) else {
                    continue;
                };
                line += &format!("; the column {} is bad in {count} rows", quoted(header));
            }
            lines.push(line);
        }
        lines.extend(bad.ending(lines.len()));
        lines.join("\n")
    }

    pub(super) fn advising(self, advice: Option<String>) -> Self {
        let more = advice.map(|advice| Box::new(More::Advice(advice)));
        Self { more, ..self }
    }

    fn locate(&self, line: Option<usize>, text: impl fmt::Display) -> String {
        match (self.sheet.as_deref().map(quoted), line) {
            (Some(sheet), Some(row)) => format!("sheet {sheet}, row {row}: {text}"),
            (Some(sheet), None) => format!("sheet {sheet}: {text}"),
            (None, Some(line)) => format!("line {line}: {text}"),
            (None, None) => text.to_string(),
        }
    }
}

impl std::error::Error for ReadError {}

impl From<Cause> for ReadError {
    fn from(cause: Cause) -> Self {
        Self {
            line: None,
            sheet: None,
            cause,
            more: None,
        }
    }
}

impl Cause {
    pub(super) fn at(self, line: usize) -> ReadError {
        ReadError {
            line: Some(line),
            ..self.into()
        }
    }
}
