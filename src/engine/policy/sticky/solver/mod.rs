//! The solver of programs with many rows. It knows nothing of knapsacks or clocks.
//!
//! It has two mechanisms. An [`exchange`] changes a [`draft`] a little, and a [`climb`] makes the best
//! exchanges first, which is quick at any size. The exact [`search`] starts from their result, and
//! finishes. Both are guided by the prices of the [`relaxation`] of a [`program`].
//!
//! [`repair`], [`minimums`], [`steadiness`] and [`questions`] ask them what a write needs to know.

mod climb;
mod descent;
mod draft;
mod effort;
mod exchange;
mod lines;
mod lists;
mod minimums;
mod program;
mod questions;
mod relaxation;
mod repair;
mod rounding;
pub(in crate::engine) mod search;
mod steadiness;
pub(in crate::engine) mod tuning;

pub(in crate::engine) use climb::{Aim, Price};
pub(in crate::engine) use draft::Draft;
pub(in crate::engine) use effort::Effort;
pub(in crate::engine) use minimums::{Debt, raise};
pub(in crate::engine) use program::{Count, Program, Rule, float};
pub(in crate::engine) use questions::{conflict, next_best, rebalance};
pub(in crate::engine) use relaxation::Relaxation;
pub(in crate::engine) use repair::{Demands, Repair};
pub(in crate::engine) use rounding::round;
pub(in crate::engine) use search::{Goal, Solution, Standing};
pub(in crate::engine) use steadiness::{Steadiness, best_within};
