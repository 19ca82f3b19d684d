//! The fewest evictions, a cap on them, and preemption, after every write and against brute force.

use std::collections::BTreeSet;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::cases::{limited, using};
use super::oracle::{Oracle, Set, members};
use super::rules_at_random::check_rules;
use super::workload::{Workload, name};
use crate::engine::tests::promises::within;
use crate::engine::tests::workload::{amount, item, loaded, seeds, selected};
use crate::{Amount, Diff, Item, ItemId, Knapsack, LimitName, Operation, Policy, Settings, Write};

fn capped(mut settings: Settings, rng: &mut ChaCha8Rng) -> Settings {
    settings.max_evictions = Some(rng.random_range(0..3));
    settings
}

fn preempting(mut settings: Settings, rng: &mut ChaCha8Rng) -> Settings {
    settings.preempt_ratio = Some(amount(
        ["1.000000000001", "1.5", "10"][rng.random_range(0..3)],
    ));
    // With a wide ε, repairs leave preemption something to do.
    settings.with_epsilon(amount("0.5"))
}

pub fn either_dial(settings: Settings, rng: &mut ChaCha8Rng) -> Settings {
    match rng.random_range(0..3) {
        0 => capped(settings, rng),
        1 => preempting(settings, rng),
        _ => capped(preempting(settings, rng), rng),
    }
}

/// Runs `check` after each write but a rebalance, with the live items that were selected before it.
fn after_each_write(
    mut workload: Workload,
    mut check: impl FnMut(&Knapsack, &Oracle<'_>, Set, &Diff),
) {
    let mut knapsack = workload.knapsack();
    for _ in 0..40 {
        let (write, before) = (workload.write(&knapsack), selected(&knapsack));
        if !matches!(write, Write::Rebalance(_))
            && let Ok(receipt) = knapsack.apply(write)
        {
            let oracle = Oracle::new(&knapsack);
            check_rules(&knapsack, &oracle);
            let held = oracle.set_of(|item| before.contains(&item.id));
            check(&knapsack, &oracle, held, &receipt.transition().diff);
        }
    }
}

/// Whether a write has evicted anything of value. The others leave once nothing needs them.
fn has_evicted_value(oracle: &Oracle<'_>, held: Set) -> bool {
    oracle.value(held & !oracle.selected) > Amount::ZERO
}

#[test]
fn no_write_evicts_more_than_it_takes_to_come_within_half_of_epsilon() {
    let mut several = 0;
    for seed in seeds(160).filter(|seed| !seed.is_multiple_of(3)) {
        after_each_write(
            Workload::of_any_kind(seed, 9),
            |knapsack, oracle, held, diff| {
                if !has_evicted_value(oracle, held) {
                    return;
                }
                let best = oracle.choices().map(|set| oracle.value(set)).max().unwrap();
                let half = Amount::from_units(knapsack.settings().epsilon.units() / 2);
                let near = oracle
                    .choices()
                    .filter(|&set| within(half, oracle.value(set), best));
                let fewest = near.map(|set| (held & !set).count_ones()).min().unwrap();
                assert!(diff.evictions <= fewest as usize, "seed {seed}");
                several += usize::from(diff.evictions > 1);
            },
        );
    }
    assert!(several > 50, "{several}");
}

#[test]
fn a_cut_evicts_one_mediocre_item_and_not_four_poor_ones() {
    let poor = (0..4).map(|id| item(id, 10, 10));
    let items = [item("large", 120, 400), item("middling", 40, 42)];
    let settings = Settings::new(200.into()).with_policy(Policy::Sticky);
    let plain = loaded(settings, items.into_iter().chain(poor));
    let mut under_rules = plain.clone();
    under_rules
        .set_limits([(name("cpu"), Some(Amount::ONE))])
        .unwrap();
    for mut knapsack in [plain, under_rules] {
        let diff = knapsack
            .configure(settings.with_capacity(160.into()))
            .unwrap();
        assert_eq!(diff.removed, ["middling"]);
    }
}

#[test]
fn a_lower_bound_certifies_what_an_exchange_has_reached() {
    let mut machine = limited(0, &[("cores", 10)]);
    let job = |id, cores, value| using(item(id, 0, value), &[("cores", cores)]);
    machine
        .batch([job("a", 4, 8), job("b", 3, 7), job("c", 3, 6)].map(Operation::Put))
        .unwrap();
    let diff = machine.put(job("d", 6, 21)).unwrap();
    assert_eq!(diff.removed, ["a", "c"]);
    assert_eq!(diff.solution.value, 28.into());
    assert!(machine.is_certified());
}

#[test]
fn nothing_is_evicted_for_an_item_of_no_value_that_leaves_in_the_same_write() {
    // Among so many items no search is made for fewer evictions.
    for bystanders in [0, 10_000] {
        let mut city = limited(10, &[]);
        let school = item("school", 1, 50).with_requires([name("road")]);
        let others = (0..bystanders).map(|id| item(id, 0, 1));
        let items = [school, item("road", 4, 0), item("park", 5, 40)]
            .into_iter()
            .chain(others);
        city.batch(items.map(Operation::Put)).unwrap();
        let write = [
            Operation::Delete(name("school")),
            Operation::Put(item("park", 8, 40)),
        ];
        assert_eq!(city.batch(write).unwrap().removed, ["road", "school"]);
    }
}

#[test]
fn a_write_evicts_no_more_than_its_cap_or_than_the_rules_force() {
    let (mut held_back, mut forced_over) = (0, 0);
    for seed in seeds(120) {
        let workload = Workload::of_any_kind(seed, 9).with_dials(capped);
        after_each_write(workload, |knapsack, oracle, held, diff| {
            let cap = knapsack.settings().max_evictions.unwrap();
            assert!(!knapsack.is_out_of_work());
            held_back += usize::from(!knapsack.is_certified());
            let evictions = |set: Set| (held & !set).count_ones() as usize;
            let forced = oracle.choices().map(evictions).min().unwrap();
            assert!(
                diff.evictions <= cap.max(forced) || !has_evicted_value(oracle, held),
                "seed {seed}"
            );
            forced_over += usize::from(forced > cap);
        });
    }
    assert!(
        held_back > 50 && forced_over > 50,
        "{held_back} {forced_over}"
    );
}

#[test]
fn later_writes_go_on_towards_the_certificate() {
    for mut knapsack in [limited(4, &[]), limited(4, &[("cpu", 1)])] {
        let mut settings = knapsack.settings();
        settings.max_evictions = Some(1);
        knapsack.configure(settings).unwrap();
        let four = |prefix: &str, value| {
            Vec::from_iter((0..4).map(|id| Operation::Put(item(format!("{prefix}{id}"), 1, value))))
        };
        knapsack.batch(four("old", 10)).unwrap();
        assert_eq!(knapsack.batch(four("new", 100)).unwrap().evictions, 1);
        for id in 0..3 {
            assert!(!knapsack.is_certified());
            assert_eq!(knapsack.put(item(id, 4, 1)).unwrap().evictions, 1);
        }
        assert_eq!(knapsack.summary().value, 400.into());
    }
}

#[test]
fn a_capped_write_does_not_evict_for_a_gain_that_leads_nowhere() {
    for mut knapsack in [limited(3, &[]), limited(3, &[("cpu", 1)])] {
        let mut settings = knapsack.settings();
        settings.max_evictions = Some(1);
        knapsack.configure(settings).unwrap();
        knapsack
            .batch((0..3).map(|id| Operation::Put(item(id, 1, 1))))
            .unwrap();
        assert_eq!(
            knapsack
                .put(item("needs all three", 3, 1000))
                .unwrap()
                .evictions,
            0
        );
        assert_eq!(
            knapsack
                .put(item("slightly better", 1, 2))
                .unwrap()
                .evictions,
            0
        );
        assert_eq!(
            knapsack.put(item("far better", 1, 400)).unwrap().evictions,
            1
        );
    }
}

#[test]
fn with_a_cap_of_none_many_items_are_still_admitted_and_never_evicted() {
    for seed in seeds(8) {
        let mut workload =
            Workload::of_any_kind(seed % 2 + seed * 4, 200).with_dials(|mut settings, _| {
                settings.max_evictions = Some(0);
                settings.with_capacity(Amount::from_units(settings.capacity.units() / 10))
            });
        let mut knapsack = workload.knapsack();
        for id in 0..300 {
            let new = Item {
                id: name(id),
                pinned: false,
                ..workload.item()
            };
            assert_eq!(knapsack.put(new).unwrap().evictions, 0);
            let is_full = knapsack
                .items()
                .all(|(_, reason)| reason != crate::Reason::HeldBack);
            assert!(knapsack.is_certified() || is_full || id < 64, "seed {seed}");
        }
    }
}

/// Whether a waiting item would fit once the least valuable users of the limits that block it had
/// left, and those are worth under 1/`ratio` of it. It says no wherever a tie or a rule is in the way.
fn could_preempt(oracle: &Oracle<'_>, bit: usize, ratio: Amount) -> bool {
    let worth = |set: Set| oracle.worth(set, set);
    let amount = |bit: usize, limit: Option<&LimitName>| {
        limit.map_or(oracle.items[bit].weight, |name| oracle.used(1 << bit, name))
    };
    let mut limits = vec![(None, oracle.capacity)];
    limits.extend(
        oracle
            .limits
            .iter()
            .map(|(name, &limit)| (Some(name), limit)),
    );
    let mut set = oracle.selected | oracle.closures[bit];
    loop {
        let is_over = |&&(name, limit): &&(Option<&LimitName>, Amount)| {
            members(set).map(|bit| amount(bit, name)).sum::<Amount>() > limit
        };
        let blocking = Vec::from_iter(limits.iter().filter(is_over));
        if blocking.is_empty() {
            let lost = ethnum::U256::new(worth(oracle.selected & !set).units()) * ratio.units();
            return lost < ethnum::U256::new(oracle.items[bit].value.units()) * Amount::ONE.units();
        }
        let uses = |&bit: &usize| {
            blocking
                .iter()
                .any(|&&(name, _)| amount(bit, name) > Amount::ZERO)
        };
        let mut users =
            Vec::from_iter(members(set & oracle.selected & !oracle.pinned).filter(uses));
        users.sort_by_key(|&bit| worth(1 << bit));
        let Some(&least) = users.first() else {
            return false;
        };
        set &= !(1 << least);
        let is_tied = users
            .get(1)
            .is_some_and(|&next| worth(1 << next) == worth(1 << least));
        let is_required = members(set).any(|other| oracle.closures[other] >> least & 1 == 1);
        if is_tied || is_required || !oracle.keeps_the_floors(set) {
            return false;
        }
    }
}

#[test]
fn no_item_waits_behind_those_that_it_may_preempt() {
    let (mut waiting, mut evictions) = (0, 0);
    for seed in seeds(160) {
        let workload = Workload::of_any_kind(seed, 10).with_dials(preempting);
        after_each_write(workload, |knapsack, oracle, _, diff| {
            assert!(knapsack.is_certified());
            let valuable = oracle.set_of(|item| item.value > Amount::ZERO);
            for bit in members(valuable & !oracle.selected & !oracle.blocked) {
                let ratio = knapsack.settings().preempt_ratio.unwrap();
                assert!(
                    !could_preempt(oracle, bit, ratio),
                    "seed {seed}: {:?}",
                    oracle.items[bit]
                );
                waiting += 1;
            }
            evictions += diff.evictions;
        });
    }
    assert!(waiting > 1000 && evictions > 1000, "{waiting} {evictions}");
}

#[test]
fn a_middle_class_preempts_a_lower_one_unless_the_cap_forbids_it() {
    for limits in [&[][..], &[("cpu", 2)]] {
        let job = |id, value| {
            using(
                item(id, 1, value),
                &limits
                    .iter()
                    .map(|&(name, _)| (name, 1))
                    .collect::<Vec<_>>(),
            )
        };
        let mut cluster = limited(2, limits);
        let mut settings = cluster.settings();
        settings.preempt_ratio = Some(10.into());
        settings.max_evictions = Some(0);
        cluster.configure(settings).unwrap();
        for (id, value) in [("high", 1_000_000), ("low", 1), ("middle", 1000)] {
            assert_eq!(cluster.put(job(id, value)).unwrap().evictions, 0);
        }
        settings.max_evictions = None;
        assert_eq!(cluster.configure(settings).unwrap().removed, ["low"]);
        assert_eq!(
            selected(&cluster),
            BTreeSet::<ItemId>::from([name("high"), name("middle")])
        );
        // Ten times as much is not more than that.
        assert_eq!(cluster.put(job("upper", 10_000)).unwrap().recourse(), 0);
        assert_eq!(
            cluster.put(job("upper", 10_001)).unwrap().removed,
            ["middle"]
        );
    }
}

#[test]
fn the_cap_wins_over_preemption() {
    for seed in seeds(60) {
        let workload = Workload::of_any_kind(seed, 9)
            .with_dials(|settings, rng| capped(preempting(settings, rng), rng));
        after_each_write(workload, |knapsack, oracle, held, diff| {
            let forced = oracle
                .choices()
                .map(|set| (held & !set).count_ones() as usize)
                .min()
                .unwrap();
            let allowed = knapsack.settings().max_evictions.unwrap().max(forced);
            assert!(
                diff.evictions <= allowed || !has_evicted_value(oracle, held),
                "seed {seed}"
            );
        });
    }
}
