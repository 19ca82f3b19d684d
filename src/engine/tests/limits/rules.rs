//! Writes under minimums and requirements whose outcome can be read off.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::cases::{limited, using};
use super::workload::name;
use crate::engine::tests::workload::{item, selected};
use crate::{Error, Item, Knapsack, Operation, Policy, Reason, Settings};

fn requiring(item: Item, ids: &[&str]) -> Item {
    item.with_requires(ids.iter().map(name))
}

fn reason(knapsack: &Knapsack, id: &str) -> Reason {
    knapsack.get(id).unwrap().1
}

#[test]
fn a_minimum_goes_out_of_reach_and_comes_back() {
    let mut squad = limited(10, &[]);
    let diff = squad
        .set_minimums([(name("keepers"), Some(1.into()))])
        .unwrap();
    assert_eq!(diff.unmet, ["keepers"]);
    squad.put(item("striker", 10, 100)).unwrap();

    let keeper = using(item("keeper", 4, 0), &[("keepers", 1)]);
    let diff = squad.put(keeper.clone()).unwrap();
    assert_eq!(
        (diff.added, diff.removed, diff.unmet),
        (vec![name("keeper")], vec![name("striker")], vec![])
    );
    let diff = squad.delete("keeper").unwrap();
    assert_eq!(
        (diff.added, diff.unmet),
        (vec![name("striker")], vec![name("keepers")])
    );
    assert_eq!(squad.put(keeper).unwrap().solution.unmet_count, 0);

    let diff = squad
        .put(using(item("star", 4, 1), &[("keepers", 1)]))
        .unwrap();
    assert_eq!(
        (diff.added, diff.removed),
        (vec![name("star")], vec![name("keeper")])
    );
}

#[test]
fn an_item_comes_and_goes_with_what_it_requires() {
    let mut city = limited(10, &[]);
    city.put(requiring(item("school", 5, 90), &["road"]))
        .unwrap();
    assert_eq!(reason(&city, "school"), Reason::MissingRequirement);
    assert_eq!(
        city.put(item("road", 3, 0)).unwrap().added,
        ["road", "school"]
    );
    assert_eq!(
        city.clone().delete("road").unwrap().removed,
        ["road", "school"]
    );
    assert_eq!(city.delete("school").unwrap().removed, ["road", "school"]);
    assert_eq!(reason(&city, "road"), Reason::NoValue);
}

#[test]
fn a_cycle_is_selected_whole_or_not_at_all() {
    let mut cluster = limited(9, &[]);
    let gang = [("a", "b"), ("b", "c"), ("c", "a")];
    cluster
        .batch(gang.map(|(id, next)| Operation::Put(requiring(item(id, 3, 10), &[next]))))
        .unwrap();
    assert_eq!(cluster.summary().count, 3);
    let diff = cluster
        .configure(cluster.settings().with_capacity(8.into()))
        .unwrap();
    assert_eq!(diff.removed, ["a", "b", "c"]);
    assert!(cluster.is_certified());
}

#[test]
fn what_a_pin_requires_counts_as_pinned() {
    let mut city = limited(10, &[]);
    city.put(requiring(item("school", 5, 1), &["road"]).with_pinned(true))
        .unwrap();
    assert_eq!(reason(&city, "school"), Reason::Pinned);
    assert!(matches!(
        city.put(item("road", 6, 0)),
        Err(Error::PinsExceedCapacity { .. })
    ));
    city.put(item("road", 4, 0)).unwrap();
    city.put(item("park", 2, 1000)).unwrap();
    assert_eq!(
        (reason(&city, "road"), reason(&city, "park")),
        (Reason::Selected, Reason::TooHeavy)
    );
    assert_eq!(city.delete("school").unwrap().added, ["park"]);
    assert_eq!(selected(&city).len(), 1);
}

#[test]
fn each_refusal_of_a_rule_names_its_cause() {
    let mut knapsack = limited(10, &[("team/a", 2)]);
    let over = knapsack.set_minimums([(name("team/*"), Some(3.into()))]);
    assert!(matches!(over, Err(Error::MinimumExceedsLimit { name, .. }) if name == "team/a"));
    knapsack
        .set_minimums([(name("team/*"), Some(2.into()))])
        .unwrap();
    let under = knapsack.set_limits([(name("team/b"), Some(1.into()))]);
    assert!(matches!(under, Err(Error::MinimumExceedsLimit { name, .. }) if name == "team/b"));
    knapsack
        .put(using(item("job", 1, 1), &[("team/c", 1)]))
        .unwrap();
    assert_eq!(
        knapsack.set_minimums([(name("team/*"), None)]),
        Err(Error::LimitInUse(name("team/c")))
    );

    let mut plain = Knapsack::new(Settings::new(10.into()).with_policy(Policy::Transport)).unwrap();
    assert_eq!(
        plain.set_minimums([(name("a"), Some(1.into()))]),
        Err(Error::MinimumsNeedSticky)
    );
    assert_eq!(
        plain.put(requiring(item("a", 1, 1), &["b"])),
        Err(Error::RequirementsNeedSticky)
    );
}

/// On a stack this small, a call for each link would overflow.
#[test]
fn a_long_chain_and_a_wide_star_need_no_deep_stack() {
    const COUNT: u64 = 10_000;
    let shapes = || {
        for is_chain in [true, false] {
            let link = |number: u64| {
                let required = (number > 0).then(|| name(if is_chain { number - 1 } else { 0 }));
                item(
                    number.to_string(),
                    1,
                    u64::from(number == COUNT - 1 || !is_chain),
                )
                .with_requires(required)
            };
            let mut knapsack = limited(COUNT, &[]);
            for number in (0..COUNT).rev() {
                knapsack.put(link(number)).unwrap();
            }
            assert_eq!(knapsack.summary().count as u64, COUNT);
            knapsack.put(link(COUNT - 1).with_pinned(true)).unwrap();
            knapsack.put(link(COUNT - 1)).unwrap();
            assert_eq!(knapsack.delete("0").unwrap().removed.len() as u64, COUNT);
        }
    };
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    thread.spawn(shapes).unwrap().join().unwrap();
}

#[test]
fn a_squad_is_completed_although_several_stars_must_make_way() {
    const PLACES: [(&str, u64); 4] = [("goal", 2), ("back", 5), ("middle", 5), ("front", 3)];
    for seed in 0..3 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut squad = limited(640, &[PLACES.as_slice(), &[("club/*", 3)]].concat());
        let minimums = PLACES.map(|(place, count)| (name(place), Some(count.into())));
        squad.set_minimums(minimums).unwrap();
        let players = (0..600).map(|id| {
            let price = [40, 45, 45, 50, 55, 60, 70, 90, 120][rng.random_range(0..9)];
            let player = item(id, price, price - 40 + rng.random_range(0..20));
            let ((place, _), club) = (PLACES[id % 4], format!("club/{}", rng.random_range(0..20)));
            Operation::Put(using(player, &[(place, 1), (&club, 1)]))
        });
        assert_eq!(squad.batch(players).unwrap().solution.unmet_count, 0);
    }
}

#[test]
fn the_bound_allows_for_taking_back_what_made_way_for_a_minimum() {
    let job =
        |id, weight, value, cost: u64| item(id, weight, value).with_eviction_cost(cost.into());
    let mut cluster = limited(100, &[]);
    cluster
        .set_minimums([(name("guards"), Some(1.into()))])
        .unwrap();
    let running = [
        using(job("a", 25, 70, 0), &[("guards", 1)]),
        job("b", 5, 20, 0),
        job("c", 20, 30, 10),
        job("d", 20, 80, 100),
        job("e", 15, 70, 4000),
    ];
    cluster.batch(running.map(Operation::Put)).unwrap();

    // One write evicts twice: because the old guard has grown, and to make room for the new one.
    let grown = job("a", 45, 80, 600);
    let guard = using(job("f", 65, 90, 30), &[("guards", 1)]);
    let diff = cluster.batch([grown, guard].map(Operation::Put)).unwrap();
    assert_eq!(diff.removed, ["a", "b", "c"]);
    assert!(diff.unmet.is_empty() && cluster.is_certified());
}
