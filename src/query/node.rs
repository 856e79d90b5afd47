//! A variable of a query, with all that constrains it.

use super::{Measure, Test};
use crate::graph::{Path, Set, TermId};
use crate::summary::{ClassId, Scale, Summary};
use crate::text::{Wording, Words};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

/// Nodes are made by [`Evaluator`](super::Evaluator), which works out their members.
pub(crate) struct Node {
    /// The most selective first.
    pub constraints: Vec<Constraint>,
    /// The words that name it.
    pub mark: Words,
    /// All its members if `listed`, and otherwise the first few that were found.
    pub members: Set,
    pub listed: bool,
    /// The number of its members, or an estimate. [`Node::UNBOUNDED`] if only an edge can give it any.
    pub size: usize,
    /// Equal for nodes with the same constraints.
    pub shape: u64,
    pub(super) verdicts: RefCell<FxHashMap<TermId, bool>>,
}

#[derive(Clone)]
pub(crate) struct Edge {
    pub path: Path,
    pub node: Rc<Node>,
}

#[derive(Clone)]
pub(crate) enum Constraint {
    Class(ClassId),
    /// One of some IRIs or literals.
    OneOf(Set),
    /// A literal with some words. The set holds those that have them, among the values of the edge above.
    Text(Rc<Wording>, Set),
    /// A literal in the language with this tag.
    Language(String),
    /// A literal on one side of a limit.
    Compare(Scale, Test),
    /// An IRI, and so no blank node such as an OWL restriction.
    Iri,
    Edge(Edge),
    /// Not a member of this node.
    Not(Rc<Node>),
    /// A member of one of these nodes.
    Either(Rc<Node>, Rc<Node>),
    /// The route and the path lead to the same thing.
    Cycle(Vec<Edge>, Path),
    /// A measure passes a test. With `among`, the limit is the n-th best measure of that node's members,
    /// which makes "the three largest" and "larger than X" the same sort of constraint.
    Measured {
        measure: Measure,
        test: Test,
        among: Option<(Rc<Node>, usize)>,
    },
}

pub(crate) fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Hash for Edge {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (sorted(&self.path), self.node.shape).hash(state);
    }
}

/// A path apart from which of its steps names it.
fn sorted(path: &Path) -> Path {
    let mut path = path.clone();
    path.steps.sort();
    path
}

impl Constraint {
    /// Whether it only keeps out what no reader would take for an answer: anonymous classes, withdrawn statements.
    pub fn is_formal(&self, summary: &Summary) -> bool {
        let marks =
            |edge: &Edge| summary.schema.withdrawn.is_some_and(|(by, _)| edge.path.steps[0].predicate == by);
        matches!(self, Self::Iri) || matches!(self, Self::Not(node) if node.edges().any(marks))
    }

    pub fn shape(&self) -> u64 {
        match self {
            Self::Class(class) => hash((0, class)),
            Self::OneOf(terms) => hash((1, terms.fingerprint())),
            Self::Text(wording, _) => hash((2, wording)),
            Self::Language(tag) => hash((3, tag)),
            Self::Compare(_, test) => hash((4, test)),
            Self::Iri => hash(10),
            Self::Edge(edge) => hash((5, edge)),
            Self::Not(node) => hash((6, node.shape)),
            Self::Either(a, b) => hash((7, a.shape.wrapping_add(b.shape))),
            Self::Cycle(route, path) => hash((8, route, path)),
            Self::Measured { measure, test, among } => {
                hash((9, measure, test, among.as_ref().map(|of| of.0.shape)))
            }
        }
    }
}

impl Node {
    pub const UNBOUNDED: usize = usize::MAX;

    pub fn is_empty(&self) -> bool {
        self.members.is_empty() && self.size != Self::UNBOUNDED
    }

    pub fn edges(&self) -> impl Iterator<Item = &Edge> + Clone {
        self.constraints.iter().filter_map(|constraint| match constraint {
            Constraint::Edge(edge) => Some(edge),
            _ => None,
        })
    }

    /// Whether a superlative, or a comparison with another thing, helps to choose the members.
    pub fn is_ranked(&self) -> bool {
        let in_route = |route: &[Edge]| route.iter().any(|edge| edge.node.is_ranked());
        self.constraints.iter().any(|constraint| match constraint {
            Constraint::Measured { measure, among, .. } => among.is_some() || in_route(&measure.route),
            Constraint::Cycle(route, _) => in_route(route),
            Constraint::Edge(Edge { node, .. }) | Constraint::Not(node) => node.is_ranked(),
            Constraint::Either(one, other) => one.is_ranked() || other.is_ranked(),
            _ => false,
        })
    }

    /// Its narrowest class.
    pub fn class(&self) -> Option<ClassId> {
        self.constraints.iter().find_map(|constraint| match constraint {
            Constraint::Class(class) => Some(*class),
            _ => None,
        })
    }

    /// The terms to which it is restricted, if that is all there is to it.
    pub fn constants(&self) -> Option<&Set> {
        match &self.constraints[..] {
            [Constraint::OneOf(terms)] => Some(terms),
            _ => None,
        }
    }

    /// Equal for nodes with the same members, as far as they are known.
    pub fn identity(&self) -> u64 {
        if self.listed { self.members.fingerprint() } else { self.shape }
    }

    /// Equal for two trees that are one pattern seen from different roots.
    pub fn unrooted_shape(&self) -> u64 {
        let own = |node: &Node| {
            let local =
                node.constraints.iter().filter(|constraint| !matches!(constraint, Constraint::Edge(_)));
            hash((local.map(Constraint::shape).fold(0, u64::wrapping_add), "node"))
        };
        let edge = |edge: &Edge| {
            let (here, there) = (own(self), own(&edge.node));
            let views = [(here, sorted(&edge.path), there), (there, sorted(&edge.path.reversed()), here)];
            hash(views.iter().min()).wrapping_add(edge.node.unrooted_shape())
        };
        self.edges().map(edge).fold(own(self), u64::wrapping_add)
    }

    /// The places, in one list of constraints after another, of the edges to the node that `word` names.
    pub fn way_to(&self, word: usize) -> Option<Vec<usize>> {
        self.constraints.iter().enumerate().find_map(|(place, constraint)| {
            let Constraint::Edge(edge) = constraint else { return None };
            let rest = if edge.node.mark.has(word) { Vec::new() } else { edge.node.way_to(word)? };
            Some([vec![place], rest].concat())
        })
    }
}
