//! Builds a [`Graph`] from batches of triples that arrive on many threads.

use super::remote::Remote;
use super::terms::{Terms, encode};
use super::{Adjacency, Graph, Lists, TermId};
use hashbrown::HashTable;
use oxrdf::{NamedNode, Term, TermRef, Triple};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;
use std::sync::{Mutex, PoisonError};

/// Terms are spread over this many separately locked tables.
const SHARDS: usize = 64;

#[derive(Default)]
struct Shard {
    bytes: Vec<u8>,
    table: HashTable<Stored>,
}

/// Where a term's form lies, and its place among the terms of its shard.
struct Stored {
    start: usize,
    length: u32,
    index: u32,
}

impl Stored {
    fn form<'a>(&self, bytes: &'a [u8]) -> &'a [u8] {
        &bytes[self.start..][..self.length as usize]
    }
}

impl Shard {
    fn intern(&mut self, hash: u64, form: &[u8]) -> u32 {
        let Self { bytes, table } = self;
        if let Some(stored) = table.find(hash, |stored| stored.form(bytes) == form) {
            return stored.index;
        }
        let stored = Stored { start: bytes.len(), length: form.len() as u32, index: table.len() as u32 };
        bytes.extend_from_slice(form);
        table.insert_unique(hash, stored, |old| FxBuildHasher.hash_one(old.form(bytes))).get().index
    }
}

pub(crate) struct Builder {
    shards: [Mutex<Shard>; SHARDS],
    triples: Mutex<Vec<[u32; 3]>>,
    /// A term, 1 if the edges come in, a predicate, and a number of edges that stay at an endpoint.
    tallies: Mutex<Vec<[u32; 4]>>,
    hidden: FxHashSet<String>,
}

impl Builder {
    /// Triples of `hidden` properties are left out, so that nothing built on the graph can show them.
    pub fn new(hidden: impl IntoIterator<Item = String>) -> Self {
        let shards = std::array::from_fn(|_| Mutex::default());
        Self {
            shards,
            triples: Mutex::default(),
            tallies: Mutex::default(),
            hidden: hidden.into_iter().collect(),
        }
    }

    /// A builder that holds all of a graph but the tallies of some predicates, whose triples are to follow.
    pub fn resuming(graph: &Graph, untallied: &[TermId]) -> Self {
        let (builder, all) = (Self::new([]), (0..graph.terms.len() as u32).map(TermId));
        let ids = builder.intern(all.clone().map(|id| graph.terms.encoded(id)));
        let (mut triples, mut tallies) = (Vec::new(), Vec::new());
        for term in all {
            let (predicates, objects) = graph.outgoing.edges(term);
            triples.extend(
                predicates.iter().zip(objects).map(|(&p, &o)| [term, p, o].map(|id| ids[id.index()])),
            );
            for inverse in [false, true] {
                let (predicates, counts) = graph.remote.tallies(term, inverse);
                let kept = predicates.iter().zip(counts).filter(|(p, _)| !untallied.contains(p));
                tallies.extend(
                    kept.map(|(p, &count)| [ids[term.index()], inverse.into(), ids[p.index()], count]),
                );
            }
        }
        Self { triples: triples.into(), tallies: tallies.into(), ..builder }
    }

    pub fn add(&self, batch: &[Triple]) {
        let (mut text, mut ends) = (String::new(), vec![0]);
        let mut note = |term: TermRef<'_>| {
            encode(term, &mut text);
            ends.push(text.len());
            ends.len() - 2
        };
        let mut predicates = FxHashMap::default();
        let mut last_subject = None;
        let mut triples = Vec::with_capacity(batch.len());
        for triple in batch {
            let iri = triple.predicate.as_str();
            let visible = || (!self.hidden.contains(iri)).then(|| note(triple.predicate.as_ref().into()));
            let Some(predicate) = *predicates.entry(iri).or_insert_with(visible) else { continue };
            let subject = match last_subject {
                Some((term, place)) if term == &triple.subject => place,
                _ => note(triple.subject.as_ref().into()),
            };
            last_subject = Some((&triple.subject, subject));
            triples.push([subject, predicate, note(triple.object.as_ref())]);
        }
        let ids = self.intern(ends.windows(2).map(|ends| &text.as_bytes()[ends[0]..ends[1]]));
        let triples = triples.into_iter().map(|places| places.map(|place| ids[place]));
        self.triples.lock().unwrap_or_else(PoisonError::into_inner).extend(triples);
    }

    /// Records how many edges of a predicate some terms have at an endpoint, each term once.
    pub fn tally(&self, predicate: &NamedNode, inverse: bool, counts: &[(Term, u32)]) {
        let (mut text, mut ends) = (String::new(), vec![0]);
        for term in counts.iter().map(|(term, _)| term.as_ref()).chain([predicate.as_ref().into()]) {
            encode(term, &mut text);
            ends.push(text.len());
        }
        let ids = self.intern(ends.windows(2).map(|ends| &text.as_bytes()[ends[0]..ends[1]]));
        let predicate = ids[counts.len()];
        let tallies = ids.iter().zip(counts).map(|(&id, (_, count))| [id, inverse.into(), predicate, *count]);
        self.tallies.lock().unwrap_or_else(PoisonError::into_inner).extend(tallies);
    }

    /// Each form's provisional id: its place in its shard, and the shard.
    ///
    /// The look-ups of a shard are made together, since the processor can overlap their cache misses
    /// only if no lock is taken between them.
    fn intern<'a>(&self, forms: impl Iterator<Item = &'a [u8]>) -> Vec<u32> {
        let shard_of = |hash: u64| (hash >> 40) as usize % SHARDS;
        let mut wanted: Vec<_> =
            forms.enumerate().map(|(place, form)| (FxBuildHasher.hash_one(form), form, place)).collect();
        wanted.sort_unstable_by_key(|term| shard_of(term.0));
        let mut ids = vec![0; wanted.len()];
        for run in wanted.chunk_by(|a, b| shard_of(a.0) == shard_of(b.0)) {
            let number = shard_of(run[0].0);
            let mut shard = self.shards[number].lock().unwrap_or_else(PoisonError::into_inner);
            for &(hash, form, place) in run {
                ids[place] = shard.intern(hash, form) * SHARDS as u32 + number as u32;
            }
        }
        ids
    }

    pub fn finish(self) -> Graph {
        let shards = self.shards.map(|shard| shard.into_inner().unwrap_or_else(PoisonError::into_inner));
        let (terms, final_ids) = sort_terms(shards);
        let mut triples = self.triples.into_inner().unwrap_or_else(PoisonError::into_inner);
        triples.par_iter_mut().for_each(|triple| *triple = triple.map(|id| final_ids[id as usize]));
        let mut tallies = self.tallies.into_inner().unwrap_or_else(PoisonError::into_inner);
        for [term, _, predicate, _] in &mut tallies {
            (*term, *predicate) = (final_ids[*term as usize], final_ids[*predicate as usize]);
        }
        drop(final_ids);
        tallies.par_sort_unstable();
        let remote = Remote::new(&tallies, terms.len());
        let tallied = |inverse| {
            tallies.iter().filter(move |tally| tally[1] == inverse).map(|tally| [tally[0], tally[2]])
        };

        sort_triples(&mut triples);
        triples.dedup();
        let mut counts = FxHashMap::<u32, u32>::default();
        triples.iter().for_each(|triple| *counts.entry(triple[1]).or_default() += 1);
        for relation in &remote.totals.relations {
            let count = counts.entry(relation.predicate.0).or_default();
            *count = count.saturating_add(relation.size.try_into().unwrap_or(u32::MAX));
        }
        let predicates = super::Set::of(counts.keys().map(|&id| TermId(id)));
        let outgoing = adjacency(&triples, tallied(0), terms.len(), &predicates);
        triples.par_iter_mut().for_each(|triple| triple.reverse());
        sort_triples(&mut triples);
        let incoming = adjacency(&triples, tallied(1), terms.len(), &predicates);
        let sizes = predicates.iter().map(|predicate| counts[&predicate.0]).collect();
        let properties = predicates.clone();
        Graph {
            terms,
            predicates,
            properties,
            sizes,
            outgoing,
            incoming,
            overlay: None,
            remote,
            origin: None,
            base: None,
        }
    }
}

/// The dictionary, and the final id of each provisional one.
fn sort_terms(shards: [Shard; SHARDS]) -> (Terms, Vec<u32>) {
    let (texts, tables): (Vec<_>, Vec<_>) =
        shards.into_iter().map(|shard| (shard.bytes, shard.table)).unzip();
    let largest = tables.iter().map(HashTable::len).max().unwrap_or(0);
    let mut sorted: Vec<(&[u8], u32)> = Vec::with_capacity(tables.iter().map(HashTable::len).sum());
    for ((table, text), shard) in tables.into_iter().zip(&texts).zip(0..) {
        sorted.extend(table.into_iter().map(|term| (term.form(text), term.index * SHARDS as u32 + shard)));
    }
    sorted.par_sort_unstable_by_key(|term| term.0);
    let mut final_ids = vec![0; largest * SHARDS];
    let mut bytes = Vec::with_capacity(texts.iter().map(Vec::len).sum());
    let mut starts = Vec::with_capacity(sorted.len() + 1);
    starts.push(0);
    for (id, (form, provisional)) in sorted.into_iter().enumerate() {
        final_ids[provisional as usize] = id as u32;
        bytes.extend_from_slice(form);
        starts.push(bytes.len() as u64);
    }
    (Terms::new(bytes.into(), starts.into()), final_ids)
}

fn sort_triples(triples: &mut [[u32; 3]]) {
    triples.par_sort_unstable_by_key(|&[a, b, c]| (u64::from(a) << 32 | u64::from(b), c));
}

/// One direction's arrays, from triples sorted as (source, predicate, target), and the sources and
/// predicates of the edges at an endpoint.
pub(super) fn adjacency(
    triples: &[[u32; 3]],
    tallied: impl Iterator<Item = [u32; 2]>,
    terms: usize,
    predicates: &[TermId],
) -> Adjacency {
    let places: FxHashMap<u32, usize> =
        predicates.iter().enumerate().map(|(place, id)| (id.0, place)).collect();
    let mut starts = vec![0u32; terms + 1];
    let mut sources = vec![Vec::new(); predicates.len()];
    for run in triples.chunk_by(|a, b| a[..2] == b[..2]) {
        let [source, predicate, _] = run[0];
        starts[source as usize + 1] += run.len() as u32;
        sources[places[&predicate]].push(TermId(source));
    }
    tallied.for_each(|[source, predicate]| sources[places[&predicate]].push(TermId(source)));
    for terms in sources.iter_mut().filter(|terms| !terms.is_sorted_by(|a, b| a < b)) {
        terms.sort();
        terms.dedup();
    }
    (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
    Adjacency {
        starts: starts.into(),
        predicates: triples.iter().map(|triple| TermId(triple[1])).collect(),
        targets: triples.iter().map(|triple| TermId(triple[2])).collect(),
        sources: Lists::new(sources),
    }
}
