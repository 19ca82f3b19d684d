//! The numbers of one file, and their decimal mark.
//!
//! Only one shape has two readings: `1,234` or `1.234`. A first pass gathers what the other
//! numbers show, and if that calls for the comma, a second pass reads the file again.

use compact_str::{CompactString, format_compact};

use super::spelling::{Spelling, currency_of};
use crate::formats::error::{Cause, ReadError};
use crate::formats::items::collector::Collector;
use crate::formats::options::choices::DecimalMark::{self, Comma, Point};
use crate::formats::quoting::{excerpt, quoted};
use crate::{Amount, AmountError};

/// A number that may be no [`Amount`], by being negative or too near to zero.
#[derive(Clone, Copy)]
pub struct Number {
    size: Amount,
    flaw: Option<AmountError>,
}

impl Number {
    /// From the form that [`Amount`] reads.
    pub fn parse(plain: &str) -> Result<Self, AmountError> {
        match plain.parse() {
            Ok(size) => Ok(Self { size, flaw: None }),
            Err(flaw @ (AmountError::Negative | AmountError::TooSmall)) => Ok(Self {
                size: plain.trim_start_matches('-').parse().unwrap_or_default(),
                flaw: Some(flaw),
            }),
            Err(error) => Err(error),
        }
    }

    pub fn amount(self) -> Result<Amount, AmountError> {
        self.flaw.map_or(Ok(self.size), Err)
    }

    /// How far below 0 it is.
    pub fn loss(self) -> Option<Amount> {
        (self.flaw == Some(AmountError::Negative) && self.size > Amount::ZERO).then_some(self.size)
    }

    pub fn signed_units(self) -> i128 {
        self.size.units() as i128 * if self.flaw.is_some() { -1 } else { 1 }
    }
}

/// The decimal marks that some numbers cannot do without.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Shown {
    #[default]
    Neither,
    Only(DecimalMark),
    Both,
}

impl Shown {
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Neither, it) | (it, Self::Neither) => it,
            _ if self == other => self,
            _ => Self::Both,
        }
    }
}

/// A number with two readings.
struct Doubt {
    role: &'static str,
    text: String,
    line: usize,
    /// Whether it is a bare `1.234`, in a kind of file where that is usually a fraction.
    is_usual: bool,
}

#[derive(Default)]
struct Column {
    /// The mark for numbers with two readings, once it is known.
    mark: Option<DecimalMark>,
    shown: Shown,
    shown_by_money: Shown,
    /// The first that is not usual, or else the first.
    doubt: Option<Doubt>,
    unit: CompactString,
    has_unitless: bool,
    /// As its header has it.
    currency: Option<CompactString>,
}

pub struct Numbers {
    stated: Option<DecimalMark>,
    usual: Option<DecimalMark>,
    columns: Vec<Column>,
}

impl Numbers {
    /// Runs `pass` once or twice. `usual` is the mark that this kind of file tends to have.
    pub fn settle<'o>(
        stated: Option<DecimalMark>,
        usual: Option<DecimalMark>,
        mut pass: impl FnMut(&mut Self) -> Result<Collector<'o>, ReadError>,
    ) -> Result<Collector<'o>, ReadError> {
        let mut numbers = Self {
            stated,
            usual,
            columns: Vec::new(),
        };
        let mut items = pass(&mut numbers)?;
        let in_file = numbers
            .columns
            .iter()
            .fold(Shown::Neither, |all, it| all.and(it.shown));
        let mut remarks = Vec::new();
        for column in &mut numbers.columns {
            remarks.extend(column.settle(in_file)?);
        }
        if numbers.columns.iter().any(|it| it.mark == Some(Comma)) {
            drop(items);
            items = pass(&mut numbers)?;
        }
        for remark in remarks {
            items.remark(remark);
        }
        Ok(items)
    }

    /// Takes in the header of the column that the caller numbers `slot`.
    pub fn introduce(&mut self, slot: usize, header: &str) {
        self.open(slot);
        self.columns[slot].currency = currency_of(header).map(Into::into);
    }

    pub fn are_percentages(&self, slot: usize) -> bool {
        self.columns
            .get(slot)
            .is_some_and(|column| column.unit == "%")
    }

    fn open(&mut self, slot: usize) {
        if self.columns.len() <= slot {
            self.columns.resize_with(slot + 1, Column::default);
        }
    }

    /// Reads a text of that column.
    pub fn read(
        &mut self,
        slot: usize,
        role: &'static str,
        text: &str,
        line: usize,
    ) -> Result<Number, Cause> {
        self.open(slot);
        let column = &mut self.columns[slot];
        if let Some(sign) = column
            .currency
            .as_ref()
            .filter(|_| text.contains(['.', ',']))
        {
            let text = format_compact!("{sign}{text}");
            if let Some(spelling) = Spelling::of(&text) {
                column.weigh_as_money(&spelling, &text, self.usual);
            }
        }
        let refuse = |error| Cause::amount(role, text, error);
        let mark = self.stated.or(column.mark).unwrap_or(Point);
        let doubt = |is_bare| Doubt {
            role,
            text: excerpt(text),
            line,
            is_usual: is_bare && self.usual == Some(Point),
        };

        // Nearly every number of a large file is bare, and needs none of the slow spelling.
        if let Some((size, places)) = bare(text) {
            let has_two_readings = places == 3 && text.len() <= 7 && !text.starts_with('0');
            if !has_two_readings || mark == Point {
                column.keep_to_one_unit(role, text, "")?;
                if has_two_readings && self.stated.is_none() && column.doubt.is_none() {
                    column.doubt = Some(doubt(true));
                } else if places > 0 && !has_two_readings {
                    column.shown = column.shown.and(Shown::Only(Point));
                }
                return Ok(Number { size, flaw: None });
            }
        }

        let spelling = Spelling::of(text).ok_or_else(|| refuse(AmountError::Malformed))?;
        column.keep_to_one_unit(role, text, &spelling.unit)?;
        match (&spelling.point, &spelling.comma) {
            (Some(_), None) => column.shown = column.shown.and(Shown::Only(Point)),
            (None, Some(_)) => column.shown = column.shown.and(Shown::Only(Comma)),
            (point, comma) if point != comma && self.stated.is_none() => {
                column.weigh_as_money(&spelling, text, self.usual);
                if column.doubt.as_ref().is_none_or(|it| it.is_usual) {
                    let is_money = !spelling.unit.is_empty() && !spelling.is_scaled;
                    column.doubt = Some(doubt(!is_money && !text.contains(',')));
                }
            }
            _ => {}
        }
        Number::parse(spelling.under(mark)).map_err(refuse)
    }
}

impl Column {
    fn weigh_as_money(&mut self, spelling: &Spelling, text: &str, usual: Option<DecimalMark>) {
        if let (Some(_), Some(_)) = (&spelling.point, &spelling.comma)
            && let Some(mark) = spelling.mark_of_money(text, usual)
        {
            self.shown_by_money = self.shown_by_money.and(Shown::Only(mark));
        }
    }

    /// Chooses the mark, and says so where the other columns alone decide, or disagree.
    fn settle(&mut self, in_file: Shown) -> Result<Option<String>, ReadError> {
        let Some(doubt) = &self.doubt else {
            return Ok(None);
        };
        let Doubt {
            role, text, line, ..
        } = doubt;
        let mark = match (self.shown_by_money, in_file) {
            (money @ Shown::Only(mark), _) if self.shown.and(money) == money => mark,
            (_, Shown::Only(mark)) => mark,
            (_, Shown::Neither) if doubt.is_usual => Point,
            _ => {
                let text = text.clone();
                return Err(Cause::AmbiguousNumber { role, text }.at(*line));
            }
        };
        self.mark = Some(mark);
        let is_fraction = text.contains(',') == (mark == Comma);
        let is_surprising = match in_file {
            Shown::Neither => doubt.is_usual,
            _ => in_file.and(Shown::Only(mark)) == Shown::Both,
        };
        let (reading, why) = match (is_fraction, self.shown) {
            (true, Shown::Neither) if !doubt.is_usual => ("a fraction", "going by another column"),
            (false, _) if is_surprising => ("thousands", "since it is money"),
            _ => return Ok(None),
        };
        let other = if mark == Point { "comma" } else { "point" };
        Ok(Some(format!(
            "line {line}: the {role} {} was read as {reading}, {why}; if that is wrong, set `decimal` to {other}",
            quoted(text)
        )))
    }

    /// Money may leave its sign off. But 13% is 0.13, so a 13 beside it could be either.
    fn keep_to_one_unit(
        &mut self,
        role: &'static str,
        text: &str,
        unit: &str,
    ) -> Result<(), Cause> {
        let is_unitless = unit.is_empty() && text != "0";
        let problem = if is_unitless && self.unit == "%" || unit == "%" && self.has_unitless {
            "is in a column of both percentages and plain numbers; write them all one way"
        } else if !unit.is_empty() && !self.unit.is_empty() && self.unit != unit {
            "is in another currency than those above it; convert them to one"
        } else {
            self.has_unitless |= is_unitless;
            if self.unit.is_empty() && !unit.is_empty() {
                self.unit = unit.into();
            }
            return Ok(());
        };
        Err(Cause::cell(role, text, problem))
    }
}

/// A short run of digits with perhaps a point inside, and how many digits follow the point.
fn bare(text: &str) -> Option<(Amount, usize)> {
    const PLACES: usize = 12;
    if !(1..=PLACES + 1).contains(&text.len()) {
        return None;
    }
    let (mut digits, mut places) = (0u64, 0);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits * 10 + u64::from(byte - b'0'),
            b'.' if places == 0 && at > 0 && at + 1 < text.len() => places = text.len() - at - 1,
            _ => return None,
        }
    }
    let units = u128::from(digits) * u128::from(10u64.pow((PLACES - places) as u32));
    Some((Amount::from_units(units), places))
}
