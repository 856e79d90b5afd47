//! What all methods share: keywords with their elements, answer trees, and the best k of those.

use super::links::{Links, Node};
use crate::graph::TermId;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::BTreeSet;

/// Whole numbers, so that sums do not depend on their order and ties are true ties.
pub(super) type Cost = u32;

/// The least that a link costs.
pub(super) const LINK: Cost = 1000;

/// Above every real cost, and safe to add a few of.
pub(super) const NEVER: Cost = Cost::MAX / 16;

/// A cost as a score from 0 to 1, where one perfect link is a half.
pub(super) fn score(cost: Cost) -> f64 {
    f64::from(LINK) / f64::from(LINK + cost)
}

/// A set of keywords, one bit each.
pub(super) type Mask = usize;

pub(super) fn members(mask: Mask) -> impl Iterator<Item = usize> + Clone {
    (0..Mask::BITS - mask.leading_zeros()).map(|bit| bit as usize).filter(move |bit| mask >> bit & 1 == 1)
}

/// The subsets of a mask, from the mask itself down to the empty one.
pub(super) fn subsets(mask: Mask) -> impl Iterator<Item = Mask> {
    std::iter::successors(Some(mask), move |&subset| subset.checked_sub(1).map(|below| below & mask))
}

/// The entities that a keyword matches (its elements), each with a relevance from 0 to 1.
pub(crate) struct Keyword(FxHashMap<Node, f32>);

impl Keyword {
    pub fn new(links: &Links, matches: impl IntoIterator<Item = (TermId, f32)>) -> Self {
        let matches = matches.into_iter();
        let mut elements = FxHashMap::with_capacity_and_hasher(matches.size_hint().0, Default::default());
        for (node, relevance) in matches.filter_map(|(term, relevance)| Some((links.node(term)?, relevance)))
        {
            let best: &mut f32 = elements.entry(node).or_default();
            *best = best.max(relevance.min(1.0));
        }
        Self(elements)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Its inverse document frequency, on a scale from 0 to 1.
    pub(super) fn rarity(&self, links: &Links) -> f32 {
        let entities = links.nodes().len() as f32 + 1.0;
        (entities / self.0.len() as f32).ln() / entities.ln()
    }

    pub fn relevance(&self, node: Node) -> Option<f32> {
        self.0.get(&node).copied()
    }

    /// What a node costs as this keyword's element: nothing if it matches perfectly.
    pub(super) fn miss(&self, node: Node) -> Option<Cost> {
        self.relevance(node).map(miss)
    }

    pub(super) fn elements(&self) -> impl Iterator<Item = (Node, Cost)> {
        self.0.iter().map(|(&node, &relevance)| (node, miss(relevance)))
    }
}

fn miss(relevance: f32) -> Cost {
    ((1.0 - relevance) * 4.0 * LINK as f32) as Cost
}

/// A connected piece of the data graph, in a form that is equal for equal pieces.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Tree {
    pub nodes: SmallVec<[Node; 10]>,
    pub links: SmallVec<[[Node; 2]; 9]>,
}

impl Tree {
    /// The union of a node and some links that hang together with it, unless they close a cycle.
    pub(super) fn new(node: Node, links: impl IntoIterator<Item = [Node; 2]>) -> Option<Self> {
        let mut links: SmallVec<[_; 9]> = links.into_iter().map(|[a, b]| [a.min(b), a.max(b)]).collect();
        links.sort_unstable();
        links.dedup();
        let mut nodes: SmallVec<[_; 20]> = links.iter().flatten().copied().chain([node]).collect();
        nodes.sort_unstable();
        nodes.dedup();
        (nodes.len() == links.len() + 1).then(|| Self { nodes: nodes[..].into(), links })
    }

    pub(super) fn single(node: Node) -> Self {
        Self { nodes: [node][..].into(), links: SmallVec::new() }
    }

    pub fn neighbours(&self, node: Node) -> impl Iterator<Item = Node> {
        self.links
            .iter()
            .filter(move |link| link.contains(&node))
            .map(move |&[a, b]| if a == node { b } else { a })
    }

    /// Whether every leaf matches some keyword better than the rest of the tree does.
    pub(super) fn is_minimal(&self, keywords: &[Keyword]) -> bool {
        self.nodes.iter().filter(|&&node| self.neighbours(node).count() == 1).all(|&leaf| {
            keywords.iter().any(|keyword| {
                let rivals = self.nodes.iter().filter(|&&node| node != leaf);
                let mut rivals = rivals.filter_map(|&node| keyword.miss(node));
                keyword.miss(leaf).is_some_and(|own| rivals.all(|rival| own < rival))
            })
        })
    }
}

/// The k cheapest distinct trees so far, of those within `horizon` of the cheapest.
pub(super) struct Best {
    k: usize,
    horizon: Cost,
    ranked: BTreeSet<(Cost, Tree)>,
    costs: FxHashMap<Tree, Cost>,
    bar: Cost,
}

impl Best {
    pub fn new(k: usize, horizon: Cost) -> Self {
        Self {
            k,
            horizon,
            ranked: BTreeSet::new(),
            costs: FxHashMap::default(),
            bar: if k == 0 { 0 } else { NEVER },
        }
    }

    /// Only a tree that costs less than this can still get in.
    pub fn bar(&self) -> Cost {
        self.bar
    }

    pub fn offer(&mut self, cost: Cost, tree: Tree) {
        if cost >= self.bar || self.costs.get(&tree).is_some_and(|&known| known <= cost) {
            return;
        }
        if let Some(known) = self.costs.insert(tree.clone(), cost) {
            self.ranked.remove(&(known, tree.clone()));
        }
        self.ranked.insert((cost, tree));
        self.bar = self.bar.min(cost + self.horizon + 1);
        let limit = self.ranked.first().map_or(cost, |first| first.0) + self.horizon;
        while self.ranked.len() > self.k || self.ranked.last().is_some_and(|last| last.0 > limit) {
            self.ranked.pop_last();
        }
        if let Some(last) = self.ranked.last().filter(|_| self.ranked.len() == self.k) {
            self.bar = self.bar.min(last.0);
        }
    }

    pub fn into_ranked(self) -> impl Iterator<Item = (Cost, Tree)> {
        self.ranked.into_iter()
    }
}
