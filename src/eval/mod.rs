//! Scores an engine on queries with known answers, and fits the cost model to them.

mod case;
mod fit;
mod picks;

pub(crate) use case::Case;
pub(crate) use fit::{Suite, fit};
pub(crate) use picks::offers;

use crate::cost::Weights;
use crate::engine::Engine;
use crate::error::Error;
use crate::suggest::{Scoring, SearchRequest};
use case::Verdict;
use serde::Serialize;
use std::collections::BTreeMap;

/// How an engine did on some cases.
#[derive(Serialize)]
pub(crate) struct Scores {
    pub cases: usize,
    /// The mean of 1 / rank of the first right suggestion among ten.
    pub mrr: f64,
    pub first: f64,
    pub in_ten: f64,
    pub median_ms: f64,
    pub max_ms: f64,
    /// Suggestions above the right one that did not parse, found nothing or ran too long.
    pub faults: BTreeMap<&'static str, usize>,
    pub mrr_by_tag: BTreeMap<String, f64>,
    pub misses: Vec<Miss>,
}

/// A case whose first suggestion is wrong.
#[derive(Serialize)]
pub(crate) struct Miss {
    pub id: String,
    pub query: String,
    pub rank: Option<usize>,
    /// The description of the first suggestion.
    pub first: Option<String>,
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (sum / f64::max(count, 1.0) * 1000.0).round() / 1000.0
}

pub(crate) fn evaluate(
    engine: &Engine,
    cases: &[Case],
    scoring: Scoring,
    weights: &Weights,
) -> Result<Scores, Error> {
    let (mut ranks, mut times, mut faults, mut misses) =
        (Vec::new(), Vec::new(), BTreeMap::new(), Vec::new());
    for case in cases {
        let reply =
            engine.search_with(&SearchRequest { scoring, ..SearchRequest::new(&case.query) }, weights)?;
        times.push(reply.took_ms);
        let mut rank = None;
        for suggestion in &reply.suggestions {
            match case.verdict(engine, suggestion)? {
                Verdict::Right => rank = Some(suggestion.rank),
                Verdict::Wrong => {}
                Verdict::Fault(fault) => *faults.entry(fault).or_default() += 1,
            }
            if rank.is_some() {
                break;
            }
        }
        if rank != Some(1) {
            let first = reply.suggestions.first().map(|suggestion| suggestion.description.clone());
            misses.push(Miss { id: case.id.clone(), query: case.query.clone(), rank, first });
        }
        ranks.push(rank.map_or(0.0, |rank| 1.0 / rank as f64));
    }
    times.sort_by(f64::total_cmp);
    let tagged = |tag: &String| {
        mean(cases.iter().zip(&ranks).filter(|(case, _)| case.tags.contains(tag)).map(|pair| *pair.1))
    };
    Ok(Scores {
        cases: cases.len(),
        mrr: mean(ranks.iter().copied()),
        first: mean(ranks.iter().map(|&rank| f64::from(rank == 1.0))),
        in_ten: mean(ranks.iter().map(|&rank| f64::from(rank > 0.0))),
        median_ms: times.get(times.len() / 2).copied().unwrap_or(0.0),
        max_ms: times.last().copied().unwrap_or(0.0),
        faults,
        mrr_by_tag: cases.iter().flat_map(|case| &case.tags).map(|tag| (tag.clone(), tagged(tag))).collect(),
        misses,
    })
}
