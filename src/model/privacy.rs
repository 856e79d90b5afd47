//! `properties.hidden`: leaves a property out of a graph, with the other forms in which standards state its facts.
//!
//! What a name means before any data is read is dropped as the triples arrive. The data's own prefixes are known only
//! afterwards, so a graph that still shows something hidden is then built again.

use crate::graph::{Builder, Graph, Provenance, Set, Step, TermId};
use crate::sparql::all_triples;
use crate::summary::resolve::{spellings, unresolved};
use crate::summary::vocabulary::IDIOMS;
use crate::summary::{Purpose, known_term};
use itertools::Itertools;
use oxrdf::{NamedOrBlankNode, Term};
use std::collections::BTreeSet;
use std::sync::Arc;

/// Triples that are passed to the builder at a time.
const BATCH: usize = 4096;

/// The IRIs of the hidden properties.
pub(crate) struct Hidden(pub BTreeSet<String>);

/// The properties that repeat the facts of another: a column's foreign key, and a Wikibase property's statements.
fn repeating(iri: &str) -> Vec<String> {
    let forms = &IDIOMS.wikibase.forms;
    let direct = forms.iter().filter(|form| form.purpose == Purpose::Fact);
    let wikibase = direct.filter_map(|form| iri.rsplit_once(&form.address));
    let siblings = wikibase
        .flat_map(|(base, code)| forms.iter().map(move |form| format!("{base}{}{code}", form.address)));
    siblings.chain(iri.split_once('#').map(|(table, column)| format!("{table}#ref-{column}"))).collect()
}

/// The two properties by which each idiom of reification gives a statement's predicate and its object.
fn reifying(graph: &Graph) -> impl Iterator<Item = [TermId; 2]> {
    let stated = |name| known_term(graph, name).filter(|&term| graph.predicates.has(term));
    let idioms = IDIOMS.keyed.iter().filter(|idiom| idiom.statement);
    idioms.filter_map(move |idiom| Some([stated(&idiom.key)?, stated(&idiom.to_value)?]))
}

/// Whether a column's values are in the IRIs of its table's rows.
fn is_primary_key(graph: &Graph, iri: &str) -> Option<bool> {
    let (table, column) = iri.split_once('#')?;
    let typing = graph.predicate(oxrdf::vocab::rdf::TYPE.as_str())?;
    let row = *graph.neighbours(graph.terms.iri(table)?, Step::backward(typing)).first()?;
    let key = graph.terms.text(row).strip_prefix(table)?.strip_prefix('/')?;
    Some(key.split(';').any(|part| part.split_once('=').is_some_and(|(name, _)| name == column)))
}

impl Hidden {
    /// What some names hide in any data.
    pub fn anywhere(names: &[String]) -> Self {
        Self::by(names, &Provenance::default())
    }

    fn by(names: &[String], read: &Provenance) -> Self {
        let iris = names.iter().flat_map(|name| spellings(name, read));
        Self(iris.flat_map(|iri| repeating(&iri).into_iter().chain([iri])).collect())
    }

    /// What they hide in this graph, and what was hidden when it was read.
    pub fn of(names: &[String], graph: &Graph) -> Self {
        let Self(mut iris) = Self::by(names, &graph.provenance);
        let has_hidden_column = |iri: &&str| {
            let key = iri.split_once("#ref-");
            key.is_some_and(|(table, key)| key.split(';').any(|it| iris.contains(&format!("{table}#{it}"))))
        };
        let keys = graph.predicates.iter().map(|&term| graph.terms.text(term)).filter(has_hidden_column);
        let keys = Vec::from_iter(keys.map(str::to_owned));
        iris.extend(keys.into_iter().chain(graph.provenance.withheld.iter().cloned()));
        Self(iris)
    }

    /// Whether the graph has triples of one of them.
    pub fn is_stated(&self, graph: &Graph) -> bool {
        self.0.iter().any(|iri| graph.predicate(iri).is_some())
    }

    /// Those of which the graph has reified statements.
    fn reified<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = &'a String> {
        let is_key = |term| reifying(graph).any(|[key, _]| graph.sources(Step::backward(key)).has(term));
        self.0.iter().filter(move |iri| graph.terms.iri(iri).is_some_and(is_key))
    }

    /// Whether the graph has a fact of one of them, in any form.
    pub fn shows_in(&self, graph: &Graph) -> bool {
        // Triple terms come last among the entities.
        let entities = (0..graph.terms.first_literal().0).rev().map(|id| graph.terms.term(TermId(id)));
        let mut quoted = entities.map_while(|term| if let Term::Triple(it) = term { Some(it) } else { None });
        let builder = Builder::new(self.0.clone());
        self.is_stated(graph)
            || self.reified(graph).next().is_some()
            || !self.0.is_empty() && quoted.any(|triple| builder.withholds_triple(&triple))
    }

    /// The graph without those facts. All its triples must be at hand.
    pub fn remove(&self, graph: Graph) -> Graph {
        if !self.shows_in(&graph) {
            return graph;
        }
        let keys = Set::of(self.0.iter().filter_map(|iri| graph.terms.iri(iri)));
        let mut telling = rustc_hash::FxHashSet::default();
        for [key, value] in reifying(&graph) {
            for &statement in graph.follow(&keys, &Step::backward(key).into()).iter() {
                let subject = NamedOrBlankNode::try_from(graph.terms.term(statement)).ok();
                let facts = subject.into_iter().cartesian_product([key, value]);
                telling.extend(facts.map(|(subject, predicate)| (subject, graph.terms.text(predicate))));
            }
        }
        let builder = Builder::new(self.0.clone());
        let kept = all_triples(&graph).filter(|triple| {
            telling.is_empty() || !telling.contains(&(triple.subject.clone(), triple.predicate.as_str()))
        });
        kept.chunks(BATCH).into_iter().for_each(|batch| builder.add(&Vec::from_iter(batch)));
        let mut provenance = Provenance::clone(&graph.provenance);
        provenance.withheld.extend(self.reified(&graph).cloned());
        drop(telling);
        let (base, origin) = (graph.base.clone(), graph.origin.clone());
        drop(graph);
        let mut graph = builder.finish();
        provenance.withheld.extend(graph.provenance.withheld.iter().cloned());
        (graph.base, graph.origin, graph.provenance) = (base, origin, Arc::new(provenance));
        graph
    }

    /// Why a name has not hidden all that it was meant to, if it has not.
    pub fn fault(name: &String, graph: &Graph) -> Option<String> {
        let hidden = Self::by(std::slice::from_ref(name), &graph.provenance);
        if hidden.reified(graph).next().is_some() {
            Some(format!(
                "reified statements of {name} stay at the endpoint; index it with --copy to hide them"
            ))
        } else if hidden.0.is_disjoint(&graph.provenance.withheld) {
            Some(unresolved(name, graph))
        } else if hidden.0.iter().any(|iri| is_primary_key(graph, iri) == Some(true)) {
            Some(format!("{name} is its table's key, so its values still show in the IRIs of the rows"))
        } else {
            None
        }
    }
}
