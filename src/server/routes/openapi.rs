//! `/openapi.json`: the descriptions of all routes, with what they have in common.

mod plain;

use crate::server::{Problem, State, problem};
use actix_web::web;
use serde_json::{Value, json};
use utoipa::OpenApi;

#[derive(OpenApi)]
#[openapi(paths(openapi))]
pub(super) struct Api;

#[derive(OpenApi)]
#[openapi(components(schemas(Problem)))]
struct Refusals;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/openapi.json").get(openapi));
}

/// This description of the routes
#[utoipa::path(get, path = "/openapi.json", responses((status = 200, description = "OpenAPI", body = Object)))]
async fn openapi(state: web::Data<State>) -> web::Json<Value> {
    let mut api = document(super::descriptions(), &state);
    if state.settings.token.is_some() {
        api["components"]["securitySchemes"] = json!({"token": {"type": "http", "scheme": "bearer"}});
        api["security"] = json!([{"token": []}]);
    }
    web::Json(api)
}

/// Some descriptions as one document, with the refusals that any route may give.
pub(in crate::server) fn document(parts: Vec<utoipa::openapi::OpenApi>, state: &State) -> Value {
    let mut api = json!(parts.into_iter().fold(Refusals::openapi(), |all, one| all.merge_from(one)));
    let refusal = json!({
        "description": "A refusal. With 429 and 503, `Retry-After` says when to try again",
        "content": {problem::MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}},
    });
    for path in api["paths"].as_object_mut().into_iter().flat_map(|paths| paths.values_mut()) {
        for operation in path.as_object_mut().into_iter().flat_map(|methods| methods.values_mut()) {
            operation["responses"]["default"] = refusal.clone();
        }
    }
    plain::simplify(&mut api);
    let prefix = &state.settings.path_prefix;
    api["servers"] = json!([{"url": if prefix.is_empty() { "/" } else { prefix }}]);
    api
}
