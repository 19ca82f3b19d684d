//! Numbers as people write them: `1 234,50 €`, `$1,234.50`, `1'234.5`.
//!
//! Only one shape has two readings: `1,234` or `1.234`. The other numbers of the file settle it
//! if they all use one decimal mark, and otherwise the file is refused.

use compact_str::CompactString;

use super::error::{Cause, ReadError, excerpt};
use super::options::DecimalMark::{self, Comma, Point};
use crate::{Amount, AmountError};

/// Marks that only ever group digits.
const SPACERS: [char; 6] = [' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’'];

/// Units such as `k` or `%` change the number, so only money is let through.
const CURRENCIES: &str = "$ € £ ¥ ￥ ₹ ₽ ₩ ₺ ₪ ₴ ₫ ₱ ₦ ฿ 元 円 zł kč ft kr kr. lei лв руб руб. fr. r$ \
    us$ a$ c$ ca$ nz$ hk$ aud bgn brl cad chf cny czk dkk eur gbp hkd huf ils inr jpy krw mxn nok \
    nzd pln ron rub sek sgd try uah usd zar";

/// One pass over the numbers of a file.
pub(super) struct Numbers {
    stated: Option<DecimalMark>,
    /// Whether a bare `1.234` is a fraction unless the file shows otherwise.
    point_is_usual: bool,
    seen_point: bool,
    seen_comma: bool,
    /// Whether any number had two readings, and the first for which there is no usual one.
    guessed: bool,
    doubt: Option<ReadError>,
    currencies: Vec<(&'static str, String)>,
}

impl Numbers {
    /// Runs `pass`, and once more if only its end showed that the decimal mark is the comma.
    pub fn settle<T>(
        stated: Option<DecimalMark>,
        point_is_usual: bool,
        mut pass: impl FnMut(&mut Self) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        let mut numbers = Self {
            stated,
            point_is_usual,
            seen_point: false,
            seen_comma: false,
            guessed: false,
            doubt: None,
            currencies: Vec::new(),
        };
        let result = pass(&mut numbers)?;
        match (numbers.seen_point, numbers.seen_comma) {
            _ if !numbers.guessed => Ok(result),
            (true, false) => Ok(result),
            (false, false) => numbers.doubt.map_or(Ok(result), Err),
            (false, true) => {
                drop(result);
                Self::settle(Some(Comma), false, pass)
            }
            // With both marks about, nothing is usual, and the second pass finds the line.
            (true, true) => match numbers.doubt {
                Some(doubt) => Err(doubt),
                None => Self::settle(None, false, pass),
            },
        }
    }

    pub fn read(&mut self, role: &'static str, text: &str, line: usize) -> Result<Amount, Cause> {
        let refuse = |error| Cause::amount(role, text, error);
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            return text.parse().map_err(refuse);
        }
        let narrowed = narrow(text);
        let (number, currency) = split_currency(&narrowed);
        self.keep_to_one_currency(role, text, currency)?;
        let plain = match (plain(number, Point), plain(number, Comma), self.stated) {
            (None, None, _) if number.starts_with(['−', '(']) || text.starts_with('-') => {
                return Err(refuse(AmountError::Negative));
            }
            (None, None, _) => return Err(refuse(AmountError::Malformed)),
            (Some(plain), _, Some(Point)) | (_, Some(plain), Some(Comma)) => plain,
            (_, _, Some(_)) => {
                return Err(Cause::cell(
                    role,
                    text,
                    "does not fit the mark in `decimal`",
                ));
            }
            (Some(plain), None, None) => {
                self.seen_point = true;
                plain
            }
            (None, Some(plain), None) => {
                self.seen_comma = true;
                plain
            }
            (Some(plain), Some(other), None) => {
                if plain != other {
                    self.guess(role, text, plain == text, line);
                }
                plain
            }
        };
        plain.parse().map_err(refuse)
    }

    fn guess(&mut self, role: &'static str, text: &str, is_bare: bool, line: usize) {
        self.guessed = true;
        if self.doubt.is_none() && !(is_bare && self.point_is_usual) {
            let text = excerpt(text);
            self.doubt = Some(Cause::AmbiguousNumber { role, text }.at(line));
        }
    }

    fn keep_to_one_currency(
        &mut self,
        role: &'static str,
        text: &str,
        currency: &str,
    ) -> Result<(), Cause> {
        match self.currencies.iter().find(|it| it.0 == role) {
            _ if currency.is_empty() => {}
            None => self.currencies.push((role, currency.to_owned())),
            Some((_, first)) if first == currency => {}
            Some(_) => {
                let problem = "is in another currency than those above it; convert them to one";
                return Err(Cause::cell(role, text, problem));
            }
        }
        Ok(())
    }
}

/// Whether a text is a number under either mark.
pub(super) fn is_number(text: &str) -> bool {
    let (number, _) = split_currency(text);
    plain(number, Point).is_some() || plain(number, Comma).is_some()
}

/// East Asian keyboards type digits and marks at full width.
fn narrow(text: &str) -> CompactString {
    const FULL_WIDTH_OFFSET: u32 = '０' as u32 - '0' as u32;
    let narrow = |it| match it {
        '，' | '．' | '０'..='９' => char::from((u32::from(it) - FULL_WIDTH_OFFSET) as u8),
        _ => it,
    };
    text.chars().map(narrow).collect()
}

/// The number, and the currency before or after it, which may be empty.
fn split_currency(text: &str) -> (&str, &str) {
    let after_prefix = text.trim_start_matches(|it: char| !it.is_ascii_digit() && it != '-');
    let before_suffix = text.trim_end_matches(|it: char| !it.is_ascii_digit());
    let prefix = &text[..text.len() - after_prefix.len()];
    let splits = [
        (after_prefix, prefix.trim()),
        (before_suffix, text[before_suffix.len()..].trim()),
    ];
    let is_currency = |sign: &str| {
        !sign.is_empty() && {
            let sign = sign.to_lowercase();
            CURRENCIES.split(' ').any(|known| known == sign)
        }
    };
    (splits.into_iter().find(|&(_, sign)| is_currency(sign))).unwrap_or((text, ""))
}

/// The number as [`Amount`] reads it, if it is well formed with this decimal mark.
fn plain(number: &str, mark: DecimalMark) -> Option<CompactString> {
    let (mark, grouper) = match mark {
        Point => ('.', ','),
        Comma => (',', '.'),
    };
    let unsigned = number.strip_prefix(['+', '-']).unwrap_or(number);
    let (mantissa, exponent) =
        unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
    let groups = whole.split(|it| it == grouper || SPACERS.contains(&it));
    let is_grouped = groups.clone().nth(1).is_some();
    if is_grouped && !(exponent.is_empty() && are_thousands(groups.clone())) {
        return None;
    }
    let mut plain = CompactString::from(&number[..number.len() - unsigned.len()]);
    plain.extend(groups);
    if mantissa.len() > whole.len() {
        plain.extend([".", fraction]);
    }
    plain.push_str(exponent);
    (plain.parse::<Amount>() != Err(AmountError::Malformed)).then_some(plain)
}

/// `1,234,567`, or India's `12,34,567`.
fn are_thousands<'a>(mut groups: impl DoubleEndedIterator<Item = &'a str> + Clone) -> bool {
    let (Some(first), Some(last)) = (groups.next(), groups.next_back()) else {
        return false;
    };
    let all_of = |size| first.len() <= size && groups.clone().all(|group| group.len() == size);
    first.starts_with(|it| matches!(it, '1'..='9')) && last.len() == 3 && (all_of(3) || all_of(2))
}
