//! The staged pages that a server of format 2 may have left behind.

use serde::Deserialize;

use crate::store::pages::Page;
use crate::store::rows::{ItemRow, LimitRow};

#[derive(Deserialize)]
pub(super) struct OldPage {
    limits: Vec<OldLimit>,
    items: Vec<OldItem>,
    deleted: Vec<String>,
}

#[derive(Deserialize)]
struct OldLimit {
    name: String,
    amount: Option<String>,
    price: i64,
}

#[derive(Deserialize)]
struct OldItem {
    id: String,
    weight: String,
    value: String,
    pinned: bool,
    selected: bool,
    meta: Option<String>,
    uses: Option<String>,
    eviction_cost: Option<String>,
    expires_at: Option<i64>,
}

impl From<OldPage> for Page {
    fn from(page: OldPage) -> Self {
        let limit = |old: OldLimit| LimitRow {
            name: old.name,
            amount: old.amount,
            price: old.price,
            minimum: None,
        };
        let item = |old: OldItem| ItemRow {
            id: old.id,
            weight: old.weight,
            value: old.value,
            pinned: old.pinned,
            selected: old.selected,
            meta: old.meta,
            uses: old.uses,
            eviction_cost: old.eviction_cost,
            expires_at: old.expires_at,
            requires: None,
        };
        Self {
            limits: page.limits.into_iter().map(limit).collect(),
            items: page.items.into_iter().map(item).collect(),
            deleted: page.deleted,
        }
    }
}
