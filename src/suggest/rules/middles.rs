//! When a query may pass through a node that no word names: a middle node, or a hub.

use super::prelude::*;
use crate::graph::{Route, Shortcut};
use crate::limits::HUB_EDGES;
pub fn is_middle(space: &Space, node: &Node) -> bool {
    node.members.sample(8).any(|member| space.summary.middles.has(member))
}

/// Whether going on from a node by a path would only spell out a shortcut, or say again what a statement's
/// own fact says.
pub fn is_shortened(space: &Space, node: &Node, path: &Path) -> bool {
    let mut walks: Vec<Vec<Step>> = path.steps.iter().map(|step| vec![step.reversed()]).collect();
    let mut node = node;
    while let Some(edge) = only_edge(space, node).filter(|_| is_middle(space, node)) {
        walks = walks
            .iter()
            .flat_map(|walk| edge.path.steps.iter().map(move |&step| [&walk[..], &[step]].concat()))
            .collect();
        let is_statement = |walk: &Vec<Step>| {
            let purpose = |step: &Step| space.summary.property(step.predicate).purpose;
            matches!(
                (purpose(&walk[0]), purpose(&walk[1])),
                (Purpose::Claim, Purpose::Value) | (Purpose::Value, Purpose::Claim)
            )
        };
        if walks.iter().any(|walk| space.summary.schema.shortened.contains(walk) || is_statement(walk)) {
            return true;
        }
        node = &edge.node;
    }
    false
}

fn only_edge<'n>(space: &Space, node: &'n Node) -> Option<&'n Edge> {
    let mut telling = node.constraints.iter().filter(|constraint| !constraint.is_formal(space.summary));
    match (telling.next(), telling.next()) {
        (Some(Constraint::Edge(edge)), None) => Some(edge),
        _ => None,
    }
}

/// The stated step by which a shortcut leaves a node, if a node may have several such.
fn opening(space: &Space, step: Step) -> Option<Step> {
    let Route::Walk { legs, .. } = &space.graph.shortcut(step.predicate)?.routes[0] else { return None };
    let first = if step.inverse { legs[legs.len() - 1].steps[0].reversed() } else { legs[0].steps[0] };
    Some(first).filter(|&first| {
        legs.len() > 1 && space.graph.size(first.predicate) * 20 > space.graph.sources(first).len() * 21
    })
}

/// Whether a step is a shortcut through rows that point to both its ends.
pub fn passes_row(space: &Space, step: Step) -> bool {
    let is_row = |shortcut: &Shortcut| matches!(&shortcut.routes[0], Route::Walk { legs, .. } if legs.len() == 2 && legs[0].steps[0].inverse);
    space.graph.shortcut(step.predicate).is_some_and(is_row)
        && [step, step.reversed()].iter().all(|&step| opening(space, step).is_some())
}

/// Whether a root is a middle node that the words do not ask for. They do if they name its class, or a
/// property that has nothing better to give, or nothing but the two things that it joins.
pub fn is_idle_middle(space: &Space, state: &State) -> bool {
    let Coverage { head, named, .. } = state.coverage;
    let is_better = |(found, predicate): (&SchemaMatch, TermId)| {
        found.words == head && found.is(Closeness::Clear) && space.graph.shortcut(predicate).is_some()
    };
    let is_entry = |edge: &Edge| {
        let step = edge.path.steps[0];
        step.inverse && space.summary.property(step.predicate).purpose != Purpose::Fact
    };
    let joins_names = || {
        state.node.edges().filter(|edge| !edge.node.mark.is_empty() && edge.node.size == 1).count() > 1
            && !space.typed.is_plural(state.coverage.words)
    };
    let is_observed = state.kinds.meets(space.summary.schema.observations);
    is_middle(space, &state.node)
        && match head.is_empty() {
            true => is_observed || !joins_names() || !space.grammar.wanted.is_empty(),
            false => {
                named
                    || state.node.class().is_none()
                        && (state.node.edges().any(is_entry) || space.properties(Words::NONE).any(is_better))
            }
        }
}

/// Whether two shortcuts from one node pass middle nodes that the words mean to be the same one, though they
/// need not be: the ship that someone served on, and the year in which they joined.
pub fn are_uncorrelated(space: &Space, a: &Path, b: &Path) -> bool {
    let (a, b) = (a.steps[0], b.steps[0]);
    let sorts = [a, b].map(|step| space.summary.property(step.predicate).sort);
    let differ_in_sort = matches!(sorts, [Some(a), Some(b)] if a != b);
    a != b && !differ_in_sort && opening(space, a).is_some_and(|first| opening(space, b) == Some(first))
}

/// Whether an edge on a named thing picks out a fact of which the graph says more. It is then more likely there
/// to ask about that fact.
pub fn has_more_to_it(space: &Space, edge: &Edge) -> bool {
    let (step, properties) = (edge.path.steps[0], &space.summary.schema.properties);
    let named_by = space.summary.property(step.predicate).named_by;
    opening(space, step).is_some()
        || properties.iter().any(|other| other.purpose == Purpose::Claim && other.named_by == named_by)
}

/// Whether a root is a role that one person holds, so that its name may mean that person.
pub fn is_role(space: &Space, state: &State) -> bool {
    let (people, Some(&member)) = (space.grammar.people, state.node.members.first()) else { return false };
    if state.coverage.head.is_empty() || space.summary.bit(member).meets(people) && !state.coverage.named {
        return false;
    }
    let names_role = |predicate| space.summary.property(predicate).is_role();
    let by_category = state.node.edges().any(|edge| {
        !edge.path.steps[0].inverse
            && edge.node.mark.meets(state.coverage.head)
            && names_role(edge.path.steps[0].predicate)
    });
    let edges = || [false, true].into_iter().flat_map(|inverse| space.graph.edges(member, inverse));
    (by_category || space.graph.fan(member, true).any(|edge| names_role(edge.0)))
        && edges().any(|(_, ends)| space.summary.bit(ends[0]).meets(people))
}

/// Whether an unnamed hop has led to something that holds everything, as a catalogue holds its data sets.
pub fn is_hub(space: &Space, state: &State) -> bool {
    let Coverage { head, hops: 1.., link: Some(link), .. } = state.coverage else { return false };
    let back = space.summary.link(link).step().reversed();
    let (all, members) = (space.graph.sources(back.reversed()).len(), &state.node.members);
    let is_listed =
        |member| space.summary.kind_id(member).is_some_and(|kind| space.summary.schema.hubs.contains(&kind));
    let holds_all =
        || members.len() == 1 && all >= HUB_EDGES && space.graph.count(members[0], back) * 10 >= all * 9;
    head.is_empty() && !members.is_empty() && (members.sample(4).all(is_listed) || holds_all())
}
