//! What all requests share.

use super::Problem;
use super::gate::Gate;
use super::journal::Journal;
use super::metrics::Metrics;
use super::portal::Portal;
use super::queue::Queue;
use crate::config::{PageSettings, ServerSettings};
use crate::engine::Engine;
use crate::error::Error;
use actix_web::http::header::{self, ContentType};
use actix_web::{HttpRequest, HttpResponse};
use serde::Serialize;
use std::num::NonZeroUsize;
use std::sync::{Arc, PoisonError, RwLock};

pub(super) struct State {
    pub settings: ServerSettings,
    pub portal: Portal,
    pub metrics: Metrics,
    pub gate: Gate,
    pub picks: Option<Journal>,
    pub log: Option<Journal>,
    pub searches: Queue,
    /// SPARQL has workers of its own, so that slow queries never hold up searches.
    pub queries: Queue,
    engine: RwLock<Option<Arc<Engine>>>,
}

impl State {
    pub fn new(settings: ServerSettings, page: PageSettings) -> anyhow::Result<Self> {
        let metrics = Metrics::new()?;
        let cores = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        let queue = |name| {
            let jobs = metrics.jobs.with_label_values(&[name]);
            Queue::new(name, settings.workers.unwrap_or(cores), settings.queue, jobs)
        };
        let (searches, queries) = (queue("search")?, queue("sparql")?);
        Ok(Self {
            portal: Portal::new(page)?,
            gate: Gate::new(&settings),
            picks: settings
                .picks
                .as_ref()
                .map(|path| Journal::new("picks", path, settings.picks_kb))
                .transpose()?,
            log: settings.log.as_ref().map(|path| Journal::new("log", path, settings.log_kb)).transpose()?,
            settings,
            metrics,
            searches,
            queries,
            engine: RwLock::default(),
        })
    }

    pub fn engine(&self) -> Result<Arc<Engine>, Problem> {
        let engine = self.engine.read().unwrap_or_else(PoisonError::into_inner).clone();
        let engine = engine.ok_or_else(|| Problem::busy("the data is still loading"))?;
        engine
            .check_sound()
            .map_err(|_| Problem::busy("the index is damaged; the server's log names the file"))?;
        Ok(engine)
    }

    /// Has later requests use this engine.
    pub fn install(&self, engine: Engine) {
        self.metrics.triples.set(engine.triple_count() as i64);
        let old = self.engine.write().unwrap_or_else(PoisonError::into_inner).replace(Arc::new(engine));
        // Freeing it takes time, so the lock is released first.
        drop(old);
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
