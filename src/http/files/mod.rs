//! Files: looking at one, importing it, and getting it back as a plan.

mod import;
mod inspect;
mod plan;
mod reading;

use super::Route;

pub fn routes() -> Vec<Route> {
    [import::routes(), inspect::routes(), plan::routes()]
        .into_iter()
        .flatten()
        .collect()
}
