//! Exact decimal amounts.
//!
//! An amount is a whole number of 10⁻¹² units. Sums are therefore the same in any order, and
//! whether a set fits is decided with no tolerance.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub, SubAssign};
use std::str::FromStr;

use super::wide::compare_products;

const PLACES: u32 = 12;

/// A non-negative decimal with 12 places: a weight, a value, a capacity, or a total of them.
///
/// ```
/// use steadypack::Amount;
///
/// let sum = "0.1".parse::<Amount>()? + "2e-1".parse()?;
/// assert_eq!(sum.to_string(), "0.3");
/// # Ok::<(), steadypack::AmountError>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(Rust, packed(8))] // The alignment of a `u128` would pad every item by eight bytes.
pub struct Amount(u128);

impl Amount {
    /// Nothing.
    pub const ZERO: Self = Self(0);
    /// One, which is 10¹² units.
    pub const ONE: Self = Self(10u128.pow(PLACES));
    /// The largest weight, value or capacity: 10¹⁸. Totals can be larger.
    pub const MAX: Self = Self(10u128.pow(18 + PLACES));

    /// The amount that is `units` × 10⁻¹².
    pub const fn from_units(units: u128) -> Self {
        Self(units)
    }

    /// This amount as a count of 10⁻¹² units.
    pub const fn units(self) -> u128 {
        self.0
    }

    pub(super) const fn thousandths(count: u128) -> Self {
        Self(Self::ONE.0 / 1000 * count)
    }

    /// Whether this is at least (1 − ε)·`whole`, exactly.
    pub(crate) fn is_within(self, epsilon: Self, whole: Self) -> bool {
        compare_products(self.0, Self::ONE.0, whole.0, (Self::ONE - epsilon).0).is_ge()
    }

    /// An approximation, for ratios and plots.
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / Self::ONE.0 as f64
    }
}

/// Why a text or a float is not an [`Amount`]. It reads as the end of a sentence that names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AmountError {
    /// Not digits with an optional point and exponent.
    #[error("is not a decimal number such as 12, 0.5 or 1e3")]
    Malformed,
    /// Below zero.
    #[error("is negative; amounts are 0 or more")]
    Negative,
    /// Over [`Amount::MAX`].
    #[error("is over 10^18; use a larger unit")]
    TooLarge,
    /// Not zero, but nearer to zero than to 10⁻¹².
    #[error("is not 0 but rounds to 0 at 12 decimal places; use a smaller unit")]
    TooSmall,
}

impl FromStr for Amount {
    type Err = AmountError;

    /// Reads the digits exactly and rounds to the nearest 10⁻¹², halves up.
    fn from_str(text: &str) -> Result<Self, AmountError> {
        if let Ok(whole) = text.parse::<u32>() {
            return Ok(u64::from(whole).into());
        }
        let (negative, text) = split_sign(text);
        let (mantissa, exponent) = match text.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, parse_exponent(exponent)?),
            None => (text, 0),
        };
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = whole.bytes().chain(fraction.bytes());
        if whole.len() + fraction.len() == 0 || !digits.clone().all(|byte| byte.is_ascii_digit()) {
            return Err(AmountError::Malformed);
        }
        if digits.clone().all(|digit| digit == b'0') {
            return Ok(Self::ZERO);
        }
        if negative {
            return Err(AmountError::Negative);
        }
        let unit_digits = whole.len() as i64 + exponent + i64::from(PLACES);
        match round_digits(digits, unit_digits) {
            Some(0) => Err(AmountError::TooSmall),
            Some(units) if units <= Self::MAX.0 => Ok(Self(units)),
            _ => Err(AmountError::TooLarge),
        }
    }
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn parse_exponent(text: &str) -> Result<i64, AmountError> {
    let (negative, digits) = split_sign(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(AmountError::Malformed);
    }
    // Any exponent this long is out of range either way, so its size no longer matters.
    let size = i64::from(digits.parse().unwrap_or(u32::MAX));
    Ok(if negative { -size } else { size })
}

/// The integer made of the first `count` digits, padded with zeros and rounded by the next digit.
fn round_digits(mut digits: impl Iterator<Item = u8>, count: i64) -> Option<u128> {
    let Ok(mut missing) = u64::try_from(count) else {
        return Some(0);
    };
    let mut units = 0u128;
    while missing > 0
        && let Some(digit) = digits.next()
    {
        units = units.checked_mul(10)?.checked_add((digit - b'0').into())?;
        missing -= 1;
    }
    let round_up = digits.next().is_some_and(|digit| digit >= b'5');
    units
        .checked_mul(10u128.checked_pow(missing.try_into().ok()?)?)?
        .checked_add(round_up.into())
}

impl fmt::Display for Amount {
    /// Every digit, with no exponent and no trailing zeros.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let whole = self.0 / Self::ONE.0;
        let mut fraction = (self.0 % Self::ONE.0) as u64;
        if fraction == 0 {
            return whole.fmt(f);
        }
        let mut places = PLACES as usize;
        while fraction.is_multiple_of(10) {
            fraction /= 10;
            places -= 1;
        }
        let digits = compact_str::format_compact!("{whole}.{fraction:0places$}");
        f.pad_integral(true, "", &digits)
    }
}

impl fmt::Debug for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl From<u64> for Amount {
    fn from(whole: u64) -> Self {
        Self(u128::from(whole) * Self::ONE.0)
    }
}

impl TryFrom<f64> for Amount {
    type Error = AmountError;

    /// Reads the shortest digits that give this float back, so 0.1 is exactly a tenth.
    ///
    /// ```
    /// use steadypack::{Amount, AmountError};
    ///
    /// assert_eq!(Amount::try_from(0.1 + 0.2)?.to_string(), "0.3");
    /// assert_eq!(Amount::try_from(f64::NAN), Err(AmountError::Malformed));
    /// # Ok::<(), AmountError>(())
    /// ```
    fn try_from(float: f64) -> Result<Self, AmountError> {
        compact_str::format_compact!("{float:e}").parse()
    }
}

impl Add for Amount {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.strict_add(other.0))
    }
}

impl Sub for Amount {
    type Output = Self;

    /// Panics if `other` is the larger.
    fn sub(self, other: Self) -> Self {
        Self(self.0.strict_sub(other.0))
    }
}

impl AddAssign for Amount {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Amount {
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Sum for Amount {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        amounts.fold(Self::ZERO, Add::add)
    }
}
