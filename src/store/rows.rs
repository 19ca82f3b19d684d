//! The rows that both databases store. Every later release must read what this writes.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::clock::{from_millis, to_millis};
use super::error::{Error, Result};
use super::record::{Head, Stats};
use crate::{Amount, Item, ItemId, LimitName, LimitRecord, Settings, Summary};

pub(super) fn parse<T: FromStr<Err: Display>>(text: &str) -> Result<T> {
    let damaged = |cause| Error::damaged(format_args!("{text:?}: {cause}"));
    text.parse().map_err(damaged)
}

/// The columns of a head that hold its settings.
#[derive(Serialize, Deserialize)]
pub(super) struct SettingsRow {
    pub capacity: String,
    pub epsilon: String,
    pub policy: String,
    pub seed: i64,
    pub fill: bool,
    pub max_evictions: Option<i64>,
    pub preempt_ratio: Option<String>,
}

impl SettingsRow {
    pub fn new(settings: Settings) -> Self {
        Self {
            capacity: settings.capacity.to_string(),
            epsilon: settings.epsilon.to_string(),
            policy: settings.policy.to_string(),
            seed: settings.seed as i64,
            fill: settings.fill,
            max_evictions: settings.max_evictions.map(|most| most as i64),
            preempt_ratio: settings.preempt_ratio.map(|ratio| ratio.to_string()),
        }
    }

    pub fn decode(&self) -> Result<Settings> {
        Ok(Settings::new(parse(&self.capacity)?)
            .with_epsilon(parse(&self.epsilon)?)
            .with_policy(parse(&self.policy)?)
            .with_seed(self.seed as u64)
            .with_fill(self.fill)
            .with_max_evictions(self.max_evictions.map(|most| most as usize))
            .with_preempt_ratio(self.preempt_ratio.as_deref().map(parse).transpose()?))
    }
}

#[derive(Serialize)]
pub(super) struct HeadRow {
    pub id: i64,
    pub name: String,
    #[serde(flatten)]
    pub settings: SettingsRow,
    pub revision: i64,
    pub oldest: i64,
    pub stamp: i64,
    pub weight_units: String,
    pub value_units: String,
    pub upper_bound_units: String,
    pub selected: i64,
    pub items: i64,
    pub updates: i64,
    pub recourse_total: i64,
    pub evictions_total: i64,
    pub largest_recourse: i64,
    pub uncertified_total: i64,
    pub next_expiry: Option<i64>,
    pub unmet_count: i64,
    pub unmet: Option<String>,
}

/// Reads a [`HeadRow`] with a driver's method that gets a column by name.
macro_rules! read_head_row {
    ($row:ident.$get:ident) => {
        $crate::store::rows::HeadRow {
            id: $row.$get("id")?,
            name: $row.$get("name")?,
            settings: $crate::store::rows::SettingsRow {
                capacity: $row.$get("capacity")?,
                epsilon: $row.$get("epsilon")?,
                policy: $row.$get("policy")?,
                seed: $row.$get("seed")?,
                fill: $row.$get("fill")?,
                max_evictions: $row.$get("max_evictions")?,
                preempt_ratio: $row.$get("preempt_ratio")?,
            },
            revision: $row.$get("revision")?,
            oldest: $row.$get("oldest")?,
            stamp: $row.$get("stamp")?,
            weight_units: $row.$get("weight_units")?,
            value_units: $row.$get("value_units")?,
            upper_bound_units: $row.$get("upper_bound_units")?,
            selected: $row.$get("selected")?,
            items: $row.$get("items")?,
            updates: $row.$get("updates")?,
            recourse_total: $row.$get("recourse_total")?,
            evictions_total: $row.$get("evictions_total")?,
            largest_recourse: $row.$get("largest_recourse")?,
            uncertified_total: $row.$get("uncertified_total")?,
            unmet_count: $row.$get("unmet_count")?,
            unmet: $row.$get("unmet")?,
            next_expiry: $row.$get("next_expiry")?,
        }
    };
}
pub(super) use read_head_row;

impl HeadRow {
    pub fn new(head: &Head) -> Self {
        let Head { summary, stats, .. } = head;
        Self {
            id: head.id,
            name: head.name.clone(),
            settings: SettingsRow::new(head.settings),
            revision: head.revision as i64,
            oldest: head.oldest as i64,
            stamp: head.stamp,
            weight_units: summary.weight.units().to_string(),
            value_units: summary.value.units().to_string(),
            upper_bound_units: summary.upper_bound.units().to_string(),
            selected: summary.count as i64,
            items: stats.items as i64,
            updates: stats.updates as i64,
            recourse_total: stats.recourse_total as i64,
            evictions_total: stats.evictions_total as i64,
            largest_recourse: stats.max_recourse as i64,
            uncertified_total: stats.uncertified as i64,
            unmet_count: summary.unmet_count as i64,
            unmet: encode_ids(&head.unmet),
            next_expiry: head.next_expiry.map(to_millis),
        }
    }

    pub fn decode(self) -> Result<Head> {
        let settings = self.settings.decode()?;
        Ok(Head {
            id: self.id,
            name: self.name,
            revision: self.revision as u64,
            oldest: self.oldest as u64,
            stamp: self.stamp,
            settings,
            summary: Summary {
                capacity: settings.capacity,
                weight: Amount::from_units(parse(&self.weight_units)?),
                value: Amount::from_units(parse(&self.value_units)?),
                count: self.selected as usize,
                upper_bound: Amount::from_units(parse(&self.upper_bound_units)?),
                unmet_count: self.unmet_count as usize,
            },
            unmet: self.unmet.as_deref().map_or(Ok(Vec::new()), decode_ids)?,
            stats: Stats {
                items: self.items as u64,
                updates: self.updates as u64,
                recourse_total: self.recourse_total as u64,
                evictions_total: self.evictions_total as u64,
                max_recourse: self.largest_recourse as u64,
                uncertified: self.uncertified_total as u64,
            },
            next_expiry: self.next_expiry.map(from_millis),
        })
    }
}

/// The fields are in the order of the table's columns. A row that is being read borrows its text.
#[derive(Serialize, Deserialize)]
pub(super) struct ItemRow<Text = String> {
    pub id: Text,
    pub weight: Text,
    pub value: Text,
    pub pinned: bool,
    pub selected: bool,
    pub meta: Option<Text>,
    pub uses: Option<Text>,
    pub eviction_cost: Option<Text>,
    pub expires_at: Option<i64>,
    pub requires: Option<Text>,
    /// The steps that format 3 logged lack it.
    #[serde(default)]
    pub excluded: bool,
}

impl ItemRow {
    pub fn new(item: &Item, selected: bool) -> Self {
        let uses = item
            .uses()
            .iter()
            .map(|(name, used)| (name.as_str(), used.to_string()));
        let uses = || to_json(&BTreeMap::from_iter(uses));
        let cost = item.eviction_cost();
        Self {
            id: item.id.as_str().to_owned(),
            weight: item.weight.to_string(),
            value: item.value.to_string(),
            pinned: item.pinned,
            selected,
            meta: item.meta.as_deref().map(str::to_owned),
            uses: (!item.uses().is_empty()).then(uses),
            eviction_cost: (cost != Amount::ZERO).then(|| cost.to_string()),
            expires_at: item.expires_at().map(to_millis),
            requires: encode_ids(item.requires()),
            excluded: item.excluded,
        }
    }

    /// The length of the fields that have no small bound.
    pub fn text_bytes(&self) -> usize {
        let length = |text: &Option<String>| text.as_ref().map_or(0, String::len);
        self.id.len() + length(&self.meta) + length(&self.uses) + length(&self.requires)
    }
}

impl<Text: AsRef<str>> ItemRow<Text> {
    /// The item, and whether it is selected.
    pub fn decode(&self) -> Result<(Item, bool)> {
        let (weight, value) = (parse(self.weight.as_ref())?, parse(self.value.as_ref())?);
        let mut item = Item::new(parse(self.id.as_ref())?, weight, value);
        item.pinned = self.pinned;
        item.excluded = self.excluded;
        item.meta = self.meta.as_ref().map(|meta| meta.as_ref().into());
        if let Some(uses) = &self.uses {
            item = item.with_uses(decode_uses(uses.as_ref())?);
        }
        if let Some(cost) = &self.eviction_cost {
            item = item.with_eviction_cost(parse(cost.as_ref())?);
        }
        if let Some(millis) = self.expires_at {
            item = item.with_expires_at(Some(from_millis(millis)));
        }
        if let Some(ids) = &self.requires {
            item = item.with_requires(decode_ids(ids.as_ref())?);
        }
        Ok((item, self.selected))
    }
}

/// A JSON array, or nothing if there are none.
fn encode_ids(ids: &[ItemId]) -> Option<String> {
    (!ids.is_empty()).then(|| to_json(&Vec::from_iter(ids.iter().map(ItemId::as_str))))
}

fn decode_ids(json: &str) -> Result<Vec<ItemId>> {
    let ids: Vec<String> = serde_json::from_str(json).map_err(Error::damaged)?;
    ids.iter().map(|id| parse(id)).collect()
}

fn decode_uses(json: &str) -> Result<Vec<(LimitName, Amount)>> {
    let uses: BTreeMap<String, &str> = serde_json::from_str(json).map_err(Error::damaged)?;
    uses.iter()
        .map(|(name, used)| Ok((parse(name)?, parse(used)?)))
        .collect()
}

#[derive(Serialize, Deserialize)]
pub(super) struct LimitRow {
    pub name: String,
    pub amount: Option<String>,
    pub price: i64,
    pub minimum: Option<String>,
}

impl LimitRow {
    pub fn new(record: &LimitRecord) -> Self {
        Self {
            name: record.name.as_str().to_owned(),
            amount: record.amount.map(|amount| amount.to_string()),
            price: record.price.cast_signed(),
            minimum: record.minimum.map(|amount| amount.to_string()),
        }
    }

    /// Whether it stands for the deletion of its row.
    pub fn is_empty(&self) -> bool {
        self.amount.is_none() && self.minimum.is_none() && self.price == 0
    }

    pub fn decode(self) -> Result<LimitRecord> {
        let amount = self.amount.as_deref().map(parse).transpose()?;
        let price = self.price.cast_unsigned();
        let minimum = self.minimum.as_deref().map(parse).transpose()?;
        Ok(LimitRecord::new(parse(&self.name)?, amount, price).with_minimum(minimum))
    }
}

pub(super) fn to_json(row: &impl Serialize) -> String {
    serde_json::to_string(row).expect("rows are plain data")
}
