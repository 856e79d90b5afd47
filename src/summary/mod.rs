//! The summary graph: classes, the properties between them, and their statistics.
//!
//! All of it is derived from the data. An ontology adds labels, subclasses and inverses, and is not needed.

mod classes;
mod kinds;
mod links;
mod names;
mod properties;
mod report;
mod save;
mod scale;
mod vocabulary;

pub(crate) use classes::{Class, ClassId};
pub(crate) use kinds::Kinds;
pub(crate) use links::{Link, LinkId, Standing};
pub(crate) use names::{percent_decoded, spell_out, starts_hump, ungarbled};
pub(crate) use properties::{Property, Role, literals};
pub use report::{AttributeReport, ClassReport, RelationReport, SummaryReport};
pub(crate) use scale::{Magnitude, Scale, Unit};
pub(crate) use vocabulary::{describes_terms, other_words};

use crate::Properties;
use crate::graph::{Array, Graph, Lists, Set, Step, TermId};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub(crate) struct Summary {
    pub schema: Schema,
    /// The instances of each class, those of its subclasses included.
    pub extents: Lists<TermId>,
    /// For each entity, its most specific class.
    pub kinds: Array<u32>,
    /// For each entity, its global authority. The engine supplies it, since it is derived from the rest.
    pub authority: Array<f32>,
}

/// The part of the summary whose size follows the vocabulary and not the data.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Schema {
    pub classes: Vec<Class>,
    /// One for each of the graph's predicates, in their order.
    pub properties: Vec<Property>,
    /// In the order of the properties that name them.
    pub links: Vec<Link>,
    /// Namespaces by prefix.
    pub prefixes: BTreeMap<String, String>,
    /// The properties that name things, best first.
    pub naming: Vec<TermId>,
    pub typing: Vec<TermId>,
    pub subclass: Vec<TermId>,
    /// The properties between two identifiers of one thing.
    pub same: Vec<TermId>,
    pub deprecating: Vec<TermId>,
}

impl Summary {
    pub fn new(graph: &Graph, configured: &Properties, mut prefixes: BTreeMap<String, String>) -> Self {
        for known in vocabulary::VOCABULARIES.iter() {
            if !prefixes.values().any(|namespace| *namespace == known.namespace) {
                prefixes.entry(known.prefix.clone()).or_insert_with(|| known.namespace.clone());
            }
        }
        let subclass = [&[format!("{}subClassOf", vocabulary::RDFS)], &configured.subclass[..]].concat();
        let schema = Schema {
            prefixes,
            naming: properties::naming(graph, configured),
            typing: vocabulary::predicates(graph, &configured.typing, |known| &known.types),
            subclass: vocabulary::predicates(graph, &subclass, |_| &[]),
            same: vocabulary::predicates(graph, &[], |known| &known.same),
            deprecating: vocabulary::predicates(graph, &[], |known| &known.deprecated),
            ..Schema::default()
        };
        let mut summary =
            Self { schema, extents: Lists::new([]), kinds: Vec::new().into(), authority: Vec::new().into() };
        // Labels fall back on the roles of properties, so those must exist before they are described.
        summary.schema.properties = graph.predicates.iter().map(|&term| Property::plain(term)).collect();
        summary.schema.properties = properties::describe(graph, &summary);
        classes::derive(graph, &mut summary);
        summary.schema.links = links::derive(graph, &summary);
        summary
    }

    pub fn class(&self, id: ClassId) -> &Class {
        &self.schema.classes[id.0 as usize]
    }

    pub fn extent(&self, id: ClassId) -> Set {
        self.extents.get(id.0 as usize)
    }

    /// An entity's most specific class.
    pub fn kind_id(&self, term: TermId) -> Option<ClassId> {
        self.kinds.get(term.index()).filter(|&&kind| kind != classes::NO_KIND).map(|&kind| ClassId(kind))
    }

    pub fn kind(&self, term: TermId) -> Option<&Class> {
        self.kind_id(term).map(|id| self.class(id))
    }

    /// A key that is greater for better known terms: by global authority, and then by degree.
    pub fn renown(&self, graph: &Graph, term: TermId) -> (u32, usize) {
        // Positive numbers are in the order of their bits.
        (self.authority.get(term.index()).map_or(0, |rank| rank.to_bits()), graph.degree(term))
    }

    pub fn bit(&self, term: TermId) -> Kinds {
        self.kind(term).map_or(Kinds::LITERAL, |class| class.own)
    }

    /// The description of one of the graph's predicates.
    pub fn property(&self, predicate: TermId) -> &Property {
        let properties = &self.schema.properties;
        &properties[properties.partition_point(|property| property.term < predicate)]
    }

    pub fn link(&self, id: LinkId) -> &Link {
        &self.schema.links[id.0 as usize]
    }

    pub fn links(&self) -> impl Iterator<Item = (LinkId, &Link)> {
        (0..).map(LinkId).zip(&self.schema.links)
    }

    /// The links that a property names, from subject to object.
    pub fn links_of(&self, predicate: TermId) -> impl Iterator<Item = (LinkId, &Link)> {
        let first = self.schema.links.partition_point(|link| link.step().predicate < predicate);
        let links = (first as u32..).map(LinkId).zip(&self.schema.links[first..]);
        links.step_by(2).take_while(move |(_, link)| link.step().predicate == predicate)
    }

    pub fn is_deprecated(&self, graph: &Graph, entity: TermId) -> bool {
        let mut values =
            self.schema.deprecating.iter().flat_map(|&p| graph.neighbours(entity, Step::forward(p)));
        values.any(|&value| !matches!(graph.terms.text(value), "false" | "0"))
    }

    #[cfg(test)]
    pub fn of(graph: &Graph) -> Self {
        Self::new(graph, &Properties::default(), [(String::new(), "http://example.org/".into())].into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_instances_through_subclasses_and_groups_the_untyped() {
        let graph = Graph::from_turtle(
            r#":Cat rdfs:subClassOf :Pet . :Pet rdfs:subClassOf :Cat, owl:Thing . :Dog rdfs:subClassOf :Pet .
               :a a :Cat, :Pet ; :owner :x . :b a :Dog ; :owner :x, :y ; :born "2001-02-03" . :x :age "7" . :y :age "9" ."#,
        );
        let report = Summary::of(&graph).report(&graph);
        let count = |label| report.classes.iter().find(|class| class.label == label).unwrap().count;
        assert_eq!([count("pet"), count("cat"), count("dog"), count("thing with age")], [2, 2, 1, 2]);
        let owners: Vec<_> = report.relations.iter().map(|edge| (&*edge.label, edge.count)).collect();
        assert_eq!(owners, [("owner", 2), ("owner", 1)]);
        let attributes: Vec<_> = report.attributes.iter().map(|edge| (&*edge.label, edge.values)).collect();
        assert_eq!(attributes, [("age", "number"), ("born", "date")]);
    }

    #[test]
    fn a_property_and_its_inverse_are_walked_as_one() {
        let facts: String =
            (0..20).map(|n| format!(":p{n} :author :a{n} . :a{} :wrote :p{} . ", n + 1, n + 1)).collect();
        let graph = Graph::from_turtle(&facts);
        let summary = Summary::of(&graph);
        let whole: Vec<_> = summary.links().filter(|(_, link)| link.standing == Standing::Whole).collect();
        assert_eq!(whole.len(), 2);
        assert_eq!(graph.starts(&whole[0].1.path).len(), 21);
    }
}
