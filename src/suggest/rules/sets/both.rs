//! Two states on one root: *German cities on the Rhine*.

use super::joined::joined;
use crate::graph::common;
use crate::limits::HUB_EDGES;
use crate::suggest::rules::middles::{are_uncorrelated, has_more_to_it, is_hub};
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    vec![Premise::anywhere().join(|a, b| a.kinds.meets(b.kinds).then(|| both(space, a, b))?)]
}

fn both<'s>(space: &'s Space, a: &State, b: &State) -> Option<Draft<'s>> {
    let (first, second, x, y) = (&a.coverage, &b.coverage, a.node.clone(), b.node.clone());
    let small = |node: &Node| node.listed && node.size <= 32;
    let disjoint =
        (small(&x) && y.listed || small(&y) && x.listed) && common(&x.members, &y.members).next().is_none();
    if (first.ranked || second.ranked) && !space.grammar.asks || disjoint && !space.grammar.allows_empty {
        return None;
    }
    if first.head.is_empty() && second.head.is_empty() && (is_hub(space, a) || is_hub(space, b)) {
        return None;
    }
    let (coverage, mut charges) = joined(space, first, second);
    if let (Some(link), 1.., 1..) =
        (first.link.filter(|_| first.link == second.link), first.hops, second.hops)
    {
        // Two things that only share a value with many others
        let back = space.summary.link(link).step().reversed();
        let sharers = x.members.sample(4).map(|member| space.graph.count(member, back)).min().unwrap_or(1);
        charges.add(Part::SharedValue, (sharers as f32 / HUB_EDGES as f32).ln());
    }
    let is_idle = |named: &State, other: &Node| {
        named.coverage.named
            && named.node.size == 1
            && !space.grammar.asks
            && other.edges().any(|edge| !edge.node.constraints.is_empty() && has_more_to_it(space, edge))
    };
    let uncorrelated = x.edges().any(|p| y.edges().any(|q| are_uncorrelated(space, &p.path, &q.path)));
    charges.add(Part::Uncorrelated, f32::from(uncorrelated));
    charges.add(Part::IdleFact, f32::from(!uncorrelated && (is_idle(a, &y) || is_idle(b, &x))));
    if !first.head.is_empty() && !second.head.is_empty() {
        let plural_class = |coverage: &Coverage| !coverage.named && space.typed.is_plural(coverage.head);
        let one_of_many = first.named && plural_class(second) || second.named && plural_class(first);
        // "People named Ann" and "people with the surname Lee" are as many as have that name.
        let between = first.head.between(second.head);
        let is_told =
            second.named && (between.meets(second.words) || between.meets(space.typed.cued(&[Cue::Named])));
        charges = match is_told && between.without(second.words | space.typed.optional).is_empty() {
            true => charges.with(Part::Apposition, 1.0),
            false => charges
                .and(&space.grammar.apposition(first.head, second.head))
                .when(one_of_many, Part::PluralName),
        };
    } else if coverage.named {
        charges.add(Part::Redundant, 1.0);
    }
    let dangles = |node: &Node| {
        let is_free =
            |edge: &Edge| edge.node.constraints.is_empty() && !edge.node.mark.meets(space.grammar.columns);
        node.constraints.len() == 1 && node.edges().any(is_free)
    };
    charges.add(Part::IdleProperty, f32::from(first.named && dangles(&y) || second.named && dangles(&x)));

    let two_names = first.named && second.named;
    Some(Draft::new(coverage, a.kinds & b.kinds, charges, move |evaluator, _| {
        // Two branches that could be one are the same query in other words, and come about as one.
        let overlap = |p: &Edge, q: &Edge| {
            let is_text = |edge: &Edge| matches!(edge.node.constraints[..], [Constraint::Text { .. }]);
            p.path == q.path
                && !(is_text(p) && is_text(q))
                && (p.node.constraints.is_empty()
                    || q.node.constraints.is_empty()
                    || !evaluator.join(&p.node, &q.node).is_empty())
        };
        if x.edges().any(|p| y.edges().any(|q| overlap(p, q))) {
            return None;
        }
        Some(evaluator.join(&x, &y)).filter(|node| !node.is_empty() || !two_names)
    }))
}
