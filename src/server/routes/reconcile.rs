//! `/reconcile`, the Reconciliation API 0.2 that OpenRefine speaks.

use crate::engine::Engine;
use crate::lookup::{Reconciled, Sought};
use crate::server::{Params, Problem, State};
use actix_web::http::header;
use actix_web::{HttpRequest, HttpResponse, web};
use serde_json::{Value, json};
use std::collections::BTreeMap;

#[derive(utoipa::OpenApi)]
#[openapi(paths(reconcile_get, reconcile_post, suggest))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/reconcile").get(reconcile_get).post(reconcile_post));
    app.service(web::resource("/reconcile/suggest/{what}").get(suggest));
}

const BATCH: usize = 100;
const PAGE: usize = 10;

/// The manifest of the reconciliation service, or the candidates for a batch of queries
#[utoipa::path(
    get,
    path = "/reconcile",
    params(("queries" = Option<String>, Query, description = "A batch, as JSON")),
    responses((status = 200, description = "As the Reconciliation API 0.2 defines", body = Object)),
)]
async fn reconcile_get(
    state: web::Data<State>,
    request: HttpRequest,
    params: Params,
) -> Result<HttpResponse, Problem> {
    match params.text("queries")? {
        Some(queries) => batch(&state, queries).await,
        None => {
            let base = base(&state, &request);
            state.json(move |engine| Ok(manifest(engine, &base))).await
        }
    }
}

/// The candidates for a batch of queries, sent as the field `queries` of a form
#[utoipa::path(
    post,
    path = "/reconcile",
    request_body(content = Object, content_type = "application/x-www-form-urlencoded"),
    responses((status = 200, description = "As the Reconciliation API 0.2 defines", body = Object)),
)]
async fn reconcile_post(state: web::Data<State>, body: String) -> Result<HttpResponse, Problem> {
    batch(&state, Params::parse(&body)?.required("queries")?).await
}

async fn batch(state: &State, queries: &str) -> Result<HttpResponse, Problem> {
    let queries: BTreeMap<String, Sought> = super::refine::read(queries.as_bytes())?;
    if queries.len() > BATCH {
        return Err(Problem::bad_request(format!(
            "the batch has {} queries, and the limit is {BATCH}",
            queries.len()
        )));
    }
    // One cell that is too long must not fail the other rows of its batch.
    let reply = |found: Result<Vec<Reconciled>, crate::error::Error>| {
        found.map_or_else(
            |error| json!({"result": [], "error": error.to_string()}),
            |found| json!({"result": found}),
        )
    };
    state
        .json(move |engine| {
            Ok(Value::from_iter(
                queries.iter().map(|(key, q)| (key, reply(engine.answer(|data| data.reconcile(q))))),
            ))
        })
        .await
}

/// Entities, types or properties for the beginning of a name
#[utoipa::path(
    get,
    path = "/reconcile/suggest/{what}",
    params(
        ("what" = String, Path, description = "`entity`, `type` or `property`"),
        ("prefix" = String, Query, description = "The name so far"),
        ("cursor" = Option<usize>, Query, description = "The number of results to skip"),
    ),
    responses((status = 200, description = "As the Reconciliation API 0.2 defines", body = Object)),
)]
async fn suggest(
    state: web::Data<State>,
    what: web::Path<String>,
    params: Params,
) -> Result<HttpResponse, Problem> {
    let (query, cursor) = (params.required("prefix")?.to_owned(), params.number("cursor")?.unwrap_or(0));
    let find = move |engine: &Engine| {
        let found = match what.as_str() {
            "type" | "property" => engine.data.vocabulary(*what == "type", &query),
            "entity" => {
                let sought = Sought { query, limit: Some(engine.config.limits.k), ..Sought::default() };
                engine
                    .answer(|data| data.reconcile(&sought))?
                    .iter()
                    .map(|candidate| json!(candidate))
                    .collect()
            }
            _ => {
                return Err(crate::error::Error::Request(
                    "only entity, type and property can be suggested".into(),
                ));
            }
        };
        Ok(json!({"result": Value::from_iter(found.into_iter().skip(cursor).take(PAGE))}))
    };
    state.json(find).await
}

fn manifest(engine: &Engine, base: &str) -> Value {
    let service = |what: &str| json!({"service_url": format!("{base}/reconcile"), "service_path": format!("/suggest/{what}")});
    json!({
        "versions": ["0.2"],
        "name": "keysparq",
        "identifierSpace": "http://www.w3.org/2000/01/rdf-schema#Resource",
        "schemaSpace": "http://www.w3.org/1999/02/22-rdf-syntax-ns#Property",
        "serviceVersion": env!("CARGO_PKG_VERSION"),
        "batchSize": BATCH,
        "defaultTypes": Value::from_iter(engine.data.vocabulary(true, "").into_iter().take(PAGE)),
        "view": {"url": format!("{base}/#card:{{{{id}}}}")},
        "suggest": {"entity": service("entity"), "type": service("type"), "property": service("property")},
    })
}

/// The address by which the client knows this server.
fn base(state: &State, request: &HttpRequest) -> String {
    let forwarded = request.connection_info();
    let direct = request
        .headers()
        .get(header::HOST)
        .and_then(|host| host.to_str().ok())
        .filter(|_| !state.settings.behind_proxy);
    let (scheme, host) = direct.map_or((forwarded.scheme(), forwarded.host()), |host| ("http", host));
    format!("{scheme}://{host}{}", state.settings.path_prefix)
}
