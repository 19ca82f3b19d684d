//! Single writes whose outcome can be read off.

mod edits;
mod exclusions;
mod optimize;
#[cfg(feature = "cli")]
mod searched;

use super::workload::{amount, item, live, loaded};
use crate::Operation::{Delete, Put};
use crate::{
    Amendment, Amount, Edit, Error, Item, ItemPatch, Knapsack, Policy, Reason, Settings, Write,
};

fn sticky(capacity: u64, items: impl IntoIterator<Item = Item>) -> Knapsack {
    loaded(
        Settings::new(capacity.into()).with_policy(Policy::Sticky),
        items,
    )
}

#[test]
fn a_batch_is_its_net_effect() {
    let mut knapsack = sticky(10, [item("kept", 5, 5)]);
    let (kept, passing) = (item("kept", 5, 5), item("passing", 10, 99));
    let batch = vec![
        Put(passing.clone()),
        Delete(kept.id.clone()),
        Delete(passing.id),
        Put(kept),
    ];
    assert!(
        !knapsack
            .apply(Write::Batch(batch))
            .unwrap()
            .changed_anything()
    );
}

#[test]
fn a_batch_with_a_bad_operation_changes_nothing() {
    let mut knapsack = sticky(10, [item("a", 5, 5)]);
    let delete = Delete("a".parse().unwrap());
    let error = knapsack
        .batch([Put(item("b", 1, 1)), delete.clone(), delete])
        .unwrap_err();
    assert_eq!(error.to_string(), r#"there is no item "a""#);
    assert_eq!(live(&knapsack), [item("a", 5, 5)]);
}

#[test]
fn pins_must_fit_once_the_whole_write_is_in() {
    let pin = |id, weight| item(id, weight, 0).with_pinned(true);
    let mut knapsack = sticky(10, [pin("a", 6)]);
    assert_eq!(
        knapsack.put(pin("b", 5)).unwrap_err().to_string(),
        "the pinned items would weigh 11, over the capacity of 10; unpin some or raise the capacity"
    );
    let lower = knapsack.settings().with_capacity(5.into());
    assert!(matches!(
        knapsack.configure(lower),
        Err(Error::PinsExceedCapacity { .. })
    ));
    let swap = knapsack
        .batch([Put(pin("b", 5)), Put(pin("a", 5))])
        .unwrap();
    assert_eq!(swap.added, ["b"]);
}

#[test]
fn settings_and_amounts_out_of_range_are_refused() {
    let settings = Settings::new(1.into());
    let fine = settings.with_epsilon(amount("0.001"));
    assert_eq!(
        Knapsack::new(fine).unwrap_err().to_string(),
        "epsilon 0.001 is out of range: the transport policy takes 0.01 to 0.5"
    );
    assert_eq!(fine.with_policy(Policy::Sticky).validate(), Ok(()));
    assert_eq!(
        settings.with_seed(1 << 53).validate(),
        Err(Error::SeedTooLarge(1 << 53))
    );

    let over = Amount::MAX + Amount::ONE;
    let mut knapsack = Knapsack::new(settings).unwrap();
    let too_valuable = Item::new("a".parse().unwrap(), Amount::ONE, over);
    assert_eq!(knapsack.put(too_valuable), Err(Error::AmountTooLarge(over)));
    assert_eq!(
        knapsack.configure(settings.with_capacity(over)),
        Err(Error::AmountTooLarge(over))
    );
    assert_eq!(knapsack.rebalance(1), Err(Error::RebalanceNeedsSticky));
}

#[test]
fn the_largest_and_smallest_amounts_mix() {
    let sizes = [Amount::from_units(1), Amount::ONE, Amount::MAX];
    let pairs = sizes
        .iter()
        .flat_map(|&weight| sizes.map(|value| (weight, value)));
    let items = (0..).zip(pairs).map(|(id, (weight, value))| Item {
        weight,
        value,
        ..item(id, 0, 0)
    });
    for policy in [Policy::Transport, Policy::Sticky] {
        let summary = loaded(
            Settings::new(Amount::MAX).with_policy(policy),
            items.clone(),
        )
        .summary();
        assert!(summary.value >= Amount::MAX + Amount::MAX);
        assert!(summary.certified_ratio() >= 0.95);
    }
}

#[test]
fn an_item_that_grows_heavier_pushes_out_the_least_efficient() {
    let mut knapsack = sticky(
        100,
        [item("a", 40, 900), item("b", 50, 50), item("c", 10, 5)],
    );
    let diff = knapsack.put(item("a", 60, 900)).unwrap();
    assert_eq!(
        (diff.evictions, diff.removed),
        (1, vec!["b".parse().unwrap()])
    );
}

#[test]
fn a_switch_to_sticky_keeps_a_selection_that_is_good_enough() {
    let items = (0..2000).map(|id| item(id, 1 + id % 9, 1 + id % 31));
    let mut knapsack = loaded(Settings::new(3000.into()), items);
    let switch = knapsack.configure(knapsack.settings().with_policy(Policy::Sticky));
    assert_eq!(switch.unwrap().recourse(), 0);
}

#[test]
fn an_item_held_back_comes_in_with_a_rebalance() {
    let mut knapsack = sticky(
        10,
        [
            item("main", 9, 900),
            item("first", 1, 2),
            item("next", 1, 1),
            item("heavy", 5, 1),
        ],
    );
    knapsack.delete("first").unwrap();
    assert_eq!(knapsack.get("next").unwrap().1, Reason::HeldBack);
    assert_eq!(knapsack.rebalance(1).unwrap().added, ["next"]);
}

#[test]
fn when_everything_fits_sticky_selects_everything() {
    let mut knapsack = sticky(10, [item("first", 10, 100), item("second", 1, 5)]);
    let raised = knapsack.configure(knapsack.settings().with_capacity(1000.into()));
    assert_eq!(raised.unwrap().added, ["second"]);
}

#[test]
fn a_change_of_meta_or_expiry_alone_changes_no_selection() {
    let waiting = item("waiting", 1, 1);
    let others = [
        item("main", 9, 900),
        item("first", 1, 2),
        item("heavy", 5, 1),
    ];
    let mut knapsack = sticky(10, others.into_iter().chain([waiting.clone()]));
    knapsack.delete("first").unwrap();
    let renewed = (waiting.with_meta("7")).with_expires_at(Some(std::time::UNIX_EPOCH));
    assert_eq!(knapsack.put(renewed.clone()).unwrap().recourse(), 0);
    assert_eq!(knapsack.get("waiting"), Some((&renewed, Reason::HeldBack)));
}

#[test]
fn a_large_rebalance_nears_the_optimum_and_a_smaller_one_spends_its_budget() {
    let mut knapsack = sticky(1000, (0..1000).map(|id| item(id, 1, 100)));
    knapsack
        .batch((1000..2000).map(|id| Put(item(id, 1, 104))))
        .unwrap();
    assert_eq!(
        knapsack.rebalance(301).unwrap().solution.value,
        100_600.into()
    );
    assert_eq!(
        knapsack.rebalance(usize::MAX).unwrap().solution.value,
        104_000.into()
    );
}

#[test]
fn a_poor_arrival_does_not_take_the_room_of_a_better_item_that_waits() {
    let mut knapsack = sticky(10, [item("main", 9, 900), item("first", 1, 9)]);
    knapsack
        .batch([Put(item("next", 1, 8)), Put(item("later", 1, 7))])
        .unwrap();
    knapsack.delete("first").unwrap();
    assert_eq!(knapsack.put(item("poor", 1, 1)).unwrap().recourse(), 0);
    assert_eq!(knapsack.put(item("good", 1, 10)).unwrap().added, ["good"]);
}

#[test]
fn a_repair_evicts_one_heavy_item_before_many_light_ones() {
    let light = (0..10).map(|id| item(id, 1, 1));
    let mut knapsack = sticky(
        30,
        light.chain([item("heavy", 10, 13), item("fine", 10, 100)]),
    );
    assert_eq!(knapsack.put(item("new", 10, 100)).unwrap().evictions, 1);
}

#[test]
fn the_dials_of_steadiness_need_sticky_and_a_ratio_over_one() {
    let transport = Settings::new(1.into());
    let refusal = |settings| Knapsack::new(settings).unwrap_err();
    assert_eq!(
        refusal(transport.with_max_evictions(Some(0))),
        Error::SettingNeedsSticky("max_evictions")
    );
    assert_eq!(
        refusal(transport.with_preempt_ratio(Some(2.into()))),
        Error::SettingNeedsSticky("preempt_ratio")
    );
    let sticky = transport.with_policy(Policy::Sticky);
    assert_eq!(
        refusal(sticky.with_preempt_ratio(Some(Amount::ONE))),
        Error::PreemptRatioTooSmall(Amount::ONE)
    );
}

#[test]
fn a_diff_tells_the_evicted_from_the_deleted() {
    let mut knapsack = sticky(10, [item("a", 5, 5), item("b", 5, 5)]);
    let batch = [Delete("a".parse().unwrap()), Put(item("c", 10, 99))];
    let diff = knapsack.batch(batch).unwrap();
    assert_eq!(diff.removed, ["a", "b"]);
    assert_eq!(diff.evicted, ["b"]);
}

#[test]
fn an_amendment_rebalances_after_its_edits() {
    let settings = Settings::new(10.into()).with_policy(Policy::Sticky);
    let mut knapsack = loaded(settings, [item("old", 10, 100)]);
    let amendment = Amendment {
        edits: vec![Edit::Put(item("new", 10, 101))],
        rebalance: Some(2),
        ..Amendment::default()
    };
    let receipt = knapsack.apply(amendment.into()).unwrap();
    assert_eq!(receipt.transition().diff.added, ["new"]);
}

#[test]
fn a_patch_can_insist_that_its_item_is_selected() {
    let mut knapsack = sticky(10, [item("running", 10, 9), item("waiting", 5, 1)]);
    let pin = ItemPatch {
        pinned: Some(true),
        if_selected: true,
        ..ItemPatch::default()
    };
    let refusal = Error::NotSelected("waiting".parse().unwrap());
    assert_eq!(knapsack.patch("waiting", pin.clone()), Err(refusal));
    knapsack.patch("running", pin).unwrap();
    assert_eq!(knapsack.get("running").unwrap().1, Reason::Pinned);
}

#[test]
fn a_message_shows_an_id_as_it_is_written() {
    let id: crate::ItemId = "น้ำ d'or \"1\"".parse().unwrap();
    assert_eq!(format!("{id:?}"), r#""น้ำ d'or \"1\"""#);
}
