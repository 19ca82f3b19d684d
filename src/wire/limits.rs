//! Amounts, and other things, by the name of a limit.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{JsonAmount, JsonMeasure};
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
        let by_name = ByName::deserialize(deserializer)?;
        Ok(Self(by_name.unwrap(|JsonAmount(amount)| amount)))
    }
}

/// An object whose keys are names of limits. It is read into their order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ByName<T>(Vec<(LimitName, T)>);

/// What a [`ByName`] can hold.
pub trait Member {
    /// How a refusal describes the object.
    const EXPECTED: &str;
}

impl Member for JsonAmount {
    const EXPECTED: &str = r#"names and amounts, such as {"cpu": 4}"#;
}

impl Member for JsonMeasure {
    const EXPECTED: &str = r#"names and measures, such as {"hours": {"sum": "hours"}}"#;
}

impl<T: Member> Member for Option<T> {
    const EXPECTED: &str = T::EXPECTED;
}

impl<T> ByName<T> {
    pub fn wrap<U>(
        entries: impl IntoIterator<Item = (LimitName, U)>,
        wrap: impl Fn(U) -> T,
    ) -> Self {
        Self(
            entries
                .into_iter()
                .map(|(name, value)| (name, wrap(value)))
                .collect(),
        )
    }

    pub fn unwrap<U>(self, unwrap: impl Fn(T) -> U) -> Vec<(LimitName, U)> {
        ByName::wrap(self.0, unwrap).0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T> Default for ByName<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Serialize> Serialize for ByName<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name.as_str(), value)))
    }
}

impl<'de, T: Deserialize<'de> + Member> Deserialize<'de> for ByName<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer
            .deserialize_map(EntriesVisitor(PhantomData))
            .map(Self)
    }
}

/// It gives up as soon as the entries are too many.
struct EntriesVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de> + Member> Visitor<'de> for EntriesVisitor<T> {
    type Value = Vec<(LimitName, T)>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(T::EXPECTED)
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
