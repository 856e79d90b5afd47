//! A figure for each member of the root, over one of its branches: cities *per* country.

use super::total::{figure, name};
use crate::query::Aggregate;
use crate::suggest::rules::prelude::*;
use crate::suggest::rules::roots::split;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let figures =
        || space.typed.cues(&[Cue::Count, Cue::Sum, Cue::Average]).chain([(Words::NONE, Cue::Count)]);
    let ending = |per: Words, (cue, sort): (Words, Cue)| {
        let premise = Premise::anywhere().cued(per, "per").cued(cue, name(sort));
        premise.charged(Charges::of(Part::PerThing, 1.0)).end(move |state| {
            let (head, node) = (state.coverage.head, state.node.clone());
            space.grammar.next(per).filter(|&place| head.has(place) && !node.is_empty())?;
            let way = space.grammar.content.without(head).places().find_map(|place| node.way_to(place))?;
            Some(Ending::new(Charges::default(), move || table(space, &node, &way, sort)))
        })
    };
    space
        .typed
        .cues(&[Cue::Per])
        .flat_map(|(per, _)| figures().map(move |figure| ending(per, figure)))
        .collect()
}

fn table(space: &Space, node: &Node, way: &[usize], sort: Cue) -> Option<Query> {
    let (node, route) = split(space, node, way)?;
    let step = route.last()?.path.steps[0];
    let property = space.summary.property(step.predicate);
    let scale =
        property.scale.filter(|scale| scale.unit == Unit::Number && !step.inverse && !property.is_key());
    let figure =
        if (sort, scale) == (Cue::Count, None) { Aggregate::Count } else { scale.map(|_| figure(sort))? };
    Some(Query { node, output: space.evaluator.per_thing(figure, route) })
}
