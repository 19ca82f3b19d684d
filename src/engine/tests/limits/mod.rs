//! Named limits, against brute force and on cases whose outcome can be read off.

mod cases;
mod history;
mod promises;
mod repairs;
mod rules;
mod rules_at_random;
pub(super) mod workload;
