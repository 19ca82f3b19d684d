//! Tells a file's format, and hands it to that format's reader.

mod benchmark;
pub mod json;
mod or_library;
mod pabulib;
pub mod table;
pub mod text;

use self::pabulib::Vote;
use self::table::Table;
use crate::formats::contents::{Contents, Note};
use crate::formats::error::{Cause, ReadError};
use crate::formats::options::Options;
use crate::formats::options::choices::Format;

/// Files that people send by mistake, by their first bytes.
const FOREIGN: [(&[u8], &str); 2] = [(b"\x1F\x8B", "compressed with gzip"), (b"%PDF-", "a PDF")];

pub enum File<'a> {
    Table(Box<Table<'a>>),
    Json(&'a str),
    Pabulib(Vote<'a>),
    OrLibrary(&'a str),
    Benchmark(&'a str, Format),
}

impl File<'_> {
    /// Also tells `then` of a guess at the encoding.
    pub fn open<T>(
        bytes: &[u8],
        options: &Options,
        then: impl FnOnce(File<'_>, Option<Note>) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        if options
            .format
            .map_or(table::is_workbook(bytes), |it| it == Format::Xlsx)
        {
            return then(
                File::Table(table::open_workbook(bytes, options)?.into()),
                None,
            );
        }
        if let Some(&(_, kind)) = FOREIGN.iter().find(|(magic, _)| bytes.starts_with(magic)) {
            return Err(Cause::Unsupported(kind).into());
        }
        let (text, guess) = text::decode(bytes, options.encoding)?;
        let file = match options.format.unwrap_or_else(|| recognise(&text, options)) {
            Format::Csv | Format::Xlsx => File::Table(table::open_delimited(&text, options).into()),
            Format::Json => File::Json(&text),
            Format::Pabulib => File::Pabulib(Vote::open(&text)?),
            Format::OrLibrary => File::OrLibrary(&text),
            layout => File::Benchmark(&text, layout),
        };
        then(file, guess.map(Note::GuessedEncoding))
    }

    pub fn read(self, options: &Options) -> Result<Contents, ReadError> {
        match self {
            Self::Table(table) => table.read(options),
            Self::Json(text) => json::read(text, options),
            Self::Pabulib(vote) => vote.read(options),
            Self::OrLibrary(text) => or_library::read(text, options),
            Self::Benchmark(text, layout) => benchmark::read(text, layout, options),
        }
    }
}

/// Reads the items of a file, and whatever it states of the capacity and the limits.
///
/// The bytes need not be trusted: memory is bounded by their length and the limits in `options`.
pub fn read(bytes: &[u8], options: &Options) -> Result<Contents, ReadError> {
    File::open(bytes, options, |file, guess| {
        let mut contents = file.read(options)?;
        contents.notes.extend(guess);
        Ok(contents)
    })
}

fn recognise(text: &str, options: &Options) -> Format {
    if json::recognise(text) {
        Format::Json
    } else if pabulib::recognise(text) {
        Format::Pabulib
    } else if options.no_header {
        Format::Csv
    } else if or_library::recognise(text) {
        Format::OrLibrary
    } else {
        benchmark::recognise(text).unwrap_or(Format::Csv)
    }
}
