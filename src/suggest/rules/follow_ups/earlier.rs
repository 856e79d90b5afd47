//! The things of the earlier query: only *those* after 1900, how many?
//!
//! The words may also be about other things that it names, or drop one of its conditions, or all.

use super::parts::{change, conditions, rewritten, seed};
use crate::limits::EARLIER_PARTS;
use crate::suggest::rules::prelude::*;
use crate::suggest::space::Outline;
use itertools::Itertools;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let Some(earlier @ Outline { things, .. }) = &space.earlier else { return Vec::new() };
    let own = conditions(space, things);
    let inner = things.edges().map(|edge| conditions(space, &edge.node)).filter(|inner| inner.len() > 1);
    let without_one = own.iter().copied().chain(inner.flatten()).take(EARLIER_PARTS);
    let without_one = without_one.filter_map(|condition| rewritten(space, things, &[condition], &[]));
    let class =
        things.class().or_else(|| space.summary.common_class(&things.members)).filter(|_| !own.is_empty());
    let all = class.map(|class| space.evaluator.node(vec![Constraint::Class(class)], Words::NONE));
    let looser = without_one.chain(all).map(|node| (node, change(space, Part::EarlierCondition)));
    let further = further(space, earlier).map(|node| (node, Charges::of(Part::EarlierNode, 1.0)));
    let readings = [(things.clone(), Charges::default())].into_iter().chain(looser).chain(further);
    let wants_others = !space.typed.cued(&[Cue::Others]).is_empty();
    (readings.unique_by(|reading| reading.0.shape))
        .filter_map(|(node, charges)| {
            seed(space, &node, Words::NONE, Derivation::of(charges.when(wants_others, Part::SkipOther)))
        })
        .collect()
}

/// The things that its edges and its columns lead to.
fn further(space: &Space, Outline { things, layout, .. }: &Outline) -> impl Iterator<Item = Rc<Node>> {
    let stated = things.edges().map(|edge| space.longer(&[], &edge.path));
    let shown = layout
        .columns
        .iter()
        .flat_map(|column| (1..=column.route.len()).map(|end| column.route[..end].to_vec()));
    let is_things =
        |node: &Rc<Node>| node.members.first().is_some_and(|&member| !space.graph.terms.is_literal(member));
    shown
        .chain(stated)
        .map(|route| space.evaluator.refocused(things, &route))
        .filter(is_things)
        .take(EARLIER_PARTS)
}
