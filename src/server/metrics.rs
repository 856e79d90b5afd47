//! The figures behind `/metrics`. No label takes its value from a request, so their number is bounded.

use prometheus::core::Collector;
use prometheus::{HistogramVec, IntCounterVec, IntGauge, IntGaugeVec, Registry, histogram_opts, opts};

const SECONDS: [f64; 12] = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0, 2.5, 10.0];

pub(super) struct Metrics {
    pub registry: Registry,
    pub requests: IntCounterVec,
    pub durations: HistogramVec,
    pub searches: IntCounterVec,
    pub jobs: IntGaugeVec,
    pub reloads: IntCounterVec,
    pub triples: IntGauge,
}

impl Metrics {
    pub fn new() -> prometheus::Result<Self> {
        let registry = Registry::new_custom(Some("keysparq".into()), None)?;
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
            registry,
        })
    }
}

fn add<M: Collector + Clone + 'static>(registry: &Registry, metric: M) -> prometheus::Result<M> {
    registry.register(Box::new(metric.clone())).map(|()| metric)
}
