//! What a replay measured: a line for each policy, and on request a CSV row for each update.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Serialize;

use super::player::{Method, Outcome};
use crate::cli::parameters::Parameters;
use crate::cli::{Failure, input, output};
use crate::formats::stream::{Step, Stream};
use crate::offline::Estimate;
use crate::wire::JsonAmount;
use crate::{Amount, Operation, Policy};

/// The value as a share of `best`, or without one of the policy's own upper bound.
fn ratio(outcome: &Outcome, best: Option<Amount>) -> f64 {
    match best.unwrap_or(outcome.solution.upper_bound.0) {
        Amount::ZERO => 1.0,
        whole => outcome.solution.value.0.to_f64() / whole.to_f64(),
    }
}

fn microseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1000.0
}

/// One policy's updates, over all its seeds.
pub struct Tally {
    method: Method,
    epsilon: Amount,
    recourse_by_run: Vec<f64>,
    recourse_this_run: usize,
    max_recourse: usize,
    evictions: usize,
    max_evictions: usize,
    ratio_sum: f64,
    least_ratio: f64,
    /// How many updates left the value further than ε from the bound.
    uncertified: usize,
    /// How many left a minimum unmet.
    unmet: usize,
    times: Vec<Duration>,
}

impl Tally {
    pub fn new(method: Method, epsilon: Amount) -> Self {
        Self {
            method,
            epsilon,
            recourse_by_run: Vec::new(),
            recourse_this_run: 0,
            max_recourse: 0,
            evictions: 0,
            max_evictions: 0,
            ratio_sum: 0.0,
            least_ratio: f64::INFINITY,
            uncertified: 0,
            unmet: 0,
            times: Vec::new(),
        }
    }

    pub fn add(&mut self, outcome: &Outcome, best: Option<Amount>) {
        self.recourse_this_run += outcome.recourse;
        self.max_recourse = self.max_recourse.max(outcome.recourse);
        self.evictions += outcome.evictions;
        self.max_evictions = self.max_evictions.max(outcome.evictions);
        self.ratio_sum += ratio(outcome, best);
        self.least_ratio = self.least_ratio.min(ratio(outcome, best));
        let totals = &outcome.solution;
        if !totals.value.0.is_within(self.epsilon, totals.upper_bound.0) {
            self.uncertified += 1;
        }
        if !totals.unmet.is_empty() {
            self.unmet += 1;
        }
        self.times.push(outcome.time);
    }

    pub fn end_run(&mut self, updates: usize) {
        let recourse = std::mem::take(&mut self.recourse_this_run);
        self.recourse_by_run.push(recourse as f64 / updates as f64);
    }
}

#[derive(Serialize)]
pub struct Report {
    updates: usize,
    epsilon: JsonAmount,
    seed: u64,
    fill: bool,
    /// What values are divided by.
    ratio_of: &'static str,
    /// What is timed.
    time_of: &'static str,
    #[serde(skip)]
    has_minimums: bool,
    policies: Vec<Line>,
}

#[derive(Serialize)]
struct Line {
    #[serde(skip)]
    method: Method,
    policy: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    bonus: Option<JsonAmount>,
    seeds: usize,
    recourse: f64,
    recourse_margin: Option<f64>,
    max_recourse: usize,
    evictions: f64,
    max_evictions: usize,
    mean_ratio: f64,
    least_ratio: f64,
    /// A count of updates, for the one policy that promises a certificate after each.
    #[serde(skip_serializing_if = "Option::is_none")]
    uncertified_updates: Option<usize>,
    /// A count of updates, for a stream that has minimums.
    #[serde(skip_serializing_if = "Option::is_none")]
    unmet_updates: Option<usize>,
    time_us: Times,
}

#[derive(Serialize)]
struct Times {
    mean: f64,
    p50: f64,
    p99: f64,
    max: f64,
}

impl Report {
    pub fn new(stream: &Stream, parameters: &Parameters, is_remote: bool) -> Self {
        let known = stream
            .steps
            .iter()
            .filter(|step| step.best.is_some())
            .count();
        Self {
            updates: stream.steps.len(),
            epsilon: JsonAmount(parameters.epsilon),
            seed: parameters.seed,
            fill: parameters.fill,
            ratio_of: match known {
                0 => "bound",
                _ if known == stream.steps.len() => "best",
                _ => "best or bound",
            },
            time_of: if is_remote { "request" } else { "engine" },
            has_minimums: !stream.minimums.is_empty(),
            policies: Vec::new(),
        }
    }

    /// The tally holds at least one update.
    pub fn add(&mut self, mut tally: Tally) {
        tally.times.sort_unstable();
        let count = tally.times.len();
        let percentile =
            |percent: usize| microseconds(tally.times[(count * percent).div_ceil(100) - 1]);
        let recourse = if tally.method.is_random() {
            Estimate::of(&tally.recourse_by_run)
        } else {
            Estimate::exact(tally.recourse_by_run[0])
        };
        let is_sticky = tally.method.policy() == Some(Policy::Sticky);
        self.policies.push(Line {
            method: tally.method,
            policy: tally.method.name(),
            bonus: tally.method.bonus().map(JsonAmount),
            seeds: tally.recourse_by_run.len(),
            recourse: recourse.mean,
            recourse_margin: recourse.margin,
            max_recourse: tally.max_recourse,
            evictions: tally.evictions as f64 / count as f64,
            max_evictions: tally.max_evictions,
            mean_ratio: tally.ratio_sum / count as f64,
            least_ratio: tally.least_ratio,
            uncertified_updates: is_sticky.then_some(tally.uncertified),
            unmet_updates: self.has_minimums.then_some(tally.unmet),
            time_us: Times {
                mean: microseconds(tally.times.iter().sum()) / count as f64,
                p50: percentile(50),
                p99: percentile(99),
                max: percentile(100),
            },
        });
    }

    pub fn describe(&self, out: &mut dyn Write) -> io::Result<()> {
        let value = format!("value/{}", self.ratio_of);
        let header = [
            "policy",
            "recourse",
            "most",
            "evictions",
            &value,
            "least",
            "most evicted",
            "µs mean",
            "p50",
            "p99",
            "max",
        ];
        let rows = self.policies.iter().map(|line| {
            let (mean, margin, times) = (line.recourse, line.recourse_margin, &line.time_us);
            [
                line.method.to_string(),
                output::with_margin(Estimate { mean, margin }),
                line.max_recourse.to_string(),
                format!("{:.3}", line.evictions),
                format!("{:.4}", line.mean_ratio),
                format!("{:.4}", line.least_ratio),
                line.max_evictions.to_string(),
                format!("{:.1}", times.mean),
                format!("{:.1}", times.p50),
                format!("{:.1}", times.p99),
                format!("{:.1}", times.max),
            ]
        });
        let (updates, epsilon) = (output::count(self.updates, "update"), self.epsilon.0);
        writeln!(
            out,
            "{updates}, epsilon {epsilon}; figures are per update, times are the {}'s\n",
            self.time_of
        )?;
        writeln!(out, "{}", output::table(header, rows))?;
        for line in &self.policies {
            let shortfalls = [
                (line.uncertified_updates, "was not certified"),
                (line.unmet_updates, "left a minimum unmet"),
            ];
            for (count, what) in shortfalls {
                if let Some(count @ 1..) = count {
                    let updates = output::count(count, "update");
                    writeln!(out, "{} {what} after {updates}", line.method)?;
                }
            }
        }
        Ok(())
    }
}

/// The file of `--steps`. It holds figures alone: `line` leads to the item's id in the stream.
pub struct StepLog {
    out: BufWriter<File>,
    path: PathBuf,
    /// Whether there is a last column, with the number of unmet minimums.
    has_minimums: bool,
}

impl StepLog {
    pub fn create(path: &Path, stream: &Path, has_minimums: bool) -> Result<Self, Failure> {
        if input::is_same_file(path, stream) {
            return Err("--steps names the stream itself, which it would overwrite".into());
        }
        let file = File::create(path).map_err(|error| cannot_write(path, error))?;
        let mut out = BufWriter::new(file);
        let header = "policy,seed,line,op,recourse,evictions,count,weight,value,upper_bound,best,ratio,time_us";
        let unmet = if has_minimums { ",unmet" } else { "" };
        writeln!(out, "{header}{unmet}").map_err(|error| cannot_write(path, error))?;
        Ok(Self {
            out,
            path: path.into(),
            has_minimums,
        })
    }

    pub fn add(
        &mut self,
        method: Method,
        seed: u64,
        step: &Step,
        outcome: &Outcome,
    ) -> Result<(), Failure> {
        let op = match step.operation {
            Operation::Put(_) => "put",
            Operation::Delete(_) => "delete",
        };
        let totals = &outcome.solution;
        let unmet = if self.has_minimums {
            format!(",{}", totals.unmet.len())
        } else {
            String::new()
        };
        writeln!(
            self.out,
            "{method},{seed},{},{op},{},{},{},{},{},{},{},{:.6},{}{unmet}",
            step.line,
            outcome.recourse,
            outcome.evictions,
            totals.count,
            totals.weight.0,
            totals.value.0,
            totals.upper_bound.0,
            step.best.map(|best| best.to_string()).unwrap_or_default(),
            ratio(outcome, step.best),
            microseconds(outcome.time),
        )
        .map_err(|error| cannot_write(&self.path, error))
    }

    pub fn finish(mut self) -> Result<(), Failure> {
        self.out
            .flush()
            .map_err(|error| cannot_write(&self.path, error))
    }
}

fn cannot_write(path: &Path, error: io::Error) -> Failure {
    format!("cannot write {}: {error}", path.display()).into()
}
