//! A plan: what to fund from a list, and why, in its owner's words.
//!
//! [`choose`] puts a list to the engine, with what the engine does not know of: the list's
//! [`Losses`], and the promises of an earlier plan. A live knapsack is a plan as it stands. An
//! [`Explainer`] says why each item is in or out, in the list's [`Words`], and [`trials`] tell it what
//! funding a loser would change. The rest puts that into JSON, and onto the pages of a workbook.

mod choice;
mod decisions;
mod explainer;
mod json;
mod losses;
mod net;
pub mod pages;
mod reasons;
mod rules;
mod shortfalls;
mod totals;
mod trials;
mod words;

pub use choice::{Choice, Request, choose};
pub use decisions::Decisions;
pub use explainer::Explainer;
pub use json::{OtherPlan, PlanLimit, PlanRow};
pub use losses::Losses;
pub use net::Net;
pub use reasons::{CHOSEN, Decision};
pub use totals::Totals;
pub use trials::{Allowance, Alternative};
pub use words::{Words, grouped};
