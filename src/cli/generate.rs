//! `steadypack generate`.

use serde::Serialize;

use super::parameters::one_of;
use super::{Failure, output};
use crate::formats::{self, stream::Stream};
use crate::offline::{Algorithm, Family, Order, Problem, Resolver, Solver};
use crate::wire::{JsonAmount, JsonItem};
use crate::{Amount, Operation, Settings};

#[derive(Clone, Copy)]
enum Kind {
    Random(Family),
    Cliff,
    LowerBound,
}

/// Ends `--help`.
pub const KINDS_AND_ORDERS: &str = "\
Kinds, where R is --range:
  uncorrelated    value and weight are independent
  weak            value is within R/10 of weight
  strong          value = weight + R/10
  inverse-strong  weight = value + R/10
  almost-strong   value is within R/500 of weight + R/10
  subset-sum      value = weight
  cliff           the paper's Proposition 1: n/2 items fill the knapsack, and n/2 tiny ones fit in
                  the room of any one
  lower-bound     the paper's section 6, for --epsilon up to 0.0625

Orders, each of them random:
  arrive  starts empty, and puts each item
  depart  starts with all, and deletes each
  churn   starts with half, and n times deletes a live item and puts an absent one
  flap    starts with all, and deletes each and puts it back";

const KINDS: [(&str, Kind); 8] = [
    ("uncorrelated", Kind::Random(Family::Uncorrelated)),
    ("weak", Kind::Random(Family::Weak)),
    ("strong", Kind::Random(Family::Strong)),
    ("inverse-strong", Kind::Random(Family::InverseStrong)),
    ("almost-strong", Kind::Random(Family::AlmostStrong)),
    ("subset-sum", Kind::Random(Family::SubsetSum)),
    ("cliff", Kind::Cliff),
    ("lower-bound", Kind::LowerBound),
];

const ORDERS: [(&str, Order); 4] = [
    ("arrive", Order::Arrive),
    ("depart", Order::Depart),
    ("churn", Order::Churn),
    ("flap", Order::Flap),
];

#[derive(clap::Args)]
pub struct Args {
    /// How value follows weight, or one of the paper's two hard instances
    #[arg(value_parser = one_of(KINDS))]
    kind: Kind,
    /// How many items; lower-bound takes its size from --epsilon instead
    #[arg(long, short = 'n', value_name = "COUNT", default_value_t = 1000)]
    items: usize,
    /// Random weights are whole numbers from 1 to this
    #[arg(long, default_value_t = 1000)]
    range: u32,
    /// The capacity [default: half the total weight, or the hard instance's own]
    #[arg(long, allow_negative_numbers = true)]
    capacity: Option<Amount>,
    /// The epsilon that lower-bound is built against
    #[arg(long, default_value_t = Settings::DEFAULT_EPSILON)]
    epsilon: Amount,
    /// The source of every random draw
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Write a stream of updates in this order, for replay
    #[arg(long, value_parser = one_of(ORDERS))]
    order: Option<Order>,
    /// Give each line of the stream its exact optimum
    #[arg(long, requires = "order")]
    best: bool,
    /// Write JSON, which is the default
    #[arg(long)]
    json: bool,
    /// Write the items as CSV, which has no place for the capacity
    #[arg(long, conflicts_with_all = ["json", "order"])]
    csv: bool,
}

#[derive(Serialize)]
struct JsonProblem {
    capacity: JsonAmount,
    items: Vec<JsonItem>,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let problem = match args.kind {
        Kind::Random(family) => Problem::random(family, args.items, args.range, args.seed),
        Kind::Cliff => Problem::cliff(args.items),
        Kind::LowerBound => Problem::lower_bound(args.epsilon),
    }?;
    let capacity = args.capacity.unwrap_or(problem.capacity);
    if let Some(order) = args.order {
        let (items, operations) = problem.stream(order, args.seed);
        let mut stream = Stream::new(capacity, items, operations);
        if args.best {
            add_optima(&mut stream)?;
        }
        output::print(|out| stream.write(out))
    } else if args.csv {
        output::tell("note", format_args!("the capacity is {capacity}"));
        output::print(|out| formats::write_csv(out, &problem.items))
    } else {
        output::print_json(&JsonProblem {
            capacity: JsonAmount(capacity),
            items: problem.items.iter().map(JsonItem::from).collect(),
        })
    }
}

fn add_optima(stream: &mut Stream) -> Result<(), Failure> {
    let bar = output::progress("solving", Some(stream.steps.len()));
    let mut exact = Resolver::new(Solver::new(Algorithm::Exact, stream.capacity))?;
    let start = exact.batch(stream.items.iter().cloned().map(Operation::Put))?;
    stream.best = Some(start.solution.value);
    for step in bar.wrap_iter(stream.steps.iter_mut()) {
        step.best = Some(exact.batch([step.operation.clone()])?.solution.value);
    }
    Ok(())
}
