//! `keysparq entities`.

use super::data::Data;
use super::terminal::{self, line};
use super::{Outcome, write_json};
use crate::entities::{Combine, EntitiesReply, EntitiesRequest, EntityMethod};
use console::style;
use std::io::{self, Write};

/// Rank the things that matter most for some words, even if they do not contain them
#[derive(clap::Args)]
pub(super) struct Entities {
    /// Keywords; the first that names a class or a property chooses the sort of the results
    #[arg(required = true, allow_negative_numbers = true)]
    words: Vec<String>,
    /// How many entities to show
    #[arg(short, value_name = "N", default_value_t = 10)]
    k: usize,
    /// How to rank them
    #[arg(long, short, value_enum, default_value_t)]
    method: EntityMethod,
    /// How many of the keywords must lead to an entity [default: and; or if that finds nothing]
    #[arg(long, value_enum)]
    combine: Option<Combine>,
    /// For nearby, the most matches that count for one entity [default: 1.5 for each keyword]
    #[arg(long, value_name = "N")]
    pairs: Option<usize>,
    /// What to print
    #[arg(long, short, value_enum, default_value_t)]
    format: Format,
    /// The language in which to name things, such as de or pt-BR
    #[arg(long, value_name = "TAG")]
    lang: Option<String>,
    #[command(flatten)]
    data: Data,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// Names and reasons, for reading
    #[default]
    Text,
    /// The reply of /api/entities
    Json,
}

impl Entities {
    pub fn run(self, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        let Self { words, k, method, combine, pairs, format, lang, data } = self;
        let request =
            EntitiesRequest { k, method, combine, pairs, lang, ..EntitiesRequest::new(words.join(" ")) };
        let reply = data.open()?.entities(&request)?;
        match format {
            Format::Json => write_json(out, &reply)?,
            Format::Text => {
                write_text(out, &reply)?;
                out.flush()?;
                tell_shortfalls(&reply, combine);
            }
        }
        Ok(Outcome::of(&reply.entities))
    }
}

fn write_text(out: &mut dyn Write, reply: &EntitiesReply) -> io::Result<()> {
    for (entity, rank) in reply.entities.iter().zip(1..) {
        let class = entity.class.as_deref().map(|class| format!("{class}, ")).unwrap_or_default();
        let details = line(&format!("({class}{:.3})  {}", entity.score, entity.id));
        writeln!(
            out,
            "{} {}",
            style(format!("{rank}. {}", line(&entity.label))).bold(),
            style(details).dim()
        )?;
        entity.reasons.iter().try_for_each(|reason| writeln!(out, "   {}", line(&reason.to_string())))?;
    }
    Ok(())
}

fn tell_shortfalls(reply: &EntitiesReply, asked: Option<Combine>) {
    if reply.entities.is_empty() {
        terminal::note("Nothing found.");
    } else if asked.is_none() && reply.combine == Combine::Or {
        terminal::note("Nothing was found for all the keywords together, so these are for any of them.");
    }
    if !reply.unmatched.is_empty() {
        terminal::note(&format!("Nothing in the data matches: {}", reply.unmatched.join(", ")));
    }
    if !reply.complete {
        terminal::warning("the search reached a limit on its time or work, so a better entity may exist");
    }
}
