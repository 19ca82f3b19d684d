//! The flags of `serve`.

use std::net::SocketAddr;
use std::num::{NonZeroU32, NonZeroU64, NonZeroUsize};
use std::time::Duration;

use clap::builder::BoolishValueParser;

use super::access::AccessArgs;
use crate::cli::Failure;
use crate::{Amount, LimitName, Policy, SettingsPatch, http, service};

#[derive(clap::Args)]
pub struct Args {
    /// The address and port to listen on
    #[arg(
        long,
        env = "STEADYPACK_LISTEN",
        default_value = "127.0.0.1:8080",
        value_name = "ADDRESS"
    )]
    pub(super) listen: SocketAddr,
    /// Where knapsacks are kept: sqlite:PATH, memory, or a postgres:// URL
    // Parsed later, because clap would quote a bad URL with its password.
    #[arg(
        long,
        env = "STEADYPACK_DATABASE",
        default_value = "sqlite:steadypack.db",
        hide_env_values = true
    )]
    pub(super) database: String,
    /// How many of each knapsack's latest changes to keep for the feed
    #[arg(
        long,
        env = "STEADYPACK_RETENTION",
        default_value = "100000",
        value_name = "REVISIONS"
    )]
    pub(super) retention: NonZeroU64,
    /// Drop a knapsack from memory when it has been idle this long [default: 600 on PostgreSQL, else never]
    #[arg(long, env = "STEADYPACK_UNLOAD_AFTER", value_name = "SECONDS")]
    pub(super) unload_after: Option<NonZeroU32>,
    /// Do not serve: ask the server at --listen whether it is ready, and exit 0 if it is
    #[arg(long)]
    pub(super) check: bool,
    #[command(flatten)]
    pub(super) default: DefaultKnapsack,
    #[command(flatten)]
    pub(super) access: AccessArgs,
    #[command(flatten)]
    pub(super) caps: CapArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The knapsack `default`, at first start")]
pub(super) struct DefaultKnapsack {
    /// The most that the selection may weigh [default: 100]
    #[arg(long, env = "STEADYPACK_CAPACITY")]
    capacity: Option<Amount>,
    /// The share of the optimum that may be given up for stability [default: 0.05]
    #[arg(long, env = "STEADYPACK_EPSILON")]
    epsilon: Option<Amount>,
    /// transport or sticky [default: transport, or sticky if another flag needs it]
    #[arg(long, env = "STEADYPACK_POLICY")]
    policy: Option<Policy>,
    /// The source of the transport policy's draws [default: 0]
    #[arg(long, env = "STEADYPACK_SEED")]
    seed: Option<u64>,
    /// Leave no item waiting that would fit
    #[arg(
        long,
        env = "STEADYPACK_FILL",
        num_args = 0..=1,
        require_equals = true,
        default_missing_value = "true",
        value_parser = BoolishValueParser::new(),
        value_name = "BOOL"
    )]
    fill: Option<bool>,
    /// The most items that one write may evict, unless the rules force more
    #[arg(long, env = "STEADYPACK_MAX_EVICTIONS", value_name = "COUNT")]
    max_evictions: Option<usize>,
    /// Let an item evict others that are together worth less than its value divided by this
    #[arg(long, env = "STEADYPACK_PREEMPT_RATIO", value_name = "RATIO")]
    preempt_ratio: Option<Amount>,
    /// A named limit, such as cpu=64, or team/*=16 for each name under a prefix. Repeat it for more
    // A name may hold a comma, so the variable takes one limit on each line.
    #[arg(
        long,
        env = "STEADYPACK_LIMIT",
        value_delimiter = '\n',
        value_parser = parse_limit,
        value_name = "NAME=AMOUNT"
    )]
    limit: Vec<(LimitName, Amount)>,
    /// The least to use of a name, such as keeper=2, or district/*=1. Repeat it for more
    #[arg(
        long,
        env = "STEADYPACK_MINIMUM",
        value_delimiter = '\n',
        value_parser = parse_limit,
        value_name = "NAME=AMOUNT"
    )]
    minimum: Vec<(LimitName, Amount)>,
}

impl DefaultKnapsack {
    /// What the flags give.
    pub fn into_patch(self) -> SettingsPatch {
        let to_set = |(name, amount)| (name, Some(amount));
        SettingsPatch {
            capacity: self.capacity,
            epsilon: self.epsilon,
            policy: self.policy,
            seed: self.seed,
            fill: self.fill,
            max_evictions: self.max_evictions.map(Some),
            preempt_ratio: self.preempt_ratio.map(Some),
            limits: self.limit.into_iter().map(to_set).collect(),
            minimums: self.minimum.into_iter().map(to_set).collect(),
            ..SettingsPatch::default()
        }
    }
}

fn parse_limit(text: &str) -> Result<(LimitName, Amount), Failure> {
    let (name, amount) = (text.rsplit_once('=')).ok_or("give NAME=AMOUNT, such as cpu=64")?;
    Ok((name.parse()?, amount.parse()?))
}

#[derive(clap::Args)]
#[command(next_help_heading = "Caps")]
pub(super) struct CapArgs {
    /// The largest batch or file, in bytes
    #[arg(
        long,
        env = "STEADYPACK_MAX_BODY",
        default_value = "268435456",
        value_name = "BYTES"
    )]
    max_body: NonZeroUsize,
    /// The most operations in a batch
    #[arg(
        long,
        env = "STEADYPACK_MAX_BATCH",
        default_value = "1000000",
        value_name = "COUNT"
    )]
    max_batch: NonZeroUsize,
    /// The most items in a knapsack
    #[arg(
        long,
        env = "STEADYPACK_MAX_ITEMS",
        default_value = "10000000",
        value_name = "COUNT"
    )]
    max_items: NonZeroUsize,
    /// The most knapsacks
    #[arg(
        long,
        env = "STEADYPACK_MAX_KNAPSACKS",
        default_value = "10000",
        value_name = "COUNT"
    )]
    max_knapsacks: NonZeroUsize,
    /// The most requests waiting for one knapsack
    #[arg(
        long,
        env = "STEADYPACK_MAX_QUEUE",
        default_value = "4096",
        value_name = "COUNT"
    )]
    max_queue: NonZeroUsize,
    /// The most live feeds
    #[arg(
        long,
        env = "STEADYPACK_MAX_FEEDS",
        default_value = "1024",
        value_name = "COUNT"
    )]
    max_feeds: NonZeroU32,
    /// The most bytes of answers that one knapsack keeps for idempotency keys
    #[arg(
        long,
        env = "STEADYPACK_MAX_KEY_BYTES",
        default_value = "2147483648",
        value_name = "BYTES"
    )]
    max_key_bytes: NonZeroUsize,
    /// The most open connections
    #[arg(
        long,
        env = "STEADYPACK_MAX_CONNECTIONS",
        default_value = "10000",
        value_name = "COUNT"
    )]
    max_connections: NonZeroUsize,
    /// The most searches for an optimum that run at once. Others wait, and each knapsack runs one at a time
    // Each takes a blocking thread, and the writers and the files leave room for only so many.
    #[arg(
        long,
        env = "STEADYPACK_MAX_SEARCHES",
        default_value = "8",
        value_parser = clap::value_parser!(u8).range(1..=128),
        value_name = "COUNT"
    )]
    max_searches: u8,
    /// How long a client may stall while sending or reading, or sit idle
    #[arg(
        long,
        env = "STEADYPACK_CLIENT_TIMEOUT",
        default_value = "75",
        value_name = "SECONDS"
    )]
    client_timeout: NonZeroU32,
}

impl CapArgs {
    pub fn of_service(&self) -> service::Caps {
        service::Caps {
            max_knapsacks: self.max_knapsacks.get(),
            max_items: self.max_items.get(),
            max_queue: self.max_queue.get(),
            max_feeds: self.max_feeds.get() as usize,
            max_key_bytes: self.max_key_bytes.get(),
        }
    }

    pub fn of_requests(&self) -> http::RequestCaps {
        http::RequestCaps {
            max_body: self.max_body.get(),
            max_batch: self.max_batch.get(),
            max_connections: self.max_connections.get(),
            max_searches: self.max_searches.into(),
            client_timeout: seconds(self.client_timeout),
        }
    }
}

pub(super) fn seconds(count: NonZeroU32) -> Duration {
    Duration::from_secs(count.get().into())
}
