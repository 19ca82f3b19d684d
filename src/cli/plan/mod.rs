//! `steadypack plan`.

mod json;
mod outcome;
mod text;

use std::path::{Path, PathBuf};

use self::outcome::{Changes, Plan};
use super::input::{self, Input, ItemFile, refusal};
use super::{Failure, output};
use crate::formats::plan::{Earlier, Output, Sheet};
use crate::{Amount, Knapsack, LimitRecord, Policy, Settings};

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
    if (args.output.as_ref()).is_some_and(|(path, _)| input::is_same_file(path, &args.file.file)) {
        return Err(
            "--output names the list itself, which it would overwrite; choose another name".into(),
        );
    }
    let input = args.file.read(|options| {
        options.file_rules = true;
        options.guesses_ids = true;
    })?;
    let items = &input.contents.items;
    let earlier = args
        .from
        .map(|path| read_earlier(&path, &input))
        .transpose()?;
    let earlier = earlier.map(|earlier| earlier.compare(items));
    if earlier
        .as_ref()
        .is_some_and(|(funded, gone)| !funded.contains(&true) && !gone.is_empty())
    {
        let advice = "if that is wrong, name the column that both files share with --id-column";
        output::tell(
            "note",
            format_args!("nothing that the earlier plan funded is on this list; {advice}"),
        );
    }
    let knapsack = choose(&input, args.epsilon, earlier.as_ref().map(|it| &it.0[..]))?;

    let sheet = Sheet::of_file(&input.bytes, &input.options, &input.contents)?;
    let changes = earlier.map(|(was_funded, gone)| Changes { was_funded, gone });
    let plan = Plan::new(&input, &knapsack, sheet.labels(), changes);
    if let Some((path, output)) = &args.output {
        let written = std::fs::write(path, sheet.write(*output, items, &plan.decisions)?);
        written.map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    match args.json {
        true => output::print_json(&json::Report::new(&plan)),
        false => output::print(|out| text::describe(out, &plan)),
    }
}

fn read_earlier(
    path: &Path,
    Input {
        contents, options, ..
    }: &Input,
) -> Result<Earlier, Failure> {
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
    let limits = input.contents.limits.iter();
    let limits = limits.map(|(name, amount)| LimitRecord::new(name.clone(), Some(*amount), 0));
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
