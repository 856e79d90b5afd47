//! Things by their latitude or longitude: towns *north of* Kelby, the *southernmost* town.

use super::measuring::{extreme, filtered, may_filter, reach};
use crate::language::{Bearing, Comparison};
use crate::suggest::rules::located::{is_placed_by, ways};
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let mut moves = Vec::new();
    for &(cue, bearing) in &space.lattice.bearings {
        for way in ways(space) {
            let (premise, way) = (way.premise(cue, "compass"), way.clone());
            match bearing {
                Bearing::Side { by_latitude, high } => moves.push(
                    Premise { leap: Some([Words::NONE; 2]), ..premise }.join(move |things, place| {
                        let (measure, among) = (way.degrees(by_latitude), place.node.clone());
                        let comparison = if high { Comparison::Above } else { Comparison::Below };
                        is_placed_by(space, things, cue, place).then(|| {
                            filtered(space, things, false, Charges::default(), move |_| {
                                space.evaluator.against(measure, comparison, &among, 1)
                            })
                        })
                    }),
                ),
                Bearing::Outermost { by_latitude, high, n } => moves.push(premise.extend(move |state| {
                    let (measure, head) = (way.degrees(by_latitude), state.coverage.head);
                    (may_filter(space, state) && !head.is_empty() && !state.coverage.named).then(|| {
                        let charges = Charges::of(Part::OperatorFar, reach(space, cue, head, false));
                        filtered(space, state, true, charges, move |node| {
                            space.evaluator.against(measure, extreme(high), node, n)
                        })
                    })
                })),
                _ => {}
            }
        }
    }
    moves
}
