//! The things that a table's columns may belong to, each with its route from the root.

use crate::suggest::rules::middles::passes_row;
use crate::suggest::rules::prelude::*;

/// Things that a route leads to from the root.
pub struct Reach {
    pub route: Vec<Edge>,
    pub kinds: Kinds,
    /// Its edges that the pattern does not have.
    pub hops: usize,
    pub mark: Words,
}

/// The nodes of the pattern, and then each further kind by its shortest routes of up to `most` edges.
pub fn reaches(space: &Space, state: &State, most: usize) -> Vec<Reach> {
    let (mut found, mut open): (Vec<Reach>, Vec<(&Node, Vec<Edge>)>) =
        (Vec::new(), vec![(&state.node, Vec::new())]);
    while let Some((node, route)) = open.pop() {
        let kinds = match route.last() {
            Some(Edge { path, .. }) if node.members.is_empty() => space.graph.starts(&path.reversed()),
            _ => node.members.clone(),
        };
        let kinds = kinds
            .sample(8)
            .map(|member| space.summary.bit(member))
            .collect::<Kinds>()
            .without(Kinds::LITERAL);
        open.extend(node.edges().map(|edge| (&*edge.node, space.longer(&route, &edge.path))));
        found.extend((kinds != Kinds::NONE).then_some(Reach { route, kinds, hops: 0, mark: node.mark }));
    }
    let (mut settled, mut start) =
        (found.iter().map(|reach| reach.kinds).collect::<Kinds>() | Kinds::LITERAL, 0);
    let links = space.column_links.get_or_init(|| {
        let leads_on = |link: &&Link| {
            link.standing == Standing::Whole && link.to != Kinds::LITERAL && !passes_row(space, link.step())
        };
        let mut links = Vec::from_iter(space.summary.links().map(|link| link.1).filter(leads_on));
        // Of two ways that are equally long, the more travelled comes first.
        links.sort_by_cached_key(|link| std::cmp::Reverse(space.graph.size(link.step().predicate)));
        links
    });
    for hops in 1..=most {
        let (end, before) = (found.len(), settled);
        let frontier: Kinds = found[start..end].iter().map(|reach| reach.kinds).collect();
        for link in
            links.iter().filter(|link| link.from.meets(frontier) && link.to.without(before) != Kinds::NONE)
        {
            let kinds = link.to.without(before);
            if let Some(from) = found[start..end].iter().find(|reach| reach.kinds.meets(link.from)) {
                found.push(Reach {
                    route: space.longer(&from.route, &link.path),
                    kinds,
                    hops,
                    mark: Words::NONE,
                });
                settled = settled | kinds;
            }
        }
        start = end;
    }
    found
}
