//! A whole query that the search has found.

use super::state::{Derivation, Note, Pair, State};
use crate::cost::Part;
use crate::cost::amounts::*;
use crate::language::{Cue, Words};
use crate::query::Query;
use crate::suggest::space::Space;
use smallvec::smallvec;
use std::rc::Rc;

/// A whole query, and how it came about.
#[derive(Clone)]
pub struct Candidate {
    pub query: Query,
    pub words: Words,
    /// Those among them that name what it asks for.
    pub focus: Words,
    pub cost: f32,
    pub(in crate::suggest) derivation: Derivation,
}

/// Queries that are not worked out until they leave the queue. Most never do.
pub struct Pending<'s> {
    /// None of them costs less.
    pub least: f32,
    /// About the memory that it takes.
    pub bytes: usize,
    pub settle: Box<dyn FnOnce() -> Vec<Candidate> + 's>,
}

impl Candidate {
    /// The cost of ending a state with these words, with what it leaves undone added to the derivation: the words that
    /// it does not use, an "and" that it reads as "or", and a noun for women that it takes for everyone.
    pub(in crate::suggest) fn price(
        space: &Space,
        state: &Rc<State>,
        words: Words,
        derivation: &mut Derivation,
    ) -> f32 {
        derivation.parents = smallvec![state.clone()];
        derivation.charges = std::mem::take(&mut derivation.charges).and(&space.grammar.skips.all_but(words));
        if state.coverage.pair == Pair::Either {
            let is_stressed = !space.typed.cued(&[Cue::Both]).is_empty();
            derivation.charges.add(Part::AndAsOr, 1.0 - POOLED + f32::from(is_stressed));
        }
        if space.typed.feminine().meets(words) && !state.derivation.rules().contains(&"feminine") {
            derivation.charges.add(Part::AnyGender, 1.0);
        }
        derivation.cost(&space.weights)
    }

    pub(in crate::suggest) fn notes(&self) -> Vec<Note> {
        let mut notes = Vec::new();
        self.derivation.walk(&mut |step| notes.extend(&step.notes));
        notes.sort_by_key(|note: &Note| note.words.start());
        notes
    }

    /// The amount of each part of its cost.
    pub fn amounts(&self) -> Vec<f32> {
        let mut amounts = vec![0.0; Part::ALL.len()];
        self.derivation.walk(&mut |step| {
            step.charges.iter().for_each(|(part, amount)| amounts[part as usize] += amount)
        });
        amounts
    }
}
