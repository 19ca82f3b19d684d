//! What the search is asked outright, against brute force: a rebalance, an optimum under a cap or
//! within a gap, the next best selections, and the rules that conflict.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::cases::{limited, using};
use super::oracle::{Oracle, Set, members};
use super::promises::run;
use super::rules_at_random::check_rules;
use super::workload::{Workload, name};
use crate::engine::tests::promises::within;
use crate::engine::tests::workload::{amount, item, seeds, selected};
use crate::{Amendment, Amount, Diff, Knapsack, Operation};

/// Knapsacks of every kind, whose wide ε leaves their selections room to gain.
fn knapsacks(count: u64) -> impl Iterator<Item = (u64, Knapsack)> {
    seeds(count).map(|seed| {
        let workload = Workload::of_any_kind(seed, 10)
            .with_dials(|settings, _| settings.with_epsilon(amount("0.5")));
        (seed, run(workload, 30, |_| {}))
    })
}

fn optimize(knapsack: &mut Knapsack, gap: &str, max_evictions: Option<usize>) -> Diff {
    let amendment = Amendment {
        optimize: true,
        gap: amount(gap),
        max_evictions,
        ..Amendment::default()
    };
    knapsack
        .apply(amendment.into())
        .unwrap()
        .into_transition()
        .diff
}

/// The selection of a knapsack that has the oracle's items.
fn set_in(knapsack: &Knapsack, oracle: &Oracle<'_>) -> Set {
    let ids = selected(knapsack);
    oracle.set_of(|item| ids.contains(&item.id))
}

#[test]
fn a_rebalance_finds_the_best_selection_within_its_changes() {
    let mut gains = 0;
    for (seed, before) in knapsacks(160) {
        let oracle = Oracle::new(&before);
        let worth = |set| oracle.worth(set, oracle.selected);
        let choices = oracle
            .choices()
            .filter(|&set| !(before.settings().fill && oracle.has_idle_room(set)));
        let choices = Vec::from_iter(choices);
        for most in [1, 2, 3, 5] {
            let mut after = before.clone();
            assert!(after.rebalance(most).unwrap().recourse() <= most);
            let near = choices
                .iter()
                .filter(|&set| (set ^ oracle.selected).count_ones() as usize <= most);
            let best = near.map(|&set| worth(set)).max().unwrap();
            assert_eq!(worth(set_in(&after, &oracle)), best, "seed {seed}, {most}");
            gains += usize::from(best > worth(oracle.selected));
        }
    }
    assert!(gains > 50, "{gains}");
}

#[test]
fn an_optimum_keeps_to_its_cap_and_to_its_gap() {
    let mut held_back = 0;
    for (seed, before) in knapsacks(160) {
        let oracle = Oracle::new(&before);
        let worth = |set| oracle.worth(set, oracle.selected);
        let best = oracle.choices().map(worth).max().unwrap();
        for most in [0, 1, 2] {
            let mut after = before.clone();
            let diff = optimize(&mut after, "0", Some(most));
            check_rules(&after, &Oracle::new(&after));
            let allowed = oracle
                .choices()
                .filter(|set| (oracle.selected & !set).count_ones() as usize <= most);
            let reached = worth(set_in(&after, &oracle));
            assert_eq!(Some(reached), allowed.map(worth).max(), "seed {seed}");
            assert!(diff.evictions <= most);
            assert_eq!(diff.optimal, Some(reached == best), "seed {seed}");
            held_back += usize::from(reached < best);
        }
        let mut after = before.clone();
        let summary = optimize(&mut after, "0.1", None).solution;
        check_rules(&after, &Oracle::new(&after));
        assert!(within(amount("0.1"), summary.value, summary.upper_bound));
    }
    assert!(held_back > 20, "{held_back}");
}

#[test]
fn the_alternatives_are_the_next_best_sets_that_leave_no_idle_room() {
    for (seed, mut knapsack) in knapsacks(120).filter(|(seed, _)| !seed.is_multiple_of(3)) {
        optimize(&mut knapsack, "0", None);
        let oracle = Oracle::new(&knapsack);
        // Sets that differ only in items of no value are one plan.
        let valuable = oracle.set_of(|item| item.value > Amount::ZERO);
        let plans = BTreeSet::from_iter(oracle.choices().map(|set| set & valuable));
        let is_full = |&&plan: &&Set| {
            plans
                .iter()
                .all(|&other| other == plan || other & plan != plan)
        };
        let mut values =
            Vec::from_iter(plans.iter().filter(is_full).map(|&plan| oracle.value(plan)));
        values.sort_unstable_by(|a, b| b.cmp(a));

        let found = knapsack.alternatives(4, |_| ControlFlow::Continue(()));
        let expected = values.into_iter().skip(1).take(4);
        assert!(
            found.iter().map(|other| other.value).eq(expected),
            "seed {seed}"
        );
        for other in found {
            let flipped = oracle
                .set_of(|item| other.added.contains(&item.id) || other.removed.contains(&item.id));
            let set = oracle.selected ^ flipped;
            assert!(other.is_proven && oracle.is_feasible(set) && oracle.keeps_the_floors(set));
            assert!(oracle.value(set) == other.value && !oracle.has_idle_room(set));
        }
    }
}

#[test]
fn a_conflict_cannot_hold_and_would_without_any_one_of_its_rules() {
    let mut with_limits = 0;
    for (seed, mut knapsack) in knapsacks(160) {
        let diff = optimize(&mut knapsack, "0", None);
        assert_eq!(diff.optimal, Some(true));
        assert_eq!(diff.conflict.is_some(), !diff.unmet.is_empty());
        let Some(conflict) = diff.conflict else {
            continue;
        };
        let oracle = Oracle::new(&knapsack);
        let keeps = |set: Set| {
            let weight: Amount = members(set).map(|bit| oracle.items[bit].weight).sum();
            let minimums = conflict
                .minimums
                .iter()
                .map(|name| oracle.used(set, name) >= oracle.minimums[name]);
            let limits = conflict
                .limits
                .iter()
                .map(|name| match oracle.limits.get(name) {
                    Some(&limit) => oracle.used(set, name) <= limit,
                    None => name.as_str() == "capacity" && weight <= oracle.capacity,
                });
            let pins = conflict
                .pins
                .iter()
                .map(|id| set & oracle.set_of(|item| item.id == *id) != 0);
            Vec::from_iter(minimums.chain(limits).chain(pins))
        };
        let is_closed = |&set: &Set| {
            set & oracle.blocked & !oracle.pinned == 0
                && members(set).all(|bit| oracle.closures[bit] & !set == 0)
        };
        let mut broken_alone = BTreeSet::new();
        for kept in (0..1 << oracle.items.len()).filter(is_closed).map(keeps) {
            match Vec::from_iter((0..kept.len()).filter(|&rule| !kept[rule]))[..] {
                [] => panic!("seed {seed}: {conflict:?} can hold"),
                [rule] => drop(broken_alone.insert(rule)),
                _ => {}
            }
        }
        assert_eq!(broken_alone.len(), keeps(0).len(), "seed {seed}");
        with_limits += conflict.limits.len();
    }
    assert!(with_limits > 10, "{with_limits}");
}

#[test]
fn a_conflict_names_the_pin_that_takes_the_room_of_a_minimum() {
    let mut city = limited(10, &[("staff", 9)]);
    city.set_minimums([(name("parks"), Some(Amount::ONE))])
        .unwrap();
    let items = [
        item("hall", 1, 5)
            .with_pinned(true)
            .with_requires([name("road")]),
        item("road", 6, 0),
        item("bench", 0, 1).with_pinned(true),
        using(item("park", 4, 9), &[("parks", 1), ("staff", 1)]),
    ];
    city.batch(items.map(Operation::Put)).unwrap();
    let conflict = optimize(&mut city, "0", None).conflict.unwrap();
    assert_eq!(conflict.minimums, ["parks"]);
    assert_eq!(conflict.limits, ["capacity"]);
    assert_eq!(conflict.pins, ["hall"]);
}

#[test]
fn a_first_load_fills_a_panel_whose_quotas_must_all_be_hit_exactly() {
    const TRAITS: [(&str, u64); 4] = [("sex", 2), ("age", 4), ("region", 6), ("school", 3)];
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let quotas = TRAITS.map(|(name, kinds)| (format!("{name}/*"), 24 / kinds));
    let mut panel = limited(
        24,
        &quotas
            .each_ref()
            .map(|(name, seats)| (name.as_str(), *seats)),
    );
    panel
        .set_minimums(quotas.map(|(pattern, seats)| (name(pattern), Some(seats.into()))))
        .unwrap();
    let volunteers = (0..120).map(|id| {
        let groups = TRAITS
            .map(|(name, kinds)| format!("{name}/{}", rng.random_range(0..kinds * kinds).isqrt()));
        let volunteer = item(id, 1, rng.random_range(1..1000));
        Operation::Put(using(
            volunteer,
            &groups.each_ref().map(|group| (group.as_str(), 1)),
        ))
    });
    assert!(
        panel
            .batch(Vec::from_iter(volunteers))
            .unwrap()
            .unmet
            .is_empty()
    );
    assert!(panel.is_certified());
}

#[test]
fn a_chain_of_a_thousand_requirements_is_certified() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut chain = limited(25_000, &[]);
    let links = (0..1000u64).map(|id| {
        let link = item(id, rng.random_range(1..100), rng.random_range(1..100));
        Operation::Put(link.with_requires(id.checked_sub(1).map(name)))
    });
    chain.batch(Vec::from_iter(links)).unwrap();
    assert!(chain.is_certified());
    assert_eq!(chain.get("999").unwrap().1, crate::Reason::TooHeavy);
}
