//! The engine against naive models and brute force. Every case comes from a printed seed.

mod amounts;
mod costs;
mod draws;
mod fill;
mod history;
mod hostile;
mod index;
mod limits;
mod measures;
mod plain;
mod promises;
mod search;
pub(super) mod workload;
mod writes;
