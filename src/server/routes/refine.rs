//! `/api/refine` and `/api/options`.

use crate::keywords::Wording;
use crate::language::Amount;
use crate::query::{
    Aggregate, Arithmetic, ClassName, ColumnNames, Comparison, DatePart, LocatedNames, OperandNames,
    OriginNames, Place, Relation, Stage, TermNames, Test,
};
use crate::refine::{RefineRequest, Refined, Refinements, RefinementsRequest};
use crate::server::{Body, Problem, State};
use actix_web::{HttpResponse, web};

#[derive(utoipa::OpenApi)]
#[openapi(
    paths(refine, options),
    components(schemas(
        Comparison,
        Amount,
        ClassName,
        TermNames,
        Test,
        Wording,
        Aggregate,
        ColumnNames,
        Place,
        DatePart,
        Arithmetic,
        OperandNames,
        LocatedNames,
        OriginNames,
        Relation,
        Stage
    ))
)]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/api/refine").post(refine))
        .service(web::resource("/api/options").post(options));
}

/// One suggestion, from a suggestion's graph and an edit
#[utoipa::path(
    post,
    path = "/api/refine",
    request_body = RefineRequest,
    responses((status = 200, description = "The edited query with its answers", body = Refined)),
)]
async fn refine(
    state: web::Data<State>,
    Body(request): Body<RefineRequest>,
) -> Result<HttpResponse, Problem> {
    state.json(move |engine| engine.refine(&request)).await
}

/// The edits on offer for one node or word of a query, with their counts
#[utoipa::path(
    post,
    path = "/api/options",
    request_body = RefinementsRequest,
    responses((status = 200, description = "Edits that leave answers", body = Refinements)),
)]
async fn options(
    state: web::Data<State>,
    Body(request): Body<RefinementsRequest>,
) -> Result<HttpResponse, Problem> {
    state.json(move |engine| engine.refinements(&request)).await
}
