//! What all requests to one data set share, or all those to the root above several.

use super::Problem;
use super::gate::Gate;
use super::journal::Journal;
use super::metrics::Metrics;
use super::portal::Portal;
use super::queue::Queue;
use crate::config::{PageSettings, ServerSettings};
use crate::engine::Engine;
use crate::error::Error;
use crate::failures::Entry;
use actix_web::http::header::{self, ContentType};
use actix_web::{HttpRequest, HttpResponse};
use serde::Serialize;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

#[derive(PartialEq)]
pub(super) enum Role {
    /// The server's only data.
    Alone,
    /// It has no data, and stands above the members.
    Root,
    Member(String),
}

#[derive(Clone, Copy, PartialEq, Serialize, utoipa::ToSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum Status {
    Loading,
    Ready,
    Failed,
}

pub(super) struct State {
    pub role: Role,
    pub settings: ServerSettings,
    pub portal: Portal,
    pub metrics: Metrics,
    pub picks: Option<Journal>,
    log: Option<Journal>,
    /// All data sets share the rate limit and the workers, so that those bound the whole server.
    pub gate: Arc<Gate>,
    pub searches: Arc<Queue>,
    /// SPARQL has workers of its own, so that slow queries never hold up searches.
    pub queries: Arc<Queue>,
    engine: RwLock<Option<Arc<Engine>>>,
    /// The first attempt to open the data failed.
    has_failed: AtomicBool,
}

impl State {
    pub fn new(settings: ServerSettings, page: PageSettings) -> anyhow::Result<Self> {
        let metrics = Metrics::new(None)?;
        let cores = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        let queue = |name| {
            let jobs = metrics.jobs.with_label_values(&[name]);
            Queue::new(name, settings.workers.unwrap_or(cores), settings.queue, jobs).map(Arc::new)
        };
        let shared = (Arc::new(Gate::new(&settings)), queue("search")?, queue("sparql")?);
        Self::of(Role::Alone, settings, page, metrics, shared)
    }

    pub fn into_root(self) -> anyhow::Result<Self> {
        self.metrics.leave_out_data()?;
        Ok(Self { role: Role::Root, ..self })
    }

    /// A data set under this root.
    pub fn member(&self, name: &str, settings: ServerSettings, page: PageSettings) -> anyhow::Result<Self> {
        let shared = (self.gate.clone(), self.searches.clone(), self.queries.clone());
        Self::of(Role::Member(name.into()), settings, page, Metrics::new(Some(name))?, shared)
    }

    fn of(
        role: Role,
        settings: ServerSettings,
        page: PageSettings,
        metrics: Metrics,
        (gate, searches, queries): (Arc<Gate>, Arc<Queue>, Arc<Queue>),
    ) -> anyhow::Result<Self> {
        let portal = Portal::new(page)?;
        let picks =
            settings.picks.as_ref().map(|path| Journal::new("picks", path, settings.picks_kb)).transpose()?;
        let log = settings.log.as_ref().map(|path| Journal::new("log", path, settings.log_kb)).transpose()?;
        let (engine, has_failed) = Default::default();
        Ok(Self { role, settings, portal, metrics, picks, log, gate, searches, queries, engine, has_failed })
    }

    pub fn name(&self) -> Option<&str> {
        if let Role::Member(name) = &self.role { Some(name) } else { None }
    }

    /// The config's, or the graph's own, or the name.
    pub fn title(&self) -> Option<String> {
        // The routes that give it are open, and the graph's title is data.
        let of_graph = || {
            let engine = self.engine().ok().filter(|_| self.settings.token.is_none())?;
            engine.checked(|| anyhow::Ok(engine.data.title())).ok()?
        };
        self.portal.settings.title.clone().or_else(of_graph).or_else(|| self.name().map(Into::into))
    }

    fn installed(&self) -> Option<Arc<Engine>> {
        self.engine.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn status(&self) -> Status {
        match self.installed() {
            Some(engine) if engine.check_sound().is_ok() => Status::Ready,
            None if !self.has_failed.load(Ordering::Relaxed) => Status::Loading,
            _ => Status::Failed,
        }
    }

    pub fn mark_failed(&self) {
        self.has_failed.store(true, Ordering::Relaxed);
    }

    pub fn engine(&self) -> Result<Arc<Engine>, Problem> {
        let engine = self.installed().ok_or_else(|| match self.status() {
            Status::Failed => Problem::busy("the data cannot be opened; the server's log has the cause"),
            _ => Problem::busy("the data is still loading"),
        })?;
        engine
            .check_sound()
            .map_err(|_| Problem::busy("the index is damaged; the server's log names the file"))?;
        Ok(engine)
    }

    /// Has later requests use this engine.
    pub fn install(&self, engine: Engine) {
        self.metrics.loaded.set(1);
        self.metrics.triples.set(engine.triple_count() as i64);
        let old = self.engine.write().unwrap_or_else(PoisonError::into_inner).replace(Arc::new(engine));
        // Freeing it takes time, so the lock is released first.
        drop(old);
    }

    /// Counts a search, and logs it if it is finished. This may wait for the disk.
    pub fn record(&self, entry: &Entry, is_typing: bool) {
        let outcome = if is_typing { "typing" } else { entry.outcome.name() };
        self.metrics.searches.with_label_values(&[outcome]).inc();
        let add = |log: &Journal| {
            let line = serde_json::to_string(entry)?;
            anyhow::ensure!(log.has_room_for(&line), "it is too long");
            Ok(log.add(&line)?)
        };
        let log = self.log.as_ref().filter(|_| !is_typing && !entry.query.trim().is_empty());
        if let Some(Err(cause)) = log.map(add) {
            tracing::warn!(dataset = self.name(), %cause, "a search was answered, but is missing from server.log");
        }
    }

    /// Does `work` on a search worker, and answers with its result as JSON.
    pub async fn json<T: Serialize>(
        &self,
        work: impl FnOnce(&Engine) -> Result<T, Error> + Send + 'static,
    ) -> Result<HttpResponse, Problem> {
        let engine = self.engine()?;
        let body = self
            .searches
            .run(move |_| serde_json::to_vec(&engine.checked(|| work(&engine))?).map_err(Problem::internal));
        Ok(HttpResponse::Ok().content_type(ContentType::json()).body(body.await?))
    }
}

/// The address by which the client knows this server.
pub(super) fn own_address(state: &State, request: &HttpRequest) -> String {
    let forwarded = request.connection_info();
    let direct = request
        .headers()
        .get(header::HOST)
        .and_then(|host| host.to_str().ok())
        .filter(|_| !state.settings.behind_proxy);
    let (scheme, host) = direct.map_or((forwarded.scheme(), forwarded.host()), |host| ("http", host));
    format!("{scheme}://{host}{}", state.settings.path_prefix)
}
