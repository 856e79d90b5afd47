//! The elements between a pair of braces, in the order and form that engines answer well.

use super::tree::{Element, Select, Term, Verb};
use std::collections::HashSet;

#[derive(Default)]
pub(super) struct Group {
    pub patterns: Vec<Element>,
    /// Filters and `MINUS`, which need the patterns before them.
    pub filters: Vec<Element>,
    /// The subqueries that find the best of many values, and the filters that compare with them.
    pub ranks: Vec<Element>,
    pub columns: Vec<Term>,
    /// The edges between those columns.
    pub ends: Vec<(Term, crate::graph::Path, Term)>,
    /// A pattern above has bound the variable that these are about.
    pub bound: bool,
}

impl Group {
    pub fn append(&mut self, other: &mut Self) {
        self.patterns.append(&mut other.patterns);
        self.filters.append(&mut other.filters);
        self.ranks.append(&mut other.ranks);
    }

    /// The same as a subquery that is answered first, and on its own.
    pub fn enclosed(mut self, root: &Term) -> Self {
        let (columns, ends) = (self.columns.clone(), std::mem::take(&mut self.ends));
        let patterns = vec![apart([root].into_iter().chain(&columns).cloned(), self.body())];
        Self { patterns, columns, ends, ..Self::default() }
    }

    pub fn body(mut self) -> Vec<Element> {
        // A field that only some kinds have repeats the pattern of its owner's kind.
        let mut seen = HashSet::new();
        self.patterns.retain(|element| {
            !matches!(element, Element::Triple { .. } | Element::Written(_)) || seen.insert(element.clone())
        });
        self.patterns.append(&mut self.filters);
        if self.ranks.is_empty() {
            self.patterns
        } else {
            [apart([], self.patterns)].into_iter().chain(self.ranks).collect()
        }
    }
}

/// The limit of a subquery that must be answered on its own: no result reaches it, but it keeps joins out. Otherwise
/// Virtuoso loses rows of a repeated path, finds a greatest value anew for each solution, and mixes up the columns of
/// subqueries that repeat each other.
pub(super) const APART: usize = i32::MAX as usize;

pub(super) fn apart(variables: impl IntoIterator<Item = Term>, body: Vec<Element>) -> Element {
    Element::Select(Select { limit: Some(APART), ..Select::distinct(variables, body) })
}

/// Leaves out the values of a variable that match a body. Engines disagree on what `EXISTS` does with `VALUES` and
/// subqueries. It also runs once for each solution, and Oxigraph may then read all of a second edge each time. `MINUS` has
/// neither fault, but needs a pattern that binds the variable.
pub(super) fn excluding(variable: &Term, body: Vec<Element>) -> Element {
    let is_local = |element: &Element| match element {
        Element::Triple { verb: Verb::Sequence(steps), .. } if steps.len() > 1 => false,
        Element::Triple { subject, object, .. } => [subject, object].contains(&variable),
        other => matches!(other, Element::Filter(_)),
    };
    let exists = body.iter().all(is_local)
        || matches!(body[0], Element::Filter(_) | Element::NotExists(_) | Element::Minus(_));
    if exists { Element::NotExists(body) } else { Element::Minus(body) }
}
