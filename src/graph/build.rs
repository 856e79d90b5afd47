//! Builds a [`Graph`] from batches of triples that arrive on many threads.

use super::terms::{Terms, encode};
use super::{Adjacency, Graph, Lists, TermId};
use hashbrown::HashTable;
use oxrdf::{TermRef, Triple};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;
use std::sync::{Mutex, PoisonError};

/// Terms are spread over this many separately locked tables.
const SHARDS: usize = 64;

#[derive(Default)]
struct Shard {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    table: HashTable<u32>,
}

fn entry<'a>(bytes: &'a [u8], ends: &[usize], index: usize) -> &'a [u8] {
    &bytes[if index == 0 { 0 } else { ends[index - 1] }..ends[index]]
}

pub(crate) struct Builder {
    shards: [Mutex<Shard>; SHARDS],
    triples: Mutex<Vec<[u32; 3]>>,
    hidden: FxHashSet<String>,
}

impl Builder {
    /// Triples of `hidden` properties are left out, so that nothing built on the graph can show them.
    pub fn new(hidden: impl IntoIterator<Item = String>) -> Self {
        let shards = std::array::from_fn(|_| Mutex::default());
        Self { shards, triples: Mutex::default(), hidden: hidden.into_iter().collect() }
    }

    pub fn add(&self, batch: &[Triple]) {
        let mut key = String::new();
        let mut predicates = FxHashMap::default();
        let mut last_subject = None;
        let mut triples = Vec::with_capacity(batch.len());
        for triple in batch {
            let iri = triple.predicate.as_str();
            let predicate = *predicates.entry(iri).or_insert_with(|| {
                (!self.hidden.contains(iri)).then(|| self.intern(triple.predicate.as_ref().into(), &mut key))
            });
            let Some(predicate) = predicate else { continue };
            let subject = match last_subject {
                Some((term, id)) if term == &triple.subject => id,
                _ => self.intern(triple.subject.as_ref().into(), &mut key),
            };
            last_subject = Some((&triple.subject, subject));
            triples.push([subject, predicate, self.intern(triple.object.as_ref(), &mut key)]);
        }
        self.triples.lock().unwrap_or_else(PoisonError::into_inner).extend(triples);
    }

    /// A provisional id: the term's place in its shard, and the shard.
    fn intern(&self, term: TermRef<'_>, key: &mut String) -> u32 {
        key.clear();
        encode(term, key);
        let key = key.as_bytes();
        let hash = FxBuildHasher.hash_one(key);
        let shard = (hash >> 40) as usize % SHARDS;
        let Shard { bytes, ends, table } = &mut *self.shards[shard].lock().unwrap_or_else(PoisonError::into_inner);
        let index = match table.find(hash, |&index| entry(bytes, ends, index as usize) == key) {
            Some(&index) => index,
            None => {
                let index = ends.len() as u32;
                bytes.extend_from_slice(key);
                ends.push(bytes.len());
                table.insert_unique(hash, index, |&old| FxBuildHasher.hash_one(entry(bytes, ends, old as usize)));
                index
            }
        };
        index * SHARDS as u32 + shard as u32
    }

    pub fn finish(self) -> Graph {
        let shards = self.shards.map(|shard| {
            let shard = shard.into_inner().unwrap_or_else(PoisonError::into_inner);
            (shard.bytes, shard.ends)
        });
        let (terms, final_ids) = sort_terms(shards);
        let mut triples = self.triples.into_inner().unwrap_or_else(PoisonError::into_inner);
        triples.par_iter_mut().for_each(|triple| *triple = triple.map(|id| final_ids[id as usize]));
        drop(final_ids);

        sort_triples(&mut triples);
        triples.dedup();
        let mut counts = FxHashMap::<u32, u32>::default();
        triples.iter().for_each(|triple| *counts.entry(triple[1]).or_default() += 1);
        let predicates = super::Set::of(counts.keys().map(|&id| TermId(id)));
        let outgoing = adjacency(&triples, terms.len(), &predicates);
        triples.par_iter_mut().for_each(|triple| triple.reverse());
        sort_triples(&mut triples);
        let incoming = adjacency(&triples, terms.len(), &predicates);
        let sizes = predicates.iter().map(|predicate| counts[&predicate.0]).collect();
        Graph { terms, predicates, sizes, outgoing, incoming }
    }
}

/// The dictionary, and the final id of each provisional one.
fn sort_terms(shards: [(Vec<u8>, Vec<usize>); SHARDS]) -> (Terms, Vec<u32>) {
    let mut sorted: Vec<(&[u8], u32)> = Vec::with_capacity(shards.iter().map(|shard| shard.1.len()).sum());
    for (shard, (bytes, ends)) in shards.iter().enumerate() {
        sorted.extend((0..ends.len()).map(|index| (entry(bytes, ends, index), (index * SHARDS + shard) as u32)));
    }
    sorted.par_sort_unstable_by_key(|term| term.0);
    let mut final_ids = vec![0; shards.iter().map(|shard| shard.1.len()).max().unwrap_or(0) * SHARDS];
    let mut bytes = Vec::with_capacity(shards.iter().map(|shard| shard.0.len()).sum());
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

/// One direction's arrays, from triples sorted as (source, predicate, target).
fn adjacency(triples: &[[u32; 3]], terms: usize, predicates: &[TermId]) -> Adjacency {
    let places: FxHashMap<u32, usize> = predicates.iter().enumerate().map(|(place, id)| (id.0, place)).collect();
    let mut starts = vec![0u32; terms + 1];
    let mut sources = vec![Vec::new(); predicates.len()];
    for run in triples.chunk_by(|a, b| a[..2] == b[..2]) {
        let [source, predicate, _] = run[0];
        starts[source as usize + 1] += run.len() as u32;
        sources[places[&predicate]].push(TermId(source));
    }
    (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
    Adjacency {
        starts: starts.into(),
        predicates: triples.iter().map(|triple| TermId(triple[1])).collect(),
        targets: triples.iter().map(|triple| TermId(triple[2])).collect(),
        sources: Lists::new(sources),
    }
}
