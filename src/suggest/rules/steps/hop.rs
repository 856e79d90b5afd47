//! A step that no word names: cities *in* Germany.

use super::along::property;
use super::unnamed::{hanging_on, unnamed};
use crate::suggest::rules::middles::passes_row;
use crate::suggest::rules::prelude::*;
/// What an unnamed shortcut through a link table costs: a little more than the two hops that show its row.
const LINK_TABLE_HOPS: f32 = 2.1;

/// The same if a word names it, for one of several names: "the clubs of Ann and Bob".
const REPEATED_HOPS: f32 = 0.4;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    unnamed(
        space,
        |link, _| price(space, link),
        |state, link| Some((hanging_on(state, state.coverage.hops + 1).0, doubts(space, state, link)?)),
    )
}

pub fn best(old: &Coverage) -> Coverage {
    Coverage { hops: old.hops + 1, head: Words::NONE, ..*old }
}

/// The least that a hop along a link costs, if one may go there.
pub fn price(space: &Space, link: &Link) -> Option<Charges> {
    let property = property(space, link);
    (link.to != Kinds::LITERAL && (property.purpose != Purpose::Value || link.step().inverse)).then(|| {
        Charges::of(Part::Hop, length(space, link, Some(Words::NONE)))
            .when(link.hierarchy.is_some_and(|way| !way.downward), Part::Upward)
            .when(property.sort.is_some(), Part::UnsaidSort)
            .with(Part::Behind, property.behind)
    })
}

/// What it costs beyond that from a state.
pub fn doubts(space: &Space, state: &State, link: &Link) -> Option<Charges> {
    let old = &state.coverage;
    if property(space, link).purpose == Purpose::Value && !old.head.is_empty() {
        return None;
    }
    let sample = space.sample(&state.node);
    let rarity = ((sample.total + 1) as f32 / (sample.of(link) as f32).max(UNSEEN_EDGES)).ln();
    let longer = length(space, link, old.named.then_some(old.words)) - length(space, link, Some(Words::NONE));
    Some(Charges::of(Part::Hop, longer).with(Part::RareHop, rarity).with(Part::LongWay, old.hops.into()))
}

/// A link table ties each thing to many, so that a way through it says less than a property does. `name` has the words
/// of the named thing from which the hop starts.
fn length(space: &Space, link: &Link, name: Option<Words>) -> f32 {
    let is_worded = |name| {
        space.properties(name).any(|(found, p)| p == link.step().predicate && found.is(Closeness::Clear))
    };
    match passes_row(space, link.step()) {
        true if name.is_some_and(is_worded) => REPEATED_HOPS,
        true => LINK_TABLE_HOPS,
        false => 1.0,
    }
}
