//! The flags that every solving command shares.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::offline::{Algorithm, Rules, Solver};
use crate::{Amount, Item, Settings};

#[derive(clap::Args)]
pub struct Parameters {
    /// The share of the optimum that may be given up for stability
    #[arg(long, default_value_t = Settings::DEFAULT_EPSILON, allow_negative_numbers = true)]
    pub epsilon: Amount,
    /// The source of every random draw
    #[arg(long, default_value_t = 0, value_parser = clap::value_parser!(u64).range(..=Settings::MAX_SEED))]
    pub seed: u64,
    /// Leave out no item of value that still fits
    #[arg(long)]
    pub fill: bool,
    /// The most partial solutions that one search by exact, stable, fpras or simple may go through
    #[arg(long, value_name = "COUNT", default_value_t = Solver::DEFAULT_WORK_LIMIT)]
    work_limit: u64,
}

impl Parameters {
    pub fn solver(&self, algorithm: Algorithm, capacity: Amount) -> Solver {
        let solver = Solver::new(algorithm, capacity).with_epsilon(self.epsilon);
        solver
            .with_seed(self.seed)
            .with_work_limit(self.work_limit)
            .with_fill(self.fill)
    }
}

/// Parses a name from a list, which the help then shows.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    named: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let (names, values): (Vec<_>, Vec<_>) = named.into_iter().unzip();
    PossibleValuesParser::new(names.clone()).map(move |given| {
        let position = names.iter().position(|name| *name == given);
        values[position.expect("clap has checked the name")]
    })
}

/// The default algorithm, unless only `sticky` can honour the rules or the items' requirements.
pub fn usual_algorithm<'a>(
    rules: Rules<'_>,
    items: impl IntoIterator<Item = &'a Item>,
) -> Algorithm {
    if rules.is_empty() && items.into_iter().all(|item| item.requires().is_empty()) {
        Algorithm::default()
    } else {
        Algorithm::Sticky
    }
}

pub fn algorithms() -> impl Iterator<Item = (&'static str, Algorithm)> {
    Algorithm::ALL.iter().map(|&it| (it.name(), it))
}
