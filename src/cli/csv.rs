//! Answers as CSV that is safe to open in a spreadsheet.

use crate::sparql::Answers;
use itertools::Itertools;
use oxrdf::Term;
use std::collections::BTreeMap;
use std::io::{self, Write};

pub(super) fn write(out: &mut dyn Write, answers: &Answers) -> io::Result<()> {
    let mut record = |cells: Vec<String>| write!(out, "{}\r\n", cells.join(","));
    match answers {
        Answers::Boolean(verdict) => {
            record(vec!["answer".into()]).and_then(|()| record(vec![verdict.to_string()]))
        }
        Answers::Rows { variables, rows } => {
            record(variables.iter().map(|name| cell(name)).collect())?;
            let text =
                |term: &Option<Term>| term.as_ref().map_or_else(String::new, |term| cell(&value(term)));
            rows.iter().try_for_each(|row| record(row.iter().map(text).collect()))
        }
    }
}

/// The answers with a column of names after each column that has entities. `names` gives those of some ids.
pub(super) fn labelled(
    mut answers: Answers,
    names: impl FnOnce(&[String]) -> BTreeMap<String, String>,
) -> Answers {
    let Answers::Rows { variables, rows } = &mut answers else { return answers };
    let entities = rows.iter().flatten().flatten().filter(|term| !term.is_literal());
    let names = names(&Vec::from_iter(entities.unique().map(value)));
    for place in (0..variables.len()).rev() {
        let entity = |row: &[Option<Term>]| row[place].as_ref().filter(|term| !term.is_literal()).map(value);
        if rows.iter().any(|row| entity(row).is_some()) {
            variables.insert(place + 1, format!("{}_label", variables[place]));
            for row in rows.iter_mut() {
                let label = entity(row)
                    .and_then(|id| names.get(&id))
                    .map(|label| oxrdf::Literal::from(&**label).into());
                row.insert(place + 1, label);
            }
        }
    }
    answers
}

/// An IRI, a `_:name` or a literal's text.
pub(super) fn value(term: &Term) -> String {
    match term {
        Term::NamedNode(iri) => iri.as_str().into(),
        Term::Literal(literal) => literal.value().into(),
        other => other.to_string(),
    }
}

/// Quotes a cell, with an apostrophe before text that a spreadsheet would run as a formula.
fn cell(text: &str) -> String {
    let formula = text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    match (formula, text.contains(['"', ',', ';', '\t', '\r', '\n'])) {
        (false, false) => text.into(),
        _ => format!("\"{}{}\"", if formula { "'" } else { "" }, text.replace('"', "\"\"")),
    }
}

#[test]
fn cells_stay_text() {
    let cells = ["plain", "-1.5", "a,\"b\"", "=1+1", "\t@sum(1)"].map(cell);
    assert_eq!(cells, ["plain", "-1.5", "\"a,\"\"b\"\"\"", "\"'=1+1\"", "\"'\t@sum(1)\""]);
}
