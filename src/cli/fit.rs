//! `keysparq fit`.

use super::Outcome;
use super::data::Data;
use super::eval::headline;
use super::terminal;
use crate::cost::Part;
use crate::engine::{Engine, OpenOptions};
use crate::eval::{self, Case, Suite};
use crate::ranking::Adjustment;
use crate::suggest::Scoring;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::io::Write;
use std::path::{Path, PathBuf};

/// Adjust the ranking to the picks or cases of one graph (--data), or fit the cost's weights to several (--graphs)
#[derive(clap::Args)]
pub(super) struct Fit {
    /// Files of picks or cases. With --graphs, case files, each named GRAPH.ANYTHING.jsonl
    #[arg(required = true)]
    cases: Vec<PathBuf>,
    /// A folder that holds each GRAPH, as a folder of data or a saved index; can be repeated
    #[arg(long, value_name = "DIR", conflicts_with = "paths")]
    graphs: Vec<PathBuf>,
    /// Also score each graph with weights that were fitted without it
    #[arg(long, requires = "graphs")]
    leave_one_out: bool,
    #[command(flatten)]
    data: Data,
}

fn graph_of(cases: &Path) -> String {
    cases.file_name().unwrap_or_default().to_string_lossy().split('.').next().unwrap_or_default().to_owned()
}

impl Fit {
    pub fn run(self, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        // An earlier adjustment is replaced, and need not exist yet.
        let mut options = self.data.options()?;
        options.config.adjustment = None;
        if self.graphs.is_empty() { self.adjustment(&options, out) } else { self.weights(&options, out) }
    }

    fn adjustment(&self, options: &OpenOptions, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        let engine = Engine::open(&self.data.paths, options)?;
        let offers = self
            .cases
            .iter()
            .map(|path| eval::offers(&engine, path))
            .collect::<Result<Vec<_>, _>>()?
            .concat();
        let usable = offers.iter().filter(|offer| offer.iter().any(|offered| offered.1)).count();
        if usable < offers.len() {
            terminal::warning(&format!(
                "{} of {} searches no longer offer what was wanted, and are left out",
                offers.len() - usable,
                offers.len()
            ));
        }
        anyhow::ensure!(usable > 0, "there is nothing to fit");
        writeln!(
            out,
            "# Written by `keysparq fit`, from {usable} searches. Name this file as `adjustment` in the config."
        )?;
        write!(out, "{}", toml::to_string(&Adjustment::fit(&offers))?)?;
        Ok(Outcome::Done)
    }

    fn weights(&self, options: &OpenOptions, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        let (mut engines, mut files) = (BTreeMap::new(), Vec::new());
        for path in &self.cases {
            files.push((path, Case::read(path)?));
            if let Entry::Vacant(entry) = engines.entry(graph_of(path)) {
                let Some(folder) =
                    self.graphs.iter().map(|folder| folder.join(entry.key())).find(|folder| folder.exists())
                else {
                    anyhow::bail!("{}: no --graphs folder holds `{}`", path.display(), entry.key());
                };
                entry.insert(Engine::open(&[folder], options)?);
            }
        }
        let fit_without = |graph: Option<&String>| {
            let kept = files.iter().filter(|(path, _)| Some(&graph_of(path)) != graph);
            eval::fit(
                &kept
                    .map(|(path, cases)| Suite { engine: &engines[&graph_of(path)], cases })
                    .collect::<Vec<_>>(),
            )
        };
        let weights = fit_without(None)?;
        for (graph, engine) in &engines {
            let unseen = self.leave_one_out.then(|| fit_without(Some(graph))).transpose()?;
            for (path, cases) in files.iter().filter(|(path, _)| graph_of(path) == *graph) {
                let name = path.file_stem().unwrap_or_default().display();
                for (how, weights) in
                    [("fitted", &weights)].into_iter().chain(unseen.iter().map(|unseen| ("left out", unseen)))
                {
                    eprintln!(
                        "{name}, {how}: {}",
                        headline(&eval::evaluate(engine, cases, Scoring::Default, weights)?)
                    );
                }
            }
        }
        writeln!(out, "# Written by `keysparq fit`.\n[weights]")?;
        for &part in Part::ALL.iter().filter(|part| part.prior() > 0.0) {
            writeln!(out, "{} = {:.2} # {}", part.name(), weights.get(part), part.meaning())?;
        }
        Ok(Outcome::Done)
    }
}
