//! Top-k over candidate networks (Hristidis, "Keyword search in structured and semistructured
//! databases", chapter III). A tree scores its entities' relevance over its size.
//!
//! Networks are generated a size at a time, and only while one of that size could still be among the
//! best. Sparse evaluates each whole; Global Pipelined takes one tuple at a time from the most promising.

mod generate;
mod join;
#[cfg(test)]
mod tests;

use super::tree::Cost;
use super::weights::Schema;
use super::{ConnectionPlan as Plan, Search};
use generate::{Generator, Network};
use join::{CEILING, Joiner, PERFECT};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// Hybrid pipelines when it expects more than this many results for each one wanted (figure III.14).
const PLENTY: f64 = 6.0;

pub(super) fn score(cost: Cost) -> f64 {
    f64::from(CEILING - cost) / f64::from(PERFECT)
}

struct Execution<'a, 'b> {
    joiner: Joiner<'a, 'b>,
    generator: Generator<'a>,
    /// Networks that Hybrid generated for its estimate, a batch for each size.
    ahead: VecDeque<Vec<Network>>,
    size: usize,
    /// The highest scores of any tuples.
    tops: Vec<Cost>,
}

/// Returns the plan that ran.
pub(super) fn run(
    search: &mut Search<'_>,
    schema: &Schema,
    k: usize,
    largest: usize,
    any: bool,
    plan: Plan,
) -> Plan {
    let mut execution = Execution::new(search, schema, largest, any);
    let pipelined = match plan {
        Plan::Auto => execution.expects(schema, PLENTY * k as f64),
        _ => plan == Plan::Pipelined,
    };
    if pipelined {
        execution.global_pipelined()
    } else {
        execution.sparse()
    }
    if pipelined { Plan::Pipelined } else { Plan::Sparse }
}

impl<'a, 'b> Execution<'a, 'b> {
    fn new(search: &'a mut Search<'b>, schema: &'a Schema, largest: usize, any: bool) -> Self {
        let (all, count) = (search.all(), search.keywords.len());
        let joiner = Joiner::new(search);
        let mut sets: Vec<_> = joiner.sets.keys().copied().collect();
        sets.sort_unstable();
        let tops = joiner.sets.values().flat_map(|set| set.iter().take(count).map(|tuple| tuple.0)).collect();
        let generator = Generator::new(schema, &sets, all, any, largest);
        Self { joiner, generator, ahead: VecDeque::new(), size: 0, tops }
    }

    /// The least that a tree of the next size can cost, if there is a next size.
    fn next_bound(&self) -> Option<Cost> {
        let is_left = !self.ahead.is_empty() || self.generator.next_size().is_some();
        is_left.then(|| self.joiner.cost(&self.tops, self.size + 1))
    }

    fn next_networks(&mut self) -> Vec<Network> {
        self.size += 1;
        self.ahead.pop_front().unwrap_or_else(|| self.generator.next(&mut self.joiner.search.budget))
    }

    /// Whether the networks have more than `wanted` results, were links spread evenly over entities.
    /// Once a sixth of that is expected, the top k should be in hand and larger networks do not count.
    fn expects(&mut self, schema: &Schema, wanted: f64) -> bool {
        let mut expected = 0.0;
        while expected < wanted / PLENTY
            && self.generator.next_size().is_some()
            && wanted < f64::from(u32::MAX)
        {
            let networks = self.generator.next(&mut self.joiner.search.budget);
            for network in &networks {
                let mut results = 1.0;
                for (place, &(set, parent)) in network.0.iter().enumerate() {
                    let (size, from) = (schema.sizes[&set.kind] as f64, network.set(parent).kind);
                    let fan = schema.relation(from, set.kind).links as f64 / schema.sizes[&from] as f64;
                    let share = self.joiner.sets.get(&set).map_or(1.0, |tuples| tuples.len() as f64 / size);
                    results *= share * if place == 0 { size } else { fan };
                }
                expected += results;
            }
            self.ahead.push_back(networks);
        }
        expected > wanted
    }

    fn sparse(&mut self) {
        while self.next_bound().is_some_and(|bound| bound < self.joiner.search.best.bar()) {
            let networks = self.next_networks().into_iter();
            let bound = |network: &Network| self.joiner.cost(&self.joiner.tops(network), network.0.len());
            let mut networks: Vec<_> = networks.map(|network| (bound(&network), network)).collect();
            networks.sort_by_key(|network| network.0);
            for (bound, network) in networks {
                if bound < self.joiner.search.best.bar() && self.joiner.search.budget.spend(8) {
                    self.joiner.evaluate(&network);
                }
            }
        }
    }

    fn global_pipelined(&mut self) {
        // Each network has a prefix of each of its tuple sets. The queue holds the sets' next tuples, by
        // the least that a tree with one can cost; among equals the shortest prefix grows.
        let mut networks: Vec<(Network, Vec<usize>)> = Vec::new();
        let mut queue = BinaryHeap::<Reverse<(Cost, usize, usize, usize)>>::new();
        while self.joiner.search.budget.spend(8) {
            let bar = self.joiner.search.best.bar();
            let next = queue.peek().map_or(bar, |&Reverse((bound, ..))| bar.min(bound));
            if self.next_bound().is_some_and(|bound| bound < next) {
                for network in self.next_networks() {
                    let bound = self.joiner.cost(&self.joiner.tops(&network), network.0.len());
                    let matching = network.places().filter(|&place| network.set(place).keywords != 0);
                    queue.extend(matching.map(|place| Reverse((bound, 0, networks.len(), place))));
                    let prefixes =
                        network.0.iter().map(|(set, _)| if set.keywords == 0 { usize::MAX } else { 0 });
                    networks.push((network.clone(), prefixes.collect()));
                }
                continue;
            }
            let Some(Reverse((_, rank, index, place))) = queue.pop().filter(|_| next < bar) else { return };
            let (network, prefixes) = &mut networks[index];
            let tuples = self.joiner.sets[&network.set(place)].clone();
            prefixes[place] += 1;
            if !prefixes.contains(&0) {
                self.joiner.evaluate_with(network, place, tuples[rank].1, prefixes);
            }
            if let Some(&(score, _)) = tuples.get(rank + 1) {
                let mut scores = self.joiner.tops(network);
                scores[place] = score;
                queue.push(Reverse((self.joiner.cost(&scores, scores.len()), rank + 1, index, place)));
            }
        }
    }
}
