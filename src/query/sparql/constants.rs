//! Names terms. One that was repaired at loading is another term on the publisher's store, and its old form is no valid
//! SPARQL. So it is found by a filter on its text that passes both forms.

use super::syntax::{Syntax, strings};
use super::tree::{Element, Expr, Select, Term, call};
use crate::graph::{Path, Step, TermId};
use itertools::Itertools;

impl Syntax<'_> {
    /// The one constant that names a term wherever the query runs, if there is one.
    pub fn constant(&mut self, term: TermId) -> Option<Term> {
        self.is_nameable(term).then(|| self.spellings(term).into_iter().exactly_one().ok())?
    }

    /// The same, or else a new variable with the element that binds it to the term.
    pub fn named(&mut self, term: TermId, words: &str) -> (Term, Option<Element>) {
        if let Some(constant) = self.constant(term) {
            return (constant, None);
        }
        let variable = self.variable(words);
        (variable.clone(), Some(self.values(&variable, &[term])))
    }

    /// Binds a variable to each of some terms.
    pub fn values(&mut self, variable: &Term, terms: &[TermId]) -> Element {
        let (sought, named): (Vec<_>, Vec<_>) =
            terms.iter().partition(|&&term| !self.is_nameable(term) && !self.steps_from(term).is_empty());
        let listed = Element::Values(variable.clone(), self.terms(&named));
        if sought.is_empty() {
            return listed;
        }
        let path = Path::any_of(sought.iter().flat_map(|&term| self.steps_from(term)).unique());
        let any = self.variable("any");
        let found = vec![self.pattern(variable, &path, &any), Element::Filter(self.among(variable, &sought))];
        let body = if named.is_empty() { found } else { vec![Element::Union(vec![vec![listed], found])] };
        Element::Select(Select::distinct([variable.clone()], body))
    }

    /// The steps among whose sources a term is sought: for an IRI the one with the fewest edges, and for a literal all,
    /// since each property may have it in another form.
    fn steps_from(&self, term: TermId) -> Vec<Step> {
        let graph = self.namer.graph;
        let stated =
            graph.steps(term).map(|edges| edges.0).filter(|step| graph.shortcut(step.predicate).is_none());
        let most = if graph.terms.is_literal(term) { usize::MAX } else { 1 };
        stated.sorted_by_key(|step| graph.size(step.predicate)).take(most).collect()
    }

    /// A test that a variable is one of some terms.
    pub fn among(&mut self, variable: &Term, terms: &[TermId]) -> Expr {
        let (named, sought): (Vec<_>, Vec<_>) = terms.iter().partition(|&&term| self.is_nameable(term));
        let listed = Expr::from(variable).among(self.terms(&named));
        let tests = (!named.is_empty()).then(|| listed.clone()).into_iter();
        let tests = tests.chain(sought.iter().map(|&term| self.by_text(variable, term)));
        tests.reduce(|any, test| any.is("||", test)).unwrap_or(listed)
    }

    /// A test that it is none of them.
    pub fn not_among(&mut self, variable: &Term, terms: &[TermId]) -> Expr {
        match self.among(variable, terms) {
            Expr::Among(value, _, terms) => Expr::Among(value, "NOT IN", terms),
            test => call!("!", test),
        }
    }

    /// A test that a variable's text is in a language.
    pub fn in_language(&self, variable: &Term, tag: &str) -> Expr {
        let graph = self.namer.graph;
        let is_spoken =
            |&term: &TermId| graph.terms.language(term).is_some_and(|own| own.split('-').next() == Some(tag));
        let others = graph.repairs.terms().filter(is_spoken).flat_map(|term| graph.repairs.of(term));
        let test = call!("LANGMATCHES", call!("LANG", variable), tag);
        match strings(others) {
            others if others.is_empty() => test,
            others => test.is("||", call!("LCASE", call!("LANG", variable)).among(others)),
        }
    }
}
