//! A relation from the root to a node that the pattern already has: ships that *visit their own* owner.

use super::measuring::may_filter;
use crate::suggest::rules::prelude::*;
use crate::suggest::rules::roots::split;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let mut moves = Vec::new();
    for (found, predicate) in
        space.properties(Words::NONE).filter(|(found, _)| found.words.meets(space.grammar.schema))
    {
        let charges = space.keyword_element(&found.charges, space.share_of_triples(predicate));
        let charges = charges.when(space.grammar.again.is_empty(), Part::Cycle);
        let whole = space.summary.links_of(predicate).find(|(_, link)| link.standing != Standing::Partial);
        let links =
            whole.into_iter().flat_map(|(id, _)| [id, id.reversed()]).map(|id| space.summary.link(id));
        moves.extend(links.filter(|link| link.to != Kinds::LITERAL).map(|link| {
            let premise = Premise::at(link.from)
                .taking(found.words, Subject::Property(predicate))
                .charged(charges.clone());
            premise.extend(move |state| close(space, state, link))
        }));
    }
    moves
}

/// The branches of a node that have several members, each with its place.
fn branches(node: &Node) -> impl Iterator<Item = (usize, &Node)> {
    let edges = node
        .constraints
        .iter()
        .enumerate()
        .filter_map(|(place, constraint)| Some((place, &*constraint.edge()?.node)));
    edges.filter(|branch| branch.1.size > 1)
}

fn close<'s>(space: &'s Space, state: &State, link: &'s Link) -> Vec<Draft<'s>> {
    let old = state.coverage;
    if !may_filter(space, state) || old.head.is_empty() {
        return Vec::new();
    }
    let ways = branches(&state.node).flat_map(|(place, child)| {
        [(vec![place], child)]
            .into_iter()
            .chain(branches(child).map(move |(next, end)| (vec![place, next], end)))
    });
    let reaches =
        |end: &Node| end.members.first().is_none_or(|&member| space.summary.bit(member).meets(link.to));
    let closed = |(way, _): (Vec<usize>, _)| {
        let (coverage, node) =
            (Coverage { words: space.grammar.again, link: None, ..old }, state.node.clone());
        Draft::new(coverage, state.kinds, Charges::default(), move |evaluator, _| {
            let (rest, route) = split(space, &node, &way)?;
            let repeats = route.len() == 1 && route[0].path.steps.contains(&link.step());
            let cycle = (!repeats).then(|| Constraint::Cycle { route, path: link.path.clone() })?;
            Some(evaluator.narrow(&rest, cycle)).filter(|node| !node.is_empty())
        })
    };
    ways.filter(|way| reaches(way.1)).map(closed).collect()
}
