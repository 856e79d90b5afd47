//! Wikibase gives each of its properties a dozen predicates, which have no labels of their own.

use super::vocabulary::{self, IDIOMS, WikibaseForm, known};
use crate::graph::{Graph, Step, TermId};
use std::collections::BTreeMap;

/// What one of those predicates is.
#[derive(Clone)]
pub(crate) struct Predicate {
    pub form: &'static WikibaseForm,
    /// The IRI of the property, which all its predicates share.
    pub property: String,
}

/// Empty for a graph that is not from a Wikibase.
#[derive(Default)]
pub(crate) struct Wikibase(pub BTreeMap<TermId, Predicate>);

impl Wikibase {
    /// A predicate is known by its declaration or, in a dump without those, by its address.
    pub fn find(graph: &Graph) -> Self {
        let mut found = BTreeMap::new();
        for form in &IDIOMS.wikibase.forms {
            let declaring = vocabulary::known_term(graph, &format!("wikibase:{}", form.declared_by));
            for &predicate in graph.predicates.iter() {
                let declared = declaring.and_then(|p| graph.neighbours(predicate, Step::backward(p)).first());
                let addressed = || {
                    let (base, code) = graph.terms.text(predicate).rsplit_once(&form.address)?;
                    code.strip_prefix('P')?.parse::<u32>().ok().map(|_| format!("{base}/entity/{code}"))
                };
                let property = declared.map(|&term| graph.terms.text(term).to_owned()).or_else(addressed);
                found.extend(property.map(|property| (predicate, Predicate { form, property })));
            }
        }
        Self(found)
    }

    /// The predicate of one form for the same property as another.
    pub fn sibling(&self, of: &Predicate, declared_by: &str) -> Option<TermId> {
        let mut all = self.0.iter();
        all.find(|(_, other)| other.form.declared_by == declared_by && other.property == of.property)
            .map(|found| *found.0)
    }

    /// The direct predicates of the properties that have one of these labels.
    pub fn labelled<'a>(
        &'a self,
        graph: &'a Graph,
        labels: &'a [String],
    ) -> impl Iterator<Item = TermId> + 'a {
        let naming = vocabulary::known_term(graph, "rdfs:label").map(Step::forward);
        let fits = move |predicate: &Predicate| {
            let own = graph.terms.iri(&predicate.property).zip(naming).into_iter();
            let own =
                own.flat_map(|(term, step)| graph.neighbours(term, step)).map(|&name| graph.terms.text(name));
            let mut names = own.chain(known(&predicate.property).words.iter().map(String::as_str));
            names.any(|name| labels.iter().any(|label| label.eq_ignore_ascii_case(name)))
        };
        let direct = self.0.iter().filter(|(_, predicate)| predicate.form.purpose == super::Purpose::Fact);
        direct.filter(move |(_, predicate)| fits(predicate)).map(|(&term, _)| term)
    }

    /// The classes and properties that a Wikibase uses for its pages and references.
    pub fn plumbing(&self, graph: &Graph) -> Vec<TermId> {
        let names = IDIOMS.wikibase.plumbing.iter().filter(|_| !self.0.is_empty());
        let types = vocabulary::known_term(graph, "rdf:type")
            .map_or(Vec::new(), |p| graph.sources(Step::backward(p)).to_vec());
        let lacking =
            types.into_iter().filter(|&class| graph.terms.text(class).contains(&IDIOMS.wikibase.no_value));
        names.filter_map(|name| vocabulary::known_term(graph, name)).chain(lacking).collect()
    }
}
