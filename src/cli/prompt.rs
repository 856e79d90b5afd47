//! `keysparq prompt`.

use super::Outcome;
use super::data::Data;
use super::search::{tell_shortfalls, write_text};
use super::terminal::{self, line};
use crate::error::Error;
use crate::suggest::{SearchReply, SearchRequest};
use console::style;
use std::io::{self, IsTerminal, Write};

const HELP: &str = "Type a search, and then words that follow on from it. :2 takes the second reading, :undo goes back, \
                    :new starts afresh, and :quit ends.";
/// The readings of each line that can be chosen from.
const READINGS: usize = 3;

/// Search line by line, where each line may follow on from the one before: "only those after 1900", "how many?"
#[derive(clap::Args)]
pub(super) struct Prompt {
    /// How many answers to show
    #[arg(long, value_name = "N", default_value_t = 10)]
    rows: usize,
    /// The language for names and sentences, such as de or pt-BR
    #[arg(long, value_name = "TAG")]
    lang: Option<String>,
    #[command(flatten)]
    data: Data,
}

/// A line's readings, and the place of the one that is taken.
struct Turn(SearchReply, usize);

impl Prompt {
    pub fn run(self, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        let (engine, mut turns) = (self.data.open()?, Vec::<Turn>::new());
        let limits = &engine.config.limits;
        let (k, rows) = (READINGS.min(limits.k), self.rows.min(limits.rows));
        if io::stdin().is_terminal() {
            terminal::note(HELP);
        }
        while let Some(typed) = next_line(out)? {
            match (typed.trim().strip_prefix(':'), turns.last_mut()) {
                (None, _) if typed.trim().is_empty() => continue,
                (None, last) => {
                    let context = last.map(|Turn(reply, taken)| reply.suggestions[*taken].graph.clone());
                    let request = SearchRequest {
                        k,
                        rows,
                        context,
                        lang: self.lang.clone(),
                        ..SearchRequest::new(typed.trim())
                    };
                    match engine.search(&request).inspect(tell_shortfalls) {
                        Ok(reply) if reply.suggestions.is_empty() => continue,
                        Ok(reply) => turns.push(Turn(reply, 0)),
                        Err(Error::Request(cause)) => {
                            terminal::error(&cause);
                            continue;
                        }
                        Err(other) => return Err(other.into()),
                    }
                }
                (Some("quit"), _) => break,
                (Some("new"), _) => turns.clear(),
                (Some("undo"), _) => _ = turns.pop(),
                (Some(rank), Some(Turn(reply, taken)))
                    if let Some(place) =
                        reply.suggestions.iter().position(|found| found.rank.to_string() == rank) =>
                {
                    *taken = place
                }
                _ => {
                    terminal::note(HELP);
                    continue;
                }
            }
            turns.last().map_or(Ok(()), |turn| turn.write(out))?;
        }
        Ok(Outcome::Done)
    }
}

fn next_line(out: &mut dyn Write) -> io::Result<Option<String>> {
    if io::stdin().is_terminal() {
        write!(out, "{} ", style(">").bold())?;
    }
    out.flush()?;
    io::stdin().lines().next().transpose()
}

impl Turn {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self(reply, taken) = self;
        write_text(out, &reply.suggestions[*taken], reply.complete)?;
        writeln!(out)?;
        for other in reply.suggestions.iter().filter(|found| found.rank != taken + 1) {
            writeln!(out, "{}", style(format!(":{} {}", other.rank, line(&other.description))).dim())?;
        }
        writeln!(out)
    }
}
