//! A value from which losses have been taken, and which may so be below 0.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, Sub};

use serde::{Serialize, Serializer, ser};
use serde_json::value::RawValue;

use crate::Amount;
use crate::engine::model::wide::mul_div;

/// In the units of an [`Amount`]. The values of all the items that a knapsack can hold fit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Net(i128);

impl Net {
    pub const ZERO: Self = Self(0);

    /// How far it is from 0.
    pub fn size(self) -> Amount {
        Amount::from_units(self.0.unsigned_abs())
    }

    /// The least that is within this share of it.
    pub fn less_share(self, share: Amount) -> Self {
        let units = mul_div(self.size().units(), share.units(), Amount::ONE.units());
        self - Amount::from_units(units).into()
    }
}

impl From<Amount> for Net {
    fn from(amount: Amount) -> Self {
        Self(i128::try_from(amount.units()).unwrap_or(i128::MAX))
    }
}

impl Add for Net {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Sub for Net {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Sum for Net {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl fmt::Display for Net {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        write!(f, "{sign}{}", self.size())
    }
}

impl Serialize for Net {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let digits = RawValue::from_string(self.to_string()).map_err(ser::Error::custom)?;
        digits.serialize(serializer)
    }
}
