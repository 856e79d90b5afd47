//! Matches a name to entities, for the Reconciliation API 0.2.

use crate::dataset::Dataset;
use crate::error::Error;
use crate::graph::{Set, Step, TermId};
use crate::language::{fold, folded_words, sign_at, tokens};
use crate::limits::{RECONCILED_HINTS, RECONCILED_NAMES, check};
use crate::summary::{Role, ungarbled};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::cmp::Reverse;

/// One query of a batch.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Sought {
    pub query: String,
    /// A class or a list of them.
    pub r#type: Value,
    pub type_strict: Option<String>,
    pub limit: Option<usize>,
    pub properties: Vec<Hint>,
}

/// A value, or a list of values, that the entity should have.
#[derive(Deserialize)]
pub(crate) struct Hint {
    pid: String,
    v: Value,
}

#[derive(Serialize)]
pub(crate) struct Reconciled {
    id: String,
    name: String,
    /// From 0 to 100.
    score: f64,
    r#match: bool,
    r#type: Vec<Value>,
}

fn each(value: &Value) -> &[Value] {
    match value {
        Value::Null => &[],
        Value::Array(values) => values,
        one => std::slice::from_ref(one),
    }
}

/// With the symbols that tell C from C++.
fn signed_words(text: &str) -> Vec<String> {
    tokens(text).map(|range| fold(&text[range.clone()]) + sign_at(text, range.end)).collect()
}

/// 1 for the same words, and nearly that for the same words in another order.
fn likeness(wanted: &[String], text: &str) -> f64 {
    let sorted = |words: &[String]| {
        let mut words = words.to_vec();
        words.sort();
        words.join(" ")
    };
    let mut found = signed_words(&ungarbled(text).unwrap_or(text.into()));
    found.truncate(4 * wanted.len() + 8);
    let in_order = strsim::normalized_levenshtein(&wanted.join(" "), &found.join(" "));
    in_order.max(0.98 * strsim::normalized_levenshtein(&sorted(wanted), &sorted(&found)))
}

impl Dataset {
    pub(crate) fn reconcile(&self, sought: &Sought) -> Result<Vec<Reconciled>, Error> {
        let (graph, summary) = (&*self.graph, &self.summary);
        let limit = sought.limit.unwrap_or(5).min(self.limits.k);
        let values = sought.properties.iter().map(|hint| each(&hint.v).len().max(1)).sum::<usize>();
        check("the number of types and values", each(&sought.r#type).len() + values, RECONCILED_HINTS)?;
        let class = |iri: &Value| Some(summary.extent(summary.class_of(graph.terms.iri(iri.as_str()?)?)?));
        let extents: Vec<_> = each(&sought.r#type).iter().map(class).collect();
        let needed =
            if sought.type_strict.as_deref() == Some("all") { extents.len() } else { extents.len().min(1) };
        let is_typed =
            |entity| extents.iter().flatten().filter(|extent| extent.has(entity)).count() >= needed;

        let wanted = signed_words(&sought.query);
        let score = |entity: TermId| {
            let aliases = graph
                .held_edges(entity, false)
                .chain(graph.shortcut_edges(entity, false))
                .filter(|&(p, _)| summary.property(p).role <= Role::Alias)
                .flat_map(|edge| edge.1);
            let names = summary
                .names(graph, entity)
                .chain(aliases.copied())
                .map(|name| likeness(&wanted, graph.terms.text(name)));
            let by_name = names.fold(likeness(&wanted, &self.namer(None).label(entity)), f64::max);
            let by_name = if graph.terms.text(entity) == sought.query { 1.0 } else { by_name };
            let misses =
                sought.properties.iter().filter(|hint| self.agrees(entity, hint) == Some(false)).count();
            let doubt = 0.3 * misses as f64 / sought.properties.len().max(1) as f64;
            (by_name * (1.0 - doubt) * if summary.is_deprecated(graph, entity) { 900.0 } else { 1000.0 })
                .round() as u32
        };
        let entities = self.named_like(&sought.query)?.into_iter().filter(|&entity| is_typed(entity));
        let mut scored: Vec<_> =
            Set::of(entities.take(RECONCILED_NAMES)).iter().map(|&entity| (score(entity), entity)).collect();
        let hits =
            |entity| sought.properties.iter().filter(|hint| self.agrees(entity, hint) == Some(true)).count();
        scored.sort_by_cached_key(|&(score, entity)| {
            Reverse((score, hits(entity), summary.renown(graph, entity)))
        });
        let is_behind = |&(score, entity): &(u32, TermId)| score < 980 || hits(entity) < hits(scored[0].1);
        let is_certain = |place: usize| place == 0 && scored[0].0 >= 980 && scored[1..].iter().all(is_behind);
        let candidate = |(place, &(score, entity)): (usize, &(u32, TermId))| Reconciled {
            id: self.graph.terms.public_id(entity),
            name: self.namer(None).label(entity),
            score: f64::from(score) / 10.0,
            r#match: is_certain(place),
            r#type: Vec::from_iter(
                summary.kind(entity).and_then(|kind| Some(self.listed(kind.term?, &kind.label))),
            ),
        };
        Ok(scored.iter().enumerate().take(limit).map(candidate).collect())
    }

    /// The IRIs whose names share words with a text, those that share most first.
    fn named_like(&self, text: &str) -> Result<Vec<TermId>, Error> {
        let (graph, summary) = (&*self.graph, &self.summary);
        let mut matches = self.index.matches(graph, summary, &self.synonyms, &self.read(text)?).values;
        matches.retain(|found| found.predicate.is_none_or(|p| summary.property(p).role <= Role::NamePart));
        matches.sort_by_key(|found| (Reverse(found.words.len()), found.kind as u8));
        let mut entities = Vec::new();
        for found in matches {
            let bearers = found
                .predicate
                .map_or(found.terms.clone(), |p| graph.follow(&found.terms, &Step::backward(p).into()));
            for bearer in bearers.iter() {
                // A label node stands for what it labels.
                let labelled =
                    graph.held_edges(*bearer, true).find(|&(p, _)| summary.property(p).role <= Role::Alias);
                entities.extend(
                    labelled
                        .map_or(std::slice::from_ref(bearer), |edge| edge.1)
                        .iter()
                        .filter(|&&e| graph.terms.is_iri(e)),
                );
            }
        }
        Ok(entities)
    }

    /// Whether an entity has a value that a hint gives. Having no value at all says nothing either way.
    fn agrees(&self, entity: TermId, hint: &Hint) -> Option<bool> {
        let values = self
            .graph
            .predicate(&hint.pid)
            .map_or(&[][..], |p| self.graph.neighbours(entity, Step::forward(p)));
        let agrees = |given: &Value, value: TermId| {
            let text = self.graph.terms.text(value);
            match given {
                Value::String(name) => {
                    let is_same_number = name.parse::<f64>().is_ok_and(|number| text.parse() == Ok(number));
                    // OpenRefine sends a date as its midnight.
                    let day = name.strip_suffix("T00:00:00Z").filter(|day| day.len() == 10);
                    name == text
                        || is_same_number
                        || day.is_some_and(|day| text.starts_with(day))
                        || signed_words(name) == signed_words(&self.namer(None).label(value))
                }
                Value::Number(number) => text.parse().ok() == number.as_f64(),
                Value::Bool(flag) => text.parse() == Ok(*flag),
                other => other["id"] == text,
            }
        };
        (!values.is_empty())
            .then(|| each(&hint.v).iter().any(|given| values.iter().any(|&value| agrees(given, value))))
    }

    /// The classes, largest first, or the properties, that have a word with this beginning in their names.
    pub(crate) fn vocabulary(&self, classes: bool, prefix: &str) -> Vec<Value> {
        let (schema, prefix) = (&self.summary.schema, folded_words(prefix));
        let mut all: Vec<_> = match classes {
            true => schema
                .classes
                .iter()
                .filter(|class| !class.schema && !class.hidden)
                .filter_map(|c| Some((c.term?, &c.label)))
                .collect(),
            false => schema
                .properties
                .iter()
                .filter(|property| !property.hidden)
                .map(|property| (property.term, &property.label))
                .collect(),
        };
        all.retain(|(_, label)| {
            prefix.iter().all(|start| folded_words(label).iter().any(|word| word.starts_with(start)))
        });
        all.into_iter().map(|(term, label)| self.listed(term, label)).collect()
    }

    pub(super) fn listed(&self, term: TermId, name: &str) -> Value {
        json!({"id": self.graph.terms.text(term), "name": name})
    }
}
