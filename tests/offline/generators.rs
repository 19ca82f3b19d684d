use std::collections::BTreeSet;

use steadypack::Operation;
use steadypack::offline::{Family, Order, Problem};

use crate::amount;

#[test]
fn each_family_has_its_correlation() {
    for (family, least, most) in [
        (Family::Uncorrelated, -999.0, 999.0),
        (Family::Weak, -100.0, 100.0),
        (Family::Strong, 100.0, 100.0),
        (Family::InverseStrong, -100.0, -100.0),
        (Family::AlmostStrong, 98.0, 102.0),
        (Family::SubsetSum, 0.0, 0.0),
    ] {
        let problem = Problem::random(family, 500, 1000, 3).unwrap();
        let gaps = || {
            problem
                .items
                .iter()
                .map(|it| it.value.to_f64() - it.weight.to_f64())
        };
        let (low, high) = (
            gaps().fold(f64::MAX, f64::min),
            gaps().fold(f64::MIN, f64::max),
        );
        assert!(
            least <= low && high <= most && high - low >= 0.8 * (most - least),
            "{family:?}"
        );
        let total: f64 = problem.items.iter().map(|it| it.weight.to_f64()).sum();
        assert_eq!(problem.capacity.to_f64(), (total / 2.0).floor());
        assert_eq!(Problem::random(family, 500, 1000, 3).as_ref(), Ok(&problem));
        assert_ne!(Problem::random(family, 500, 1000, 4), Ok(problem));
    }
}

#[test]
fn each_order_puts_only_absent_items_and_deletes_only_live_ones() {
    let problem = Problem::cliff(20).unwrap();
    for (order, expected) in [
        (Order::Arrive, (0, 20, 20)),
        (Order::Depart, (20, 20, 0)),
        (Order::Churn, (10, 40, 10)),
        (Order::Flap, (20, 40, 20)),
    ] {
        let (start, operations) = problem.stream(order, 1);
        let mut live: BTreeSet<_> = start.iter().map(|item| &item.id).collect();
        for operation in &operations {
            assert!(match operation {
                Operation::Put(item) => live.insert(&item.id),
                Operation::Delete(id) => live.remove(id),
            });
        }
        assert_eq!((start.len(), operations.len(), live.len()), expected);
        assert_ne!(problem.stream(order, 2).1, operations);
    }
}

#[test]
fn sizes_that_make_no_instance_are_refused() {
    assert!(Problem::cliff(7).is_err() && Problem::cliff(usize::MAX - 1).is_err());
    assert!(Problem::random(Family::Weak, 5, 0, 0).is_err());
    for epsilon in ["0", "0.07", "1e-12"] {
        assert!(Problem::lower_bound(amount(epsilon)).is_err());
    }
}
