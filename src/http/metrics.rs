//! Prometheus metrics. None of them waits for a knapsack's writer.

use std::fmt;
use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::http::StatusCode;
use axum::response::Response;
use prometheus_client::collector::Collector;
use prometheus_client::encoding::{
    DescriptorEncoder, EncodeLabelSet, EncodeMetric, prometheus_text,
};
use prometheus_client::metrics::TypedMetric;
use prometheus_client::metrics::counter::ConstCounter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::registry::Registry;
use utoipa_axum::routes;

use super::probes::STORE_PATIENCE;
use super::problem::{Problem, Result};
use super::{App, Route, answer};
use crate::service::Activity;
use crate::store::Head;

const LATENCY_BUCKETS: [f64; 12] = [
    1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1., 3., 10., 30.,
];

/// A name, its help, and how to read it.
type PerKnapsack<T> = (&'static str, &'static str, fn(&Head) -> T);

#[rustfmt::skip]
const GAUGES: [PerKnapsack<f64>; 10] = [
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
];

#[rustfmt::skip]
const COUNTERS: [PerKnapsack<u64>; 4] = [
    ("updates", "Item operations, settings changes and rebalances.", |it| it.stats.updates),
    ("recourse", "Items that entered or left the selection.", |it| it.stats.recourse_total),
    ("evictions", "Items that left the selection while live.", |it| it.stats.evictions_total),
    ("work_limit_reached", "Writes after which the work limit left a sticky selection uncertified.", |it| it.stats.uncertified),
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

#[derive(Debug)]
struct Scrape {
    /// `None` if the store did not answer.
    heads: Option<Vec<Head>>,
    activity: Activity,
    latency: Latency,
}

impl Collector for Scrape {
    fn encode(&self, mut out: DescriptorEncoder) -> fmt::Result {
        let out = &mut out;
        let heads = || self.heads.iter().flatten();
        for (name, help, read) in GAUGES {
            let series = heads().map(|head| (&*head.name, ConstGauge::new(read(head))));
            by_knapsack(out, name, help, series)?;
        }
        for (name, help, read) in COUNTERS {
            let series = heads().map(|head| (&*head.name, ConstCounter::new(read(head))));
            by_knapsack(out, name, help, series)?;
        }
        let Activity {
            commits,
            feeds,
            recourse,
        } = &self.activity;
        let series = recourse
            .iter()
            .map(|(name, histogram)| (&**name, histogram.clone()));
        by_knapsack(
            out,
            "change_recourse",
            "The recourse of each revision made here.",
            series,
        )?;

        let gauge = ConstGauge::<usize>::new;
        single(
            out,
            "store_up",
            "Whether the database answers.",
            &gauge(self.heads.is_some().into()),
        )?;
        single(
            out,
            "loaded_knapsacks",
            "Knapsacks in memory.",
            &gauge(recourse.len()),
        )?;
        single(out, "open_feeds", "Live feeds.", &gauge(*feeds))?;
        single(
            out,
            "commits",
            "Groups of writes stored.",
            &ConstCounter::new(*commits),
        )?;
        single(
            out,
            "http_request_duration_seconds",
            "Time to answer.",
            &self.latency.0,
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
async fn get_metrics(State(app): State<App>) -> Result<Response> {
    let heads = tokio::time::timeout(STORE_PATIENCE, app.service.heads()).await;
    let mut registry = Registry::with_prefix("steadypack");
    registry.register_collector(Box::new(Scrape {
        heads: heads.ok().and_then(|heads| heads.ok()),
        activity: app.service.activity(),
        latency: app.latency.clone(),
    }));
    let text = tokio::task::spawn_blocking(move || {
        let mut text = String::new();
        prometheus_text::encode(&mut text, &registry).map(|()| text)
    });
    let text = text
        .await
        .ok()
        .and_then(|text| text.ok())
        .ok_or_else(Problem::bug)?;
    Ok(answer::typed(
        "text/plain; version=0.0.4; charset=utf-8",
        text,
    ))
}
