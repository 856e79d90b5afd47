//! What has no figure for its size is as large as it has members: the *largest* collection.

use super::measuring::{extreme, filtered, may_measure, operators, reach};
use crate::query::{Measure, Reading};
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let mut moves = Vec::new();
    for phrase in operators(space).filter(|phrase| phrase.is_of_size()) {
        let Operation::Superlative { high, n } = phrase.kind else { continue };
        let charges = Charges::of(Part::MeasureGuess, 1.0).with(Part::RankByCount, 1.0);
        for (_, link) in space.summary.links().filter(|(_, link)| holds_many(space, link)) {
            let behind = space.summary.property(link.step().predicate).behind;
            let premise = Premise::at(link.from).cued(phrase.words, "by number");
            moves.push(premise.charged(charges.clone().with(Part::Behind, behind)).extend(move |state| {
                let old = &state.coverage;
                if !may_measure(space, state, phrase)
                    || old.head.is_empty()
                    || old.named
                    || space.sample(&state.node).of(link) == 0
                {
                    return None;
                }
                let far = Charges::of(Part::OperatorFar, reach(space, phrase.words, old.head, false));
                let members = Measure::new(space.longer(&[], &link.path), Reading::Count);
                Some(filtered(space, state, true, far, move |node| {
                    space.evaluator.against(members, extreme(high), node, n)
                }))
            }));
        }
    }
    moves
}

/// Whether a link leads from each thing to several others, which belong to few things each.
fn holds_many(space: &Space, link: &Link) -> bool {
    let [owners, members] = [link.step(), link.step().reversed()].map(|step| space.graph.sources(step).len());
    link.standing == Standing::Whole
        && !link.to.meets(Kinds::LITERAL)
        && link.from != Kinds::LITERAL
        && members >= 2 * owners
}
