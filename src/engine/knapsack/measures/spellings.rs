//! The one spelling that each measured group has, so that "North" and "north" share a limit.
//!
//! A spelling lasts while a limit, a minimum or a live item holds it. So it follows from the stored
//! state, and a restored knapsack spells as the original would.

use hashbrown::HashMap;

use crate::engine::cells::caseless;
use crate::engine::model::{Layout, LimitName, pattern_prefix};

/// What all the spellings of one group have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Group {
    pattern: LimitName,
    caseless: String,
}

impl Group {
    pub fn new(pattern: &LimitName, spelling: &str) -> Self {
        Self {
            pattern: pattern.clone(),
            caseless: caseless(spelling),
        }
    }

    /// The group that a name stands for, if a measure has groups there.
    pub fn named(layout: &Layout, name: &LimitName) -> Option<Self> {
        let (pattern, _) = layout.measure_of(name)?;
        let spelling = name
            .as_str()
            .strip_prefix(pattern_prefix(pattern.as_str())?)?;
        let is_pattern = pattern_prefix(name.as_str()).is_some();
        (!is_pattern).then(|| Self::new(pattern, spelling))
    }
}

#[derive(Clone, Default)]
pub(in crate::engine::knapsack) struct Spellings {
    names: HashMap<Group, LimitName>,
    /// How many hold each of those names. A declaration counts once.
    holders: HashMap<LimitName, usize>,
}

impl Spellings {
    pub(super) fn get(&self, group: &Group) -> Option<&LimitName> {
        self.names.get(group)
    }

    pub(super) fn hold(&mut self, layout: &Layout, name: &LimitName) {
        if let Some(holders) = self.holders.get_mut(name) {
            *holders += 1;
        } else if let Some(group) = Group::named(layout, name) {
            self.names.insert(group, name.clone());
            self.holders.insert(name.clone(), 1);
        }
    }

    pub(super) fn release(&mut self, layout: &Layout, name: &LimitName) {
        let Some(holders) = self.holders.get_mut(name) else {
            return;
        };
        *holders -= 1;
        if *holders == 0
            && let Some(group) = Group::named(layout, name)
        {
            self.names.remove(&group);
            self.holders.remove(name);
        }
    }
}
