//! The file that a command reads, and the flags that say how.

use std::fmt::Display;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::{Failure, output};
use crate::formats::{self, DecimalMark, Encoding, Format, Options, Totals};
use crate::{Amount, Item};

#[derive(clap::Args)]
pub struct ItemFile {
    /// CSV, TSV, xlsx, JSON, JSON Lines or a benchmark instance; - is standard input
    file: PathBuf,
    /// The most that the selection may weigh [default: the file's own]
    #[arg(long, allow_negative_numbers = true)]
    capacity: Option<Amount>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
#[command(
    next_help_heading = "Reading the file (each is worked out from its content unless given)"
)]
struct Reading {
    /// csv, tsv, xlsx, json, jsonl, pisinger, kplib, jooken or pabulib
    #[arg(long)]
    format: Option<Format>,
    /// Such as utf-8 or windows-1250
    #[arg(long)]
    encoding: Option<Encoding>,
    /// The decimal mark: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// A workbook's sheet, by name or position
    #[arg(long)]
    sheet: Option<String>,
    /// last (the last row holds totals) or none (every row is an item)
    #[arg(long, value_name = "ROW")]
    totals: Option<Totals>,
    /// The header of the ids
    #[arg(long, value_name = "NAME")]
    id_column: Option<String>,
    /// The header of the weights
    #[arg(long, value_name = "NAME")]
    weight_column: Option<String>,
    /// The header of the values
    #[arg(long, value_name = "NAME")]
    value_column: Option<String>,
    /// The header of the pins
    #[arg(long, value_name = "NAME")]
    pinned_column: Option<String>,
}

impl ItemFile {
    /// The items and the capacity. The reader's notes go to standard error.
    pub fn read(self) -> Result<(Vec<Item>, Amount), Failure> {
        let options = Options {
            format: self.reading.format,
            encoding: self.reading.encoding,
            decimal: self.reading.decimal,
            sheet: self.reading.sheet,
            totals: self.reading.totals,
            id_column: self.reading.id_column,
            weight_column: self.reading.weight_column,
            value_column: self.reading.value_column,
            pinned_column: self.reading.pinned_column,
            ..Options::default()
        };
        let contents = read(&self.file, |bytes| formats::read(bytes, &options))?;
        for note in contents.notes {
            output::tell("note", about(&self.file, note));
        }
        let missing = || {
            about(
                &self.file,
                "the file states no capacity; give one with --capacity",
            )
        };
        Ok((
            contents.items,
            self.capacity.or(contents.capacity).ok_or_else(missing)?,
        ))
    }
}

/// Parses a file, or standard input for `-`.
pub fn read<T, E: Display>(
    path: &Path,
    parse: impl FnOnce(&[u8]) -> Result<T, E>,
) -> Result<T, Failure> {
    let mut bytes = Vec::new();
    let loaded = match path == "-" {
        true => io::stdin().read_to_end(&mut bytes),
        false => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    loaded.map_err(|error| about(path, error))?;
    let _spinner = output::progress("reading", None);
    Ok(parse(&bytes).map_err(|error| about(path, error))?)
}

/// A message about a file, with the reader's options spelt as flags.
fn about(path: &Path, message: impl Display) -> String {
    let message = Options::NAMES
        .iter()
        .fold(message.to_string(), |message, name| {
            message.replace(
                &format!("`{name}`"),
                &format!("--{}", name.replace('_', "-")),
            )
        });
    match path == "-" {
        true => format!("standard input: {message}"),
        false => format!("{}: {message}", path.display()),
    }
}
