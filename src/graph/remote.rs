//! Edges that stay at an endpoint. The graph knows how many each term has over each step, and not where
//! they lead.
//!
//! A [view](Graph::view) reads those that were fetched, and notes the others as [`Gap`]s. So code that walks
//! a graph need not know of endpoints: it is run again when the gaps are filled, and a run that meets
//! none has given what it would give on the whole graph.

use super::{Array, BadSection, Graph, SectionWriter, Sections, Set, Step, TermId};
use oxrdf::Literal;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// Places in one lazily made part of a [`Fetched`].
const SHELF: usize = 64;
/// Gaps noted in one run, which are more than a search could fill.
const MOST_GAPS: usize = 200_000;

/// Empty for a graph that is held whole.
#[derive(Clone)]
pub(crate) struct Remote {
    /// For each term and direction, where its tallies begin in `predicates` and `counts`.
    starts: Array<u32>,
    predicates: Array<TermId>,
    counts: Array<u32>,
    /// The number of edges.
    pub(super) size: usize,
    pub totals: Arc<Totals>,
    view: Option<Arc<View>>,
}

/// The edges that one run has, and what it has read.
struct View {
    fetched: Arc<Fetched>,
    gaps: Mutex<Gaps>,
    /// The edges that it had and that it lacked, as often as each was wanted.
    reads: [AtomicUsize; 2],
}

/// What a query must allow for at the endpoint that a graph was read from.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Origin {
    /// It sent strings with `xsd:string` spelled out. Virtuoso tells those from strings with no datatype.
    pub typed_strings: bool,
    /// The language ranges whose text was read. With none, all was.
    pub languages: Vec<String>,
}

impl Origin {
    /// A SPARQL test for the literals whose language was read, unless all were.
    pub fn language_test(&self, variable: &str) -> Option<String> {
        let within =
            |range: &String| format!(" || LANGMATCHES(LANG({variable}), {})", Literal::from(&**range));
        let ranges: String = self.languages.iter().map(within).collect();
        (!ranges.is_empty()).then(|| format!("LANG({variable}) = \"\"{ranges}"))
    }
}

/// What a summary would otherwise count by reading every edge.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Totals {
    /// The predicates that have edges at the endpoint, in order.
    pub relations: Vec<Relation>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Relation {
    pub predicate: TermId,
    /// Its edges at the endpoint.
    pub size: usize,
    /// For each step, how many of the predicate's edges it has too.
    pub shared: Vec<(Step, usize)>,
    /// Its edges between two classes, each of which is given by a member.
    pub between: Vec<(TermId, TermId, usize)>,
}

/// The edges of one term over one step, which a run wanted and did not have.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    pub term: TermId,
    pub step: Step,
    pub count: usize,
}

#[derive(Default)]
pub(crate) struct Gaps {
    /// In the order in which they were met.
    pub open: Vec<Gap>,
    /// Some edges that were read are a sample.
    pub sampled: bool,
    seen: FxHashSet<usize>,
}

impl Gaps {
    /// Whether the run had all the edges that it read.
    pub fn are_none(&self) -> bool {
        self.open.is_empty() && !self.sampled
    }
}

/// Where some edges lead, and whether that is all of them.
type Ends = (Set, bool);

/// The ends that were fetched, at the places of their tallies. It only grows, so reading takes no lock.
pub(crate) struct Fetched(Vec<OnceLock<Box<[OnceLock<Ends>; SHELF]>>>);

impl Fetched {
    pub fn new(graph: &Graph) -> Self {
        Self((0..graph.remote.counts.len().div_ceil(SHELF)).map(|_| OnceLock::new()).collect())
    }

    fn get(&self, place: usize) -> Option<&Ends> {
        self.0[place / SHELF].get()?[place % SHELF].get()
    }

    /// Records where a step leads from a term, beside the edges that the graph holds.
    pub fn fill(&self, graph: &Graph, term: TermId, step: Step, ends: &[TermId], whole: bool) {
        let Some(place) = graph.remote.place(term, step) else { return };
        let shelf = self.0[place / SHELF].get_or_init(|| Box::new(std::array::from_fn(|_| OnceLock::new())));
        _ = shelf[place % SHELF].set((Set::of(ends.iter().chain(graph.held(term, step)).copied()), whole));
    }
}

impl Remote {
    /// From sorted tallies: a term, 1 if the edges come in, a predicate, and a count.
    pub(super) fn new(tallies: &[[u32; 4]], terms: usize) -> Self {
        let mut starts = vec![0u32; if tallies.is_empty() { 0 } else { 2 * terms + 1 }];
        let mut sizes = std::collections::BTreeMap::<u32, usize>::new();
        for &[term, inverse, predicate, count] in tallies {
            starts[2 * term as usize + inverse as usize + 1] += 1;
            *sizes.entry(predicate).or_default() += if inverse == 0 { count as usize } else { 0 };
        }
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let relation =
            |(id, size)| Relation { predicate: TermId(id), size, shared: Vec::new(), between: Vec::new() };
        Self {
            starts: starts.into(),
            predicates: tallies.iter().map(|tally| TermId(tally[2])).collect(),
            counts: tallies.iter().map(|tally| tally[3]).collect(),
            size: sizes.values().sum(),
            totals: Arc::new(Totals { relations: sizes.into_iter().map(relation).collect() }),
            view: None,
        }
    }

    pub fn relation(&self, predicate: TermId) -> Option<&Relation> {
        let relations = &self.totals.relations;
        relations
            .binary_search_by_key(&predicate, |relation| relation.predicate)
            .ok()
            .map(|at| &relations[at])
    }

    /// The number of a term's edges over a step that are at the endpoint.
    pub fn count(&self, term: TermId, step: Step) -> usize {
        self.place(term, step).map_or(0, |place| self.counts[place] as usize)
    }

    /// Each predicate over which a term has edges at the endpoint, with their number.
    pub fn tallies(&self, term: TermId, inverse: bool) -> (&[TermId], &[u32]) {
        let places = self.places(term, inverse);
        (&self.predicates[places.clone()], &self.counts[places])
    }

    fn places(&self, term: TermId, inverse: bool) -> Range<usize> {
        let index = 2 * term.index() + usize::from(inverse);
        self.starts.get(index..index + 2).map_or(0..0, |ends| ends[0] as usize..ends[1] as usize)
    }

    fn place(&self, term: TermId, step: Step) -> Option<usize> {
        let places = self.places(term, step.inverse);
        self.predicates[places.clone()].binary_search(&step.predicate).ok().map(|place| places.start + place)
    }

    /// All ends of a step from a term, if some are at the endpoint and were fetched.
    #[inline]
    pub(super) fn ends(&self, term: TermId, step: Step) -> Option<&Set> {
        let View { fetched, gaps, reads } = &**self.view.as_ref()?;
        let place = self.place(term, step)?;
        let found = fetched.get(place);
        reads[usize::from(found.is_none())].fetch_add(self.counts[place] as usize, Ordering::Relaxed);
        if found.is_none_or(|(_, whole)| !whole) {
            let mut gaps = gaps.lock().unwrap_or_else(PoisonError::into_inner);
            gaps.sampled |= found.is_some();
            if found.is_none() && gaps.open.len() < MOST_GAPS && gaps.seen.insert(place) {
                gaps.open.push(Gap { term, step, count: self.counts[place] as usize });
            }
        }
        found.map(|(ends, _)| ends)
    }

    /// Whether this view lacks some of a term's edges over a step. Asking notes no gap.
    pub fn lacks(&self, term: TermId, step: Step) -> bool {
        let found = self.view.as_ref().and_then(|view| Some(view.fetched.get(self.place(term, step)?)));
        found.is_some_and(|ends| ends.is_none_or(|(_, whole)| !whole))
    }

    /// The edges that this view was asked for so far: those that it had, and those that it lacked.
    pub fn reads(&self) -> Option<[usize; 2]> {
        Some(self.view.as_ref()?.reads.each_ref().map(|edges| edges.load(Ordering::Relaxed)))
    }

    pub fn is_view(&self) -> bool {
        self.view.is_some()
    }

    fn gaps(&self) -> Option<MutexGuard<'_, Gaps>> {
        self.view.as_ref().map(|view| view.gaps.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Whether this view has read a sample in place of all of some term's edges.
    pub fn has_sampled(&self) -> bool {
        self.gaps().is_some_and(|gaps| gaps.sampled)
    }

    /// Whether it has had all the edges that were read.
    pub fn has_sufficed(&self) -> bool {
        self.gaps().is_none_or(|gaps| gaps.are_none())
    }

    /// The gaps that this view has met since the last call.
    pub fn take_gaps(&self) -> Gaps {
        self.gaps().map(|mut gaps| std::mem::take(&mut *gaps)).unwrap_or_default()
    }

    pub(super) fn save(&self, out: &mut SectionWriter<'_>) -> std::io::Result<()> {
        if self.starts.is_empty() {
            return Ok(());
        }
        out.array("graph.remote.starts", &self.starts)?;
        out.array("graph.remote.predicates", &self.predicates)?;
        out.array("graph.remote.counts", &self.counts)?;
        out.json("graph.remote.totals", &*self.totals)
    }

    pub(super) fn restore(saved: &Sections, terms: usize, known: &Set) -> Result<Self, BadSection> {
        if !saved.has("graph.remote.starts") {
            return Ok(Self::new(&[], terms));
        }
        let totals: Totals = saved.json("graph.remote.totals")?;
        let remote = Self {
            starts: saved.array("graph.remote.starts")?,
            predicates: saved.array("graph.remote.predicates")?,
            counts: saved.array("graph.remote.counts")?,
            size: totals.relations.iter().fold(0, |size, relation| relation.size.saturating_add(size)),
            totals: Arc::new(totals),
            view: None,
        };
        let sound = remote.starts.len() == 2 * terms + 1
            && remote.counts.len() == remote.predicates.len()
            && super::sections::spans(&remote.starts, remote.counts.len())
            && remote.predicates.iter().all(|&predicate| known.has(predicate))
            && remote.totals.relations.iter().all(|relation| {
                known.has(relation.predicate)
                    && relation.shared.iter().all(|(step, _)| known.has(step.predicate))
            });
        BadSection::unless(sound, "graph.remote").map(|()| remote)
    }
}

impl Graph {
    /// The graph with the edges in `fetched`, and its own record of gaps.
    pub fn view(&self, fetched: Arc<Fetched>) -> Self {
        let mut view = self.clone();
        view.remote.view =
            Some(Arc::new(View { fetched, gaps: Mutex::default(), reads: Default::default() }));
        view
    }
}
