//! The routes at the root of a server with several data sets.
//!
//! The gate asks for no token here. Each route shows a request only those data sets that its token opens.

mod list;
mod monitor;
mod search;
mod text2sparql;

use super::datasets::Datasets;
use super::{State, routes};
use actix_web::web;
use serde_json::{Value, json};
use utoipa::OpenApi;

#[derive(OpenApi)]
#[openapi(paths(list::list, search::search, text2sparql::text2sparql, monitor::health, monitor::metrics))]
struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    routes::page::mount(app);
    app.service(web::resource("/api/datasets").get(list::list))
        .service(web::resource("/api/search").get(search::search))
        .service(web::resource("/text2sparql").get(text2sparql::text2sparql))
        .service(web::resource("/health").get(monitor::health).head(monitor::health))
        .service(web::resource("/metrics").get(monitor::metrics))
        .service(web::resource("/openapi.json").get(openapi));
}

async fn openapi(state: web::Data<State>, sets: web::Data<Datasets>) -> web::Json<Value> {
    let mut api = routes::openapi::document(vec![Api::openapi()], &state);
    api["info"]["description"] = "Several data sets. NAME/openapi.json describes the routes of each.".into();
    if sets.have_tokens() {
        api["components"]["securitySchemes"] = json!({"token": {"type": "http", "scheme": "bearer"}});
        api["security"] = json!([{}, {"token": []}]);
    }
    web::Json(api)
}
