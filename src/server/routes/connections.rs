//! `/api/connections`.

use crate::connections::{ConnectionMethod, ConnectionPlan, ConnectionsReply, ConnectionsRequest};
use crate::server::{Params, Problem, State};
use actix_web::{HttpResponse, web};

#[derive(utoipa::OpenApi)]
#[openapi(paths(connections))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/api/connections").get(connections));
}

/// The facts that connect some things, as small trees
#[utoipa::path(
    get,
    path = "/api/connections",
    params(
        ("q" = String, Query, description = "Names, words, classes or property:value"),
        ("k" = Option<usize>, Query, description = "The most connections to return; 10 by default"),
        ("method" = Option<ConnectionMethod>, Query, description = "By default rank-join, then bidirectional"),
        ("any" = Option<bool>, Query, description = "Whether connections may lack keywords (networks)"),
        ("all" = Option<bool>, Query, description = "Whether to return every connection (networks)"),
        ("plan" = Option<ConnectionPlan>, Query, description = "The order in which the method works"),
        ("lang" = Option<String>, Query, description = "The language tag in which labels are wanted"),
    ),
    responses((status = 200, description = "The connections, which may be none", body = ConnectionsReply)),
)]
async fn connections(state: web::Data<State>, params: Params) -> Result<HttpResponse, Problem> {
    let mut request = ConnectionsRequest::new(params.required("q")?);
    request.k = params.number("k")?.unwrap_or(request.k);
    request.method = params.choice("method")?;
    request.plan = params.choice("plan")?.unwrap_or_default();
    (request.any, request.all) = (params.flag("any")?, params.flag("all")?);
    request.lang = params.text("lang")?.map(Into::into);
    state.json(move |engine| engine.connections(&request)).await
}
