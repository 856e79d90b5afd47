//! Combines the ranks of several keywords (section VI.B.3), and finds the best entities by the
//! threshold algorithm (section VI.C).

use crate::entities::{Combine, Question};
use crate::graph::TermId;
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The dissertation's exponent is infinite for a single match, so smaller base sets count as this size.
const SMALLEST_BASE: usize = 10;

pub(super) struct Scorer<'a> {
    question: &'a Question<'a>,
    /// Each keyword's normalising exponent, which keeps common words from drowning rare ones.
    exponents: Vec<f64>,
}

impl<'a> Scorer<'a> {
    pub fn new(question: &'a Question<'a>) -> Self {
        let exponent = |matches: usize| 1.0 / (matches.max(SMALLEST_BASE) as f64).ln();
        Self { question, exponents: question.keywords.iter().map(|base| exponent(base.len())).collect() }
    }

    /// `rank` gives an entity's rank for a keyword.
    pub fn score(&self, entity: TermId, rank: impl Fn(usize, TermId) -> f32) -> f64 {
        self.combine((0..self.exponents.len()).map(|keyword| self.weighted(entity, rank(keyword, entity))))
    }

    /// The best entities among those in each keyword's list, which is read only as far as need be.
    pub fn top(
        &self,
        lists: impl Iterator<Item = impl Iterator<Item = TermId>>,
        rank: impl Fn(usize, TermId) -> f32 + Copy,
    ) -> Vec<(TermId, f64)> {
        // Numbers that are not negative are in the order of their bits.
        let mut lists: Vec<BinaryHeap<(u32, TermId)>> = (lists.enumerate())
            .map(|(keyword, list)| {
                list.map(|id| (self.weighted(id, rank(keyword, id)).to_bits(), id)).collect()
            })
            .collect();
        let mut last = vec![0.0; lists.len()];
        let (mut seen, mut scored, mut leaders) = (FxHashSet::default(), Vec::new(), BinaryHeap::new());
        while lists.iter().any(|list| !list.is_empty()) {
            for (list, last) in lists.iter_mut().zip(&mut last) {
                let Some((bits, entity)) = list.pop() else { continue };
                *last = f32::from_bits(bits);
                if seen.insert(entity) && (self.question.wanted)(entity) {
                    let score = self.score(entity, rank);
                    scored.push((entity, score));
                    leaders.push(Reverse(score.to_bits()));
                }
            }
            while leaders.len() > self.question.k {
                leaders.pop();
            }
            let unseen = self.combine(last.iter().copied());
            if leaders.len() == self.question.k && leaders.peek().is_none_or(|kth| kth.0 > unseen.to_bits()) {
                break;
            }
        }
        self.question.best(scored)
    }

    /// Equation VI.5.
    fn weighted(&self, entity: TermId, rank: f32) -> f32 {
        let authority = self.question.authority;
        (rank * authority.global[entity.index()].powf(authority.settings.global_weight)).min(1.0)
    }

    /// Equations VI.8 and VI.9. It never falls when a rank rises.
    fn combine(&self, ranks: impl Iterator<Item = f32>) -> f64 {
        let normalised = ranks.zip(&self.exponents).map(|(rank, &exponent)| f64::from(rank).powf(exponent));
        match self.question.combine {
            Combine::And => normalised.product(),
            Combine::Or => normalised.fold(0.0, |any, rank| any + rank - any * rank),
        }
    }
}
