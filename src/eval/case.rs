//! A query with its known answer, and whether a suggestion gives that answer.

use crate::engine::Engine;
use crate::error::Error;
use crate::graph::local_name;
use crate::sparql::{self, Answers, Refusal};
use crate::suggest::Suggestion;
use oxrdf::Term;
use serde::Deserialize;
use std::cell::{OnceCell, RefCell};
use std::collections::{HashMap, HashSet};
use std::path::Path;

#[derive(Deserialize)]
pub(crate) struct Case {
    pub id: String,
    pub query: String,
    #[serde(default)]
    pub tags: Vec<String>,
    gold: Option<String>,
    /// Further queries that count as right.
    #[serde(default)]
    also: Vec<String>,
    answers: Option<Vec<serde_json::Value>>,
    r#match: Match,
    #[serde(skip)]
    expected: OnceCell<Vec<Vec<Column>>>,
    /// By SPARQL text, since a fit meets the same suggestions again and again.
    #[serde(skip)]
    verdicts: RefCell<HashMap<String, Verdict>>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Match {
    /// The focus holds exactly the expected set.
    Focus,
    /// Each expected set is some variable.
    Columns,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Right,
    Wrong,
    Fault(&'static str),
}

type Column = HashSet<Term>;

/// The columns of a query's answer, by variable. A verdict is a column with no name.
fn columns(engine: &Engine, sparql: &str) -> Result<Vec<(String, Column)>, Refusal> {
    let answer = match engine.endpoint() {
        Some(_) => engine.sparql(sparql).map_err(Refusal::Endpoint)?,
        None => sparql::select(&engine.data.graph, sparql, &engine.config.sparql)?,
    };
    Ok(match answer {
        Answers::Boolean(verdict) => vec![(String::new(), [oxrdf::Literal::from(verdict).into()].into())],
        Answers::Rows { variables, rows } => {
            let column = |place: usize| rows.iter().filter_map(|row| row[place].clone()).collect();
            variables
                .iter()
                .enumerate()
                .map(|(place, name)| (name.as_str().to_owned(), column(place)))
                .collect()
        }
    })
}

/// One spelling for equal values: numbers to nine digits, and text in lower case.
fn plain(text: &str) -> String {
    text.trim().parse::<f64>().map_or_else(|_| text.trim().to_lowercase(), |number| format!("{number:.8e}"))
}

/// A literal's spelling, or those of an entity's names.
fn spellings(engine: &Engine, term: &Term) -> Vec<String> {
    if let Term::Literal(literal) = term {
        return vec![plain(literal.value())];
    }
    let (graph, terms) = (&engine.data.graph, &engine.data.graph.terms);
    let names = |predicate| {
        matches!(local_name(terms.text(predicate)), "label" | "prefLabel" | "name" | "title" | "literalForm")
    };
    let edges = terms
        .find(term.as_ref())
        .into_iter()
        .flat_map(|id| graph.edges(id, false))
        .filter(|edge| names(edge.0));
    let found: Vec<_> = edges
        .flat_map(|edge| edge.1)
        .filter(|&&v| terms.is_literal(v))
        .map(|&v| plain(terms.text(v)))
        .collect();
    if found.is_empty() { vec![term.to_string()] } else { found }
}

/// Whether `all` has each term of `some`. Entities compare by identity. Against a literal, an entity stands for any
/// of its names.
fn covers(engine: &Engine, all: &Column, some: &Column) -> bool {
    if !all.iter().chain(some).any(Term::is_literal) {
        return some.is_subset(all);
    }
    let all: HashSet<_> = all.iter().flat_map(|term| spellings(engine, term)).collect();
    some.iter().all(|term| spellings(engine, term).iter().any(|name| all.contains(name)))
}

fn same(engine: &Engine, expected: &Column, found: &Column) -> bool {
    covers(engine, expected, found) && covers(engine, found, expected)
}

impl Case {
    /// Reads a file with one case on each line.
    pub fn read(path: &Path) -> Result<Vec<Self>, Error> {
        let text = std::fs::read_to_string(path)
            .map_err(|error| Error::Data(format!("{}: {error}", path.display())))?;
        let parse = |(number, line): (usize, &str)| {
            let fault =
                |cause: String| Error::Data(format!("{}, line {}: {cause}", path.display(), number + 1));
            let case: Self = serde_json::from_str(line).map_err(|error| fault(error.to_string()))?;
            let one = case.gold.is_some() != case.answers.is_some();
            one.then_some(case).ok_or_else(|| fault("a case needs either `gold` or `answers`".into()))
        };
        let lines = text
            .trim_start_matches('\u{feff}')
            .lines()
            .enumerate()
            .filter(|(_, line)| !line.trim().is_empty());
        let cases = lines.map(parse).collect::<Result<Vec<_>, _>>()?;
        if cases.is_empty() {
            Err(Error::Data(format!("{}: there are no cases", path.display())))
        } else {
            Ok(cases)
        }
    }

    /// The columns of each reading that counts as right.
    fn expected(&self, engine: &Engine) -> Result<&[Vec<Column>], Error> {
        if let Some(expected) = self.expected.get() {
            return Ok(expected);
        }
        let literal = |value: &serde_json::Value| {
            oxrdf::Literal::from(value.as_str().map_or_else(|| value.to_string(), str::to_owned))
        };
        let of_query = |sparql: &String| {
            let columns =
                columns(engine, sparql).map_err(|cause| Error::Data(format!("case {}: {cause}", self.id)))?;
            Ok(columns.into_iter().map(|(_, column)| column).collect())
        };
        let listed = self
            .answers
            .iter()
            .map(|values| Ok(vec![values.iter().map(|value| literal(value).into()).collect()]));
        let expected =
            listed.chain(self.gold.iter().chain(&self.also).map(of_query)).collect::<Result<_, Error>>()?;
        Ok(self.expected.get_or_init(|| expected))
    }

    pub fn has_answers(&self, engine: &Engine) -> Result<bool, Error> {
        Ok(self.expected(engine)?.iter().flatten().any(|column| !column.is_empty()))
    }

    /// Whether a suggestion that came with up to `rows` rows gives the known answer.
    pub fn is_met(&self, engine: &Engine, suggestion: &Suggestion, rows: usize) -> Result<bool, Error> {
        Ok(self.quick_verdict(engine, suggestion, rows)? == Verdict::Right)
    }

    /// Runs a suggestion's SPARQL, and compares what it gives with the known answer.
    pub(super) fn verdict(&self, engine: &Engine, suggestion: &Suggestion) -> Result<Verdict, Error> {
        let expected = self.expected(engine)?;
        let judge = || match columns(engine, &suggestion.sparql) {
            Err(Refusal::Limit { .. }) => Verdict::Fault("slow"),
            Err(_) => Verdict::Fault("invalid"),
            Ok(found) if found.iter().all(|(_, column)| column.is_empty()) => Verdict::Fault("empty"),
            Ok(found) => self.compare(expected, &found, &suggestion.focus, |a, b| same(engine, a, b)),
        };
        Ok(*self.verdicts.borrow_mut().entry(suggestion.sparql.clone()).or_insert_with(judge))
    }

    /// The same from the rows that came with a suggestion, where they are enough to tell.
    pub(super) fn quick_verdict(
        &self,
        engine: &Engine,
        suggestion: &Suggestion,
        asked: usize,
    ) -> Result<Verdict, Error> {
        let expected = self.expected(engine)?;
        let sparql::Answers::Rows { variables, rows } = &suggestion.answers else {
            return self.verdict(engine, suggestion);
        };
        let column = |(place, name): (usize, &String)| {
            (name.clone(), rows.iter().filter_map(|row| row[place].clone()).collect())
        };
        let found = Vec::from_iter(variables.iter().enumerate().map(column));
        let is_small = |column: &Column| column.len() < asked / 2;
        if rows.len() < asked || self.r#match == Match::Focus && expected.iter().flatten().all(is_small) {
            return Ok(self.compare(expected, &found, &suggestion.focus, |a, b| same(engine, a, b)));
        }
        // These are only the first rows, but one stray value among them settles it.
        match self.compare(expected, &found, &suggestion.focus, |a, b| covers(engine, a, b)) {
            Verdict::Right => self.verdict(engine, suggestion),
            wrong => Ok(wrong),
        }
    }

    /// Right if, in some reading, each expected column `fits` one that was found.
    fn compare(
        &self,
        expected: &[Vec<Column>],
        found: &[(String, Column)],
        focus: &str,
        fits: impl Fn(&Column, &Column) -> bool,
    ) -> Verdict {
        let found = found.iter().filter(|(name, _)| self.r#match == Match::Columns || name == focus);
        let is_found = |wanted| found.clone().any(|(_, column)| fits(wanted, column));
        let right = expected.iter().any(|reading| reading.iter().all(is_found));
        if right { Verdict::Right } else { Verdict::Wrong }
    }
}
