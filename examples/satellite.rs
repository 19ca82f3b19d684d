//! The paper's satellite: two parties with nearly the same list get nearly the same answer.
//!
//!     cargo run --release --example satellite --no-default-features
//!
//! A satellite picks the actions that are worth the most on its fuel. Debris has ruled one out,
//! and the control room, which cannot reach it, does not know. The room predicts the plan by
//! solving its own list. All that the two have agreed on is the algorithm, ε and a seed.

use std::collections::BTreeSet;

use steadypack::offline::{Algorithm, Error, Family, Problem, Solver};
use steadypack::{Amount, Item, ItemId};

const ACTIONS: usize = 300;
const PASSES: u64 = 50;

fn plan(solver: Solver, actions: &[Item]) -> Result<(BTreeSet<ItemId>, Amount), Error> {
    let solution = solver.solve(actions)?;
    let ids = solution.selected.iter().map(|action| action.id.clone());
    Ok((ids.collect(), solution.summary.value))
}

/// Over many passes: the mean number of actions predicted wrongly, and the mean value flown.
fn fly(algorithm: Algorithm, shares_seed: bool) -> Result<(f64, f64), Error> {
    let (mut wrong, mut value) = (0, Amount::ZERO);
    for pass in 0..PASSES {
        // An action's worth goes with its fuel, so many plans are nearly as good as the best.
        let known = Problem::random(Family::AlmostStrong, ACTIONS, 1000, pass)?;
        let possible = &known.items[1..];

        let room = Solver::new(algorithm, known.capacity).with_seed(pass);
        let satellite = room.with_seed(if shares_seed { pass } else { PASSES + pass });
        let (predicted, _) = plan(room, &known.items)?;
        let (flown, worth) = plan(satellite, possible)?;
        wrong += predicted.symmetric_difference(&flown).count();
        value += worth;
    }
    Ok((wrong as f64 / PASSES as f64, value.to_f64() / PASSES as f64))
}

fn main() -> Result<(), Error> {
    let optimal = fly(Algorithm::Exact, true)?;
    println!("{:26} actions mispredicted  share of the optimum", "");
    for (name, (wrong, value)) in [
        ("exact", optimal),
        (
            "transport, each its seed",
            fly(Algorithm::Transport, false)?,
        ),
        ("transport, one seed", fly(Algorithm::Transport, true)?),
    ] {
        println!("{name:26} {wrong:20.2} {:21.3}", value / optimal.1);
    }
    Ok(())
}
