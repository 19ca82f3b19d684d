//! Minimums and requirements against brute force, with cycles, missing ids and items of no value.

use std::collections::{BTreeMap, BTreeSet};

use super::promises::run;
use super::workload::{Workload, name};
use crate::engine::policy::sticky::WORK_LIMIT_IN_TEST;
use crate::engine::tests::workload::seeds;
use crate::{Amount, Item, Knapsack, LimitName, Reason};

/// A set of the items, as bits.
type Set = u32;

/// The rules, worked out from the declarations alone.
struct Oracle<'a> {
    items: Vec<&'a Item>,
    selected: Set,
    /// For each item, itself and all that it requires.
    closures: Vec<Set>,
    pinned: Set,
    blocked: Set,
    capacity: Amount,
    limits: BTreeMap<LimitName, Amount>,
    minimums: BTreeMap<LimitName, Amount>,
}

fn members(set: Set) -> impl Iterator<Item = usize> {
    (0..Set::BITS as usize).filter(move |bit| set >> bit & 1 == 1)
}

impl<'a> Oracle<'a> {
    fn new(knapsack: &'a Knapsack) -> Self {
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

    fn used(&self, set: Set, name: &LimitName) -> Amount {
        let uses = members(set).flat_map(|it| self.items[it].uses());
        uses.filter(|(used, _)| used == name)
            .map(|&(_, amount)| amount)
            .sum()
    }

    /// Whether the capacity, the limits, the pins and the requirements hold.
    fn is_feasible(&self, set: Set) -> bool {
        set & self.pinned == self.pinned
            && set & self.blocked & !self.pinned == 0
            && members(set).all(|it| self.closures[it] & !set == 0)
            && members(set).map(|it| self.items[it].weight).sum::<Amount>() <= self.capacity
            && self
                .limits
                .iter()
                .all(|(name, &limit)| self.used(set, name) <= limit)
    }

    fn feasible_sets(&self) -> impl Iterator<Item = Set> {
        (0..1 << self.items.len()).filter(|&set| self.is_feasible(set))
    }

    fn unmet(&self, set: Set) -> BTreeSet<&LimitName> {
        let unmet = self
            .minimums
            .iter()
            .filter(|&(name, &least)| self.used(set, name) < least);
        unmet.map(|(name, _)| name).collect()
    }

    /// Whether a set comes as near to each minimum as the selection does.
    fn keeps_the_floors(&self, set: Set) -> bool {
        let mut minimums = self.minimums.iter();
        minimums
            .all(|(name, &least)| self.used(set, name) >= least.min(self.used(self.selected, name)))
    }

    /// The most that a set is worth, less the eviction costs on the way there.
    fn best_net(&self) -> Amount {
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

/// What holds whatever the work limit.
fn check_rules(knapsack: &Knapsack, oracle: &Oracle<'_>) {
    assert!(oracle.is_feasible(oracle.selected));
    assert_eq!(
        BTreeSet::from_iter(knapsack.unmet()),
        oracle.unmet(oracle.selected)
    );
    assert!(knapsack.summary().upper_bound >= oracle.best_net());
    for (bit, (item, reason)) in knapsack.items().enumerate() {
        let is_kept_out = (oracle.blocked & !oracle.pinned) >> bit & 1 == 1;
        assert_eq!(reason == Reason::MissingRequirement, is_kept_out);
        if reason.is_selected() {
            let with_dependants =
                members(oracle.selected).filter(|&it| oracle.closures[it] >> bit & 1 == 1);
            let gone: Set = with_dependants.map(|it| 1 << it).sum();
            let (rest, is_worthless) = (
                oracle.selected & !gone,
                members(gone).all(|it| oracle.items[it].value == Amount::ZERO),
            );
            let is_needless =
                is_worthless && oracle.is_feasible(rest) && oracle.keeps_the_floors(rest);
            assert!(!is_needless, "nothing needs {item:?}");
        } else if item.value > Amount::ZERO {
            let fits = oracle.is_feasible(oracle.selected | oracle.closures[bit]);
            assert_eq!(reason == Reason::HeldBack, fits);
            assert!(!(fits && knapsack.settings().fill));
        }
    }
}

#[test]
fn every_write_keeps_the_rules_and_meets_the_minimums_if_any_set_does() {
    let (mut unmet, mut met_again, mut blocked) = (0, 0, 0);
    for seed in seeds(80) {
        let mut was_unmet = false;
        run(Workload::with_rules(seed, 8), 40, |knapsack| {
            let oracle = Oracle::new(knapsack);
            check_rules(knapsack, &oracle);
            assert!(knapsack.is_certified());
            let is_unmet = knapsack.summary().unmet_count > 0;
            assert!(
                !is_unmet
                    || oracle
                        .feasible_sets()
                        .all(|set| !oracle.unmet(set).is_empty())
            );
            unmet += usize::from(is_unmet);
            met_again += usize::from(was_unmet && !is_unmet);
            blocked += oracle.blocked.count_ones();
            was_unmet = is_unmet;
        });
    }
    assert!(unmet > 100 && met_again > 20 && blocked > 100);
}

#[test]
fn with_no_work_to_spend_the_rules_hold_and_the_bound_is_true() {
    for seed in seeds(30) {
        WORK_LIMIT_IN_TEST.set(Some([0, 400][seed as usize % 2]));
        run(Workload::with_rules(seed, 8), 30, |knapsack| {
            check_rules(knapsack, &Oracle::new(knapsack))
        });
    }
}

#[test]
fn optimize_finds_the_optimum_under_rules() {
    for seed in seeds(40) {
        let before = run(Workload::with_rules(seed, 10), 25, |_| {});
        let mut after = before.clone();
        let diff = after.optimize(|_, _| {}).unwrap();
        let evicted = diff
            .removed
            .iter()
            .map(|id| before.get(id.as_str()).unwrap().0);
        let paid: Amount = evicted
            .filter(|item| item.value > Amount::ZERO)
            .map(Item::eviction_cost)
            .sum();
        assert_eq!(diff.solution.value - paid, Oracle::new(&before).best_net());
        assert_eq!(diff.optimal, Some(true));
        check_rules(&after, &Oracle::new(&after));
    }
}
