//! Prometheus metrics. None of them waits for a knapsack's writer.

use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::http::StatusCode;
use axum::response::Response;
use hashbrown::HashMap;
use prometheus_client::collector::Collector;
use prometheus_client::encoding::{
    DescriptorEncoder, EncodeLabelSet, EncodeMetric, prometheus_text,
};
use prometheus_client::metrics::counter::ConstCounter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::metrics::{MetricType, TypedMetric};
use prometheus_client::registry::Registry;
use utoipa_axum::routes;

use super::access::Caller;
use super::probes::STORE_PATIENCE;
use super::problem::{ApiError, Result};
use super::{App, Route, answer};
use crate::service::{Activity, Loaded, Service};
use crate::store::Head;
use crate::{Amount, Usage};

const LATENCY_BUCKETS: [f64; 12] = [
    1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1., 3., 10., 30.,
];

/// A name, its help, and how to read it.
type PerKnapsack<T> = (&'static str, &'static str, fn(&Head) -> T);

#[rustfmt::skip]
const GAUGES: [PerKnapsack<f64>; 11] = [
    ("amortized_recourse", "Items that entered or left the selection, per update.", |it| it.stats.amortized_recourse()),
    ("max_recourse", "The most items that entered or left in one revision.", |it| it.stats.max_recourse as f64),
    ("revision", "The latest revision.", |it| it.revision as f64),
    ("items", "Live items.", |it| it.stats.items as f64),
    ("selected_items", "Selected items.", |it| it.summary.count as f64),
    ("capacity", "The most that the selection may weigh.", |it| it.summary.capacity.to_f64()),
    ("weight", "What the selection weighs.", |it| it.summary.weight.to_f64()),
    ("value", "What the selection is worth.", |it| it.summary.value.to_f64()),
    ("upper_bound", "A proven bound on the optimum.", |it| it.summary.upper_bound.to_f64()),
    ("certified_ratio", "The value over the upper bound.", |it| it.summary.certified_ratio()),
    ("unmet_minimums", "Minimums that the selection does not meet.", |it| it.summary.unmet_count as f64),
];

#[rustfmt::skip]
const COUNTERS: [PerKnapsack<u64>; 4] = [
    ("updates", "Item operations, settings changes, rebalances and optimizations.", |it| it.stats.updates),
    ("recourse", "Items that entered or left the selection.", |it| it.stats.recourse_total),
    ("evictions", "Items that left the selection while live.", |it| it.stats.evictions_total),
    ("work_limit_reached", "Writes after which the work limit left a sticky selection uncertified.", |it| it.stats.uncertified),
];

/// A name, its help, and how to read it where it applies.
type PerLimit = (&'static str, &'static str, fn(&Usage) -> Option<Amount>);

#[rustfmt::skip]
const LIMIT_GAUGES: [PerLimit; 3] = [
    ("limit_size", "The most that the selection may use of a name.", |usage| usage.has_limit.then_some(usage.limit)),
    ("limit_minimum", "The least that the selection should use of a name.", |usage| usage.minimum),
    ("limit_used", "What the selection uses of a name.", |usage| Some(usage.used)),
];

/// No label holds text of a client's choosing.
#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct Exchange {
    method: &'static str,
    route: String,
    status: u16,
}

#[derive(Clone, Debug)]
pub struct Latency(Family<Exchange, Histogram>);

impl Default for Latency {
    fn default() -> Self {
        Self(Family::new_with_constructor(|| {
            Histogram::new(LATENCY_BUCKETS)
        }))
    }
}

impl Latency {
    /// Starts timing a request. Call the result when its answer begins.
    pub fn start(&self, request: &Request) -> impl FnOnce(StatusCode) + use<'_> {
        let start = Instant::now();
        let known = ["GET", "POST", "PUT", "DELETE", "PATCH", "HEAD"];
        let method = known.into_iter().find(|&name| request.method() == name);
        let method = method.unwrap_or("other");
        let route = request.extensions().get();
        let route = route.map_or("other", MatchedPath::as_str).to_owned();
        move |status| {
            let (status, elapsed) = (status.as_u16(), start.elapsed());
            tracing::debug!(method, route, status, ?elapsed, "answered");
            let exchange = Exchange {
                method,
                route,
                status,
            };
            (self.0.get_or_create(&exchange)).observe(elapsed.as_secs_f64());
        }
    }
}

/// The metrics of the knapsacks that the caller may read.
struct KnapsackMetrics {
    service: Arc<Service>,
    /// `None` if the store did not answer.
    heads: Option<Vec<Head>>,
    loaded: Vec<Loaded>,
}

impl fmt::Debug for KnapsackMetrics {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("KnapsackMetrics")
    }
}

impl KnapsackMetrics {
    fn each_head<M>(&self, read: impl Fn(&Head) -> M) -> impl Iterator<Item = (&str, M)> {
        let heads = self.heads.iter().flatten();
        heads.map(move |head| (head.name.as_str(), read(head)))
    }

    fn encode_limits(&self, out: &mut DescriptorEncoder) -> fmt::Result {
        let heads = self.heads.iter().flatten();
        let heads: HashMap<&str, &Head> = heads.map(|head| (head.name.as_str(), head)).collect();
        for (name, help, read) in LIMIT_GAUGES {
            let mut family = out.encode_descriptor(name, help, None, MetricType::Gauge)?;
            for loaded in &self.loaded {
                for usage in loaded.usage(heads.get(&*loaded.name).copied()) {
                    let Some(amount) = read(usage) else { continue };
                    let labels = [("knapsack", &*loaded.name), ("limit", usage.name.as_str())];
                    ConstGauge::new(amount.to_f64()).encode(family.encode_family(&labels)?)?;
                }
            }
        }
        Ok(())
    }
}

impl Collector for KnapsackMetrics {
    fn encode(&self, mut out: DescriptorEncoder) -> fmt::Result {
        let out = &mut out;
        for (name, help, read) in GAUGES {
            by_knapsack(
                out,
                name,
                help,
                self.each_head(|head| ConstGauge::new(read(head))),
            )?;
        }
        for (name, help, read) in COUNTERS {
            by_knapsack(
                out,
                name,
                help,
                self.each_head(|head| ConstCounter::new(read(head))),
            )?;
        }

        let overdue = |head: &Head| ConstGauge::new(self.service.overdue(head).as_secs_f64());
        let help = "How long the first expiry that is due has waited.";
        by_knapsack(out, "expiry_overdue_seconds", help, self.each_head(overdue))?;

        let failed = |head: &Head| ConstGauge::new(usize::from(self.service.cannot_load(head)));
        let help = "Whether this server found it damaged when it last tried to load it.";
        by_knapsack(out, "load_failed", help, self.each_head(failed))?;

        let series = self
            .loaded
            .iter()
            .map(|loaded| (&*loaded.name, loaded.recourse.clone()));
        let help = "The recourse of each revision made here.";
        by_knapsack(out, "change_recourse", help, series)?;

        self.encode_limits(out)?;

        let is_up = ConstGauge::new(usize::from(self.heads.is_some()));
        single(out, "store_up", "Whether the database answers.", &is_up)
    }
}

/// These tell of every knapsack's traffic, so they are for a caller who may read them all.
#[derive(Debug)]
struct ProcessMetrics {
    loaded: usize,
    feeds: usize,
    commits: u64,
    latency: Latency,
}

impl Collector for ProcessMetrics {
    fn encode(&self, mut out: DescriptorEncoder) -> fmt::Result {
        let out = &mut out;
        let (loaded, feeds) = (ConstGauge::new(self.loaded), ConstGauge::new(self.feeds));
        let (commits, latency) = (ConstCounter::new(self.commits), &self.latency.0);
        single(out, "loaded_knapsacks", "Knapsacks in memory.", &loaded)?;
        single(out, "open_feeds", "Live feeds.", &feeds)?;
        single(out, "commits", "Groups of writes stored.", &commits)?;
        single(
            out,
            "http_request_duration_seconds",
            "Time to answer.",
            latency,
        )
    }
}

fn single(
    out: &mut DescriptorEncoder,
    name: &str,
    help: &str,
    metric: &impl EncodeMetric,
) -> fmt::Result {
    metric.encode(out.encode_descriptor(name, help, None, metric.metric_type())?)
}

fn by_knapsack<'a, M: EncodeMetric + TypedMetric>(
    out: &mut DescriptorEncoder,
    name: &str,
    help: &str,
    series: impl Iterator<Item = (&'a str, M)>,
) -> fmt::Result {
    let mut family = out.encode_descriptor(name, help, None, M::TYPE)?;
    for (knapsack, metric) in series {
        metric.encode(family.encode_family(&[("knapsack", knapsack)])?)?;
    }
    Ok(())
}

pub fn routes() -> Vec<Route> {
    vec![routes!(get_metrics)]
}

/// Read the metrics
#[utoipa::path(
    get, path = "/metrics", tag = "server",
    responses((
        status = 200, description = "Prometheus text", body = String, content_type = "text/plain",
        example = "steadypack_amortized_recourse{knapsack=\"default\"} 1.5\n",
    )),
)]
async fn get_metrics(State(app): State<App>, caller: Caller) -> Result<Response> {
    let answered = tokio::time::timeout(STORE_PATIENCE, app.service.heads()).await;
    let mut heads = answered.ok().and_then(|heads| heads.ok());
    if let Some(heads) = &mut heads {
        heads.retain(|head| caller.may_read(&head.name));
    }
    let Activity {
        commits,
        feeds,
        mut loaded,
    } = app.service.activity();
    loaded.retain(|loaded| caller.may_read(&loaded.name));
    let loaded_count = loaded.len();

    let mut registry = Registry::with_prefix("steadypack");
    let service = app.service.clone();
    registry.register_collector(Box::new(KnapsackMetrics {
        service,
        heads,
        loaded,
    }));
    if caller.may_read_all() {
        let latency = app.latency.clone();
        registry.register_collector(Box::new(ProcessMetrics {
            loaded: loaded_count,
            feeds,
            commits,
            latency,
        }));
    }
    let text = tokio::task::spawn_blocking(move || {
        let mut text = String::new();
        prometheus_text::encode(&mut text, &registry).map(|()| text)
    });
    let text = text
        .await
        .ok()
        .and_then(|text| text.ok())
        .ok_or_else(ApiError::bug)?;
    Ok(answer::typed(
        "text/plain; version=0.0.4; charset=utf-8",
        text,
    ))
}
