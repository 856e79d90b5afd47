//! Runs SPARQL with Oxigraph's evaluator over the [`Graph`], whether built from files or mapped.
//!
//! The text may come from anyone, so each stage is bounded: [`nesting`] for the parser, [`guard`]
//! for the planner, [`watch`] for the evaluator and [`output`] for the result.

mod dataset;
mod guard;
mod memory;
mod nesting;
mod output;
pub(crate) mod remote;
#[cfg(test)]
mod tests;
mod watch;

pub(crate) use dataset::triples;
pub use memory::Metered;

use crate::config::SparqlLimits;
use crate::graph::Graph;
use crate::ingest::endpoint::Table;
use oxrdf::{Term, Variable};
use spareval::{QueryEvaluationError, QueryResults, QuerySolutionIter};
use spargebra::{Query, SparqlParser};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// Why a query has no result.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("{0}")]
    Invalid(String),
    #[error("{cause} (setting sparql.{setting})")]
    Limit { setting: &'static str, cause: String },
    #[error("this query's results are not offered in the format asked for; try {0}")]
    Format(&'static str),
    #[error(transparent)]
    Endpoint(crate::Error),
    #[error("the query was cancelled")]
    Cancelled,
    #[error("no thread could be started for the query: {0}")]
    NoThread(std::io::Error),
}

impl Refusal {
    fn limit(setting: &'static str, cause: String) -> Self {
        Self::Limit { setting, cause }
    }
}

impl From<QueryEvaluationError> for Refusal {
    fn from(error: QueryEvaluationError) -> Self {
        Self::Invalid(error.to_string())
    }
}

#[derive(Debug, PartialEq)]
pub(crate) enum Answer {
    Boolean(bool),
    /// Each row has a place for each variable.
    Table {
        variables: Vec<Variable>,
        rows: Vec<Vec<Option<Term>>>,
    },
}

/// The answer to a SELECT or ASK query.
pub(crate) fn select(graph: &Graph, sparql: &str, limits: &SparqlLimits) -> Result<Answer, Refusal> {
    evaluate(graph, sparql, limits, &Arc::default(), |results| match results {
        QueryResults::Boolean(value) => Ok(Answer::Boolean(value)),
        QueryResults::Solutions(solutions) => Ok(Answer::Table {
            variables: solutions.variables().to_vec(),
            rows: solutions
                .map(|row| row.inspect(|_| watch::tick(1)).map(|row| row.values().to_vec()))
                .collect::<Result<_, _>>()?,
        }),
        QueryResults::Graph(_) => Err(Refusal::Invalid("a SELECT or ASK query is needed".into())),
    })
}

/// The result of any query as a document, and its media type: the first of `accept` that suits it.
pub(crate) fn respond(
    graph: &Graph,
    sparql: &str,
    accept: &[String],
    limits: &SparqlLimits,
    cancel: &Arc<AtomicBool>,
) -> Result<(&'static str, Vec<u8>), Refusal> {
    evaluate(graph, sparql, limits, cancel, |results| output::write(results, accept, limits.result_mb))
}

/// The same for a `SELECT` or `ASK` that `ask` has an endpoint answer.
pub(crate) fn forward(
    sparql: &str,
    accept: &[String],
    limits: &SparqlLimits,
    ask: impl FnOnce() -> Result<Table, Refusal>,
) -> Result<(&'static str, Vec<u8>), Refusal> {
    check_forwardable(sparql, limits)?;
    let Table { variables, rows, verdict, .. } = ask()?;
    let variables: Arc<[_]> = variables.into_iter().map(Variable::new_unchecked).collect();
    watch::run(limits, &Arc::default(), || {
        let solutions = rows.into_iter().map(|row| Ok((variables.clone(), row).into()));
        let solutions = QueryResults::Solutions(QuerySolutionIter::new(variables.clone(), solutions));
        output::write(verdict.map_or(solutions, QueryResults::Boolean), accept, limits.result_mb)
    })
}

/// Some engines run an update that is sent as a query, so nothing goes to one unparsed.
pub(crate) fn check_forwardable(sparql: &str, limits: &SparqlLimits) -> Result<(), Refusal> {
    nesting::check(sparql, limits.depth)?;
    watch::run(limits, &Arc::default(), || match parse(sparql)? {
        Query::Select { mut pattern, dataset: None, .. } | Query::Ask { mut pattern, dataset: None, .. } => {
            guard::apply(&mut pattern, limits).map(drop)
        }
        _ => Err(Refusal::Invalid("only a SELECT or ASK without FROM is passed on to the endpoint".into())),
    })
}

fn evaluate<T: Send>(
    graph: &Graph,
    sparql: &str,
    limits: &SparqlLimits,
    cancel: &Arc<AtomicBool>,
    read: impl FnOnce(QueryResults<'_>) -> Result<T, Refusal> + Send,
) -> Result<T, Refusal> {
    nesting::check(sparql, limits.depth)?;
    watch::run(limits, cancel, || {
        let mut query = parse(sparql)?;
        let (Query::Select { pattern, dataset, .. }
        | Query::Ask { pattern, dataset, .. }
        | Query::Construct { pattern, dataset, .. }
        | Query::Describe { pattern, dataset, .. }) = &mut query;
        if dataset.is_some() {
            return Err(Refusal::Invalid(
                "all graphs are merged into the default graph: leave out FROM".into(),
            ));
        }
        read(guard::apply(pattern, limits)?.prepare(&query).execute(dataset::Dataset(graph))?)
    })
}

fn parse(sparql: &str) -> Result<Query, Refusal> {
    SparqlParser::new().parse_query(sparql).map_err(|error| {
        Refusal::Invalid(match SparqlParser::new().parse_update(sparql) {
            Ok(update) if !update.operations.is_empty() => {
                "the data is read-only: updates are refused".into()
            }
            _ => format!("SPARQL syntax {error}"),
        })
    })
}
