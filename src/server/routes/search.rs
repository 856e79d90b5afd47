//! `/api/search`.

use super::refine::read;
use crate::query::QueryGraph;
use crate::server::{Params, Problem, State};
use crate::suggest::{Scoring, SearchReply, SearchRequest};
use actix_web::{HttpResponse, web};

#[derive(utoipa::OpenApi)]
#[openapi(paths(search, follow), components(schemas(Scoring)))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/api/search").get(search).post(follow));
}

/// The parameters of a GET, and a context.
#[derive(serde::Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
struct Search {
    q: String,
    k: Option<usize>,
    rows: Option<usize>,
    offset: Option<usize>,
    lang: Option<String>,
    scoring: Option<Scoring>,
    explain: Option<bool>,
    /// The `graph` of the suggestion that the words follow on from.
    context: Option<QueryGraph>,
}

/// Ranked SPARQL queries for some words, with their first answers
#[utoipa::path(
    get,
    path = "/api/search",
    params(
        ("q" = String, Query, description = "Keywords or a plain question"),
        ("k" = Option<usize>, Query, description = "The most suggestions to return; 10 by default"),
        ("rows" = Option<usize>, Query, description = "The most answer rows with each; 5 by default"),
        ("offset" = Option<usize>, Query, description = "The rows of each to pass over"),
        ("lang" = Option<String>, Query, description = "The language tag in which labels are wanted"),
        ("scoring" = Option<Scoring>, Query, description = "The cost model"),
        ("explain" = Option<bool>, Query, description = "Whether to list the parts of each cost"),
    ),
    responses((status = 200, description = "The suggestions, which may be none", body = SearchReply)),
)]
async fn search(state: web::Data<State>, params: Params) -> Result<HttpResponse, Problem> {
    let asked = Search {
        q: params.required("q")?.into(),
        k: params.number("k")?,
        rows: params.number("rows")?,
        offset: params.number("offset")?,
        lang: params.text("lang")?.map(Into::into),
        scoring: params.choice("scoring")?,
        explain: Some(params.flag("explain")?),
        context: None,
    };
    answer(state, asked).await
}

/// The same for words that may follow on from an earlier suggestion
#[utoipa::path(
    post,
    path = "/api/search",
    request_body = Search,
    responses((status = 200, description = "The suggestions, which may be none", body = SearchReply)),
)]
async fn follow(state: web::Data<State>, body: web::Bytes) -> Result<HttpResponse, Problem> {
    answer(state, read(&body)?).await
}

async fn answer(state: web::Data<State>, asked: Search) -> Result<HttpResponse, Problem> {
    let (usual, limits) = (SearchRequest::new(asked.q), state.engine()?.config.limits.clone());
    let request = SearchRequest {
        k: asked.k.unwrap_or(usual.k.min(limits.k)),
        rows: asked.rows.unwrap_or(usual.rows.min(limits.rows)),
        offset: asked.offset.unwrap_or_default(),
        context: asked.context,
        lang: asked.lang,
        scoring: asked.scoring.unwrap_or_default(),
        explain: asked.explain.unwrap_or_default(),
        ..usual
    };
    let searches = state.metrics.searches.clone();
    let count = move |reply: &SearchReply| searches.with_label_values(&[outcome(reply)]).inc();
    let takes_picks = state.picks.is_some();
    state
        .json(move |engine| {
            engine.search(&request).inspect(count).map(|reply| SearchReply { takes_picks, ..reply })
        })
        .await
}

fn outcome(reply: &SearchReply) -> &'static str {
    match (reply.complete, reply.suggestions.is_empty()) {
        (false, _) => "incomplete",
        (true, true) => "empty",
        (true, false) => "found",
    }
}
