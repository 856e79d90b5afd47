//! The arguments that say which data to open, shared by all commands.

use super::terminal;
use crate::config::Config;
use crate::engine::{Engine, OpenOptions};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// A load that is over sooner than this shows no bar.
const QUIET: Duration = Duration::from_millis(300);

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Data")]
pub(super) struct Data {
    /// An RDF file, a folder, a saved index, or - for standard input; can be repeated [default: a built-in demo]
    #[arg(long = "data", short = 'd', value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// The IRI against which relative IRIs are resolved
    #[arg(long, value_name = "IRI")]
    base_iri: Option<String>,
    /// Refuse faulty data, instead of repairing or skipping the faults
    #[arg(long)]
    strict: bool,
    /// A TOML file of settings
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

impl Data {
    pub fn options(&self) -> anyhow::Result<OpenOptions> {
        let config = self.config.as_ref().map(Config::read).transpose()?.unwrap_or_default();
        Ok(OpenOptions { base_iri: self.base_iri.clone(), strict: self.strict, config, ..Default::default() })
    }

    /// Opens the data, showing progress and warnings.
    pub fn open(&self) -> anyhow::Result<Engine> {
        let engine = Engine::open(&self.paths, &with_progress(self.options()?))?;
        engine.warnings().iter().for_each(|warning| terminal::warning(warning));
        Ok(engine)
    }
}

/// Adds a bar, drawn if standard error is a terminal and cleared when the options are dropped.
pub(super) fn with_progress(options: OpenOptions) -> OpenOptions {
    let style = |template| ProgressStyle::with_template(template).expect("the template is valid");
    let bar = ProgressBar::hidden().with_finish(ProgressFinish::AndClear);
    let reading = style("Reading {wide_bar:.cyan/dim} {decimal_bytes} of {decimal_total_bytes}, {eta} left");
    let (indexing, streaming) =
        (style("{spinner} Indexing, {elapsed}"), style("{spinner} Reading, {elapsed}"));
    let shown = std::sync::Once::new();
    let progress = move |read: u64, total: u64| {
        if bar.elapsed() < QUIET && read < total {
            return;
        }
        bar.set_length(total);
        bar.set_position(read);
        bar.set_style(
            if total == 0 {
                &streaming
            } else if read < total {
                &reading
            } else {
                &indexing
            }
            .clone(),
        );
        if bar.elapsed() >= QUIET {
            shown.call_once(|| {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar.enable_steady_tick(Duration::from_millis(100));
            });
        }
    };
    OpenOptions { progress: Some(Arc::new(progress)), ..options }
}
