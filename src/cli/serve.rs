//! `keysparq serve`.

use super::Outcome;
use super::data::Data;
use super::progress::with_progress;
use crate::config::NamedData;
use crate::engine::{Engine, OpenOptions};
use crate::server::{self, Served, Source};
use anyhow::Context;
use itertools::Itertools;
use std::net::TcpListener;
use std::path::PathBuf;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

/// Answer searches and SPARQL over HTTP
#[derive(clap::Args)]
pub(super) struct Serve {
    /// The address and port to listen on; port 0 picks a free one
    #[arg(long, env = "KEYSPARQ_BIND", value_name = "ADDRESS", default_value = "127.0.0.1:8740")]
    bind: String,
    /// One of several data sets, with all routes under /NAME/; can be repeated
    #[arg(long = "dataset", value_name = "NAME=PATH", value_parser = name_and_path, conflicts_with = "paths")]
    datasets: Vec<(String, PathBuf)>,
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

fn name_and_path(text: &str) -> Result<(String, PathBuf), &'static str> {
    text.split_once('=').map(|(name, path)| (name.into(), path.into())).ok_or("write it as NAME=PATH")
}

/// Only a lone data set shows its progress, since several would write over each other.
fn source(paths: Vec<PathBuf>, options: OpenOptions, is_alone: bool) -> Source {
    let watched = paths.iter().chain(&options.config.model).cloned().collect();
    let open = move |first: bool| {
        Engine::open(
            &paths,
            &if first && is_alone { with_progress(options.clone()) } else { options.clone() },
        )
    };
    Source { watched, open: Box::new(open) }
}

impl Serve {
    pub fn run(self) -> anyhow::Result<Outcome> {
        let mut options = self.data.options()?;
        let config = &mut options.config;
        config.server.token = self.token.or(config.server.token.take());
        config.server.path_prefix = self.path_prefix.unwrap_or(config.server.path_prefix.clone());
        if let Some(name) = self.datasets.iter().map(|given| &given.0).duplicates().next() {
            anyhow::bail!(
                "--dataset names {name:?} twice; for several files, give a folder, or a list in the config"
            );
        }
        for (name, path) in self.datasets {
            config.datasets.entry(name).or_default().data = vec![path];
        }
        let (settings, page, sets) = (config.server.clone(), config.page.clone(), config.named_data()?);
        anyhow::ensure!(
            sets.is_empty() || self.data.paths.is_empty(),
            "the config has [datasets], so give the data a name too, with --dataset NAME=PATH"
        );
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

        let with_source = |set: NamedData| {
            let base_iri = set.base_iri.clone().or(options.base_iri.clone());
            let own = OpenOptions { base_iri, config: set.config.clone(), ..options.clone() };
            (source(set.paths.clone(), own, false), set)
        };
        let served = if sets.is_empty() {
            if self.data.paths.is_empty() {
                tracing::info!("no --data was given, so the built-in demo is served");
            }
            Served::One(source(self.data.paths, options, true))
        } else {
            Served::Several(sets.into_iter().map(with_source).collect())
        };
        server::run(listener, settings, page, served)?;
        Ok(Outcome::Done)
    }
}
