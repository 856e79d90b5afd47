//! What a rule is: a name, and the moves that it has for one query.
//!
//! A move has a premise, which says what it needs and what it always costs, and an action on the states that meet
//! the premise. The search itself tests the premise and charges for it, and derives its lower bound from the same
//! premises. So no rule can cost less than the bound allows for.

use super::candidate::Pending;
use super::state::{Coverage, Derivation, Draft, State, Subject};
use crate::cost::Charges;
use crate::language::Words;
use crate::query::{Constraint, Query};
use crate::suggest::space::Space;
use crate::summary::Kinds;
use std::rc::Rc;

pub struct Rule {
    pub name: &'static str,
    pub moves: for<'s> fn(&'s Space) -> Vec<Move<'s>>,
    /// For moves that are many and dear, and so wait until their turn could have come: the best that one can make of a
    /// state's coverage.
    pub waits: Option<fn(&Coverage) -> Coverage>,
}

pub enum Move<'s> {
    /// A state from words alone.
    Seed(Seed),
    /// States from one state.
    Extend(Premise, Extend<'s>),
    /// States from two states that share no word, in the order typed.
    Join(Premise, Join<'s>),
    /// A query from a state, and the least that it will charge for its focus.
    End(Premise, End<'s>, Option<Floor<'s>>),
    /// Queries from a state that take further words in several steps.
    Plan(Planner<'s>),
    /// No action, but words that one of the rule's actions may take beside its own, and the least that it charges for them.
    Extra(Premise),
}

/// Takes the drafts that a move proposes.
pub type Propose<'p, 's> = &'p mut dyn FnMut(Draft<'s>);
pub type Extend<'s> = Box<dyn Fn(&Rc<State>, Propose<'_, 's>) + 's>;
pub type Join<'s> = Box<dyn Fn(&Rc<State>, &Rc<State>, Propose<'_, 's>) + 's>;
pub type End<'s> = Box<dyn Fn(&Rc<State>) -> Option<Ending<'s>> + 's>;
pub type Floor<'s> = Box<dyn Fn(&Outlook) -> f32 + 's>;
pub type Least<'s> = Box<dyn Fn(&State) -> Option<f32> + 's>;
pub type Plan<'s> = Box<dyn Fn(&Rc<State>, Room) -> Vec<Pending<'s>> + 's>;

#[derive(Clone)]
pub struct Premise {
    /// The words that its charges are for. No state that it starts from has them.
    pub words: Words,
    /// The words of its operator, which cost nothing. No such state has these either, unless it `shares_cue`.
    pub cue: Words,
    pub shares_cue: bool,
    /// The kinds of root that it starts from.
    pub from: Kinds,
    /// Those that it leads to, if it gives a new root.
    pub to: Option<Kinds>,
    /// If it joins roots of unlike kinds: the words, if any, that the state before it and the one after it must have.
    pub leap: Option<[Words; 2]>,
    pub derivation: Derivation,
}

#[derive(Clone)]
pub struct Seed {
    pub coverage: Coverage,
    pub kinds: Kinds,
    pub derivation: Derivation,
    pub constraints: Vec<Constraint>,
}

/// A query, which is made only if it is cheap enough.
pub struct Ending<'s> {
    pub charges: Charges,
    pub query: Box<dyn FnOnce() -> Option<Query> + 's>,
}

/// A state, with the words that could still come to name its focus.
pub struct Outlook<'o> {
    pub coverage: &'o Coverage,
    pub kinds: Kinds,
    pub heads: Words,
}

pub struct Planner<'s> {
    /// States with no words, from which it starts as well.
    pub starts: Vec<Rc<State>>,
    /// What its cheapest plan for a state costs at least, if it may have one.
    pub least: Least<'s>,
    pub plan: Plan<'s>,
}

/// The most that a query may cost, and the bytes that the search already keeps.
#[derive(Clone, Copy)]
pub struct Room {
    pub cost: f32,
    pub kept: usize,
}

impl Rule {
    pub const fn new(name: &'static str, moves: for<'s> fn(&'s Space) -> Vec<Move<'s>>) -> Self {
        Self { name, moves, waits: None }
    }

    pub const fn waiting(self, best: fn(&Coverage) -> Coverage) -> Self {
        Self { waits: Some(best), ..self }
    }
}

impl Premise {
    pub fn at(from: Kinds) -> Self {
        let (words, cue, derivation) = Default::default();
        Self { words, cue, shares_cue: false, from, to: None, leap: None, derivation }
    }

    pub fn anywhere() -> Self {
        Self::at(Kinds::ALL)
    }

    pub fn taking(self, words: Words, subject: Subject) -> Self {
        Self {
            words: self.words | words,
            derivation: self.derivation.noting(words.without(self.cue), subject),
            ..self
        }
    }

    /// With the words of an operator, and what a suggestion's `matches` call it.
    pub fn cued(self, cue: Words, operator: &'static str) -> Self {
        Self {
            cue: self.cue | cue,
            derivation: self.derivation.noting(cue, Subject::Operator(operator)),
            ..self
        }
    }

    pub fn charged(mut self, charges: Charges) -> Self {
        self.derivation.charges = self.derivation.charges.and(&charges);
        self
    }

    pub fn extend<'s, D: IntoIterator<Item = Draft<'s>>>(
        self,
        action: impl Fn(&Rc<State>) -> D + 's,
    ) -> Move<'s> {
        Move::Extend(self, Box::new(move |state, propose| action(state).into_iter().for_each(propose)))
    }

    pub fn join<'s, D: IntoIterator<Item = Draft<'s>>>(
        self,
        action: impl Fn(&Rc<State>, &Rc<State>) -> D + 's,
    ) -> Move<'s> {
        Move::Join(self, Box::new(move |a, b, propose| action(a, b).into_iter().for_each(propose)))
    }

    pub fn end<'s>(self, action: impl Fn(&Rc<State>) -> Option<Ending<'s>> + 's) -> Move<'s> {
        Move::End(self, Box::new(action), None)
    }

    pub(super) fn admits(&self, taken: Words, kinds: Kinds) -> bool {
        !self.words.meets(taken)
            && (self.shares_cue || !self.cue.meets(taken))
            && (self.from.meets(kinds) || self.from == Kinds::ALL)
    }
}

impl Seed {
    /// Words that name the root.
    pub fn naming(words: Words, kinds: Kinds, constraints: Vec<Constraint>, derivation: Derivation) -> Self {
        Self {
            coverage: Coverage { words, head: words, ..Coverage::default() },
            kinds,
            derivation,
            constraints,
        }
    }

    /// Words that say something of a root which nothing names yet.
    pub fn describing(
        words: Words,
        kinds: Kinds,
        constraints: Vec<Constraint>,
        derivation: Derivation,
    ) -> Self {
        Self {
            coverage: Coverage { words, below: words, ..Coverage::default() },
            kinds,
            derivation,
            constraints,
        }
    }
}

impl<'s> Ending<'s> {
    pub fn new(charges: Charges, query: impl FnOnce() -> Option<Query> + 's) -> Self {
        Self { charges, query: Box::new(query) }
    }
}
