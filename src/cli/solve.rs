//! `steadypack solve`.

use std::io::{self, Write};

use super::input::{ItemFile, refusal_in};
use super::parameters::{Parameters, algorithms, one_of, usual_algorithm};
use super::{Failure, output};
use crate::formats::{self, Contents, quoted};
use crate::offline::{Algorithm, Rules, Solution};
use crate::plan::{Totals, Words};
use crate::wire::JsonSolution;

#[derive(clap::Args)]
pub struct Args {
    /// How to choose [default: transport, or sticky if there are limits, minimums or requirements]
    #[arg(long, value_parser = one_of(algorithms()))]
    algorithm: Option<Algorithm>,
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
    let input = args.file.read(|_| {})?;
    let Contents {
        items,
        limits,
        minimums,
        fill,
        ..
    } = &input.contents;
    let rules = Rules::new(limits, minimums);
    let algorithm = args
        .algorithm
        .unwrap_or_else(|| usual_algorithm(rules, items));
    let mut solver = args.parameters.solver(algorithm, input.capacity);
    solver.fill |= *fill == Some(true);
    let words = Words::new(
        input.contents.columns.value.clone(),
        [],
        input.contents.layout(),
    );
    let solution = {
        let _spinner = output::progress("solving", None);
        solver
            .solve_under(items, rules)
            .map_err(|error| refusal_in(&words, items, error))?
    };
    let source = input.source("weight");
    if args.json || args.csv {
        // The output has no place for these. A baseline is expected to leave room, so it needs no note.
        let source = source.clone().filter(|_| input.contents.is_guessed);
        let room = idle_room(&solution).filter(|_| algorithm.policy().is_some());
        let unmet = unmet(&solution, &words).map(|names| format!("minimums not met: {names}"));
        for note in [source, room, unmet].into_iter().flatten() {
            output::tell("note", note);
        }
    }
    if args.json {
        // As in a new knapsack that has taken the file as its one write.
        let revision = u64::from(!items.is_empty());
        let ids = solution.selected.iter().map(|item| item.id.clone());
        let json = JsonSolution::new(revision, solution.summary).with_unmet(&solution.unmet);
        output::print_json(&json.with_items(ids))
    } else if args.csv {
        output::print(|out| formats::write_csv(out, solution.selected))
    } else {
        output::print(|out| {
            describe(out, &solution, items.len())?;
            if let Some(names) = unmet(&solution, &words) {
                writeln!(out, "unmet        {names}")?;
            }
            if let Some(source) = source.filter(|_| !has_own_names(&input.contents)) {
                writeln!(out, "read         {source}")?;
            }
            idle_room(&solution).map_or(Ok(()), |room| writeln!(out, "idle room    {room}"))
        })
    }
}

/// Whether the columns are called just what the output calls them.
fn has_own_names(Contents { columns, sheet, .. }: &Contents) -> bool {
    let names = [&columns.id, &columns.weight, &columns.value].map(Option::as_deref);
    sheet.is_none() && names == ["id", "weight", "value"].map(Some)
}

/// The first of the minimums that are not met, if there are any.
fn unmet(solution: &Solution<'_>, words: &Words) -> Option<String> {
    const MOST_NAMED: usize = 10;
    let first = solution.unmet.iter().take(MOST_NAMED);
    let names = Vec::from_iter(first.map(|name| quoted(&words.label(name)))).join(", ");
    match solution.unmet.len() {
        0 => None,
        1..=MOST_NAMED => Some(names),
        count => Some(format!("{names} and {} more", count - MOST_NAMED)),
    }
}

fn idle_room(solution: &Solution<'_>) -> Option<String> {
    let item = solution.held_back?;
    Some(format!(
        "{} would still fit; --fill leaves out nothing that does",
        quoted(item.id.as_str())
    ))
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
    let quality = Totals::new(totals, count).quality();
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
