//! `/api/complete` and `/api/examples`: what to type.

use crate::lookup::Completion;
use crate::server::{Params, Problem, State};
use actix_web::{HttpResponse, web};
use serde::Serialize;
use utoipa::ToSchema;

#[derive(utoipa::OpenApi)]
#[openapi(paths(complete, examples))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/api/complete").get(complete))
        .service(web::resource("/api/examples").get(examples));
}

#[derive(Serialize, ToSchema)]
struct Completions {
    completions: Vec<Completion>,
}

#[derive(Serialize, ToSchema)]
struct Examples {
    examples: Vec<String>,
}

/// Ways to finish a query, which take its earlier words into account
#[utoipa::path(
    get,
    path = "/api/complete",
    params(
        ("q" = String, Query, description = "The query so far"),
        ("k" = Option<usize>, Query, description = "The most completions to return; 6 by default"),
    ),
    responses((status = 200, description = "The completions, best first", body = Completions)),
)]
async fn complete(state: web::Data<State>, params: Params) -> Result<HttpResponse, Problem> {
    let (query, k) = (params.required("q")?.to_owned(), params.number("k")?);
    let most = move |engine: &crate::engine::Engine| k.unwrap_or(engine.config.limits.k.min(6));
    state.json(move |engine| Ok(Completions { completions: engine.complete(&query, most(engine))? })).await
}

/// Searches that work on this data
#[utoipa::path(
    get,
    path = "/api/examples",
    params(("lang" = Option<String>, Query, description = "The language in which they are to be worded")),
    responses((status = 200, description = "Those of the config, or up to six", body = Examples)),
)]
async fn examples(state: web::Data<State>, params: Params) -> Result<HttpResponse, Problem> {
    let (chosen, lang) = (state.portal.settings.examples.clone(), params.text("lang")?.map(str::to_owned));
    state
        .json(move |engine| {
            Ok(Examples { examples: chosen.unwrap_or_else(|| engine.examples_in(lang.as_deref())) })
        })
        .await
}
