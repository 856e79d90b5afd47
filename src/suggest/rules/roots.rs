//! What several families of rules ask of a root.

use super::prelude::*;

/// Whether a root was reached over a property whose objects only hold a number.
pub fn holds_figure(space: &Space, coverage: &Coverage) -> bool {
    let step = coverage.link.map(|link| space.summary.link(link).step());
    step.is_some_and(|step| !step.inverse && space.summary.property(step.predicate).holds_figure)
}

/// A charge for leaving "the latest version" as many things, because a label took up the superlative.
pub fn idle_superlative(space: &Space, coverage: &Coverage, size: usize) -> Charges {
    let idle =
        coverage.head.meets(space.grammar.superlatives) && !coverage.ranked && !coverage.named && size > 1;
    Charges::default().when(idle && !space.typed.is_plural(coverage.head), Part::SuperlativeIdle)
}

/// A node without the branch at `way`, and that branch. A node that had nothing else keeps the branch's
/// first edge, so that it still has members.
pub fn split(space: &Space, node: &Node, way: &[usize]) -> Option<(Rc<Node>, Vec<Edge>)> {
    let (rest, route) = space.evaluator.split(node, way);
    if rest.size != Node::UNBOUNDED {
        return Some((rest, route));
    }
    let first = Edge { path: route.first()?.path.clone(), node: space.evaluator.any(Words::NONE) };
    Some((
        space.evaluator.node([&rest.constraints[..], &[Constraint::Edge(first)]].concat(), node.mark),
        route,
    ))
}

/// Whether a named root has members or kinds along a link.
pub fn descends(space: &Space, state: &State, link: &Link) -> bool {
    let has = |member| link.path.steps.iter().any(|&step| space.graph.count(member, step) > 0);
    state.coverage.named && link.from.meets(state.kinds) && state.node.members.sample(8).any(has)
}

/// The links along which it does.
pub fn downward<'s>(space: &'s Space, state: &'s State) -> impl Iterator<Item = &'s Link> {
    space
        .operators
        .downward
        .iter()
        .map(|&id| space.summary.link(id))
        .filter(move |link| descends(space, state, link))
}
