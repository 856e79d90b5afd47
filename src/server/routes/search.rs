//! `/api/search`.

use crate::server::{Params, Problem, State};
use crate::suggest::{Scoring, SearchReply, SearchRequest};
use actix_web::{HttpResponse, web};

#[derive(utoipa::OpenApi)]
#[openapi(paths(search), components(schemas(Scoring)))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/api/search").get(search));
}

/// Ranked SPARQL queries for some words, with their first answers
#[utoipa::path(
    get,
    path = "/api/search",
    params(
        ("q" = String, Query, description = "Keywords or a plain question"),
        ("k" = Option<usize>, Query, description = "The most suggestions to return; 10 by default"),
        ("rows" = Option<usize>, Query, description = "The most answer rows with each; 5 by default"),
        ("lang" = Option<String>, Query, description = "The language tag in which labels are wanted"),
        ("scoring" = Option<Scoring>, Query, description = "The cost model"),
        ("explain" = Option<bool>, Query, description = "Whether to list the parts of each cost"),
    ),
    responses((status = 200, description = "The suggestions, which may be none", body = SearchReply)),
)]
async fn search(state: web::Data<State>, params: Params) -> Result<HttpResponse, Problem> {
    let mut request = SearchRequest::new(params.required("q")?);
    let limits = state.engine()?.config.limits.clone();
    request.k = params.number("k")?.unwrap_or(request.k.min(limits.k));
    request.rows = params.number("rows")?.unwrap_or(request.rows.min(limits.rows));
    request.lang = params.text("lang")?.map(Into::into);
    request.scoring = params.choice("scoring")?.unwrap_or_default();
    request.explain = params.flag("explain")?;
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
