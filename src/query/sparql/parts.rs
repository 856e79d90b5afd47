//! The pattern of one kind or field on its own, as a model's file has it.

use super::classes::forward;
use super::syntax::Syntax;
use super::tree::{Element, Term, Verb};
use crate::graph::{Repeat, Route, Step, TermId};
use crate::query::Namer;
use crate::summary::ClassId;
use itertools::Itertools;
use std::collections::BTreeMap;

/// A longer pattern keeps its lines.
const LINE: usize = 96;

/// Writes patterns that bind `?x`, in the publisher's terms.
pub(crate) struct PartWriter<'a>(Syntax<'a>);

impl<'a> PartWriter<'a> {
    pub fn new(namer: Namer<'a>, prefixes: &'a BTreeMap<String, String>) -> Self {
        let mut syntax = Syntax::new(namer);
        (syntax.declared, syntax.is_portable) = (prefixes, false);
        Self(syntax)
    }

    /// Those that it has used so far.
    pub fn prefixes(&self) -> &BTreeMap<String, String> {
        &self.0.prefixes
    }

    pub fn term(&mut self, term: TermId) -> String {
        self.0.term(term).to_string()
    }

    pub fn iri(&mut self, iri: &str) -> String {
        self.0.iri(iri).to_string()
    }

    /// The members of a class that has a term.
    pub fn kind(&mut self, id: ClassId) -> String {
        let x = self.begin();
        let branches = self.0.with_included(&[id]).into_iter().map(|id| vec![self.class(id, &x)]);
        text(match Vec::from_iter(branches) {
            branches if branches.len() == 1 => branches.into_iter().flatten().collect(),
            branches => vec![Element::Union(branches)],
        })
    }

    /// The things that have a step and, with `is_untyped`, no class.
    pub fn having(&mut self, step: Step, is_untyped: bool) -> String {
        let x = self.begin();
        let (any, class) = (self.0.variable("any"), self.0.variable("class"));
        let typing = forward(&self.0.namer.summary.schema.typing, Repeat::Once);
        let untyped = is_untyped.then(|| Element::NotExists(vec![self.0.pattern(&x, &typing, &class)]));
        text([self.0.pattern(&x, &step.into(), &any)].into_iter().chain(untyped).collect())
    }

    /// A property or shortcut from `?x` to the variable `end`. It need not say that `?x` is of the kind `known`.
    pub fn field(&mut self, property: TermId, end: &str, known: Option<TermId>) -> String {
        let (x, end) = (self.begin(), Term::Variable(end.into()));
        text(match self.0.namer.graph.shortcut(property).map(|shortcut| &shortcut.routes[..]) {
            Some([Route::Written { pattern, within }])
                if within.is_empty() || known.is_some_and(|kind| within.contains(&kind)) =>
            {
                vec![self.0.written(pattern, &[x, end])]
            }
            _ => match &mut self.0.patterns(&x, &Step::forward(property).into(), &end, false)[..] {
                // The subquery around a union only guards it from the rest of a query.
                [Element::Select(select)] => std::mem::take(&mut select.body),
                elements => vec![Element::Written(elements.iter().flat_map(Element::lines).collect())],
            },
        })
    }

    /// Frees the names of all variables but those that a file gives a meaning.
    fn begin(&mut self) -> Term {
        self.0.variables = ["x", "value", "label"].map(|name| (name.to_owned(), String::new())).into();
        Term::Variable("x".into())
    }

    fn class(&mut self, id: ClassId, x: &Term) -> Element {
        let (summary, class) = (self.0.namer.summary, self.0.namer.summary.class(id));
        let (None, Some(term)) = (&class.pattern, class.term) else {
            let own = class.pattern.as_ref().map(|pattern| self.0.written(pattern, std::slice::from_ref(x)));
            return own.unwrap_or(Element::Values(x.clone(), Vec::new()));
        };
        let mut verb = self.0.verb(&forward(&class.typing, Repeat::Once));
        if class.inherited {
            verb = Verb::Sequence(vec![verb, self.0.verb(&forward(&summary.schema.subclass, Repeat::Any))]);
        }
        Element::Triple { subject: x.clone(), verb, object: self.0.term(term) }
    }
}

fn text(elements: Vec<Element>) -> String {
    let lines = Vec::from_iter(elements.iter().flat_map(Element::lines));
    match lines.iter().map(|line| line.trim()).join(" ") {
        line if line.len() <= LINE || lines.len() == 1 => line.trim_end_matches(" .").to_owned(),
        _ => lines.join("\n") + "\n",
    }
}
