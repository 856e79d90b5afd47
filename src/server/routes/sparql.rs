//! `/sparql`: the query operation of the SPARQL 1.1 Protocol.

use crate::server::{Params, Problem, State};
use crate::sparql::Refusal;
use actix_web::http::StatusCode;
use actix_web::http::header::{self, Accept, Header, Quality};
use actix_web::{HttpMessage, HttpRequest, HttpResponse, web};

const READ_ONLY: &str = "the data is read-only: updates are refused";

#[derive(utoipa::OpenApi)]
#[openapi(paths(sparql_get, sparql_post))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/sparql").get(sparql_get).post(sparql_post));
}

/// Run a SPARQL query
#[utoipa::path(
    get,
    path = "/sparql",
    params(("query" = String, Query, description = "A SELECT, ASK, CONSTRUCT or DESCRIBE query")),
    responses((status = 200, description = "The result, in the format that `Accept` asks for")),
)]
async fn sparql_get(
    state: web::Data<State>,
    request: HttpRequest,
    params: Params,
) -> Result<HttpResponse, Problem> {
    check(&params)?;
    answer(&state, &request, params.required("query")?.into()).await
}

/// Run a SPARQL query, sent as the body or as the field `query` of a form
#[utoipa::path(
    post,
    path = "/sparql",
    request_body(content((String = "application/sparql-query"), (Object = "application/x-www-form-urlencoded"))),
    responses((status = 200, description = "The result, in the format that `Accept` asks for")),
)]
async fn sparql_post(
    state: web::Data<State>,
    request: HttpRequest,
    params: Params,
    body: web::Bytes,
) -> Result<HttpResponse, Problem> {
    check(&params)?;
    let body = std::str::from_utf8(&body).map_err(|_| Problem::bad_request("the body is not UTF-8"))?;
    let query = match request.content_type().to_ascii_lowercase().as_str() {
        "application/sparql-query" => body.into(),
        "application/x-www-form-urlencoded" => {
            let form = Params::parse(body)?;
            check(&form)?;
            form.required("query")?.into()
        }
        "application/sparql-update" => return Err(Problem::bad_request(READ_ONLY)),
        _ => {
            let detail = "send the query as application/sparql-query or application/x-www-form-urlencoded";
            return Err(Problem::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, detail));
        }
    };
    answer(&state, &request, query).await
}

/// Refuses the parts of the protocol that would change the data or pick from it.
fn check(params: &Params) -> Result<(), Problem> {
    if params.text("update")?.is_some() {
        return Err(Problem::bad_request(READ_ONLY));
    }
    match ["default-graph-uri", "named-graph-uri"].iter().find(|name| !matches!(params.text(name), Ok(None)))
    {
        Some(name) => Err(Problem::bad_request(format!(
            "all graphs are merged into the default graph: leave out {name}"
        ))),
        None => Ok(()),
    }
}

async fn answer(state: &State, request: &HttpRequest, query: String) -> Result<HttpResponse, Problem> {
    let mut accept = Accept::parse(request).unwrap_or_else(|_| Accept::star());
    accept.retain(|item| item.quality > Quality::ZERO);
    let accept: Vec<_> =
        accept.ranked().iter().map(|media_type| media_type.essence_str().to_owned()).collect();
    let engine = state.engine()?;
    let (media_type, body) =
        state.queries.run(move |gone| Ok(engine.sparql_document(&query, &accept, gone)?)).await?;
    Ok(HttpResponse::Ok().content_type(media_type).append_header((header::VARY, "Accept")).body(body))
}

impl From<Refusal> for Problem {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Invalid(_) => Self::bad_request(refusal),
            Refusal::Limit { .. } => Self::new(StatusCode::UNPROCESSABLE_ENTITY, refusal),
            Refusal::Format(_) => Self::new(StatusCode::NOT_ACCEPTABLE, refusal),
            Refusal::Endpoint(error) => error.into(),
            Refusal::Cancelled | Refusal::NoThread(_) => Self::busy(refusal),
        }
    }
}
