//! Files: looking at one, importing it, and getting it back as a plan.

mod amount;
mod import;
mod inspect;
mod live;
mod plan;
mod reading;
mod sheet;

use super::Route;

pub fn routes() -> Vec<Route> {
    [
        amount::routes(),
        import::routes(),
        inspect::routes(),
        plan::routes(),
    ]
    .into_iter()
    .flatten()
    .collect()
}
