//! The embedded profiles of common vocabularies: `ontologies/vocabularies.toml`.

use crate::graph::{Graph, TermId};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::sync::LazyLock;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Vocabulary {
    pub prefix: String,
    pub namespace: String,
    pub names: Vec<String>,
    pub aliases: Vec<String>,
    pub name_parts: Vec<String>,
    pub descriptions: Vec<String>,
    pub types: Vec<String>,
    pub hierarchies: Vec<String>,
    pub same: Vec<String>,
    pub deprecated: Vec<String>,
    words: BTreeMap<String, Vec<String>>,
}

pub(crate) static VOCABULARIES: LazyLock<Vec<Vocabulary>> = LazyLock::new(|| {
    #[derive(Deserialize)]
    struct File {
        vocabulary: Vec<Vocabulary>,
    }
    let text = include_str!("../../ontologies/vocabularies.toml");
    toml::from_str::<File>(text).expect("the embedded profiles are valid").vocabulary
});

pub(super) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub(super) const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
pub(super) const OWL: &str = "http://www.w3.org/2002/07/owl#";

/// The graph's predicates that are among the `configured` IRIs, and then those in one list of the profiles.
pub(super) fn predicates(
    graph: &Graph,
    configured: &[String],
    list: fn(&Vocabulary) -> &[String],
) -> Vec<TermId> {
    let known = VOCABULARIES
        .iter()
        .flat_map(|vocabulary| list(vocabulary).iter().map(|name| format!("{}{name}", vocabulary.namespace)));
    let mut found = Vec::new();
    for predicate in configured.iter().cloned().chain(known).filter_map(|iri| graph.predicate(&iri)) {
        if !found.contains(&predicate) {
            found.push(predicate);
        }
    }
    found
}

/// What people call a class or property, beside its own name.
pub(crate) fn other_words(iri: &str) -> impl Iterator<Item = &'static String> {
    VOCABULARIES
        .iter()
        .filter_map(move |known| known.words.get(iri.strip_prefix(&known.namespace)?))
        .flatten()
}

/// Whether a class or property is part of the language in which schemas are written.
pub(super) fn is_schema_term(iri: &str) -> bool {
    let for_data =
        ["label", "comment", "seeAlso", "sameAs", "value", "first", "rest", "member", "Statement", "Seq"];
    let for_statements = ["subject", "predicate", "object", "reifies", "Bag", "Alt", "List"];
    [RDF, RDFS, OWL]
        .iter()
        .filter_map(|namespace| iri.strip_prefix(namespace))
        .any(|name| !for_data.contains(&name) && !for_statements.contains(&name) && !name.starts_with('_'))
}

/// Whether a property is one of `rdf:_1`, `rdf:_2` and so on.
pub(super) fn is_position(iri: &str) -> bool {
    iri.strip_prefix(RDF).is_some_and(|name| name.starts_with('_'))
}

/// Whether a property types, names or identifies things, or is part of the schema. A summary and a keyword
/// index read all edges of such a property.
pub(crate) fn describes_terms(iri: &str, configured: &crate::Properties) -> bool {
    let listed = |known: &Vocabulary| {
        let lists =
            [&known.names, &known.aliases, &known.name_parts, &known.types, &known.same, &known.deprecated];
        iri.strip_prefix(&known.namespace)
            .is_some_and(|name| lists.into_iter().flatten().any(|other| other == name))
    };
    let name = super::spell_out(crate::graph::local_name(iri)).to_lowercase();
    is_schema_term(iri)
        || matches!(name.rsplit(' ').next(), Some("name" | "label" | "title"))
        || [&configured.naming, &configured.typing, &configured.subclass]
            .into_iter()
            .flatten()
            .any(|p| p == iri)
        || VOCABULARIES.iter().any(listed)
}

/// Whether a class says nothing about its instances.
pub(super) fn is_universal(iri: &str) -> bool {
    matches!(iri.strip_prefix(OWL), Some("Thing" | "NamedIndividual"))
        || iri.strip_prefix(RDFS) == Some("Resource")
}
