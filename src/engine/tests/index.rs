//! The efficiency tree and the value classes against sorted lists.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rand::RngExt;

use super::workload::{Workload, seeds};
use crate::Amount;
use crate::engine::index::{
    Catalog, Direction, EfficiencyTree, Load, Side, Slot, Sums, ValueClasses,
};

fn new_item(workload: &mut Workload, items: &mut Catalog) -> Option<Slot> {
    let item = workload.item();
    let usable = item.weight.min(item.value) > Amount::ZERO;
    let slot = (usable && items.find(item.id.as_str()).is_none()).then(|| items.insert(item));
    items.list_new();
    slot
}

fn check_cut(tree: &EfficiencyTree, items: &Catalog, order: &[Slot], side: Side, capacity: u128) {
    let mut prefix = Load::default();
    let break_item = order.iter().copied().find(|&slot| {
        let longer = prefix + Load::of(&items[slot]);
        prefix = if longer.weight <= capacity {
            longer
        } else {
            prefix
        };
        longer.weight > capacity
    });
    let cut = tree.cut(items, side, capacity);
    assert_eq!((cut.prefix, cut.break_item), (prefix, break_item));
    assert_eq!(cut.spare, capacity - prefix.weight);
}

fn check_tree(tree: &EfficiencyTree, items: &Catalog, model: &[(Slot, bool)], probe: Load) {
    let slots = |keep: &dyn Fn(Load, bool) -> bool| -> Vec<Slot> {
        let kept = model.iter().filter(|it| keep(Load::of(&items[it.0]), it.1));
        kept.map(|it| it.0).collect()
    };
    let scans = |wanted: &dyn Fn(&Sums) -> bool, mut expected: Vec<Slot>| {
        for direction in [Direction::Forward, Direction::Backward] {
            let seek = |past| tree.seek(items, past, direction, &wanted);
            let found: Vec<Slot> =
                std::iter::successors(seek(None), |&it| seek(Some(it))).collect();
            assert_eq!(found, expected);
            expected.reverse();
        }
    };
    scans(&Sums::has_marked, slots(&|_, marked| marked));
    scans(
        &|sums| sums.extremes.max_weight > probe.weight,
        slots(&|load, _| load.weight > probe.weight),
    );
    scans(
        &|sums| sums.extremes.min_unmarked_weight <= probe.weight,
        slots(&|load, marked| !marked && load.weight <= probe.weight),
    );
    scans(
        &|sums| sums.extremes.max_unmarked_value > probe.value,
        slots(&|load, marked| !marked && load.value > probe.value),
    );
    for (position, &(end, _)) in model.iter().enumerate().step_by(17) {
        let earlier = model[..position].iter().filter(|it| !it.1);
        let load = earlier.fold(Load::default(), |sum, it| sum + Load::of(&items[it.0]));
        assert_eq!(tree.load_before(items, Some(end), Side::Unmarked), load);
    }
    let max_value = model.iter().map(|it| items[it.0].value.units()).max();
    assert_eq!(tree.total().extremes.max_value, max_value.unwrap_or(0));
    for capacity in [0, probe.weight, probe.weight * 30, probe.weight * 1000] {
        check_cut(tree, items, &slots(&|_, _| true), Side::All, capacity);
        check_cut(
            tree,
            items,
            &slots(&|_, marked| !marked),
            Side::Unmarked,
            capacity,
        );
    }
}

#[test]
fn the_tree_matches_a_sorted_list_as_it_grows_is_rebuilt_and_empties() {
    for seed in seeds(21) {
        let mut workload = Workload::new(seed, 100_000);
        let (mut items, mut tree) = (Catalog::default(), EfficiencyTree::default());
        let mut model: Vec<(Slot, bool)> = Vec::new();
        for step in 0..2000 {
            let inserts = if step < 900 { 7 } else { 1 };
            let (roll, at) = (
                workload.rng.random_range(0..10),
                workload.rng.random::<u32>(),
            );
            let at = at as usize % model.len().max(1);
            if step % 300 == 299 {
                let added = (0..at % 80).filter_map(|_| new_item(&mut workload, &mut items));
                let (added, is_marked) = (Vec::from_iter(added), |slot: Slot| {
                    slot.index().is_multiple_of(3)
                });
                tree.rebuild(&items, &added, is_marked);
                model = items.slots().map(|slot| (slot, is_marked(slot))).collect();
                model.sort_by(|a, b| items.efficiency_order(a.0, b.0));
            } else if roll < inserts || model.is_empty() {
                let Some(slot) = new_item(&mut workload, &mut items) else {
                    continue;
                };
                let precedes =
                    |it: &(Slot, bool)| items[it.0].efficiency_order(&items[slot]).is_lt();
                model.insert(model.partition_point(precedes), (slot, roll % 2 == 0));
                tree.insert(&items, slot, roll % 2 == 0);
            } else if roll == 9 {
                model[at].1 ^= true;
                tree.set_mark(&items, model[at].0, model[at].1);
            } else {
                let (slot, marked) = model.remove(at);
                assert_eq!(tree.remove(&items, slot), marked);
                items.remove(slot);
            }
            if step % 50 == 0 || model.len() < 10 {
                check_tree(&tree, &items, &model, Load::of(&workload.item()));
            }
        }
    }
}

#[test]
fn each_bucket_lists_its_class_by_weight_then_value_then_id() {
    for seed in seeds(7) {
        let mut workload = Workload::new(seed, 200);
        let (mut items, mut classes) = (Catalog::default(), ValueClasses::default());
        let class = |items: &Catalog, slot: Slot| items[slot].value.units().ilog2();
        for step in 0..400 {
            let oldest = items.slots().next();
            if let Some(slot) = oldest.filter(|_| step % 3 == 0) {
                classes.remove(class(&items, slot), slot, &items[slot]);
                items.remove(slot);
            } else if let Some(slot) = new_item(&mut workload, &mut items) {
                classes.insert(class(&items, slot), 0.0, slot, &items[slot]);
            }
            let mut model: BTreeMap<u32, Vec<(u128, Slot)>> = BTreeMap::new();
            for slot in items.slots_after(None) {
                let members = model.entry(class(&items, slot)).or_default();
                members.push((items[slot].weight.units(), slot));
                members.sort_by_key(|&(weight, slot)| (weight, Reverse(items[slot].value)));
            }
            assert_eq!(classes.buckets().count(), model.len());
            for (bucket, members) in classes.buckets().zip(model.values()) {
                assert_eq!(bucket.members().collect::<Vec<_>>(), *members);
                assert_eq!(bucket.lightest, members[0].0 as f64);
                let half = &members[..members.len() / 2];
                let capacity = half.iter().map(|&(weight, _)| weight).sum();
                assert_eq!(bucket.fitting(capacity).collect::<Vec<_>>(), half);
            }
        }
    }
}
