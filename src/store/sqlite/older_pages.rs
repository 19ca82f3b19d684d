//! The staged pages that a server of an older format may have left behind.
//!
//! The encoding goes by position, and each format only appended fields to a row. So an older row
//! reads as the tuple of those that it had.

use serde::Deserialize;

use crate::store::pages::Page;
use crate::store::rows::{ItemRow, LimitRow};

#[derive(Deserialize)]
struct Limit2 {
    name: String,
    amount: Option<String>,
    price: i64,
}

#[derive(Deserialize)]
struct Item2 {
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

/// Format 3 appended `requires`.
type Item3 = (Item2, Option<String>);

pub(super) fn of_format_2(content: &[u8]) -> postcard::Result<Page> {
    let (limits, items, deleted): (Vec<Limit2>, Vec<Item2>, _) = postcard::from_bytes(content)?;
    let limit = |old: Limit2| LimitRow {
        name: old.name,
        amount: old.amount,
        price: old.price,
        minimum: None,
    };
    Ok(Page {
        limits: limits.into_iter().map(limit).collect(),
        items: items.into_iter().map(|old| item((old, None))).collect(),
        deleted,
    })
}

pub(super) fn of_format_3(content: &[u8]) -> postcard::Result<Page> {
    let (limits, items, deleted): (_, Vec<Item3>, _) = postcard::from_bytes(content)?;
    Ok(Page {
        limits,
        items: items.into_iter().map(item).collect(),
        deleted,
    })
}

fn item((old, requires): Item3) -> ItemRow {
    ItemRow {
        id: old.id,
        weight: old.weight,
        value: old.value,
        pinned: old.pinned,
        selected: old.selected,
        meta: old.meta,
        uses: old.uses,
        eviction_cost: old.eviction_cost,
        expires_at: old.expires_at,
        requires,
        excluded: false,
    }
}
