//! Tells a row of totals from an item.
//!
//! There are two signs: a label such as "Total" (or no id at all), and amounts that are the sums
//! of those above. With both, the row is left out. With one, the user is asked.

use super::header::Header;
use super::row::Row;
use crate::formats::contents::{Collector, Note};
use crate::formats::error::Cause;
use crate::formats::options::Totals;
use crate::{Amount, Item};

const LABELS: [&str; 24] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sub-total",
    "sum",
    "summe",
    "gesamt",
    "gesamtsumme",
    "gesamtergebnis",
    "totale",
    "totaal",
    "totalt",
    "total général",
    "somme",
    "suma",
    "summa",
    "razem",
    "celkem",
    "összesen",
    "итого",
    "всего",
    "合计",
    "合計",
];

fn is_label(text: &str) -> bool {
    let text = text.trim_end_matches([':', ' ']);
    if text.is_ascii() {
        LABELS.iter().any(|label| label.eq_ignore_ascii_case(text))
    } else {
        LABELS.contains(&text.to_lowercase().as_str())
    }
}

/// Whether the id says "Total" or, without an id, any cell does.
pub(super) fn is_labelled(row: &Row, header: &Header) -> bool {
    let is_label = match header.id.map_or("", |at| row.get(at).text) {
        "" => row.cells().any(|(_, cell)| is_label(cell.text)),
        id => is_label(id),
    };
    is_label && !says_whether_pinned(row, header)
}

/// Only an item does, so whatever we write reads back as items. A 0 or 1 could be a sum.
fn says_whether_pinned(row: &Row, header: &Header) -> bool {
    (header.pinned).is_some_and(|at| row.get(at).text.starts_with(char::is_alphabetic))
        && (header.id).is_some_and(|at| !row.get(at).text.is_empty())
}

/// A table's last row, read both ways.
pub(super) struct Footer {
    pub line: usize,
    item: Result<Item, Cause>,
    /// The weight and the value: `None` if empty, `Some(None)` if no number.
    amounts: [Option<Option<Amount>>; 2],
    is_labelled: bool,
    /// As in "Total cost", but also in "Total eclipse".
    mentions_total: bool,
    lacks_id: bool,
    is_surely_item: bool,
}

impl Footer {
    pub fn new(
        row: &Row,
        header: &Header,
        item: Result<Item, Cause>,
        amounts: [Option<Option<Amount>>; 2],
    ) -> Self {
        Self {
            line: row.line,
            item,
            amounts,
            is_labelled: is_labelled(row, header),
            mentions_total: row
                .cells()
                .any(|(_, cell)| cell.text.split(' ').any(is_label)),
            lacks_id: header.id.is_some_and(|at| row.get(at).text.is_empty()),
            is_surely_item: says_whether_pinned(row, header),
        }
    }

    /// Adds the row to the items above it, or leaves it out.
    pub fn settle(self, items: &mut Collector<'_>, stated: Option<Totals>) -> Result<(), Cause> {
        let Some(note) = self.judge(&items.contents.items, stated)? else {
            return items.push(self.item?, self.line);
        };
        items.contents.notes.push(note);
        match note {
            Note::SkippedTotals(_) => Ok(()),
            _ => items.push(self.item?, self.line),
        }
    }

    fn judge(&self, above: &[Item], stated: Option<Totals>) -> Result<Option<Note>, Cause> {
        let skipped = Ok(Some(Note::SkippedTotals(self.line)));
        match stated {
            Some(Totals::Last) => return skipped,
            None if !self.is_surely_item => {}
            _ => return Ok(None),
        }
        let sums: [Amount; 2] = [
            above.iter().map(|item| item.weight).sum(),
            above.iter().map(|item| item.value).sum(),
        ];
        let pairs = || self.amounts.iter().zip(sums);
        let adds_up = self.amounts != [None; 2]
            && pairs().all(|(cell, sum)| cell.is_none_or(|it| it == Some(sum)));
        // A spreadsheet adds up exact figures, and saves rounded ones.
        let is_near =
            |cell: Amount, sum: Amount| cell.units().abs_diff(sum.units()) < sum.units() / 100;
        let comes_near =
            pairs().any(|(cell, sum)| cell.flatten().is_some_and(|it| is_near(it, sum)));
        let terms = above
            .iter()
            .filter(|it| it.weight + it.value > Amount::ZERO);
        match (adds_up, terms.count()) {
            (true, 1..) if self.is_labelled || self.lacks_id => skipped,
            _ if self.is_labelled => Err(Cause::Totals("but it is not the sum of the rows above")),
            (true, 3..) => Err(Cause::Totals("as it is the sum of the rows above")),
            (_, 2..) if self.mentions_total && comes_near => {
                Err(Cause::Totals("as it is near the sum of the rows above"))
            }
            (true, 2) => Ok(Some(Note::KeptSum(self.line))),
            _ => Ok(None),
        }
    }
}
