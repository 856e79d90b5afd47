//! ObjectRank by pushing authority outward from a base set, in time that follows the part of the
//! graph that matters rather than the whole.
//!
//! Invariant: the true ranks are the ranks so far plus what the pending amounts would bring if they
//! were passed on. So the work can stop at any point, and resume from there.

use super::components::components;
use super::rates::{Outlet, Rates};
use crate::graph::{Graph, TermId};

pub(super) struct Spread<'a> {
    pub graph: &'a Graph,
    pub rates: &'a Rates,
    damping: f32,
    /// By entity id, the authority received so far, and the part of it not yet passed on.
    amounts: Vec<[f32; 2]>,
    /// Each entity with a rank, and the number of edges that leave it (1 until they are counted).
    reached: Vec<(TermId, u32)>,
    /// The edges followed so far.
    pub followed: usize,
}

impl<'a> Spread<'a> {
    /// `base` is the constant term of equation VI.6.
    pub fn new(
        graph: &'a Graph,
        rates: &'a Rates,
        damping: f32,
        base: impl IntoIterator<Item = (TermId, f32)>,
    ) -> Self {
        let amounts = vec![[0.0; 2]; graph.terms.first_literal().index()];
        let mut spread = Self { graph, rates, damping, amounts, reached: Vec::new(), followed: 0 };
        base.into_iter().for_each(|(entity, amount)| spread.receive(entity, amount));
        spread
    }

    pub fn rank(&self, entity: TermId) -> f32 {
        self.amounts[entity.index()][0]
    }

    /// What an entity has passed on.
    pub fn passed(&self, entity: TermId) -> f32 {
        let [rank, pending] = self.amounts[entity.index()];
        rank - pending
    }

    pub fn reached(&self) -> impl Iterator<Item = TermId> {
        self.reached.iter().map(|entry| entry.0)
    }

    /// A warm start (section VI.D.6): passes on each entity's guessed rank, so that only the error of
    /// the guess, which may be negative, is left pending.
    pub fn start_from(&mut self, guess: &[f32]) {
        for (entity, &amount) in (0..).map(TermId).zip(guess) {
            self.pass_on(entity, amount, &self.rates.outlets(self.graph, entity));
        }
    }

    /// Works until no entity holds `least` for each of its edges. False if time ran out first.
    pub fn refine(&mut self, least: f32, in_time: &dyn Fn() -> bool) -> bool {
        loop {
            let (before, mut entities) = (self.followed, std::mem::take(&mut self.reached));
            let finished = self.round(&mut entities, least, in_time);
            entities.append(&mut self.reached);
            self.reached = entities;
            if !finished || self.followed == before {
                return finished;
            }
        }
    }

    /// The same for the whole graph, by strongly connected components in the order of the flow
    /// (sections VI.D.2 and VI.D.5): one exact pass where there is no cycle, and rounds only within cycles.
    pub fn settle(&mut self, least: f32) {
        let (graph, rates) = (self.graph, self.rates);
        for component in components(graph, rates).iter() {
            if let &[entity] = component {
                self.pass_on(entity, self.amounts[entity.index()][1], &rates.outlets(graph, entity));
                if self.amounts[entity.index()][1] == 0.0 {
                    continue;
                }
            }
            let mut entities: Vec<_> = component.iter().map(|&entity| (entity, 1)).collect();
            let mut before = usize::MAX;
            while self.followed != before {
                before = self.followed;
                self.round(&mut entities, least, &|| true);
            }
        }
    }

    /// All pass on what they held when the round began, so that entities in like positions get like
    /// ranks whatever their ids.
    fn round(&mut self, entities: &mut [(TermId, u32)], least: f32, in_time: &dyn Fn() -> bool) -> bool {
        let held = entities.iter().zip(0u32..).filter_map(|(&(entity, edges), place)| {
            let amount = self.amounts[entity.index()][1];
            (amount.abs() >= least * edges as f32).then_some((place, amount))
        });
        for batch in held.collect::<Vec<_>>().chunks(1024) {
            if !in_time() {
                return false;
            }
            for &(place, amount) in batch {
                let (entity, edges) = &mut entities[place as usize];
                let outlets = self.rates.outlets(self.graph, *entity);
                *edges = outlets.iter().map(|outlet| outlet.targets.len() as u32).sum::<u32>().max(1);
                if amount.abs() >= least * *edges as f32 {
                    self.pass_on(*entity, amount, &outlets);
                }
            }
        }
        true
    }

    fn pass_on(&mut self, entity: TermId, amount: f32, outlets: &[Outlet]) {
        self.amounts[entity.index()][1] -= amount;
        for outlet in outlets {
            let each = self.damping * outlet.share * amount;
            outlet.targets.iter().for_each(|&target| self.receive(target, each));
            self.followed += outlet.targets.len();
        }
    }

    fn receive(&mut self, entity: TermId, amount: f32) {
        let [rank, pending] = &mut self.amounts[entity.index()];
        if *rank == 0.0 && amount > 0.0 {
            self.reached.push((entity, 1));
        }
        *rank += amount;
        *pending += amount;
    }
}
