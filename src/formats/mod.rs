//! Item files, in and out.
//!
//! [`read`] takes CSV, TSV, xlsx, JSON, JSON Lines and four benchmark formats, and tells them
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

mod benchmark;
mod columns;
mod contents;
mod error;
mod guard;
mod json;
mod numbers;
mod options;
mod pabulib;
mod raw_json;
pub mod stream;
mod table;
mod text;
mod write;

pub use contents::{Contents, Note};
pub use error::{Cause, ReadError};
pub use options::{DecimalMark, Encoding, Format, OptionError, Options, Totals};
pub use write::write_csv;

/// Files that people send by mistake, by their first bytes.
const FOREIGN: [(&[u8], &str); 3] = [
    (b"\xD0\xCF\x11\xE0", "an xls or password-protected workbook"),
    (b"\x1F\x8B", "compressed with gzip"),
    (b"%PDF-", "a PDF"),
];

/// Reads the items of a file, and its capacity if it states one.
///
/// The bytes need not be trusted: memory is bounded by their length and the limits in `options`.
pub fn read(bytes: &[u8], options: &Options) -> Result<Contents, ReadError> {
    let is_zip = bytes.starts_with(b"PK\x03\x04");
    if options.format.map_or(is_zip, |it| it == Format::Xlsx) {
        return table::read_workbook(bytes, options);
    }
    if let Some(&(_, kind)) = FOREIGN.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(Cause::Unsupported(kind).into());
    }
    let (text, guess) = text::decode(bytes, options.encoding)?;
    let mut contents = match options.format.unwrap_or_else(|| recognise(&text)) {
        Format::Json => json::read(&text, options),
        Format::Pabulib => pabulib::read(&text, options),
        Format::Csv | Format::Xlsx => table::read_delimited(&text, options),
        layout => benchmark::read(&text, layout, options),
    }?;
    contents.notes.extend(guess.map(Note::GuessedEncoding));
    Ok(contents)
}

fn recognise(text: &str) -> Format {
    if json::recognise(text) {
        Format::Json
    } else if pabulib::recognise(text) {
        Format::Pabulib
    } else {
        benchmark::recognise(text).unwrap_or(Format::Csv)
    }
}
