//! Algorithm 4, for values proportional to weights: the best set of heavy items, then the light
//! ones from the lightest up.
//!
//! Take a capacity of 100, ε = 0.1, and weights 60, 50, 45, 4 and 3. The first three are heavy, and
//! their best set is 50 + 45. Of the light ones, 3 then fits and 4 does not, which makes 98.

use crate::Amount;
use crate::engine::model::wide::compare_products;
use crate::offline::error::Error;
use crate::offline::ranking::{Entry, Ranking};
use crate::offline::subsets::{Keep, Subsets};
use crate::offline::work::Work;

pub fn simple<'a>(
    epsilon: Amount,
    items: &Ranking<'a>,
    capacity: u128,
    work: &mut Work,
) -> Result<Vec<Entry<'a>>, Error> {
    if let [best, .., worst] = items.entries[..]
        && compare_products(best.value, worst.weight, worst.value, best.weight).is_ne()
    {
        return Err(Error::NotProportional(
            best.item.id.clone(),
            worst.item.id.clone(),
        ));
    }

    // L holds the items that weigh ε or more.
    let (large, small) = items.split(|entry| {
        compare_products(entry.weight, Amount::ONE.units(), epsilon.units(), capacity).is_ge()
    });

    // R = opt(L). A subset-sum program stands in for the listing's n^(1/ε) brute force.
    let subsets = Subsets::new(
        large,
        |entry| entry.weight,
        capacity,
        Keep::EveryTotal,
        work,
    )?;
    let r = &subsets.sets[0];

    // w(1) ≤ w(2) ≤ …, and k is the largest index with w(1) + … + w(k) ≤ 1 − w(R). Counting each
    // item as worth 1 makes that the greedy order.
    let lightest_first = Ranking::new(
        small
            .entries
            .iter()
            .map(|&entry| Entry { value: 1, ..entry }),
    );
    let rest = lightest_first.prefix(capacity - r.weight);
    Ok(subsets.members(r).chain(rest.iter().copied()).collect())
}
