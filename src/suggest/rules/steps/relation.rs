//! A step along a link that words name: the *capital of* France, rivers that *flow into* the sea.

use super::along::{along, property, step};
use crate::graph::Repeat;
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let mut moves = Vec::new();
    for (found, predicate) in space.properties(Words::NONE) {
        let charges = space.keyword_element(&found.charges, space.share_of_triples(predicate));
        for id in space.summary.links_of(predicate).flat_map(|(id, _)| [id, id.reversed()]) {
            let link = space.summary.link(id);
            if !link.symmetric || !link.step().inverse || link.standing == Standing::Partial {
                let premise = along(space, link).taking(found.words, Subject::Property(predicate));
                let premise = premise.charged(space.elements(charges.clone(), 1, &[0.0]));
                moves.push(premise.extend(move |state| grow(space, state, found, id)));
            }
        }
    }
    moves
}

fn grow<'s>(space: &'s Space, state: &State, found: &SchemaMatch, id: LinkId) -> Option<Draft<'s>> {
    let (node, old, link) = (&state.node, &state.coverage, space.summary.link(id));
    let is_few = node.listed && node.size <= 4 && !space.grammar.allows_empty;
    let leaves = |&member: &TermId| link.path.steps.iter().any(|&step| space.graph.count(member, step) > 0);
    if state.kinds == Kinds::LITERAL || node.is_empty() || is_few && !node.members.iter().any(leaves) {
        return None;
    }
    let (charges, names_root) = space.grammar.relation(found, old.words, old.anchor(), link);
    // "The successor" is one step away, though succession is transitive.
    let is_far = names_root && link.path.repeat != Repeat::Once && link.standing != Standing::Transitive;
    let charges = charges
        .when(is_far && !space.typed.is_plural(found.words), Part::AllLevels)
        // "Staffed stations" are stations, and not a column of yes and no.
        .when(property(space, link).flag.is_some() && !old.named, Part::FlagColumn);
    let (head, below) = if names_root || link.to == Kinds::LITERAL {
        (found.words, Words::NONE)
    } else {
        (Words::NONE, found.words)
    };
    let coverage = Coverage { head, below, load: u8::from(old.load > 0), ..Coverage::default() };
    Some(step(space, state, node.clone(), id, coverage, charges))
}
