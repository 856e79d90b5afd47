//! Candidate networks (section III.B): the trees of tuple sets that answers can belong to, each once,
//! smallest first.
//!
//! A tuple set holds the entities of one kind that match exactly some keywords, so an answer belongs to
//! just one network. A network's leaves match keywords. It has no more matching nodes than there are
//! keywords, unless each leaf brings a keyword that nothing else in it has.

use crate::connections::Budget;
use crate::connections::links::Kind;
use crate::connections::tree::{Mask, members};
use crate::connections::weights::Schema;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::collections::VecDeque;

/// With no keywords, it is the free tuple set of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TupleSet {
    pub kind: Kind,
    pub keywords: Mask,
}

/// Tuple sets, each with the place of its parent, which comes earlier. The first is its own parent.
#[derive(Clone)]
pub(crate) struct Network(pub SmallVec<[(TupleSet, usize); 5]>);

impl Network {
    pub fn set(&self, place: usize) -> TupleSet {
        self.0[place].0
    }

    pub fn places(&self) -> std::ops::Range<usize> {
        0..self.0.len()
    }

    pub fn neighbours(&self, place: usize) -> impl Iterator<Item = usize> {
        let children = (place + 1..self.0.len()).filter(move |&other| self.0[other].1 == place);
        children.chain((place > 0).then_some(self.0[place].1))
    }

    /// The places depth first from `root`, each with the one that it is reached from.
    pub fn order(&self, root: usize) -> SmallVec<[(usize, usize); 9]> {
        let (mut order, mut open) = (SmallVec::new(), SmallVec::<[_; 9]>::from_elem((root, root), 1));
        while let Some((place, from)) = open.pop() {
            order.push((place, from));
            open.extend(self.neighbours(place).filter(|&next| next != from).map(|next| (next, place)));
        }
        order
    }

    /// The one or two places left when leaves are stripped off, round by round.
    pub fn centres(&self) -> impl Iterator<Item = usize> + use<> {
        let mut left: Mask = (1 << self.0.len()) - 1;
        while left.count_ones() > 2 {
            let is_inner =
                |&place: &usize| self.neighbours(place).filter(|next| left >> next & 1 == 1).count() > 1;
            left = members(left).filter(is_inner).map(|place| 1 << place).sum();
        }
        members(left)
    }

    fn keywords(&self, without: Option<usize>) -> Mask {
        self.places()
            .filter(|&place| Some(place) != without)
            .fold(0, |all, place| all | self.set(place).keywords)
    }

    fn leaves(&self) -> impl Iterator<Item = usize> {
        self.places().filter(|&place| self.neighbours(place).count() <= 1)
    }
}

/// Numbers rooted subtrees, so that equal ones get the same number whatever network they are part of.
#[derive(Default)]
pub(super) struct Forms(FxHashMap<(TupleSet, SmallVec<[u32; 4]>), u32>);

impl Forms {
    /// The subtree at `place` that leads away from `from`, which is `place` itself for the whole.
    pub fn of(&mut self, network: &Network, place: usize, from: usize) -> u32 {
        let below = network.neighbours(place).filter(|&next| next != from);
        let mut below: SmallVec<_> = below.map(|next| self.of(network, next, place)).collect();
        below.sort_unstable();
        let next = self.0.len() as u32;
        *self.0.entry((network.set(place), below)).or_insert(next)
    }
}

pub(crate) struct Generator<'a> {
    schema: &'a Schema,
    sets: FxHashMap<Kind, Vec<TupleSet>>,
    all: Mask,
    any: bool,
    /// For each keyword, the links from each kind to the nearest one that matches it.
    distances: Vec<FxHashMap<Kind, usize>>,
    /// Unfinished networks, by the least size at which they could be accepted.
    waiting: Vec<Vec<Network>>,
    forms: Forms,
    seen: FxHashSet<u32>,
    size: usize,
}

impl<'a> Generator<'a> {
    /// From the tuple sets that match something. With `any`, a network need not have all the keywords.
    pub fn new(schema: &'a Schema, sets: &[TupleSet], all: Mask, any: bool, largest: usize) -> Self {
        let distances = members(all).map(|keyword| {
            let matching = sets.iter().filter(|set| set.keywords >> keyword & 1 == 1);
            let mut open: VecDeque<_> = matching.map(|set| (set.kind, 0)).collect();
            let mut distances = FxHashMap::default();
            while let Some((kind, distance)) = open.pop_front() {
                distances.entry(kind).or_insert_with(|| {
                    open.extend(schema.neighbours(kind).map(|(next, _)| (next, distance + 1)));
                    distance
                });
            }
            distances
        });
        let (waiting, distances) = (vec![Vec::new(); largest + 1], distances.collect());
        let (by_kind, forms, seen) = Default::default();
        let mut generator =
            Self { schema, sets: by_kind, all, any, distances, waiting, forms, seen, size: 0 };
        for &set in sets {
            generator.sets.entry(set.kind).or_default().push(set);
            generator.queue(Network([(set, 0)][..].into()));
        }
        generator
    }

    /// The size of the networks that come next, if any may.
    pub fn next_size(&self) -> Option<usize> {
        Some(self.size + 1).filter(|&size| size < self.waiting.len())
    }

    /// All the networks of the next size.
    pub fn next(&mut self, budget: &mut Budget) -> Vec<Network> {
        self.size += 1;
        let mut accepted = Vec::new();
        while let Some(network) = self.waiting[self.size].pop().filter(|_| budget.spend(1)) {
            if network.0.len() == self.size {
                accepted.push(network.clone());
                // It may be part of larger ones, but those are worked out only if they are asked for.
                if let Some(later) = self.waiting.get_mut(self.size + 1) {
                    later.push(network);
                }
            } else {
                self.extend(&network, budget);
            }
        }
        accepted
    }

    fn extend(&mut self, network: &Network, budget: &mut Budget) {
        // A free leaf must lead on to a keyword, and doing that first loses no network.
        let open = network.leaves().find(|&leaf| network.set(leaf).keywords == 0);
        for place in open.map_or(network.places(), |leaf| leaf..leaf + 1) {
            for (kind, relation) in self.schema.neighbours(network.set(place).kind) {
                // The pruning condition: more neighbours of a kind than any entity has must repeat one.
                if network.neighbours(place).filter(|&next| network.set(next).kind == kind).count()
                    < relation.fan_out
                {
                    let matching = self.sets.get(&kind).cloned().unwrap_or_default();
                    for set in matching.into_iter().chain([TupleSet { kind, keywords: 0 }]) {
                        let mut larger = network.clone();
                        larger.0.push((set, place));
                        budget.spend(if self.queue(larger) { 48 } else { 8 });
                    }
                }
            }
        }
    }

    fn queue(&mut self, network: Network) -> bool {
        let Some(size) = self.least_size(&network).filter(|&size| size < self.waiting.len()) else {
            return false;
        };
        let form = network.centres().map(|centre| self.forms.of(&network, centre, centre)).min();
        let is_new = form.is_some_and(|form| self.seen.insert(form));
        if is_new {
            self.waiting[size.max(self.size)].push(network);
        }
        is_new
    }

    /// The network's own size if it is accepted as it is, or else a lower bound on one that it grows into.
    fn least_size(&self, network: &Network) -> Option<usize> {
        let (size, missing) = (network.0.len(), self.all ^ network.keywords(None));
        let matching = network.places().filter(|&place| network.set(place).keywords != 0).count();
        let spare = (self.all.count_ones() as usize).checked_sub(matching);
        let idle =
            network.leaves().filter(|&leaf| network.set(leaf).keywords & !network.keywords(Some(leaf)) == 0);
        let idle = idle.count();
        let open = network.leaves().find(|&leaf| network.set(leaf).keywords == 0);
        if open.is_none() && (missing == 0 || self.any) && (spare.is_some() || idle == 0) {
            return Some(size);
        }
        if spare.unwrap_or(0) == 0 && (missing == 0 || idle > 1) {
            return None;
        }
        let distance = |place, keyword: usize| self.distances[keyword].get(&network.set(place).kind).copied();
        let wanted = if spare > Some(1) || missing == 0 || self.any { self.all } else { missing };
        let mut further = match open {
            Some(leaf) => members(wanted).filter_map(|keyword| distance(leaf, keyword)).min()?,
            None => 1,
        };
        for keyword in members(missing).filter(|_| !self.any) {
            further = further.max(network.places().filter_map(|place| distance(place, keyword)).min()?);
        }
        Some(size + further.max(1))
    }
}
