//! Small random graphs on which every tree can be listed.

mod exact;
mod papers;

use super::links::{Links, Node};
use super::tree::{Best, Cost, Keyword, NEVER, Tree};
use super::{Budget, Search};
use crate::graph::{Graph, TermId};
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct Case {
    pub links: Links,
    pub keywords: Vec<Keyword>,
    pub k: usize,
    pub rng: fastrand::Rng,
}

/// The links of some Turtle whose entities are named by a letter, their kind, and then a number.
pub(super) fn links_of(turtle: &str) -> (Graph, Links) {
    let graph = Graph::from_turtle(turtle);
    let kind = |term: TermId| match crate::graph::local_name(graph.terms.text(term)).as_bytes() {
        [letter, digit, ..] if digit.is_ascii_digit() => Some(u32::from(*letter)),
        _ => None,
    };
    let links = Links::new(&graph, |_| true, kind);
    (graph, links)
}

pub(super) fn node(graph: &Graph, links: &Links, name: &str) -> Node {
    links.node(graph.terms.iri(&format!("http://example.org/{name}")).unwrap()).unwrap()
}

impl Case {
    pub fn new(seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let names: Vec<_> = (0..rng.usize(2..10)).map(|n| format!(":{}{n}", rng.char('a'..='c'))).collect();
        let mut turtle: String = names.iter().map(|name| format!("{name} :is 1 . ")).collect();
        for _ in 0..rng.usize(1..15) {
            turtle += &format!("{} :to {} . ", rng.choice(&names).unwrap(), rng.choice(&names).unwrap());
        }
        let links = links_of(&turtle).1;
        let keywords = (0..rng.usize(1..5)).map(|_| {
            let count = rng.usize(1..4);
            let element = |_| (links.term(rng.u32(links.nodes())), [1.0, 1.0, 0.9, 0.5][rng.usize(..4)]);
            Keyword::new(&links, (0..count).map(element))
        });
        let keywords = keywords.collect();
        Self { links, keywords, k: [1, 2, 5, usize::MAX][rng.usize(..4)], rng }
    }

    /// Every tree in the graph.
    pub fn trees(&self) -> BTreeSet<Tree> {
        let mut open: Vec<_> = self.links.nodes().map(Tree::single).collect();
        let mut all: BTreeSet<_> = open.iter().cloned().collect();
        while let Some(tree) = open.pop() {
            for &from in &tree.nodes {
                for &to in self.links.neighbours(from).iter().filter(|to| !tree.nodes.contains(to)) {
                    let larger = Tree::new(from, tree.links.iter().copied().chain([[from, to]])).unwrap();
                    open.extend(all.insert(larger.clone()).then_some(larger));
                }
            }
        }
        all
    }

    pub fn run(&self, horizon: Cost, steps: usize, method: impl FnOnce(&mut Search<'_>)) -> (Ranked, bool) {
        let (best, budget) = (Best::new(self.k, horizon), Budget::new(steps, None));
        let mut search = Search { links: &self.links, keywords: &self.keywords, best, budget };
        method(&mut search);
        (search.best.into_ranked().collect(), !search.budget.exhausted)
    }

    /// Checks that a method returns the k cheapest of `costs`, ties broken in any way, and gives their number.
    #[track_caller]
    pub fn check(&self, costs: &Costs, horizon: Cost, method: impl FnOnce(&mut Search<'_>)) -> usize {
        let (found, complete) = self.run(horizon, usize::MAX, method);
        let mut expected: Vec<_> = costs.values().copied().collect();
        expected.sort_unstable();
        let limit = expected.first().unwrap_or(&NEVER) + horizon;
        expected.retain(|&cost| cost <= limit);
        expected.truncate(self.k);
        assert!(complete);
        assert_eq!(found.iter().map(|found| found.0).collect::<Vec<_>>(), expected, "{found:?} of {costs:?}");
        assert!(found.iter().all(|(cost, tree)| costs.get(tree) == Some(cost)), "{found:?} of {costs:?}");
        found.len()
    }
}

pub(super) type Ranked = Vec<(Cost, Tree)>;
pub(super) type Costs = BTreeMap<Tree, Cost>;
