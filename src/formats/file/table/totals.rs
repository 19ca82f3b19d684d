//! Tells a row of totals or averages from an item.
//!
//! There are two signs: a label such as "Total" (or no id at all), and amounts that are the sums
//! of a section above. With both, the row is left out. With one, the user is asked or told.

use std::collections::VecDeque;

use super::labels::Label;
use super::outline::Outline;
use super::row::Row;
use crate::Amount;
use crate::formats::columns::Columns;
use crate::formats::error::Cause;
use crate::formats::items::fields::Amounts;

/// How many sections back a row of totals may reach, short of reaching the top.
const MAX_SECTIONS: usize = 64;

pub(super) enum Verdict {
    Item,
    /// An item, though it is the sum of the rows above.
    Sum {
        is_of_whole_table: bool,
    },
    /// An item, though it is named like totals.
    Named,
    Totals,
    Unclear(Cause),
}

pub(super) enum FirstRow {
    IsSum,
    MayBeSum,
}

/// The weights and values of some rows, in units, and how many of those rows are not all zero.
#[derive(Clone, Copy, Default)]
struct Sums {
    amounts: [i128; 2],
    rows: i128,
    terms: usize,
}

impl Sums {
    fn since(self, start: Self) -> Self {
        Self {
            amounts: [0, 1].map(|at| self.amounts[at] - start.amounts[at]),
            rows: self.rows - start.rows,
            terms: self.terms - start.terms,
        }
    }

    fn is_sum(self, at: usize, cell: i128) -> bool {
        cell == self.amounts[at]
    }

    /// A spreadsheet adds up exact figures, and saves rounded ones.
    fn is_near_sum(self, at: usize, cell: i128) -> bool {
        let sum = self.amounts[at];
        cell == sum || self.terms > 1 && cell.abs_diff(sum) < sum.unsigned_abs() / 100
    }

    /// To within a rounding of the cell's last digit.
    fn is_mean(self, at: usize, cell: i128) -> bool {
        let steps = std::iter::successors(Some(Amount::ONE.units()), |step| Some(step / 10));
        let mut steps = steps.skip_while(|&step| !cell.unsigned_abs().is_multiple_of(step));
        self.terms > 1
            && steps
                .next()
                .is_some_and(|step| cell.abs_diff(self.amounts[at] / self.rows) <= step.div_ceil(2))
    }
}

/// The least and the most weight and value among some rows.
#[derive(Clone, Copy)]
struct Extremes {
    least: [i128; 2],
    most: [i128; 2],
}

impl Extremes {
    fn with(extremes: Option<Self>, amounts: [i128; 2]) -> Option<Self> {
        let (least, most) = extremes.map_or((amounts, amounts), |it| (it.least, it.most));
        Some(Self {
            least: [0, 1].map(|at| least[at].min(amounts[at])),
            most: [0, 1].map(|at| most[at].max(amounts[at])),
        })
    }
}

/// The running sums of a table, and what they were where each section began.
#[derive(Default)]
pub(super) struct Ledger {
    all: Sums,
    starts: VecDeque<Sums>,
    /// Of the whole table, and of the latest section that has items.
    extremes: [Option<Extremes>; 2],
    has_totals: bool,
    /// Whether the row before was left out as totals.
    follows_totals: bool,
    /// The sums of the first item alone.
    first: Option<Sums>,
    is_first_an_item: bool,
    outline: Outline,
}

impl Ledger {
    pub fn start_section(&mut self) {
        self.starts.truncate(MAX_SECTIONS - 1);
        self.starts.push_front(self.all);
    }

    /// Whether the first item looks like a row of totals on top. Two terms can add up by chance.
    pub fn judge_first(&self) -> Option<FirstRow> {
        let first = self.first.filter(|_| !self.is_first_an_item)?;
        let rest = self.all.since(first);
        let is_near = |at: usize| rest.is_near_sum(at, first.amounts[at]);
        match (
            rest.terms,
            rest.is_sum(0, first.amounts[0]),
            rest.is_sum(1, first.amounts[1]),
        ) {
            (3.., true, true) => Some(FirstRow::IsSum),
            (2, true, true) | (4.., true, false) => Some(FirstRow::MayBeSum),
            (3.., ..) if is_near(0) && is_near(1) => Some(FirstRow::MayBeSum),
            _ => None,
        }
    }

    /// The lines of the rows that head the sections, if the whole table is in such sections.
    pub fn heads(&self) -> Option<&[usize]> {
        self.outline.heads().filter(|_| !self.is_first_an_item)
    }

    /// Judges the next row, and adds it to the sums if it counts.
    pub fn judge(
        &mut self,
        row: &Row,
        columns: &Columns,
        amounts: &Amounts,
        is_last: bool,
    ) -> Verdict {
        let id = columns.id.map_or("", |at| row.get(at).text);
        // Only an item says whether it is pinned, so whatever we write reads back as items.
        let says_pin = |at| row.get(at).text.starts_with(char::is_alphabetic);
        let is_surely_item = !id.is_empty() && columns.pinned.is_some_and(says_pin);
        let cells = amounts
            .each_ref()
            .map(|cell| cell.as_ref().ok().map(|it| it.signed_units()));
        let lacks_id = columns.id.is_some() && id.is_empty();
        let is_mean = || self.fits(cells, 2, Sums::is_mean);
        let verdict = match Label::of(row, id, is_last) {
            _ if is_surely_item => Verdict::Item,
            None if !lacks_id => self.judge_unlabelled(cells, is_last),
            None if self.fits(cells, 1, Sums::is_sum) => Verdict::Totals,
            None => Verdict::Item,
            Some(label @ (Label::Least | Label::Most | Label::Count)) => {
                let is_in_place = self.follows_totals || is_last && self.all.rows > 1;
                match (is_in_place, self.is_figure(label, cells)) {
                    (true, true) => Verdict::Totals,
                    _ if self.follows_totals => Verdict::Named,
                    _ => self.judge_unlabelled(cells, is_last),
                }
            }
            Some(Label::Average) if is_mean() => Verdict::Totals,
            Some(Label::Statistic) if self.follows_totals || is_last && is_mean() => {
                Verdict::Totals
            }
            Some(Label::Average | Label::Statistic) => Verdict::Named,
            Some(label) => {
                let is_likely = label > Label::MentionsTotal || lacks_id || self.has_totals;
                self.judge_labelled(label, cells, is_likely, is_last)
            }
        };
        if matches!(
            verdict,
            Verdict::Item | Verdict::Named | Verdict::Sum { .. }
        ) {
            let amounts = cells.map(Option::unwrap_or_default);
            if self
                .starts
                .front()
                .is_some_and(|start| start.rows == self.all.rows)
            {
                self.extremes[1] = None;
            }
            self.extremes = self.extremes.map(|it| Extremes::with(it, amounts));
            self.all.amounts = [0, 1].map(|at| self.all.amounts[at] + amounts[at]);
            self.all.rows += 1;
            self.all.terms += usize::from(amounts != [0, 0]);
            self.is_first_an_item |= self.first.is_none() && is_surely_item;
            self.first.get_or_insert(self.all);
            self.outline.add(row.line, amounts);
        }
        self.follows_totals = matches!(verdict, Verdict::Totals);
        self.has_totals |= self.follows_totals;
        if !matches!(verdict, Verdict::Item | Verdict::Named) {
            self.start_section();
        }
        verdict
    }

    /// Whether the cells hold the figure that the label names, of the table or of a section.
    fn is_figure(&self, label: Label, cells: [Option<i128>; 2]) -> bool {
        if label == Label::Count {
            let one = Amount::ONE.units() as i128;
            return self.fits(cells, 1, |sums, _, cell| cell == sums.rows * one);
        }
        self.extremes.iter().flatten().any(|extremes| {
            let figures = if label == Label::Least {
                extremes.least
            } else {
                extremes.most
            };
            all_fit(cells, |at, cell| cell == figures[at])
        })
    }

    /// One row above with the same amounts may be chance, unless totals are likely here anyway.
    fn judge_labelled(
        &self,
        label: Label,
        cells: [Option<i128>; 2],
        is_likely: bool,
        is_last: bool,
    ) -> Verdict {
        // Costs are added up, and scores may be averaged beside them.
        let fits = |sums: Sums, at, cell| {
            sums.is_near_sum(at, cell)
                || at == 1 && cells[0] == Some(sums.amounts[0]) && sums.is_mean(at, cell)
        };
        let half_fits = |at: usize| {
            cells[at].is_some_and(|cell| self.spans(2).any(|it| it.is_near_sum(at, cell)))
        };
        if self.fits(cells, if is_likely { 1 } else { 2 }, fits) {
            Verdict::Totals
        } else if label >= Label::Total {
            Verdict::Unclear(Cause::Totals("but it is not the sum of the rows above"))
        } else if (is_last || is_likely) && (half_fits(0) || half_fits(1)) {
            Verdict::Unclear(Cause::Totals("as it is near the sum of the rows above"))
        } else {
            Verdict::Named
        }
    }

    fn judge_unlabelled(&self, cells: [Option<i128>; 2], is_last: bool) -> Verdict {
        let adds_up = |sums: Sums| sums.terms >= 2 && all_fit(cells, |at, it| sums.is_sum(at, it));
        let section = self
            .all
            .since(self.starts.front().copied().unwrap_or_default());
        match is_last && adds_up(self.all) {
            true if self.all.terms > 2 => {
                Verdict::Unclear(Cause::Totals("as it is the sum of the rows above"))
            }
            is_of_whole_table if is_of_whole_table || adds_up(section) => {
                Verdict::Sum { is_of_whole_table }
            }
            _ => Verdict::Item,
        }
    }

    /// The sums from each section's start, and from the top, that have enough terms.
    fn spans(&self, least_terms: usize) -> impl Iterator<Item = Sums> {
        let sections = self.starts.iter().map(|&start| self.all.since(start));
        sections
            .chain([self.all])
            .filter(move |it| it.terms >= least_terms)
    }

    fn fits(
        &self,
        cells: [Option<i128>; 2],
        least_terms: usize,
        fits: impl Fn(Sums, usize, i128) -> bool,
    ) -> bool {
        (self.spans(least_terms)).any(|sums| all_fit(cells, |at, cell| fits(sums, at, cell)))
    }
}

/// Whether a cell is filled, and every filled one fits.
fn all_fit(cells: [Option<i128>; 2], fits: impl Fn(usize, i128) -> bool) -> bool {
    cells != [None; 2] && (0..2).all(|at| cells[at].is_none_or(|cell| fits(at, cell)))
}
