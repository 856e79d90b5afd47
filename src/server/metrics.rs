//! The figures behind `/metrics`. No label takes its value from a request, so their number is bounded.

use super::Problem;
use actix_web::HttpResponse;
use prometheus::core::Collector;
use prometheus::proto::MetricFamily;
use prometheus::{HistogramVec, IntCounterVec, IntGauge, IntGaugeVec, Registry, histogram_opts, opts};
use std::collections::BTreeMap;

const SECONDS: [f64; 12] = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0, 2.5, 10.0];

pub(super) struct Metrics {
    registry: Registry,
    pub requests: IntCounterVec,
    pub durations: HistogramVec,
    pub searches: IntCounterVec,
    pub jobs: IntGaugeVec,
    pub reloads: IntCounterVec,
    pub triples: IntGauge,
    pub loaded: IntGauge,
}

impl Metrics {
    pub fn new(dataset: Option<&str>) -> prometheus::Result<Self> {
        let labels = dataset.map(|name| [("dataset".into(), name.into())].into());
        let registry = Registry::new_custom(Some("keysparq".into()), labels)?;
        let counter =
            |name: &str, help: &str, labels| add(&registry, IntCounterVec::new(opts!(name, help), labels)?);
        let durations =
            histogram_opts!("request_duration_seconds", "Time to answer a request", SECONDS.into());
        Ok(Self {
            requests: counter("requests_total", "Requests answered", &["route", "status"])?,
            searches: counter(
                "searches_total",
                "Searches: found, guess, empty, incomplete or typing",
                &["outcome"],
            )?,
            reloads: counter("reloads_total", "Reloads of changed data: done or failed", &["outcome"])?,
            durations: add(&registry, HistogramVec::new(durations, &["route"])?)?,
            jobs: add(
                &registry,
                IntGaugeVec::new(opts!("jobs", "Requests waiting or being worked on"), &["queue"])?,
            )?,
            triples: add(&registry, IntGauge::new("triples", "Triples in the data being served")?)?,
            loaded: add(&registry, IntGauge::new("loaded", "1 once the data has been opened")?)?,
            registry,
        })
    }

    /// For a root, which has no data to describe.
    pub fn leave_out_data(&self) -> prometheus::Result<()> {
        [&self.triples, &self.loaded]
            .into_iter()
            .try_for_each(|own| self.registry.unregister(Box::new(own.clone())))
    }
}

/// The figures in Prometheus's format, in which each name may have only one heading.
pub(super) fn exposition<'a>(all: impl IntoIterator<Item = &'a Metrics>) -> Result<HttpResponse, Problem> {
    let mut families = BTreeMap::<String, MetricFamily>::new();
    for mut family in all.into_iter().flat_map(|metrics| metrics.registry.gather()) {
        let series = family.take_metric();
        families.entry(family.name().into()).or_insert(family).mut_metric().extend(series);
    }
    let text = prometheus::TextEncoder::new().encode_to_string(&Vec::from_iter(families.into_values()));
    Ok(HttpResponse::Ok().content_type(prometheus::TEXT_FORMAT).body(text.map_err(Problem::internal)?))
}

fn add<M: Collector + Clone + 'static>(registry: &Registry, metric: M) -> prometheus::Result<M> {
    registry.register(Box::new(metric.clone())).map(|()| metric)
}
