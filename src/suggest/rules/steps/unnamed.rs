//! What the steps that no word names have in common.

use super::along::{along, property, step};
use crate::limits::UNNAMED_HOPS;
use crate::suggest::rules::prelude::*;

/// A move along each link for which `price` has the least charges. `take` gives the coverage of the new root and any
/// further charges, if the step suits a state. Any words in that coverage are taken to mean the link.
pub fn unnamed<'s>(
    space: &'s Space,
    price: impl Fn(&Link, &Property) -> Option<Charges>,
    take: impl Fn(&State, &Link) -> Option<(Coverage, Charges)> + Clone + 's,
) -> Vec<Move<'s>> {
    let usable = |(id, link): (LinkId, &'s Link)| {
        let is_whole =
            matches!(link.standing, Standing::Whole | Standing::Transitive) && link.from != Kinds::LITERAL;
        let charges = (is_whole && !(link.symmetric && link.step().inverse))
            .then(|| price(link, property(space, link)))??;
        let take = take.clone();
        Some(along(space, link).charged(charges).extend(move |state| {
            let (coverage, charges) = may_go_on(space, state).then(|| take(state, link))??;
            let sample = space.sample(&state.node);
            let is_possible = !sample.complete || space.grammar.allows_empty || sample.of(link) > 0;
            let draft = is_possible.then(|| step(space, state, state.node.clone(), id, coverage, charges))?;
            Some(draft.taking(coverage.words, Subject::Property(link.step().predicate)))
        }))
    };
    space.summary.links().filter_map(usable).collect()
}

pub fn is_used_up(space: &Space, state: &State) -> bool {
    space.grammar.required.without(state.coverage.words).is_empty()
}

/// Once the words are used up, only a question word can ask for something further off.
fn may_go_on(space: &Space, state: &State) -> bool {
    let is_asked = space.grammar.question.is_some() || state.kinds.meets(space.summary.schema.observations);
    let most = if is_used_up(space, state) { 1 + u8::from(is_asked) } else { UNNAMED_HOPS };
    state.kinds != Kinds::LITERAL && !state.node.is_empty() && state.coverage.hops < most
}

/// The words for the old root name the new one, at no further cost.
pub fn standing_for(state: &State) -> (Coverage, Charges) {
    (Coverage { head: state.coverage.head, ..Coverage::default() }, Charges::default())
}

/// The new root hangs on the old one, this many unnamed edges away.
pub fn hanging_on(state: &State, hops: u8) -> (Coverage, Charges) {
    (Coverage { below: state.coverage.anchor(), hops, ..Coverage::default() }, Charges::default())
}
