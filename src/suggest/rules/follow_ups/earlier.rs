//! The things of the earlier query: only *those* after 1900, how many?
//!
//! The words may also be about other things that it names, or drop one of its conditions, or all.

use super::parts::{change, class, conditions, rewritten, seed};
use crate::limits::EARLIER_PARTS;
use crate::query::{Aggregate, Column, Measure, Order, Reading};
use crate::suggest::rules::filters::extreme;
use crate::suggest::rules::prelude::*;
use crate::suggest::space::{Outline, leads_to_values};
use itertools::Itertools;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let Some(earlier @ Outline { things, .. }) = &space.earlier else { return Vec::new() };
    let own = conditions(space, things);
    let inner = things.edges().map(|edge| conditions(space, &edge.node)).filter(|inner| inner.len() > 1);
    let without_one = own.iter().copied().chain(inner.flatten()).take(EARLIER_PARTS);
    let without_one = without_one.filter_map(|condition| rewritten(space, things, &[condition], &[]));
    let class = class(space, things).filter(|_| !own.is_empty());
    let all = class.map(|class| space.evaluator.node(vec![Constraint::Class(class)], Words::NONE));
    let looser = without_one.chain(all).map(|node| (node, change(space, Part::EarlierCondition)));
    let further = further(space, earlier).map(|node| (node, Charges::of(Part::EarlierNode, 1.0)));
    let picked = picked(space, earlier).map(|node| (node, Charges::of(Part::EarlierNode, ASKED_CHANGE)));
    let readings =
        [(things.clone(), Charges::default())].into_iter().chain(picked).chain(looser).chain(further);
    let wants_others = !space.typed.cued(&[Cue::Others]).without(space.grammar.schema).is_empty();
    (readings.unique_by(|reading| reading.0.shape))
        .filter_map(|(node, charges)| {
            seed(space, &node, Words::NONE, Derivation::of(charges.when(wants_others, Part::SkipOther)))
        })
        .collect()
}

/// The things that have a row in its table, if that keeps only the first few or those that pass a test.
fn picked(space: &Space, Outline { things, layout, .. }: &Outline) -> Option<Rc<Node>> {
    let is_key =
        |column: &&Column| !column.tests.is_empty() || column.order.is_some() && layout.limit.is_some();
    let key = layout
        .columns
        .iter()
        .filter(is_key)
        .exactly_one()
        .ok()
        .filter(|key| key.with.is_none() && layout.offset == 0)?;
    // A figure may be of the root, for each of some things that it leads to.
    let group = layout
        .columns
        .iter()
        .filter(|column| column.figure.is_none())
        .min_by_key(|column| column.route.len())?;
    let (things, route) = match (key.figure, &group.route[..], &key.route[..]) {
        (None, ..) | (_, [], _) => (things.clone(), key.route.clone()),
        (_, [edge], []) if !leads_to_values(space.evaluator, edge) => (
            space.evaluator.refocused(things, &group.route),
            vec![Edge { path: edge.path.reversed(), node: things.clone() }],
        ),
        _ => return None,
    };
    let reading = match key.figure {
        None => Reading::Value(key.scale(space.summary)?),
        Some(Aggregate::Count) if !route.is_empty() => Reading::Count,
        _ => return None,
    };
    let figure = Measure::new(route, reading);
    let constraint = match (&key.tests[..], key.order, layout.limit) {
        ([test], _, None) => Constraint::Measure { figure, test: test.clone() },
        ([], Some(order), Some(n)) => {
            let comparison = extreme(order == Order::Descending);
            space.evaluator.against(figure, comparison, &things, n as usize)?
        }
        _ => return None,
    };
    Some(space.evaluator.narrow(&things, constraint))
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
