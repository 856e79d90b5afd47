//! The members of the root, which is what most words ask for.

use super::focus::{floor, focus, is_lone, wants_list};
use super::verdict::is_answerable;
use crate::query::Output;
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let list = |state: &Rc<State>| {
        let node = state.node.clone();
        (!node.is_empty() && !is_echo(space, &state.coverage)).then(|| {
            let charges = focus(space, state)
                .when(is_lone(space, state), Part::PluralOne)
                .when(is_bare_name(space, &state.coverage), Part::BareName)
                .with(Part::EarlierColumn, DROPPED_COLUMNS * f32::from(drops_columns(space, &state.coverage)))
                .when(state.coverage.ranked && asks_each(space, &state.coverage), Part::NotEach);
            Ending::new(charges, || Some(Query { node, output: Output::Select }))
        })
    };
    vec![Move::End(Premise::anywhere(), Box::new(list), Some(floor(space)))]
}

/// Whether the root is only the thing that was named, though a telling word is left, matched or not.
fn is_bare_name(space: &Space, coverage: &Coverage) -> bool {
    let mut left = space.typed.all().without(space.typed.optional | coverage.words).places();
    coverage.named && left.any(|place| !space.typed.is_vague(place))
}

/// Who asks whether something holds of a named thing is not answered by that name.
fn is_echo(space: &Space, coverage: &Coverage) -> bool {
    let claim = (coverage.words & space.grammar.content).without(coverage.head);
    coverage.named
        && !claim.is_empty()
        && is_answerable(space)
        && !wants_list(space)
        && !space.typed.cued(&[Cue::Ask]).meets(coverage.words)
}

/// Whether "of each" or the like stands before a noun other than the focus.
fn asks_each(space: &Space, coverage: &Coverage) -> bool {
    let nouns = space.grammar.schema.without(coverage.head);
    space.typed.cues(&[Cue::Per]).any(|(cue, _)| !cue.meets(coverage.words) && nouns.has(cue.end()))
}

/// Whether the earlier query showed more than a list would, and the words ask for nothing in its place.
fn drops_columns(space: &Space, &Coverage { words, head, .. }: &Coverage) -> bool {
    let is_cued = |cues: &[Cue]| !space.typed.cued(cues).is_empty();
    let is_new =
        !head.without(space.typed.earlier | space.grammar.names.iter().copied().collect()).is_empty();
    let is_more = space.earlier.as_ref().is_some_and(|earlier| !earlier.is_list());
    words.meets(space.typed.earlier)
        && (is_cued(&[Cue::Also]) || is_more && (!is_new || is_cued(&[Cue::Instead, Cue::Only])))
}
