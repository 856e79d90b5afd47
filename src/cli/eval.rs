//! `keysparq eval`.

use super::data::Data;
use super::terminal::line;
use super::{Outcome, write_json};
use crate::eval::{self, Case, Scores};
use crate::suggest::Scoring;
use std::io::{self, Write};
use std::path::PathBuf;

/// Score the suggestions for queries with known answers
#[derive(clap::Args)]
pub(super) struct Eval {
    /// A file with one case on each line, in JSON
    cases: PathBuf,
    /// List each case whose first suggestion is wrong
    #[arg(long)]
    misses: bool,
    /// How to rank the queries
    #[arg(long, value_enum, default_value_t)]
    scoring: Scoring,
    /// What to print
    #[arg(long, short, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    data: Data,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

impl Eval {
    pub fn run(self, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        let cases = Case::read(&self.cases)?;
        let engine = self.data.open()?;
        let scores = eval::evaluate(&engine, &cases, self.scoring, &engine.data.weights)?;
        match self.format {
            Format::Json => write_json(out, &scores)?,
            Format::Text => write_text(out, &scores, self.misses)?,
        }
        Ok(Outcome::Done)
    }
}

pub(super) fn headline(scores: &Scores) -> String {
    let Scores { cases, mrr, first, in_ten, median_ms, max_ms, .. } = scores;
    let faults: String = scores.faults.iter().map(|(fault, count)| format!(", {count} {fault}")).collect();
    format!(
        "{cases} cases: MRR {mrr:.3}, first {first:.3}, in ten {in_ten:.3}; median {median_ms:.1} ms, most {max_ms:.1} ms{faults}"
    )
}

fn write_text(out: &mut dyn Write, scores: &Scores, misses: bool) -> io::Result<()> {
    writeln!(out, "{}", headline(scores))?;
    scores.mrr_by_tag.iter().try_for_each(|(tag, mrr)| writeln!(out, "  {mrr:.3}  {}", line(tag)))?;
    for miss in scores.misses.iter().filter(|_| misses) {
        let rank = miss.rank.map_or("-".to_owned(), |rank| rank.to_string());
        let first = miss.first.as_deref().unwrap_or("nothing");
        writeln!(out, "{}", line(&format!("{}, rank {rank}: {} → {first}", miss.id, miss.query)))?;
    }
    Ok(())
}
