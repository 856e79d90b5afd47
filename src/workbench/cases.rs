//! Keeps a search as a case, in the format of `keysparq eval`, and scores two models on the kept cases.

use super::file::SharedFile;
use super::query::Selection;
use super::refusal::Refusal;
use crate::engine::Engine;
use crate::error::Error;
use crate::eval::{Case, evaluate};
use crate::suggest::Scoring;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::path::Path;

/// A search with its right answer: a query, or else the names of the answers.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct NewCase {
    pub query: String,
    pub sparql: Option<String>,
    /// The one variable of the query that counts. With none, all do.
    pub focus: Option<String>,
    #[serde(default)]
    pub answers: Vec<String>,
}

impl NewCase {
    fn line(&self) -> Result<Value, Refusal> {
        let query = self.query.trim();
        let (key, answer, matching) = match (&self.sparql, &self.focus, self.answers.is_empty()) {
            _ if query.is_empty() => return Err(Refusal::invalid("a case needs the words of a search")),
            (Some(sparql), Some(focus), true) => {
                ("gold", json!(Selection::new(sparql, focus)?.answers()), "focus")
            }
            (Some(sparql), None, true) => ("gold", json!(sparql), "columns"),
            (None, None, false) => ("answers", json!(self.answers), "focus"),
            _ => return Err(Refusal::invalid("a case needs either a query or some answers")),
        };
        Ok(json!({ "id": query, "query": query, "match": matching, key: answer }))
    }

    pub fn case(&self) -> Result<Case, Refusal> {
        serde_json::from_value(self.line()?).map_err(Refusal::invalid)
    }

    /// The text of a file of cases with this one at its end.
    pub fn appended(&self, file: &SharedFile, engine: &Engine) -> Result<String, Refusal> {
        let case = self.case()?;
        engine.data.read(&case.query)?;
        // Reading the others also keeps a case from being added to some file of another sort.
        let others = if file.text.trim().is_empty() { Vec::new() } else { Case::read(&file.path)? };
        if others.iter().any(|other| other.query.to_lowercase() == case.query.to_lowercase()) {
            return Err(Refusal::Conflict(format!("“{}” is a case already", case.query)));
        } else if !case.has_answers(engine)? {
            return Err(Refusal::invalid("the case's query has no answers"));
        }
        let text = &file.text;
        let end = if text.contains("\r\n") { "\r\n" } else { "\n" };
        let gap = if text.is_empty() || text.ends_with('\n') { "" } else { end };
        Ok(format!("{text}{gap}{}{end}", self.line()?))
    }
}

/// The place of the first right suggestion, if it is among the first ten.
pub(super) fn rank(engine: &Engine, case: &Case) -> Result<Option<usize>, Error> {
    let scores = evaluate(engine, std::slice::from_ref(case), Scoring::Default, &engine.data.weights)?;
    Ok(scores.misses.first().map_or(Some(1), |miss| miss.rank))
}

/// Mean reciprocal ranks, with the model as it was when the workbench started and as it is now.
#[derive(Default, Serialize)]
pub(super) struct Score {
    before: f64,
    after: f64,
    cases: Vec<Ranks>,
}

#[derive(Serialize)]
struct Ranks {
    query: String,
    before: Option<usize>,
    after: Option<usize>,
    /// Why it could not be run. It then counts as a miss.
    fault: Option<String>,
}

impl Score {
    pub fn of(path: &Path, before: &Engine, after: &Engine) -> Result<Self, Error> {
        let ranks = |case: Case| {
            let (before, after) = (rank(before, &case), rank(after, &case));
            let fault = after.as_ref().and(before.as_ref()).err().map(Error::to_string);
            Ranks { query: case.query, before: before.unwrap_or(None), after: after.unwrap_or(None), fault }
        };
        let cases = Vec::from_iter(Case::read(path)?.into_iter().map(ranks));
        let mean = |rank: fn(&Ranks) -> Option<usize>| {
            cases.iter().filter_map(rank).fold(0.0, |sum, rank| sum + 1.0 / rank as f64) / cases.len() as f64
        };
        Ok(Self { before: mean(|case| case.before), after: mean(|case| case.after), cases })
    }
}
