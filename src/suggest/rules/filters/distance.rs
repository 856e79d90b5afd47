//! Things by their distance from a place or a position: *near* Kelby, *within 10 km of* it, the *nearest* to it, and *how far*.

use super::measuring::extreme;
use crate::language::{Amount, Bearing, Comparison};
use crate::query::{Gauge, Located, Measure, Origin, Reading, Test};
use crate::suggest::rules::located::{Way, is_placed_by, ways};
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let is_distance = |found: &&(Words, Bearing)| {
        matches!(found.1, Bearing::Nearest { .. } | Bearing::Within(..) | Bearing::HowFar)
    };
    let mut moves = Vec::new();
    for &(cue, bearing) in space.lattice.bearings.iter().filter(is_distance) {
        let ways = Rc::new(ways(space));
        for way in ways.iter() {
            let (premise, way, ways) = (way.premise(cue, "distance"), way.clone(), ways.clone());
            moves.push(match space.lattice.position {
                Some((words, [latitude, longitude])) => {
                    premise.cued(words, "distance").extend(move |things| {
                        draft(
                            space,
                            things,
                            &way,
                            Origin::Position(format!("{latitude:?}, {longitude:?}")),
                            bearing,
                        )
                    })
                }
                None => Premise { leap: Some([Words::NONE; 2]), ..premise }.join(move |things, place| {
                    is_placed_by(space, things, cue, place).then_some(())?;
                    let origin = |own: &Way| {
                        Origin::Thing(Located { node: place.node.clone(), route: own.route.clone() })
                    };
                    let mut own = ways.iter().filter(|own| own.from.meets(place.kinds));
                    own.find_map(|own| draft(space, things, &way, origin(own), bearing))
                }),
            });
        }
    }
    moves
}

fn draft<'s>(
    space: &'s Space,
    things: &State,
    way: &Way,
    origin: Origin,
    bearing: Bearing,
) -> Option<Draft<'s>> {
    let old = things.coverage;
    (!old.head.is_empty() && !old.ranked && old.named == (bearing == Bearing::HowFar)).then_some(())?;
    let reading = Reading::Distance(Gauge::new(way.point, space.evaluator.position(&origin)?));
    let figure = Measure { route: way.route.clone(), reading, from: Some(origin) };
    let (coverage, node) = (
        Coverage { link: None, ranked: matches!(bearing, Bearing::Nearest { .. }), ..old },
        things.node.clone(),
    );
    Some(Draft::new(coverage, things.kinds, Charges::default(), move |_, _| {
        narrowed(space, node, figure, bearing)
    }))
}

/// No place is near itself.
fn narrowed(space: &Space, node: Rc<Node>, figure: Measure, bearing: Bearing) -> Option<Rc<Node>> {
    let evaluator = space.evaluator;
    let others = match &figure.from {
        Some(Origin::Thing(place))
            if place.node.members.iter().any(|&member| evaluator.admits(&node, member)) =>
        {
            evaluator.narrow(&node, Constraint::Not { node: place.node.clone() })
        }
        _ => node,
    };
    let constraint = match bearing {
        Bearing::Nearest { n, far } => evaluator.against(figure, extreme(far), &others, n)?,
        Bearing::Within(comparison, limit) => {
            Constraint::Measure { figure, test: Test { comparison, limit: Amount::Number(limit) } }
        }
        _ => Constraint::Measure { figure, test: Test::unranked(Comparison::AtLeast) },
    };
    Some(evaluator.narrow(&others, constraint))
}
