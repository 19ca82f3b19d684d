//! A knapsack's settings, and how much of each limit is used.

use std::marker::PhantomData;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::limits::ByName;
use super::{JsonAmount, JsonId};
use crate::{Amount, LimitName, Policy, Usage};

/// A policy, by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct JsonPolicy(pub Policy);

impl Serialize for JsonPolicy {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.0.name())
    }
}

impl<'de> Deserialize<'de> for JsonPolicy {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        name.parse().map(Self).map_err(de::Error::custom)
    }
}

/// Limits or minimums to set, and with `null` to remove.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct JsonLimitsPatch(pub Vec<(LimitName, Option<Amount>)>);

impl<'de> Deserialize<'de> for JsonLimitsPatch {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let entries = deserializer.deserialize_map(ByName(PhantomData))?;
        let unwrap = |(name, amount): (_, Option<JsonAmount>)| (name, amount.map(|it| it.0));
        Ok(Self(entries.into_iter().map(unwrap).collect()))
    }
}

/// A limit or a minimum, and how much of it the selection takes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(utoipa::ToSchema), schema(as = Usage))]
pub struct JsonUsage {
    #[cfg_attr(feature = "cli", schema(value_type = String))]
    pub name: JsonId,
    /// A name that has only a minimum lacks it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "cli", schema(nullable = false))]
    pub limit: Option<JsonAmount>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "cli", schema(nullable = false))]
    pub minimum: Option<JsonAmount>,
    pub used: JsonAmount,
    /// What one more unit would be worth if items could be taken in part.
    pub price: f64,
}

impl From<Usage> for JsonUsage {
    fn from(usage: Usage) -> Self {
        Self {
            name: JsonId(usage.name),
            limit: usage.has_limit.then_some(JsonAmount(usage.limit)),
            minimum: usage.minimum.map(JsonAmount),
            used: JsonAmount(usage.used),
            price: usage.price,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Knapsack;

    #[test]
    fn reading_stops_at_the_first_name_past_the_cap() {
        let entries = r#""a":null,"#.repeat(Knapsack::MAX_LIMITS + 1);
        let refusal = serde_json::from_str::<JsonLimitsPatch>(&format!("{{{entries} never read"));
        assert!(refusal.unwrap_err().to_string().contains("over 1000000"));
    }
}
