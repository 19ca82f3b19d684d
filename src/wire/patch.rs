//! A change to some of an item's fields.

use std::time::SystemTime;

use serde::Deserialize;

use super::{Field, JsonAmount, JsonAmounts, JsonDelta, JsonMeta, JsonTime, JsonTtl};
use crate::Item;

/// The fields to change. The others stay as they are, and `null` clears one.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "cli", derive(utoipa::ToSchema), schema(as = ItemPatch))]
pub struct JsonPatch {
    #[serde(default)]
    #[cfg_attr(feature = "cli", schema(value_type = JsonAmount))]
    pub weight: Field<JsonAmount>,
    #[serde(default)]
    #[cfg_attr(feature = "cli", schema(value_type = JsonAmount))]
    pub value: Field<JsonAmount>,
    /// Added to the value, which stops at 0. Not with `value`.
    #[serde(default)]
    #[cfg_attr(feature = "cli", schema(value_type = JsonDelta))]
    pub add_value: Field<JsonDelta>,
    #[serde(default)]
    #[cfg_attr(feature = "cli", schema(value_type = Option<bool>))]
    pub pinned: Field<bool>,
    #[serde(default)]
    #[cfg_attr(feature = "cli", schema(value_type = Value))]
    pub meta: Field<JsonMeta>,
    /// They replace all that the item used.
    #[serde(default)]
    #[cfg_attr(feature = "cli", schema(value_type = Option<JsonAmounts>))]
    pub uses: Field<JsonAmounts>,
    #[serde(default)]
    #[cfg_attr(feature = "cli", schema(value_type = Option<JsonAmount>))]
    pub eviction_cost: Field<JsonAmount>,
    #[serde(default)]
    #[cfg_attr(feature = "cli", schema(value_type = Option<JsonTtl>))]
    pub ttl: Field<JsonTtl>,
    /// A `ttl` overrides it.
    #[serde(default)]
    #[cfg_attr(feature = "cli", schema(value_type = Option<JsonTime>))]
    pub expires_at: Field<JsonTime>,
}

impl JsonPatch {
    /// Refuses what no item could take. JavaScript writes NaN as `null`, so that must not pass.
    pub fn check(&self) -> Result<(), &'static str> {
        if [self.weight, self.value].contains(&Field::Null) || self.add_value == Field::Null {
            Err("`weight`, `value` and `add_value` cannot be null; leave out what is to stay")
        } else if !self.value.is_absent() && !self.add_value.is_absent() {
            Err("a patch takes `value` or `add_value`, not both")
        } else {
            Ok(())
        }
    }

    /// The item with these fields. A `ttl` counts from `now`.
    pub fn apply(self, mut item: Item, now: SystemTime) -> Item {
        item.weight = self.weight.given().map_or(item.weight, |it| it.0);
        item.value = self.value.given().map_or(item.value, |it| it.0);
        if let Some(delta) = self.add_value.given() {
            item.value = delta.added_to(item.value);
        }
        if let Some(pinned) = self.pinned.replacement() {
            item.pinned = pinned.unwrap_or_default();
        }
        if let Some(meta) = self.meta.replacement() {
            item.meta = meta.map(|meta| meta.0);
        }
        if let Some(uses) = self.uses.replacement() {
            item = item.with_uses(uses.unwrap_or_default().0);
        }
        if let Some(cost) = self.eviction_cost.replacement() {
            item = item.with_eviction_cost(cost.unwrap_or_default().0);
        }
        match (self.ttl, self.expires_at) {
            (Field::Absent, Field::Absent) => item,
            (Field::Given(ttl), _) => item.with_expires_at(Some(now + ttl.0)),
            (_, time) => item.with_expires_at(time.given().map(|time| time.0)),
        }
    }
}
