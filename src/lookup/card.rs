//! An entity with its facts. Those that identify it make the target object of Hristidis's chapter IV.A.

use crate::dataset::Dataset;
use crate::graph::{Step, TermId};
use crate::query::Namer;
use crate::sparql::JsonTerm;
use crate::summary::{Purpose, Role};
use oxrdf::{BlankNodeRef, Term};
use percent_encoding::percent_decode_str;
use serde::{Serialize, Serializer};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use utoipa::ToSchema;

/// Values shown for one property.
const SHOWN_VALUES: usize = 12;

/// What the data says about one entity.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Card {
    /// Its IRI, or `_:name`.
    pub id: String,
    /// Its name.
    pub label: String,
    /// Its most specific class.
    pub class: Option<String>,
    /// Its properties: the fields of its kind in their order, and then the identifying ones.
    pub facts: Vec<Fact>,
}

/// The values of one property of an entity.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Fact {
    /// The IRI of the property or shortcut.
    pub property: String,
    /// The property's name.
    pub label: String,
    /// The entity is the object, and the values are subjects.
    pub inverse: bool,
    /// It names or describes the entity, or gives it one value of its own.
    pub identifying: bool,
    /// The number of values.
    pub count: usize,
    /// The first of them, best known first.
    pub values: Vec<Named>,
}

/// A term, and what to call it.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Named {
    /// Serialised as in SPARQL JSON results.
    #[serde(serialize_with = "serialize_term")]
    #[schema(value_type = JsonTerm)]
    pub term: Term,
    /// Its name. A blank node without one goes by its own values.
    pub label: String,
    /// An entity's most specific class.
    pub class: Option<String>,
}

fn serialize_term<S: Serializer>(term: &Term, serializer: S) -> Result<S::Ok, S::Error> {
    JsonTerm::from(term.as_ref()).serialize(serializer)
}

impl Dataset {
    pub fn card(&self, id: &str, lang: Option<&str>) -> Option<Card> {
        // A link may have been escaped whole, as by OpenRefine, or only beyond ASCII, as by a browser.
        let unescaped = |text: &str| self.entity(&percent_decode_str(text).decode_utf8().ok()?);
        let beyond_ascii = || {
            "20134567".chars().fold(id.to_owned(), |id, n| id.replace(&format!("%{n}"), &format!("%25{n}")))
        };
        let entity = self.entity(id).or_else(|| unescaped(id)).or_else(|| unescaped(&beyond_ascii()))?;
        let namer = self.namer(lang);
        let summary = &self.summary;
        let is_spelled_out = |step: Step| {
            let mut ends = self.graph.neighbours(entity, step).iter();
            summary.property(step.predicate).purpose == Purpose::Plumbing
                || summary.property(step.predicate).behind >= 0.5
                || ends.all(|&end| summary.middles.has(end))
        };
        let fact = |(step, count)| {
            (is_spelled_out(step), self.fact(namer, step, self.graph.neighbours(entity, step), count))
        };
        let shown = self.graph.steps(entity).filter(|(step, _)| !summary.property(step.predicate).hidden);
        let mut facts = Vec::from_iter(shown.map(|(step, count)| (step, fact((step, count)))));
        let kinds =
            std::iter::successors(summary.kind(entity), |kind| Some(summary.class(*kind.parents.first()?)));
        let fields = Vec::from_iter(kinds.take(8).flat_map(|kind| &kind.fields).copied().map(Step::forward));
        facts.sort_by_cached_key(|(step, (is_last, fact))| {
            let place = fields.iter().position(|field| field == step).unwrap_or(usize::MAX);
            (*is_last, place, !fact.identifying, fact.inverse, fact.label.clone())
        });
        let facts = facts.into_iter().map(|(_, (_, fact))| fact).collect();
        let class = self.summary.kind(entity).map(|kind| kind.label.clone());
        Some(Card { id: self.graph.terms.public_id(entity), label: namer.label(entity), class, facts })
    }

    pub fn labels(&self, ids: &[String], lang: Option<&str>) -> BTreeMap<String, String> {
        ids.iter().filter_map(|id| Some((id.clone(), self.namer(lang).label(self.entity(id)?)))).collect()
    }

    fn fact(&self, namer: Namer, step: Step, ends: &[TermId], count: usize) -> Fact {
        let (graph, property) = (&*self.graph, self.summary.property(step.predicate));
        let is_foreign = |end: TermId| {
            graph.terms.language(end).is_some_and(|tag| tag.get(..2) != namer.language.get(..2))
        };
        let mut shown = ends[..ends.len().min(100 * SHOWN_VALUES)].to_vec();
        shown.sort_by_cached_key(|&end| (is_foreign(end), Reverse(graph.degree(end))));
        let named = |&end: &TermId| Named {
            term: graph.terms.term(end),
            class: self.summary.kind(end).map(|kind| kind.label.clone()),
            label: self.telling_label(namer, end),
        };
        let is_middle = ends.first().is_some_and(|&end| self.summary.middles.has(end));
        let is_own = count == 1
            && property.purpose != Purpose::Plumbing
            && ends.first().is_some_and(|&end| !graph.terms.is_iri(end));
        Fact {
            property: graph.terms.text(step.predicate).into(),
            label: if property.purpose == Purpose::Claim {
                namer.step_label(Step::forward(step.predicate))
            } else {
                property.label.clone()
            },
            inverse: step.inverse,
            identifying: !step.inverse
                && property.behind < 0.5
                && !is_middle
                && (property.role != Role::Plain || is_own),
            count,
            values: shown.iter().take(SHOWN_VALUES).map(named).collect(),
        }
    }

    pub(super) fn telling_label(&self, namer: Namer, term: TermId) -> String {
        let (graph, summary) = (&*self.graph, &self.summary);
        let is_nameless = (!graph.terms.is_iri(term) || summary.middles.has(term))
            && summary.names(graph, term).next().is_none();
        let own = graph.held_edges(term, false).filter(|(predicate, _)| {
            is_nameless
                && !summary.schema.typing.contains(predicate)
                && summary.property(*predicate).purpose != Purpose::Plumbing
        });
        let parts: Vec<_> = own.take(3).map(|(_, ends)| namer.label(ends[0])).collect();
        if parts.is_empty() { namer.label(term) } else { parts.join(", ") }
    }

    /// The entity with this IRI or `_:name`.
    pub(super) fn entity(&self, id: &str) -> Option<TermId> {
        match id.strip_prefix("_:") {
            Some(name) => self.graph.terms.find(BlankNodeRef::new_unchecked(name).into()),
            None => self.graph.terms.iri(id),
        }
    }
}
