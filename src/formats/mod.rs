//! Item files, in and out.
//!
//! [`read`] takes CSV, TSV, workbooks, JSON, JSON Lines and five research formats, and tells them
//! apart by content. It reads a file whole or not at all: where a file could mean two things, the
//! error names the line and the option that settles it.
//!
//! ```
//! use steadypack::formats::{Options, read};
//!
//! let file = "Gear for the trip\n\nName;Cost (€);Votes\ntent;1.234,50;90\n";
//! let contents = read(file.as_bytes(), &Options::default())?;
//! assert_eq!(contents.items[0].id, "tent");
//! assert_eq!(contents.items[0].weight.to_string(), "1234.5");
//! # Ok::<(), steadypack::formats::ReadError>(())
//! ```

// Only the commands and the server look at a file's rows, or merge it with live items.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod benchmark;
mod cell;
mod choices;
mod collector;
mod columns;
mod contents;
mod error;
mod fields;
mod file;
mod grid;
mod guard;
mod json;
mod matching;
mod names;
mod numbers;
mod options;
mod or_library;
mod pabulib;
#[cfg(feature = "cli")]
pub(crate) mod plan;
mod raw_json;
mod rules;
mod spelling;
pub mod stream;
mod table;
mod text;
mod write;

pub use choices::{DecimalMark, Encoding, Format, OptionError, Totals};
pub use contents::{ColumnNames, Contents, Note};
pub use error::{Cause, ReadError};
pub use file::read;
pub(crate) use grid::Grid;
pub use options::Options;
#[cfg(feature = "cli")]
pub(crate) use spelling::doubt_about;
pub use spelling::parse_amount;
pub use write::write_csv;
