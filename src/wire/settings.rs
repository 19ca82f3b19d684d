//! A knapsack's settings, and how much of each limit is used.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{ByName, Field, JsonAmount, JsonId, JsonMeasure, JsonMeta, schemas};
use crate::{LimitName, Policy, SettingsPatch, Usage};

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

/// Some of the settings. `null` clears `max_evictions`, `preempt_ratio` or `sheet`.
#[derive(Serialize, Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = ConfigPatch)]
pub struct JsonSettingsPatch {
    #[serde(skip_serializing_if = "Option::is_none")]
    capacity: Option<JsonAmount>,
    /// The share of the optimum that may be given up for stability. `transport` needs at least 0.01.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<f64>, minimum = 0.001, maximum = 0.5)]
    epsilon: Option<JsonAmount>,
    #[serde(skip_serializing_if = "Option::is_none")]
    policy: Option<JsonPolicy>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(maximum = 9007199254740991_u64)]
    seed: Option<u64>,
    /// Leave no valuable item waiting that would fit.
    #[serde(skip_serializing_if = "Option::is_none")]
    fill: Option<bool>,
    /// A write evicts at most so many, or as few as the rules force. It needs the `sticky` policy.
    #[serde(default, skip_serializing_if = "Field::is_absent")]
    #[schema(value_type = Option<u64>)]
    max_evictions: Field<usize>,
    /// No item waits behind items that are together worth this many times less. It needs the `sticky` policy.
    #[serde(default, skip_serializing_if = "Field::is_absent")]
    #[schema(value_type = Option<f64>, exclusive_minimum = 1)]
    preempt_ratio: Field<JsonAmount>,
    /// They need the `sticky` policy.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<schemas::LimitsPatch>)]
    limits: Option<ByName<Option<JsonAmount>>>,
    /// The least that the selection should use of each name. They need the `sticky` policy.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<schemas::LimitsPatch>)]
    minimums: Option<ByName<Option<JsonAmount>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<schemas::MeasuresPatch>)]
    measures: Option<ByName<Option<JsonMeasure>>>,
    /// It replaces the note of how the last file was read.
    #[serde(default, skip_serializing_if = "Field::is_absent")]
    #[schema(value_type = Value)]
    sheet: Field<JsonMeta>,
}

impl From<JsonSettingsPatch> for SettingsPatch {
    fn from(json: JsonSettingsPatch) -> Self {
        let amount = |amount: Option<JsonAmount>| amount.map(|JsonAmount(amount)| amount);
        let measure = |measure: Option<JsonMeasure>| measure.map(|JsonMeasure(measure)| measure);
        Self {
            capacity: amount(json.capacity),
            epsilon: amount(json.epsilon),
            policy: json.policy.map(|JsonPolicy(policy)| policy),
            seed: json.seed,
            fill: json.fill,
            max_evictions: json.max_evictions.replacement(Some),
            preempt_ratio: json
                .preempt_ratio
                .replacement(|JsonAmount(ratio)| Some(ratio)),
            limits: json.limits.unwrap_or_default().unwrap(amount),
            minimums: json.minimums.unwrap_or_default().unwrap(amount),
            measures: json.measures.unwrap_or_default().unwrap(measure),
            sheet: json.sheet.replacement(|JsonMeta(sheet)| Some(sheet)),
        }
    }
}

impl JsonSettingsPatch {
    /// The settings of a new knapsack. What is off is left out, so that a server which is older
    /// than a setting still takes the knapsacks that do without it.
    pub fn for_new(patch: SettingsPatch) -> Self {
        fn by_name<T, U>(
            entries: Vec<(LimitName, Option<T>)>,
            wrap: fn(T) -> U,
        ) -> Option<ByName<Option<U>>> {
            (!entries.is_empty()).then(|| ByName::wrap(entries, |value| value.map(wrap)))
        }
        Self {
            capacity: patch.capacity.map(JsonAmount),
            epsilon: patch.epsilon.map(JsonAmount),
            policy: patch.policy.map(JsonPolicy),
            seed: patch.seed,
            fill: patch.fill.filter(|&fill| fill),
            max_evictions: patch.max_evictions.flatten().into(),
            preempt_ratio: patch.preempt_ratio.flatten().map(JsonAmount).into(),
            limits: by_name(patch.limits, JsonAmount),
            minimums: by_name(patch.minimums, JsonAmount),
            measures: by_name(patch.measures, JsonMeasure),
            sheet: patch.sheet.flatten().map(JsonMeta).into(),
        }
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
        let refusal =
            serde_json::from_str::<ByName<Option<JsonAmount>>>(&format!("{{{entries} never read"));
        assert!(refusal.unwrap_err().to_string().contains("over 1000000"));
    }
}
