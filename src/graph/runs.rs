//! Gives terms their ids in runs that fit in memory: each is hashed and then sorted, and all are merged.

use super::{TermId, Terms};
use hashbrown::HashTable;
use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

/// Terms are spread over this many separately locked tables.
const SHARDS: usize = 64;
/// So few terms, or those that agree in so many bytes, are sorted by whole comparisons.
const CACHED_TERMS: usize = 256;
const KEYED_BYTES: usize = 128;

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
    /// With the room that sorting it takes.
    fn size(&self) -> usize {
        self.bytes.len() + self.table.len() * (3 * size_of::<Stored>() / 2 + size_of::<Sorting>())
    }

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

/// A run that is being filled, from many threads.
pub(super) struct OpenRun {
    shards: [Mutex<Shard>; SHARDS],
    triples: Mutex<Vec<[u32; 3]>>,
    tallies: Mutex<Vec<[u32; 4]>>,
    size: AtomicUsize,
}

/// Some triples and tallies, with ids in a dictionary of their own.
pub(super) struct Run {
    pub terms: Terms,
    pub triples: Vec<[u32; 3]>,
    /// A term, 1 if the edges come in, a predicate, and a number of edges that stay at an endpoint.
    pub tallies: Vec<[u32; 4]>,
}

impl Default for OpenRun {
    fn default() -> Self {
        let shards = std::array::from_fn(|_| Mutex::default());
        Self { shards, triples: Mutex::default(), tallies: Mutex::default(), size: 0.into() }
    }
}

impl OpenRun {
    /// About the bytes that it takes.
    pub fn size(&self) -> usize {
        self.size.load(Ordering::Relaxed)
    }

    /// Each form's provisional id: its place in its shard, and the shard.
    ///
    /// The look-ups of a shard are made together, since the processor can overlap their cache misses
    /// only if no lock is taken between them.
    pub fn intern<'a>(&self, forms: impl Iterator<Item = &'a [u8]>) -> Vec<u32> {
        let shard_of = |hash: u64| (hash >> 40) as usize % SHARDS;
        let mut wanted: Vec<_> =
            forms.enumerate().map(|(place, form)| (FxBuildHasher.hash_one(form), form, place)).collect();
        wanted.sort_unstable_by_key(|term| shard_of(term.0));
        let mut ids = vec![0; wanted.len()];
        for run in wanted.chunk_by(|a, b| shard_of(a.0) == shard_of(b.0)) {
            let number = shard_of(run[0].0);
            let mut shard = self.shards[number].lock().unwrap_or_else(PoisonError::into_inner);
            let before = shard.size();
            for &(hash, form, place) in run {
                ids[place] = shard.intern(hash, form) * SHARDS as u32 + number as u32;
            }
            self.size.fetch_add(shard.size() - before, Ordering::Relaxed);
        }
        ids
    }

    pub fn add(&self, triples: impl ExactSizeIterator<Item = [u32; 3]>) {
        self.size.fetch_add(triples.len() * size_of::<[u32; 3]>(), Ordering::Relaxed);
        self.triples.lock().unwrap_or_else(PoisonError::into_inner).extend(triples);
    }

    pub fn tally(&self, tallies: impl ExactSizeIterator<Item = [u32; 4]>) {
        self.size.fetch_add(tallies.len() * size_of::<[u32; 4]>(), Ordering::Relaxed);
        self.tallies.lock().unwrap_or_else(PoisonError::into_inner).extend(tallies);
    }

    pub fn sorted(self) -> Run {
        let (terms, ids) =
            sort_terms(self.shards.map(|shard| shard.into_inner().unwrap_or_else(PoisonError::into_inner)));
        let triples = self.triples.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut run = Run {
            terms,
            triples,
            tallies: self.tallies.into_inner().unwrap_or_else(PoisonError::into_inner),
        };
        run.renumber(&ids);
        run
    }
}

impl Run {
    fn renumber(&mut self, ids: &[u32]) {
        self.triples.par_iter_mut().for_each(|triple| *triple = triple.map(|id| ids[id as usize]));
        for [term, _, predicate, _] in &mut self.tallies {
            (*term, *predicate) = (ids[*term as usize], ids[*predicate as usize]);
        }
    }

    /// This run and earlier ones as one.
    pub fn merged(self, mut runs: Vec<Self>) -> Self {
        if runs.is_empty() {
            return self;
        }
        runs.push(self);
        let total = |size: fn(&Self) -> usize| runs.iter().map(size).sum::<usize>();
        let mut bytes = Vec::with_capacity(total(|run| run.terms.bytes.len()));
        let mut starts = Vec::with_capacity(total(|run| run.terms.len()) + 1);
        let mut ids = Vec::from_iter(runs.iter().map(|run| Vec::with_capacity(run.terms.len())));
        let forms = runs.iter().enumerate().map(|(place, run)| {
            (0..run.terms.len() as u32).map(move |id| (run.terms.encoded(TermId(id)), place))
        });
        for (form, place) in forms.kmerge() {
            if starts.last().is_none_or(|&start| bytes[start as usize..] != *form) {
                starts.push(bytes.len() as u64);
                bytes.extend_from_slice(form);
            }
            ids[place].push(starts.len() as u32 - 1);
        }
        starts.push(bytes.len() as u64);
        let (triples, terms) =
            (Vec::with_capacity(total(|run| run.triples.len())), Terms::new(bytes.into(), starts.into()));
        let mut all = Self { terms, triples, tallies: Vec::new() };
        for (mut run, ids) in runs.into_iter().zip(ids) {
            run.renumber(&ids);
            all.triples.extend(run.triples);
            all.tallies.extend(run.tallies);
        }
        all
    }
}

/// A term with its provisional id, and the eight bytes of its form that are being compared.
struct Sorting<'a> {
    key: u64,
    form: &'a [u8],
    id: u32,
}

/// Sorts forms that agree in their first `depth` bytes. Each form is fetched once for eight bytes, and not once for each
/// comparison, which would be a cache miss in a large run.
fn sort_from(terms: &mut [Sorting], depth: usize) {
    if terms.len() <= CACHED_TERMS || depth >= KEYED_BYTES {
        return terms.par_sort_unstable_by_key(|term| term.form);
    }
    terms.par_iter_mut().for_each(|term| {
        term.key =
            u64::from_be_bytes(std::array::from_fn(|at| term.form.get(depth + at).copied().unwrap_or(0)));
    });
    terms.par_sort_unstable_by_key(|term| term.key);
    terms.par_chunk_by_mut(|a, b| a.key == b.key).for_each(|alike| sort_from(alike, depth + 8));
}

/// The dictionary, and the final id of each provisional one.
fn sort_terms(shards: [Shard; SHARDS]) -> (Terms, Vec<u32>) {
    let (texts, tables): (Vec<_>, Vec<_>) =
        shards.into_iter().map(|shard| (shard.bytes, shard.table)).unzip();
    let largest = tables.iter().map(HashTable::len).max().unwrap_or(0);
    let mut sorted: Vec<Sorting> = Vec::with_capacity(tables.iter().map(HashTable::len).sum());
    for ((table, text), shard) in tables.into_iter().zip(&texts).zip(0..) {
        let sorting =
            |term: Stored| Sorting { key: 0, form: term.form(text), id: term.index * SHARDS as u32 + shard };
        sorted.extend(table.into_iter().map(sorting));
    }
    sort_from(&mut sorted, 0);
    let mut final_ids = vec![0; largest * SHARDS];
    let mut bytes = Vec::with_capacity(texts.iter().map(Vec::len).sum());
    let mut starts = Vec::with_capacity(sorted.len() + 1);
    starts.push(0);
    for (id, Sorting { form, id: provisional, .. }) in sorted.into_iter().enumerate() {
        final_ids[provisional as usize] = id as u32;
        bytes.extend_from_slice(form);
        starts.push(bytes.len() as u64);
    }
    (Terms::new(bytes.into(), starts.into()), final_ids)
}

#[test]
fn sorting_by_keys_equals_sorting_by_forms() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut form = || {
        [vec![7; [0, 5, 40, 200][rng.usize(..4)]], Vec::from_iter((0..rng.u8(..12)).map(|_| rng.u8(..2)))]
            .concat()
    };
    let forms = Vec::from_iter((0..5000).map(|_| form()));
    let mut terms = Vec::from_iter(forms.iter().map(|form| Sorting { key: 0, form, id: 0 }));
    sort_from(&mut terms, 0);
    assert!(terms.iter().map(|term| term.form).eq(forms.iter().sorted()));
}
