//! `steadypack plan`.

mod earlier;
mod json;
mod layout;
mod outcome;
mod text;
mod watch;

use std::path::{Path, PathBuf};
use std::time::Duration;

use self::earlier::EarlierFile;
use self::outcome::Plan;
use self::watch::Watch;
use super::input::{self, ItemFile, refusal_in};
use super::{Failure, output};
use crate::formats::plan::{Output, Sheet};
use crate::formats::{Purpose, parse_amount};
use crate::plan::{Allowance, Decisions, Explainer, Losses, Request, Words, choose, pages};
use crate::{Amount, Diff, Item, Settings};

/// With its trials, a plan may take nearly so many times as long as its optimum did, or else this long.
const TIMES_THE_OPTIMUM: u32 = 9;
const SHORT_ENOUGH: Duration = Duration::from_millis(4500);

#[derive(clap::Args)]
pub struct Args {
    /// An earlier --output. As few of its promises are broken as keep the plan nearly the best
    #[arg(long, value_name = "OLD")]
    from: Option<PathBuf>,
    /// Take the budget, columns and rules from that workbook, where no flag gives others
    #[arg(long, requires = "from")]
    as_before: bool,
    /// With --from, the share of the optimum that may be given up to keep promises
    #[arg(long, default_value_t = Settings::DEFAULT_EPSILON, allow_negative_numbers = true)]
    epsilon: Amount,
    /// In place of that share: the best plan that breaks at most K promises, or as few as the rules force
    #[arg(long, value_name = "K", requires = "from")]
    max_evictions: Option<usize>,
    /// Also show so many of the next best plans
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1000))]
    alternatives: Option<u16>,
    /// Stop once the plan is proven within this share of the optimum, such as 0.01 or 1%
    #[arg(long, value_name = "SHARE", default_value = "0", value_parser = share)]
    gap: Amount,
    /// Stop after so long with the best plan so far, as Ctrl-C does
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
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

fn share(text: &str) -> Result<Amount, &'static str> {
    let share = parse_amount(text).ok().filter(|&share| share < Amount::ONE);
    share.ok_or("it must be from 0 to under 1, such as 0.01 or 1%")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text
        .parse()
        .ok()
        .and_then(|it| Duration::try_from_secs_f64(it).ok());
    duration.ok_or("it must be a number of seconds, such as 30 or 0.5")
}

pub fn run(mut args: Args) -> Result<(), Failure> {
    if let Some((path, _)) = &args.output
        && input::is_same_file(path, &args.file.file)
    {
        return Err(
            "--output names the list itself, which it would overwrite; choose another name".into(),
        );
    }
    let earlier = args.from.map(EarlierFile::load).transpose()?;
    match &earlier {
        Some(earlier) if args.as_before => earlier.lend_terms(&mut args.file)?,
        Some(earlier) => earlier.warn_of_lost_rules(&args.file)?,
        None => {}
    }
    let input = args.file.read(|options| {
        options.file_rules = true;
        options.purpose = Purpose::Plan;
    })?;
    let promises = earlier
        .map(|earlier| earlier.promises(&input))
        .transpose()?;
    let (contents, items) = (&input.contents, &input.contents.items);
    let sheet = Sheet::of_file(&input.bytes, &input.options, contents)?;
    let words = Words::of_sheet(&sheet, items, contents.layout());
    let losses = Losses::of(contents);
    let request = Request {
        contents,
        losses: &losses,
        budget: input.capacity,
        gap: args.gap,
        promised: promises.as_ref().map(|promises| &promises.listed),
        epsilon: args.epsilon,
        max_evictions: args.max_evictions,
    };

    let watch = Watch::start(args.time_limit);
    let spinner = output::progress("planning", None);
    let choice = choose(&request, &mut watch.progress(&spinner));
    let choice = choice.map_err(|error| refusal_in(&words, items, error))?;
    let ending = watch.ending().unwrap_or(if args.gap > Amount::ZERO {
        "stopped within its gap, or at its work limit"
    } else {
        "reached its work limit"
    });
    let took = watch.elapsed();
    spinner.set_message("working out why");
    let explainer = Explainer::of_choice(&choice.knapsack, &words, &losses, request.promised);
    let alternatives = args
        .alternatives
        .map(|count| explainer.alternatives(count.into(), &|| watch.flow()));
    let decisions = decide(&explainer, items, (choice.work, took), &watch);
    drop(spinner);

    let plan = Plan {
        input: &input,
        choice: &choice,
        explainer: &explainer,
        decisions,
        alternatives,
        promises: promises.as_ref(),
        ending,
    };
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

/// The trials get steps in proportion to the optimum's. Only a slow machine meets the deadline first.
fn decide(
    explainer: &Explainer<'_>,
    items: &[Item],
    (work, took): (usize, Duration),
    watch: &Watch,
) -> Decisions {
    let deadline = watch.elapsed() + (took * TIMES_THE_OPTIMUM).max(SHORT_ENOUGH) - took;
    let steps = work.saturating_mul(TIMES_THE_OPTIMUM as usize - 1);
    let allowance = Allowance {
        steps: steps.max(Allowance::STEPS_FOR_ALL),
        is_over: &|| watch.ending().is_some() || watch.elapsed() > deadline,
    };
    explainer.decide_with_trials(items, allowance)
}

fn save(plan: &Plan<'_>, sheet: &Sheet, path: &Path, output: Output) -> Result<(), Failure> {
    let (totals, decisions) = (&plan.choice.totals, &plan.decisions);
    let warning = plan.cause_of_shortfalls();
    let mut pages = vec![pages::summary(
        plan.explainer,
        totals,
        sheet.columns(),
        decisions,
        warning,
    )];
    if let Some(alternatives) = &plan.alternatives {
        pages.push(pages::alternatives(plan.explainer, alternatives));
    }
    pages.push(plan.input.terms.page());
    let items = &plan.input.contents.items;
    let bytes = sheet.write(output, items, &decisions.marks(), &pages, &|| false)?;
    let written = std::fs::write(path, bytes);
    Ok(written.map_err(|error| format!("cannot write {}: {error}", path.display()))?)
}

/// The nearest plan has been shown by now, since it tells what would have to give.
fn require_minimums(plan: &Plan<'_>) -> Result<(), Failure> {
    let Some(cause) = plan.cause_of_shortfalls() else {
        return Ok(());
    };
    let shortfalls = plan.explainer.shortfalls();
    let mut message = format!("{cause}. The nearest plan misses these:");
    for shortfall in shortfalls.iter().take(Diff::MAX_UNMET) {
        message += &format!("\n  {shortfall}");
    }
    if shortfalls.len() > Diff::MAX_UNMET {
        message += &format!("\n  and {} more", shortfalls.len() - Diff::MAX_UNMET);
    }
    Err(message.into())
}
