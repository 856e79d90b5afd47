//! `/api/pick`.

use super::refine::read;
use crate::ranking::Picked;
use crate::server::{Problem, State};
use actix_web::http::StatusCode;
use actix_web::{HttpResponse, web};

/// Bytes in one line of the file.
const LONGEST_PICK: usize = 20_000;

#[derive(utoipa::OpenApi)]
#[openapi(paths(pick))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/api/pick").post(pick));
}

/// Records which suggestion a visitor picked, if the config names a file for that
#[utoipa::path(post, path = "/api/pick", request_body = Picked, responses((status = 200, description = "An empty object", body = Object)))]
async fn pick(state: web::Data<State>, body: web::Bytes) -> Result<HttpResponse, Problem> {
    let line = serde_json::to_string(&read::<Picked>(&body)?).map_err(Problem::internal)?;
    let record = move || match &state.picks {
        None => Err(Problem::new(StatusCode::FORBIDDEN, "picks are not recorded (setting server.picks)")),
        Some(log) if line.len() > LONGEST_PICK || !log.has_room_for(&line) => {
            Err(Problem::bad_request("this pick is too long to record"))
        }
        Some(log) => log.add(&line).map_err(Problem::internal),
    };
    web::block(record).await.map_err(Problem::internal)??;
    Ok(HttpResponse::Ok().json(serde_json::json!({})))
}
