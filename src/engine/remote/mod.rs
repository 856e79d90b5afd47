//! An engine whose relations stay at a SPARQL endpoint; `docs/scaling.md` describes it.
//!
//! A request runs on a view of the graph, the edges that it lacked are fetched, and it runs again until it
//! lacks none. The queries that it ends with are then answered by the endpoint.

mod build;
mod confirm;
mod source;
#[cfg(test)]
mod tests;
mod totals;

pub use source::EndpointSource;

use super::Engine;
use crate::backend::remote::{self, Answered, Question};
use crate::graph::{Fetched, Graph};
use crate::ingest::endpoint::{Client, Fault, Session};
use crate::limits::{FETCH_ROUNDS, ROUND_EDGES};
use crate::{Config, Error};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The share of a deadline for exploring. The rest is for answers.
const EXPLORING: f64 = 0.6;

/// Where an index's relations are. It is saved with the index, so it holds no credentials.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Address {
    url: String,
    graphs: Vec<String>,
}

pub(super) struct Endpoint {
    pub address: Address,
    client: Client,
    cache: Mutex<Arc<Cache>>,
}

/// What the endpoint has said since some moment. It is replaced as a whole when old or full.
struct Cache {
    since: Instant,
    size: AtomicUsize,
    edges: Arc<Fetched>,
    answers: Mutex<FxHashMap<Question, Arc<Answered>>>,
}

impl Cache {
    fn new(graph: &Graph) -> Arc<Self> {
        let edges = Arc::new(Fetched::new(graph));
        Arc::new(Self { since: Instant::now(), size: 0.into(), edges, answers: Mutex::default() })
    }
}

/// One request's dealings with the endpoint.
pub(super) struct Visit<'a> {
    engine: &'a Engine,
    session: Session<'a>,
    cache: Arc<Cache>,
    started: Instant,
    /// Nothing was left out for want of time or room.
    complete: bool,
}

impl Engine {
    /// The address of the SPARQL endpoint that holds the relations, if the index does not.
    pub fn endpoint(&self) -> Option<&str> {
        self.endpoint.as_ref().map(|endpoint| &*endpoint.address.url)
    }

    pub(super) fn attached(mut self, address: Option<Address>) -> Result<Self, Error> {
        let Some(address) = address else { return Ok(self) };
        let settings = &self.config.endpoint;
        let client = Client::new(settings.url.as_ref().unwrap_or(&address.url), &address.graphs, settings)?;
        self.endpoint = Some(Endpoint { address, client, cache: Mutex::new(Cache::new(&self.graph)) });
        Ok(self)
    }

    /// Refuses a feature that reads all of the graph, if the relations are at an endpoint.
    pub(crate) fn needs_whole_graph(&self, feature: &str) -> Result<(), Error> {
        let remedy = "and this index leaves its relations at a SPARQL endpoint; build one with --copy";
        let refusal = || Error::Request(format!("{feature} needs the whole graph, {remedy}"));
        self.endpoint.as_ref().map_or(Ok(()), |_| Err(refusal()))
    }

    /// None if the graph is all here, or this is already a view.
    pub(super) fn visit(&self) -> Option<Visit<'_>> {
        let (endpoint, settings) = (self.endpoint.as_ref()?, &self.config.endpoint);
        let mut cache = endpoint.cache.lock().unwrap_or_else(PoisonError::into_inner);
        if cache.since.elapsed().as_secs() >= settings.cache_seconds
            || cache.size.load(Ordering::Relaxed) > settings.cache_size
        {
            *cache = Cache::new(&self.graph);
        }
        let (session, started) = (Session::new(&endpoint.client, None), Instant::now());
        let mut visit = Visit { engine: self, session, cache: cache.clone(), started, complete: true };
        visit.allow(1.0);
        Some(visit)
    }

    /// The same engine on another graph, with no endpoint and this much time for a search.
    fn viewing(&self, graph: Graph, time: Duration) -> Self {
        let mut config: Config = self.config.clone();
        config.limits.deadline_ms = config.limits.deadline_ms.min(time.as_millis() as u64);
        Self {
            graph: Arc::new(graph),
            summary: self.summary.clone(),
            index: self.index.clone(),
            authority: self.authority.clone(),
            config,
            weights: self.weights.clone(),
            synonyms: self.synonyms.clone(),
            warnings: Vec::new(),
            report: Default::default(),
            data_graph: Default::default(),
            endpoint: None,
        }
    }
}

impl Visit<'_> {
    fn time(&self) -> Duration {
        Duration::from_millis(self.engine.config.endpoint.deadline_ms)
    }

    fn allow(&mut self, share: f64) {
        self.session.deadline = self.started.checked_add(self.time().mul_f64(share));
    }

    /// What `run` gives once it has the edges that it reads, or as many as there is time and room for.
    pub fn settle<T>(&mut self, run: impl Fn(&Engine) -> Result<T, Error>) -> Result<T, Error> {
        let (engine, mut room) = (self.engine, self.engine.config.endpoint.search_edges);
        self.allow(EXPLORING);
        let mut round = 0;
        loop {
            let left = self.time().mul_f64(EXPLORING).saturating_sub(self.started.elapsed());
            let view =
                engine.viewing(engine.graph.view(self.cache.edges.clone()), left.max(self.time() / 10));
            let (result, gaps) = (run(&view), view.graph.remote.take_gaps());
            if !gaps.open.is_empty() && room > 0 && round < FETCH_ROUNDS {
                match remote::fill(
                    &self.session,
                    &engine.graph,
                    &self.cache.edges,
                    &gaps.open,
                    room.min(ROUND_EDGES),
                ) {
                    Ok(edges) => {
                        self.cache.size.fetch_add(edges, Ordering::Relaxed);
                        (room, round) = (room.saturating_sub(edges), round + 1);
                        continue;
                    }
                    Err(Fault::Late) if round > 0 || self.session.requests() == 0 => {}
                    Err(fault) => return Err(fault.into()),
                }
            }
            self.complete = gaps.open.is_empty() && !gaps.sampled;
            self.allow(1.0);
            return match result {
                // It may have been refused for finding nothing among the edges that it had.
                Err(_) if !gaps.open.is_empty() => Err(Error::Request(
                    "this needs more edges than could be fetched (settings endpoint.search_edges and \
                     endpoint.deadline_ms)"
                        .into(),
                )),
                result => result,
            };
        }
    }
}
