//! The real binary, on a real socket.
#![cfg(all(feature = "cli", unix))]

mod access;
mod bulk;
mod cases;
mod crashes;
mod cursors;
mod errors;
mod expiry;
mod feed;
mod files;
mod full_disk;
mod harness;
mod imports;
mod items;
mod keys;
mod knapsacks;
mod limits;
mod locations;
mod measures;
mod metrics;
mod named_limits;
mod openapi;
mod optimum;
mod patches;
mod postgres;
mod readme;
mod resources;
mod rules;
mod steadiness;
mod storage;
mod terms;
mod tokens;
