//! What every version of a snapshot begins with, as `postcard` writes it. Amounts are counts of their units.
//!
//! These types are stored data. `postcard` goes by position, so their fields never change. A new
//! version appends types of its own.

use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use super::SnapshotError;
use super::additions::Additions;
use crate::engine::Knapsack;
use crate::engine::model::{Amount, Diff, Item, ItemId, LimitRecord, Settings};

#[derive(Serialize, Deserialize)]
pub(super) struct Contents<'a> {
    capacity: u128,
    epsilon: u128,
    policy: &'a str,
    seed: u64,
    fill: bool,
    upper_bound: u128,
    /// In order of name.
    limits: Vec<SavedLimit>,
    /// In order of id.
    items: Vec<SavedItem<'a>>,
}

#[derive(Serialize, Deserialize)]
struct SavedLimit {
    name: String,
    amount: Option<u128>,
    minimum: Option<u128>,
    price: u64,
}

#[derive(Serialize, Deserialize)]
struct SavedItem<'a> {
    id: &'a str,
    weight: u128,
    value: u128,
    pinned: bool,
    selected: bool,
    meta: Option<&'a str>,
    uses: Vec<(&'a str, u128)>,
    requires: Vec<&'a str>,
    eviction_cost: u128,
    expires_at: Option<SavedTime>,
}

/// How far a time is from the start of 1970.
#[derive(Serialize, Deserialize)]
enum SavedTime {
    After(Duration),
    Before(Duration),
}

impl<'a> Contents<'a> {
    pub fn of(knapsack: &'a Knapsack) -> Self {
        let (settings, instance) = (knapsack.settings, &knapsack.instance);
        let mut slots = Vec::from_iter(instance.items.slots());
        slots.sort_unstable_by_key(|&slot| &instance.items[slot].id);
        let save = |slot| SavedItem::of(&instance.items[slot], instance.selection.contains(slot));
        Self {
            capacity: settings.capacity.units(),
            epsilon: settings.epsilon.units(),
            policy: settings.policy.name(),
            seed: settings.seed,
            fill: settings.fill,
            upper_bound: knapsack.upper_bound.units(),
            limits: instance.limits.records().map(SavedLimit::of).collect(),
            items: slots.into_iter().map(save).collect(),
        }
    }

    /// The engine checks the items, settings and limits as it does those of any write.
    pub fn into_knapsack(self, additions: &Additions) -> Result<(Knapsack, Diff), SnapshotError> {
        self.check_selection()?;
        let settings = Settings::new(Amount::from_units(self.capacity))
            .with_epsilon(Amount::from_units(self.epsilon))
            .with_policy(self.policy.parse().map_err(SnapshotError::damaged)?)
            .with_seed(self.seed)
            .with_fill(self.fill);
        let limits = self.limits.into_iter().map(SavedLimit::into_record);
        let limits: Vec<LimitRecord> = limits.collect::<Result<_, _>>()?;
        let items = self.items.into_iter().map(|item| item.into_item(additions));
        let items: Vec<(Item, bool)> = items.collect::<Result<_, _>>()?;
        let upper_bound = Amount::from_units(self.upper_bound);
        let restored =
            Knapsack::restore_with_limits(additions.add_to(settings), limits, items, upper_bound);
        let (mut knapsack, diff) = restored.map_err(SnapshotError::damaged)?;
        knapsack
            .restore_layout(additions.layout()?)
            .map_err(SnapshotError::damaged)?;
        Ok((knapsack, diff))
    }

    /// A restore would mend such a selection without a word, but no release has published one.
    fn check_selection(&self) -> Result<(), SnapshotError> {
        let (mut weight, mut value) = (0u128, 0u128);
        for item in &self.items {
            if item.selected {
                weight = weight.saturating_add(item.weight);
                value = value.saturating_add(item.value);
            } else if item.pinned {
                return Err(SnapshotError::damaged("its selection lacks a pinned item"));
            }
        }
        if weight > self.capacity {
            Err(SnapshotError::damaged("its selection is over the capacity"))
        } else if value > self.upper_bound {
            Err(SnapshotError::damaged("its selection is over the bound"))
        } else {
            Ok(())
        }
    }
}

impl SavedLimit {
    fn of(record: LimitRecord) -> Self {
        Self {
            name: record.name.to_string(),
            amount: record.amount.map(Amount::units),
            minimum: record.minimum.map(Amount::units),
            price: record.price,
        }
    }

    fn into_record(self) -> Result<LimitRecord, SnapshotError> {
        let amount = self.amount.map(Amount::from_units);
        let record = LimitRecord::new(parse_id(&self.name)?, amount, self.price);
        Ok(record.with_minimum(self.minimum.map(Amount::from_units)))
    }
}

impl<'a> SavedItem<'a> {
    fn of(item: &'a Item, selected: bool) -> Self {
        let uses = item.uses().iter();
        let uses = uses.map(|(name, amount)| (name.as_str(), amount.units()));
        Self {
            id: item.id.as_str(),
            weight: item.weight.units(),
            value: item.value.units(),
            pinned: item.pinned,
            selected,
            meta: item.meta.as_deref(),
            uses: uses.collect(),
            requires: item.requires().iter().map(ItemId::as_str).collect(),
            eviction_cost: item.eviction_cost().units(),
            expires_at: item.expires_at().map(SavedTime::of),
        }
    }

    /// The item, and whether it was selected.
    fn into_item(self, additions: &Additions) -> Result<(Item, bool), SnapshotError> {
        let mut uses = Vec::with_capacity(self.uses.len());
        for (name, units) in self.uses {
            uses.push((parse_id(name)?, Amount::from_units(units)));
        }
        let requires = self.requires.into_iter().map(parse_id);
        let requires: Vec<ItemId> = requires.collect::<Result<_, _>>()?;
        let expires_at = self.expires_at.map(SavedTime::into_time).transpose()?;

        let weight = Amount::from_units(self.weight);
        let value = Amount::from_units(self.value);
        let mut item = Item::new(parse_id(self.id)?, weight, value)
            .with_pinned(self.pinned)
            .with_excluded(additions.excludes(self.id))
            .with_uses(uses)
            .with_requires(requires)
            .with_eviction_cost(Amount::from_units(self.eviction_cost))
            .with_expires_at(expires_at);
        item.meta = self.meta.map(Into::into);
        Ok((item, self.selected))
    }
}

impl SavedTime {
    fn of(time: SystemTime) -> Self {
        match time.duration_since(SystemTime::UNIX_EPOCH) {
            Ok(distance) => Self::After(distance),
            Err(earlier) => Self::Before(earlier.duration()),
        }
    }

    fn into_time(self) -> Result<SystemTime, SnapshotError> {
        let time = match self {
            Self::After(distance) => SystemTime::UNIX_EPOCH.checked_add(distance),
            Self::Before(distance) => SystemTime::UNIX_EPOCH.checked_sub(distance),
        };
        time.ok_or_else(|| SnapshotError::damaged("a time of expiry is out of range"))
    }
}

fn parse_id(text: &str) -> Result<ItemId, SnapshotError> {
    text.parse().map_err(SnapshotError::damaged)
}
