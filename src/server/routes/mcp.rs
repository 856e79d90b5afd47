//! `/mcp`: the Model Context Protocol over HTTP, with no sessions, so that any replica can answer.

use crate::server::mcp::Tools;
use crate::server::{Params, Problem, State};
use actix_web::http::{StatusCode, Uri, header};
use actix_web::{HttpRequest, HttpResponse, web};
use http_body_util::{BodyExt, Full};
use rmcp::transport::streamable_http_server::session::never::NeverSessionManager;
use rmcp::transport::streamable_http_server::{StreamableHttpServerConfig, StreamableHttpService};
use std::sync::Arc;
use ureq::http::Request;

#[derive(utoipa::OpenApi)]
#[openapi(paths(mcp))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/mcp").post(mcp));
}

/// The protocol demands this check, so `*` stands only for pages on the caller's own machine. An origin that equals
/// the `Host` proves nothing, since any site can point its name at this server.
fn admits(listed: &[String], origin: &str) -> bool {
    let is_local = |uri: Uri| {
        matches!(uri.scheme_str(), Some("http" | "https"))
            && matches!(uri.host(), Some("localhost" | "127.0.0.1" | "[::1]"))
    };
    listed.iter().any(|known| if known == "*" { origin.parse().is_ok_and(is_local) } else { known == origin })
}

/// The Model Context Protocol, with tools that search and read the graph, and a prompt for writing its model
#[utoipa::path(
    post,
    path = "/mcp",
    params(("full" = Option<bool>, Query, description = "Whether replies are full and uncut by default")),
    request_body = Object,
    responses(
        (status = 200, description = "JSON-RPC", body = Object),
        (status = 202, description = "A notification was taken"),
    ),
)]
async fn mcp(
    state: web::Data<State>,
    request: HttpRequest,
    params: Params,
    body: web::Bytes,
) -> Result<HttpResponse, Problem> {
    let mut origins = request.headers().get_all(header::ORIGIN);
    if !origins.all(|origin| origin.to_str().is_ok_and(|origin| admits(&state.settings.cors_origins, origin)))
    {
        return Err(Problem::new(
            StatusCode::FORBIDDEN,
            "this origin is not allowed: for /mcp, server.cors_origins must list it by name",
        ));
    }
    // The gate and the check above treat this route like the others, under whatever name the server has.
    let config = StreamableHttpServerConfig::default()
        .disable_allowed_hosts()
        .disable_allowed_origins()
        .with_max_request_body_bytes(body.len())
        .with_legacy_session_mode(false)
        .with_json_response(true);
    let _cancel_when_dropped = config.cancellation_token.clone().drop_guard();
    let tools = Tools { state: state.clone(), is_full: params.flag("full")? };
    let service = StreamableHttpService::new(
        move || Ok(tools.clone()),
        Arc::new(NeverSessionManager::default()),
        config,
    );
    // The SDK has another version of the `http` crate than the web framework.
    let head = request
        .headers()
        .iter()
        .fold(Request::post("/"), |head, (name, value)| head.header(name.as_str(), value.as_bytes()));
    let (head, body) =
        service.handle(head.body(Full::new(body)).map_err(Problem::bad_request)?).await.into_parts();
    let mut reply =
        HttpResponse::build(StatusCode::from_u16(head.status.as_u16()).map_err(Problem::internal)?);
    for (name, value) in &head.headers {
        reply.append_header((name.as_str(), value.as_bytes()));
    }
    Ok(reply.body(body.collect().await.map_err(Problem::internal)?.to_bytes()))
}
