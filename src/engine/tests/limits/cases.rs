//! Writes whose outcome can be read off.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::workload::name;
use crate::engine::tests::workload::{amount, item, selected};
use crate::{Amount, Error, Item, Knapsack, Operation, Policy, Reason, Settings};

pub fn limited(capacity: u64, limits: &[(&str, u64)]) -> Knapsack {
    let settings = Settings::new(capacity.into()).with_policy(Policy::Sticky);
    let mut knapsack = Knapsack::new(settings).unwrap();
    let limits = limits
        .iter()
        .map(|&(it, amount)| (name(it), Some(amount.into())));
    knapsack.set_limits(limits).unwrap();
    knapsack
}

pub fn using(item: Item, uses: &[(&str, u64)]) -> Item {
    item.with_uses(uses.iter().map(|&(it, amount)| (name(it), amount.into())))
}

#[test]
fn an_exact_name_wins_and_then_the_longest_pattern() {
    let mut knapsack = limited(0, &[("a/*", 1), ("a/b/*", 2), ("a/b/c", 3), ("idle", 4)]);
    let uses = [("a/x/y", 1), ("a/b/x", 1), ("a/b/c", 1)];
    knapsack
        .put(using(item("weightless", 0, 5), &uses))
        .unwrap();
    let limits = |knapsack: &Knapsack, after| -> Vec<String> {
        let usage = knapsack.usage_after(after);
        usage
            .map(|it| format!("{} {}/{}", it.name, it.used, it.limit))
            .collect()
    };
    assert_eq!(
        limits(&knapsack, None),
        [
            "a/b/c 1/3",
            "a/b/x 1/2",
            "a/x/y 1/1",
            "capacity 0/0",
            "idle 0/4"
        ]
    );
    knapsack.set_limits([(name("a/b/*"), None)]).unwrap();
    assert_eq!(limits(&knapsack, Some("a/b/c"))[0], "a/b/x 1/1");
    knapsack.delete("weightless").unwrap();
    assert_eq!(
        limits(&knapsack, None),
        ["a/b/c 0/3", "capacity 0/0", "idle 0/4"]
    );
}

#[test]
fn each_refusal_names_its_cause() {
    let mut knapsack = limited(10, &[("cpu", 4), ("team/*", 1)]);
    let pin = using(item("pin", 1, 1), &[("cpu", 3), ("team/a", 1)]).with_pinned(true);
    knapsack.put(pin).unwrap();
    let over = |limit: u64, pinned: u64| Error::PinsExceedLimit {
        name: name("cpu"),
        pinned: pinned.into(),
        limit: limit.into(),
    };
    for (used, error) in [
        ("gpu", Error::UnknownLimit(name("gpu"))),
        ("capacity", Error::ReservedLimit(name("capacity"))),
        ("team/*", Error::ReservedLimit(name("team/*"))),
        ("cpu", over(4, 5)),
    ] {
        let item = using(item("new", 1, 1), &[(used, 2)]).with_pinned(true);
        assert_eq!(knapsack.put(item), Err(error));
    }
    for (limit, amount, error) in [
        ("team/*", None, Error::LimitInUse(name("team/a"))),
        (
            "capacity",
            Some(Amount::ONE),
            Error::ReservedLimit(name("capacity")),
        ),
        ("cpu", Some(2.into()), over(2, 3)),
    ] {
        assert_eq!(knapsack.set_limits([(name(limit), amount)]), Err(error));
    }
    let transport = knapsack.settings().with_policy(Policy::Transport);
    assert_eq!(knapsack.configure(transport), Err(Error::LimitsNeedSticky));
    let uses = (0..=Item::MAX_USES).map(|it| (name(format!("team/{it}")), Amount::ONE));
    let greedy = item("greedy", 1, 1).with_uses(uses);
    assert_eq!(
        knapsack.put(greedy),
        Err(Error::TooManyUses(Item::MAX_USES))
    );
}

#[test]
fn a_price_is_what_one_more_unit_would_be_worth() {
    let mut knapsack = limited(100, &[("cpu", 10), ("gpu", 3)]);
    let jobs = [
        ("a", 12, 4, 0),
        ("b", 16, 8, 0),
        ("c", 50, 1, 2),
        ("d", 22, 1, 2),
    ];
    for (id, value, cpu, gpu) in jobs {
        knapsack
            .put(using(item(id, 1, value), &[("cpu", cpu), ("gpu", gpu)]))
            .unwrap();
    }
    // b is split for want of cores, at 16/8, and d for want of GPUs, at (22 − 2)/2.
    for (usage, price) in knapsack.usage_after(None).zip([0.0, 2.0, 10.0]) {
        assert!((usage.price - price).abs() < 1e-6, "{usage:?}");
    }
}

#[test]
fn an_eviction_cost_keeps_a_job_until_a_newcomer_outbids_it() {
    let mut knapsack = limited(0, &[("cpu", 10)]);
    let job = |id, value| using(item(id, 0, value), &[("cpu", 10)]);
    knapsack
        .put(job("running", 100).with_eviction_cost(50.into()))
        .unwrap();
    assert_eq!(knapsack.put(job("better", 140)).unwrap().recourse(), 0);
    assert_eq!(knapsack.put(job("best", 200)).unwrap().added, ["best"]);
}

#[test]
fn a_lower_limit_evicts_the_item_that_costs_less_to_evict() {
    let mut knapsack = limited(0, &[("cpu", 10)]);
    let job = |id, cpu, cost: u64| {
        using(item(id, 0, 10), &[("cpu", cpu)]).with_eviction_cost(cost.into())
    };
    let jobs = [
        job("dear", 9, 1000),
        job("cheap", 1, 110),
        job("waiting", 2, 0),
    ];
    jobs.into_iter()
        .for_each(|job| drop(knapsack.put(job).unwrap()));
    let lowered = knapsack.set_limits([(name("cpu"), Some(9.into()))]);
    assert_eq!(lowered.unwrap().removed, ["cheap"]);
}

#[test]
fn with_fill_freed_room_goes_to_the_best_item_that_fits_every_limit() {
    let mut knapsack = limited(1000, &[("cpu", 10), ("team/*", 1)]);
    knapsack
        .configure(knapsack.settings().with_fill(true))
        .unwrap();
    let job = |id, value, cpu, team| using(item(id, 1, value), &[("cpu", cpu), (team, 1)]);
    for job in [
        job("main", 9000, 8, "team/a"),
        job("short", 40, 2, "team/b"),
        job("same team", 30, 1, "team/a"),
        job("wide", 30, 3, "team/c"),
        job("next", 20, 2, "team/d"),
        job("poor", 1, 2, "team/e"),
    ] {
        knapsack.put(job).unwrap();
    }
    assert_eq!(knapsack.delete("short").unwrap().added, ["next"]);
    assert_eq!(knapsack.blocked_by("same team"), ["cpu", "team/a"]);
    assert_eq!(knapsack.get("poor").unwrap().1, Reason::Outcompeted);
}

/// Prices alone bound these by 5/3 and 3/2 of the optimum, and no search could try every mix.
#[test]
fn many_small_groups_are_certified_where_prices_alone_are_far_off() {
    let quota = |id: u64| {
        using(
            item(id, 1 + id % 7, 50 + id % 11),
            &[(&format!("team/{}", id / 3), 6)],
        )
    };
    let triangle = |id: u64| {
        let sides = [id, id / 3 * 3 + (id + 1) % 3].map(|it| format!("pair/{it}"));
        using(
            item(id, 1 + id % 7, 50 + id % 11),
            &[(&sides[0], 1), (&sides[1], 1)],
        )
    };
    for items in [&quota as &dyn Fn(u64) -> Item, &triangle] {
        let mut knapsack = limited(1500, &[("team/*", 10), ("pair/*", 1)]);
        knapsack
            .configure(knapsack.settings().with_epsilon(amount("0.01")))
            .unwrap();
        knapsack
            .batch((0..1500).map(items).map(Operation::Put))
            .unwrap();
        assert!(knapsack.is_certified(), "{:?}", knapsack.summary());
    }
}

/// Each job is worth 10 more than it weighs, so every margin is 0 and rounding is all luck.
#[test]
fn quotas_are_certified_where_prices_tell_no_item_from_another() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let job = |id: u64| {
        let weight = rng.random_range(1..=100);
        let [team, site] = ["team", "site"].map(|it| format!("{it}/{}", rng.random_range(0..50)));
        using(item(id, weight, weight + 10), &[(&team, 1), (&site, 1)])
    };
    let mut knapsack = limited(7000, &[("team/*", 4), ("site/*", 4)]);
    knapsack
        .batch((0..1000).map(job).map(Operation::Put))
        .unwrap();
    assert!(knapsack.is_certified(), "{:?}", knapsack.summary());
}

#[test]
fn a_first_limit_keeps_the_selection_and_so_does_removing_the_last() {
    let mut knapsack = limited(100, &[]);
    knapsack
        .batch((0..40).map(|id| Operation::Put(item(id, 3 + id % 5, 10 + id % 7))))
        .unwrap();
    let before = selected(&knapsack);
    for amount in [Some(Amount::ONE), None] {
        knapsack.set_limits([(name("cpu"), amount)]).unwrap();
        assert_eq!(selected(&knapsack), before);
    }
}
