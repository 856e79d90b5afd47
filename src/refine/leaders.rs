//! The first answers of a query that is sorted by a column, so that the SPARQL engine need sort only those.

use crate::graph::{Repeat, TermId};
use crate::query::{Condition, Node, Order, Pattern, QueryGraph, TermNames};
use crate::rebuild::Builder;
use crate::summary::Magnitude;
use itertools::Itertools;
use std::cmp::Ordering;

impl Builder<'_> {
    /// The query for only those members of its node that have its first `most` rows. None unless they are easy to tell.
    pub fn leading(&self, graph: &QueryGraph, node: &Node, most: usize) -> Option<QueryGraph> {
        let (evaluator, terms) = (self.evaluator, &self.evaluator.graph.terms);
        let key = |condition: &Condition| match condition {
            Condition::Column { path, order: Some(order) } => Some((self.path(path).ok()?, *order)),
            _ => None,
        };
        let (path, order) =
            graph.pattern.constraints.iter().find_map(key).filter(|_| keys(&graph.pattern) == 1)?;
        let [step] = path.steps[..] else { return None };
        let all = evaluator.graph.sources(step.reversed());
        // A few members are sorted sooner than all the values of the property.
        if step.inverse || path.repeat != Repeat::Once || node.size <= most.max(all.len() / 100) {
            return None;
        }
        let property = evaluator.summary.property(step.predicate);
        let is_text = property.has_only_strings && all.first().is_none_or(|&first| terms.is_literal(first));
        // Texts have their ids in their order.
        let mut values: Vec<TermId> = match property.scale {
            None => is_text.then(|| all.to_vec())?,
            Some(scale) => {
                let is_ordered = |magnitude: &Magnitude| magnitude.partial_cmp(magnitude).is_some();
                let read =
                    all.iter().map(|&value| Some((scale.read(terms, value).filter(is_ordered)?, value)));
                let mut read = read.collect::<Option<Vec<_>>>()?;
                read.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal));
                read.into_iter().map(|(_, value)| value).collect()
            }
        };
        if order == Order::Descending {
            values.reverse();
        }
        let holders = values.iter().flat_map(|&value| evaluator.graph.neighbours(value, step.reversed()));
        let members = holders
            .copied()
            .take_while(|_| evaluator.step())
            .filter(|&holder| evaluator.admits(node, holder));
        let members = Vec::from_iter(members.unique().take(most));
        if members.len() < most || !members.iter().all(|&member| terms.is_iri(member)) || evaluator.expired()
        {
            return None;
        }
        let names = members.iter().map(|&member| terms.term(member).to_string()).collect();
        let mut narrowed = graph.clone();
        narrowed.pattern.constraints.push(Condition::OneOf(TermNames { terms: names }));
        Some(narrowed)
    }
}

/// The number of things that a pattern is sorted by.
fn keys(pattern: &Pattern) -> usize {
    let below = |condition: &Condition| match condition {
        Condition::Edge(hop) => keys(&hop.node),
        other => usize::from(matches!(other, Condition::Column { order: Some(_), .. })),
    };
    usize::from(pattern.order.is_some()) + pattern.constraints.iter().map(below).sum::<usize>()
}
