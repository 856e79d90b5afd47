//! The arguments that say which data to open, shared by all commands.

use super::progress::with_progress;
use super::terminal;
use crate::config::Config;
use crate::engine::{Engine, OpenOptions};
use std::path::PathBuf;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Data")]
pub(super) struct Data {
    /// An RDF file, a folder, a saved index, or - for standard input; can be repeated [default: a built-in demo]
    #[arg(long = "data", short = 'd', value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// The IRI against which relative IRIs are resolved
    #[arg(long, value_name = "IRI")]
    base_iri: Option<String>,
    /// Refuse faulty data, instead of repairing or skipping the faults, and a config with names that the data lacks
    #[arg(long)]
    strict: bool,
    /// A TOML file of settings
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// A semantic model: the kinds of thing in the data, their names and their fields [default: the inferred one]
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
}

impl Data {
    pub fn options(&self) -> anyhow::Result<OpenOptions> {
        let mut config = self.config.as_ref().map(Config::read).transpose()?.unwrap_or_default();
        config.model = self.model.clone().or(config.model);
        Ok(OpenOptions { base_iri: self.base_iri.clone(), strict: self.strict, config, ..Default::default() })
    }

    /// Opens the data, showing progress and warnings.
    pub fn open(&self) -> anyhow::Result<Engine> {
        self.open_with(&with_progress(self.options()?))
    }

    pub fn open_with(&self, options: &OpenOptions) -> anyhow::Result<Engine> {
        if self.paths.is_empty() {
            terminal::note("No --data was given, so this is the built-in demo.");
        }
        let engine = Engine::open(&self.paths, options)?;
        engine.warnings().iter().for_each(|warning| terminal::warning(warning));
        Ok(engine)
    }
}
