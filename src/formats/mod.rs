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

// The folders stand in the order in which a file passes through them:
//
// | Folder | What it settles |
// |---|---|
// | `options` | What the caller says about the file, and which rules to take from it. |
// | `file` | The encoding and the format, and from those the rows or the JSON objects. |
// | `columns` | Which column holds the ids, the weights and the values. |
// | `cells` | What one cell says. |
// | `items` | The item that a row makes, and the checks that need all the items. |
// | `plan` | The file's rows again, with what was decided of each, as a file to hand on. |

mod options;

mod file;

mod columns;

mod cells;

mod items;

#[cfg(feature = "cli")]
pub(crate) mod plan;

mod contents;
mod error;
#[cfg(feature = "cli")]
mod grid;
mod quoting;
pub mod stream;
mod write;

pub use cells::spelling::parse_amount;
#[cfg(feature = "cli")]
pub(crate) use cells::spelling::{doubt_about, is_percentage};
pub use contents::{ColumnNames, Contents, Note};
pub use error::{Cause, ReadError};
pub use file::read;
#[cfg(feature = "cli")]
pub(crate) use grid::Grid;
#[cfg(feature = "cli")]
pub(crate) use items::{EXCLUDED, losses};
pub use options::Options;
pub use options::choices::{DecimalMark, Encoding, Format, OptionError, Totals};
#[cfg(feature = "cli")]
pub(crate) use options::{Purpose, given::Given, table as option_table};
#[cfg(feature = "cli")]
pub(crate) use quoting::{excerpt, listing, quoted};
pub use write::write_csv;
