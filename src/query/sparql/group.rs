//! The elements between a pair of braces, in the order and form that engines answer well.

use super::tree::{Element, Select, Term};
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

/// Leaves out the values of a variable that match a body. Engines disagree on what `EXISTS` does with
/// `VALUES` and subqueries, and it runs once for each solution, which is slow unless a short pattern starts at
/// the variable. `MINUS` has neither fault, but needs a pattern that binds the variable.
pub(super) fn excluding(variable: &Term, body: Vec<Element>) -> Element {
    let (mut all, mut next) = (Vec::from_iter(&body), 0);
    while let Some(element) = all.get(next) {
        all.extend(element.children());
        next += 1;
    }
    let is_plain = |element: &&Element| {
        !matches!(element, Element::Values(..) | Element::Select(_) | Element::Minus(_) | Element::Written(_))
    };
    let exists = match body.first() {
        None | Some(Element::Filter(_) | Element::NotExists(_) | Element::Minus(_)) => true,
        Some(Element::Triple { subject, object, .. }) => {
            [subject, object].contains(&variable) && all.len() <= 3 && all.iter().all(is_plain)
        }
        _ => false,
    };
    if exists { Element::NotExists(body) } else { Element::Minus(body) }
}
