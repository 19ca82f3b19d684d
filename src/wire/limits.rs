//! Amounts by the name of a limit.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::JsonAmount;
use crate::{Amount, Knapsack, LimitName};

/// An item's `uses`, or a knapsack's `limits` or `minimums`: `{"cpu": 4, "gpu": 1}`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct JsonAmounts(pub Vec<(LimitName, Amount)>);

impl JsonAmounts {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Serialize for JsonAmounts {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let entries = self.0.iter();
        serializer.collect_map(entries.map(|(name, amount)| (name.as_str(), JsonAmount(*amount))))
    }
}

impl<'de> Deserialize<'de> for JsonAmounts {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let entries = deserializer.deserialize_map(ByName(PhantomData))?;
        let unwrap = |(name, JsonAmount(amount))| (name, amount);
        Ok(Self(entries.into_iter().map(unwrap).collect()))
    }
}

/// Reads an object's entries into name order, and gives up as soon as they are too many.
pub(super) struct ByName<T>(pub PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for ByName<T> {
    type Value = Vec<(LimitName, T)>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(r#"names and amounts, such as {"cpu": 4}"#)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut entries: Self::Value = Vec::new();
        while let Some(name) = map.next_key::<String>()? {
            if entries.len() == Knapsack::MAX_LIMITS {
                return Err(de::Error::custom(format_args!(
                    "there are over {} names; one pattern, such as \"site/*\", can stand for many",
                    Knapsack::MAX_LIMITS
                )));
            }
            let refuse = |cause| de::Error::custom(format_args!("names are as ids are: {cause}"));
            entries.push((name.parse().map_err(refuse)?, map.next_value()?));
        }
        entries.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        match entries.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some([(name, _), ..]) => Err(de::Error::custom(format_args!(
                "the name {name:?} is given twice"
            ))),
            _ => Ok(entries),
        }
    }
}
