//! BANKS: backward expansion (Bhalotia et al., 2002) and bidirectional search (Kacholia et al., 2005).
//!
//! An answer is a root with its cheapest path from each keyword. It costs those paths, with edges scored
//! in the direction of the root, and more if the root and the keyword elements lack prestige. As in the
//! second paper, one iterator serves all the elements of a keyword.

use super::Search;
use super::links::{Links, Node, Rows};
use super::tree::{Cost, LINK, NEVER, Tree};
use super::weights::{Weights, prestige};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The share of its activation that a node passes on.
const SPREAD: f32 = 0.5;

/// Bidirectional search goes no more links than this from the keywords.
const DEPTH: u8 = 8;

/// What a root or keyword element costs for the prestige that it lacks.
pub(super) fn obscurity(links: &Links, node: Node) -> Cost {
    ((1.0 - prestige(links, node)) * LINK as f32 / 2.0) as Cost
}

/// A node's best known path from one keyword.
#[derive(Clone, Copy)]
struct Way {
    cost: Cost,
    /// The node before this one, or this one if it is the keyword's element.
    previous: Node,
    activation: f32,
}

struct Expansion<'a, 'b> {
    search: &'a mut Search<'b>,
    ways: Rows<Way>,
    /// For each keyword, the nodes that it has reached and that wait to be expanded.
    frontiers: Vec<BinaryHeap<Reverse<(Cost, Node)>>>,
}

impl<'a, 'b> Expansion<'a, 'b> {
    fn new(search: &'a mut Search<'b>) -> Self {
        let (links, keywords) = (search.links, search.keywords);
        let ways = Rows::new(links, vec![Way { cost: NEVER, previous: 0, activation: 0.0 }; keywords.len()]);
        let mut expansion = Self { search, ways, frontiers: vec![BinaryHeap::new(); keywords.len()] };
        for (index, keyword) in keywords.iter().enumerate() {
            for (node, miss) in keyword.elements() {
                expansion.improve(node, index, miss + obscurity(links, node), node);
            }
        }
        expansion
    }

    fn improve(&mut self, node: Node, keyword: usize, cost: Cost, previous: Node) -> bool {
        let better = cost < self.ways.get(node)[keyword].cost;
        if better {
            let way = &mut self.ways.get_mut(node)[keyword];
            (way.cost, way.previous) = (cost, previous);
            self.frontiers[keyword].push(Reverse((cost, node)));
        }
        better
    }

    /// The cost of a keyword's cheapest node that still `waits`.
    fn frontier(&mut self, keyword: usize, waits: impl Fn(Node) -> bool) -> Cost {
        while let Some(&Reverse((cost, node))) = self.frontiers[keyword].peek() {
            if cost == self.ways.get(node)[keyword].cost && waits(node) {
                return cost;
            }
            self.frontiers[keyword].pop();
        }
        NEVER
    }

    /// Offers the tree at a root, if every keyword has reached it.
    fn emit(&mut self, root: Node) {
        let paths: Cost = self.ways.get(root).iter().map(|way| way.cost).sum();
        if paths >= self.search.best.bar() {
            return;
        }
        let mut links: Vec<[Node; 2]> = Vec::new();
        for keyword in 0..self.frontiers.len() {
            let (mut node, known) = (root, links.len());
            while let Some(next) = Some(self.ways.get(node)[keyword].previous).filter(|&next| next != node) {
                // Paths that part and meet again would close a cycle, so the later one gives way.
                match links[..known].iter().any(|link| link[1] == next) {
                    true => links.truncate(known),
                    false => links.push([node, next]),
                }
                node = next;
            }
        }
        if let Some(tree) = Tree::new(root, links).filter(|tree| tree.is_minimal(self.search.keywords)) {
            self.search.best.offer(paths + obscurity(self.search.links, root), tree);
        }
    }
}

/// Expands the nearest node of any keyword, until no root still to be completed can be among the best.
pub(super) fn backward(search: &mut Search<'_>, weights: &Weights) {
    let (links, keywords) = (search.links, 0..search.keywords.len());
    let mut expansion = Expansion::new(search);
    let firsts: Vec<_> = keywords.clone().map(|keyword| expansion.frontier(keyword, |_| true)).collect();
    let least: Cost = firsts.iter().sum();
    let mut settled = Rows::new(links, vec![0]);
    loop {
        let rises = keywords
            .clone()
            .map(|keyword| (expansion.frontier(keyword, |_| true) - firsts[keyword], keyword));
        let Some((rise, keyword)) = rises.min() else { return };
        let Some(Reverse((cost, node))) = expansion.frontiers[keyword].pop() else { return };
        if least + rise >= expansion.search.best.bar() {
            return;
        }
        if !expansion.search.budget.spend(1 + links.degree(node) / 4) {
            // Cut short: the roots that all keywords have reached are answers, if not yet at their best.
            return links.nodes().for_each(|root| expansion.emit(root));
        }
        let count = &mut settled.get_mut(node)[0];
        *count += 1;
        if *count == keywords.len() {
            expansion.emit(node);
        }
        for (other, to, _) in weights.edges(links, node) {
            expansion.improve(other, keyword, cost + to, node);
        }
    }
}

/// How far a node has got with the incoming iterator, which leads away from the keywords, or with the
/// outgoing one, which leads from possible roots towards them.
#[derive(Clone, Copy, Default)]
struct Visit {
    queued: bool,
    expanded: bool,
    depth: u8,
}

const INCOMING: usize = 0;
const OUTGOING: usize = 1;

struct Bidirectional<'a, 'b> {
    expansion: Expansion<'a, 'b>,
    visits: Rows<Visit>,
    /// Nodes by activation, whose bits sort as its value does, with the iterator that they wait for.
    queue: BinaryHeap<(u32, Reverse<(usize, Node)>)>,
    /// The edges explored from each node towards possible roots: the head of a list in `explored`.
    heads: Rows<usize>,
    explored: Vec<(Node, Cost, usize)>,
}

/// Expands the most activated node, in either direction. Activation spreads from the keywords and thins
/// out over common keywords and hubs. It stops by the paper's looser bound, the sum of the frontiers,
/// which overlooks the roots that only some keywords have reached.
pub(super) fn bidirectional(search: &mut Search<'_>, weights: &Weights) {
    let (links, keywords) = (search.links, search.keywords);
    let mut both = Bidirectional {
        expansion: Expansion::new(search),
        visits: Rows::new(links, vec![Visit::default(); 2]),
        queue: BinaryHeap::new(),
        heads: Rows::new(links, vec![usize::MAX]),
        explored: Vec::new(),
    };
    for (index, keyword) in keywords.iter().enumerate() {
        let count = keyword.elements().count() as f32;
        for (node, _) in keyword.elements() {
            both.activate(node, index, prestige(links, node) / count);
            both.enqueue(node, INCOMING, 0);
            both.expansion.emit(node);
        }
    }
    while let Some((_, Reverse((side, node)))) = both.queue.pop() {
        let Bidirectional { expansion, visits, .. } = &mut both;
        let waits = |node| !visits.get(node)[INCOMING].expanded;
        let frontiers = (0..keywords.len()).map(|keyword| expansion.frontier(keyword, waits));
        let bound = frontiers.sum::<Cost>();
        let bar = expansion.search.best.bar();
        if bound >= bar && bar < NEVER || !expansion.search.budget.spend(1) {
            return;
        }
        if !std::mem::replace(&mut visits.get_mut(node)[side].expanded, true) {
            both.expand(weights, node, side);
        }
    }
}

impl Bidirectional<'_, '_> {
    fn expand(&mut self, weights: &Weights, node: Node, side: usize) {
        let (links, depth) = (self.expansion.search.links, self.visits.get(node)[side].depth);
        if depth == DEPTH {
            return;
        }
        let edges = || {
            weights
                .edges(links, node)
                .map(|(other, to, from)| (other, if side == INCOMING { to } else { from }))
        };
        let total: f32 = edges().map(|(_, cost)| 1.0 / cost as f32).sum();
        for (other, cost) in edges() {
            if side == INCOMING {
                self.explore(node, other, cost)
            } else {
                self.explore(other, node, cost)
            }
            for keyword in 0..self.expansion.frontiers.len() {
                let own = self.expansion.ways.get(node)[keyword].activation;
                self.activate(other, keyword, own * SPREAD / cost as f32 / total);
            }
            self.enqueue(other, side, depth + 1);
        }
        if side == INCOMING {
            self.enqueue(node, OUTGOING, depth);
        }
    }

    /// Lets `to` have the paths that reach `from`, now and whenever they get better.
    fn explore(&mut self, from: Node, to: Node, cost: Cost) {
        let next = std::mem::replace(&mut self.heads.get_mut(from)[0], self.explored.len());
        self.explored.push((to, cost, next));
        let (mut improved, mut waiting) = (Vec::new(), BinaryHeap::new());
        for keyword in 0..self.expansion.frontiers.len() {
            let cost = self.expansion.ways.get(from)[keyword].cost + cost;
            if self.expansion.improve(to, keyword, cost, from) {
                waiting.push(Reverse((cost, to)));
            }
            while let Some(Reverse((cost, node))) = waiting.pop() {
                if cost > self.expansion.ways.get(node)[keyword].cost {
                    continue;
                }
                improved.push(node);
                let mut edge = self.heads.get(node)[0];
                while let Some(&(above, step, next)) = self.explored.get(edge) {
                    if self.expansion.improve(above, keyword, cost + step, node) {
                        waiting.push(Reverse((cost + step, above)));
                    }
                    edge = next;
                }
            }
        }
        self.expansion.search.budget.spend(2 + improved.len());
        improved.into_iter().for_each(|root| self.expansion.emit(root));
    }

    fn activate(&mut self, node: Node, keyword: usize, activation: f32) {
        if activation > self.expansion.ways.get(node)[keyword].activation {
            self.expansion.ways.get_mut(node)[keyword].activation = activation;
            for side in [INCOMING, OUTGOING] {
                if let Visit { queued: true, expanded: false, .. } = self.visits.get(node)[side] {
                    self.schedule(node, side);
                }
            }
        }
    }

    fn enqueue(&mut self, node: Node, side: usize, depth: u8) {
        let visit = &mut self.visits.get_mut(node)[side];
        visit.depth = if visit.queued { visit.depth.min(depth) } else { depth };
        if !std::mem::replace(&mut visit.queued, true) {
            self.schedule(node, side);
        }
    }

    fn schedule(&mut self, node: Node, side: usize) {
        let activation: f32 = self.expansion.ways.get(node).iter().map(|way| way.activation).sum();
        self.queue.push((activation.to_bits(), Reverse((side, node))));
    }
}
