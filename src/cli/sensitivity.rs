//! `steadypack sensitivity`.

use std::io::{self, Write};
use std::num::NonZeroUsize;

use serde::Serialize;

use super::input::{Input, ItemFile};
use super::parameters::{Parameters, algorithms, one_of};
use super::{Failure, output};
use crate::offline::{Algorithm, Estimate, Sampling, sensitivity_lower_bound};
use crate::wire::JsonAmount;

#[derive(clap::Args)]
pub struct Args {
    /// The algorithms to measure, side by side
    #[arg(long, default_value = "transport", value_delimiter = ',', value_parser = one_of(algorithms()))]
    algorithm: Vec<Algorithm>,
    #[command(flatten)]
    parameters: Parameters,
    /// How many seeds a random algorithm runs with, counting up from --seed
    #[arg(long, value_name = "COUNT", default_value = "100")]
    seeds: NonZeroUsize,
    /// How many items to delete in turn for each seed; of more, a random sample
    #[arg(long, value_name = "COUNT", default_value = "100")]
    deletions: NonZeroUsize,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    file: ItemFile,
}

#[derive(Serialize)]
struct Report {
    items: usize,
    epsilon: JsonAmount,
    lower_bound: Option<f64>,
    algorithms: Vec<Line>,
}

#[derive(Serialize)]
struct Line {
    algorithm: &'static str,
    seeds: usize,
    deletions: usize,
    sensitivity: f64,
    margin: Option<f64>,
    upper_bound: Option<f64>,
}

pub fn run(mut args: Args) -> Result<(), Failure> {
    let Input {
        contents, capacity, ..
    } = args.file.read(|_| {})?;
    args.parameters.fill |= contents.fill == Some(true);
    if let Some((limit, _)) = contents.limits.first() {
        return Err(format!(
            "sensitivity is measured under one budget, and cannot honour the limit {limit:?}"
        )
        .into());
    }
    if let Some((minimum, _)) = contents.minimums.first() {
        return Err(format!(
            "sensitivity is measured under one budget, and cannot honour the minimum {minimum:?}"
        )
        .into());
    }
    let items = contents.items;
    let (sampling, epsilon) = (
        Sampling::new(args.seeds, args.deletions),
        args.parameters.epsilon,
    );
    // The proofs cover neither the filler nor the deletion of a pin, which frees capacity.
    let is_proven = !args.parameters.fill && !items.iter().any(|item| item.pinned);
    let measure = |&algorithm: &Algorithm| {
        let (seeds, deletions) = sampling.plan(algorithm, items.len());
        let bar = output::progress(algorithm.name(), Some(seeds.saturating_mul(deletions)));
        let solver = args.parameters.solver(algorithm, capacity);
        let estimate = solver.sensitivity(&items, sampling, || bar.inc(1));
        let estimate = estimate.map_err(|error| format!("{algorithm}: {error}"))?;
        Ok(Line {
            algorithm: algorithm.name(),
            seeds,
            deletions,
            sensitivity: estimate.mean,
            margin: estimate.margin,
            upper_bound: algorithm.sensitivity_bound(epsilon).filter(|_| is_proven),
        })
    };
    let report = Report {
        algorithms: args
            .algorithm
            .iter()
            .map(measure)
            .collect::<Result<_, Failure>>()?,
        items: items.len(),
        epsilon: JsonAmount(epsilon),
        lower_bound: sensitivity_lower_bound(epsilon),
    };
    if args.json {
        output::print_json(&report)
    } else {
        output::print(|out| describe(out, &report))
    }
}

fn describe(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let header = [
        "algorithm",
        "sensitivity",
        "proven at most",
        "seeds",
        "deletions each",
    ];
    let rows = report.algorithms.iter().map(|line| {
        let (mean, margin) = (line.sensitivity, line.margin);
        [
            line.algorithm.to_owned(),
            output::with_margin(Estimate { mean, margin }),
            line.upper_bound
                .map_or("-".into(), |bound| format!("{bound:.1}")),
            line.seeds.to_string(),
            line.deletions.to_string(),
        ]
    });
    writeln!(
        out,
        "{}, epsilon {}\n",
        output::count(report.items, "item"),
        report.epsilon.0
    )?;
    writeln!(out, "{}\n", output::table(header, rows))?;
    writeln!(
        out,
        "Sensitivity is how many items enter or leave the selection when one is deleted, with a\n\
         95% interval. Both runs share a seed, so it is an upper estimate of the earth mover's distance."
    )?;
    match report.lower_bound {
        Some(bound) => writeln!(
            out,
            "On the paper's hardest input, no algorithm within epsilon of the optimum is under {bound:.3}."
        ),
        None => writeln!(
            out,
            "The paper's lower bound needs an epsilon of at most 0.0625."
        ),
    }
}
