//! The file that a command reads.

use std::fmt::Display;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::reading::{Reading, flag};
use super::{Failure, output};
use crate::formats::plan::Terms;
use crate::formats::{self, Contents, Given, Options, quoted};
use crate::plan::Words;
use crate::{Amount, AmountError, Item, offline};

/// From so many bad cells on, the column is at fault rather than its rows.
const BAD_COLUMN: usize = 10;

#[derive(clap::Args)]
pub struct ItemFile {
    /// A workbook, CSV, JSON, or a Pabulib or benchmark file; - is standard input
    pub file: PathBuf,
    /// The budget, or the most that the selection may weigh: 50000, 50,000 or 50k [default: the file's own]
    #[arg(long, visible_alias = "budget", allow_negative_numbers = true, value_parser = capacity)]
    capacity: Option<String>,
    #[command(flatten)]
    reading: Reading,
}

/// It is kept as it was typed, since only the file can tell what `50%` or `50.000` may mean.
fn capacity(text: &str) -> Result<String, AmountError> {
    formats::parse_amount(text).map(|_| text.to_owned())
}

/// A file that has been read.
pub struct Input {
    pub bytes: Vec<u8>,
    pub terms: Terms,
    pub options: Options,
    pub contents: Contents,
    pub capacity: Amount,
}

impl ItemFile {
    pub fn given(&self) -> &Given {
        &self.reading.0
    }

    /// Takes the budget and each option from an earlier plan, unless a flag gives it.
    pub fn default_to(&mut self, earlier: Terms) {
        self.capacity = self.capacity.take().or(earlier.capacity);
        self.reading.0 = std::mem::take(&mut self.reading.0).or(earlier.given);
    }

    /// Reads with the flags, after `adjust` has had its say. Notes go to standard error.
    pub fn read(self, adjust: impl FnOnce(&mut Options)) -> Result<Input, Failure> {
        let mut options = self.reading.0.options();
        if let Some(text) = &self.capacity {
            options.set_capacity(text)?;
        }
        adjust(&mut options);
        let bytes = load(&self.file)?;
        let spinner = output::progress("reading", None);
        let contents = formats::read(&bytes, &options);
        drop(spinner);
        let about = |message: String| about(&self.file, as_flags(message));
        let contents =
            contents.map_err(|error| about(error.report(BAD_COLUMN).replace('\n', "\n  ")))?;
        for message in contents.messages() {
            output::tell("note", about(message));
        }
        let missing = || about("the file states no capacity; give one with --capacity".into());
        Ok(Input {
            capacity: options.capacity.or(contents.capacity).ok_or_else(missing)?,
            terms: Terms {
                capacity: self.capacity,
                given: self.reading.0,
            },
            bytes,
            options,
            contents,
        })
    }
}

impl Input {
    /// Which sheet and columns were read, if the file has any.
    pub fn source(&self, weight: &str) -> Option<String> {
        let columns = &self.contents.columns;
        let sheet = self
            .contents
            .sheet
            .iter()
            .map(|it| format!("sheet {}", quoted(it)));
        let roles = [
            ("id", &columns.id),
            (weight, &columns.weight),
            ("value", &columns.value),
            ("pin", &columns.pinned),
        ];
        let role = |(role, name): (_, &Option<String>)| {
            Some(format!("{role} from {}", quoted(name.as_ref()?)))
        };
        let parts: Vec<String> = sheet.chain(roles.into_iter().filter_map(role)).collect();
        (!parts.is_empty()).then(|| parts.join(", "))
    }
}

/// Why a file's items were refused, with the flag that would help.
pub fn refusal(error: impl Into<offline::Error>) -> Failure {
    match error.into() {
        offline::Error::Engine(crate::Error::UnknownLimit(name)) => {
            let rule = format!("{name}=AMOUNT");
            format!("items use {name:?}, which has no limit; give one with --limit {rule:?}").into()
        }
        error => error.into(),
    }
}

/// The same, and in the list's own words if it was for its rules.
pub fn refusal_in(words: &Words, items: &[Item], error: impl Into<offline::Error>) -> Failure {
    let error = error.into();
    let worded = match &error {
        offline::Error::Engine(error) => words.refusal(error, items),
        _ => None,
    };
    worded.map_or_else(|| refusal(error), Failure::from)
}

/// Parses a file, or standard input for `-`.
pub fn read<T, E: Display>(
    path: &Path,
    parse: impl FnOnce(&[u8]) -> Result<T, E>,
) -> Result<T, Failure> {
    let bytes = load(path)?;
    let _spinner = output::progress("reading", None);
    Ok(parse(&bytes).map_err(|error| about(path, error))?)
}

pub fn load(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let loaded = if path == "-" {
        io::stdin().read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    loaded.map_err(|error| about(path, error))?;
    Ok(bytes)
}

/// Whether two paths lead to one file that exists.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize()
        .ok()
        .is_some_and(|one| other.canonicalize().is_ok_and(|it| it == one))
}

/// A message of the reader's, with its options spelt as flags.
pub fn as_flags(message: impl Display) -> String {
    Options::NAMES
        .iter()
        .chain(&["capacity"])
        .fold(message.to_string(), |message, name| {
            message.replace(&format!("`{name}`"), &flag(name))
        })
}

pub fn about(path: &Path, message: impl Display) -> String {
    if path == "-" {
        format!("standard input: {message}")
    } else {
        format!("{}: {message}", path.display())
    }
}
