//! A copy of a live knapsack, to explain at leisure.

use crate::formats::ColumnNames;
use crate::http::App;
use crate::http::problem::Result;
use crate::http::work::{Meter, Work};
use crate::plan::{Allowance, Decisions, Explainer, Words};
use crate::service::Name;
use crate::wire::MetaCells;
use crate::{Conflict, Item, Knapsack};

/// About what a copy takes for each item. It shares their `meta` and `uses` with the original.
const ITEM_BYTES: usize = 400;

/// About what trials take: two more copies of a list that is short enough for them, and a search.
const TRIALS_BYTES: usize = 64 << 20;

pub struct KnapsackCopy {
    pub revision: u64,
    pub knapsack: Knapsack,
}

impl KnapsackCopy {
    pub async fn take(app: &App, name: &Name, work: &Work) -> Result<Self> {
        // A read runs on the knapsack's writer, which must not wait for memory. So it takes two.
        let len = app.service.read(name, |_, knapsack| knapsack.len()).await?;
        work.charge(len * ITEM_BYTES).await?;
        let copy = app.service.read(name, |head, knapsack| Self {
            revision: head.revision,
            knapsack: knapsack.clone(),
        });
        Ok(copy.await?)
    }
}

/// The trials stop when the client goes.
pub fn decide_with_trials(
    explainer: &Explainer<'_>,
    items: &[Item],
    meter: &Meter,
) -> Result<Decisions> {
    meter.charge(TRIALS_BYTES)?;
    let allowance = Allowance {
        steps: if items.len() > 1 {
            Allowance::STEPS_FOR_ALL
        } else {
            Allowance::STEPS_FOR_ONE
        },
        is_over: &|| meter.check().is_err(),
    };
    let decisions = explainer.decide_with_trials(items, allowance);
    meter.check()?;
    Ok(decisions)
}

/// Why a minimum is not met, if one is not and a short search can prove why.
pub fn find_conflict(explainer: &Explainer<'_>, meter: &Meter) -> Result<Option<Box<Conflict>>> {
    if explainer.knapsack.unmet().next().is_none() {
        return Ok(None);
    }
    meter.charge(TRIALS_BYTES)?;
    Ok(explainer.find_conflict(Allowance {
        steps: Allowance::STEPS_FOR_ONE,
        is_over: &|| meter.check().is_err(),
    }))
}

/// The words of a list with these columns, whose names are in the items' `meta`.
pub fn words_of(knapsack: &Knapsack, columns: &ColumnNames, meter: &Meter) -> Result<Words> {
    let mut names = Vec::new();
    if let Some(column) = &columns.name {
        for (item, _) in knapsack.items() {
            if let Some(name) = MetaCells::of(item).text(column) {
                meter.charge(3 * (size_of::<String>() + name.len()))?;
                names.push((&item.id, name));
            }
        }
    }
    Ok(Words::new(
        columns.value.clone(),
        names,
        knapsack.layout().clone(),
    ))
}
