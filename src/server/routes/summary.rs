//! `/api/summary`.

use crate::server::{Problem, State};
use crate::summary::SummaryReport;
use actix_web::{HttpResponse, web};

#[derive(utoipa::OpenApi)]
#[openapi(paths(summary))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/api/summary").get(summary));
}

/// The data's classes and the properties between them
#[utoipa::path(get, path = "/api/summary", responses((status = 200, description = "The summary graph", body = SummaryReport)))]
async fn summary(state: web::Data<State>) -> Result<HttpResponse, Problem> {
    state.json(|engine| Ok(engine.summary())).await
}
