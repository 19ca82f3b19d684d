//! `steadypack plan`.

mod json;
mod layout;
mod outcome;
mod text;

use std::path::{Path, PathBuf};

use self::outcome::{Changes, Plan};
use super::input::{self, Input, ItemFile, refusal};
use super::{Failure, output};
use crate::formats::plan::{Earlier, Output, Sheet, Summary};
use crate::store::Declared;
use crate::{Amount, Diff, Knapsack, Policy, Settings};

#[derive(clap::Args)]
pub struct Args {
    /// An earlier --output, whose promises are kept for as long as they are nearly the best
    #[arg(long, value_name = "OLD")]
    from: Option<PathBuf>,
    /// With --from, the share of the optimum that may be given up to keep them
    #[arg(long, default_value_t = Settings::DEFAULT_EPSILON, allow_negative_numbers = true)]
    epsilon: Amount,
    /// Write the file's own rows, with Funded and Why added, to a .xlsx or .csv file
    #[arg(long, short, value_name = "OUT", value_parser = destination)]
    output: Option<(PathBuf, Output)>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    file: ItemFile,
}

fn destination(text: &str) -> Result<(PathBuf, Output), &'static str> {
    let extension = Path::new(text)
        .extension()
        .unwrap_or_default()
        .to_ascii_lowercase();
    match extension.to_str() {
        Some("xlsx") => Ok((text.into(), Output::Xlsx)),
        Some("csv") => Ok((text.into(), Output::Csv)),
        _ => Err("the name must end in .xlsx or .csv"),
    }
}

pub fn run(args: Args) -> Result<(), Failure> {
    if let Some((path, _)) = &args.output
        && input::is_same_file(path, &args.file.file)
    {
        return Err(
            "--output names the list itself, which it would overwrite; choose another name".into(),
        );
    }
    let input = args.file.read(|options| {
        options.file_rules = true;
        options.is_for_plan = true;
    })?;
    let changes = match &args.from {
        Some(path) => Some(compare(&read_earlier(path, &input)?, &input)),
        None => None,
    };
    let was_funded = changes.as_ref().map(|changes| &changes.was_funded[..]);
    let knapsack = choose(&input, args.epsilon, was_funded)?;

    let sheet = Sheet::of_file(&input.bytes, &input.options, &input.contents)?;
    let words = sheet.words(&input.contents.items);
    let spinner = output::progress("working out why", None);
    let plan = Plan::new(&input, &knapsack, &words, changes);
    drop(spinner);
    if let Some((path, output)) = &args.output {
        save(&plan, &sheet, path, *output)?;
    }
    if args.json {
        output::print_json(&json::Report::new(&plan))?;
    } else {
        output::print(|out| text::describe(out, &plan))?;
    }
    require_minimums(&plan)
}

fn save(plan: &Plan<'_>, sheet: &Sheet, path: &Path, output: Output) -> Result<(), Failure> {
    let (contents, decisions) = (&plan.input.contents, &plan.decisions);
    let summary = Summary::new(plan.knapsack, &plan.usages, sheet.columns(), decisions);
    let bytes = sheet.write(output, &contents.items, &decisions.rows, &summary, &|| {
        false
    })?;
    let written = std::fs::write(path, bytes);
    Ok(written.map_err(|error| format!("cannot write {}: {error}", path.display()))?)
}

/// The nearest plan has been shown by now, since it tells what would have to give.
fn require_minimums(plan: &Plan<'_>) -> Result<(), Failure> {
    if plan.shortfalls.is_empty() {
        return Ok(());
    }
    let mut message =
        String::from("found no plan that meets every minimum; the nearest one misses these:");
    for shortfall in plan.shortfalls.iter().take(Diff::MAX_UNMET) {
        message += &format!("\n  {shortfall}");
    }
    if plan.shortfalls.len() > Diff::MAX_UNMET {
        message += &format!("\n  and {} more", plan.shortfalls.len() - Diff::MAX_UNMET);
    }
    Err(message.into())
}

fn compare(earlier: &Earlier, input: &Input) -> Changes {
    let (was_funded, gone) = earlier.compare(&input.contents.items);
    if !was_funded.contains(&true) && !gone.is_empty() {
        let advice = "if that is wrong, name the column that both files share with --id-column";
        output::tell(
            "note",
            format_args!("nothing that the earlier plan funded is on this list; {advice}"),
        );
    }
    Changes { was_funded, gone }
}

fn read_earlier(path: &Path, input: &Input) -> Result<Earlier, Failure> {
    let (contents, options) = (&input.contents, &input.options);
    // A new row would hand every later row's promise to its neighbour.
    if contents.columns.id.is_none() && contents.columns.weight.is_some() {
        return Err(
            "--from knows the items by their names or ids; name that column with --id-column"
                .into(),
        );
    }
    let read = |bytes: &[u8]| Earlier::read(bytes, &contents.columns, options.encoding);
    let earlier = input::read(path, |bytes| read(bytes).map_err(input::as_flags))?;
    if let Some(note) = earlier.note {
        output::tell("note", input::about(path, input::as_flags(note)));
    }
    Ok(earlier)
}

/// The optimum, or what `sticky` makes of the items that were funded.
fn choose(
    input: &Input,
    epsilon: Amount,
    was_funded: Option<&[bool]>,
) -> Result<Knapsack, Failure> {
    const UNKNOWN_BOUND: Amount = Amount::from_units(u128::MAX);
    let spinner = output::progress("planning", None);
    let settings = Settings::new(input.capacity).with_policy(Policy::Sticky);
    let settings = settings.with_epsilon(epsilon).with_fill(true);
    let (limits, minimums) = (
        input.contents.limits.clone(),
        input.contents.minimums.clone(),
    );
    let limits = Declared {
        limits,
        minimums,
        ..Declared::default()
    }
    .records();
    let items = input.contents.items.iter().cloned().enumerate();
    let items = items.map(|(at, item)| (item, was_funded.is_some_and(|it| it[at])));
    let (mut knapsack, _) =
        Knapsack::restore_with_limits(settings, limits, items, UNKNOWN_BOUND).map_err(refusal)?;
    if was_funded.is_none() {
        knapsack.optimize(|value, bound| {
            spinner.set_message(format!(
                "planning: found {value}, and at most {bound} is possible"
            ));
        })?;
    }
    Ok(knapsack)
}
