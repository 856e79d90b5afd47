//! The web service.
//!
//! A request passes the [`gate`], which admits, times and logs it, and reaches one of the
//! [`routes`]. A route hands its work to a [`queue`], so the threads that speak HTTP never search.
//! Each piece of work holds one engine from start to end, so a [`reload`] is never half seen.
//!
//! With several [`datasets`], each has a [`State`] of its own behind a gate of its own, and the [`root`] lists them.

mod body;
mod datasets;
mod gate;
mod journal;
mod mcp;
mod metrics;
mod params;
mod portal;
mod problem;
mod queue;
mod reload;
mod root;
mod routes;
mod settings;
mod state;

pub(crate) use mcp::serve_stdio;
pub(crate) use reload::Source;

use crate::config::{NamedData, PageSettings, ServerSettings};
use actix_cors::Cors;
use actix_web::http::{StatusCode, header};
use actix_web::middleware::{Compress, DefaultHeaders, from_fn};
use actix_web::{App, HttpRequest, HttpResponse, HttpServer, web};
use anyhow::Context;
use body::Body;
use datasets::{Datasets, Member};
use params::Params;
use problem::Problem;
use settings::checked;
use state::{Role, State, own_address};
use std::net::TcpListener;
use std::sync::mpsc;

pub(crate) enum Served {
    One(Source),
    Several(Vec<(Source, NamedData)>),
}

/// Serves until a signal asks for a stop, or until it turns out that none of the data opens.
pub(crate) fn run(
    listener: TcpListener,
    settings: ServerSettings,
    page: PageSettings,
    served: Served,
) -> anyhow::Result<()> {
    let (top, mut members, mut sources) = (State::new(checked(settings)?, page)?, Vec::new(), Vec::new());
    let state = web::Data::new(if let Served::One(_) = served { top } else { top.into_root()? });
    match served {
        Served::One(source) => sources.push((source, state.clone())),
        Served::Several(sets) => {
            for (source, NamedData { name, iri, config, .. }) in sets {
                let own = || state.member(&name, checked(config.server)?, config.page);
                let own = web::Data::new(own().with_context(|| format!("the data set {name:?}"))?);
                sources.push((source, own.clone()));
                members.push(Member { name, iri, state: own });
            }
        }
    }
    let sets = web::Data::new(Datasets(members));
    let address = listener.local_addr()?;
    let url = format!("http://{address}{}/", state.settings.path_prefix);
    let (failure, failed) = mpsc::channel();
    actix_web::rt::System::new().block_on(async {
        let shared = state.clone();
        let server = HttpServer::new(move || {
            let settings = &shared.settings;
            App::new()
                .app_data(sets.clone())
                .app_data(web::PayloadConfig::new(settings.body_kb.saturating_mul(1024)))
                .app_data(web::JsonConfig::default().limit(settings.body_kb.saturating_mul(1024)))
                .wrap(cors(settings))
                .wrap(DefaultHeaders::new().add((header::X_CONTENT_TYPE_OPTIONS, "nosniff")))
                .wrap(Compress::default())
                .configure(|app| mount_all(app, &shared, &sets))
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
        for (_, own) in
            sources.iter().filter(|(_, own)| !address.ip().is_loopback() && own.settings.token.is_none())
        {
            let dataset = own.name();
            tracing::warn!(dataset, "no token is set: whoever can reach this address can read all the data");
        }
        let handle = server.handle();
        std::thread::Builder::new().name("start".into()).spawn(move || {
            if let Err(error) = reload::start(sources, &state) {
                _ = failure.send(error);
                drop(handle.stop(false));
            }
        })?;
        server.await
    })?;
    failed.try_recv().map_or(Ok(()), Err)
}

/// Puts some routes under a state's prefix, behind its gate. No request reaches a state but through that state's gate.
fn mount(
    app: &mut web::ServiceConfig,
    prefix: &str,
    state: &web::Data<State>,
    routes: fn(&mut web::ServiceConfig),
) {
    let scope =
        web::scope(prefix).app_data(state.clone()).configure(routes).default_service(web::to(no_route));
    let scope = if prefix.is_empty() { scope } else { scope.route("", web::to(add_slash)) };
    app.service(scope.wrap(from_fn(gate::pass)));
}

fn mount_all(app: &mut web::ServiceConfig, top: &web::Data<State>, sets: &Datasets) {
    for set in &sets.0 {
        mount(app, &set.state.settings.path_prefix, &set.state, routes::mount);
    }
    mount(app, &top.settings.path_prefix, top, if sets.0.is_empty() { routes::mount } else { root::mount });
    // What lies outside the prefix is logged and counted too.
    mount(app, "", top, |_| {});
}

/// The page's relative links need the final slash.
async fn add_slash(state: web::Data<State>, request: HttpRequest) -> web::Redirect {
    let query = request.uri().query().map(|query| format!("?{query}"));
    web::Redirect::to(format!("{}/{}", state.settings.path_prefix, query.unwrap_or_default()))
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
