//! What keysparq knows of public vocabularies: `ontologies/vocabularies.toml` and `ontologies/idioms.toml`.

use super::Purpose;
use crate::graph::{Graph, TermId, local_name};
use crate::language::{LABEL_WORDS, ends_in};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::sync::LazyLock;

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Vocabulary {
    pub prefix: String,
    pub namespace: String,
    /// Other namespaces with the same terms, by their prefixes.
    also: BTreeMap<String, String>,
    pub names: Vec<String>,
    pub aliases: Vec<String>,
    pub name_parts: Vec<String>,
    pub descriptions: Vec<String>,
    pub keywords: Vec<String>,
    pub types: Vec<String>,
    pub broader: Vec<String>,
    pub hierarchies: Vec<String>,
    pub narrower: Vec<String>,
    pub same: Vec<String>,
    pub deprecated: Vec<String>,
    pub sorts: Vec<String>,
    pub values: Vec<String>,
    pub middles: Vec<String>,
    pub hubs: Vec<String>,
    plumbing: Vec<String>,
    pub shortcuts: BTreeMap<String, String>,
    labels: BTreeMap<String, String>,
    pub words: BTreeMap<String, Vec<String>>,
    inverse_words: BTreeMap<String, Vec<String>>,
}

pub(crate) static VOCABULARIES: LazyLock<Vec<Vocabulary>> = LazyLock::new(|| {
    #[derive(Deserialize)]
    struct File {
        vocabulary: Vec<Vocabulary>,
    }
    let text = include_str!("../../ontologies/vocabularies.toml");
    let mut all = Vec::new();
    for known in toml::from_str::<File>(text).expect("the embedded profiles are valid").vocabulary {
        all.push(known.clone());
        let copy = |(prefix, namespace)| Vocabulary { prefix, namespace, ..known.clone() };
        all.extend(known.also.clone().into_iter().map(copy));
    }
    all
});

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Idioms {
    pub total_codes: Vec<String>,
    pub keyed: Vec<Keyed>,
    pub wikibase: WikibaseIdiom,
}

/// A node between a thing and a value, which itself says what property joins them.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Keyed {
    pub to_node: String,
    pub key: String,
    pub to_value: String,
    /// The node is there to say more about the fact.
    #[serde(default)]
    pub statement: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WikibaseIdiom {
    pub typing: Vec<String>,
    pub subclass: Vec<String>,
    pub plumbing: Vec<String>,
    pub no_value: String,
    pub withdrawn: [String; 2],
    pub forms: Vec<WikibaseForm>,
}

/// One of the predicates that Wikibase makes for each of its properties.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WikibaseForm {
    pub declared_by: String,
    pub address: String,
    pub purpose: Purpose,
}

pub(crate) static IDIOMS: LazyLock<Idioms> = LazyLock::new(|| {
    toml::from_str(include_str!("../../ontologies/idioms.toml")).expect("the embedded idioms are valid")
});

/// What the profiles say of one IRI.
#[derive(Default)]
pub(crate) struct Known {
    pub label: Option<&'static str>,
    pub words: &'static [String],
    pub inverse_words: &'static [String],
}

pub(crate) fn known(iri: &str) -> &'static Known {
    static KNOWN: LazyLock<FxHashMap<String, Known>> = LazyLock::new(|| {
        let mut all = FxHashMap::<String, Known>::default();
        for known in VOCABULARIES.iter() {
            let iri = |name: &String| format!("{}{name}", known.namespace);
            known
                .labels
                .iter()
                .for_each(|(name, label)| all.entry(iri(name)).or_default().label = Some(label));
            known.words.iter().for_each(|(name, words)| all.entry(iri(name)).or_default().words = words);
            for (name, words) in &known.inverse_words {
                all.entry(iri(name)).or_default().inverse_words = words;
            }
        }
        all
    });
    KNOWN.get(iri).unwrap_or(&Known { label: None, words: &[], inverse_words: &[] })
}

pub(crate) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub(crate) const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
pub(crate) const OWL: &str = "http://www.w3.org/2002/07/owl#";

/// The graph's term for a prefixed name of the profiles.
pub(crate) fn known_term(graph: &Graph, name: &str) -> Option<TermId> {
    let (prefix, local) = name.split_once(':')?;
    let known = VOCABULARIES.iter().find(|known| known.prefix == prefix)?;
    graph.terms.iri(&format!("{}{local}", known.namespace))
}

/// The IRIs in one list of the profiles.
pub(crate) fn listed(list: fn(&Vocabulary) -> &[String]) -> impl Iterator<Item = String> {
    VOCABULARIES
        .iter()
        .flat_map(move |known| list(known).iter().map(|name| format!("{}{name}", known.namespace)))
}

/// The graph's predicates that are among the `configured` IRIs, and then those in one list of the profiles.
pub(crate) fn predicates(
    graph: &Graph,
    configured: &[String],
    list: fn(&Vocabulary) -> &[String],
) -> Vec<TermId> {
    let mut found = Vec::new();
    for predicate in configured.iter().cloned().chain(listed(list)).filter_map(|iri| graph.predicate(&iri)) {
        if !found.contains(&predicate) {
            found.push(predicate);
        }
    }
    found
}

/// Whether a class or property is part of the language in which schemas are written.
pub(crate) fn is_schema_term(iri: &str) -> bool {
    let for_data =
        ["label", "comment", "seeAlso", "sameAs", "value", "first", "rest", "member", "Statement", "Seq"];
    let for_statements = ["subject", "predicate", "object", "reifies", "Bag", "Alt", "List"];
    [RDF, RDFS, OWL]
        .iter()
        .filter_map(|namespace| iri.strip_prefix(namespace))
        .any(|name| !for_data.contains(&name) && !for_statements.contains(&name) && !name.starts_with('_'))
}

/// Whether a class or property only carries the structure of a standard's idiom.
pub(crate) fn is_plumbing(iri: &str) -> bool {
    static PLUMBING: LazyLock<FxHashSet<String>> =
        LazyLock::new(|| listed(|known| &known.plumbing).collect());
    PLUMBING.contains(iri)
}

/// Whether a property is one of `rdf:_1`, `rdf:_2` and so on.
pub(crate) fn is_position(iri: &str) -> bool {
    iri.strip_prefix(RDF).is_some_and(|name| name.starts_with('_'))
}

/// Whether a property types, names or identifies things, or is part of the schema. A summary and a keyword
/// index read all edges of such a property.
pub(crate) fn describes_terms(iri: &str, configured: &super::Properties) -> bool {
    let listed = |known: &Vocabulary| {
        let Vocabulary { names, aliases, name_parts, types, same, deprecated, .. } = known;
        let lists = [names, aliases, name_parts, types, same, deprecated];
        iri.strip_prefix(&known.namespace)
            .is_some_and(|name| lists.into_iter().flatten().any(|other| other == name))
    };
    is_schema_term(iri)
        || ends_in(&super::spell_out(local_name(iri)).to_lowercase(), &LABEL_WORDS.names)
        || [&configured.naming, &configured.typing, &configured.subclass]
            .into_iter()
            .flatten()
            .any(|p| p == iri)
        || VOCABULARIES.iter().any(listed)
}

/// Whether a class says nothing about its instances.
pub(crate) fn is_universal(iri: &str) -> bool {
    matches!(iri.strip_prefix(OWL), Some("Thing" | "NamedIndividual"))
        || iri.strip_prefix(RDFS) == Some("Resource")
}
