//! The stored form of items and changes. Every later release must read what this writes.
//!
//! Rows cross to and from the database as JSON arrays, a page to a statement, so that a million
//! items cost a few hundred round trips.

use std::borrow::Cow;
use std::fmt::Display;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::store::{Commit, Error, Result};
use crate::{Amount, Diff, Item, ItemId, Operation, Settings, Transition};

/// A page is closed once it has this many bytes.
const PAGE_BYTES: usize = 256 << 10;

/// A step with more operations and flips than this is not logged, and other servers reload.
const MAX_STEP: usize = 100_000;

pub(super) fn parse<T: FromStr<Err: Display>>(text: &str) -> Result<T> {
    let damaged = |cause| Error::damaged(format_args!("{text:?}: {cause}"));
    text.parse().map_err(damaged)
}

pub(super) fn parse_settings(
    capacity: &str,
    epsilon: &str,
    policy: &str,
    seed: u64,
) -> Result<Settings> {
    Ok(Settings::new(parse(capacity)?)
        .with_epsilon(parse(epsilon)?)
        .with_policy(parse(policy)?)
        .with_seed(seed))
}

/// A row of `items`: id, weight, value, pinned, selected and meta.
#[derive(Serialize, Deserialize)]
struct ItemRow<'a>(
    #[serde(borrow)] Cow<'a, str>,
    #[serde(borrow)] Cow<'a, str>,
    #[serde(borrow)] Cow<'a, str>,
    u8,
    u8,
    Option<Cow<'a, str>>,
);

impl<'a> ItemRow<'a> {
    fn new(item: &'a Item, selected: bool) -> Self {
        Self(
            item.id.as_str().into(),
            item.weight.to_string().into(),
            item.value.to_string().into(),
            item.pinned.into(),
            selected.into(),
            item.meta.as_deref().map(Cow::from),
        )
    }

    fn into_item(self) -> Result<(Item, bool)> {
        let Self(id, weight, value, pinned, selected, meta) = self;
        let mut item = Item::new(parse(&id)?, parse(&weight)?, parse(&value)?);
        item.pinned = pinned != 0;
        item.meta = meta.map(Into::into);
        Ok((item, selected != 0))
    }
}

pub(super) fn decode_items(page: &str) -> Result<Vec<(Item, bool)>> {
    let rows: Vec<ItemRow> = serde_json::from_str(page).map_err(Error::damaged)?;
    rows.into_iter().map(ItemRow::into_item).collect()
}

/// Rows on their way into JSON arrays of about [`PAGE_BYTES`] each.
#[derive(Default)]
pub(super) struct Pager(Vec<Vec<u8>>);

impl Pager {
    pub fn push(&mut self, row: impl Serialize) {
        match self.0.last_mut() {
            Some(page) if page.len() < PAGE_BYTES => page.push(b','),
            _ => self.0.push(vec![b'[']),
        }
        let page = self.0.last_mut().expect("a page is open");
        serde_json::to_writer(page, &row).expect("rows are plain data");
    }

    pub fn finish(self) -> impl Iterator<Item = String> {
        self.0.into_iter().map(|mut page| {
            page.push(b']');
            String::from_utf8(page).expect("JSON is UTF-8")
        })
    }
}

/// Part of what a commit does to `items`.
pub(super) enum ItemPage {
    Put(String),
    Delete(String),
}

pub(super) fn item_pages(commit: &Commit) -> Vec<ItemPage> {
    let (mut puts, mut deletes) = (Pager::default(), Pager::default());
    for id in commit.touched() {
        match commit.knapsack.get(id.as_str()) {
            Some((item, reason)) => puts.push(ItemRow::new(item, reason.is_selected())),
            None => deletes.push(id.as_str()),
        }
    }
    let deletes = deletes.finish().map(ItemPage::Delete);
    deletes.chain(puts.finish().map(ItemPage::Put)).collect()
}

/// Rows of `changes`: revision, stamp, change and step.
pub(super) fn change_pages(commit: &Commit, with_steps: bool) -> impl Iterator<Item = String> {
    let mut pager = Pager::default();
    for (revision, entry) in (commit.base.revision + 1..).zip(&commit.entries) {
        let step = with_steps.then(|| encode_step(entry.transition, commit.base.stamp));
        pager.push((revision, commit.head.stamp, &*entry.change, step.flatten()));
    }
    pager.finish()
}

/// The column `step`.
#[derive(Serialize, Deserialize)]
struct Step<'a> {
    /// The stamp of the head that its commit was computed from.
    base: i64,
    /// Capacity, epsilon, policy and seed.
    settings: (String, String, String, u64),
    #[serde(borrow)]
    puts: Vec<ItemRow<'a>>,
    deletes: Vec<Cow<'a, str>>,
    added: Vec<Cow<'a, str>>,
    removed: Vec<Cow<'a, str>>,
    upper_bound_units: u128,
}

fn encode_step(transition: &Transition, base: i64) -> Option<String> {
    let Transition {
        operations,
        settings,
        diff,
        ..
    } = transition;
    if operations.len() + diff.recourse() > MAX_STEP {
        return None;
    }
    let (mut puts, mut deletes) = (Vec::new(), Vec::new());
    for operation in operations {
        match operation {
            Operation::Put(item) => puts.push(ItemRow::new(item, false)),
            Operation::Delete(id) => deletes.push(id.as_str().into()),
        }
    }
    let step = Step {
        base,
        settings: (
            settings.capacity.to_string(),
            settings.epsilon.to_string(),
            settings.policy.to_string(),
            settings.seed,
        ),
        puts,
        deletes,
        added: diff.added.iter().map(|id| id.as_str().into()).collect(),
        removed: diff.removed.iter().map(|id| id.as_str().into()).collect(),
        upper_bound_units: diff.solution.upper_bound.units(),
    };
    serde_json::to_string(&step).ok()
}

/// A step, and the stamp of the head that its commit was computed from.
pub(super) fn decode_step(json: &str) -> Result<(Transition, i64)> {
    let step: Step = serde_json::from_str(json).map_err(Error::damaged)?;
    let ids = |ids: &[Cow<str>]| {
        ids.iter()
            .map(|id| parse(id))
            .collect::<Result<Vec<ItemId>>>()
    };
    let puts = step
        .puts
        .into_iter()
        .map(|row| Ok(Operation::Put(row.into_item()?.0)));
    let deletes = step
        .deletes
        .iter()
        .map(|id| parse(id).map(Operation::Delete));
    let operations = puts.chain(deletes).collect::<Result<_>>()?;
    let (capacity, epsilon, policy, seed) = step.settings;
    let settings = parse_settings(&capacity, &epsilon, &policy, seed)?;
    let mut diff = Diff {
        added: ids(&step.added)?,
        removed: ids(&step.removed)?,
        ..Diff::default()
    };
    diff.solution.upper_bound = Amount::from_units(step.upper_bound_units);
    Ok((Transition::new(operations, settings, diff), step.base))
}
