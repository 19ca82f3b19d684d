//! A change to some of an item's fields.

use std::time::Duration;

use serde::Deserialize;

use super::{Field, JsonAmount, JsonAmounts, JsonDelta, JsonId, JsonMeta, JsonTime, JsonTtl};
use crate::{ItemPatch, ValueChange};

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
    #[cfg_attr(feature = "cli", schema(value_type = Option<bool>))]
    pub excluded: Field<bool>,
    #[serde(default)]
    #[cfg_attr(feature = "cli", schema(value_type = Value))]
    pub meta: Field<JsonMeta>,
    /// They replace all that the item used.
    #[serde(default)]
    #[cfg_attr(feature = "cli", schema(value_type = Option<JsonAmounts>))]
    pub uses: Field<JsonAmounts>,
    /// They replace all that the item required.
    #[serde(default)]
    #[cfg_attr(feature = "cli", schema(value_type = Option<Vec<JsonId>>, max_items = 256))]
    pub requires: Field<Vec<JsonId>>,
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
    /// The patch, and its `ttl`. Whoever has a clock turns that into the patch's `expires_at`.
    pub fn into_patch(self) -> Result<(ItemPatch, Option<Duration>), &'static str> {
        // JavaScript writes NaN as `null`, so that must not pass for a field that is left out.
        if self.weight.is_null() || self.value.is_null() || self.add_value.is_null() {
            return Err(
                "`weight`, `value` and `add_value` cannot be null; leave out what is to stay",
            );
        }
        let value = match (self.value.given(), self.add_value.given()) {
            (Some(_), Some(_)) => return Err("a patch takes `value` or `add_value`, not both"),
            (Some(JsonAmount(value)), None) => Some(ValueChange::Set(value)),
            (None, Some(JsonDelta(increment))) => Some(increment),
            (None, None) => None,
        };
        let expires_at = match (self.expires_at, self.ttl) {
            (Field::Given(JsonTime(time)), _) => Some(Some(time)),
            (Field::Null, _) | (_, Field::Null) => Some(None),
            (Field::Absent, _) => None,
        };
        let patch = ItemPatch {
            weight: self.weight.given().map(|JsonAmount(weight)| weight),
            value,
            pinned: self.pinned.replacement(|pinned| pinned),
            excluded: self.excluded.replacement(|excluded| excluded),
            meta: self.meta.replacement(|JsonMeta(meta)| Some(meta)),
            uses: self.uses.replacement(|JsonAmounts(uses)| uses),
            requires: self.requires.replacement(JsonId::unwrap_all),
            eviction_cost: self.eviction_cost.replacement(|JsonAmount(cost)| cost),
            expires_at,
            if_selected: false,
        };
        Ok((patch, self.ttl.given().map(|JsonTtl(ttl)| ttl)))
    }
}
