//! Partial queries, and the drafts from which they are made.

use crate::cost::amounts::ANSWER_NO;
use crate::cost::{Charges, Part, Weights};
use crate::graph::TermId;
use crate::language::Words;
use crate::limits::LINK_SAMPLE;
use crate::query::{Evaluator, Node};
use crate::suggest::space::Space;
use crate::summary::{ClassId, Kinds, LinkId};
use itertools::Itertools;
use smallvec::SmallVec;
use std::rc::Rc;

/// What some words were taken to mean.
#[derive(Clone, Copy)]
pub struct Note {
    pub words: Words,
    pub subject: Subject,
}

#[derive(Clone, Copy)]
pub enum Subject {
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
pub struct Coverage {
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
pub enum Pair {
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
pub struct Derivation {
    pub rules: SmallVec<[&'static str; 1]>,
    pub parents: SmallVec<[Rc<State>; 2]>,
    pub charges: Charges,
    pub notes: SmallVec<[Note; 2]>,
}

pub struct State {
    pub node: Rc<Node>,
    pub coverage: Coverage,
    pub kinds: Kinds,
    pub cost: f32,
    pub derivation: Derivation,
}

/// Makes a move's node, and adds the charges that only the data can tell.
type Build<'s> = Box<dyn FnOnce(&Evaluator, &mut Charges) -> Option<Rc<Node>> + 's>;

/// A move whose node is not worked out until it leaves the queue. Most never do.
pub struct Draft<'s> {
    pub coverage: Coverage,
    /// The kinds that its root may have.
    pub kinds: Kinds,
    pub derivation: Derivation,
    pub build: Build<'s>,
}

impl Derivation {
    pub fn of(charges: Charges) -> Self {
        Self { charges, ..Self::default() }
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

    /// That of this move and all before it.
    pub fn cost(&self, weights: &Weights) -> f32 {
        self.parents.iter().map(|parent| parent.cost).sum::<f32>() + weights.cost(&self.charges)
    }

    /// The rules that it took, each once.
    pub fn rules(&self) -> Vec<&'static str> {
        let mut rules = Vec::new();
        self.walk(&mut |step| rules.extend(&step.rules));
        rules.into_iter().unique().collect()
    }
}

impl<'s> Draft<'s> {
    /// The search adds the words and charges of the move's premise, and the words of the states that it starts from.
    pub fn new(
        coverage: Coverage,
        kinds: Kinds,
        charges: Charges,
        build: impl FnOnce(&Evaluator, &mut Charges) -> Option<Rc<Node>> + 's,
    ) -> Self {
        Self { coverage, kinds, derivation: Derivation::of(charges), build: Box::new(build) }
    }

    /// With words that depend on the state, and so are not in the premise.
    pub fn taking(mut self, words: Words, subject: Subject) -> Self {
        self.coverage.words |= words;
        Self { derivation: self.derivation.noting(words, subject), ..self }
    }

    /// Works out its node. An empty set ends it, unless the query counts or asks, and is the error.
    pub fn realise(self, space: &Space) -> Option<Result<Rc<State>, State>> {
        let Self { mut coverage, mut kinds, mut derivation, build } = self;
        coverage.pair =
            derivation.parents.iter().map(|parent| parent.coverage.pair).fold(coverage.pair, Ord::max);
        let node = build(space.evaluator, &mut derivation.charges).filter(|_| !space.evaluator.expired())?;
        let may_be_empty = space.grammar.allows_empty
            && !derivation.parents.is_empty()
            && (!coverage.ranked || space.grammar.asks);
        if node.is_empty() {
            let is_new = may_be_empty && derivation.parents.iter().all(|parent| !parent.node.is_empty());
            derivation
                .charges
                .add(Part::Empty, f32::from(is_new) * if space.grammar.asks { ANSWER_NO } else { 1.0 });
        } else if node.listed && node.size <= 8 * LINK_SAMPLE {
            let possible = std::mem::replace(&mut kinds, Kinds::NONE);
            for &member in node.members.iter() {
                kinds = kinds | space.summary.bit(member);
                if kinds == possible {
                    break;
                }
            }
        }
        let state = State { cost: derivation.cost(&space.weights), node, coverage, kinds, derivation };
        Some(if may_be_empty || !state.node.is_empty() { Ok(Rc::new(state)) } else { Err(state) })
    }
}
