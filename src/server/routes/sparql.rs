//! `/sparql`: the query operation of the SPARQL 1.1 Protocol.

use crate::server::{Params, Problem, State, own_address};
use crate::sparql::{JsonAnswers, Refusal};
use actix_web::http::header::{self, Accept, Header, Quality};
use actix_web::http::{Method, StatusCode};
use actix_web::{HttpMessage, HttpRequest, HttpResponse, web};
use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, Triple};

const READ_ONLY: &str = "the data is read-only: updates are refused";
/// What a wildcard in `Accept` stands for, best first, each with its name in a service description.
const OFFERED: [(&str, &str); 8] = [
    ("application/sparql-results+json", "SPARQL_Results_JSON"),
    ("text/turtle", "Turtle"),
    ("text/csv", "SPARQL_Results_CSV"),
    ("application/sparql-results+xml", "SPARQL_Results_XML"),
    ("text/tab-separated-values", "SPARQL_Results_TSV"),
    ("application/n-triples", "N-Triples"),
    ("application/rdf+xml", "RDF_XML"),
    ("application/ld+json", "JSON-LD"),
];
/// What rdflib's `Dataset` calls the default graph.
const DEFAULT_GRAPH: &str = "urn:x-rdflib:default";

#[derive(utoipa::OpenApi)]
#[openapi(paths(sparql_get, sparql_post))]
pub(super) struct Api;

/// A query, sent as a form.
#[derive(utoipa::ToSchema)]
#[expect(dead_code)]
struct SparqlForm {
    query: String,
}

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(
        web::resource("/sparql")
            .get(sparql_get)
            .route(web::method(Method::HEAD).to(sparql_get))
            .post(sparql_post),
    );
}

/// Run a SPARQL query, or without one, describe the service
#[utoipa::path(
    get,
    path = "/sparql",
    params(("query" = Option<String>, Query, description = "A SELECT, ASK, CONSTRUCT or DESCRIBE query")),
    responses((status = 200, description = "The result, in these or another format that `Accept` asks for", content(
        (String = "text/turtle"), (JsonAnswers = "application/sparql-results+json"),
    ))),
)]
async fn sparql_get(
    state: web::Data<State>,
    request: HttpRequest,
    params: Params,
) -> Result<HttpResponse, Problem> {
    check(&params)?;
    if request.query_string().is_empty() {
        let (triples, accept) = (description(&own_address(&state, &request))?, accepted(&request)?);
        let written = crate::sparql::write_triples(triples, &accept, &state.engine()?.config.sparql)?;
        return Ok(document(written));
    }
    answer(&state, &request, params.required("query")?.into()).await
}

/// By the SPARQL 1.1 Service Description.
fn description(address: &str) -> Result<Vec<Triple>, Problem> {
    let endpoint = NamedNode::new(format!("{address}/sparql"))
        .map_err(|_| Problem::bad_request("the Host is not valid"))?;
    let sd =
        |name| NamedNode::new_unchecked(format!("http://www.w3.org/ns/sparql-service-description#{name}"));
    let format = |(_, name)| {
        (sd("resultFormat"), NamedNode::new_unchecked(format!("http://www.w3.org/ns/formats/{name}")))
    };
    let facts = [
        (rdf::TYPE.into(), sd("Service")),
        (sd("endpoint"), endpoint.clone()),
        (sd("supportedLanguage"), sd("SPARQL11Query")),
    ];
    let facts = facts.into_iter().chain(OFFERED.map(format));
    Ok(facts.map(|(property, value)| Triple::new(endpoint.clone(), property, value)).collect())
}

/// Run a SPARQL query, sent as the body or as the field `query` of a form
#[utoipa::path(
    post,
    path = "/sparql",
    request_body(
        content = SparqlForm,
        content_type = "application/x-www-form-urlencoded",
        description = "The query may also be the whole body, with the type `application/sparql-query`",
    ),
    responses((status = 200, description = "The result, in these or another format that `Accept` asks for", content(
        (String = "text/turtle"), (JsonAnswers = "application/sparql-results+json"),
    ))),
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
    let picks = |name: &&str| !matches!(params.text(name), Ok(None | Some(DEFAULT_GRAPH)));
    match ["default-graph-uri", "named-graph-uri"].into_iter().find(picks) {
        Some(name) => Err(Problem::bad_request(format!(
            "all graphs are merged into the default graph: leave out {name}"
        ))),
        None => Ok(()),
    }
}

/// The media types that a client takes, best first. A wildcard stands for those that nothing more specific covers.
fn accepted(request: &HttpRequest) -> Result<Vec<String>, Problem> {
    let accept = Accept::parse(request).ok().filter(|accept| !accept.is_empty()).unwrap_or_else(Accept::star);
    let range_of = |media_type: &str| {
        let ranges = [media_type, &format!("{}/*", media_type.split('/').next()?), "*/*"];
        ranges.iter().find_map(|range| accept.iter().find(|item| item.item.essence_str() == *range))
    };
    let mut found = Vec::new();
    for range in accept.ranked() {
        let named = Some(range.essence_str()).filter(|name| !name.ends_with('*'));
        let is_taken = |name: &&str| {
            range_of(name).is_some_and(|item| item.item == range && item.quality > Quality::ZERO)
        };
        found.extend(
            named.into_iter().chain(OFFERED.map(|offered| offered.0)).filter(is_taken).map(str::to_owned),
        );
    }
    if found.is_empty() {
        Err(Refusal::Format("application/sparql-results+json or text/turtle").into())
    } else {
        Ok(found)
    }
}

async fn answer(state: &State, request: &HttpRequest, query: String) -> Result<HttpResponse, Problem> {
    let (accept, engine) = (accepted(request)?, state.engine()?);
    let work =
        state.queries.run(move |gone| engine.checked(|| Ok(engine.sparql_document(&query, &accept, gone)?)));
    Ok(document(work.await?))
}

fn document((media_type, body): (&str, Vec<u8>)) -> HttpResponse {
    HttpResponse::Ok().content_type(media_type).append_header((header::VARY, "Accept")).body(body)
}

impl From<Refusal> for Problem {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Invalid(_) => Self::bad_request(refusal),
            Refusal::Limit { .. } => Self::new(StatusCode::UNPROCESSABLE_ENTITY, refusal),
            Refusal::Format(_) | Refusal::NotXml(_) => Self::new(StatusCode::NOT_ACCEPTABLE, refusal),
            Refusal::Endpoint(error) => error.into(),
            Refusal::Crashed => Self::new(StatusCode::INTERNAL_SERVER_ERROR, refusal),
            Refusal::Cancelled | Refusal::NoThread(_) => Self::busy(refusal),
        }
    }
}
