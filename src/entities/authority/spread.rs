//! ObjectRank by pushing authority outward from a base set, in time that follows the part of the
//! graph that matters rather than the whole.
//!
//! Invariant: the true ranks are the ranks so far plus what the pending amounts would bring if they
//! were passed on. So the work can stop at any point, and resume from there.

use super::components::components;
use super::matrix::Matrix;
use crate::graph::TermId;

/// A round looks at every entity. It is not worth another once it follows one edge for this many.
const IDLE: usize = 16;

pub(super) struct Spread<'a> {
    matrix: &'a Matrix,
    /// By entity id, the authority received so far, and the part of it not yet passed on.
    amounts: Vec<[f32; 2]>,
    /// The entities that have a rank.
    pub reached: Vec<TermId>,
    /// The edges followed so far.
    pub followed: usize,
}

impl<'a> Spread<'a> {
    /// `base` is the constant term of equation VI.6.
    pub fn new(matrix: &'a Matrix, base: impl IntoIterator<Item = (TermId, f32)>) -> Self {
        let amounts = vec![[0.0; 2]; matrix.entities().len()];
        let mut spread = Self { matrix, amounts, reached: Vec::new(), followed: 0 };
        base.into_iter().for_each(|(entity, amount)| spread.receive(entity, amount));
        spread
    }

    pub fn rank(&self, entity: TermId) -> f32 {
        self.amounts[entity.index()][0]
    }

    /// What an entity has not yet passed on.
    pub fn pending(&self, entity: TermId) -> f32 {
        self.amounts[entity.index()][1]
    }

    /// A warm start (section VI.D.6): passes on each entity's guessed rank, so that only the error of
    /// the guess, which may be negative, is left pending.
    pub fn start_from(&mut self, guess: &[f32]) {
        self.matrix.entities().zip(guess).for_each(|(entity, &amount)| self.pass_on(entity, amount));
    }

    /// Works until hardly an entity holds `least` for each of its edges. False if time ran out first.
    pub fn refine(&mut self, least: f32, in_time: &dyn Fn() -> bool) -> bool {
        while in_time() {
            if self.round(self.ready(&self.reached, least)) <= self.reached.len().saturating_sub(1000) / IDLE
            {
                return true;
            }
        }
        false
    }

    /// Works through the whole graph by strongly connected components, in the order of the flow (sections
    /// VI.D.2 and VI.D.5): one exact pass where there is no cycle, and rounds only within cycles.
    pub fn settle(&mut self, least: f32) {
        for component in components(self.matrix).iter() {
            if let &[entity] = component {
                self.pass_on(entity, self.pending(entity));
            }
            while self.round(self.ready(component, least)) > 0 {}
        }
    }

    /// Those that hold `least` for each of their edges, and what they hold.
    fn ready(&self, entities: &[TermId], least: f32) -> Vec<(TermId, f32)> {
        let held = entities.iter().map(|&entity| (entity, self.pending(entity)));
        let is_ready =
            |entity, amount| amount >= least && amount >= least * self.matrix.row(entity).len() as f32;
        held.filter(|&(entity, amount)| is_ready(entity, amount.abs())).collect()
    }

    /// All pass on what they held when the round began, so that entities in like positions get like
    /// ranks whatever their ids. Returns the number of edges followed.
    fn round(&mut self, ready: Vec<(TermId, f32)>) -> usize {
        let before = self.followed;
        ready.into_iter().for_each(|(entity, amount)| self.pass_on(entity, amount));
        self.followed - before
    }

    fn pass_on(&mut self, entity: TermId, amount: f32) {
        self.amounts[entity.index()][1] -= amount;
        let edges = self.matrix.row(entity);
        edges.iter().for_each(|edge| self.receive(edge.target, edge.share * amount));
        self.followed += edges.len();
    }

    fn receive(&mut self, entity: TermId, amount: f32) {
        let [rank, pending] = &mut self.amounts[entity.index()];
        if *rank == 0.0 && amount > 0.0 {
            self.reached.push(entity);
        }
        *rank += amount;
        *pending += amount;
    }
}
