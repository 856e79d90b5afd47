//! `/openapi.json`: the descriptions of all routes, with what they have in common.

mod plain;

use crate::server::{Problem, State, problem};
use actix_web::web;
use serde_json::{Value, json};
use utoipa::OpenApi;

#[derive(OpenApi)]
#[openapi(paths(openapi), components(schemas(Problem)))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/openapi.json").get(openapi));
}

/// This description of the routes
#[utoipa::path(get, path = "/openapi.json", responses((status = 200, description = "OpenAPI", body = Object)))]
async fn openapi(state: web::Data<State>) -> web::Json<Value> {
    let merged = super::descriptions().into_iter().reduce(|all, one| all.merge_from(one));
    let mut api = json!(merged);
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
    if state.settings.token.is_some() {
        api["components"]["securitySchemes"] = json!({"token": {"type": "http", "scheme": "bearer"}});
        api["security"] = json!([{"token": []}]);
    }
    web::Json(api)
}
