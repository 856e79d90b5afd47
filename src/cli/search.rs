//! `keysparq search`.

use super::data::Data;
use super::terminal::{self, counted, line, table};
use super::{Outcome, csv, trace, write_json};
use crate::sparql::Answers;
use crate::suggest::{Scoring, SearchReply, SearchRequest, Suggestion};
use crate::summary::plain_number;
use console::style;
use itertools::Itertools;
use std::io::{self, Write};

const INDENT: &str = "   ";
/// Below these confidences, the best suggestion is called a guess, and a later one is not shown unasked.
const GUESS: f64 = 0.5;
const UNLIKELY: f64 = 0.01;

/// Turn keywords or a question into ranked SPARQL queries with their answers
#[derive(clap::Args)]
pub(super) struct Search {
    /// Keywords or a plain question
    #[arg(required = true, allow_negative_numbers = true)]
    words: Vec<String>,
    /// How many queries to suggest [default: 3 as text, 10 as json, 1 as sparql]
    #[arg(short, value_name = "N")]
    k: Option<usize>,
    /// How many answers to show for each [default: 5; all as csv]
    #[arg(long, value_name = "N")]
    rows: Option<usize>,
    /// What to print
    #[arg(long, short, value_enum, default_value_t)]
    format: Format,
    /// As csv, add a column of names after each column of entities
    #[arg(long)]
    labels: bool,
    /// The language for names and sentences, such as de or pt-BR
    #[arg(long, value_name = "TAG")]
    lang: Option<String>,
    /// How to rank the queries
    #[arg(long, value_enum, default_value_t)]
    scoring: Scoring,
    /// Show the rules that made each query, and the parts of its cost
    #[arg(long)]
    explain: bool,
    /// Show how the words were read and linked, and why each reading lost, or each whose sentence has these words
    #[arg(long, value_name = "WORDS", num_args = 0..=1, require_equals = true, default_missing_value = "", conflicts_with = "format")]
    trace: Option<String>,
    #[command(flatten)]
    data: Data,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// Sentences, answers and queries, for reading
    #[default]
    Text,
    /// The reply of /api/search
    Json,
    /// The queries alone
    Sparql,
    /// The answers to the best query
    Csv,
}

impl Search {
    pub fn run(self, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        anyhow::ensure!(
            !self.labels || matches!(self.format, Format::Csv),
            "--labels goes with --format csv"
        );
        let engine = self.data.open()?;
        let usual = SearchRequest::new(self.words.join(" "));
        let usual_k = match self.format {
            Format::Text => 3,
            Format::Json => usual.k,
            Format::Sparql | Format::Csv => 1,
        };
        let (limits, lang) = (&engine.config.limits, self.lang);
        let (k, rows) =
            (self.k.unwrap_or(usual_k.min(limits.k)), self.rows.unwrap_or(usual.rows.min(limits.rows)));
        let request = SearchRequest { k, rows, lang, scoring: self.scoring, explain: self.explain, ..usual };
        if let Some(sought) = &self.trace {
            trace::write(out, &engine.trace(&request)?, sought)?;
            return Ok(Outcome::Done);
        }
        let mut reply = engine.search(&request)?;
        let is_likely = |found: &Suggestion| found.rank == 1 || found.confidence >= UNLIKELY;
        let folds =
            self.k.is_none() && self.scoring == Scoring::Default && matches!(self.format, Format::Text);
        let folded = reply.suggestions.extract_if(.., |found| folds && !is_likely(found)).count();
        for (place, suggestion) in reply.suggestions.iter().enumerate() {
            let gap = if place == 0 { "" } else { "\n" };
            match self.format {
                Format::Text => {
                    write!(out, "{gap}").and_then(|()| write_text(out, suggestion, reply.complete))?
                }
                Format::Sparql => {
                    writeln!(
                        out,
                        "{gap}# {}\n{}",
                        line(&suggestion.description),
                        suggestion.sparql.trim_end()
                    )?;
                }
                Format::Csv if place == 0 => {
                    let all = self.rows.is_none().then(|| engine.sparql(&suggestion.sparql)).transpose()?;
                    let answers = all.unwrap_or_else(|| suggestion.answers.clone());
                    let names = |ids: &[String]| engine.labels(ids, request.lang.as_deref());
                    let labelled =
                        || anyhow::Ok(if self.labels { csv::labelled(answers, names) } else { answers });
                    csv::write(out, &engine.checked(labelled)?)?;
                }
                Format::Csv | Format::Json => {}
            }
        }
        if let Format::Json = self.format {
            write_json(out, &reply)?;
        } else {
            out.flush()?;
            if !matches!(self.format, Format::Text) {
                reply
                    .suggestions
                    .iter()
                    .take(1)
                    .flat_map(|best| &best.notes)
                    .for_each(|note| terminal::note(note));
            }
            tell_shortfalls(&reply);
            if folded > 0 {
                terminal::note("There are more readings, which are unlikely. `-k 10` shows them.");
            }
        }
        Ok(Outcome::of(&reply.suggestions))
    }
}

pub(super) fn tell_shortfalls(reply: &SearchReply) {
    if reply.suggestions.is_empty() {
        terminal::note("Nothing found.");
    }
    if let Some(best) = reply.suggestions.first().filter(|best| best.confidence < GUESS) {
        let cause = if !reply.complete {
            "the search was cut short".into()
        } else if best.doubtful.is_empty() {
            "the words can be read in other ways".into()
        } else {
            format!("unsure of {}", best.doubtful.join(", "))
        };
        terminal::note(&format!("The first suggestion is a guess: {cause}."));
    }
    if let Some(question) = &reply.question {
        terminal::note(&format!(
            "{} ({})",
            question.text,
            question.choices.iter().map(|choice| choice.rank).join(", ")
        ));
    }
    if !reply.unmatched.is_empty() {
        terminal::note(&format!("Nothing in the data matches: {}", reply.unmatched.join(", ")));
    }
    if !reply.unconnected.is_empty() {
        terminal::note(&format!("Not connected to the other words: {}", reply.unconnected.join(", ")));
    }
    if !reply.complete {
        terminal::warning(
            "the search reached a limit on its time, memory or work, so a better query may exist",
        );
    }
}

pub(super) fn write_text(out: &mut dyn Write, suggestion: &Suggestion, complete: bool) -> io::Result<()> {
    let Suggestion { rank, description, matches, ignored, sparql, cost, .. } = suggestion;
    let chance = format!("({:.0}% sure)", (100.0 * suggestion.confidence).floor());
    let chance = style(if complete { &chance } else { "(search cut short)" }).dim();
    writeln!(out, "{}", style(format!("{rank}. {}", line(description))).bold())?;
    let meanings: Vec<_> = matches.iter().map(|m| format!("{} = {} ({})", m.text, m.label, m.kind)).collect();
    writeln!(out, "{INDENT}{} {chance}", style(line(&meanings.join(" · "))).dim())?;
    if !ignored.is_empty() {
        writeln!(out, "{INDENT}{}", style(format!("left out: {}", line(&ignored.join(", ")))).yellow())?;
    }
    for note in &suggestion.notes {
        writeln!(out, "{INDENT}{}", style(format!("note: {}", line(note))).yellow())?;
    }
    writeln!(out)?;
    write_answers(out, suggestion)?;
    writeln!(out)?;
    for text in sparql.lines() {
        writeln!(out, "{INDENT}{}", style(line(text)).dim())?;
    }
    if let Some(parts) = &suggestion.explain {
        writeln!(out, "\n{INDENT}rules: {}\n", suggestion.rules.as_deref().unwrap_or_default().join(", "))?;
        let rows = parts.iter().map(|part| {
            vec![
                format!("{:.3}", part.cost),
                format!("{:.3}", part.amount),
                part.name.into(),
                part.meaning.into(),
            ]
        });
        let total = vec![format!("{cost:.3}"), String::new(), "in all".into()];
        table(out, INDENT, &["cost", "amount", "part", "charged for"], rows.chain([total]))?;
    }
    Ok(())
}

fn write_answers(out: &mut dyn Write, suggestion: &Suggestion) -> io::Result<()> {
    let (variables, rows) = match &suggestion.answers {
        Answers::Boolean(verdict) => return writeln!(out, "{INDENT}{}", if *verdict { "Yes" } else { "No" }),
        Answers::Rows { variables, rows } => (variables, rows),
    };
    let name = |term: &Option<oxrdf::Term>| {
        if let Some(oxrdf::Term::Literal(literal)) = term
            && let Some(number) = plain_number(
                literal.value(),
                literal.datatype().as_str().strip_prefix("http://www.w3.org/2001/XMLSchema#"),
            )
        {
            return number;
        }
        let value = term.as_ref().map(csv::value).unwrap_or_default();
        let is_literal = term.as_ref().is_some_and(|term| term.is_literal());
        suggestion.labels.get(&value).filter(|_| !is_literal).cloned().unwrap_or(value)
    };
    if !rows.is_empty() {
        let headings =
            Vec::from_iter(variables.iter().map(|name| suggestion.headings.get(name).unwrap_or(name)));
        table(out, INDENT, &headings, rows.iter().map(|row| row.iter().map(name).collect()))?;
    }
    let (count, total) = (suggestion.count, suggestion.total);
    let bound = if count.exact { "" } else { "at least " };
    let rows = (total.exact && total.value > count.value)
        .then(|| format!(" in {}", counted(total.value, "row", "rows")));
    let count = counted(count.value, "answer", "answers");
    writeln!(out, "{INDENT}{}", style(format!("{bound}{count}{}", rows.unwrap_or_default())).green())
}
