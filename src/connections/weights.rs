//! The weighted data graph of Cozza, "Toward a framework for graph-based keyword search over
//! relational data", section 4: how kinds are related, edge scores in both directions, and prestige.

use super::links::{Kind, Links, Node};
use super::tree::{Cost, LINK};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The links from the entities of one kind to those of another.
#[derive(Clone, Copy, Default)]
pub(super) struct Relation {
    pub links: usize,
    /// The most that any one entity has.
    pub fan_out: usize,
}

/// The schema graph, as the data has it.
#[derive(Default)]
pub(super) struct Schema {
    pub sizes: FxHashMap<Kind, usize>,
    relations: BTreeMap<(Kind, Kind), Relation>,
}

impl Schema {
    pub fn new(links: &Links) -> Self {
        let mut schema = Self::default();
        for node in links.nodes() {
            *schema.sizes.entry(links.kind(node)).or_default() += 1;
            for (kind, count) in fans(links, node) {
                let relation = schema.relations.entry((links.kind(node), kind)).or_default();
                relation.links += count;
                relation.fan_out = relation.fan_out.max(count);
            }
        }
        schema
    }

    pub fn relation(&self, from: Kind, to: Kind) -> Relation {
        self.relations.get(&(from, to)).copied().unwrap_or_default()
    }

    pub fn neighbours(&self, from: Kind) -> impl Iterator<Item = (Kind, Relation)> {
        self.relations.range((from, 0)..=(from, Kind::MAX)).map(|(kinds, &relation)| (kinds.1, relation))
    }

    /// Equation 3, for an edge that is one of `leaving` such edges at its source and of `arriving` at
    /// its target. The relation's similarity (equation 2) is its number of links if it is many-to-one,
    /// and the inverse of that otherwise. Tables have no many-to-many links; ours score as the two edges
    /// through the table that would hold them.
    pub fn edge_score(&self, from: Kind, to: Kind, leaving: usize, arriving: usize) -> f64 {
        let (forward, backward) = (self.relation(from, to), self.relation(to, from));
        let spreading = leaving as f64 / forward.links as f64;
        let gathering = arriving as f64 * forward.links as f64;
        match (backward.fan_out > 1, forward.fan_out > 1) {
            (false, _) => spreading,
            (true, false) => gathering,
            (true, true) => spreading + gathering,
        }
    }
}

/// How many neighbours of each kind a node has, by kind.
fn fans(links: &Links, node: Node) -> Vec<(Kind, usize)> {
    let mut kinds: Vec<_> = links.neighbours(node).iter().map(|&other| links.kind(other)).collect();
    kinds.sort_unstable();
    kinds.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect()
}

/// Scores span many orders of magnitude, so BANKS adds up their logarithms. The constant part makes a
/// shorter tree the better one among equals.
pub(super) fn edge_cost(score: f64) -> u16 {
    (f64::from(LINK) * (1.0 + (1.0 + score).log2() / 16.0)) as u16
}

/// For each end of each link, the cost of leaving by it and of arriving by it.
pub(super) struct Weights(pub Vec<[u16; 2]>);

impl Weights {
    pub fn new(links: &Links, schema: &Schema) -> Self {
        let mut counts = Vec::with_capacity(links.ends());
        for node in links.nodes() {
            let fans = fans(links, node);
            let fan = |kind| fans[fans.partition_point(|fan| fan.0 < kind)].1;
            counts.extend(links.neighbours(node).iter().map(|&other| fan(links.kind(other))));
        }
        let mut costs = vec![[0; 2]; links.ends()];
        // Lists are sorted, so a node's place in each neighbour's list is the next one not yet visited.
        let mut opposites: Vec<_> = links.nodes().map(|node| links.places(node).start).collect();
        for node in links.nodes() {
            for (place, &other) in links.places(node).zip(links.neighbours(node)) {
                let opposite = opposites[other as usize];
                opposites[other as usize] += 1;
                let score =
                    schema.edge_score(links.kind(node), links.kind(other), counts[place], counts[opposite]);
                costs[place][0] = edge_cost(score);
                costs[opposite][1] = costs[place][0];
            }
        }
        Self(costs)
    }

    /// A node's neighbours, each with the cost of going there and of coming from there.
    pub fn edges<'a>(
        &'a self,
        links: &'a Links,
        node: Node,
    ) -> impl Iterator<Item = (Node, Cost, Cost)> + 'a {
        let costs = &self.0[links.places(node)];
        links.neighbours(node).iter().zip(costs).map(|(&other, &[to, from])| (other, to.into(), from.into()))
    }
}

/// Equation 1 on a logarithmic scale from 0 to 1. Every link is an incoming edge, forward or backward.
pub(super) fn prestige(links: &Links, node: Node) -> f32 {
    (links.degree(node) as f32 + 1.0).ln() / (links.degree(0) as f32 + 2.0).ln()
}
