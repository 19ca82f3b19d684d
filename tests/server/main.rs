//! The real binary, on a real socket.
#![cfg(all(feature = "cli", unix))]

mod access;
mod bulk;
mod cases;
mod crashes;
mod errors;
mod feed;
mod harness;
mod items;
mod knapsacks;
mod limits;
mod openapi;
mod postgres;
mod readme;
mod storage;
mod terms;
