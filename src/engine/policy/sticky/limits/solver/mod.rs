//! The solver of programs with many rows. It knows nothing of knapsacks, clocks or history.
//!
//! - [`program`] is the problem, and [`relaxation`] finds its prices.
//! - [`draft`] is a set being changed, by an [`exchange`] at a time. A [`climb`] makes the best
//!   exchanges first, and [`mod@anneal`] makes them at random.
//! - [`solution`] closes the gap between the best set and the bound, with a [`menu`], a [`beam`] and
//!   a search of each [`tangle`].
//! - [`repair`], [`mod@rebalance`] and [`minimums`] put these together for a write.

mod anneal;
mod approach;
mod beam;
mod choice;
mod climb;
mod descent;
mod draft;
mod effort;
mod exchange;
mod front;
mod groups;
mod lines;
mod menu;
mod minimums;
mod program;
mod rebalance;
mod relaxation;
mod repair;
mod rounding;
mod solution;
mod tangle;

pub(super) use climb::Aim;
pub(super) use draft::Draft;
pub(super) use effort::{Effort, Standing};
pub(super) use minimums::{Debt, raise};
pub(super) use program::{Program, float};
pub(super) use rebalance::rebalance;
pub(super) use relaxation::Relaxation;
pub(super) use repair::{Demands, Repair};
pub(super) use solution::Solution;
