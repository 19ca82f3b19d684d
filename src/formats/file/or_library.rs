//! OR-Library's multidimensional knapsack problems.
//!
//! A count of problems comes first, unless there is only one. Each is `n m best`, n values, m rows
//! of n weights, and m capacities, with line ends anywhere. The first row is the weight, and the
//! others are the limits `r1`, `r2` and so on.

use super::benchmark::amount;
use super::text::filled_lines;
use crate::formats::contents::Contents;
use crate::formats::error::{Cause, ReadError};
use crate::formats::items::collector::Collector;
use crate::formats::options::Options;
use crate::formats::quoting::excerpt;
use crate::{Amount, Item, LimitName};

type Words<'a> = Vec<(usize, &'a str)>;

/// Jooken's layout starts with one number and then three as well, but goes on in threes.
pub fn recognise(text: &str) -> bool {
    let is_numeric = |line: &str| {
        line.bytes()
            .all(|it| matches!(it, b'0'..=b'9' | b'.' | b' ' | b'\t'))
    };
    let width = |(_, line)| is_numeric(line).then(|| line.split_whitespace().count());
    match filled_lines(text)
        .take(3)
        .map_while(width)
        .collect::<Vec<_>>()[..]
    {
        [1, 3, width] if width > 3 => true,
        // A table of three columns could fit by chance.
        [3, 3, 3] => false,
        [1, 3, _] | [3, ..] => problems(&words(text)).is_ok(),
        _ => false,
    }
}

pub fn read(text: &str, options: &Options) -> Result<Contents, ReadError> {
    let words = words(text);
    let problems = problems(&words)?;
    let count = problems.len();
    let stated = options.sheet.as_deref().unwrap_or("1");
    let chosen = stated
        .parse::<usize>()
        .ok()
        .and_then(|it| problems.get(it.checked_sub(1)?));
    let &(size, numbers) = chosen.ok_or_else(|| {
        let stated = excerpt(stated);
        Cause::Malformed(format!(
            "there is no problem {stated:?}; set `sheet` from 1 to {count}"
        ))
    })?;
    let read = |role, (line, word)| amount(role, word).map_err(|cause| cause.at(line));
    let rows = (numbers.len() - size) / (size + 1);
    let names: Vec<LimitName> = (1..rows)
        .map(|row| format!("r{row}").parse().expect("it is a name"))
        .collect();

    let mut items = Collector::new(options);
    for at in 0..size {
        let weight = |row: usize| read("weight", numbers[(row + 1) * size + at]);
        let uses = (names.iter().zip(1..)).map(|(name, row)| Ok((name.clone(), weight(row)?)));
        let mut uses = uses.collect::<Result<Vec<_>, ReadError>>()?;
        uses.retain(|it| it.1 > Amount::ZERO);
        let item = Item::new(items.next_number(), weight(0)?, read("value", numbers[at])?);
        items.push(item.with_uses(uses), numbers[at].0)?;
    }
    let capacities = numbers[(rows + 1) * size..]
        .iter()
        .map(|&it| read("capacity", it));
    let capacities = capacities.collect::<Result<Vec<_>, _>>()?;
    items.contents.capacity = Some(capacities[0]);
    items.contents.limits = names
        .into_iter()
        .zip(capacities[1..].iter().copied())
        .collect();
    items.contents.stated.all_uses = true;
    if count > 1 && options.sheet.is_none() {
        items.remark(format!(
            "the first of {count} problems was read; `sheet` chooses another"
        ));
    }
    items.finish()
}

fn words(text: &str) -> Words<'_> {
    let of_line = |(line, text)| str::split_whitespace(text).map(move |word| (line, word));
    filled_lines(text).flat_map(of_line).collect()
}

/// Each problem's n, and its numbers after `best`.
type NumberedInstance<'w, 'a> = (usize, &'w [(usize, &'a str)]);

fn problems<'w, 'a>(
    mut words: &'w [(usize, &'a str)],
) -> Result<Vec<NumberedInstance<'w, 'a>>, ReadError> {
    let count = |&(line, word): &(usize, &str)| {
        let count = word.parse::<u32>().ok().filter(|&it| it > 0);
        count
            .map(u64::from)
            .ok_or_else(|| Cause::cell("size", word, "is not a count").at(line))
    };
    let announced = match words {
        [first, second, ..] if first.0 != second.0 => {
            words = &words[1..];
            count(first)?
        }
        _ => 1,
    };
    let mut problems = Vec::new();
    for done in 0..announced {
        let cut = || Cause::Truncated(format!("it has {done} of its {announced} problems"));
        let [size, rows, _best] = words.split_off(..3).ok_or_else(cut)? else {
            unreachable!("three were split off")
        };
        let (size, rows) = (count(size)?, count(rows)?);
        let length =
            usize::try_from((size * rows).saturating_add(size + rows)).map_err(|_| cut())?;
        problems.push((size as usize, words.split_off(..length).ok_or_else(cut)?));
    }
    match words.first() {
        Some(&(line, _)) => Err(Cause::Malformed("more follows the last problem".into()).at(line)),
        None => Ok(problems),
    }
}
