//! Moves that apply "and" or "not" further up than where the words stand.

use super::Space;
use super::state::{Coverage, Derivation, Draft, Pair, Propose, State, Subject};
use crate::cost::{Charges, Part};
use crate::language::{Cue, Words};
use crate::query::Constraint;
use crate::summary::Kinds;
use std::rc::Rc;

impl Space<'_> {
    /// "customers with new and pending orders" have an order of each kind.
    pub(super) fn for_both<'s>(&'s self, state: &Rc<State>, propose: Propose<'_, 's>) {
        let (old, node) = (state.coverage, state.node.clone());
        if old.pair != Pair::Either || old.head.is_empty() || old.ranked || old.named {
            return;
        }
        let derivation = Derivation::new(&[state], Charges::of(Part::Join, 1.0));
        propose(Draft::new(
            Coverage { pair: Pair::Both, ..old },
            state.kinds,
            derivation,
            move |evaluator, _| {
                let [first, second] = evaluator.alternatives(&node)?;
                Some(evaluator.join(&first, &second)).filter(|both| !both.is_empty())
            },
        ));
    }

    /// "countries without a club that was founded before 1900", where a country is only a value.
    pub(super) fn other_values<'s>(&'s self, state: &Rc<State>, propose: Propose<'_, 's>) {
        let (old, Some(link)) =
            (state.coverage, state.coverage.link.filter(|_| state.kinds == Kinds::LITERAL))
        else {
            return;
        };
        let governs = |&(cue, _): &(Words, Cue)| {
            !cue.meets(old.words)
                && !old.head.is_empty()
                && old.head.end() <= cue.start()
                && old.words.end() > cue.end()
        };
        for (cue, _) in self.typed.cues(&[Cue::Not, Cue::Except]).filter(governs) {
            let charges =
                Charges::of(Part::Join, 1.0).with(Part::OperatorFar, self.grammar.distance(old.head, cue));
            let derivation = Derivation::new(&[state], charges).noting(cue, Subject::Operator("not"));
            let (node, coverage) = (state.node.clone(), Coverage { words: old.words | cue, ..old });
            propose(Draft::new(coverage, state.kinds, derivation, move |evaluator, _| {
                let all = self.leaf(self.summary.link(link.reversed()).path.clone(), Vec::new(), Words::NONE);
                Some(evaluator.node(vec![all, Constraint::Not { node }], old.head))
            }));
        }
    }
}
