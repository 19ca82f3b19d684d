//! Named limits, against brute force and on cases whose outcome can be read off.

mod cases;
mod history;
mod oracle;
mod promises;
mod questions;
mod repairs;
mod rules;
mod rules_at_random;
mod steadiness;
pub(super) mod workload;
