//! Things by their shapes: what lies *inside* the Cooper Basin, and the areas that *contain* Kelby.

use crate::query::{Located, Relation};
use crate::suggest::rules::located::{Way, ways};
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let has_areas =
        space.summary.schema.properties.iter().any(|own| own.point.is_some_and(|point| point.has_areas));
    let (typed, ways) = (space.typed, if has_areas { ways(space) } else { Vec::new() });
    let cued = typed.cues(&[Cue::Inside, Cue::Containing]);
    let cued = cued
        .map(|(words, cue)| (words, if cue == Cue::Inside { Relation::Within } else { Relation::Contains }));
    // "In" says it too, where no link does.
    let uncued = typed
        .stop
        .places()
        .filter(|&place| typed.serves(place, Function::Within))
        .map(|place| (Words::one(place), Relation::Within));
    let mut moves = Vec::new();
    for (cue, relation) in cued.chain(uncued) {
        for (own, other) in itertools::iproduct!(&ways, &ways) {
            let outer = if relation == Relation::Within { other } else { own };
            if outer.point.has_areas && outer.is_own {
                moves.push(step(space, cue, relation, own, other));
            }
        }
    }
    moves
}

/// From a named place to the things that stand in a relation to it.
fn step<'s>(space: &'s Space, cue: Words, relation: Relation, own: &Way, other: &Way) -> Move<'s> {
    let is_cued = cue.meets(space.typed.cued(&[Cue::Inside, Cue::Containing]));
    let charges = Charges::of(Part::Area, 1.0)
        .when(!is_cued, Part::Hop)
        .when(!own.is_own, Part::Position)
        .when(!other.is_own, Part::Position);
    let premise =
        Premise { to: Some(own.from), ..Premise::at(other.from) }.taking(cue, Subject::Operator("area"));
    let (own, other) = (own.clone(), other.clone());
    premise.charged(charges).extend(move |place| {
        let words = place.coverage.words;
        (place.coverage.named && place.node.listed && space.typed.word_from(cue.end()) == Some(words.start()))
            .then(|| {
                let (route, node) = (own.route.clone(), place.node.clone());
                let mut constraints = vec![
                    Constraint::Edge(route[0].clone()),
                    Constraint::Spatial {
                        route,
                        relation,
                        other: Located { node, route: other.route.clone() },
                    },
                ];
                constraints.extend(
                    own.from.meets(place.kinds).then(|| Constraint::Not { node: place.node.clone() }),
                );
                let coverage = Coverage { below: words, ..Coverage::default() };
                Draft::new(coverage, own.from, Charges::default(), |evaluator, _| {
                    Some(evaluator.node(constraints, Words::NONE))
                })
            })
    })
}
