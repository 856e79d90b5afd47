//! A variable of a query, with all that constrains it.

use super::membership::Membership;
use super::{Constraint, Edge};
use crate::graph::{Path, Set, TermId};
use crate::language::Words;
use crate::summary::{ClassId, Summary};
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::hash::{DefaultHasher, Hash, Hasher};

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
    /// All members of one that is not `listed`, once they have happened to be read to the end.
    pub(super) read: OnceCell<Set>,
    pub(super) fingerprint: OnceCell<u64>,
    pub(super) membership: Membership,
    pub(super) verdicts: RefCell<FxHashMap<TermId, bool>>,
}

pub(crate) fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.shape.hash(state);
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
        matches!(self, Self::Iri) || matches!(self, Self::Not { node } if node.edges().any(marks))
    }

    pub fn edge(&self) -> Option<&Edge> {
        if let Self::Edge(edge) = self { Some(edge) } else { None }
    }

    pub fn shape(&self) -> u64 {
        match self {
            Self::Class(class) => hash((0, class)),
            Self::OneOf(terms) => hash((1, terms.fingerprint())),
            Self::Text { wording, .. } => hash((2, wording)),
            Self::Language { tag } => hash((3, tag)),
            Self::Compare { test, .. } => hash((4, test)),
            Self::Iri => hash(10),
            Self::Edge(edge) => hash((5, sorted(&edge.path), &edge.node)),
            Self::Not { node } => hash((6, node.shape)),
            Self::Either { left: a, right: b } => hash((7, a.shape.wrapping_add(b.shape))),
            Self::Cycle { route, path } => hash((8, route, path)),
            Self::Measure { figure, test } => hash((9, figure, test, None::<u64>)),
            Self::Rank { figure, test, among, .. } => hash((9, figure, test, Some(among))),
            Self::Spatial { route, relation, other } => hash((14, route, relation, other)),
            Self::Column { path, order } => hash((11, path, order)),
            Self::Letters { letters, place } => hash((12, letters, place)),
            Self::Versus { figure, comparison, other } => hash((13, figure, comparison, other)),
        }
    }
}

impl Node {
    pub const UNBOUNDED: usize = usize::MAX;

    pub fn is_empty(&self) -> bool {
        self.members.is_empty() && self.size != Self::UNBOUNDED
    }

    /// All its members, if they are at hand.
    pub(super) fn all(&self) -> Option<&Set> {
        if self.listed { Some(&self.members) } else { self.read.get() }
    }

    pub fn edges(&self) -> impl Iterator<Item = &Edge> + Clone {
        self.constraints.iter().filter_map(Constraint::edge)
    }

    /// Whether a superlative, or a comparison with another thing, helps to choose the members.
    pub fn is_ranked(&self) -> bool {
        let ranks = |constraint: &Constraint| {
            matches!(constraint, Constraint::Rank { .. })
                || constraint.nodes().iter().any(|node| node.is_ranked())
        };
        self.constraints.iter().any(ranks)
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
        if self.listed { *self.fingerprint.get_or_init(|| self.members.fingerprint()) } else { self.shape }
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
