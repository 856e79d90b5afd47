//! All the moves of some rules for one query, and how each sort is applied.

use super::candidate::Candidate;
use super::rule::{End, Ending, Extend, Floor, Join, Move, Planner, Premise, Propose, Rule, Seed};
use super::state::{Coverage, Derivation, Draft, State};
use crate::language::Words;
use crate::suggest::scoring::Scoring;
use crate::suggest::space::Space;
use crate::summary::Kinds;
use smallvec::smallvec;
use std::rc::Rc;

#[derive(Default)]
pub struct Moves<'s> {
    pub seeds: Vec<Seed>,
    pub extending: Vec<(Premise, Extend<'s>)>,
    pub waiting: Vec<Waiting<'s>>,
    pub joining: Vec<(Premise, Join<'s>)>,
    pub ending: Vec<(Premise, End<'s>, Option<Floor<'s>>)>,
    pub planners: Vec<Planner<'s>>,
    pub extra: Vec<Premise>,
}

/// The moves of one rule that [waits](Rule::waits).
pub struct Waiting<'s> {
    pub best: fn(&Coverage) -> Coverage,
    pub moves: Vec<(Premise, Extend<'s>)>,
}

impl<'s> Moves<'s> {
    pub fn new(space: &'s Space, rules: impl Iterator<Item = &'static Rule>) -> Self {
        let mut all = Self::default();
        for rule in rules.take_while(|_| space.evaluator.goes_on()) {
            let mut extending = Vec::new();
            let named = |derivation| Derivation { rules: smallvec![rule.name], ..derivation };
            let own = |premise: Premise| Premise { derivation: named(premise.derivation), ..premise };
            for found in (rule.moves)(space) {
                match found {
                    Move::Seed(seed) => all.seeds.push(Seed { derivation: named(seed.derivation), ..seed }),
                    Move::Extend(premise, action) => extending.push((own(premise), action)),
                    Move::Join(premise, action) => all.joining.push((own(premise), action)),
                    Move::End(premise, action, floor) => all.ending.push((own(premise), action, floor)),
                    Move::Plan(planner) => all.planners.push(planner),
                    Move::Extra(premise) => all.extra.push(premise),
                }
            }
            match rule.waits {
                Some(best) if !extending.is_empty() => all.waiting.push(Waiting { best, moves: extending }),
                _ => all.extending.extend(extending),
            }
        }
        all
    }

    pub fn premises(&self) -> impl Iterator<Item = &Premise> {
        let extending = self.extending.iter().chain(self.waiting.iter().flat_map(|rule| &rule.moves));
        (extending.map(|found| &found.0).chain(&self.extra))
            .chain(self.joining.iter().map(|found| &found.0))
            .chain(self.ending.iter().map(|found| &found.0))
    }

    pub fn seed(&self, space: &Space) -> impl Iterator<Item = Draft<'s>> {
        let load = u8::from(space.scoring != Scoring::Default);
        self.seeds.iter().cloned().map(move |Seed { coverage, kinds, derivation, constraints }| Draft {
            coverage: Coverage { load, ..coverage },
            kinds,
            derivation,
            build: Box::new(move |evaluator, _| Some(evaluator.node(constraints, coverage.head))),
        })
    }

    pub fn extend(moves: &[(Premise, Extend<'s>)], state: &Rc<State>, propose: Propose<'_, 's>) {
        for (premise, action) in
            moves.iter().filter(|found| found.0.admits(state.coverage.words, state.kinds))
        {
            action(state, &mut |draft| propose(completed(draft, premise, &[state])));
        }
    }

    /// Joins a state with each of some others that share no word with it.
    pub fn join<'p>(
        &self,
        space: &Space,
        state: &Rc<State>,
        others: impl Iterator<Item = &'p Rc<State>>,
        propose: Propose<'_, 's>,
    ) {
        let may_leap = self
            .joining
            .iter()
            .any(|(premise, _)| premise.leap.is_some() && !premise.cue.meets(state.coverage.words));
        let others = others.filter(|other| may_leap || other.kinds.meets(state.kinds));
        for other in others.take_while(|_| space.evaluator.step()) {
            // What follows on from the earlier query stands after it.
            let place = |state: &State| {
                (!state.coverage.words.meets(space.typed.earlier), state.coverage.words.start())
            };
            let (a, b) = if place(state) < place(other) { (state, other) } else { (other, state) };
            if a.kinds == Kinds::LITERAL || b.kinds == Kinds::LITERAL {
                continue;
            }
            for (premise, action) in self
                .joining
                .iter()
                .filter(|found| found.0.admits(a.coverage.words | b.coverage.words, a.kinds))
            {
                action(a, b, &mut |draft| propose(completed(draft, premise, &[a, b])));
            }
        }
    }

    /// The queries that a state can end as, if they cost no more than `most`.
    pub fn end(&self, space: &Space, state: &Rc<State>, most: f32) -> Vec<Candidate> {
        let endings = self.ending.iter().filter(|found| found.0.admits(state.coverage.words, state.kinds));
        let candidate = |(premise, action, _): &(Premise, End, _)| {
            let (Ending { charges, query }, mut derivation) = (action(state)?, premise.derivation.clone());
            derivation.charges = derivation.charges.and(&charges);
            let words = state.coverage.words | premise.words | premise.cue;
            let cost = Candidate::price(space, state, words, &mut derivation);
            let query = (cost <= most).then(query)??;
            Some(Candidate { query, words, focus: state.coverage.head, cost, derivation })
        };
        endings.filter_map(candidate).collect()
    }
}

/// A draft with the words, charges and notes of its premise, and with the states that it starts from.
fn completed<'s>(mut draft: Draft<'s>, premise: &Premise, parents: &[&Rc<State>]) -> Draft<'s> {
    let taken: Words = parents.iter().map(|parent| parent.coverage.words).collect();
    draft.coverage.words |= taken | premise.words | premise.cue;
    let Derivation { rules, charges, notes, .. } = &premise.derivation;
    let own = Derivation {
        rules: rules.clone(),
        parents: parents.iter().copied().cloned().collect(),
        charges: draft.derivation.charges.and(charges),
        notes: draft.derivation.notes,
    };
    let derivation = notes.iter().fold(own, |own, note| own.noting(note.words.without(taken), note.subject));
    Draft { derivation, ..draft }
}
