//! `keysparq model`.

use super::data::Data;
use super::progress::with_progress;
use super::{Outcome, write_json};
use crate::model::ModelSource;
use anyhow::Context;
use std::io::Write;

/// Print the semantic model as a file to edit, check a written one, mend it in a browser, or brief an assistant
#[derive(clap::Args)]
pub(super) struct Model {
    /// Say what each part of the model finds, and fail if one is faulty or, with --strict, has a warning
    #[arg(long)]
    check: bool,
    /// Print the file format and a profile of the data, from which an assistant can write a model
    #[arg(long, conflicts_with = "check")]
    brief: bool,
    /// How to print the check
    #[arg(long, short, value_enum, default_value_t, requires = "check")]
    format: Format,
    #[cfg(feature = "server")]
    #[command(flatten)]
    workbench: Workbench,
    #[command(flatten)]
    data: Data,
}

#[cfg(feature = "server")]
#[derive(clap::Args)]
struct Workbench {
    /// Serve the workbench on loopback: a page for mending the --model file, which need not exist yet
    #[arg(long, conflicts_with_all = ["check", "brief"])]
    edit: bool,
    /// The workbench's port; 0 picks a free one
    #[arg(long, default_value_t = 8741, requires = "edit")]
    port: u16,
    /// Where the workbench keeps its cases [default: cases.jsonl beside the model]
    #[arg(long, value_name = "FILE", requires = "edit")]
    cases: Option<std::path::PathBuf>,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// A line for each part
    #[default]
    Text,
    /// The reply of the MCP tool
    Json,
}

impl Model {
    pub fn run(self, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        #[cfg(feature = "server")]
        if self.workbench.edit {
            return self.workbench.run(&self.data, out);
        }
        let mut options = with_progress(self.data.options()?);
        // A faulty model would keep the data from opening, and a brief needs none.
        let file = options.config.model.take_if(|_| self.check || self.brief);
        let source = file.filter(|_| self.check).as_deref().map(ModelSource::read).transpose()?;
        let engine = self.data.open_with(&options)?;
        if !self.check {
            write!(out, "{}", if self.brief { engine.brief()? } else { engine.model_file()? })?;
            return Ok(Outcome::Done);
        }
        let source =
            source.as_ref().or(engine.model.as_ref()).context("--check needs a model: give --model FILE")?;
        let report = engine.check_model(source)?;
        match self.format {
            Format::Text => write!(out, "{report}")?,
            Format::Json => write_json(out, &report)?,
        }
        anyhow::ensure!(report.faults == 0, "{}: the model has errors", source.name);
        anyhow::ensure!(
            !options.strict || report.warnings == 0,
            "{}: --strict allows no warnings",
            source.name
        );
        Ok(Outcome::Done)
    }
}

#[cfg(feature = "server")]
impl Workbench {
    fn run(self, data: &Data, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        let mut options = with_progress(data.options()?);
        let model = options.config.model.take();
        let model = model.context("--edit needs a file to save to: give --model FILE, which may be new")?;
        let cases = self.cases.unwrap_or_else(|| model.with_file_name("cases.jsonl"));
        let listener = std::net::TcpListener::bind((std::net::Ipv4Addr::LOCALHOST, self.port))
            .with_context(|| format!("cannot listen on port {}; choose another with --port", self.port))?;
        let bench = crate::workbench::Bench::open(data.open_with(&options)?, model, cases)?;
        crate::workbench::serve(bench, listener, |address| {
            super::terminal::note(
                "Open this address. Each change is saved at once, and Ctrl-C ends the workbench.",
            );
            writeln!(out, "{address}").and_then(|()| out.flush())
        })?;
        Ok(Outcome::Done)
    }
}
