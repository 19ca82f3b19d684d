//! Solving from scratch: the paper's algorithms as it states them, baselines to hold them
//! against, and the means to measure both. Pure, like the engine.
//!
//! ```
//! use steadypack::offline::{Algorithm, Solver};
//! use steadypack::Item;
//!
//! let items = [
//!     Item::new("map".parse()?, 1.into(), 2.into()),
//!     Item::new("tent".parse()?, 100.into(), 100.into()),
//! ];
//! let greedy = Solver::new(Algorithm::Greedy, 100.into()).solve(&items)?;
//! assert_eq!(greedy.selected[0].id, "map");
//!
//! let fpras = Solver::new(Algorithm::Fpras, 100.into()).solve(&items)?;
//! assert_eq!(fpras.selected[0].id, "tent");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The paper is Kumabe and Yoshida, *Average Sensitivity of the Knapsack Problem*.

mod algorithm;
mod coupling;
mod error;
mod estimate;
mod exact;
mod generate;
mod paper;
mod plain_transport;
mod ranking;
mod resolver;
mod rules;
mod sensitivity;
mod solution;
mod solver;
mod sorted;
mod subsets;
mod work;

pub use algorithm::Algorithm;
pub use coupling::Coupling;
pub use error::Error;
pub use estimate::Estimate;
pub use generate::{Family, Order, Problem};
pub use resolver::Resolver;
pub use rules::Rules;
pub use sensitivity::{Sampling, sensitivity_lower_bound};
pub use solution::Solution;
pub use solver::Solver;
