//! The transfer matrix: for each entity, where its authority goes.
//!
//! It repeats the graph's relations, since passing authority over one flat run of edges is several
//! times faster than looking up rates and neighbours.

use super::rates::Rates;
use crate::graph::{Graph, Lists, TermId};
use bytemuck::{Pod, Zeroable};

/// Power iteration ends when the ranks change by less than this share of their sum.
const CONVERGED: f64 = 1e-4;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Transfer {
    pub target: TermId,
    /// The part of the source's authority that it gets, after damping.
    pub share: f32,
}

pub(super) struct Matrix(pub Lists<Transfer>);

impl Matrix {
    pub fn new(graph: &Graph, rates: &Rates, damping: f32) -> Self {
        let (mut starts, mut transfers) = (vec![0], Vec::with_capacity(rates.most_edges(graph)));
        for source in (0..graph.terms.first_literal().0).map(TermId) {
            for outlet in rates.outlets(graph, source) {
                let share = damping * outlet.share;
                transfers.extend(outlet.targets.iter().map(|&target| Transfer { target, share }));
            }
            starts.push(transfers.len() as u32);
        }
        Self(Lists { starts: starts.into(), items: transfers.into() })
    }

    pub fn entities(&self) -> impl ExactSizeIterator<Item = TermId> + use<> {
        (0..self.0.starts.len() as u32 - 1).map(TermId)
    }

    pub fn row(&self, source: TermId) -> &[Transfer] {
        let Lists { starts, items } = &self.0;
        &items[starts[source.index()] as usize..starts[source.index() + 1] as usize]
    }

    /// Plain power iteration over the whole graph (section VI.D.1), the reference for tests and the
    /// benchmark. Gives every entity's rank, and the number of edges followed.
    pub fn iterate(&self, base: &[(TermId, f32)]) -> (Vec<f32>, usize) {
        let (mut ranks, mut followed) = (vec![0f32; self.entities().len()], 0);
        let mut next = ranks.clone();
        loop {
            next.fill(0.0);
            base.iter().for_each(|&(entity, amount)| next[entity.index()] = amount);
            for (source, &rank) in self.entities().zip(&ranks) {
                self.row(source).iter().for_each(|edge| next[edge.target.index()] += edge.share * rank);
            }
            followed += self.0.items.len();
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
