//! `/health` and `/metrics` for all data sets together.

use crate::server::datasets::Datasets;
use crate::server::gate::check_token;
use crate::server::metrics::exposition;
use crate::server::state::Status;
use crate::server::{Problem, State};
use actix_web::{HttpRequest, HttpResponse, web};

#[derive(serde::Serialize, utoipa::ToSchema)]
pub(super) struct Health {
    /// `ok`, or `degraded` if some data set has failed.
    status: &'static str,
}

/// Whether searches work; 503 while a data set first loads, or if none works
#[utoipa::path(get, path = "/health", responses((status = 200, description = "Searches work", body = Health)))]
pub(super) async fn health(sets: web::Data<Datasets>) -> Result<web::Json<Health>, Problem> {
    let any_is = |status| sets.0.iter().any(|set| set.state.status() == status);
    if any_is(Status::Loading) {
        Err(Problem::busy("the data is still loading"))
    } else if !any_is(Status::Ready) {
        Err(Problem::busy("no data set works; the server's log has the causes"))
    } else {
        Ok(web::Json(Health { status: if any_is(Status::Failed) { "degraded" } else { "ok" } }))
    }
}

/// Counts and timings for Prometheus: of all data sets with the server's token, and else of those that this request may see
#[utoipa::path(get, path = "/metrics", responses((status = 200, description = "The text format", body = String)))]
pub(super) async fn metrics(
    root: web::Data<State>,
    sets: web::Data<Datasets>,
    request: HttpRequest,
) -> Result<HttpResponse, Problem> {
    check_token(&request, &root.settings)?;
    let shown = if root.settings.token.is_some() { sets.0.iter().collect() } else { sets.visible(&request)? };
    exposition(shown.iter().map(|set| &set.state.metrics).chain([&root.metrics]))
}
