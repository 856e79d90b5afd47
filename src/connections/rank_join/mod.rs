//! Top-k by rank joins over the 2-hop cover (Ladwig and Tran, sections 4 and 5).
//!
//! An answer picks an element for each keyword and ties them together with short paths, each from one
//! of those elements to another. It costs the sum of the paths and of the elements' misses.
//!
//! Which keywords lie near each other is not known beforehand, so the integrated plan holds every join
//! order. Orders that have joined the same keywords share an operator from there on. A graph join takes
//! a new keyword's paths from the neighbourhood joins, which have already matched them on their hops.

mod paths;
mod shelf;

use super::cover::Cover;
use super::links::Node;
use super::tree::{Cost, Mask, NEVER, Tree, members, subsets};
use super::{MOST_KEYWORDS, Search};
use paths::Paths;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

/// A neighbourhood join does this many steps before the operators are ranked again.
const TURN: usize = 32;

/// A rank join's hash table: the numbers of its inputs by key, in order of arrival and so of cost.
#[derive(Default)]
struct Table<K>(FxHashMap<K, SmallVec<[u32; 4]>>);

impl<K: Hash + Eq> Table<K> {
    fn insert(&mut self, key: K, input: u32) {
        self.0.entry(key).or_default().push(input);
    }

    /// The input that a probe has got to. Those that came after the prober make their own probes.
    fn get<P>(&self, key: &K, probe: &Probe<P>) -> Option<usize> {
        self.0
            .get(key)?
            .get(probe.place as usize)
            .filter(|&&older| older < probe.newer)
            .map(|&older| older as usize)
    }
}

/// An input's way through its partners. Only the next pair is queued, so a hub's are never all formed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Probe<K> {
    cost: Cost,
    newer: u32,
    key: K,
    place: u32,
}

impl<K> Probe<K> {
    fn next(self) -> Self {
        Self { place: self.place + 1, ..self }
    }
}

/// Some keywords' elements, tied together.
#[derive(Clone, PartialEq, Eq, Hash)]
struct KeywordGraph {
    keywords: Mask,
    elements: [Node; MOST_KEYWORDS],
    tree: Tree,
}

/// Finds the graphs over these keywords in which that keyword has that element.
type Key = (Mask, usize, Node);

struct Plan<'a, 'b> {
    search: &'a mut Search<'b>,
    paths: Paths<'a>,
    all: Mask,
    graphs: Vec<(Cost, KeywordGraph)>,
    seen: FxHashSet<KeywordGraph>,
    table: Table<Key>,
    /// The graph join for each set of three or more keywords.
    joins: Vec<BinaryHeap<Reverse<Probe<Key>>>>,
    /// The least and the greatest miss of each keyword.
    misses: Vec<(Cost, Cost)>,
    /// The least that a path found so far adds to a graph with one keyword to bring in another.
    additions: [[Cost; MOST_KEYWORDS]; MOST_KEYWORDS],
    /// For each set of keywords, the least that the others will add.
    rest: Vec<Cost>,
}

/// Without `ranking`, the operators take turns and stop by the same rule.
pub(super) fn run(search: &mut Search<'_>, cover: &Cover, length: usize, ranking: bool) {
    if let [keyword] = search.keywords {
        return keyword.elements().for_each(|(node, miss)| search.best.offer(miss, Tree::single(node)));
    }
    let all = search.all();
    let range = |(least, most): (Cost, Cost), (_, miss)| (least.min(miss), most.max(miss));
    let mut plan = Plan {
        paths: Paths::new(search, cover, length),
        all,
        graphs: Vec::new(),
        seen: FxHashSet::default(),
        table: Table::default(),
        joins: vec![BinaryHeap::new(); all + 1],
        misses: search.keywords.iter().map(|keyword| keyword.elements().fold((NEVER, 0), range)).collect(),
        additions: [[NEVER; MOST_KEYWORDS]; MOST_KEYWORDS],
        rest: vec![0; all + 1],
        search,
    };
    // Later operators come first, so that among equals the one nearest to an answer runs.
    let mut operators: Vec<Mask> = (0..=all).filter(|keywords| keywords.count_ones() >= 2).collect();
    operators.sort_by_key(|keywords| Reverse(keywords.count_ones()));
    plan.estimate();
    while plan.search.budget.spend(operators.len()) {
        let best =
            operators.iter().map(|&operator| (plan.rank(operator), operator)).min_by_key(|best| best.0);
        let Some((_, mut operator)) = best.filter(|best| best.0 < plan.search.best.bar()) else { return };
        if !ranking {
            let turn = operators.iter().position(|&operator| plan.is_active(operator)).unwrap_or(0);
            operator = operators[turn];
            operators.rotate_left(turn + 1);
        }
        plan.step(operator);
    }
    // Cut short: what the last join has queued is the best there is to show.
    for _ in 0..plan.joins[all].len().min(1000) {
        plan.step(all);
    }
}

impl Plan<'_, '_> {
    /// An operator's global score (definition 13): the least that an answer can cost if it is built on
    /// the operator's next result. One that can lead to no answer is never run again.
    fn rank(&self, operator: Mask) -> Cost {
        let next = match two(operator) {
            Some((a, b)) => self.paths.threshold(a, b),
            None => self.joins[operator].peek().map_or(NEVER, |probe| probe.0.cost),
        };
        next + self.rest[operator]
    }

    /// Whether an operator's next result has passed its threshold: no input can still lead to a better one.
    fn is_active(&self, operator: Mask) -> bool {
        let rank = self.rank(operator);
        rank < NEVER
            && subsets(operator).filter(|input| input.count_ones() >= 2).all(|input| self.rank(input) >= rank)
    }

    fn estimate(&mut self) {
        let mut least = self.additions;
        for (from, to) in members(self.all).flat_map(|a| members(self.all ^ 1 << a).map(move |b| (a, b))) {
            let unseen = self.paths.threshold(from, to);
            if unseen < NEVER {
                let unseen = unseen.saturating_sub(self.misses[from].1).max(self.misses[to].0);
                least[from][to] = least[from][to].min(unseen);
            }
        }
        for keywords in (1..self.all).rev().filter(|keywords| keywords.count_ones() >= 2) {
            let adding = |to: usize| members(keywords).map(|from| least[from][to]).fold(NEVER, Cost::min);
            let orders = members(self.all ^ keywords).map(|to| adding(to) + self.rest[keywords | 1 << to]);
            self.rest[keywords] = orders.fold(NEVER, Cost::min);
        }
    }

    fn step(&mut self, operator: Mask) {
        let Some((a, b)) = two(operator) else {
            if let Some((cost, graph)) = self.join(operator) {
                self.push(cost, graph);
            }
            return;
        };
        self.search.budget.spend(TURN * self.misses.len() + self.all);
        let found = (0..TURN).find_map(|_| self.paths.advance(self.search, a, b));
        if let Some((cost, path)) = found {
            let mut elements = [0; MOST_KEYWORDS];
            (elements[a], elements[b]) = (path[0], path[path.len() - 1]);
            for (from, to) in [(a, b), (b, a)] {
                self.additions[from][to] =
                    self.additions[from][to].min(cost - self.miss(from, elements[from]));
            }
            if let Some(tree) = Tree::new(path[0], path.windows(2).map(|link| [link[0], link[1]])) {
                self.push(cost, KeywordGraph { keywords: operator, elements, tree });
            }
        }
        self.estimate();
    }

    /// A graph join's next result, unless it has a cycle or another join order has given it already.
    fn join(&mut self, operator: Mask) -> Option<(Cost, KeywordGraph)> {
        let Reverse(probe) = self.joins[operator].pop()?;
        self.probe(probe.next());
        let (older, newer) =
            (&self.graphs[self.table.get(&probe.key, &probe)?].1, &self.graphs[probe.newer as usize].1);
        let tree = Tree::new(probe.key.2, older.tree.links.iter().chain(&newer.tree.links).copied())?;
        let mut elements = older.elements;
        members(newer.keywords).for_each(|keyword| elements[keyword] = newer.elements[keyword]);
        let graph = KeywordGraph { keywords: operator, elements, tree };
        self.seen.insert(graph.clone()).then_some((probe.cost, graph))
    }

    /// Hands a result to every join of the next level, or to the union at the top.
    fn push(&mut self, cost: Cost, graph: KeywordGraph) {
        let KeywordGraph { keywords, elements, .. } = graph;
        if keywords == self.all {
            if graph.tree.is_minimal(self.search.keywords) {
                self.search.best.offer(cost, graph.tree);
            }
            return;
        }
        self.search.budget.spend(size_of::<KeywordGraph>() / 4);
        let newer = self.graphs.len() as u32;
        self.graphs.push((cost, graph));
        for shared in members(keywords) {
            self.table.insert((keywords, shared, elements[shared]), newer);
            for others in subsets(self.all ^ keywords).filter(|&others| others != 0) {
                if others.count_ones() == 1 || keywords.count_ones() == 2 {
                    let key = (others | 1 << shared, shared, elements[shared]);
                    self.probe(Probe { cost: 0, newer, key, place: 0 });
                }
            }
        }
    }

    fn probe(&mut self, probe: Probe<Key>) {
        if let Some(older) = self.table.get(&probe.key, &probe) {
            let ((keywords, shared, element), newer) = (probe.key, &self.graphs[probe.newer as usize]);
            let cost = newer.0 + self.graphs[older].0 - self.miss(shared, element);
            self.joins[keywords | newer.1.keywords].push(Reverse(Probe { cost, ..probe }));
        }
    }

    fn miss(&self, keyword: usize, element: Node) -> Cost {
        self.search.keywords[keyword].miss(element).unwrap_or(0)
    }
}

/// The keywords of a neighbourhood join.
fn two(operator: Mask) -> Option<(usize, usize)> {
    (operator.count_ones() == 2).then(|| (operator.trailing_zeros() as usize, operator.ilog2() as usize))
}
