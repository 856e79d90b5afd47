//! `keysparq candidates`, which feeds `ontologies/ranking/train.py`.

use super::Outcome;
use super::data::Data;
use crate::eval::Case;
use crate::limits::RANKED_QUERIES;
use crate::query::QueryGraph;
use crate::sparql::Answers;
use crate::suggest::{SearchRequest, Suggestion};
use oxrdf::Term;
use serde::Deserialize;
use serde_json::{Value, json};
use std::io::{self, Write};

/// For each search on standard input, print what the ranking knows of its queries, cheapest first. The format may change
#[derive(clap::Args)]
pub(super) struct Candidates {
    #[command(flatten)]
    data: Data,
}

/// If the line is a case too, each query is judged. Otherwise its columns are printed.
#[derive(Deserialize)]
struct Line {
    query: String,
    rows: usize,
    lang: Option<String>,
    context: Option<QueryGraph>,
    /// Each query comes with its `graph`, for a follow-up.
    #[serde(default)]
    graphs: bool,
}

impl Candidates {
    pub fn run(self, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        let engine = self.data.open()?;
        for text in io::stdin().lines() {
            let text = text?;
            let (Line { query, rows, lang, context, graphs }, case) =
                (serde_json::from_str(&text)?, serde_json::from_str::<Case>(&text).ok());
            let mut found = engine
                .search(&SearchRequest {
                    k: RANKED_QUERIES.1,
                    rows,
                    context,
                    lang,
                    explain: true,
                    ..SearchRequest::new(query)
                })?
                .suggestions;
            found.retain(|found| found.evidence.place().is_some());
            found.sort_by_key(|found| found.evidence.place());
            let describe = |found: &Suggestion| -> anyhow::Result<_> {
                let parts = found
                    .explain
                    .iter()
                    .flatten()
                    .map(|part| (part.name.to_string(), json!([part.amount, part.cost])));
                let mut line = json!({
                    "features": found.evidence.features,
                    "parts": Value::Object(parts.collect()),
                    "sentence": found.description,
                    "graph": graphs.then_some(&found.graph),
                });
                match &case {
                    Some(case) => line["right"] = case.is_met(&engine, found, rows)?.into(),
                    None => line["columns"] = columns(found).into(),
                }
                Ok(line)
            };
            let answerable = case.as_ref().map(|case| case.has_answers(&engine)).transpose()?;
            let found = found.iter().map(describe).collect::<Result<Vec<_>, _>>()?;
            writeln!(out, "{}", json!({"answerable": answerable, "candidates": found}))?;
        }
        Ok(Outcome::Done)
    }
}

/// The answers by column, focus first. A cell is a literal's text, an entity's id and label, or null.
fn columns(found: &Suggestion) -> Vec<Vec<Value>> {
    let Answers::Rows { variables, rows } = &found.answers else { return Vec::new() };
    let entity = |id: &str| json!([id, found.labels.get(id)]);
    let cell = |term: &Option<Term>| match term {
        None => Value::Null,
        Some(Term::Literal(literal)) => literal.value().into(),
        Some(Term::NamedNode(node)) => entity(node.as_str()),
        Some(other) => entity(&other.to_string()),
    };
    (0..variables.len()).map(|place| rows.iter().map(|row| cell(&row[place])).collect()).collect()
}
