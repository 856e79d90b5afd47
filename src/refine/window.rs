//! A view of a query's whole answer: sorted by a column, filtered by some words, and from some row on.

use super::apply::{RefineRequest, Refined, RowOrder};
use crate::dataset::Dataset;
use crate::error::Error;
use crate::language::fold;
use crate::limits::{WHOLE_ROWS, check};
use crate::query::{Order, QueryGraph};
use crate::rebuild::Refusal;
use crate::sparql::Answers;
use crate::suggest::Count;
use crate::summary::{Magnitude, Scale};
use itertools::Itertools;
use oxrdf::Term;
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

type Labels = BTreeMap<String, String>;

/// A column's value as it is sorted. Numbers and dates come before text, and empty cells last, in either order.
#[derive(PartialEq, PartialOrd)]
enum Key<'a> {
    Measured(Magnitude<'a>),
    Text(String),
    Empty,
}

impl Dataset {
    /// `answer` gives the query of a request with up to so many rows.
    pub fn windowed(
        &self,
        request: &RefineRequest,
        answer: impl Fn(usize) -> Result<Refined, Error>,
    ) -> Result<Refined, Error> {
        let most = request.rows.unwrap_or(self.limits.rows);
        let filter = request.filter.as_deref().unwrap_or_default();
        check("rows", most, self.limits.rows)?;
        check("the length of the filter", filter.chars().count(), self.limits.query_length)?;
        let (mut found, words) = (answer(most)?, Vec::from_iter(filter.split_whitespace().map(fold)));
        let is_windowed = request.offset.is_some() || request.sort.is_some() || !words.is_empty();
        let Answers::Rows { variables, rows } = &mut found.suggestion.answers else { return Ok(found) };
        if !is_windowed {
            return Ok(found);
        }
        let labels = &mut found.suggestion.labels;
        if found.truncated {
            let whole = answer(WHOLE_ROWS)?;
            let Answers::Rows { rows: all, .. } = whole.suggestion.answers else { return Ok(found) };
            if whole.truncated {
                return Err(Refusal::TooManyRows(WHOLE_ROWS).into());
            }
            // The first page of a long list is the best of a sample, so it need not begin the whole list.
            *rows = std::mem::take(rows).into_iter().chain(all).unique().collect();
            (*labels, found.suggestion.count) = (whole.suggestion.labels, whole.suggestion.count);
        }
        rows.retain(|row| {
            let text = || row.iter().flatten().map(|term| fold(shown(term, labels))).join("\n");
            words.is_empty() || Some(text()).is_some_and(|text| words.iter().all(|word| text.contains(word)))
        });
        if let Some(RowOrder { by, order }) = &request.sort {
            let place = variables.iter().position(|name| name == by);
            let place = place.ok_or_else(|| Refusal::UnknownVariable(by.clone()))?;
            let scale = self.scale_of(&found.suggestion.graph, by);
            let keyed = rows.iter().map(|row| (self.key(row[place].as_ref(), scale, labels), row));
            *rows = keyed.sorted_by(|a, b| a.0.against(&b.0, *order)).map(|entry| entry.1.clone()).collect();
        }
        found.suggestion.total = Count { value: rows.len(), exact: true };
        rows.drain(..rows.len().min(request.offset.unwrap_or(0)));
        found.truncated = rows.len() > most;
        rows.truncate(most);
        let kept = BTreeSet::from_iter(rows.iter().flatten().flatten().map(id));
        labels.retain(|id, _| kept.contains(id));
        Ok(found)
    }

    /// How the values of the property that leads to a variable are read.
    fn scale_of(&self, graph: &QueryGraph, variable: &str) -> Option<Scale> {
        let edge = graph.edges.iter().find(|edge| edge.target == variable)?;
        self.summary.property(self.graph.predicate(&edge.predicate)?).scale
    }

    fn key<'a>(&'a self, cell: Option<&'a Term>, scale: Option<Scale>, labels: &Labels) -> Key<'a> {
        let Some(term) = cell else { return Key::Empty };
        let stored = || scale?.read(&self.graph.terms, self.graph.terms.find(term.as_ref())?);
        let number = || shown(term, labels).parse().ok().map(Magnitude::Number);
        let read =
            stored().or_else(number).filter(|value| term.is_literal() && value.partial_cmp(value).is_some());
        read.map_or_else(|| Key::Text(fold(shown(term, labels))), Key::Measured)
    }
}

impl Key<'_> {
    fn against(&self, other: &Self, order: Order) -> Ordering {
        let sort = |key: &Self| match key {
            Self::Measured(value) => usize::from(value.date().is_some()),
            Self::Text(_) => 2,
            Self::Empty => 3,
        };
        let within = self.partial_cmp(other).unwrap_or(Ordering::Equal);
        sort(self).cmp(&sort(other)).then(if order == Order::Descending { within.reverse() } else { within })
    }
}

fn id(term: &Term) -> String {
    if let Term::NamedNode(node) = term { node.as_str().to_owned() } else { term.to_string() }
}

/// What a reader sees of a term.
fn shown<'a>(term: &'a Term, labels: &'a Labels) -> &'a str {
    match term {
        Term::Literal(literal) => literal.value(),
        other => labels.get(&id(other)).map_or("", String::as_str),
    }
}
