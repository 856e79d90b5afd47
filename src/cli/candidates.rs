//! `keysparq candidates`, which feeds `ontologies/ranking/train.py`.

use super::Outcome;
use super::data::Data;
use crate::eval::Case;
use crate::limits::RANKED_QUERIES;
use crate::suggest::{SearchRequest, Suggestion};
use serde::Deserialize;
use serde_json::json;
use std::io::{self, Write};

/// For each search on standard input, print what the ranking knows of its queries, cheapest first. The format may change
#[derive(clap::Args)]
pub(super) struct Candidates {
    #[command(flatten)]
    data: Data,
}

/// If the line is a case too, each query is judged. Otherwise its answers are printed.
#[derive(Deserialize)]
struct Line {
    query: String,
    rows: usize,
}

impl Candidates {
    pub fn run(self, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        let engine = self.data.open()?;
        for text in io::stdin().lines() {
            let text = text?;
            let (Line { query, rows }, case) =
                (serde_json::from_str(&text)?, serde_json::from_str::<Case>(&text).ok());
            let mut found = engine
                .search(&SearchRequest { k: RANKED_QUERIES.1, rows, ..SearchRequest::new(query) })?
                .suggestions;
            found.retain(|found| found.evidence.place().is_some());
            found.sort_by_key(|found| found.evidence.place());
            let describe = |found: &Suggestion| -> anyhow::Result<_> {
                let (features, sentence) = (&found.evidence.features, &found.description);
                Ok(match &case {
                    Some(case) => {
                        json!({"features": features, "sentence": sentence, "right": case.is_met(&engine, found, rows)?})
                    }
                    None => {
                        json!({"features": features, "sentence": sentence, "answers": found.answers, "labels": found.labels})
                    }
                })
            };
            let answerable = case.as_ref().map(|case| case.has_answers(&engine)).transpose()?;
            let found = found.iter().map(describe).collect::<Result<Vec<_>, _>>()?;
            writeln!(out, "{}", json!({"answerable": answerable, "candidates": found}))?;
        }
        Ok(Outcome::Done)
    }
}
