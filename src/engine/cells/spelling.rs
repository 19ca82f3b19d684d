//! Numbers as people write them: `1 234,50 €`, `$1,234.50`, `42k`, `13%`, `(4)`.

use compact_str::{CompactString, format_compact};

use self::DecimalMark::{Comma, Point};
use crate::engine::model::{Amount, AmountError};

/// Marks that only ever group digits.
const SPACERS: [char; 6] = [' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’'];

pub const FOOTNOTE_MARKS: [char; 3] = ['*', '†', '‡'];

const CURRENCIES: &str = "$ € £ ¥ ￥ ₹ ₽ ₩ ₺ ₪ ₴ ₫ ₱ ₦ ฿ 元 円 zł kč ft kr kr. lei лв руб руб. fr. r$ \
    us$ a$ c$ ca$ nz$ hk$ aud bgn brl cad chf cny czk dkk eur euro euros gbp hkd huf ils inr jpy \
    krw mxn nok nzd pln ron rub sek sgd try uah usd zar";

/// Endings that scale a number, and by which power of ten.
const SCALES: [(&str, i8); 4] = [
    ("%", -2),
    ("k K thousand Tsd Tsd. tys tys.", 3),
    ("M mn mln Mio Mio. million Million", 6),
    ("bn Mrd Mrd. mld billion", 9),
];

/// On anything but money, these are more likely metres and bytes.
const MONEY_SCALES: [(&str, i8); 2] = [("m MM", 6), ("b B", 9)];

/// What stands between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// A written number, in the form that [`Amount`] reads.
pub struct Spelling {
    /// What it is under each decimal mark that it fits. At least one is there.
    pub point: Option<CompactString>,
    pub comma: Option<CompactString>,
    /// A currency in lower case, `%`, or nothing.
    pub unit: CompactString,
    pub is_scaled: bool,
}

impl Spelling {
    pub fn of(text: &str) -> Option<Self> {
        let text = narrow(text.trim_end_matches(FOOTNOTE_MARKS));
        let (before, digits, after) = split(&text)?;
        let is_bracketed = before.contains('(') && after.contains(')');
        let sign = if is_bracketed || before.contains('-') {
            "-"
        } else {
            ""
        };
        let is_trimming = |it: char| it.is_whitespace() || is_bracketed && "()".contains(it);
        let before = before.trim_matches(|it| is_trimming(it) || "+-".contains(it));
        if !before.is_empty() && !is_currency(before) {
            return None;
        }
        let (power, after) = scale(after.trim_matches(is_trimming), !before.is_empty())?;
        let read = |mark| {
            let digits = plain(digits, mark)?;
            let number = match power {
                0 => format_compact!("{sign}{digits}"),
                _ => format_compact!("{sign}{digits}e{power}"),
            };
            (number.parse::<Amount>() != Err(AmountError::Malformed)).then_some(number)
        };
        let (point, comma) = (read(Point), read(Comma));
        let unit = match (power, before) {
            (..0, _) => "%",
            (_, "") => after,
            _ => before,
        };
        (point.is_some() || comma.is_some()).then(|| Self {
            point,
            comma,
            unit: CompactString::from_str_to_lowercase(unit),
            is_scaled: power != 0,
        })
    }

    /// The reading under this mark, or else the only one.
    pub fn under(&self, mark: DecimalMark) -> &str {
        let (first, second) = match mark {
            Point => (&self.point, &self.comma),
            Comma => (&self.comma, &self.point),
        };
        first.as_deref().or(second.as_deref()).unwrap_or_default()
    }

    /// Money seldom has three decimals, so `42.000 €` and `$1,234` show which mark groups digits.
    pub fn mark_of_money(&self, text: &str, usual: Option<DecimalMark>) -> Option<DecimalMark> {
        let is_english = text.starts_with(['$', '£', '¥', '₹']) && usual != Some(Comma);
        if self.unit.is_empty() || self.is_scaled {
            None
        } else if text.contains(".000") && !is_english {
            Some(Comma)
        } else {
            (text.contains(",000") || is_english && text.contains(',')).then_some(Point)
        }
    }
}

/// Reads an amount that somebody typed, such as a budget: `50000`, `1,000,000`, `$50,000` or `50k`.
///
/// With nothing around it to go by, `1,234` is thousands and `1.234` is a fraction.
#[cfg(feature = "formats")]
pub fn parse_amount(text: &str) -> Result<Amount, AmountError> {
    let spelling = Spelling::of(text).ok_or(AmountError::Malformed)?;
    let mark = spelling.mark_of_money(text, None).unwrap_or(Point);
    spelling.under(mark).parse()
}

/// Reads a cell that has no column around it to settle its decimal mark.
pub fn parse_cell(text: &str) -> Result<Amount, String> {
    if let Ok(amount) = text.parse() {
        return Ok(amount);
    }
    let spelling = Spelling::of(text).ok_or_else(|| AmountError::Malformed.to_string())?;
    let mark = match (
        spelling.mark_of_money(text, None),
        &spelling.point,
        &spelling.comma,
    ) {
        (Some(mark), ..) => mark,
        (None, Some(point), Some(comma)) if point != comma => {
            return Err(format!("could be {point} or {comma}; write one of those"));
        }
        _ => Point,
    };
    let amount = spelling.under(mark).parse();
    amount.map_err(|error: AmountError| error.to_string())
}

pub fn is_currency(sign: &str) -> bool {
    let sign = CompactString::from_str_to_lowercase(sign);
    CURRENCIES.split(' ').any(|known| known == sign)
}

/// East Asian keyboards type digits and marks at full width, and typesetters have their own minus.
fn narrow(text: &str) -> CompactString {
    const FULL_WIDTH_OFFSET: u32 = '０' as u32 - '0' as u32;
    let narrow = |it| match it {
        '，' | '．' | '％' | '０'..='９' => {
            char::from((u32::from(it) - FULL_WIDTH_OFFSET) as u8)
        }
        '−' | '–' => '-',
        _ => it,
    };
    text.chars().map(narrow).collect()
}

/// What stands before the digits, the digits with their marks, and what follows.
fn split(text: &str) -> Option<(&str, &str, &str)> {
    let mut start = text.find(|it: char| it.is_ascii_digit())?;
    let end = text.rfind(|it: char| it.is_ascii_digit())? + 1;
    // The point of `.5` belongs to the number, and that of `kr.5` does not.
    if text[..start].ends_with(['.', ',']) && !is_currency(&text[..start]) {
        start -= 1;
    }
    // `5.`, `5.-` and `5,-` are whole.
    let after = &text[end..];
    let after = (after.strip_prefix(['.', ',']))
        .map_or(after, |rest| rest.strip_prefix('-').unwrap_or(rest));
    Some((&text[..start], &text[start..end], after))
}

/// The power of ten that an ending stands for, and the currency after that.
pub fn scale(ending: &str, is_money: bool) -> Option<(i8, &str)> {
    if ending.is_empty() || is_currency(ending) {
        return Some((0, ending));
    }
    let find = |scales: &[(&str, i8)], needs_currency: bool| {
        let mut words = scales
            .iter()
            .flat_map(|&(words, power)| words.split(' ').map(move |word| (word, power)));
        words.find_map(|(word, power)| {
            let rest = ending.strip_prefix(word)?.trim_start();
            (rest.is_empty() && !needs_currency || is_currency(rest)).then_some((power, rest))
        })
    };
    find(&SCALES, false).or_else(|| find(&MONEY_SCALES, !is_money))
}

/// The digits without their grouping, if that is well formed beside this decimal mark.
fn plain(number: &str, mark: DecimalMark) -> Option<CompactString> {
    let (mark, grouper) = match mark {
        Point => ('.', ','),
        Comma => (',', '.'),
    };
    let (mantissa, exponent) = number.split_at(number.find(['e', 'E']).unwrap_or(number.len()));
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
    let groups = whole.split(|it| it == grouper || SPACERS.contains(&it));
    let is_grouped = groups.clone().nth(1).is_some();
    if is_grouped && !(exponent.is_empty() && are_thousands(groups.clone())) {
        return None;
    }
    let mut plain: CompactString = groups.collect();
    if mantissa.len() > whole.len() {
        plain.extend([".", fraction]);
    }
    plain.push_str(exponent);
    Some(plain)
}

/// `1,234,567`, or India's `12,34,567`.
fn are_thousands<'a>(mut groups: impl DoubleEndedIterator<Item = &'a str> + Clone) -> bool {
    let (Some(first), Some(last)) = (groups.next(), groups.next_back()) else {
        return false;
    };
    let all_of = |size| first.len() <= size && groups.clone().all(|group| group.len() == size);
    first.starts_with(|it| matches!(it, '1'..='9')) && last.len() == 3 && (all_of(3) || all_of(2))
}
