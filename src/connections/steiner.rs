//! The k cheapest group Steiner trees, by the dynamic programme of DPBF (Ding et al., 2007).
//!
//! A tree costs its links, each the mean of its two directions, plus each keyword's least miss in it.
//! DPBF grows and merges trees, cheapest first, into a table of the least cost for each root and set
//! of keywords. That gives the best tree but not the runners-up, so the table then guides a
//! branch-and-bound walk from the roots down, which misses none. Every tree has a centre whose subtrees
//! cost at most half the whole, so trees are grown to only half the cost of the k-th answer.

use super::links::{Node, Rows};
use super::tree::{Cost, LINK, Mask, NEVER, Tree, subsets};
use super::weights::Weights;
use super::{Budget, Search};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// How much further trees are grown between two walks.
const ROUND: Cost = LINK / 4;

/// A way to serve the first of a node's keywords: the least cost of all of them then, where that keyword
/// goes (to a neighbour, or to the node itself), and the keywords that go with it.
type Choice = (Cost, Node, Mask);

struct Steiner<'a, 'b> {
    search: &'a mut Search<'b>,
    weights: &'a Weights,
    table: Rows<Cost>,
    queue: BinaryHeap<Reverse<(Cost, Node, u32)>>,
    /// The nodes that reach every keyword.
    roots: Vec<Node>,
    /// All trees up to this cost have been grown.
    radius: Cost,
    choices: FxHashMap<(Node, Mask), Rc<[Choice]>>,
}

pub(super) fn run(search: &mut Search<'_>, weights: &Weights) {
    let mut blank = vec![NEVER; search.all() + 1];
    blank[0] = 0;
    let (keywords, table) = (search.keywords, Rows::new(search.links, blank));
    let (queue, roots, choices) = Default::default();
    let mut steiner = Steiner { search, weights, table, queue, roots, radius: 0, choices };
    for (index, keyword) in keywords.iter().enumerate() {
        keyword.elements().for_each(|(node, miss)| steiner.improve(node, 1 << index, miss));
    }
    while steiner.grow() {
        let certain = (2 * steiner.radius + 1).min(NEVER);
        steiner.walk_from_roots(certain);
        if steiner.search.best.bar() <= certain {
            return;
        }
    }
    // Cut short: a brief walk turns what the table has into answers.
    let spent = std::mem::replace(&mut steiner.search.budget, Budget::grace());
    steiner.walk_from_roots(NEVER);
    steiner.search.budget = spent;
}

impl Steiner<'_, '_> {
    /// Records a cheaper tree, and its merges with the trees of other keywords at the same root.
    fn improve(&mut self, node: Node, keywords: Mask, cost: Cost) {
        let (all, known) = (self.search.all(), self.table.get(node)[keywords]);
        if cost >= known.min(self.search.best.bar()) || !self.search.budget.spend(1 + all / 4) {
            return;
        }
        self.table.get_mut(node)[keywords] = cost;
        if keywords != all {
            self.queue.push(Reverse((cost, node, keywords as u32)));
        } else if known == NEVER {
            self.roots.push(node);
        }
        for others in subsets(all ^ keywords).filter(|&others| others != 0) {
            self.improve(node, keywords | others, cost + self.table.get(node)[others]);
        }
    }

    /// Grows trees by a link for one round. False if the budget ran out.
    fn grow(&mut self) -> bool {
        let (links, weights) = (self.search.links, self.weights);
        let next = self.queue.peek().map_or(NEVER, |state| state.0.0);
        self.radius = (next + ROUND).min(self.search.best.bar() / 2);
        while let Some(&Reverse((cost, node, keywords))) =
            self.queue.peek().filter(|state| state.0.0 <= self.radius)
        {
            self.queue.pop();
            if cost == self.table.get(node)[keywords as usize] {
                if !self.search.budget.spend(1 + links.degree(node) / 4) {
                    break;
                }
                for (other, to, from) in weights.edges(links, node) {
                    self.improve(other, keywords as usize, cost + (to + from) / 2);
                }
            }
        }
        self.search.budget.spend(1)
    }

    fn walk_from_roots(&mut self, limit: Cost) {
        let all = self.search.all();
        let roots = self.roots.iter().map(|&root| Reverse((self.table.get(root)[all], root)));
        let mut roots: BinaryHeap<_> = roots.filter(|root| root.0.0 < limit).collect();
        self.choices.clear();
        while let Some(Reverse((cost, root))) = roots.pop().filter(|root| root.0.0 < self.search.best.bar()) {
            self.walk(&mut vec![[root, root]], &mut vec![(root, all)], cost, limit);
        }
    }

    /// Completes a tree in every way that costs less than `limit`. `open` holds the keywords that its
    /// nodes have yet to serve, and `cost` counts those at the table's price. `tree` begins with the root.
    fn walk(&mut self, tree: &mut Vec<[Node; 2]>, open: &mut Vec<(Node, Mask)>, cost: Cost, limit: Cost) {
        let Some((node, keywords)) = open.pop() else {
            let found = Tree::new(tree[0][0], tree[1..].iter().copied());
            if let Some(found) = found.filter(|found| found.is_minimal(self.search.keywords)) {
                self.search.best.offer(cost, found);
            }
            return;
        };
        let (settled, depth, size) = (cost - self.table.get(node)[keywords], open.len(), tree.len());
        for &(price, next, taken) in self.choices(node, keywords).iter() {
            if settled + price >= limit.min(self.search.best.bar()) || !self.search.budget.spend(4) {
                break;
            }
            if next != node && tree.iter().any(|link| link[1] == next) {
                continue;
            }
            open.extend((taken != keywords).then_some((node, keywords ^ taken)));
            if next != node {
                tree.push([node, next]);
                open.push((next, taken));
            }
            self.walk(tree, open, settled + price, limit);
            open.truncate(depth);
            tree.truncate(size);
        }
        open.push((node, keywords));
    }

    fn choices(&mut self, node: Node, keywords: Mask) -> Rc<[Choice]> {
        let Self { search, table, weights, radius, .. } = self;
        let list = || {
            let (first, all, here) = (keywords & keywords.wrapping_neg(), search.all(), table.get(node));
            let miss = search.keywords[first.ilog2() as usize].miss(node);
            let mut choices = Vec::from_iter(miss.map(|miss| (miss + here[keywords ^ first], node, first)));
            for taken in subsets(keywords ^ first).map(|others| others | first) {
                if taken != all
                    && here[keywords ^ taken] < NEVER
                    && search.budget.spend(search.links.degree(node) / 4)
                {
                    let below =
                        weights.edges(search.links, node).filter(|edge| table.get(edge.0)[taken] <= *radius);
                    choices.extend(below.map(|(next, to, from)| {
                        ((to + from) / 2 + table.get(next)[taken] + here[keywords ^ taken], next, taken)
                    }));
                }
            }
            choices.sort_unstable();
            choices.into()
        };
        self.choices.entry((node, keywords)).or_insert_with(list).clone()
    }
}
