//! `keysparq serve`.

use super::Outcome;
use super::data::Data;
use super::progress::with_progress;
use crate::engine::Engine;
use crate::server::{self, Source};
use anyhow::Context;
use std::net::TcpListener;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

/// Answer searches and SPARQL over HTTP
#[derive(clap::Args)]
pub(super) struct Serve {
    /// The address and port to listen on; port 0 picks a free one
    #[arg(long, env = "KEYSPARQ_BIND", value_name = "ADDRESS", default_value = "127.0.0.1:8740")]
    bind: String,
    /// A bearer token that every route requires, but for /health and the page's own files
    #[arg(long, env = "KEYSPARQ_TOKEN", hide_env_values = true)]
    token: Option<String>,
    /// A path, such as /search, under which all routes lie
    #[arg(long, value_name = "PATH")]
    path_prefix: Option<String>,
    /// The form of the log on standard error
    #[arg(long, value_enum, default_value_t)]
    log_format: LogFormat,
    /// The least level to log: off, error, warn or info, which has every request
    #[arg(long, value_name = "LEVEL", default_value = "info")]
    log_level: LevelFilter,
    #[command(flatten)]
    data: Data,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum LogFormat {
    #[default]
    Text,
    Json,
}

impl Serve {
    pub fn run(self) -> anyhow::Result<Outcome> {
        let options = self.data.options()?;
        let (mut settings, page) = (options.config.server.clone(), options.config.page.clone());
        settings.token = self.token.or(settings.token);
        settings.path_prefix = self.path_prefix.unwrap_or(settings.path_prefix);
        let listener =
            TcpListener::bind(&self.bind).with_context(|| format!("cannot listen on {}", self.bind))?;

        let log = tracing_subscriber::fmt::layer().with_writer(std::io::stderr).with_target(false);
        let log = match self.log_format {
            LogFormat::Text => log.boxed(),
            LogFormat::Json => log.json().flatten_event(true).boxed(),
        };
        let libraries = self.log_level.min(LevelFilter::WARN);
        let levels = Targets::new().with_default(libraries).with_target("keysparq", self.log_level);
        tracing_subscriber::registry().with(log).with(levels).init();

        if self.data.paths.is_empty() {
            tracing::info!("no --data was given, so the built-in demo is served");
        }
        let paths = self.data.paths;
        let watched = paths.iter().chain(&options.config.model).cloned().collect();
        let open = move |first: bool| {
            Engine::open(&paths, &if first { with_progress(options.clone()) } else { options.clone() })
        };
        server::run(listener, settings, page, Source { watched, open: Box::new(open) })?;
        Ok(Outcome::Done)
    }
}
