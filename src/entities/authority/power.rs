//! ObjectRank by plain power iteration over the whole graph (section VI.D.1): the reference for tests
//! and the benchmark.

use super::rates::Rates;
use crate::graph::{Graph, TermId};

/// Iteration ends when the ranks change by less than this share of their sum.
const CONVERGED: f64 = 1e-4;

/// The damped transfer matrix: for each edge its source, its target and its share.
pub(super) struct Matrix {
    size: usize,
    edges: Vec<(TermId, TermId, f32)>,
}

impl Matrix {
    pub fn new(graph: &Graph, rates: &Rates, damping: f32) -> Self {
        let mut edges = Vec::new();
        for source in (0..graph.terms.first_literal().0).map(TermId) {
            for outlet in rates.outlets(graph, source) {
                edges.extend(outlet.targets.iter().map(|&target| (source, target, damping * outlet.share)));
            }
        }
        Self { size: graph.terms.first_literal().index(), edges }
    }

    /// Every entity's rank, and the number of edges followed.
    pub fn iterate(&self, base: &[(TermId, f32)]) -> (Vec<f32>, usize) {
        let (mut ranks, mut next, mut followed) = (vec![0f32; self.size], vec![0f32; self.size], 0);
        loop {
            next.fill(0.0);
            base.iter().for_each(|&(entity, amount)| next[entity.index()] = amount);
            for &(source, target, share) in &self.edges {
                next[target.index()] += share * ranks[source.index()];
            }
            followed += self.edges.len();
            let sum = |ranks: &[f32]| ranks.iter().map(|&rank| f64::from(rank)).sum::<f64>();
            // Ranks only grow, so the change of their sum is the sum of their changes.
            let (before, after) = (sum(&ranks), sum(&next));
            if after - before <= CONVERGED * after {
                return (next, followed);
            }
            std::mem::swap(&mut ranks, &mut next);
        }
    }
}
