//! `/api/card`, `/api/labels`, `/api/glance` and `/api/tree`: what some entities are.

use crate::error::Error;
use crate::lookup::{Card, Glance, Level};
use crate::server::{Body, Params, Problem, State};
use actix_web::{HttpResponse, web};
use std::collections::BTreeMap;

#[derive(utoipa::OpenApi)]
#[openapi(paths(card, labels, glance, tree))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/api/card").get(card)).service(web::resource("/api/labels").post(labels));
    app.service(web::resource("/api/glance").post(glance)).service(web::resource("/api/tree").get(tree));
}

/// An entity with its facts
#[utoipa::path(
    get,
    path = "/api/card",
    params(
        ("id" = String, Query, description = "A full IRI, or `_:name`"),
        ("lang" = Option<String>, Query, description = "The language tag in which labels are wanted"),
    ),
    responses((status = 200, description = "The card", body = Card)),
)]
async fn card(state: web::Data<State>, params: Params) -> Result<HttpResponse, Problem> {
    let (id, lang) = (params.required("id")?.to_owned(), params.text("lang")?.map(str::to_owned));
    let unknown = format!("the data says nothing about {id:?}");
    state.json(move |engine| engine.card(&id, lang.as_deref())?.ok_or(Error::Request(unknown))).await
}

/// Names for some entities
#[utoipa::path(
    post,
    path = "/api/labels",
    params(("lang" = Option<String>, Query, description = "The language tag in which labels are wanted")),
    request_body = Vec<String>,
    responses((status = 200, description = "A name for each id that the data has", body = BTreeMap<String, String>)),
)]
async fn labels(
    state: web::Data<State>,
    params: Params,
    Body(ids): Body<Vec<String>>,
) -> Result<HttpResponse, Problem> {
    let lang = params.text("lang")?.map(str::to_owned);
    state.json(move |engine| Ok(engine.labels(&ids, lang.as_deref()))).await
}

/// A picture, a place and a date for some entities
#[utoipa::path(
    post,
    path = "/api/glance",
    request_body = Vec<String>,
    responses((status = 200, description = "Those that have any, by id", body = BTreeMap<String, Glance>)),
)]
async fn glance(state: web::Data<State>, Body(ids): Body<Vec<String>>) -> Result<HttpResponse, Problem> {
    crate::limits::check("the number of ids", ids.len(), state.engine()?.config.limits.rows)?;
    state.json(move |engine| engine.answer(|data| Ok::<BTreeMap<_, Glance>, _>(data.glances(&ids)))).await
}

/// The place of an entity in a hierarchy or, with none, the roots of an ontology or thesaurus
#[utoipa::path(
    get,
    path = "/api/tree",
    params(
        ("id" = Option<String>, Query, description = "A full IRI"),
        ("lang" = Option<String>, Query, description = "The language tag in which labels are wanted"),
    ),
    responses((status = 200, description = "What lies above and below", body = Level)),
)]
async fn tree(state: web::Data<State>, params: Params) -> Result<HttpResponse, Problem> {
    let [id, lang] = [params.text("id")?, params.text("lang")?].map(|text| text.map(str::to_owned));
    let unknown =
        Error::Request(format!("the data says nothing about {:?}", id.as_deref().unwrap_or_default()));
    let level = move |data: &crate::dataset::Dataset| Ok(data.level(id.as_deref(), lang.as_deref()));
    state.json(move |engine| engine.answer(level)?.ok_or(unknown)).await
}
