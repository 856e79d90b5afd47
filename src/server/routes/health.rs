//! `/health`. It waits in no queue, so it answers under any load.

use crate::server::{Problem, State};
use actix_web::web;

#[derive(utoipa::OpenApi)]
#[openapi(paths(health))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/health").get(health).head(health));
}

#[derive(serde::Serialize, utoipa::ToSchema)]
struct Health {
    /// Always `ok`.
    status: &'static str,
}

/// Whether searches work; 503 while the data first loads
#[utoipa::path(get, path = "/health", responses((status = 200, description = "Searches work", body = Health)))]
async fn health(state: web::Data<State>) -> Result<web::Json<Health>, Problem> {
    state.engine().map(|_| web::Json(Health { status: "ok" }))
}
