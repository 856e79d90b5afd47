//! Evaluates a candidate network on the data graph: whole, from sub-joins that are computed once for all
//! networks (section III.C), or for one new tuple against the tuples retrieved so far (III.D.3).

use super::generate::{Forms, Network, TupleSet};
use crate::connections::Search;
use crate::connections::links::{Kind, Node};
use crate::connections::tree::{Cost, Tree};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::rc::Rc;

/// The relevance of a perfect match. Every size up to ten divides it, which keeps scores exact.
pub(super) const PERFECT: Cost = 2520 * 1000;

/// Above every score. A tree's cost is what its score lacks of this.
pub(super) const CEILING: Cost = 64 * PERFECT;

/// What one keyword adds to an entity's score (equation II.3). Its relevance allows for the text's length.
pub(crate) fn tuple_score(relevance: f32, rarity: f32) -> Cost {
    (relevance * rarity * 1000.0).ceil() as Cost * (PERFECT / 1000)
}

/// An entity that matches some keywords.
#[derive(Clone, Copy)]
struct Tuple {
    set: TupleSet,
    score: Cost,
    /// Its place in its tuple set.
    rank: usize,
}

/// The pairs, in order, of an entity and a neighbour at which some subtree of a network can be rooted.
type SubJoin = Rc<[(Node, Node)]>;

/// Where a join finds the entities for each place of a network.
enum Source<'a> {
    SubJoins(&'a [SubJoin]),
    /// In the data graph, among so many of the best tuples of each set.
    Prefixes(&'a [usize]),
}

pub(super) struct Joiner<'a, 'b> {
    pub search: &'a mut Search<'b>,
    /// The sets that match keywords, each by falling score.
    pub sets: FxHashMap<TupleSet, Rc<[(Cost, Node)]>>,
    tuples: FxHashMap<Node, Tuple>,
    forms: Forms,
    pub sub_joins: FxHashMap<(u32, Kind), SubJoin>,
}

impl<'a, 'b> Joiner<'a, 'b> {
    pub fn new(search: &'a mut Search<'b>) -> Self {
        let mut tuples = FxHashMap::<Node, Tuple>::default();
        for (index, keyword) in search.keywords.iter().enumerate() {
            let rarity = keyword.rarity(search.links);
            for (node, _) in keyword.elements() {
                let set = TupleSet { kind: search.links.kind(node), keywords: 0 };
                let tuple = tuples.entry(node).or_insert(Tuple { set, score: 0, rank: 0 });
                tuple.set.keywords |= 1 << index;
                tuple.score += tuple_score(keyword.relevance(node).unwrap_or(0.0), rarity);
            }
        }
        let mut ranked: Vec<_> = tuples.iter_mut().collect();
        ranked.sort_unstable_by_key(|(node, tuple)| (Reverse(tuple.score), **node));
        let mut sets = FxHashMap::<_, Vec<_>>::default();
        for (&node, tuple) in ranked {
            let set = sets.entry(tuple.set).or_default();
            tuple.rank = set.len();
            set.push((tuple.score, node));
        }
        let sets = sets.into_iter().map(|(set, tuples)| (set, tuples.into())).collect();
        Self { search, sets, tuples, forms: Forms::default(), sub_joins: FxHashMap::default() }
    }

    /// Equation II.4 as a cost: the tuples' scores over the tree's size. No more tuples count than there
    /// are keywords, so that larger networks have lower bounds and need not be generated.
    pub fn cost(&self, scores: &[Cost], size: usize) -> Cost {
        let mut scores = SmallVec::<[_; 10]>::from(scores);
        scores.sort_unstable();
        CEILING - scores.iter().rev().take(self.search.keywords.len()).sum::<Cost>() / size as Cost
    }

    /// The best score at each place of a network.
    pub fn tops(&self, network: &Network) -> Vec<Cost> {
        network.places().map(|place| self.sets.get(&network.set(place)).map_or(0, |set| set[0].0)).collect()
    }

    /// Offers every tree of a network that is good enough.
    pub fn evaluate(&mut self, network: &Network) {
        let Some(centre) = network.centres().next() else { return };
        let roots = self.roots(network, centre, centre);
        if roots.is_empty() {
            return;
        }
        let order = network.order(centre);
        let mut joins = vec![SubJoin::from([]); order.len()];
        order[1..].iter().for_each(|&(place, from)| joins[place] = self.sub_join(network, place, from));
        let (mut nodes, mut scores) = (vec![Node::MAX; order.len()], self.tops(network));
        for root in roots {
            self.place(network, &Source::SubJoins(&joins), &order, root, &mut nodes, &mut scores);
        }
    }

    /// Offers the trees with `node` at `place`, and at the other places tuples from those prefixes.
    pub fn evaluate_with(&mut self, network: &Network, place: usize, node: Node, prefixes: &[usize]) {
        let (mut nodes, mut scores) = (vec![Node::MAX; prefixes.len()], self.tops(network));
        self.place(
            network,
            &Source::Prefixes(prefixes),
            &network.order(place),
            node,
            &mut nodes,
            &mut scores,
        );
    }

    /// The entities at which the subtree at `place`, leading away from `from`, can be rooted.
    fn roots(&mut self, network: &Network, place: usize, from: usize) -> Vec<Node> {
        let set = network.set(place);
        let mut roots =
            self.sets.get(&set).map(|tuples| tuples.iter().map(|tuple| tuple.1).collect::<Vec<_>>());
        for next in network.neighbours(place).filter(|&next| next != from) {
            let join = self.sub_join(network, next, place);
            let roots = roots.get_or_insert_with(|| {
                let parents = join.chunk_by(|a, b| a.0 == b.0).map(|run| run[0].0);
                parents.filter(|parent| !self.tuples.contains_key(parent)).collect()
            });
            self.search.budget.spend(1 + roots.len() / 4);
            roots.retain(|root| join.binary_search_by_key(root, |pair| pair.0).is_ok());
            if roots.is_empty() {
                break;
            }
        }
        roots.unwrap_or_default()
    }

    fn sub_join(&mut self, network: &Network, place: usize, from: usize) -> SubJoin {
        let (links, kind) = (self.search.links, network.set(from).kind);
        let key = (self.forms.of(network, place, from), kind);
        if let Some(known) = self.sub_joins.get(&key) {
            return known.clone();
        }
        let mut pairs = Vec::new();
        for root in self.roots(network, place, from) {
            let (parents, before) = (links.neighbours(root).iter(), pairs.len());
            pairs.extend(parents.filter(|&&parent| links.kind(parent) == kind).map(|&parent| (parent, root)));
            if !self.search.budget.spend(pairs.len() - before + links.degree(root) / 8) {
                break;
            }
        }
        pairs.sort_unstable();
        self.sub_joins.entry(key).or_insert(pairs.into()).clone()
    }

    /// Puts `node` at the first place of `order`, and fills the other places in every way.
    fn place(
        &mut self,
        network: &Network,
        source: &Source<'_>,
        order: &[(usize, usize)],
        node: Node,
        nodes: &mut [Node],
        scores: &mut [Cost],
    ) {
        if !self.search.budget.spend(2) || nodes.contains(&node) {
            return;
        }
        let (place, links) = (order[0].0, self.search.links);
        let top =
            std::mem::replace(&mut scores[place], self.tuples.get(&node).map_or(0, |tuple| tuple.score));
        let cost = self.cost(scores, nodes.len());
        nodes[place] = node;
        if let Some(&(next, from)) = order.get(1).filter(|_| cost < self.search.best.bar()) {
            let (parent, set) = (nodes[from], network.set(next));
            let candidates: Vec<Node> = match source {
                Source::SubJoins(joins) => {
                    let pairs = &joins[next][joins[next].partition_point(|pair| pair.0 < parent)..];
                    pairs.iter().take_while(|pair| pair.0 == parent).map(|pair| pair.1).collect()
                }
                Source::Prefixes(prefixes) if set.keywords != 0 && prefixes[next] < links.degree(parent) => {
                    self.search.budget.spend(prefixes[next]);
                    let retrieved = self.sets[&set][..prefixes[next]].iter().map(|tuple| tuple.1);
                    retrieved.filter(|&other| links.joins(parent, other)).collect()
                }
                Source::Prefixes(prefixes) => {
                    self.search.budget.spend(links.degree(parent) / 8);
                    let fits = |other: &Node| match self.tuples.get(other) {
                        Some(tuple) => tuple.set == set && tuple.rank < prefixes[next],
                        None => set.keywords == 0,
                    };
                    let others = links.neighbours(parent).iter().copied();
                    others.filter(|&other| links.kind(other) == set.kind).filter(fits).collect()
                }
            };
            for candidate in candidates {
                if cost < self.search.best.bar() {
                    self.place(network, source, &order[1..], candidate, nodes, scores);
                }
            }
        } else if cost < self.search.best.bar()
            && let Some(tree) =
                Tree::new(node, (1..nodes.len()).map(|at| [nodes[at], nodes[network.0[at].1]]))
        {
            self.search.budget.spend(size_of::<Tree>() / 8);
            self.search.best.offer(cost, tree);
        }
        (nodes[place], scores[place]) = (Node::MAX, top);
    }
}
