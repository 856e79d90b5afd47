//! The data graph: terms as `u32`, and sorted adjacency in both directions, in flat arrays.
//!
//! A term's edges are sorted by predicate and then by target, so its neighbours over one predicate
//! are a sorted slice that needs no copying.

mod array;
mod bits;
mod build;
mod path;
mod pattern;
mod remote;
mod repairs;
mod route;
mod runs;
mod save;
mod sections;
mod set;
mod shortcuts;
mod terms;

pub(crate) use array::{Array, Lists};
pub(crate) use bits::Bits;
pub(crate) use build::Builder;
pub(crate) use path::{Path, Repeat, Step};
pub(crate) use pattern::{BadPattern, GroupPattern, Token};
pub(crate) use remote::{Fetched, Gap, Origin, Relation};
pub(crate) use repairs::{Repairs, is_writable};
pub(crate) use route::{Check, Route};
pub(crate) use sections::{BadSection, SectionWriter, Sections};
pub(crate) use set::{Set, common, intersection};
pub(crate) use shortcuts::Shortcut;
pub(crate) use terms::{TermId, Terms, local_name};

use std::ops::Range;

/// The edges of one direction.
#[derive(Clone)]
struct Adjacency {
    /// Where each term's edges begin in `predicates` and `targets`.
    starts: Array<u32>,
    predicates: Array<TermId>,
    targets: Array<TermId>,
    /// For each of the graph's predicates, the terms that have such an edge.
    sources: Lists<TermId>,
}

impl Adjacency {
    /// A shortcut's predicate has none.
    fn edges(&self, term: TermId) -> (&[TermId], &[TermId]) {
        let ends = self.starts.get(term.index()..term.index() + 2);
        let range = ends.map_or(0..0, |ends| ends[0] as usize..ends[1] as usize);
        (&self.predicates[range.clone()], &self.targets[range])
    }

    /// The same, as each predicate with its targets.
    fn runs(&self, term: TermId) -> impl Iterator<Item = (TermId, &[TermId])> + Clone {
        let (mut predicates, mut targets) = self.edges(term);
        std::iter::from_fn(move || {
            let predicate = *predicates.first()?;
            let near = predicates.iter().take(8).position(|&other| other != predicate);
            let length = near.unwrap_or_else(|| run(predicates, predicate).len());
            let ends = &targets[..length];
            (predicates, targets) = (&predicates[length..], &targets[length..]);
            Some((predicate, ends))
        })
    }
}

/// Where one predicate stands among those of a term's edges. A hub mostly has just one, and searching its edges would
/// miss the cache at each step.
fn run(predicates: &[TermId], predicate: TermId) -> Range<usize> {
    match predicates {
        [first, .., last] if first == last => 0..if *first == predicate { predicates.len() } else { 0 },
        // Neither search waits for the other.
        _ => {
            predicates.partition_point(|&other| other < predicate)
                ..predicates.partition_point(|&other| other <= predicate)
        }
    }
}

/// Reads both ends of a list, which for a short one is every line of the processor's cache that it lies in.
fn touch(terms: &[TermId]) -> u32 {
    terms.first().zip(terms.last()).map_or(0, |(first, last)| first.0 ^ last.0)
}

#[derive(Clone)]
pub(crate) struct Graph {
    pub terms: Terms,
    /// The predicates of the stated triples.
    pub predicates: Set,
    /// Those, and then the predicates of the shortcuts.
    pub properties: Set,
    /// The number of triples of each predicate.
    sizes: Array<u32>,
    outgoing: Adjacency,
    incoming: Adjacency,
    overlay: Option<shortcuts::Overlay>,
    pub remote: remote::Remote,
    pub origin: Option<Origin>,
    pub repairs: Repairs,
    /// What relative IRIs in the data were resolved against, if not the default.
    pub base: Option<String>,
    pub provenance: std::sync::Arc<Provenance>,
}

/// What the triples do not tell of their reading, and the names in a config depend on.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Provenance {
    /// Each prefix with each namespace that some file gives it.
    pub prefixes: std::collections::BTreeSet<(String, String)>,
    /// The hidden properties that the data had.
    pub withheld: std::collections::BTreeSet<String>,
}

impl Graph {
    /// The number of triples.
    pub fn len(&self) -> usize {
        self.outgoing.targets.len() + self.remote.size
    }

    /// The number of edges with this predicate.
    pub fn size(&self, predicate: TermId) -> usize {
        if let Some((overlay, place)) = self.overlaid(predicate) {
            return overlay.sizes[place] as usize;
        }
        self.predicates.binary_search(&predicate).map_or(0, |place| self.sizes[place] as usize)
    }

    /// The number of triples that have this term as their subject or object.
    pub fn degree(&self, term: TermId) -> usize {
        let remote =
            |inverse| self.remote.tallies(term, inverse).1.iter().map(|&n| n as usize).sum::<usize>();
        self.outgoing.edges(term).1.len() + self.incoming.edges(term).1.len() + remote(false) + remote(true)
    }

    pub fn neighbours(&self, term: TermId, step: Step) -> &[TermId] {
        self.remote.ends(term, step).map_or_else(|| self.held(term, step), |fetched| &fetched[..])
    }

    /// The number of a term's neighbours over a step, which takes no request to an endpoint.
    pub fn count(&self, term: TermId, step: Step) -> usize {
        self.held(term, step).len() + self.remote.count(term, step)
    }

    fn held(&self, term: TermId, step: Step) -> &[TermId] {
        let (predicates, targets) = self.side_of(step).edges(term);
        &targets[run(predicates, step.predicate)]
    }

    /// The same as a set, which shares the graph's memory.
    pub fn neighbour_set(&self, term: TermId, step: Step) -> Set {
        if let Some(fetched) = self.remote.ends(term, step) {
            return fetched.clone();
        }
        let (targets, found) = (&self.side_of(step).targets, self.held(term, step));
        let start = (found.as_ptr() as usize - targets.as_ptr() as usize) / size_of::<TermId>();
        targets.slice(start..start + found.len())
    }

    /// Brings some terms' stated edges into the processor's cache. These reads wait for memory together, as those of a
    /// search among each term's edges cannot.
    pub fn read_ahead(&self, terms: impl Iterator<Item = TermId>, inverse: bool) {
        let ends = |term| {
            let (predicates, targets) = self.side(inverse).edges(term);
            touch(predicates) ^ touch(targets)
        };
        std::hint::black_box(terms.map(ends).fold(0, u32::wrapping_add));
    }

    /// The same for what [`Self::steps`] reads.
    pub fn read_steps_ahead(&self, terms: impl Iterator<Item = TermId>) {
        let ends = |term| touch(self.outgoing.edges(term).0) ^ touch(self.incoming.edges(term).0);
        std::hint::black_box(terms.map(ends).fold(0, u32::wrapping_add));
    }

    /// A term's edges in one direction: each predicate with its targets.
    pub fn edges(&self, term: TermId, inverse: bool) -> impl Iterator<Item = (TermId, &[TermId])> + Clone {
        let tallied = self.remote.tallies(term, inverse).0;
        let remote = tallied
            .iter()
            .map(move |&predicate| (predicate, self.neighbours(term, Step { predicate, inverse })));
        let held = self.held_edges(term, inverse).filter(move |edge| !tallied.contains(&edge.0));
        held.chain(remote.filter(|edge| !edge.1.is_empty()))
    }

    /// The same with the number of targets, in the order of the predicates. It takes no request.
    pub fn fan(&self, term: TermId, inverse: bool) -> impl Iterator<Item = (TermId, usize)> + Clone {
        let (predicates, counts) = self.remote.tallies(term, inverse);
        let mut remote = predicates.iter().zip(counts).peekable();
        let mut held = self.held_edges(term, inverse).peekable();
        std::iter::from_fn(move || {
            let next = held
                .peek()
                .map(|edge| edge.0)
                .into_iter()
                .chain(remote.peek().map(|tally| *tally.0))
                .min()?;
            let here = held.next_if(|edge| edge.0 == next).map_or(0, |edge| edge.1.len());
            Some((next, here + remote.next_if(|tally| *tally.0 == next).map_or(0, |tally| *tally.1 as usize)))
        })
    }

    /// The edges that are never left at an endpoint: values, types, names and those of blank nodes.
    pub fn held_edges(
        &self,
        term: TermId,
        inverse: bool,
    ) -> impl Iterator<Item = (TermId, &[TermId])> + Clone {
        self.side(inverse).runs(term)
    }

    /// The terms from which `step` leads somewhere: a predicate's subjects or, inverse, its objects.
    pub fn sources(&self, step: Step) -> Set {
        let stated = || self.predicates.binary_search(&step.predicate).ok();
        let place = self.overlaid(step.predicate).map(|(_, place)| place).or_else(stated);
        place.map_or_else(|| Set::of([]), |place| self.side_of(step).sources.get(place))
    }

    /// Each term that has a step, with each of its ends, in ascending order.
    pub fn all_pairs(&self, step: Step) -> impl Iterator<Item = [TermId; 2]> {
        let sources = self.sources(step);
        let of_source = move |source| self.neighbours(source, step).iter().map(move |&end| [source, end]);
        (0..sources.len()).map(move |place| sources[place]).flat_map(of_source)
    }

    /// The predicate with this IRI, if any triple or shortcut uses it.
    pub fn predicate(&self, iri: &str) -> Option<TermId> {
        self.terms.iri(iri).filter(|&id| self.properties.has(id))
    }

    fn side_of(&self, step: Step) -> &Adjacency {
        match self.overlaid(step.predicate) {
            Some((overlay, _)) => &overlay.sides[usize::from(step.inverse)],
            None => self.side(step.inverse),
        }
    }

    fn side(&self, inverse: bool) -> &Adjacency {
        if inverse { &self.incoming } else { &self.outgoing }
    }
}

#[cfg(test)]
impl Graph {
    /// A graph from Turtle, with `:`, `rdf:`, `rdfs:`, `owl:`, `skos:` and `xsd:` declared.
    pub fn from_turtle(turtle: &str) -> Self {
        let text = format!(
            "@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
             @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
             @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
             @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
             @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . {turtle}"
        );
        let quads = oxigraph::io::RdfParser::from_format(oxigraph::io::RdfFormat::Turtle).for_slice(&text);
        let builder = Builder::new([]);
        builder.add(&quads.map(|quad| quad.unwrap().into()).collect::<Vec<_>>());
        builder.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use oxrdf::{BlankNode, Literal, NamedNode, Term, Triple};
    use std::collections::HashSet;

    #[test]
    fn holds_exactly_the_triples_given_in_both_directions() {
        let mut rng = fastrand::Rng::with_seed(2);
        let iri = |number: u8| NamedNode::new_unchecked(format!("http://example.org/{number}"));
        let mut object = || -> Term {
            match rng.u8(..6) {
                0 => iri(rng.u8(..9)).into(),
                1 => BlankNode::new_unchecked(format!("b{}", rng.u8(..3))).into(),
                2 => Literal::from(format!("a\0{}", rng.u8(..3))).into(),
                3 => Literal::new_language_tagged_literal_unchecked("é", "fr").into(),
                4 => Literal::new_typed_literal("1", iri(1)).into(),
                _ => Literal::from(rng.i32(..) % 3).into(),
            }
        };
        let triples: Vec<_> = (0..200).map(|n| Triple::new(iri(n % 7), iri(n % 4), object())).collect();
        let built = |run_size| {
            let mut builder = Builder::new([iri(3).into_string()]);
            builder.run_size = run_size;
            triples.chunks(17).for_each(|batch| builder.add(batch));
            builder.finish()
        };
        let (graph, in_one_run) = (built(1500), built(usize::MAX));
        assert_eq!(graph.terms.bytes[..], in_one_run.terms.bytes[..]);

        let visible = triples.iter().filter(|triple| triple.predicate != iri(3));
        let expected: HashSet<[Term; 3]> =
            visible.cloned().map(|t| [t.subject.into(), t.predicate.into(), t.object]).collect();
        assert_eq!(graph.len(), expected.len());
        for inverse in [false, true] {
            let mut found = HashSet::new();
            for &predicate in graph.predicates.iter() {
                let step = Step { predicate, inverse };
                for &from in graph.sources(step).iter() {
                    assert_eq!(graph.terms.find(graph.terms.term(from).as_ref()), Some(from));
                    for &to in graph.neighbours(from, step) {
                        let ids = if inverse { [to, predicate, from] } else { [from, predicate, to] };
                        found.insert(ids.map(|id| graph.terms.term(id)));
                    }
                }
            }
            assert_eq!(found, expected);
        }
    }
}
