//! A search beside the way of Tran et al.: explore the summary alone, then run the candidates on a
//! store until ten have answers.
//!
//! The baseline shares only the summary with keysparq. It has no stems, typos, operators, counts or
//! sentences, and building its store and keyword index is not timed.

mod elements;
mod explore;

use crate::child::load_store;
use crate::dataset::Dataset;
use crate::report::{Report, Times, ratio, time};
use anyhow::Result;
use elements::Elements;
use keysparq::SearchRequest;
use oxigraph::sparql::{CancellationToken, QueryResults, SparqlEvaluator};
use oxigraph::store::Store;
use std::sync::mpsc;
use std::time::Duration;

/// The default deadline of a keysparq search. The baseline is stopped at it too.
const DEADLINE: Duration = Duration::from_secs(2);

#[derive(Default)]
struct Outcome {
    run: usize,
    with_answers: usize,
    stopped: bool,
}

pub fn run(data: &Dataset, report: &mut Report) -> Result<()> {
    if !data.suits_baselines() {
        return Ok(());
    }
    let (engine, store) = (data.engine()?, load_store(&data.file)?);
    let elements = Elements::new(engine);
    let queries = data.some_queries(40);
    let (theirs, outcomes) = Times::of(queries.clone(), |query| search(&elements, &store, query))?;
    let (ours, found) =
        Times::warm(queries, |query| Ok(engine.search(&SearchRequest::new(query))?.suggestions.len()))?;
    let mean = |total: usize| total as f64 / outcomes.len() as f64;
    let with_answers = mean(outcomes.iter().map(|outcome| outcome.with_answers).sum());
    let stopped = outcomes.iter().filter(|outcome| outcome.stopped).count();
    let cells = [
        ("keysparq (mean suggestions)", format!("{} ({:.1})", time(ours.median()), mean(found.iter().sum()))),
        ("The paper's way", format!("{} ({with_answers:.1})", time(theirs.median()))),
        ("Mean candidates run", format!("{:.0}", mean(outcomes.iter().map(|outcome| outcome.run).sum()))),
        ("Stopped at 2 s", format!("{stopped} of {}", outcomes.len())),
        ("Faster", ratio(theirs.median() / ours.median())),
    ];
    report.row("Median search, beside the paper's way", data, cells);
    Ok(())
}

fn search(elements: &Elements, store: &Store, query: &str) -> Result<Outcome> {
    let (token, (_working, ended)) = (CancellationToken::new(), mpsc::channel::<()>());
    let alarm = token.clone();
    std::thread::spawn(move || {
        _ = ended.recv_timeout(DEADLINE);
        alarm.cancel();
    });
    let mut outcome = Outcome::default();
    let keywords = elements.matching(query);
    let mut exploration = explore::Exploration::new(elements, &keywords);
    while outcome.with_answers < 10
        && let Some(sparql) = exploration.next_candidate(|| token.is_cancelled())
    {
        let evaluator = SparqlEvaluator::new().with_cancellation_token(token.clone());
        outcome.run += 1;
        if let Ok(QueryResults::Solutions(rows)) = evaluator.parse_query(&sparql)?.on_store(store).execute() {
            outcome.with_answers += usize::from(rows.map_while(Result::ok).count() > 0);
        }
    }
    Ok(Outcome { stopped: token.is_cancelled(), ..outcome })
}
