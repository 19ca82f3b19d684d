//! Checks the state that a write would leave, before anything is changed.

use hashbrown::HashSet;

use super::Knapsack;
use super::netting::NetOperation;
use crate::engine::index::{Revision, Slot};
use crate::engine::model::{Amount, CAPACITY, Error, Item, LimitRecord, Policy, Settings};

/// What a write that passes will leave.
pub(super) struct Checked {
    /// The capacity less the pinned weight.
    pub free_capacity: u128,
    /// Whether there is any limit, minimum or requirement.
    pub has_rules: bool,
    /// How many items are live.
    pub len: usize,
    /// What follows from the requirements, if there are any before or after.
    pub knock_on: Option<Box<KnockOn>>,
}

pub(super) struct KnockOn {
    pub revision: Revision,
    /// The items that the batch leaves as they compete, but that it ties, blocks or releases.
    pub bystanders: Vec<Slot>,
}

/// An item on its way out or in, and whether it counts as pinned then.
#[derive(Clone, Copy)]
pub(super) struct Passage<'a> {
    pub item: &'a Item,
    pub is_pinned: bool,
}

impl Knapsack {
    #[inline(always)] // Most callers have one operation and no records, and most of this folds away.
    pub(super) fn check(
        &self,
        batch: &[NetOperation],
        settings: &Settings,
        records: &[LimitRecord],
    ) -> Result<Checked, Error> {
        settings.validate()?;
        let knock_on = self.knock_on(batch);
        let mut pinned = self.settings.capacity.units() - self.instance.capacity;
        let (mut len, mut has_names) = (self.len(), !records.is_empty());
        for Passage { item, is_pinned } in self.leaving(batch, knock_on.as_deref()) {
            len -= 1;
            if is_pinned {
                pinned -= item.weight.units();
            }
        }
        for Passage { item, is_pinned } in self.entering(batch, knock_on.as_deref()) {
            len += 1;
            has_names |= !item.uses().is_empty();
            if item.excluded && item.pinned {
                return Err(Error::PinnedAndExcluded(item.id.clone()));
            } else if item.excluded && is_pinned {
                return Err(Error::PinRequiresExcluded(item.id.clone()));
            } else if is_pinned {
                pinned = pinned.saturating_add(item.weight.units());
            }
        }
        if len > Self::MAX_ITEMS {
            return Err(Error::TooManyItems(Self::MAX_ITEMS));
        }

        let requirements = &self.instance.requirements;
        let links = knock_on
            .as_ref()
            .map_or(0, |it| it.revision.links_after(requirements));
        let declared = self.count_declared(records)?;
        if settings.policy != Policy::Sticky && declared > 0 {
            return Err(self.needs_sticky(records));
        } else if settings.policy != Policy::Sticky && links > 0 {
            return Err(Error::RequirementsNeedSticky);
        }
        if has_names {
            let knock_on = knock_on.as_deref();
            self.check_names(
                self.leaving(batch, knock_on),
                self.entering(batch, knock_on),
                records,
            )?;
        }
        let Some(free_capacity) = settings.capacity.units().checked_sub(pinned) else {
            return Err(Error::PinsExceedCapacity {
                pinned: Amount::from_units(pinned),
                capacity: settings.capacity,
            });
        };
        Ok(Checked {
            free_capacity,
            has_rules: declared + links > 0,
            len,
            knock_on,
        })
    }

    #[inline]
    fn knock_on(&self, batch: &[NetOperation]) -> Option<Box<KnockOn>> {
        let requirements = &self.instance.requirements;
        let mut puts = batch.iter().filter_map(NetOperation::item);
        if requirements.is_empty() && puts.all(|item| item.requires().is_empty()) {
            return None;
        }
        let changes = batch.iter().map(|net| (net.operation.id(), net.item()));
        let revision = Revision::new(self.catalog(), requirements, changes);
        let in_batch: HashSet<Slot> = super::netting::withdrawn(batch).collect();
        let mut affected = Vec::from_iter(revision.affected());
        affected.sort_unstable();
        let live = affected
            .into_iter()
            .filter_map(|id| self.catalog().find(id.as_str()));
        let bystanders = live.filter(|slot| !in_batch.contains(slot)).collect();
        Some(Box::new(KnockOn {
            revision,
            bystanders,
        }))
    }

    /// The items that the policy would lose, as they are.
    #[inline(always)]
    fn leaving<'a>(
        &'a self,
        batch: &'a [NetOperation],
        knock_on: Option<&'a KnockOn>,
    ) -> impl Iterator<Item = Passage<'a>> {
        let slots = super::netting::withdrawn(batch).chain(bystanders(knock_on).iter().copied());
        slots.map(|slot| {
            let item = &self.catalog()[slot];
            let is_pinned = self.instance.requirements.is_pinned(item);
            Passage { item, is_pinned }
        })
    }

    /// The items that it would get, as they would be.
    #[inline(always)]
    fn entering<'a>(
        &'a self,
        batch: &'a [NetOperation],
        knock_on: Option<&'a KnockOn>,
    ) -> impl Iterator<Item = Passage<'a>> {
        let puts = batch
            .iter()
            .filter(|net| !net.is_cosmetic)
            .filter_map(NetOperation::item);
        let others = bystanders(knock_on)
            .iter()
            .map(|&slot| &self.catalog()[slot]);
        puts.chain(others).map(move |item| {
            let is_pinned = match knock_on {
                Some(it) => it.revision.is_pinned(&self.instance.requirements, item),
                None => item.pinned,
            };
            Passage { item, is_pinned }
        })
    }

    /// How many limits and minimums would be declared. The records' names differ.
    #[inline]
    fn count_declared(&self, records: &[LimitRecord]) -> Result<usize, Error> {
        let mut count = self.instance.limits.len();
        for record in records {
            for amount in [record.amount, record.minimum].into_iter().flatten() {
                if record.name == CAPACITY {
                    return Err(Error::ReservedLimit(record.name.clone()));
                } else if amount > Amount::MAX {
                    return Err(Error::AmountTooLarge(amount));
                }
                count += 1;
            }
            let old = self.instance.limits.record(&record.name);
            count -= usize::from(old.amount.is_some()) + usize::from(old.minimum.is_some());
        }
        if count > Self::MAX_LIMITS {
            return Err(Error::TooManyLimits(Self::MAX_LIMITS));
        }
        Ok(count)
    }

    /// The error that names what would be declared: a limit, or else a minimum.
    #[cold]
    fn needs_sticky(&self, records: &[LimitRecord]) -> Error {
        let revised: HashSet<_> = records.iter().map(|record| &record.name).collect();
        let keeps_a_limit = self.limits().any(|(name, _)| !revised.contains(name));
        if keeps_a_limit || records.iter().any(|record| record.amount.is_some()) {
            Error::LimitsNeedSticky
        } else {
            Error::MinimumsNeedSticky
        }
    }
}

pub(super) fn bystanders(knock_on: Option<&KnockOn>) -> &[Slot] {
    knock_on.map_or(&[], |it| &it.bystanders)
}
