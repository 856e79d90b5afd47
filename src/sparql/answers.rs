//! The result of a `SELECT` or `ASK`, and its SPARQL JSON.

use oxrdf::{Term, TermRef};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

/// What a query gives.
#[derive(Clone, Debug, PartialEq)]
pub enum Answers {
    /// Solutions of a `SELECT`.
    Rows {
        /// The projected variables, focus first.
        variables: Vec<String>,
        /// A term, or none, for each variable.
        rows: Vec<Vec<Option<Term>>>,
    },
    /// The verdict of an `ASK`.
    Boolean(bool),
}

impl Answers {
    /// Keeps the first rows, and says whether there were more.
    pub(crate) fn truncate(&mut self, most: usize) -> bool {
        let Self::Rows { rows, .. } = self else { return false };
        !rows.split_off(most.min(rows.len())).is_empty()
    }
}

impl Serialize for Answers {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let results = match self {
            Self::Boolean(verdict) => json!({"head": {}, "boolean": verdict}),
            Self::Rows { variables, rows } => {
                let binding = |row: &Vec<Option<Term>>| -> Value {
                    let cells = variables.iter().zip(row);
                    cells
                        .filter_map(|(name, term)| Some((name, term_json(term.as_ref()?.as_ref()))))
                        .collect()
                };
                json!({"head": {"vars": variables}, "results": {"bindings": Value::from_iter(rows.iter().map(binding))}})
            }
        };
        results.serialize(serializer)
    }
}

pub(crate) fn term_json(term: TermRef<'_>) -> Value {
    match term {
        TermRef::NamedNode(iri) => json!({"type": "uri", "value": iri.as_str()}),
        TermRef::BlankNode(blank) => json!({"type": "bnode", "value": blank.as_str()}),
        TermRef::Literal(literal) => {
            let mut value = json!({"type": "literal", "value": literal.value()});
            match literal.language() {
                Some(tag) => value["xml:lang"] = tag.into(),
                None if literal.datatype() == oxrdf::vocab::xsd::STRING => {}
                None => value["datatype"] = literal.datatype().as_str().into(),
            }
            if let Some(direction) = literal.direction() {
                value["its:dir"] = direction.to_string().into();
            }
            value
        }
        TermRef::Triple(triple) => json!({"type": "triple", "value": {
            "subject": term_json(triple.subject.as_ref().into()),
            "predicate": term_json(triple.predicate.as_ref().into()),
            "object": term_json(triple.object.as_ref()),
        }}),
    }
}
