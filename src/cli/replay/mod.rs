//! `steadypack replay`.

mod bonus;
mod player;
mod remote;
mod report;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use indicatif::ProgressBar;

use self::bonus::Bonus;
use self::player::{Method, Player};
use self::remote::Server;
use self::report::{Report, StepLog, Tally};
use super::parameters::{Parameters, one_of, usual_algorithm};
use super::{Failure, input, output};
use crate::formats::stream::Stream;
use crate::offline::{Algorithm, Rules};
use crate::{Amount, Knapsack, Policy, SettingsPatch};

#[derive(clap::Args)]
pub struct Args {
    /// A stream of updates, as `generate --order` writes; - is standard input
    stream: PathBuf,
    /// The policies to compare. All but transport and sticky solve from scratch at every update [default: transport, or sticky if a rule or a setting needs it]
    #[arg(long, value_delimiter = ',', value_parser = one_of(Method::all()))]
    policy: Vec<Method>,
    /// Also solve exactly at every update, with each selected item worth this much more. 10% is a tenth of the mean item's value. Each of a list is a run
    #[arg(
        long,
        value_name = "AMOUNT",
        value_delimiter = ',',
        conflicts_with = "url",
        allow_negative_numbers = true
    )]
    bonus: Vec<Bonus>,
    #[command(flatten)]
    parameters: Parameters,
    /// Evict at most so many in an update, or as few as the rules force. Only for sticky
    #[arg(long, value_name = "COUNT")]
    max_evictions: Option<usize>,
    /// Let no item wait behind items that are together worth this many times less. Only for sticky
    #[arg(long, value_name = "RATIO")]
    preempt_ratio: Option<Amount>,
    /// How many seeds a random policy runs with, counting up from --seed
    #[arg(long, value_name = "COUNT", default_value = "1")]
    seeds: NonZeroUsize,
    /// Run against this server, in knapsacks made for the purpose. Sends STEADYPACK_TOKEN if set
    #[arg(long)]
    url: Option<String>,
    /// Run in a new knapsack of this name, and leave it on the server
    #[arg(long, value_name = "NAME", requires = "url", conflicts_with = "seeds")]
    knapsack: Option<String>,
    /// Write a CSV row for every update to this file
    #[arg(long, value_name = "FILE")]
    steps: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(mut args: Args) -> Result<(), Failure> {
    let server = args.url.as_deref().map(Server::new).transpose()?;
    if server.is_some()
        && let Some(local) = args.policy.iter().find(|it| it.policy().is_none())
    {
        return Err(format!(
            "a server runs only transport and sticky; replay {} without --url",
            local.name()
        )
        .into());
    }
    if args.knapsack.is_some() && args.policy.len() > 1 {
        return Err("one knapsack takes one policy; drop --knapsack, or name one policy".into());
    }
    let mut stream = input::read(&args.stream, Stream::read)?;
    if stream.steps.is_empty() {
        return Err("the stream has no updates after its first line".into());
    }
    stream.fill |= args.parameters.fill;
    stream.max_evictions = args.max_evictions.or(stream.max_evictions);
    stream.preempt_ratio = args.preempt_ratio.or(stream.preempt_ratio);
    args.parameters.fill = stream.fill;
    let rules = Rules::new(&stream.limits, &stream.minimums);
    if args.policy.is_empty() {
        let usual = match stream.settings().for_new(stream.capacity).policy {
            Policy::Sticky => Algorithm::Sticky,
            Policy::Transport => usual_algorithm(rules, stream.all_items()),
        };
        args.policy.push(Method::Plain(usual));
    }
    for bonus in &args.bonus {
        args.policy.push(Method::Bonus(bonus.amount_for(&stream)));
    }
    for method in &args.policy {
        let solver = args.parameters.solver(method.algorithm(), stream.capacity);
        solver.check_rules(rules)?;
        if method.policy() != Some(Policy::Sticky)
            && (stream.max_evictions.is_some() || stream.preempt_ratio.is_some())
        {
            return Err(format!(
                "{method} cannot keep `max_evictions` or `preempt_ratio`; only sticky can"
            )
            .into());
        }
        for item in stream.all_items() {
            solver.check_item(item)?;
        }
    }
    let mut replay = Replay {
        log: args
            .steps
            .as_deref()
            .map(|path| StepLog::create(path, &args.stream, !stream.minimums.is_empty()))
            .transpose()?,
        args: &args,
        stream: &stream,
        server,
    };
    let mut report = Report::new(&stream, &args.parameters, replay.server.is_some());
    for &method in &args.policy {
        let tally = replay.measure(method);
        report.add(tally.map_err(|error| format!("{method}: {error}"))?);
    }
    replay.log.map(StepLog::finish).transpose()?;
    if args.json {
        output::print_json(&report)
    } else {
        output::print(|out| report.describe(out))
    }
}

struct Replay<'a> {
    args: &'a Args,
    stream: &'a Stream,
    server: Option<Server>,
    log: Option<StepLog>,
}

impl Replay<'_> {
    fn measure(&mut self, method: Method) -> Result<Tally, Failure> {
        let seeds = if method.is_random() {
            self.args.seeds.get()
        } else {
            1
        };
        let bar = output::progress(
            method.name(),
            Some(seeds.saturating_mul(self.stream.steps.len())),
        );
        let mut tally = Tally::new(method, self.args.parameters.epsilon);
        for seed in (self.args.parameters.seed..).take(seeds) {
            self.play(method, seed, &mut tally, &bar)?;
            tally.end_run(self.stream.steps.len());
        }
        Ok(tally)
    }

    fn play(
        &mut self,
        method: Method,
        seed: u64,
        tally: &mut Tally,
        bar: &ProgressBar,
    ) -> Result<(), Failure> {
        let mut player = player(self.args, self.stream, self.server.as_ref(), method, seed)?;
        player
            .load(&self.stream.items)
            .map_err(|error| format!("at the start: {error}"))?;
        for step in &self.stream.steps {
            let outcome = player.update(step.operation.clone());
            let outcome = outcome.map_err(|error| format!("line {}: {error}", step.line))?;
            tally.add(&outcome, step.best);
            if let Some(log) = &mut self.log {
                log.add(method, seed, step, &outcome)?;
            }
            bar.inc(1);
        }
        Ok(())
    }
}

fn player<'s>(
    args: &Args,
    stream: &Stream,
    server: Option<&'s Server>,
    method: Method,
    seed: u64,
) -> Result<Box<dyn Player + 's>, Failure> {
    let (parameters, capacity) = (&args.parameters, stream.capacity);
    let solver = parameters
        .solver(method.algorithm(), capacity)
        .with_seed(seed);
    let Some(policy) = method.policy() else {
        return Ok(Box::new(method.resolver(solver)?));
    };
    let settings = SettingsPatch {
        policy: Some(policy),
        epsilon: Some(parameters.epsilon),
        seed: Some(seed),
        ..stream.settings()
    };
    if let Some(server) = server {
        return Ok(Box::new(server.create(args.knapsack.as_deref(), settings)?));
    }
    let mut knapsack = Knapsack::new(settings.for_new(capacity))?;
    knapsack.apply(settings.into())?;
    Ok(Box::new(knapsack))
}
