//! Counting values below 0 with an engine that has none.
//!
//! A substation that loses 70 goes in with the value 0. Beside it goes a *saving*, which weighs
//! nothing and is worth 70, and the two share a limit of 1. Every plan without the substation has the
//! saving, so funding it costs 70. All totals are then 70 too high, and that is taken off again.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::net::Net;
use crate::formats::{Contents, losses};
use crate::{Amendment, Amount, Edit, Item, ItemId};

#[derive(Default)]
pub struct Losses {
    by_id: BTreeMap<ItemId, Amount>,
    /// For each item that has a saving, the id of that. It also names their limit.
    savings: BTreeMap<ItemId, ItemId>,
    /// What those ids start with, and no name in the list does.
    prefix: Option<String>,
    /// By how much the engine overstates every plan.
    offset: Net,
}

impl Losses {
    pub(super) fn none() -> &'static Self {
        static NONE: LazyLock<Losses> = LazyLock::new(Losses::default);
        &NONE
    }

    pub fn of(contents: &Contents) -> Self {
        let at_stake = losses::at_stake(contents);
        let prefix = (!at_stake.is_empty()).then(|| unused_prefix(contents));
        let ids = prefix
            .iter()
            .flat_map(|prefix| (0..).map(move |at| format!("{prefix}{at}")));
        let ids = ids.map(|id| id.parse().expect("it is short and printable"));
        let savings: BTreeMap<_, _> = at_stake.into_iter().cloned().zip(ids).collect();
        // A pin is in every plan, so its loss needs no saving.
        let is_counted = |item: &&Item| item.pinned || savings.contains_key(&item.id);
        let counted = contents.items.iter().filter(is_counted);
        let lost = counted.filter_map(|item| contents.losses.get(&item.id));
        Self {
            offset: lost.map(|&loss| loss.into()).sum(),
            by_id: contents.losses.clone(),
            savings,
            prefix,
        }
    }

    /// Adds the put of an item to a write, and that of its saving.
    pub(super) fn put(&self, mut item: Item, write: &mut Amendment) {
        if let Some(id) = self.savings.get(&item.id) {
            let shared = [(id.clone(), Amount::ONE)];
            let saving = Item::new(id.clone(), Amount::ZERO, self.by_id[&item.id]);
            write.settings.limits.push((id.clone(), Some(Amount::ONE)));
            write
                .edits
                .push(Edit::Put(saving.with_uses(shared.clone())));
            let uses = [item.uses(), &shared].concat();
            item = item.with_uses(uses);
        }
        write.edits.push(Edit::Put(item));
    }

    /// Whether an id is that of a saving, or a name that of its limit.
    pub(super) fn is_hidden(&self, name: &ItemId) -> bool {
        let prefix = self.prefix.as_deref();
        prefix.is_some_and(|prefix| name.as_str().starts_with(prefix))
    }

    /// An item's value as its list has it.
    pub fn value_of(&self, item: &Item) -> Net {
        let loss = self.by_id.get(&item.id).copied().unwrap_or_default();
        Net::from(item.value) - loss.into()
    }

    pub(super) fn change_totals(&self) -> bool {
        self.offset != Net::ZERO
    }

    /// What a total or a bound of the engine's comes to.
    pub(super) fn net(&self, total: Amount) -> Net {
        Net::from(total) - self.offset
    }
}

fn unused_prefix(contents: &Contents) -> String {
    let declared = contents.limits.iter().chain(&contents.minimums);
    let ids = contents
        .items
        .iter()
        .flat_map(|item| item.requires().iter().chain([&item.id]));
    let names = ids.chain(declared.map(|(name, _)| name));
    let is_unused = |prefix: &String| !names.clone().any(|name| name.as_str().starts_with(prefix));
    let mut prefixes = (0u64..).map(|attempt| format!("saving {attempt}:"));
    prefixes.find(is_unused).expect("a list is finite")
}
