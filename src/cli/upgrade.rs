//! `keysparq upgrade`.

use super::budget::Budget;
use super::progress::with_progress;
use super::{Outcome, terminal};
use crate::config::Config;
use crate::engine::{Engine, OpenOptions};
use indicatif::DecimalBytes;
use std::path::PathBuf;

/// Check a saved index and bring it up to date in place, so that it opens at once again
#[derive(clap::Args)]
pub(super) struct Upgrade {
    /// The index
    #[arg(value_name = "DIR")]
    index: PathBuf,
    /// A TOML file whose `[properties]` the index is to have [default: those of its build]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// A semantic model that the index is to have [default: that of its build]
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// Refuse a config with names that the data lacks
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    budget: Budget,
}

impl Upgrade {
    pub fn run(self) -> anyhow::Result<Outcome> {
        let mut config = self.config.map(Config::read).transpose()?.unwrap_or_default();
        config.model = self.model.or(config.model);
        self.budget.apply(&self.index)?;
        let options = OpenOptions { config, strict: self.strict, ..OpenOptions::default() };
        let (size, warnings) = Engine::upgrade(&self.index, &with_progress(options))?;
        warnings.iter().for_each(|warning| terminal::warning(warning));
        let index = self.index.display();
        terminal::note(&match size {
            Some(size) => format!("Upgraded {index} ({}).", DecimalBytes(size)),
            None => format!("{index} is whole and up to date."),
        });
        Ok(Outcome::Done)
    }
}
