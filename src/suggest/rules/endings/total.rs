//! The sum or average of a root of numbers: the *total* population of cities.

use super::focus::{amount, figure_focus};
use crate::query::Aggregate;
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let ending = |(cue, sort)| {
        Premise::anywhere().cued(cue, name(sort)).end(move |state| {
            let node = amount(space, state).filter(|_| !state.node.is_empty()).map(|_| state.node.clone())?;
            Some(Ending::new(figure_focus(space, state, cue), move || total(space, &node, figure(sort))))
        })
    };
    space.typed.cues(&[Cue::Sum, Cue::Average]).map(ending).collect()
}

/// Each number counts once for each thing that has it.
fn total(space: &Space, node: &Node, figure: Aggregate) -> Option<Query> {
    let edge = node.edges().next().filter(|_| node.constraints.len() == 1)?;
    let route = vec![Edge { path: edge.path.reversed(), node: space.evaluator.any(Words::NONE) }];
    let owner = match edge.node.size {
        Node::UNBOUNDED => space.evaluator.node(vec![Constraint::Edge(route[0].clone())], Words::NONE),
        _ => edge.node.clone(),
    };
    Some(Query { node: owner, output: space.evaluator.total(figure, route) })
}

pub fn figure(sort: Cue) -> Aggregate {
    if sort == Cue::Average { Aggregate::Average } else { Aggregate::Sum }
}

pub fn name(sort: Cue) -> &'static str {
    match sort {
        Cue::Sum => "sum",
        Cue::Average => "average",
        _ => "count",
    }
}
