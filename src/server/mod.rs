//! The web service.
//!
//! A request passes the [`gate`], which admits, times and logs it, and reaches one of the
//! [`routes`]. A route hands its work to a [`queue`], so the threads that speak HTTP never search.
//! Each piece of work holds one engine from start to end, so a [`reload`] is never half seen.

mod body;
mod gate;
mod journal;
mod mcp;
mod metrics;
mod params;
mod portal;
mod problem;
mod queue;
mod reload;
mod routes;
mod state;

pub(crate) use mcp::serve_stdio;
pub(crate) use reload::Source;

use crate::config::{PageSettings, ServerSettings};
use crate::error::Error;
use actix_cors::Cors;
use actix_web::http::{StatusCode, Uri, header};
use actix_web::middleware::{Compress, DefaultHeaders, from_fn};
use actix_web::{App, HttpResponse, HttpServer, web};
use body::Body;
use params::Params;
use problem::Problem;
use state::{State, own_address};
use std::net::TcpListener;
use std::sync::mpsc;

/// Serves until a signal asks for a stop, or until the data turns out not to open.
pub(crate) fn run(
    listener: TcpListener,
    settings: ServerSettings,
    page: PageSettings,
    source: Source,
) -> anyhow::Result<()> {
    let state = web::Data::new(State::new(checked(settings)?, page)?);
    let address = listener.local_addr()?;
    let url = format!("http://{address}{}/", state.settings.path_prefix);
    let (failure, failed) = mpsc::channel();
    actix_web::rt::System::new().block_on(async {
        let shared = state.clone();
        let server = HttpServer::new(move || {
            let settings = &shared.settings;
            App::new()
                .app_data(shared.clone())
                .app_data(web::PayloadConfig::new(settings.body_kb.saturating_mul(1024)))
                .app_data(web::JsonConfig::default().limit(settings.body_kb.saturating_mul(1024)))
                .wrap(from_fn(gate::pass))
                .wrap(cors(settings))
                .wrap(DefaultHeaders::new().add((header::X_CONTENT_TYPE_OPTIONS, "nosniff")))
                .wrap(Compress::default())
                .configure(|app| mount(app, &settings.path_prefix))
                .default_service(web::to(no_route))
        });
        let server = server
            // So that a client's leaving drops its request, which cancels the work.
            .h1_allow_half_closed(false)
            .tcp_nodelay(true)
            .shutdown_signal(stop_signal()?)
            .shutdown_timeout(state.settings.timeout_ms.get().div_ceil(1000))
            .listen(listener)?
            .run();
        tracing::info!(%url, "listening");
        if !address.ip().is_loopback() && state.settings.token.is_none() {
            tracing::warn!("no token is set: whoever can reach this address can read all the data");
        }
        let handle = server.handle();
        std::thread::Builder::new().name("reload".into()).spawn(move || {
            if let Err(error) = source.keep_current(&state) {
                _ = failure.send(error);
                drop(handle.stop(false));
            }
        })?;
        server.await
    })?;
    failed.try_recv().map_or(Ok(()), |error| Err(error.into()))
}

/// The settings, if they can work, with the prefix as `/path` or empty.
fn checked(mut settings: ServerSettings) -> Result<ServerSettings, Error> {
    let parts = settings.path_prefix.split('/').filter(|part| !part.is_empty());
    settings.path_prefix = parts.map(|part| format!("/{part}")).collect();
    let is_origin = |text: &str| {
        let uri = text.parse::<Uri>().ok();
        uri.and_then(|uri| Some(format!("{}://{}", uri.scheme()?, uri.authority()?)))
            .is_some_and(|uri| uri == text)
    };
    let fault = if !settings.path_prefix.chars().all(|c| c.is_ascii_alphanumeric() || "/-._~".contains(c)) {
        "the path prefix may hold only letters, digits and / - . _ ~".into()
    } else if settings
        .token
        .as_ref()
        .is_some_and(|t| t.is_empty() || !t.bytes().all(|b| b.is_ascii_graphic()))
    {
        "the token must be one or more ASCII characters, without spaces".into()
    } else if settings.log.is_some() && settings.log == settings.picks {
        "server.log and server.picks must be two files".into()
    } else if let Some(origin) =
        settings.cors_origins.iter().find(|origin| *origin != "*" && !is_origin(origin))
    {
        format!("server.cors_origins: {origin:?} is neither * nor an origin such as https://example.org")
    } else {
        return Ok(settings);
    };
    Err(Error::Config(fault))
}

fn mount(app: &mut web::ServiceConfig, prefix: &str) {
    if !prefix.is_empty() {
        // The page's relative links need the final slash.
        app.service(web::redirect(prefix.to_owned(), format!("{prefix}/")));
    }
    app.service(web::scope(prefix).configure(routes::mount));
}

async fn no_route(state: web::Data<State>) -> Result<HttpResponse, Problem> {
    let detail = format!("there is no such route; {}/openapi.json lists them", state.settings.path_prefix);
    Err(Problem::new(StatusCode::NOT_FOUND, detail))
}

fn cors(settings: &ServerSettings) -> Cors {
    let cors = Cors::default().allowed_methods(["GET", "HEAD", "POST"]).allow_any_header();
    let cors = cors.expose_headers([header::RETRY_AFTER]).max_age(3600);
    if settings.cors_origins.iter().any(|origin| origin == "*") {
        return cors.allow_any_origin().send_wildcard();
    }
    settings.cors_origins.iter().fold(cors, |cors, origin| cors.allowed_origin(origin))
}

/// Ends at an interrupt or, on Unix, a request to terminate.
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    #[cfg(unix)]
    let mut terminate = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate())?;
    #[cfg(windows)]
    let mut terminate = tokio::signal::windows::ctrl_shutdown()?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = tokio::signal::ctrl_c() => {}
        }
        tracing::info!("stopping once the open requests are answered");
    })
}
