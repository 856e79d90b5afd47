//! The summary graph as users see it. These types serialise to the JSON of `/api/summary`.

use serde::Serialize;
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
}

/// A class, or a group of untyped entities with like properties.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct ClassReport {
    /// Its IRI, or `_:name` for a group.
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
