//! The summary graph as users see it. These types serialise to the JSON of `/api/summary`.

use super::vocabulary::is_schema_term;
use super::{ClassId, Role, Summary, Unit};
use crate::graph::{Graph, Step};
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use utoipa::ToSchema;

/// The classes of a graph and the properties between them.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct SummaryReport {
    /// The number of distinct triples.
    pub triples: usize,
    /// The number of things that the data describes or points to.
    pub entities: usize,
    /// Namespaces by prefix.
    pub prefixes: BTreeMap<String, String>,
    /// Classes and groups of untyped entities, largest first.
    pub classes: Vec<ClassReport>,
    /// Properties between entities, for each pair of most specific classes, commonest first.
    pub relations: Vec<RelationReport>,
    /// Properties with literal values, for each most specific class, commonest first.
    pub attributes: Vec<AttributeReport>,
    /// Paths through nameless nodes that a search takes as one property, for each pair of ends, commonest first.
    pub shortcuts: Vec<ShortcutReport>,
}

/// The pairs that one shortcut joins, from one class to another or to literals.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct ShortcutReport {
    /// The id of the class where it starts.
    pub source: String,
    /// The IRI that stands for it in a query's `graph`, in cards and in refinements. No triple has it.
    pub property: String,
    /// Its name.
    pub label: String,
    /// The id of the class where it ends, unless it ends in literals.
    pub target: Option<String>,
    /// The stated properties that it reads, in order.
    pub through: Vec<String>,
    /// The number of pairs.
    pub count: usize,
}

/// A class, or a group of untyped entities with like properties.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct ClassReport {
    /// Its IRI, or `_:name` for a group. No triple has the IRI of a kind that only the semantic model defines.
    pub id: String,
    /// Its name.
    pub label: String,
    /// Its instances, with those of its subclasses.
    pub count: usize,
    /// True for a group of untyped entities.
    pub untyped: bool,
    /// The ids of its direct superclasses.
    pub superclasses: Vec<String>,
}

/// The triples of one property from one class to another.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct RelationReport {
    /// The id of the subjects' class.
    pub source: String,
    /// The property's IRI.
    pub property: String,
    /// The property's name.
    pub label: String,
    /// The id of the objects' class.
    pub target: String,
    /// The number of triples.
    pub count: usize,
}

/// The triples of one property from one class to literals.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct AttributeReport {
    /// The id of the subjects' class.
    pub source: String,
    /// The property's IRI.
    pub property: String,
    /// The property's name.
    pub label: String,
    /// What the values are: `name`, `number`, `date` or `text`.
    pub values: &'static str,
    /// The number of triples.
    pub count: usize,
}

impl Summary {
    /// Counts the triples between classes. Those of the schema are left out.
    pub fn report(&self, graph: &Graph) -> SummaryReport {
        let id = |class: ClassId| match self.class(class).term {
            Some(term) => graph.terms.text(term).to_owned(),
            None => format!("_:untyped{}", class.0),
        };
        let shown = |class: &ClassId| !self.class(*class).schema && !self.class(*class).hidden;
        let mut classes: Vec<_> = ((0..self.schema.classes.len() as u32).map(ClassId).filter(shown))
            .map(|class| ClassReport {
                id: id(class),
                label: self.class(class).label.clone(),
                count: self.extent(class).len(),
                untyped: self.class(class).term.is_none(),
                superclasses: self.class(class).parents.iter().copied().filter(shown).map(id).collect(),
            })
            .collect();
        classes.sort_by_key(|class| Reverse(class.count));

        let mut counts = FxHashMap::<_, usize>::default();
        for &predicate in graph.properties.iter().filter(|predicate| !self.schema.typing.contains(predicate))
        {
            let step = Step::forward(predicate);
            for &subject in graph.sources(step).iter() {
                let Some(source) = self.kind_id(subject).filter(shown) else { continue };
                for &object in graph.neighbours(subject, step) {
                    *counts.entry((source, predicate, self.kind_id(object))).or_default() += 1;
                }
            }
        }
        for relation in &graph.remote.totals.relations {
            for &(subject, object, count) in &relation.between {
                let Some(source) = self.kind_id(subject).filter(shown) else { continue };
                *counts.entry((source, relation.predicate, self.kind_id(object))).or_default() += count;
            }
        }
        let mut counts = Vec::from_iter(counts);
        counts.retain(|((_, predicate, target), _)| {
            let property = self.property(*predicate);
            let is_unseen =
                property.hidden || property.schema && is_schema_term(graph.terms.text(*predicate));
            !is_unseen && target.as_ref().is_none_or(shown)
        });
        counts.sort_by_key(|&(edge, count)| (Reverse(count), edge));
        let (mut relations, mut attributes, mut shortcuts) = (Vec::new(), Vec::new(), Vec::new());
        for ((source, predicate, target), count) in counts {
            let described = self.property(predicate);
            let (source, property, label) =
                (id(source), graph.terms.text(predicate).into(), described.label.clone());
            let values = match described.scale.map(|scale| scale.unit) {
                Some(Unit::Number) => "number",
                Some(Unit::Year | Unit::Date | Unit::Clock) => "date",
                None if described.role <= Role::NamePart => "name",
                None => "text",
            };
            match (target, graph.shortcut(predicate)) {
                (_, Some(shortcut)) => {
                    let through = shortcut.routes[0]
                        .predicates(graph)
                        .iter()
                        .map(|&p| graph.terms.text(p).into())
                        .collect();
                    shortcuts.push(ShortcutReport {
                        source,
                        property,
                        label,
                        target: target.map(id),
                        through,
                        count,
                    })
                }
                (Some(target), _) => {
                    relations.push(RelationReport { source, property, label, target: id(target), count })
                }
                (None, _) => attributes.push(AttributeReport { source, property, label, values, count }),
            }
        }
        let ids = classes
            .iter()
            .map(|class| &*class.id)
            .chain(graph.predicates.iter().map(|&p| graph.terms.text(p)));
        let used = |namespace: &String| ids.clone().any(|iri| iri.starts_with(namespace));
        let prefixes =
            self.schema.prefixes.clone().into_iter().filter(|(_, namespace)| used(namespace)).collect();
        let entities = self
            .kinds
            .iter()
            .filter(|&&kind| kind != super::classes::NO_KIND && shown(&ClassId(kind)))
            .count();
        SummaryReport { triples: graph.len(), entities, prefixes, classes, relations, attributes, shortcuts }
    }
}
