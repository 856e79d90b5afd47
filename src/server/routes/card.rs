//! `/api/card` and `/api/labels`.

use crate::error::Error;
use crate::lookup::Card;
use crate::server::{Params, Problem, State};
use actix_web::{HttpResponse, web};

#[derive(utoipa::OpenApi)]
#[openapi(paths(card, labels))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/api/card").get(card)).service(web::resource("/api/labels").post(labels));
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
    responses((status = 200, description = "A name for each id that the data has", body = Object)),
)]
async fn labels(state: web::Data<State>, params: Params, body: web::Bytes) -> Result<HttpResponse, Problem> {
    let (ids, lang): (Vec<String>, _) =
        (super::refine::read(&body)?, params.text("lang")?.map(str::to_owned));
    state.json(move |engine| Ok(engine.labels(&ids, lang.as_deref()))).await
}
