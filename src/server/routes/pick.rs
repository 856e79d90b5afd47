//! `/api/pick`.

use crate::ranking::Picked;
use crate::server::{Body, Problem, State};
use actix_web::http::StatusCode;
use actix_web::{HttpResponse, web};

#[derive(utoipa::OpenApi)]
#[openapi(paths(pick))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/api/pick").post(pick));
}

/// Records which suggestion a visitor picked, if the config names a file for that
#[utoipa::path(post, path = "/api/pick", request_body = Picked, responses((status = 200, description = "An empty object", body = Object)))]
async fn pick(state: web::Data<State>, Body(picked): Body<Picked>) -> Result<HttpResponse, Problem> {
    let line = serde_json::to_string(&picked).map_err(Problem::internal)?;
    let record = move || match &state.picks {
        None => Err(Problem::new(StatusCode::FORBIDDEN, "picks are not recorded (setting server.picks)")),
        Some(log) if !log.has_room_for(&line) => Err(Problem::bad_request("this pick is too long to record")),
        Some(log) => log.add(&line).map_err(Problem::internal),
    };
    web::block(record).await.map_err(Problem::internal)??;
    Ok(HttpResponse::Ok().json(serde_json::json!({})))
}
