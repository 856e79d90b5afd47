//! `/metrics`.

use crate::server::metrics::exposition;
use crate::server::{Problem, State};
use actix_web::{HttpResponse, web};

#[derive(utoipa::OpenApi)]
#[openapi(paths(metrics))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/metrics").get(metrics));
}

/// Counts and timings for Prometheus
#[utoipa::path(get, path = "/metrics", responses((status = 200, description = "The text format", body = String)))]
async fn metrics(state: web::Data<State>) -> Result<HttpResponse, Problem> {
    exposition([&state.metrics])
}
