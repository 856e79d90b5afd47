//! What each property is for, judged by the vocabulary profiles, its name and its values.

use super::vocabulary::{self, RDFS};
use super::{Scale, Summary, spell_out};
use crate::Properties;
use crate::graph::{Graph, Set, Step, TermId, local_name};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Role {
    /// Its value is its subject's name.
    Name,
    /// Another name, or a code.
    Alias,
    /// A first or last name.
    NamePart,
    /// Running text.
    Description,
    Plain,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Property {
    pub term: TermId,
    pub label: String,
    pub role: Role,
    pub scale: Option<Scale>,
    /// Its objects say what sort of thing its subjects are, as categories and genres do.
    pub classifies: bool,
    /// Its objects are only there to hold a number, as a price holds an amount.
    pub holds_figure: bool,
    /// It is part of the schema or a foreign key, and so says nothing that people ask for.
    pub schema: bool,
}

impl Property {
    pub(super) fn plain(term: TermId) -> Self {
        Self {
            term,
            label: String::new(),
            role: Role::Plain,
            scale: None,
            classifies: false,
            holds_figure: false,
            schema: false,
        }
    }
}

/// The distinct literals that a predicate has as objects.
pub(crate) fn literals(graph: &Graph, predicate: TermId) -> Set {
    let objects = graph.sources(Step::backward(predicate));
    objects.slice(objects.partition_point(|&object| !graph.terms.is_literal(object))..objects.len())
}

/// A predicate's local name in lower-case words, without a leading `has`.
pub(super) fn plain_name(graph: &Graph, predicate: TermId) -> String {
    let name = spell_out(local_name(graph.terms.text(predicate))).to_lowercase();
    name.strip_prefix("has ").map_or_else(|| name.clone(), str::to_owned)
}

/// The properties that name things, best first.
pub(super) fn naming(graph: &Graph, configured: &Properties) -> Vec<TermId> {
    let mut naming = vocabulary::predicates(graph, &configured.naming, |known| &known.names);
    let narrower = graph.predicate(&format!("{RDFS}subPropertyOf")).map(Step::forward);
    let aliases = vocabulary::predicates(graph, &[], |known| &known.aliases);
    let parts = vocabulary::predicates(graph, &[], |known| &known.name_parts);
    for &predicate in graph.predicates.iter().filter(|p| !aliases.contains(p) && !parts.contains(p)) {
        let declared =
            narrower.is_some_and(|step| graph.neighbours(predicate, step).iter().any(|p| naming.contains(p)));
        let name = plain_name(graph, predicate);
        let qualifiers = ["full ", "pref ", "preferred ", "recommended ", "official ", "display ", "common "];
        let noun = qualifiers.iter().find_map(|word| name.strip_prefix(word)).unwrap_or(&name);
        if (declared || matches!(noun, "name" | "label" | "title")) && !naming.contains(&predicate) {
            naming.push(predicate);
        }
    }
    naming
}

pub(super) fn describe(graph: &Graph, summary: &Summary) -> Vec<Property> {
    let listed = [
        (Role::Name, summary.schema.naming.clone()),
        (Role::Alias, vocabulary::predicates(graph, &[], |known| &known.aliases)),
        (Role::NamePart, vocabulary::predicates(graph, &[], |known| &known.name_parts)),
        (Role::Description, vocabulary::predicates(graph, &[], |known| &known.descriptions)),
    ];
    let describe = |&term: &TermId| {
        let label = if vocabulary::is_position(graph.terms.text(term)) {
            "item".into()
        } else {
            summary.schema_label(graph, term)
        };
        let values = literals(graph, term);
        let name = plain_name(graph, term);
        let known = listed.iter().find(|(_, predicates)| predicates.contains(&term));
        let role = known.map_or_else(|| guess_role(graph, term, &name, &values), |(role, _)| *role);
        let scale = if role == Role::Plain { Scale::of(&graph.terms, &values, &label) } else { None };
        let sorts = ["category", "type", "kind", "genre", "class", "occupation", "profession", "role"];
        let shared = graph.size(term) >= 2 * graph.sources(Step::backward(term)).len();
        let classifies = shared
            && [&name, &label].iter().any(|name| sorts.contains(&name.rsplit(' ').next().unwrap_or("")));
        Property {
            term,
            label,
            role,
            scale,
            classifies,
            holds_figure: false,
            schema: vocabulary::is_schema_term(graph.terms.text(term)) || is_foreign_key(graph, term),
        }
    };
    let mut properties: Vec<Property> = graph.predicates.par_iter().map(describe).collect();
    let of = |predicate| &properties[properties.partition_point(|property| property.term < predicate)];
    let holds_figure = |object: TermId| {
        let edges = || {
            graph
                .held_edges(object, false)
                .map(|(predicate, values)| (of(predicate), graph.terms.text(values[0])))
        };
        let is_name = |(property, text): (&Property, &str)| {
            property.role == Role::Name && !text.contains(char::is_numeric)
        };
        let figures = edges().filter(|(property, _)| property.scale.is_some()).count();
        figures == 1
            && graph.fan(object, false).count() <= 5
            && !edges().any(is_name)
            && graph.fan(object, true).count() == 1
    };
    let holders = Set::of(
        graph
            .predicates
            .iter()
            .copied()
            .filter(|&p| graph.sources(Step::backward(p)).sample(16).all(holds_figure)),
    );
    properties.iter_mut().for_each(|property| property.holds_figure = holders.has(property.term));
    properties
}

/// Whether a property is a column for which the Direct Mapping of a database also has a relation.
fn is_foreign_key(graph: &Graph, predicate: TermId) -> bool {
    let parts = graph.terms.text(predicate).rsplit_once('#');
    parts.is_some_and(|(table, column)| graph.predicate(&format!("{table}#ref-{column}")).is_some())
}

fn guess_role(graph: &Graph, predicate: TermId, name: &str, values: &Set) -> Role {
    let objects = graph.sources(Step::backward(predicate)).len();
    let distinctive = objects * 10 >= graph.size(predicate) * 6;
    let sample: Vec<usize> = values.sample(100).map(|value| graph.terms.size(value)).collect();
    let is_code = |word| {
        matches!(word, "abbrev" | "abbreviation" | "acronym" | "code" | "id" | "identifier" | "symbol")
    };
    match name.rsplit(' ').next().unwrap_or_default() {
        _ if [
            "first name",
            "last name",
            "given name",
            "family name",
            "surname",
            "forename",
            "firstname",
            "lastname",
        ]
        .contains(&name) =>
        {
            Role::NamePart
        }
        "name" | "label" | "title" | "synonym" | "alias" | "nickname" if distinctive => Role::Alias,
        word if is_code(word) && distinctive && !values.is_empty() => Role::Alias,
        "abstract" | "description" | "comment" | "summary" | "definition" if !values.is_empty() => {
            Role::Description
        }
        _ if sample.iter().sum::<usize>() > 120 * sample.len() => Role::Description,
        _ => Role::Plain,
    }
}
