//! The values of reconciled entities, for the data extension of the Reconciliation API 0.2.

use crate::dataset::Dataset;
use crate::error::Error;
use crate::graph::{Step, TermId};
use crate::limits::{EXTENDED_CELLS, PROPOSING_MEMBERS, check};
use serde::Deserialize;
use serde_json::{Value, json};
use std::cmp::Reverse;
use std::collections::BTreeMap;

#[derive(Deserialize)]
pub(crate) struct Extension {
    ids: Vec<String>,
    properties: Vec<Wanted>,
}

#[derive(Deserialize)]
struct Wanted {
    id: String,
    #[serde(default)]
    settings: Value,
}

impl Wanted {
    /// OpenRefine sends the number as text.
    fn limit(&self) -> usize {
        let limit = self.settings["limit"].to_string().trim_matches('"').parse().ok();
        limit.filter(|&limit| limit > 0).unwrap_or(usize::MAX)
    }
}

fn float(text: &str) -> Option<Value> {
    Some(json!({"float": serde_json::Number::from_f64(text.parse().ok()?)?}))
}

/// None for a decimal number that would lose digits.
fn exact_float(text: &str) -> Option<Value> {
    let digits = |text: &str| text.replace(['+', '-', '.'], "").trim_matches('0').to_owned();
    float(text)
        .filter(|_| text.parse::<f64>().is_ok_and(|number| digits(&number.to_string()) == digits(text)))
}

impl Dataset {
    pub(crate) fn extend(&self, asked: &Extension) -> Result<Value, Error> {
        let known = |id: &str| self.graph.terms.iri(id).filter(|&term| self.graph.properties.has(term));
        let predicate = |wanted: &Wanted| {
            known(&wanted.id)
                .ok_or_else(|| Error::Request(format!("the data has no property {:?}", wanted.id)))
        };
        let predicates: Vec<_> = asked.properties.iter().map(predicate).collect::<Result<_, _>>()?;
        let (mut rows, mut cells) = (json!({}), 0);
        for id in &asked.ids {
            rows[id] = json!({});
            for (wanted, &predicate) in asked.properties.iter().zip(&predicates) {
                let values =
                    self.entity(id).map_or(&[][..], |it| self.graph.neighbours(it, Step::forward(predicate)));
                let values = &values[..values.len().min(wanted.limit())];
                cells += values.len().max(1);
                check("the number of values", cells, EXTENDED_CELLS)?;
                rows[id][&wanted.id] = values.iter().map(|&value| self.cell(value)).collect();
            }
        }
        let meta = predicates
            .iter()
            .map(|&predicate| self.listed(predicate, &self.summary.property(predicate).label));
        Ok(json!({"meta": Value::from_iter(meta), "rows": rows}))
    }

    fn cell(&self, value: TermId) -> Value {
        let (terms, name) = (&self.graph.terms, || self.telling_label(self.namer(None), value));
        let text = terms.text(value);
        let typed = match terms.xsd_type(value) {
            _ if terms.is_iri(value) => Some(self.listed(value, &name())),
            _ if !terms.is_literal(value) => Some(json!({"str": name()})),
            Some("boolean") => Some(json!({"bool": matches!(text, "true" | "1")})),
            Some("date") if text.len() == "2000-01-01".len() => {
                Some(json!({"date": format!("{text}T00:00:00Z")}))
            }
            Some("dateTime") => Some(json!({"date": text})),
            Some("double" | "float") => float(text),
            Some("decimal") => exact_float(text),
            Some("string" | "hexBinary" | "token") | None => None,
            // OpenRefine cuts an `int` to 32 bits.
            Some(_) => match text.parse::<i64>().map(i32::try_from) {
                Ok(Ok(number)) => Some(json!({"int": number})),
                Ok(Err(_)) => exact_float(text),
                Err(_) => None,
            },
        };
        typed.unwrap_or_else(|| json!({"str": text}))
    }

    /// The properties and shortcuts of a class's members, commonest first, or all properties if there is no such class.
    pub(crate) fn properties_of(&self, class: &str) -> Vec<Value> {
        let Some(class) = self.graph.terms.iri(class).and_then(|term| self.summary.class_of(term)) else {
            return self.vocabulary(false, "");
        };
        let mut uses = BTreeMap::<TermId, usize>::new();
        for member in self.summary.extent(class).sample(PROPOSING_MEMBERS) {
            let steps = self.graph.steps(member).filter(|(step, _)| !step.inverse);
            steps.for_each(|(step, _)| *uses.entry(step.predicate).or_default() += 1);
        }
        let mut found = Vec::from_iter(uses.keys().map(|&predicate| self.summary.property(predicate)));
        found.retain(|property| !property.hidden);
        found.sort_by_key(|property| (property.behind >= 0.5, Reverse(uses[&property.term])));
        found.into_iter().map(|property| self.listed(property.term, &property.label)).collect()
    }
}
