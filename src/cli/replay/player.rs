//! What a stream can be played on.

use std::fmt;
use std::time::{Duration, Instant};

use crate::cli::Failure;
use crate::cli::parameters::algorithms;
use crate::offline::{Algorithm, Coupling, Resolver, Solver};
use crate::wire::JsonSummary;
use crate::{Amount, Diff, Item, Knapsack, Operation, Policy};

/// A value of `--policy` or of `--bonus`.
#[derive(Clone, Copy)]
pub enum Method {
    Plain(Algorithm),
    Coupled(&'static str, Coupling),
    Bonus(Amount),
}

impl Method {
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        let coupled = [
            ("maximal", Coupling::Maximal),
            ("independent", Coupling::Independent),
        ];
        let plain = algorithms().map(|(name, algorithm)| (name, Self::Plain(algorithm)));
        plain.chain(coupled.map(|(name, coupling)| (name, Self::Coupled(name, coupling))))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Plain(algorithm) => algorithm.name(),
            Self::Coupled(name, _) => name,
            Self::Bonus(_) => "bonus",
        }
    }

    pub fn bonus(self) -> Option<Amount> {
        match self {
            Self::Bonus(bonus) => Some(bonus),
            Self::Plain(_) | Self::Coupled(..) => None,
        }
    }

    pub fn algorithm(self) -> Algorithm {
        match self {
            Self::Plain(algorithm) => algorithm,
            Self::Coupled(..) => Algorithm::Transport,
            Self::Bonus(_) => Algorithm::Exact,
        }
    }

    pub fn is_random(self) -> bool {
        self.algorithm().is_random()
    }

    /// The policy of a live knapsack, if that is what it runs on.
    pub fn policy(self) -> Option<Policy> {
        match self {
            Self::Plain(algorithm) => algorithm.policy(),
            Self::Coupled(..) | Self::Bonus(_) => None,
        }
    }

    /// For a method that has no policy, and solves from scratch at every update.
    pub fn resolver(self, solver: Solver) -> Result<Resolver, Failure> {
        Ok(match self {
            Self::Coupled(_, coupling) => Resolver::coupled(solver, coupling)?,
            Self::Bonus(bonus) => Resolver::with_bonus(solver, bonus)?,
            Self::Plain(_) => Resolver::new(solver)?,
        })
    }
}

/// The name, and the amount that tells one bonus from another.
impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.bonus() {
            Some(bonus) => write!(f, "{} {bonus}", self.name()),
            None => f.write_str(self.name()),
        }
    }
}

/// What one update did.
pub struct Outcome {
    pub recourse: usize,
    pub evictions: usize,
    pub solution: JsonSummary,
    pub time: Duration,
}

impl Outcome {
    /// Times `update` and nothing else.
    fn of<E: Into<Failure>>(update: impl FnOnce() -> Result<Diff, E>) -> Result<Self, Failure> {
        let start = Instant::now();
        let result = update();
        let time = start.elapsed();
        let diff = result.map_err(Into::into)?;
        Ok(Self {
            recourse: diff.recourse(),
            evictions: diff.evictions,
            solution: JsonSummary::from(&diff),
            time,
        })
    }
}

pub trait Player {
    /// Takes the items of the stream's first line, which are not measured.
    fn load(&mut self, items: &[Item]) -> Result<(), Failure>;
    fn update(&mut self, operation: Operation) -> Result<Outcome, Failure>;
}

pub fn puts(items: &[Item]) -> impl Iterator<Item = Operation> {
    items.iter().cloned().map(Operation::Put)
}

impl Player for Knapsack {
    fn load(&mut self, items: &[Item]) -> Result<(), Failure> {
        Ok(self.batch(puts(items)).map(drop)?)
    }

    fn update(&mut self, operation: Operation) -> Result<Outcome, Failure> {
        match operation {
            Operation::Put(item) => Outcome::of(|| self.put(item)),
            Operation::Delete(id) => Outcome::of(|| self.delete(id.as_str())),
        }
    }
}

impl Player for Resolver {
    fn load(&mut self, items: &[Item]) -> Result<(), Failure> {
        Ok(self.batch(puts(items)).map(drop)?)
    }

    fn update(&mut self, operation: Operation) -> Result<Outcome, Failure> {
        Outcome::of(|| self.batch([operation]))
    }
}
