//! The plain-text layouts of the knapsack literature: Pisinger's, kplib's and Jooken's.

use super::text::filled_lines;
use crate::formats::contents::Contents;
use crate::formats::error::{Cause, ReadError};
use crate::formats::items::collector::Collector;
use crate::formats::options::Options;
use crate::formats::options::choices::Format;
use crate::formats::quoting::excerpt;
use crate::{Amount, AmountError, Item};

/// Goes by how many numbers the first two lines hold.
pub fn recognise(text: &str) -> Option<Format> {
    let is_number = |word: &str| word.parse::<Amount>() != Err(AmountError::Malformed);
    let mut widths = filled_lines(text).map(|(_, line)| {
        let words = line.split_whitespace().take(4);
        words.clone().all(is_number).then(|| words.count())
    });
    match (widths.next()??, widths.next()) {
        (2, None | Some(Some(_))) => Some(Format::Pisinger),
        (1, Some(Some(1))) => Some(Format::Kplib),
        (1, Some(Some(3))) => Some(Format::Jooken),
        _ => None,
    }
}

pub fn read(text: &str, layout: Format, options: &Options) -> Result<Contents, ReadError> {
    let mut lines = Cursor {
        lines: filled_lines(text),
        line: 1,
    };
    parse(&mut lines, layout, options)
        .map_err(|cause| cause.at(lines.line))?
        .finish()
}

fn parse<'a, 'o>(
    lines: &mut Cursor<impl Iterator<Item = (usize, &'a str)>>,
    layout: Format,
    options: &'o Options,
) -> Result<Collector<'o>, Cause> {
    let (count, mut capacity) = match layout {
        Format::Pisinger => lines
            .words(["n", "capacity"])
            .map(|[n, it]| (n, Some(it)))?,
        _ => (lines.words(["n"])?[0], None),
    };
    let count: u64 = count
        .parse()
        .map_err(|_| Cause::cell("n", count, "is not a count"))?;
    if layout == Format::Kplib {
        capacity = Some(lines.words(["capacity"])?[0]);
    }
    let mut items = Collector::new(options);
    items.contents.capacity = capacity.map(|it| amount("capacity", it)).transpose()?;

    // The count is only a claim, so nothing is set aside for it.
    for done in 0..count {
        let item = read_item(lines, layout, &items).map_err(|cause| match cause {
            Cause::Truncated(_) => Cause::Truncated(format!("it has {done} of its {count} items")),
            cause => cause,
        })?;
        items.push(item, lines.line)?;
    }
    if layout == Format::Jooken {
        items.contents.capacity = Some(amount("capacity", lines.words(["capacity"])?[0])?);
    }
    let mut rest = lines.next();
    if layout == Format::Pisinger && rest.is_some_and(|line| is_solution(line, count)) {
        rest = lines.next();
    }
    match rest {
        Some(_) => Err(Cause::Malformed(format!(
            "the file should end here, after the {count} items that it announces"
        ))),
        None => Ok(items),
    }
}

fn read_item<'a>(
    lines: &mut Cursor<impl Iterator<Item = (usize, &'a str)>>,
    layout: Format,
    items: &Collector<'_>,
) -> Result<Item, Cause> {
    let (id, [value, weight]) = if layout == Format::Jooken {
        let [id, value, weight] = lines.words(["id", "value", "weight"])?;
        (id.parse().map_err(Cause::Id)?, [value, weight])
    } else {
        (items.next_number(), lines.words(["value", "weight"])?)
    };
    Ok(Item::new(
        id,
        amount("weight", weight)?,
        amount("value", value)?,
    ))
}

pub fn amount(role: &'static str, text: &str) -> Result<Amount, Cause> {
    text.parse()
        .map_err(|error| Cause::amount(role, text, error))
}

/// Some of Pisinger's files end in an optimal selection: a 0 or 1 for each item.
fn is_solution(line: &str, count: u64) -> bool {
    let mut flags = line.split_whitespace();
    flags.clone().count() as u64 == count && flags.all(|flag| flag == "0" || flag == "1")
}

struct Cursor<I> {
    lines: I,
    /// The line last read.
    line: usize,
}

impl<'a, I: Iterator<Item = (usize, &'a str)>> Cursor<I> {
    fn next(&mut self) -> Option<&'a str> {
        let (line, text) = self.lines.next()?;
        self.line = line;
        Some(text)
    }

    /// The next line, which must hold a word for each name.
    fn words<const N: usize>(&mut self, names: [&str; N]) -> Result<[&'a str; N], Cause> {
        let truncated = || Cause::Truncated(format!("\"{}\" should follow", names.join(" ")));
        let text = self.next().ok_or_else(truncated)?;
        let mut rest = text.split_whitespace();
        let words = names.map(|_| rest.next().unwrap_or_default());
        if words.contains(&"") || rest.next().is_some() {
            let (expected, found) = (names.join(" "), excerpt(text));
            return Err(Cause::Malformed(format!(
                "expected {expected:?}, found {found:?}"
            )));
        }
        Ok(words)
    }
}
