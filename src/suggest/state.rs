//! Partial queries, and the moves that would make them.

use crate::cost::Charges;
use crate::graph::TermId;
use crate::language::Words;
use crate::query::{Evaluator, Node};
use crate::summary::{ClassId, Kinds, LinkId};
use smallvec::SmallVec;
use std::rc::Rc;

/// What some words were taken to mean.
#[derive(Clone, Copy)]
pub(crate) struct Note {
    pub words: Words,
    pub subject: Subject,
}

#[derive(Clone, Copy)]
pub(crate) enum Subject {
    Class(ClassId),
    Property(TermId),
    /// A literal or an entity.
    Term(TermId),
    /// Text that contains the words.
    Text,
    Operator(&'static str),
}

/// What later moves need to know of how a state came about. Two states with the same coverage and the
/// same members have the same future, so only the cheaper is kept.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Coverage {
    pub words: Words,
    /// The words that name the root.
    pub head: Words,
    /// The words on which the root hangs, while nothing names it.
    pub below: Words,
    /// The root was given by its name.
    pub named: bool,
    /// The link that led to the root, if it has no other constraint.
    pub link: Option<LinkId>,
    /// Edges in a row, up to the root, that no word names.
    pub hops: u8,
    /// A superlative has picked the members, so further constraints would come too late.
    pub ranked: bool,
    /// What has become of two things that "and" joins. A state has the later of its own and its parents'.
    pub pair: Pair,
    /// The keyword elements in it. Only the paper's costs count them.
    pub load: u8,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Pair {
    #[default]
    None,
    /// So far, either will do.
    Either,
    Both,
}

impl Coverage {
    /// The words to which something above would attach.
    pub fn anchor(&self) -> Words {
        if self.head.is_empty() { self.below } else { self.head }
    }
}

/// One move, with the states that it starts from.
#[derive(Clone, Default)]
pub(super) struct Derivation {
    pub parents: SmallVec<[Rc<State>; 2]>,
    pub charges: Charges,
    pub notes: SmallVec<[Note; 2]>,
}

pub(super) struct State {
    pub node: Rc<Node>,
    pub coverage: Coverage,
    pub kinds: Kinds,
    pub cost: f32,
    pub derivation: Derivation,
}

/// Makes a move's node, and adds the charges that only the data can tell.
type Build<'s> = Box<dyn FnOnce(&Evaluator, &mut Charges) -> Option<Rc<Node>> + 's>;

/// A move whose node is not worked out until it leaves the queue. Most never do.
pub(super) struct Draft<'s> {
    pub coverage: Coverage,
    /// The kinds that its root may have.
    pub kinds: Kinds,
    pub derivation: Derivation,
    pub build: Build<'s>,
}

/// Takes the drafts that a move proposes.
pub(super) type Propose<'p, 's> = &'p mut dyn FnMut(Draft<'s>);

impl Derivation {
    pub fn new(parents: &[&Rc<State>], charges: Charges) -> Self {
        Self { parents: parents.iter().copied().cloned().collect(), charges, notes: SmallVec::new() }
    }

    pub fn noting(mut self, words: Words, subject: Subject) -> Self {
        if !words.is_empty() {
            self.notes.push(Note { words, subject });
        }
        self
    }

    /// This move and all before it.
    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        self.parents.iter().for_each(|parent| parent.derivation.walk(visit));
        visit(self);
    }

    pub fn inherited_cost(&self) -> f32 {
        self.parents.iter().map(|parent| parent.cost).sum()
    }
}

impl<'s> Draft<'s> {
    pub fn new(
        coverage: Coverage,
        kinds: Kinds,
        derivation: Derivation,
        build: impl FnOnce(&Evaluator, &mut Charges) -> Option<Rc<Node>> + 's,
    ) -> Self {
        Self { coverage, kinds, derivation, build: Box::new(build) }
    }
}
