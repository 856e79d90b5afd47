//! One keyword's extended inverted list and lookup table (section 5.1), built on demand.
//!
//! Relevance is multiplied by a factor at each edge. So the matches that are best for an entity are
//! also best for whatever is reached through it, and each entity needs to keep only its best few.

use crate::entities::authority::links;
use crate::entities::{Base, Combine, Question, Trail};
use crate::graph::{Step, TermId};
use crate::limits::NEARBY_ENTRIES;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::collections::BinaryHeap;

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

/// How many edges each entity lies from the roots that may yet have a tree: 0, 1, or 2 for more. If it is empty, all may.
#[derive(Default)]
struct Distances(Vec<u8>);

impl Distances {
    fn of(&self, entity: TermId) -> u8 {
        self.0.get(entity.index()).copied().unwrap_or(0)
    }

    fn narrowed(&self, question: &Question, roots: impl Iterator<Item = TermId>) -> Self {
        let Question { graph, authority, .. } = *question;
        let mut distances = vec![2; graph.terms.first_literal().index()];
        for root in roots.filter(|&root| self.of(root) == 0 && (question.wanted)(root)) {
            for (_, targets) in links(graph, root, |step| authority.rates.joins(step.predicate)) {
                targets.iter().for_each(|end| distances[end.index()] = distances[end.index()].min(1));
            }
            distances[root.index()] = 0;
        }
        Self(distances)
    }
}

impl List {
    /// A list for each keyword. With AND only a root of all lists counts, so the rarest keyword goes first, and the
    /// others leave out what is too faint to reach any root that is still in the running.
    pub fn of_all(question: &Question) -> Vec<Self> {
        let mut lists = Vec::from_iter(question.keywords.iter().map(|_| Self::default()));
        let mut distances = Distances::default();
        let order = (0..lists.len()).sorted_by_key(|&keyword| question.keywords[keyword].len());
        for (done, keyword) in order.enumerate() {
            lists[keyword] = Self::new(question, &question.keywords[keyword], &distances);
            if question.combine == Combine::And && done + 1 < lists.len() {
                distances = distances.narrowed(question, lists[keyword].first.keys().copied());
            }
        }
        lists
    }

    fn new(question: &Question, base: &Base, distances: &Distances) -> Self {
        let Question { graph, authority, pairs, .. } = *question;
        let least = FAINTEST * base.iter().map(|found| found.1).fold(0.0, f32::max);
        let (mut list, mut visits, mut passed_on) = (Self::default(), 0u64, 0);
        // The most edges that a relevance can still cross, as far as distances are known.
        let edges_left =
            |relevance: f32| u8::from(relevance * HOP >= least) + u8::from(relevance * HOP * HOP >= least);
        // The number of each root's entries.
        let mut counts = vec![0u8; graph.terms.first_literal().index()];
        let has_room = |counts: &[u8], root: TermId| usize::from(counts[root.index()]) < pairs;
        // An item is a relevance as bits, a match, how the roots are reached from it, and the roots.
        let mut queue: BinaryHeap<(u32, TermId, Via, &[TermId])> = (base.iter())
            .filter(|found| found.1 >= least)
            .map(|(entity, relevance)| (relevance.to_bits(), *entity, None, std::slice::from_ref(entity)))
            .collect();
        loop {
            visits += 1;
            if visits % 256 == 1 && !(question.in_time)() {
                return Self { cut: true, ..list };
            }
            // An entry is passed on as late as can be, when most of its neighbours are full.
            let next = queue.peek().map_or(0.0, |item| f32::from_bits(item.0));
            let is_due = |entry: &&Entry| entry.relevance * HOP > next && entry.relevance * HOP >= least;
            if let Some(&Entry { root, relevance, source, via, .. }) =
                list.entries.get(passed_on).filter(is_due)
            {
                for (step, targets) in links(graph, root, |step| authority.rates.joins(step.predicate)) {
                    let further = relevance * if via.is_none() { HOP } else { onward(targets.len()) };
                    let is_open =
                        |&end: &TermId| has_room(&counts, end) && distances.of(end) <= edges_left(further);
                    if further >= least && targets.iter().any(is_open) {
                        queue.push((further.to_bits(), source, Some((passed_on as u32, step)), targets));
                    }
                }
                passed_on += 1;
                continue;
            }
            let Some((bits, source, via, roots)) = queue.pop() else { return list };
            let relevance = f32::from_bits(bits);
            for &root in roots.iter().filter(|&&root| distances.of(root) <= edges_left(relevance)) {
                if list.entries.len() == NEARBY_ENTRIES / question.keywords.len() {
                    return Self { cut: true, ..list };
                }
                // A match always goes on, since it does so without the discount for fanning out.
                if (via.is_none() || has_room(&counts, root))
                    && list.add(Entry { root, relevance, source, next: None, via })
                {
                    counts[root.index()] += 1;
                }
            }
        }
    }

    /// Adds an entry, unless its root has one for the same match.
    fn add(&mut self, entry: Entry) -> bool {
        let place = self.entries.len() as u32;
        let mut last = None;
        for earlier in self.places(entry.root) {
            if self.entries[earlier].source == entry.source {
                return false;
            }
            last = Some(earlier);
        }
        match last {
            Some(last) => self.entries[last].next = Some(place),
            None => _ = self.first.insert(entry.root, place),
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
