//! The routes that the page calls. Each first takes up what others have written to the files.

use super::bench::Bench;
use super::cases::{NewCase, Score};
use super::history::Change;
use super::mend::Mend;
use super::refusal::Refusal;
use super::target::Target;
use crate::authoring::Link;
use crate::failures::Report;
use crate::suggest::SearchRequest;
use actix_web::{HttpResponse, web};
use serde::{Deserialize, Serialize};
use std::sync::{Mutex, MutexGuard, PoisonError};

const BODY_BYTES: usize = 2 << 20;
/// The failures that are listed.
const FAILURES: usize = 20;

type Shared = web::Data<Mutex<Bench>>;
type Reply = Result<HttpResponse, Refusal>;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    // The key, and not the type of the body, keeps other sites' forms out.
    let bodies = web::JsonConfig::default().limit(BODY_BYTES).content_type_required(false);
    app.app_data(bodies.error_handler(|cause, _| Refusal::invalid(cause).into()))
        .app_data(web::QueryConfig::default().error_handler(|cause, _| Refusal::invalid(cause).into()))
        .route("/api/state", web::get().to(state))
        .route("/api/search", web::get().to(search))
        .route("/api/score", web::get().to(score))
        .route("/api/failures", web::get().to(failures))
        .route("/api/walk", web::post().to(walk))
        .route("/api/mend", web::post().to(mend))
        .route("/api/case", web::post().to(case))
        .route("/api/undo", web::post().to(undo))
        .route("/api/repeat", web::post().to(repeat));
}

/// Does some work off the thread that speaks HTTP. Long work drops the bench once it has what it needs.
async fn reply<T: Serialize + Send + 'static>(
    bench: Shared,
    work: impl FnOnce(MutexGuard<Bench>) -> Result<T, Refusal> + Send + 'static,
) -> Reply {
    let done = web::block(move || {
        let mut bench = bench.lock().unwrap_or_else(PoisonError::into_inner);
        bench.refresh()?;
        work(bench)
    });
    Ok(HttpResponse::Ok().json(done.await.map_err(|cause| Refusal::Failed(cause.to_string()))??))
}

/// Replies with the state after a change.
async fn changed(
    bench: Shared,
    change: impl FnOnce(&mut Bench) -> Result<(), Refusal> + Send + 'static,
) -> Reply {
    reply(bench, |mut bench| change(&mut bench).map(|()| bench.state())).await
}

#[derive(Deserialize)]
struct Known {
    revision: Option<u64>,
}

/// Null if the page has this revision already.
async fn state(bench: Shared, known: web::Query<Known>) -> Reply {
    reply(bench, move |bench| Ok((known.revision != Some(bench.revision)).then(|| bench.state()))).await
}

#[derive(Deserialize)]
struct Words {
    q: String,
}

async fn search(bench: Shared, words: web::Query<Words>) -> Reply {
    reply(bench, move |bench| {
        let version = bench.current.clone();
        drop(bench);
        let (usual, limits) = (SearchRequest::new(&words.q), &version.engine.config.limits);
        let request = SearchRequest { k: usual.k.min(limits.k), rows: usual.rows.min(limits.rows), ..usual };
        Ok(version.engine.search(&request)?)
    })
    .await
}

async fn score(bench: Shared) -> Reply {
    reply(bench, |bench| {
        if bench.cases.text.trim().is_empty() {
            return Ok(Score::default());
        }
        let (path, before, after) = (bench.cases.path.clone(), bench.first.clone(), bench.current.clone());
        drop(bench);
        Ok(Score::of(&path, &before.engine, &after.engine)?)
    })
    .await
}

/// Those that the present model has not mended. Null if the config names no log.
async fn failures(bench: Shared) -> Reply {
    reply(bench, |bench| {
        let version = bench.current.clone();
        drop(bench);
        let log = version.engine.config.server.log.as_deref();
        Ok(log.map(|log| Report::read(log, FAILURES, Some(&version.engine))).transpose()?)
    })
    .await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Way {
    kind: Target,
    #[serde(default)]
    links: Vec<Link>,
}

async fn walk(bench: Shared, way: web::Json<Way>) -> Reply {
    reply(bench, move |bench| {
        let (data, outline) = (&bench.current.engine.data, &bench.current.outline);
        Ok(data.walk(outline, way.kind.kind(outline)?, &way.links)?)
    })
    .await
}

async fn mend(bench: Shared, mend: web::Json<Mend>) -> Reply {
    changed(bench, |bench| bench.make(Change::Mend(mend.into_inner()))).await
}

async fn case(bench: Shared, case: web::Json<NewCase>) -> Reply {
    changed(bench, |bench| bench.make(Change::Case(case.into_inner()))).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Earlier {
    id: u64,
}

async fn undo(bench: Shared, earlier: web::Json<Earlier>) -> Reply {
    changed(bench, move |bench| bench.undo(earlier.id)).await
}

async fn repeat(bench: Shared, earlier: web::Json<Earlier>) -> Reply {
    changed(bench, move |bench| bench.repeat(earlier.id)).await
}
