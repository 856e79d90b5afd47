//! The summary graph: classes, the properties between them, and their statistics.
//!
//! All of it is derived from the data. An ontology adds labels, subclasses and inverses, and is not needed. The
//! semantic model then adds its kinds and fields as classes and properties, and the links are derived last.

mod classes;
pub(crate) mod columns;
mod encoding;
mod instant;
pub(crate) mod joins;
mod kinds;
mod links;
mod names;
mod point;
mod properties;
mod report;
pub(crate) mod resolve;
mod save;
mod scale;
mod settings;
mod spelling;
pub(crate) mod vocabulary;
pub(crate) mod wikibase;

pub(crate) use classes::{Class, ClassId};
pub(crate) use encoding::{Encoding, HEAD};
pub(crate) use kinds::Kinds;
pub(crate) use links::{Hierarchy, Lineage, Link, LinkId, Standing};
pub(crate) use point::{Point, Positions};
pub(crate) use properties::{Property, Purpose, Role, guess_role, literals};
pub use report::{AttributeReport, ClassReport, RelationReport, ShortcutReport, SummaryReport};
pub(crate) use scale::{Magnitude, Scale, Unit};
pub use settings::Properties;
pub(crate) use spelling::{address_name, is_opaque, plain_number, spell_out, ungarbled};
pub(crate) use vocabulary::{describes_terms, known, known_term};

use crate::graph::{Array, Graph, Set, Step, TermId};
use crate::language::{Grammar, Language};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use wikibase::Wikibase;

/// Where a graph has more schemes or catalogues than this, each is a collection that says something of its members.
const MOST_HUBS: usize = 32;
/// The steps up a hierarchy of classes that are looked at.
const LEVELS: usize = 4;

/// The literals by which a graph's language is told.
const LANGUAGE_SAMPLE: usize = 400;

pub(crate) struct Summary {
    pub schema: Schema,
    /// The instances of each class, those of its subclasses included.
    extents: Vec<Set>,
    /// For each entity, its most specific class.
    pub kinds: Array<u32>,
    /// The nodes that only stand between others: events, statements, list cells, observations.
    pub middles: Set,
    /// For each entity, its global authority. The engine supplies it, since it is derived from the rest.
    pub authority: Array<f32>,
}

/// The part of the summary whose size follows the vocabulary and not the data.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Schema {
    pub classes: Vec<Class>,
    /// One for each of the graph's properties, shortcuts included, in their order.
    pub properties: Vec<Property>,
    /// In the order of the properties that name them.
    pub links: Vec<Link>,
    /// Namespaces by prefix.
    pub prefixes: BTreeMap<String, String>,
    /// The tag of the language of the graph's text. Telling it takes all lexicons, which are slow to load.
    language: String,
    /// The properties that name things, best first.
    pub naming: Vec<TermId>,
    pub typing: Vec<TermId>,
    pub subclass: Vec<TermId>,
    /// The properties between two identifiers of one thing.
    pub same: Vec<TermId>,
    pub deprecating: Vec<TermId>,
    /// Most of what has a name is a class with no instances, as in a published ontology.
    pub classes_are_data: bool,
    /// The steps through middle nodes for which there is a shortcut.
    pub shortened: BTreeSet<Vec<Step>>,
    /// The property and value that mark a statement as wrong.
    pub withdrawn: Option<(TermId, TermId)>,
    pub middles: Kinds,
    pub observations: Kinds,
    /// Dimensions of a cube, each with the value that stands for all the others.
    pub totals: Vec<(TermId, TermId)>,
    /// Properties that say when something starts, each with the one that says when it ends.
    pub spans: Vec<[TermId; 2]>,
    pub lineages: Vec<Lineage>,
    pub sequence: Option<Lineage>,
    /// The classes of catalogues, schemes and the like.
    pub hubs: Vec<ClassId>,
    /// The kind that is meant where no word names one.
    pub main: Option<ClassId>,
    /// The kinds that are searched by topic.
    pub topical: Kinds,
    /// Kinds, narrowest first, each with the property by which a written model names its members.
    pub shown: Vec<(ClassId, TermId)>,
    /// A written model's groups of words that mean the same.
    pub synonyms: Vec<Vec<String>>,
}

/// The language of most of a graph's text, among the built-in ones and some more.
pub(crate) fn language_of(graph: &Graph, added: &[&'static Language]) -> &'static Language {
    let texts = sampled_strings(graph, LANGUAGE_SAMPLE);
    Language::of_texts(texts.map(|term| (graph.terms.text(term), graph.terms.language(term))), added)
}

/// The strings among at most so many literals, evenly spread.
pub(crate) fn sampled_strings(graph: &Graph, most: usize) -> impl Iterator<Item = TermId> {
    let (terms, first) = (&graph.terms, graph.terms.first_literal().index());
    let literals = (first..terms.stated()).step_by((terms.stated() - first) / most + 1);
    literals.map(|place| TermId(place as u32)).filter(|&term| terms.is_string(term))
}

impl Summary {
    /// The language of the graph's text. It is English unless there is over twice as much of another.
    pub fn language(&self) -> &'static Language {
        Language::tagged(Some(&self.schema.language))
    }

    /// The classes and the stated properties, with no links yet.
    pub fn of_stated(graph: &Graph, configured: &Properties, mut prefixes: BTreeMap<String, String>) -> Self {
        for known in vocabulary::VOCABULARIES.iter() {
            if !prefixes.values().any(|namespace| *namespace == known.namespace) {
                prefixes.entry(known.prefix.clone()).or_insert_with(|| known.namespace.clone());
            }
        }
        let (wikibase, idiom) = (Wikibase::find(graph), &vocabulary::IDIOMS.wikibase);
        let with = |mut found: Vec<TermId>, labels| {
            found.extend(
                wikibase.labelled(graph, labels).filter(|more| !found.contains(more)).collect::<Vec<_>>(),
            );
            found
        };
        let subclass = [&[format!("{}subClassOf", vocabulary::RDFS)], &configured.subclass[..]].concat();
        let schema = Schema {
            prefixes,
            language: language_of(graph, &[]).code.clone(),
            naming: properties::naming(graph, configured),
            typing: with(
                vocabulary::predicates(graph, &configured.typing, |known| &known.types),
                &idiom.typing,
            ),
            subclass: with(vocabulary::predicates(graph, &subclass, |_| &[]), &idiom.subclass),
            same: vocabulary::predicates(graph, &[], |known| &known.same),
            deprecating: vocabulary::predicates(graph, &[], |known| &known.deprecated),
            withdrawn: known_term(graph, &idiom.withdrawn[0]).zip(known_term(graph, &idiom.withdrawn[1])),
            ..Schema::default()
        };
        let (kinds, authority) = (Vec::new().into(), Vec::new().into());
        let mut summary = Self { schema, extents: Vec::new(), kinds, middles: Set::of([]), authority };
        summary.schema.classes_are_data = classes::are_data(graph, &summary);
        // Labels fall back on the roles of properties, so those must exist before they are described.
        summary.schema.properties = graph.predicates.iter().map(|&term| Property::plain(term)).collect();
        summary.schema.properties = properties::describe(graph, &summary, &wikibase);
        classes::derive(graph, &mut summary, &wikibase.plumbing(graph));
        let hubs = Set::of(vocabulary::listed(|known| &known.hubs).filter_map(|iri| graph.terms.iri(&iri)));
        let is_hub = |(_, class): &(ClassId, &Class)| class.term.is_some_and(|term| hubs.has(term));
        let listed = summary.classes().filter(is_hub).map(|(id, _)| id);
        summary.schema.hubs = listed.filter(|&id| summary.extent(id).len() <= MOST_HUBS).collect();
        summary
    }

    pub fn derive_links(&mut self, graph: &Graph) {
        self.schema.links = links::derive(graph, self);
    }

    pub fn classes(&self) -> impl Iterator<Item = (ClassId, &Class)> {
        (0..).map(ClassId).zip(&self.schema.classes)
    }

    /// The narrowest kind that holds some terms, as far as a sample tells.
    pub fn common_class(&self, terms: &Set) -> Option<ClassId> {
        let own = self.kind_id(*terms.first()?)?;
        let holds = |&id: &ClassId| {
            let class = self.class(id);
            class.term.is_some() && !class.hidden && terms.sample(16).all(|term| self.is_instance(term, id))
        };
        let others =
            self.classes().filter(|(_, class)| class.kinds.meets(self.class(own).own) && !class.schema);
        let size =
            |&id: &ClassId| (self.class(id).behind >= 0.5, self.extent(id).len(), std::cmp::Reverse(id));
        Some(own).filter(holds).or_else(|| others.map(|(id, _)| id).filter(holds).min_by_key(size))
    }

    /// Whether a class lies under another, a few steps down at most.
    pub fn is_below(&self, class: ClassId, wide: ClassId) -> bool {
        let parents = |classes: &Vec<ClassId>| {
            Some(Vec::from_iter(
                classes.iter().flat_map(|&id| self.class(id).parents.iter().copied()).take(LEVELS * LEVELS),
            ))
        };
        std::iter::successors(Some(vec![class]), parents)
            .skip(1)
            .take(LEVELS)
            .any(|level| level.contains(&wide))
    }

    pub fn is_instance(&self, term: TermId, class: ClassId) -> bool {
        self.kind_id(term) == Some(class)
            || self.bit(term).meets(self.class(class).kinds) && self.extent(class).has(term)
    }

    pub fn class_of(&self, term: TermId) -> Option<ClassId> {
        self.classes().find(|(_, class)| class.term == Some(term)).map(|(id, _)| id)
    }

    pub fn class(&self, id: ClassId) -> &Class {
        &self.schema.classes[id.0 as usize]
    }

    pub fn class_mut(&mut self, id: ClassId) -> &mut Class {
        &mut self.schema.classes[id.0 as usize]
    }

    pub fn extent(&self, id: ClassId) -> Set {
        self.extents[id.0 as usize].clone()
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

    pub fn property_mut(&mut self, predicate: TermId) -> &mut Property {
        let place = self.schema.properties.partition_point(|property| property.term < predicate);
        &mut self.schema.properties[place]
    }

    pub fn grammar(&self, graph: &Graph, predicate: TermId) -> Grammar<'_> {
        let property = self.property(predicate);
        let first = graph.sources(Step::backward(predicate)).first().copied();
        Grammar::of(&property.label, first.is_some_and(|object| !graph.terms.is_literal(object)))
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
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_instances_through_subclasses_and_groups_the_untyped() {
        let mut graph = Graph::from_turtle(
            r#":Cat rdfs:subClassOf :Pet . :Pet rdfs:subClassOf :Cat, owl:Thing . :Dog rdfs:subClassOf :Pet .
               :a a :Cat, :Pet ; :owner :x . :b a :Dog ; :owner :x, :y ; :born "2001-02-03" . :x :age "7" . :y :age "9" ."#,
        );
        let report = Summary::of(&mut graph).report(&graph);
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
        let mut graph = Graph::from_turtle(&facts);
        let summary = Summary::of(&mut graph);
        let whole: Vec<_> = summary.links().filter(|(_, link)| link.standing == Standing::Whole).collect();
        assert_eq!(whole.len(), 2);
        assert_eq!(graph.starts(&whole[0].1.path).len(), 21);
    }
}
