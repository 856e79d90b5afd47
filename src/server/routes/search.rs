//! `/api/search`.

use crate::engine::Engine;
use crate::failures::Entry;
use crate::query::QueryGraph;
use crate::server::{Body, Params, Problem, State};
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
    /// The words are still being typed, so the search is not logged.
    typing: Option<bool>,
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
        ("typing" = Option<bool>, Query, description = "The words are still being typed, so the search is not logged"),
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
        typing: Some(params.flag("typing")?),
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
async fn follow(state: web::Data<State>, Body(asked): Body<Search>) -> Result<HttpResponse, Problem> {
    answer(state, asked).await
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
    let (is_typing, shared) = (asked.typing.unwrap_or_default(), state.clone());
    let search = move |engine: &Engine| {
        let reply = engine.search(&request)?;
        // A further page of rows is no further search.
        if request.offset == 0 {
            shared.record(&Entry::of(&request, &reply), is_typing);
        }
        Ok(SearchReply { takes_picks: shared.picks.is_some(), ..reply })
    };
    state.json(search).await
}
