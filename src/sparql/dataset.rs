//! The [`Graph`] as Oxigraph's evaluator sees it: one default graph, and no named ones.

use super::watch::{tick, tick_text};
use crate::graph::{Graph, Step, TermId};
use oxrdf::Term;
use spareval::{InternalQuad, QueryableDataset};
use std::convert::Infallible;
use std::rc::Rc;

pub(super) struct Dataset<'a>(pub &'a Graph);

/// A term of a solution. One that the graph holds is always `Stored`, so equality is structural.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Node {
    Stored(TermId),
    Computed(Rc<Term>),
}

impl Clone for Node {
    /// Every join copies terms, even one that reads nothing from the graph.
    fn clone(&self) -> Self {
        match self {
            Self::Stored(id) => {
                tick(1);
                Self::Stored(*id)
            }
            Self::Computed(term) => {
                tick_text(length(term));
                Self::Computed(term.clone())
            }
        }
    }
}

/// About the number of bytes in a term.
pub(super) fn length(term: &Term) -> usize {
    match term {
        Term::NamedNode(iri) => iri.as_str().len(),
        Term::BlankNode(blank) => blank.as_str().len(),
        Term::Literal(literal) => literal.value().len(),
        Term::Triple(triple) => triple.to_string().len(),
    }
}

type Triples<'a> = Box<dyn Iterator<Item = [TermId; 3]> + 'a>;

/// The triples that fit a pattern, as subject, predicate and object.
pub(crate) fn triples(graph: &Graph, pattern: [Option<TermId>; 3]) -> Triples<'_> {
    let around = move |term, inverse| {
        graph.edges(term, inverse).flat_map(|(predicate, others)| others.iter().map(move |&o| (predicate, o)))
    };
    let of_predicate = move |p| graph.all_pairs(Step::forward(p)).map(move |[s, o]| [s, p, o]);
    match pattern {
        [Some(s), Some(p), Some(o)] => {
            let found = graph.neighbours(s, Step::forward(p)).binary_search(&o).is_ok();
            Box::new(found.then_some([s, p, o]).into_iter())
        }
        [Some(s), Some(p), None] => {
            Box::new(graph.neighbours(s, Step::forward(p)).iter().map(move |&o| [s, p, o]))
        }
        [None, Some(p), Some(o)] => {
            Box::new(graph.neighbours(o, Step::backward(p)).iter().map(move |&s| [s, p, o]))
        }
        [Some(s), None, Some(o)] => Box::new(
            graph
                .edges(s, false)
                .filter(move |edge| edge.1.binary_search(&o).is_ok())
                .map(move |(p, _)| [s, p, o]),
        ),
        [Some(s), None, None] => Box::new(around(s, false).map(move |(p, o)| [s, p, o])),
        [None, None, Some(o)] => Box::new(around(o, true).map(move |(p, s)| [s, p, o])),
        [None, Some(p), None] => Box::new(of_predicate(p)),
        [None, None, None] => Box::new(graph.predicates.iter().copied().flat_map(of_predicate)),
    }
}

impl<'a> QueryableDataset<'a> for Dataset<'a> {
    type InternalTerm = Node;
    type Error = Infallible;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Node>,
        predicate: Option<&Node>,
        object: Option<&Node>,
        graph_name: Option<Option<&Node>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Node>, Infallible>> + use<'a> {
        tick(1);
        let stored = |node: Option<&Node>| match node {
            Some(Node::Computed(_)) => None,
            Some(Node::Stored(id)) => Some(Some(*id)),
            None => Some(None),
        };
        let found: Triples<'a> = match (stored(subject), stored(predicate), stored(object), graph_name) {
            (Some(s), Some(p), Some(o), Some(None)) => triples(self.0, [s, p, o]),
            _ => Box::new(std::iter::empty()),
        };
        found.map(|triple| {
            tick(1);
            let [subject, predicate, object] = triple.map(Node::Stored);
            Ok(InternalQuad { subject, predicate, object, graph_name: None })
        })
    }

    fn internalize_term(&self, term: Term) -> Result<Node, Infallible> {
        tick_text(length(&term));
        let stated = self.0.terms.find(term.as_ref()).filter(|id| id.index() < self.0.terms.stated());
        Ok(stated.map_or_else(|| Node::Computed(Rc::new(term)), Node::Stored))
    }

    fn externalize_term(&self, node: Node) -> Result<Term, Infallible> {
        Ok(match node {
            Node::Stored(id) => {
                tick_text(self.0.terms.size(id));
                self.0.terms.term(id)
            }
            Node::Computed(term) => Rc::unwrap_or_clone(term),
        })
    }
}

/// Every triple that a graph holds, sorted by subject.
pub(crate) fn all_triples(graph: &Graph) -> impl Iterator<Item = oxrdf::Triple> {
    let subjects = (0..graph.terms.first_literal().0).map(TermId);
    subjects.flat_map(|subject| triples(graph, [Some(subject), None, None])).filter_map(|ids| {
        let [subject, predicate, object] = ids.map(|id| graph.terms.term(id));
        oxrdf::Triple::from_terms(subject, predicate, object).ok()
    })
}
