//! One request's dealings with the endpoint.
//!
//! A request runs on a view of the graph, the edges that it lacked are fetched, and it runs again until it
//! lacks none. The queries that it ends with are then answered by the endpoint.

use super::answers::Answered;
use super::client::{Client, Fault, Session};
use super::question::Question;
use super::{Address, EndpointSettings, edges};
use crate::dataset::Dataset;
use crate::error::Error;
use crate::graph::{Fetched, Graph};
use crate::limits::{FETCH_ROUNDS, ROUND_EDGES};
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The share of a deadline for exploring. The rest is for answers.
const EXPLORING: f64 = 0.6;

pub(crate) struct Endpoint {
    settings: EndpointSettings,
    client: Client,
    cache: Mutex<Arc<Cache>>,
}

/// What the endpoint has said since some moment. It is replaced as a whole when old or full.
pub(super) struct Cache {
    since: Instant,
    pub size: AtomicUsize,
    edges: Arc<Fetched>,
    pub answers: Mutex<FxHashMap<Question, Arc<Answered>>>,
}

impl Cache {
    fn new(graph: &Graph) -> Arc<Self> {
        let edges = Arc::new(Fetched::new(graph));
        Arc::new(Self { since: Instant::now(), size: 0.into(), edges, answers: Mutex::default() })
    }
}

pub(crate) struct Visit<'a> {
    pub(super) data: &'a Dataset,
    settings: &'a EndpointSettings,
    pub(super) session: Session<'a>,
    pub(super) cache: Arc<Cache>,
    pub(super) started: Instant,
    /// Nothing was left out for want of time or room.
    pub complete: bool,
}

impl Endpoint {
    pub fn new(address: &Address, settings: &EndpointSettings, graph: &Graph) -> Result<Self, Error> {
        let client = Client::new(settings.url.as_ref().unwrap_or(&address.url), &address.graphs, settings)?;
        Ok(Self { settings: settings.clone(), client, cache: Mutex::new(Cache::new(graph)) })
    }

    pub fn visit<'a>(&'a self, data: &'a Dataset) -> Visit<'a> {
        let (settings, mut cache) =
            (&self.settings, self.cache.lock().unwrap_or_else(PoisonError::into_inner));
        if cache.since.elapsed().as_secs() >= settings.cache_seconds
            || cache.size.load(Ordering::Relaxed) > settings.cache_size
        {
            *cache = Cache::new(&data.graph);
        }
        let (session, started) = (Session::new(&self.client, None), Instant::now());
        let mut visit = Visit { data, settings, session, cache: cache.clone(), started, complete: true };
        visit.allow(1.0);
        visit
    }
}

impl Visit<'_> {
    fn time(&self) -> Duration {
        Duration::from_millis(self.settings.deadline_ms)
    }

    fn allow(&mut self, share: f64) {
        self.session.deadline = self.started.checked_add(self.time().mul_f64(share));
    }

    /// What `run` gives once it has the edges that it reads, or as many as there is time and room for.
    pub fn settle<T>(&mut self, run: impl Fn(&Dataset) -> Result<T, Error>) -> Result<T, Error> {
        let (data, mut room) = (self.data, self.settings.search_edges);
        self.allow(EXPLORING);
        let mut round = 0;
        loop {
            let left = self.time().mul_f64(EXPLORING).saturating_sub(self.started.elapsed());
            let mut view =
                Dataset { graph: data.graph.view(self.cache.edges.clone()).into(), ..data.clone() };
            view.limits.deadline_ms =
                data.limits.deadline_ms.min(left.max(self.time() / 10).as_millis() as u64);
            let (result, gaps) = (run(&view), view.graph.remote.take_gaps());
            if !gaps.open.is_empty() && room > 0 && round < FETCH_ROUNDS {
                match edges::fill(
                    &self.session,
                    &data.graph,
                    &self.cache.edges,
                    &gaps.open,
                    room.min(ROUND_EDGES),
                    round,
                ) {
                    Ok(edges) => {
                        self.cache.size.fetch_add(edges, Ordering::Relaxed);
                        (room, round) = (room.saturating_sub(edges), round + 1);
                        continue;
                    }
                    Err(Fault::Refused(cause)) => {
                        tracing::warn!(cause, "the endpoint refused to send some edges");
                        room = 0;
                        continue;
                    }
                    Err(Fault::Late) if round > 0 || self.session.requests() == 0 => {}
                    Err(fault) => return Err(fault.into()),
                }
            }
            self.complete = gaps.are_none();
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
