//! `/reconcile`, the Reconciliation API 0.2 that OpenRefine speaks.

use crate::engine::Engine;
use crate::lookup::{Card, Extension, Reconciled, Sought};
use crate::server::body::from_json;
use crate::server::gate::check_token;
use crate::server::{Params, Problem, State, own_address};
use actix_web::http::{StatusCode, header};
use actix_web::{HttpRequest, HttpResponse, web};
use serde_json::{Value, json};
use std::collections::BTreeMap;

#[derive(utoipa::OpenApi)]
#[openapi(paths(reconcile_get, reconcile_post, suggest, properties, preview))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/reconcile").get(reconcile_get).post(reconcile_post));
    app.service(web::resource("/reconcile/suggest/{what}").get(suggest));
    app.service(web::resource("/reconcile/properties").get(properties));
    app.service(web::resource("/reconcile/preview").get(preview));
}

const BATCH: usize = 100;
const PAGE: usize = 10;
/// Facts in a preview, and values in each.
const PREVIEWED: (usize, usize) = (6, 3);

/// The manifest of the reconciliation service, the candidates for a batch of queries, or the values of some entities
#[utoipa::path(
    get,
    path = "/reconcile",
    params(
        ("queries" = Option<String>, Query, description = "A batch, as JSON"),
        ("extend" = Option<String>, Query, description = "Entities and properties, as JSON"),
    ),
    responses((status = 200, description = "As the Reconciliation API 0.2 defines", body = Object)),
)]
async fn reconcile_get(
    state: web::Data<State>,
    request: HttpRequest,
    params: Params,
) -> Result<HttpResponse, Problem> {
    if params.text("queries")?.or(params.text("extend")?).is_some() {
        return answer(&state, &request, &params).await;
    }
    // A client must read the manifest to learn that it needs a token.
    let (address, is_guarded) = (own_address(&state, &request), state.settings.token.is_some());
    let is_admitted = check_token(&request, &state.settings).is_ok();
    state.json(move |engine| Ok(manifest(is_admitted.then_some(engine), &address, is_guarded))).await
}

/// The candidates for a batch of queries, sent as the field `queries` of a form, or the values for `extend`
#[utoipa::path(
    post,
    path = "/reconcile",
    request_body(content = Object, content_type = "application/x-www-form-urlencoded"),
    responses((status = 200, description = "As the Reconciliation API 0.2 defines", body = Object)),
)]
async fn reconcile_post(
    state: web::Data<State>,
    request: HttpRequest,
    body: String,
) -> Result<HttpResponse, Problem> {
    answer(&state, &request, &Params::parse(&body)?).await
}

async fn answer(state: &State, request: &HttpRequest, params: &Params) -> Result<HttpResponse, Problem> {
    check_token(request, &state.settings)?;
    let Some(extension) = params.text("extend")? else {
        return batch(state, params.required("queries")?).await;
    };
    let extension: Extension = from_json(extension.as_bytes())?;
    state.json(move |engine| engine.answer(|data| data.extend(&extension))).await
}

async fn batch(state: &State, queries: &str) -> Result<HttpResponse, Problem> {
    let queries: BTreeMap<String, Sought> = from_json(queries.as_bytes())?;
    if queries.len() > BATCH {
        return Err(Problem::bad_request(format!(
            "the batch has {} queries, and the limit is {BATCH}",
            queries.len()
        )));
    }
    // One cell that is too long must not fail the other rows of its batch. OpenRefine marks a row as failed only if it
    // has no `result`, and takes an empty one for "no match".
    let reply = |found: Result<Vec<Reconciled>, crate::error::Error>| {
        found.map_or_else(|error| json!({"error": error.to_string()}), |found| json!({"result": found}))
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

/// The properties that members of a class have, commonest first
#[utoipa::path(
    get,
    path = "/reconcile/properties",
    params(
        ("type" = Option<String>, Query, description = "The IRI of the class. Without it, all properties are listed"),
        ("limit" = Option<usize>, Query, description = "The most to list"),
    ),
    responses((status = 200, description = "As the Reconciliation API 0.2 defines", body = Object)),
)]
async fn properties(state: web::Data<State>, params: Params) -> Result<HttpResponse, Problem> {
    let (class, limit) = (params.text("type")?.unwrap_or_default().to_owned(), params.number("limit")?);
    let propose = move |engine: &Engine| {
        let found = engine.data.properties_of(&class).into_iter().take(limit.unwrap_or(usize::MAX));
        Ok(json!({"type": class, "properties": Value::from_iter(found)}))
    };
    state.json(propose).await
}

/// A small page about an entity, for a frame
#[utoipa::path(
    get,
    path = "/reconcile/preview",
    params(("id" = String, Query, description = "A full IRI")),
    responses((status = 200, description = "HTML")),
)]
async fn preview(state: web::Data<State>, request: HttpRequest) -> Result<HttpResponse, Problem> {
    // A client may put the IRI here with its `&` and `+` unescaped.
    let id = request
        .query_string()
        .strip_prefix("id=")
        .ok_or_else(|| Problem::bad_request("the parameter id is missing"))?;
    let (id, engine) =
        (percent_encoding::percent_decode_str(id).decode_utf8_lossy().into_owned(), state.engine()?);
    let find = move |_: &_| {
        let unknown = || Problem::new(StatusCode::NOT_FOUND, format!("the data says nothing about {id:?}"));
        Ok(small_page(&engine.card(&id, None)?.ok_or_else(unknown)?))
    };
    let page = state.searches.run(find).await?;
    let policy = (header::CONTENT_SECURITY_POLICY, "default-src 'none'; style-src 'unsafe-inline'");
    Ok(HttpResponse::Ok().content_type(header::ContentType::html()).insert_header(policy).body(page))
}

fn small_page(card: &Card) -> String {
    let text = html_escape::encode_safe;
    let facts =
        card.facts.iter().filter(|fact| !fact.inverse && fact.values.iter().any(|it| it.label != card.label));
    let lines = facts.take(PREVIEWED.0).map(|fact| {
        let values = Vec::from_iter(fact.values.iter().take(PREVIEWED.1).map(|value| text(&value.label)));
        format!("<div><i>{}</i>: {}</div>", text(&fact.label), values.join(", "))
    });
    let (name, class) = (text(&card.label), card.class.as_ref().map(text).unwrap_or_default());
    format!(
        "<!doctype html><title>{name}</title><body style=\"font: 13px sans-serif\"><b>{name}</b> {class}{}",
        String::from_iter(lines)
    )
}

/// Without the engine, it says nothing about the data.
fn manifest(engine: Option<&Engine>, address: &str, is_guarded: bool) -> Value {
    let service = |path: &str| json!({"service_url": format!("{address}/reconcile"), "service_path": path});
    let classes = engine.map(|engine| engine.data.vocabulary(true, "")).unwrap_or_default();
    let mut manifest = json!({
        "versions": ["0.2"],
        "name": "keysparq",
        "identifierSpace": "http://www.w3.org/2000/01/rdf-schema#Resource",
        "schemaSpace": "http://www.w3.org/1999/02/22-rdf-syntax-ns#Property",
        "serviceVersion": env!("CARGO_PKG_VERSION"),
        "batchSize": BATCH,
        "defaultTypes": Value::from_iter(classes.into_iter().take(PAGE)),
        "view": {"url": format!("{address}/#card:{{{{id}}}}")},
        "suggest": {
            "entity": service("/suggest/entity"),
            "type": service("/suggest/type"),
            "property": service("/suggest/property"),
        },
        "extend": {"propose_properties": service("/properties"), "property_settings": [{
            "name": "limit",
            "label": "Limit",
            "type": "number",
            "default": 0,
            "help_text": "The most values for each row, or 0 for all",
        }]},
    });
    // A frame cannot send the token.
    if is_guarded {
        manifest["authentication"] = json!({"type": "apiKey", "in": "header", "name": "Authorization"});
    } else {
        manifest["preview"] =
            json!({"url": format!("{address}/reconcile/preview?id={{{{id}}}}"), "width": 400, "height": 140});
    }
    manifest
}
