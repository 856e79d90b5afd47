//! The terms that were repaired at loading, and what their source has in their place. A query that is to run on the
//! publisher's store too cannot name them as constants.

use super::{BadSection, Graph, SectionWriter, Sections, TermId};
use oxrdf::Term;
use std::sync::Arc;

const SECTION: &str = "graph.repairs";

/// Sorted pairs of a term and the part of it that was repaired, as it was: an IRI, a language tag or a datatype.
#[derive(Clone, Default)]
pub(crate) struct Repairs(Arc<Vec<(TermId, String)>>);

impl Repairs {
    /// From repaired terms and namespaces, each with what it was. Those that the graph lacks, as hidden values, are not kept.
    pub fn new(
        graph: &Graph,
        terms: impl IntoIterator<Item = (Term, String)>,
        namespaces: impl IntoIterator<Item = (String, String)>,
    ) -> Self {
        let found = |(term, was): (Term, String)| Some((graph.terms.find(term.as_ref())?, was));
        let mut all = Vec::from_iter(terms.into_iter().filter_map(found));
        for (namespace, was) in namespaces {
            all.extend(graph.terms.within(&namespace).map(|(term, name)| (term, format!("{was}{name}"))));
        }
        all.sort_unstable();
        all.dedup();
        Self(all.into())
    }

    /// What the repaired part of a term was. Nothing, if it was not repaired.
    pub fn of(&self, term: TermId) -> impl Iterator<Item = &str> {
        let own = self.0[self.0.partition_point(|repair| repair.0 < term)..].iter();
        own.take_while(move |repair| repair.0 == term).map(|repair| &*repair.1)
    }

    /// The repaired terms, with repeats.
    pub fn terms(&self) -> impl Iterator<Item = TermId> {
        self.0.iter().map(|repair| repair.0)
    }

    pub(super) fn save(&self, out: &mut SectionWriter<'_>) -> std::io::Result<()> {
        if self.0.is_empty() { Ok(()) } else { out.json(SECTION, &*self.0) }
    }

    pub(super) fn restore(saved: &Sections, terms: usize) -> Result<Self, BadSection> {
        let repairs = Self(Arc::new(if saved.has(SECTION) { saved.json(SECTION)? } else { Vec::new() }));
        let is_sound = repairs.terms().all(|term| term.index() < terms);
        BadSection::unless(is_sound, SECTION).map(|()| repairs)
    }
}

/// Whether SPARQL's grammar lets an IRI stand between angle brackets.
pub(crate) fn is_writable(iri: &str) -> bool {
    !iri.bytes()
        .any(|byte| matches!(byte, 0..=b' ' | b'<' | b'>' | b'"' | b'{' | b'}' | b'|' | b'^' | b'`' | b'\\'))
}

impl Graph {
    /// Whether a term as a constant in a query means that term, both here and where the data came from. An endpoint's
    /// terms are kept as they were sent, valid or not.
    pub fn is_nameable(&self, term: TermId) -> bool {
        let is_valid = || match self.terms.language(term) {
            Some(tag) => oxrdf::Literal::new_language_tagged_literal("", tag).is_ok(),
            None => !self.terms.is_iri(term) || is_writable(self.terms.text(term)),
        };
        self.repairs.of(term).next().is_none() && (self.origin.is_none() || is_valid())
    }
}
