//! `steadypack solve`.

use std::io::{self, Write};

use super::input::ItemFile;
use super::parameters::{Parameters, algorithms, one_of};
use super::{Failure, output};
use crate::formats;
use crate::offline::{Algorithm, Solution};
use crate::wire::JsonSolution;

#[derive(clap::Args)]
pub struct Args {
    /// How to choose
    #[arg(long, default_value_t, value_parser = one_of(algorithms()))]
    algorithm: Algorithm,
    #[command(flatten)]
    parameters: Parameters,
    /// Print what GET /solution would
    #[arg(long)]
    json: bool,
    /// Print the selected items as CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    #[command(flatten)]
    file: ItemFile,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let (items, capacity) = args.file.read()?;
    let solution = {
        let _spinner = output::progress("solving", None);
        args.parameters
            .solver(args.algorithm, capacity)
            .solve(&items)?
    };
    if args.json {
        // As in a new knapsack that has taken the file as its one write.
        let revision = u64::from(!items.is_empty());
        let ids = solution.selected.iter().map(|item| item.id.clone());
        output::print_json(&JsonSolution::new(revision, solution.summary).with_items(ids))
    } else if args.csv {
        output::print(|out| formats::write_csv(out, solution.selected))
    } else {
        output::print(|out| describe(out, &solution, items.len()))
    }
}

fn describe(out: &mut dyn Write, solution: &Solution<'_>, count: usize) -> io::Result<()> {
    let rows = solution.selected.iter().map(|item| {
        let pin = if item.pinned { "pinned" } else { "" };
        [
            item.id.to_string(),
            item.weight.to_string(),
            item.value.to_string(),
            pin.into(),
        ]
    });
    let totals = solution.summary;
    // Rounded down, since it is a promise.
    let percent = (totals.certified_ratio() * 1000.0).floor().min(999.0) / 10.0;
    let quality = match totals.value == totals.upper_bound {
        true => "the optimum".into(),
        false => format!("at least {percent}% of the optimum"),
    };
    writeln!(
        out,
        "{}\n",
        output::table(["id", "weight", "value", ""], rows)
    )?;
    writeln!(
        out,
        "selected     {} of {}",
        totals.count,
        output::count(count, "item")
    )?;
    writeln!(out, "weight       {} of {}", totals.weight, totals.capacity)?;
    writeln!(out, "value        {}, {quality}", totals.value)?;
    writeln!(out, "upper bound  {}", totals.upper_bound)
}
