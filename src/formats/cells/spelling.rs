//! What the readers ask of a written number. The engine says what one means, since measures read
//! cells too.

use crate::engine::cells::spelling::scale;
pub use crate::engine::cells::spelling::{FOOTNOTE_MARKS, Spelling, is_currency, parse_amount};

/// A note for a typed amount such as `50.000`, which [`parse_amount`] reads as 50.
pub(crate) fn doubt_about(what: &str, text: &str) -> Option<String> {
    let Spelling { point, comma, .. } = Spelling::of(text)?;
    let amount = parse_amount(text).ok()?;
    (text.contains('.') && point?.parse() == Ok(amount) && comma?.parse() != Ok(amount))
        .then(|| format!("{what} {text} was read as {amount}; for thousands, leave the point out"))
}

pub fn is_percentage(text: &str) -> bool {
    Spelling::of(text).is_some_and(|spelling| spelling.unit == "%")
}

/// `(1)` is not one, since it numbers a column or a footnote more often than it is a loss.
pub fn is_number(text: &str) -> bool {
    !text.starts_with('(') && Spelling::of(text).is_some()
}

/// The currency that ends a header, as in `Cost (€)`, unless a scale stands before it.
pub fn currency_of(header: &str) -> Option<&str> {
    let mut words = (header.rsplit([' ', '_', '(', ')', '[', ']'])).filter(|it| !it.is_empty());
    // In a header, these are more often feet than forints.
    let sign = words
        .next()
        .filter(|it| is_currency(it) && !it.eq_ignore_ascii_case("ft"))?;
    let is_scaled = words.next().is_some_and(|it| scale(it, true).is_some());
    (!is_scaled).then_some(sign)
}
