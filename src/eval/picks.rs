//! Fits an adjustment of the ranking to what one portal's visitors picked, or to cases.

use super::case::Case;
use crate::engine::Engine;
use crate::error::Error;
use crate::limits::RANKED_QUERIES;
use crate::ranking::{Offer, Picked};
use crate::suggest::{SearchRequest, Suggestion};
use std::path::Path;

/// The rows by which a suggestion is first compared with a case's answer.
const ROWS: usize = 300;

/// What is offered today for each line of a file of picks or cases. Words that are refused are offered nothing.
pub(crate) fn offers(engine: &Engine, path: &Path) -> Result<Vec<Offer>, Error> {
    let limits = &engine.config.limits;
    let offer = |words: &str, rows: usize, is_wanted: &dyn Fn(&Suggestion) -> Result<bool, Error>| {
        let found = match engine.search(&SearchRequest {
            k: RANKED_QUERIES.1.min(limits.k),
            rows,
            ..SearchRequest::new(words)
        }) {
            Err(Error::Request(_)) => Vec::new(),
            reply => reply?.suggestions,
        };
        let ranked = found.iter().filter(|found| found.evidence.place().is_some());
        ranked.map(|found| Ok((found.evidence.clone(), is_wanted(found)?))).collect()
    };
    let text =
        std::fs::read_to_string(path).map_err(|error| Error::Data(format!("{}: {error}", path.display())))?;
    let lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    if lines.clone().next().is_some_and(|(first, _)| serde_json::from_str::<Picked>(first).is_err()) {
        let rows = ROWS.min(limits.rows);
        return Case::read(path)?
            .iter()
            .map(|case| offer(&case.query, rows, &|found| case.is_met(engine, found, rows)))
            .collect();
    }
    let picked = |(line, number): (&str, usize)| {
        let fault = |error| Error::Data(format!("{}, line {number}: {error}", path.display()));
        let Picked { query, sparql } = serde_json::from_str(line).map_err(fault)?;
        offer(&query, 0, &|found| Ok(found.sparql == sparql))
    };
    lines.map(picked).collect()
}
