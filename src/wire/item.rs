//! A whole item.

use serde::{Deserialize, Serialize};

use super::{JsonAmount, JsonAmounts, JsonId, JsonMeta, JsonTime, JsonTtl};
use crate::{Amount, Item, ItemId};

/// An item, as a client or a file gives it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "cli", derive(utoipa::ToSchema), schema(as = NewItem))]
pub struct JsonItem {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<JsonId>,
    pub weight: JsonAmount,
    pub value: JsonAmount,
    /// A pinned item is always selected, and comes off the capacity and the limits first.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub pinned: bool,
    /// An excluded item is listed and never selected. It cannot be pinned.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub excluded: bool,
    /// Any JSON. It is kept and returned, and only the knapsack's measures read it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "cli", schema(value_type = Value, required = false))]
    pub meta: Option<JsonMeta>,
    /// What it takes of the knapsack's limits, or gives to its minimums. Where it has the cells that
    /// a measure reads, the measure wins.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uses: Option<JsonAmounts>,
    /// Under `sticky`, the items that must all be selected if it is. They need not be live yet.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "cli", schema(max_items = 256))]
    pub requires: Option<Vec<JsonId>>,
    /// Under `sticky`, it counts as worth this much more while it is selected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub eviction_cost: Option<JsonAmount>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ttl: Option<JsonTtl>,
    /// When the server deletes it. A `ttl` overrides this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expires_at: Option<JsonTime>,
}

impl JsonItem {
    /// The item, named by `default_id` if it has no id. A `ttl` is left to whoever has a clock.
    pub fn into_item(self, default_id: impl FnOnce() -> ItemId) -> Item {
        let id = self.id.map_or_else(default_id, |id| id.0);
        let mut item = Item::new(id, self.weight.0, self.value.0).with_pinned(self.pinned);
        item.excluded = self.excluded;
        item.meta = self.meta.map(|meta| meta.0);
        item.with_uses(self.uses.unwrap_or_default().0)
            .with_requires(JsonId::unwrap_all(self.requires.unwrap_or_default()))
            .with_eviction_cost(self.eviction_cost.unwrap_or_default().0)
            .with_expires_at(self.expires_at.map(|time| time.0))
    }
}

impl From<&Item> for JsonItem {
    fn from(item: &Item) -> Self {
        let (uses, requires, cost) = (item.uses(), item.requires(), item.eviction_cost());
        Self {
            id: Some(JsonId(item.id.clone())),
            weight: JsonAmount(item.weight),
            value: JsonAmount(item.value),
            pinned: item.pinned,
            excluded: item.excluded,
            meta: item.meta.clone().map(JsonMeta),
            uses: (!uses.is_empty()).then(|| JsonAmounts(uses.to_vec())),
            requires: (!requires.is_empty()).then(|| JsonId::wrap_all(requires)),
            eviction_cost: (cost > Amount::ZERO).then_some(JsonAmount(cost)),
            ttl: None,
            expires_at: item.expires_at().map(JsonTime),
        }
    }
}
