//! Runs SPARQL with Oxigraph's evaluator over the [`Graph`], whether built from files or mapped.
//!
//! The text may come from anyone, so each stage is bounded: [`nesting`] for the parser, [`guard`]
//! for the planner, [`watch`] for the evaluator and [`output`] for the result.

mod answers;
mod dataset;
mod guard;
mod limits;
mod nesting;
mod output;
#[cfg(test)]
mod tests;
mod watch;
mod xml;

pub use answers::Answers;
pub(crate) use answers::{JsonAnswers, JsonTerm};
pub(crate) use dataset::all_triples;
pub use limits::SparqlLimits;

use crate::error::Error;
use crate::graph::Graph;
use crate::ingest::DEFAULT_BASE;
use oxrdf::Variable;
use spareval::{QueryEvaluationError, QueryResults, QuerySolutionIter};
use spargebra::{Query, SparqlParser};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// All rows or triples of a result.
pub(crate) const WHOLE: Range<usize> = 0..usize::MAX;

/// What the parser says among its expectations, and the cause in plain words.
const HINTS: [(&str, &str); 2] = [
    ("Prefix not found", ": a prefix is not declared"),
    ("a variable that is unbound", ": a selected variable is missing from GROUP BY, and is in no aggregate"),
];

/// Why a query has no result.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("{0}")]
    Invalid(String),
    #[error("{cause} (setting sparql.{setting})")]
    Limit { setting: &'static str, cause: String },
    #[error("this query's results are not offered in the format asked for; try {0}")]
    Format(&'static str),
    #[error("XML cannot hold {0}, which is in the result; ask for JSON, TSV or Turtle")]
    NotXml(String),
    #[error(transparent)]
    Endpoint(Error),
    #[error("the query was cancelled")]
    Cancelled,
    #[error("no thread could be started for the query: {0}")]
    NoThread(std::io::Error),
    #[error("the SPARQL engine cannot evaluate this query")]
    Crashed,
}

impl Refusal {
    fn limit(setting: &'static str, cause: String) -> Self {
        Self::Limit { setting, cause }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Endpoint(error) => error,
            Refusal::NoThread(_) | Refusal::Crashed => Self::Internal(refusal.to_string()),
            _ => Self::Request(refusal.to_string()),
        }
    }
}

impl From<QueryEvaluationError> for Refusal {
    fn from(error: QueryEvaluationError) -> Self {
        Self::Invalid(error.to_string())
    }
}

/// The answer to a SELECT or ASK query.
pub(crate) fn select(graph: &Graph, sparql: &str, limits: &SparqlLimits) -> Result<Answers, Refusal> {
    evaluate(graph, sparql, limits, &Arc::default(), |results| match results {
        QueryResults::Boolean(value) => Ok(Answers::Boolean(value)),
        QueryResults::Solutions(solutions) => Ok(Answers::Rows {
            variables: solutions.variables().iter().map(|variable| variable.as_str().to_owned()).collect(),
            rows: solutions
                .map(|row| row.inspect(|_| watch::tick(1)).map(|row| row.values().to_vec()))
                .collect::<Result<_, _>>()?,
        }),
        QueryResults::Graph(_) => Err(Refusal::Invalid("a SELECT or ASK query is needed".into())),
    })
}

/// Refuses a group pattern that does not parse, with the place of the fault in its own text.
pub(crate) fn check_pattern(
    text: &str,
    prefixes: &BTreeMap<String, String>,
    base: &str,
) -> Result<(), Refusal> {
    let limits = SparqlLimits::default();
    nesting::check(text, limits.depth)?;
    let declared = |(prefix, namespace)| format!("PREFIX {prefix}: <{namespace}> ");
    let is_used = |(prefix, _): &(&String, _)| {
        text.contains(&format!("{prefix}:"))
            && SparqlParser::new().parse_query(&format!("PREFIX {prefix}: <urn:a> ASK {{}}")).is_ok()
    };
    let query =
        format!("{}ASK {{\n{text}\n}}", String::from_iter(prefixes.iter().filter(is_used).map(declared)));
    watch::run(&limits, &Arc::default(), || parse(&query, base).map(drop)).map_err(|refusal| {
        let message = refusal.to_string();
        Refusal::Invalid(
            message
                .split_once(", near ")
                .map_or(message.clone(), |(_, near)| format!("SPARQL syntax error near {near}")),
        )
    })
}

/// Passes on each solution of a SELECT query, until `take` refuses one.
pub(crate) fn each_row(
    graph: &Graph,
    sparql: &str,
    limits: &SparqlLimits,
    mut take: impl FnMut(&[Option<oxrdf::Term>]) -> Result<(), Refusal> + Send,
) -> Result<(), Refusal> {
    evaluate(graph, sparql, limits, &Arc::default(), |results| {
        let QueryResults::Solutions(mut solutions) = results else { return Ok(()) };
        solutions.try_for_each(|row| take(row.inspect(|_| watch::tick(1))?.values()))
    })
}

/// A `part` of the result of any query as a document, and its media type: the first of `accept` that suits it.
pub(crate) fn respond(
    graph: &Graph,
    sparql: &str,
    accept: &[String],
    part: Range<usize>,
    limits: &SparqlLimits,
    cancel: &Arc<AtomicBool>,
) -> Result<(&'static str, Vec<u8>), Refusal> {
    evaluate(graph, sparql, limits, cancel, |results| output::write(results, accept, part, limits.result_mb))
}

/// The same for answers that an endpoint gave.
pub(crate) fn write(
    answers: Answers,
    accept: &[String],
    part: Range<usize>,
    limits: &SparqlLimits,
) -> Result<(&'static str, Vec<u8>), Refusal> {
    watch::run(limits, &Arc::default(), || {
        let results = match answers {
            Answers::Boolean(verdict) => QueryResults::Boolean(verdict),
            Answers::Rows { variables, rows } => {
                let variables: Arc<[_]> = variables.into_iter().map(Variable::new_unchecked).collect();
                let names = variables.clone();
                let solutions = rows.into_iter().map(move |row| Ok((names.clone(), row).into()));
                QueryResults::Solutions(QuerySolutionIter::new(variables, solutions))
            }
        };
        output::write(results, accept, part, limits.result_mb)
    })
}

/// The same for triples that are at hand.
#[cfg(feature = "server")]
pub(crate) fn write_triples(
    triples: Vec<oxrdf::Triple>,
    accept: &[String],
    limits: &SparqlLimits,
) -> Result<(&'static str, Vec<u8>), Refusal> {
    let results = || QueryResults::Graph(spareval::QueryTripleIter::new(triples.into_iter().map(Ok)));
    watch::run(limits, &Arc::default(), || output::write(results(), accept, WHOLE, limits.result_mb))
}

/// Some engines run an update that is sent as a query, so nothing goes to one unparsed.
pub(crate) fn check_forwardable(sparql: &str, limits: &SparqlLimits) -> Result<(), Refusal> {
    nesting::check(sparql, limits.depth)?;
    watch::run(limits, &Arc::default(), || match parse(sparql, DEFAULT_BASE)? {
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
        let mut query = parse(sparql, graph.base.as_deref().unwrap_or(DEFAULT_BASE))?;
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

fn parse(sparql: &str, base: &str) -> Result<Query, Refusal> {
    let parser =
        SparqlParser::new().with_base_iri(base).map_err(|error| Refusal::Invalid(error.to_string()))?;
    parser.clone().parse_query(sparql).map_err(|error| {
        Refusal::Invalid(match parser.clone().parse_update(sparql) {
            Ok(update) if !update.operations.is_empty() => {
                "the data is read-only: updates are refused".into()
            }
            _ => {
                // Near the end, the parser would give up on a keyword for want of letters, and not say which.
                let padded = format!("{sparql}{:20}", "");
                let further = parser.clone().parse_query(&padded).err();
                syntax_error(sparql, &further.unwrap_or(error).to_string())
            }
        })
    })
}

/// One line in place of the parser's list of every character that it would take.
fn syntax_error(sparql: &str, error: &str) -> String {
    let located = || {
        let (place, expected) = error.strip_prefix("error at ")?.split_once(": expected ")?;
        let (line, column) = place.split_once(':')?;
        let (line, column) = (line.parse::<usize>().ok()?, column.parse::<usize>().ok()?);
        // The parser reads a keyword's length in letters before it compares them, and reports the place after those.
        let tried = expected.trim_start_matches("one of ").split(", ");
        let overshoot = tried
            .filter(|word| word.bytes().all(|b| b.is_ascii_uppercase() || b == b'_'))
            .map(str::len)
            .min();
        let lines = sparql.split('\n').take(line.checked_sub(1)?);
        let reported = lines.map(|text| text.chars().count() + 1).sum::<usize>() + column - 1;
        let before = String::from_iter(sparql.chars().take(reported.saturating_sub(overshoot.unwrap_or(0))));
        let (own, after) = (before.rsplit('\n').next()?, sparql[before.len()..].split('\n').next()?);
        let (line, column) = (before.split('\n').count(), own.chars().count() + 1);
        let near =
            String::from_iter(own.chars().skip(column.saturating_sub(16)).chain(after.chars().take(15)));
        let hint = HINTS.iter().find(|hint| expected.contains(hint.0)).map_or("", |hint| hint.1);
        Some(format!("at line {line}, column {column}, near “{}”{hint}", near.trim()))
    };
    format!("SPARQL syntax error {}", located().unwrap_or_else(|| format!("({error})")))
}
