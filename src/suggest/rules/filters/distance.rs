//! Things by their distance from a named place: *near* Kelby, *within 10 km of* it, the *nearest* to it, and *how far*.

use super::located::{Way, is_placed_by, ways};
use super::measuring::extreme;
use crate::language::{Amount, Bearing, Comparison};
use crate::query::{Gauge, Measure, Origin, Reading, Test};
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let (ways, mut moves) = (Rc::new(ways(space)), Vec::new());
    for &(cue, bearing) in &space.lattice.bearings {
        for way in ways
            .iter()
            .filter(|_| matches!(bearing, Bearing::Nearest { .. } | Bearing::Within(..) | Bearing::HowFar))
        {
            let (premise, way, ways) = (way.premise(cue, "distance"), way.clone(), ways.clone());
            moves.push(Premise { leap: Some([Words::NONE; 2]), ..premise }.join(move |things, place| {
                let is_asked = is_placed_by(space, things, cue, place)
                    && things.coverage.named == (bearing == Bearing::HowFar);
                let figure = is_asked.then(|| distance(space, &way, &ways, place))??;
                let coverage = Coverage {
                    link: None,
                    ranked: matches!(bearing, Bearing::Nearest { .. }),
                    ..things.coverage
                };
                let (node, origin) = (things.node.clone(), place.node.clone());
                Some(Draft::new(coverage, things.kinds, Charges::default(), move |_, _| {
                    narrowed(space, node, origin, figure, bearing)
                }))
            }));
        }
    }
    moves
}

fn distance(space: &Space, way: &Way, ways: &[Way], place: &State) -> Option<Measure> {
    let mut own = ways.iter().filter(|way| way.from.meets(place.kinds));
    let (route, origin) =
        own.find_map(|way| Some((way.route.clone(), space.evaluator.position(&place.node, &way.route)?)))?;
    let from = Some(Origin { node: place.node.clone(), route });
    Some(Measure {
        route: way.route.clone(),
        reading: Reading::Distance(Gauge::new(way.point, origin)),
        from,
    })
}

/// No place is near itself.
fn narrowed(
    space: &Space,
    node: Rc<Node>,
    origin: Rc<Node>,
    figure: Measure,
    bearing: Bearing,
) -> Option<Rc<Node>> {
    let evaluator = space.evaluator;
    let has_origin = origin.members.iter().any(|&member| evaluator.admits(&node, member));
    let others = if has_origin { evaluator.narrow(&node, Constraint::Not { node: origin }) } else { node };
    let constraint = match bearing {
        Bearing::Nearest { n, far } => evaluator.against(figure, extreme(far), &others, n)?,
        Bearing::Within(comparison, limit) => {
            Constraint::Measure { figure, test: Test { comparison, limit: Amount::Number(limit) } }
        }
        _ => Constraint::Measure { figure, test: Test::unranked(Comparison::AtLeast) },
    };
    Some(evaluator.narrow(&others, constraint))
}
