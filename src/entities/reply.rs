//! What a search for entities returns. These types serialise to the JSON of `/api/entities`.

use super::{Combine, Effort, EntityMethod};
use serde::Serialize;
use std::fmt;
use utoipa::ToSchema;

/// Ranked entities for some words.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct EntitiesReply {
    /// The words as typed.
    pub query: String,
    /// How the entities were ranked.
    pub method: EntityMethod,
    /// Whether every keyword leads to each of them, or only some.
    pub combine: Combine,
    /// False if a deadline or a cap on work cut the search short.
    pub complete: bool,
    /// The time taken, in milliseconds.
    pub took_ms: f64,
    /// The keywords into which the words were grouped.
    pub keywords: Vec<String>,
    /// The words that chose the sort of the entities, by naming a class or a property.
    pub sort: Option<String>,
    /// Words that match nothing in the data.
    pub unmatched: Vec<String>,
    /// The entities, best first.
    pub entities: Vec<RankedEntity>,
    #[doc(hidden)]
    #[serde(skip)]
    pub effort: Effort,
}

/// An entity, and why it matters for the words.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct RankedEntity {
    /// Its IRI, or `_:name`.
    pub id: String,
    /// Its name.
    pub label: String,
    /// The name of its most specific class.
    pub class: Option<String>,
    /// Higher is better. Scores compare only within one reply.
    pub score: f64,
    /// The reasons as one line of text.
    pub why: String,
    /// For `authority`, each keyword's strongest stream. For `nearby`, the branches of its answer tree.
    pub reasons: Vec<EntityReason>,
}

/// The way from something that matches a keyword to a ranked entity.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct EntityReason {
    /// The keyword as typed.
    pub keyword: String,
    /// The entity's rank for the keyword, or its relevance to this match.
    pub score: f32,
    /// What matches the keyword.
    pub from: EntityName,
    /// The links from there to the entity. None if the entity itself matches.
    pub path: Vec<EntityLink>,
    /// The other matches that link straight to the entity as the last link does. Only `authority` counts them.
    pub others: usize,
}

/// One triple on a way.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct EntityLink {
    /// The property's IRI.
    pub property: String,
    /// The property's name.
    pub label: String,
    /// It is followed from its object to its subject.
    pub inverse: bool,
    /// Where it arrives.
    pub to: EntityName,
}

/// An entity on a way.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct EntityName {
    /// Its IRI, or `_:name`.
    pub id: String,
    /// Its name.
    pub label: String,
}

/// As in `“olap”: Fast OLAP –cites→ it`. Arrows point from subject to object.
impl fmt::Display for EntityReason {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.path.is_empty() {
            return write!(out, "it matches “{}”", self.keyword);
        }
        write!(out, "“{}”: {}", self.keyword, self.from.label)?;
        for (link, place) in self.path.iter().zip(1..) {
            let (tail, head) = if link.inverse { ('←', '–') } else { ('–', '→') };
            let to = if place == self.path.len() { "it" } else { &link.to.label };
            write!(out, " {tail}{}{head} {to}", link.label)?;
        }
        match self.others {
            0 => Ok(()),
            1 => write!(out, ", with 1 more that matches"),
            others => write!(out, ", with {others} more that match"),
        }
    }
}
