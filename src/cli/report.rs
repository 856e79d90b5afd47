//! `keysparq report`.

use super::data::Data;
use super::terminal::{self, counted, line, number};
use super::{Outcome, write_json};
use crate::failures::{Cause, Failure, Report as Failures};
use console::style;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

/// The searches that are shown for one failure.
const EXAMPLES: usize = 3;

/// Say what visitors did not find, and propose mends. With --data, try the searches and the mends on it
#[derive(clap::Args)]
#[command(mut_arg("paths", |data| data.help("The data on which to try the searches again; can be repeated")))]
pub(super) struct Report {
    /// The log of searches, which `server.log` in a server's config names
    file: PathBuf,
    /// How many failures to list
    #[arg(short, value_name = "N", default_value = "20")]
    k: NonZeroUsize,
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
    /// Only the mends, for a model
    Toml,
}

impl Report {
    pub fn run(self, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        let has_data = !self.data.paths.is_empty();
        anyhow::ensure!(
            has_data || self.data.options()?.config.model.is_none(),
            "a model can be tried only on its data: add --data"
        );
        let engine = has_data.then(|| self.data.open()).transpose()?;
        let report = Failures::read(&self.file, self.k.get(), engine.as_ref())?;
        if let Some(first) = report.unreadable.first() {
            let lines = counted(report.unreadable.len(), "line", "lines");
            terminal::warning(&format!(
                "{}: {lines} could not be read, from line {first}",
                self.file.display()
            ));
        }
        match self.format {
            Format::Text => write_text(out, &report)?,
            Format::Json => write_json(out, &report)?,
            Format::Toml => write!(out, "{}", report.synonyms().unwrap_or_default())?,
        }
        Ok(Outcome::Done)
    }
}

fn write_text(out: &mut dyn Write, report: &Failures) -> io::Result<()> {
    write!(out, "{}, {} failed", counted(report.searches, "search", "searches"), number(report.failed))?;
    if report.mended > 0 {
        write!(out, ", {} more failed then and work now", number(report.mended))?;
    }
    writeln!(out)?;
    for (failure, place) in report.failures.iter().zip(1..) {
        write_failure(out, failure, place)?;
    }
    if report.left_out > 0 {
        writeln!(
            out,
            "\nLeft out: {}. -k lists more.",
            counted(report.left_out, "rarer failure", "rarer failures")
        )?;
    }
    if let Some(synonyms) = report.synonyms() {
        writeln!(out, "\n# The mends are guesses. Put those that are right at the top of your model.")?;
        write!(out, "{synonyms}")?;
    }
    Ok(())
}

fn write_failure(out: &mut dyn Write, failure: &Failure, place: usize) -> io::Result<()> {
    let (cause, advice) = match failure.cause {
        Cause::Unmatched => {
            ("matches nothing", "If the data has this under a code or another name, add that to the model.")
        }
        Cause::Doubtful => ("is in doubt", "If the data has this, give it a kind or a field in the model."),
        Cause::Ambiguous => {
            ("has no sure reading", "Hide in the model what it is mistaken for, or add a field.")
        }
        Cause::Empty => ("has no answers", "Its words are known. A field in the model may join them."),
        Cause::Incomplete => ("was cut short", "Raise the [limits], or shorten the way with a field."),
    };
    let heading = format!("{place}. “{}” {cause}", line(&failure.words));
    writeln!(out, "\n{} ({})", style(heading).bold(), counted(failure.times, "search", "searches"))?;
    for search in failure.searches.iter().take(EXAMPLES) {
        let entry = &search.entry;
        let sure = match entry.confidence > 0.0 {
            true => format!("{:.0}% sure", entry.confidence * 100.0),
            false => "no suggestion".into(),
        };
        let follows = if entry.follows { "a follow-up, " } else { "" };
        writeln!(out, "   {} × {} ({follows}{sure})", number(search.times), line(&entry.query))?;
    }
    if failure.searches.len() > EXAMPLES {
        writeln!(out, "   and {}", counted(failure.searches.len() - EXAMPLES, "other", "others"))?;
    }
    let Some(mend) = &failure.mend else { return writeln!(out, "   {advice}") };
    let gives = mend.gives.as_ref().map(|sentence| format!(", which gives: {sentence}")).unwrap_or_default();
    let meaning = &mend.meaning;
    writeln!(out, "   {}", line(&format!("Mend: read it as the {} “{}”{gives}", meaning.kind, meaning.label)))
}
