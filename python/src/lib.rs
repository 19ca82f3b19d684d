//! `steadypack._engine`: the engine behind Python's `steadypack.Knapsack`.
//!
//! It takes the operations and settings of the HTTP API as dicts, and answers in tuples, which
//! `steadypack/_engine.pyi` describes. The public classes are written in Python.

mod engine;
mod interrupt;
mod operation;
mod refusal;
mod rows;
mod settings;
mod state;
mod values;

#[pyo3::pymodule]
mod _engine {
    #[pymodule_export]
    use super::engine::Engine;
    #[pymodule_export]
    use super::values::{item_id, required_ids};
}
