//! A copy of a live knapsack, to explain at leisure.

use crate::formats::plan::{Decisions, Explainer};
use crate::http::App;
use crate::http::problem::Result;
use crate::http::work::{Meter, Work};
use crate::service::Name;
use crate::{Item, Knapsack};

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
    let decisions = explainer.decide_with_trials(items, &|| meter.check().is_err());
    meter.check()?;
    Ok(decisions)
}
