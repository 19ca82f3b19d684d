//! A value of `--bonus`: what a rival that solves again adds to each selected item.

use std::str::FromStr;

use crate::engine::model::wide::mul_div;
use crate::formats::stream::Stream;
use crate::{Amount, AmountError};

#[derive(Clone, Copy)]
pub enum Bonus {
    Amount(Amount),
    /// A percentage of the mean value of an item, so that one sweep suits streams in any unit.
    Percent(Amount),
}

impl FromStr for Bonus {
    type Err = AmountError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.strip_suffix('%') {
            Some(percent) => Ok(Self::Percent(percent.parse()?)),
            None => Ok(Self::Amount(text.parse()?)),
        }
    }
}

impl Bonus {
    pub fn amount_for(self, stream: &Stream) -> Amount {
        match self {
            Self::Amount(amount) => amount,
            Self::Percent(percent) => {
                let hundred = Amount::from(100).units();
                Amount::from_units(mul_div(mean_value(stream), percent.units(), hundred))
            }
        }
    }
}

/// The mean over the first line's items and every put, in units.
fn mean_value(stream: &Stream) -> u128 {
    let (mut total, mut count) = (0u128, 0);
    for item in stream.all_items() {
        total = total.saturating_add(item.value.units());
        count += 1;
    }
    total / count.max(1)
}
