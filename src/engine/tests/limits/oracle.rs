//! Brute force over every set of a few items, to judge the engine by.

use std::collections::{BTreeMap, BTreeSet};

use super::workload::name;
use crate::{Amount, Item, Knapsack, LimitName, Reason};

/// A set of the items, as bits.
pub type Set = u32;

/// The rules, worked out from the declarations alone.
pub struct Oracle<'a> {
    pub items: Vec<&'a Item>,
    pub selected: Set,
    /// For each item, itself and all that it requires.
    pub closures: Vec<Set>,
    pub pinned: Set,
    pub blocked: Set,
    pub capacity: Amount,
    pub limits: BTreeMap<LimitName, Amount>,
    pub minimums: BTreeMap<LimitName, Amount>,
}

pub fn members(set: Set) -> impl Iterator<Item = usize> {
    (0..Set::BITS as usize).filter(move |bit| set >> bit & 1 == 1)
}

impl<'a> Oracle<'a> {
    pub fn new(knapsack: &'a Knapsack) -> Self {
        let (items, reasons): (Vec<&Item>, Vec<Reason>) = knapsack.items().unzip();
        let set_of = |holds: &dyn Fn(usize) -> bool| {
            (0..items.len())
                .filter(|&it| holds(it))
                .map(|it| 1 << it)
                .sum::<Set>()
        };
        let direct = |item: usize| {
            set_of(&|other| other == item || items[item].requires().contains(&items[other].id))
        };
        let mut closures = Vec::from_iter((0..items.len()).map(direct));
        for _ in 0..items.len() {
            for item in 0..items.len() {
                closures[item] = members(closures[item]).fold(0, |all, it| all | closures[it]);
            }
        }
        let lacking = set_of(&|it| {
            items[it]
                .requires()
                .iter()
                .any(|id| knapsack.get(id.as_str()).is_none())
        });
        let pins = set_of(&|it| items[it].pinned);
        let in_force = |declared: BTreeMap<&LimitName, Amount>| {
            let exact = declared
                .iter()
                .filter(|(name, _)| !name.as_str().ends_with('*'));
            let mut all = BTreeMap::from_iter(exact.map(|(&name, &amount)| (name.clone(), amount)));
            for (used, _) in items.iter().flat_map(|item| item.uses()) {
                let pattern = name(format!("{}/*", used.as_str().split('/').next().unwrap()));
                if let Some(&amount) = declared.get(&pattern) {
                    all.entry(used.clone()).or_insert(amount);
                }
            }
            all
        };
        Self {
            selected: set_of(&|it| reasons[it].is_selected()),
            pinned: members(pins).fold(0, |all, it| all | closures[it]),
            blocked: set_of(&|it| closures[it] & lacking != 0),
            capacity: knapsack.settings().capacity,
            limits: in_force(knapsack.limits().collect()),
            minimums: in_force(knapsack.minimums().collect()),
            closures,
            items,
        }
    }

    pub fn used(&self, set: Set, name: &LimitName) -> Amount {
        let uses = members(set).flat_map(|it| self.items[it].uses());
        uses.filter(|(used, _)| used == name)
            .map(|&(_, amount)| amount)
            .sum()
    }

    /// Whether the capacity, the limits, the pins and the requirements hold.
    pub fn is_feasible(&self, set: Set) -> bool {
        set & self.pinned == self.pinned
            && set & self.blocked & !self.pinned == 0
            && members(set).all(|it| self.closures[it] & !set == 0)
            && members(set).map(|it| self.items[it].weight).sum::<Amount>() <= self.capacity
            && self
                .limits
                .iter()
                .all(|(name, &limit)| self.used(set, name) <= limit)
    }

    pub fn feasible_sets(&self) -> impl Iterator<Item = Set> {
        (0..1 << self.items.len()).filter(|&set| self.is_feasible(set))
    }

    pub fn unmet(&self, set: Set) -> BTreeSet<&LimitName> {
        let unmet = self
            .minimums
            .iter()
            .filter(|&(name, &least)| self.used(set, name) < least);
        unmet.map(|(name, _)| name).collect()
    }

    /// Whether a set comes as near to each minimum as the selection does.
    pub fn keeps_the_floors(&self, set: Set) -> bool {
        let mut minimums = self.minimums.iter();
        minimums
            .all(|(name, &least)| self.used(set, name) >= least.min(self.used(self.selected, name)))
    }

    /// The items for which something holds.
    pub fn set_of(&self, holds: impl Fn(&Item) -> bool) -> Set {
        let bits = (0..self.items.len()).filter(|&bit| holds(self.items[bit]));
        bits.map(|bit| 1 << bit).sum()
    }

    pub fn value(&self, set: Set) -> Amount {
        members(set).map(|bit| self.items[bit].value).sum()
    }

    /// The value of a set, with the eviction costs of the `held` items that it keeps.
    pub fn worth(&self, set: Set, held: Set) -> Amount {
        let kept = members(set & held).map(|bit| self.items[bit]);
        let valuable = kept.filter(|item| item.value > Amount::ZERO);
        self.value(set) + valuable.map(Item::eviction_cost).sum()
    }

    /// Whether a set has items of no value that it could do without.
    pub fn has_needless(&self, set: Set) -> bool {
        members(set).any(|bit| {
            let dependants = members(set).filter(|&other| self.closures[other] >> bit & 1 == 1);
            let gone: Set = dependants.map(|other| 1 << other).sum();
            let rest = set & !gone;
            self.value(gone) == Amount::ZERO
                && self.is_feasible(rest)
                && self.keeps_the_floors(rest)
        })
    }

    /// Whether a valuable item would fit beside a set, with what it requires.
    pub fn has_idle_room(&self, set: Set) -> bool {
        let valuable = self.set_of(|item| item.value > Amount::ZERO);
        members(valuable & !set).any(|bit| self.is_feasible(set | self.closures[bit]))
    }

    /// The sets that `sticky` could select in place of its own.
    pub fn choices(&self) -> impl Iterator<Item = Set> {
        let free = self.set_of(|item| {
            let uses_nothing = item
                .uses()
                .iter()
                .all(|(_, amount)| *amount == Amount::ZERO);
            item.weight == Amount::ZERO
                && uses_nothing
                && item.requires().is_empty()
                && item.value > Amount::ZERO
        });
        let sets = self.feasible_sets().filter(move |&set| set & free == free);
        sets.filter(|&set| self.keeps_the_floors(set) && !self.has_needless(set))
    }

    /// The most that a set is worth, less the eviction costs on the way there.
    pub fn best_net(&self) -> Amount {
        let net = |set: Set| {
            let evicted = members(self.selected & !set).map(|it| self.items[it]);
            let paid: Amount = evicted
                .filter(|item| item.value > Amount::ZERO)
                .map(Item::eviction_cost)
                .sum();
            let value: Amount = members(set).map(|it| self.items[it].value).sum();
            value - paid.min(value)
        };
        self.feasible_sets()
            .filter(|&set| self.keeps_the_floors(set))
            .map(net)
            .max()
            .unwrap()
    }
}
