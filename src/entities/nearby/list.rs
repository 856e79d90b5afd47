//! One keyword's extended inverted list and lookup table (section 5.1), built on demand.
//!
//! Relevance is multiplied by a factor at each edge. So the matches that are best for an entity are
//! also best for whatever is reached through it, and each entity needs to keep only its best few.

use crate::entities::authority::links;
use crate::entities::{Base, Question, Trail};
use crate::graph::{Step, TermId};
use crate::limits::NEARBY_ENTRIES;
use rustc_hash::FxHashMap;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry::{Occupied, Vacant};

/// What is left of relevance after one edge.
pub(super) const HOP: f32 = 0.5;
/// A match is no longer near below this share of the keyword's best relevance.
pub(super) const FAINTEST: f32 = 1.0 / 16.0;

/// The same for one of `fan` like edges that leave an entity on the way. Two things with the same
/// language or publisher are hardly near each other.
pub(super) fn onward(fan: usize) -> f32 {
    HOP / (fan as f32).sqrt().sqrt()
}

/// The place of the entry from which another was reached, and the step from there. None at a match.
type Via = Option<(u32, Step)>;

pub(super) struct Entry {
    pub root: TermId,
    pub relevance: f32,
    /// The entity that matches the keyword.
    source: TermId,
    /// The place of the root's next entry, which holds its next relevance.
    next: Option<u32>,
    via: Via,
}

#[derive(Default)]
pub(super) struct List {
    /// Most relevant first.
    pub entries: Vec<Entry>,
    /// The lookup table: the place of each root's first entry.
    first: FxHashMap<TermId, u32>,
    /// It was cut off by the deadline or by its size.
    pub cut: bool,
}

impl List {
    pub fn new(question: &Question, base: &Base) -> Self {
        let Question { graph, authority, pairs, .. } = *question;
        let least = FAINTEST * base.iter().map(|found| found.1).fold(0.0, f32::max);
        let mut list = Self::default();
        // An item is a relevance as bits, a match, how the roots are reached from it, and the roots.
        let mut queue: BinaryHeap<(u32, TermId, Via, &[TermId])> = (base.iter())
            .filter(|found| found.1 >= least)
            .map(|(entity, relevance)| (relevance.to_bits(), *entity, None, std::slice::from_ref(entity)))
            .collect();
        while let Some((bits, source, via, roots)) = queue.pop() {
            let relevance = f32::from_bits(bits);
            for &root in roots {
                let place = list.entries.len();
                if place == NEARBY_ENTRIES / question.keywords.len()
                    || place.is_multiple_of(1024) && !(question.in_time)()
                {
                    return Self { cut: true, ..list };
                }
                // A match always goes on, since it does so without the discount for fanning out.
                let room = if via.is_none() { usize::MAX } else { pairs };
                if !list.add(Entry { root, relevance, source, next: None, via }, room)
                    || relevance * HOP < least
                {
                    continue;
                }
                for (step, targets) in links(graph, root, |step| authority.rates.joins(step.predicate)) {
                    let further = relevance * if via.is_none() { HOP } else { onward(targets.len()) };
                    if further >= least {
                        queue.push((further.to_bits(), source, Some((place as u32, step)), targets));
                    }
                }
            }
        }
        list
    }

    /// Adds an entry, unless its root has `room` entries already or one for the same match.
    fn add(&mut self, entry: Entry, room: usize) -> bool {
        let place = self.entries.len() as u32;
        match self.first.entry(entry.root) {
            Vacant(slot) => _ = slot.insert(place),
            Occupied(slot) => {
                let mut last = *slot.get() as usize;
                for count in 1.. {
                    if count >= room || self.entries[last].source == entry.source {
                        return false;
                    }
                    let Some(next) = self.entries[last].next else { break };
                    last = next as usize;
                }
                self.entries[last].next = Some(place);
            }
        }
        self.entries.push(entry);
        true
    }

    /// The places of a root's entries, best first.
    pub fn places(&self, root: TermId) -> impl Iterator<Item = usize> {
        let first = self.first.get(&root).copied();
        std::iter::successors(first, |&place| self.entries[place as usize].next).map(|place| place as usize)
    }

    pub fn trail(&self, keyword: usize, place: usize) -> Trail {
        let (entry, mut steps) = (&self.entries[place], Vec::new());
        let mut here = entry;
        while let Some((before, step)) = here.via {
            steps.push((step, here.root));
            here = &self.entries[before as usize];
        }
        steps.reverse();
        Trail { keyword, score: entry.relevance, start: entry.source, steps, others: 0 }
    }
}
