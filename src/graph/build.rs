//! Builds a [`Graph`] from batches of triples that arrive on many threads.

use super::remote::Remote;
use super::runs::{OpenRun, Run};
use super::terms::encode;
use super::{Adjacency, Graph, Lists, Provenance, TermId};
use oxrdf::{NamedNode, Term, TermRef, Triple};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError, RwLock};

pub(crate) struct Builder {
    open: RwLock<OpenRun>,
    closed: Mutex<Vec<Run>>,
    /// The bytes at which a run is closed.
    pub(super) run_size: usize,
    /// Each with whether the data had it.
    hidden: FxHashMap<String, AtomicBool>,
}

impl Builder {
    /// Triples of `hidden` properties are left out, so that nothing built on the graph can show them.
    pub fn new(hidden: impl IntoIterator<Item = String>) -> Self {
        let run_size = crate::memory::run_size();
        let hidden = hidden.into_iter().map(|iri| (iri, false.into())).collect();
        Self { open: RwLock::default(), closed: Mutex::default(), run_size, hidden }
    }

    /// Whether a property that the data has is left out. The graph's provenance then lists it. To hide a column,
    /// `<lamp#specs>`, is to hide its parts too: `<lamp#specs/watts>`.
    pub fn withholds(&self, iri: &str) -> bool {
        let column =
            || self.hidden.get(&iri[..iri.find('#').and_then(|at| Some(at + iri[at..].find('/')?))?]);
        self.hidden.get(iri).or_else(column).inspect(|met| met.store(true, Ordering::Relaxed)).is_some()
    }

    /// The same for a triple's property, or that of a triple which it quotes.
    pub fn withholds_triple(&self, triple: &Triple) -> bool {
        self.withholds(triple.predicate.as_str())
            || matches!(&triple.object, Term::Triple(quoted) if self.withholds_triple(quoted))
    }

    /// Adds to the open run, and closes it once it is full.
    fn fill(&self, add: impl FnOnce(&OpenRun)) {
        let open = self.open.read().unwrap_or_else(PoisonError::into_inner);
        add(&open);
        if open.size() >= self.run_size {
            drop(open);
            // No lock is held while it is sorted, since a thread that waits for a sort may take up more triples.
            let full = Some(self.open.write().unwrap_or_else(PoisonError::into_inner))
                .filter(|open| open.size() >= self.run_size)
                .map(|mut open| std::mem::take(&mut *open));
            let run = full.map(OpenRun::sorted);
            self.closed.lock().unwrap_or_else(PoisonError::into_inner).extend(run);
        }
    }

    /// A builder that holds all of a graph but the tallies of some predicates, whose triples are to follow.
    pub fn resuming(graph: &Graph, untallied: &[TermId]) -> Self {
        let (run, all) = (OpenRun::default(), (0..graph.terms.len() as u32).map(TermId));
        let ids = run.intern(all.clone().map(|id| graph.terms.encoded(id)));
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
        run.add(triples.into_iter());
        run.tally(tallies.into_iter());
        let hidden = graph.provenance.withheld.iter().map(|iri| (iri.clone(), true.into())).collect();
        Self { open: run.into(), hidden, ..Self::new([]) }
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
            let visible = || (!self.withholds(iri)).then(|| note(triple.predicate.as_ref().into()));
            let Some(predicate) = *predicates.entry(iri).or_insert_with(visible) else { continue };
            if triple.object.is_triple() && self.withholds_triple(triple) {
                continue;
            }
            let subject = match last_subject {
                Some((term, place)) if term == &triple.subject => place,
                _ => note(triple.subject.as_ref().into()),
            };
            last_subject = Some((&triple.subject, subject));
            triples.push([subject, predicate, note(triple.object.as_ref())]);
        }
        self.fill(|run| {
            let ids = run.intern(ends.windows(2).map(|ends| &text.as_bytes()[ends[0]..ends[1]]));
            run.add(triples.into_iter().map(|places| places.map(|place| ids[place])));
        });
    }

    /// Records how many edges of a predicate some terms have at an endpoint. The counts of one term add up.
    pub fn tally(&self, predicate: &NamedNode, inverse: bool, counts: &[(Term, u32)]) {
        let (mut text, mut ends) = (String::new(), vec![0]);
        for term in counts.iter().map(|(term, _)| term.as_ref()).chain([predicate.as_ref().into()]) {
            encode(term, &mut text);
            ends.push(text.len());
        }
        self.fill(|run| {
            let ids = run.intern(ends.windows(2).map(|ends| &text.as_bytes()[ends[0]..ends[1]]));
            let predicate = ids[counts.len()];
            run.tally(
                counts.iter().zip(ids).map(|((_, count), term)| [term, inverse.into(), predicate, *count]),
            );
        });
    }

    pub fn finish(self) -> Graph {
        let last = self.open.into_inner().unwrap_or_else(PoisonError::into_inner).sorted();
        let Run { terms, mut triples, mut tallies } =
            last.merged(self.closed.into_inner().unwrap_or_else(PoisonError::into_inner));
        tallies.par_sort_unstable();
        tallies.dedup_by(|later, first| {
            let is_same = later[..3] == first[..3];
            first[3] = first[3].saturating_add(if is_same { later[3] } else { 0 });
            is_same
        });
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
        let withheld = self.hidden.into_iter().filter_map(|(iri, met)| met.into_inner().then_some(iri));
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
            repairs: Default::default(),
            base: None,
            provenance: Provenance { withheld: withheld.collect(), ..Provenance::default() }.into(),
        }
    }
}

/// A quicksort passes over its parts in order, so it suits an array that lies on disk too.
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
