//! `/api/entities`.

use crate::entities::{Combine, EntitiesReply, EntitiesRequest, EntityMethod};
use crate::server::{Params, Problem, State};
use actix_web::{HttpResponse, web};

#[derive(utoipa::OpenApi)]
#[openapi(paths(entities))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/api/entities").get(entities));
}

/// The things that matter most for some words, each with the reason why
#[utoipa::path(
    get,
    path = "/api/entities",
    params(
        ("q" = String, Query, description = "Keywords"),
        ("k" = Option<usize>, Query, description = "The most entities to return; 10 by default"),
        ("method" = Option<EntityMethod>, Query, description = "How to rank them"),
        ("combine" = Option<Combine>, Query, description = "By default `and`, then `or` if that finds nothing"),
        ("pairs" = Option<usize>, Query, description = "For `nearby`, the most matches that count for one entity"),
        ("lang" = Option<String>, Query, description = "The language tag in which labels are wanted"),
    ),
    responses((status = 200, description = "The entities, which may be none", body = EntitiesReply)),
)]
async fn entities(state: web::Data<State>, params: Params) -> Result<HttpResponse, Problem> {
    let mut request = EntitiesRequest::new(params.required("q")?);
    request.k = params.number("k")?.unwrap_or(request.k);
    request.method = params.choice("method")?.unwrap_or_default();
    request.combine = params.choice("combine")?;
    request.pairs = params.number("pairs")?;
    request.lang = params.text("lang")?.map(Into::into);
    state.json(move |engine| engine.entities(&request)).await
}
