//! SPARQL JSON results as engines write them, which strict parsers refuse: Virtuoso has a
//! `typed-literal`, and blank node labels that are IRIs.

use oxrdf::vocab::xsd;
use oxrdf::{BaseDirection, BlankNode, Literal, NamedNode, Term, Triple};
use serde::Deserialize;
use std::collections::{BTreeSet, HashMap};

/// A term, or none, for each variable.
pub(crate) type Row = Vec<Option<Term>>;

#[derive(Default)]
pub(crate) struct Table {
    pub variables: Vec<String>,
    pub rows: Vec<Row>,
    /// The row and column of each string that came with `xsd:string` spelled out, which a term cannot show.
    pub(super) typed_strings: BTreeSet<(usize, usize)>,
    /// The answer to an `ASK`.
    pub verdict: Option<bool>,
}

#[derive(Deserialize)]
struct Document {
    head: Head,
    results: Option<Results>,
    boolean: Option<bool>,
}

#[derive(Deserialize)]
struct Head {
    #[serde(default)]
    vars: Vec<String>,
}

#[derive(Deserialize)]
struct Results {
    bindings: Vec<HashMap<String, Binding>>,
}

#[derive(Deserialize)]
pub(super) struct Binding {
    pub r#type: String,
    pub value: serde_json::Value,
    #[serde(rename = "xml:lang")]
    pub language: Option<String>,
    #[serde(rename = "its:dir")]
    pub direction: Option<String>,
    pub datatype: Option<String>,
}

impl Table {
    pub(super) fn from_json(body: &[u8]) -> Option<Self> {
        let Document { head: Head { vars: variables }, results, boolean } =
            serde_json::from_slice(body).ok()?;
        let Some(results) = results else { return Some(Self { verdict: Some(boolean?), ..Self::default() }) };
        let mut typed_strings = BTreeSet::new();
        for (row, bound) in results.bindings.iter().enumerate() {
            let is_typed =
                |name| bound.get(name).is_some_and(|b| b.datatype.as_deref() == Some(xsd::STRING.as_str()));
            typed_strings.extend((0..variables.len()).filter(|&n| is_typed(&variables[n])).map(|n| (row, n)));
        }
        let row = |mut bound: HashMap<String, Binding>| -> Option<Row> {
            variables
                .iter()
                .map(|name| bound.remove(name).map_or(Some(None), |b| b.term().map(Some)))
                .collect()
        };
        let rows: Vec<_> = results.bindings.into_iter().map(row).collect::<Option<_>>()?;
        let verdict =
            (variables == ["__ASK_RETVAL"]).then(|| rows.iter().any(|row| number(&row[0]) == Some(1)));
        Some(Self { variables, rows, typed_strings, verdict })
    }

    /// The rows with these columns, in this order.
    pub fn project(&self, variables: &[impl AsRef<str>]) -> impl Iterator<Item = Row> {
        let place = |name: &str| self.variables.iter().position(|variable| variable == name);
        let places: Vec<_> = variables.iter().map(|name| place(name.as_ref())).collect();
        self.rows.iter().map(move |row| places.iter().map(|&place| row[place?].clone()).collect())
    }
}

/// A cell that holds a count.
pub(crate) fn number(cell: &Option<Term>) -> Option<usize> {
    if let Some(Term::Literal(literal)) = cell { literal.value().parse().ok() } else { None }
}

/// A term, given its `STR`. Virtuoso writes six digits of a floating-point number, and all of its text.
pub(crate) fn unrounded(term: Term, digits: Option<Term>) -> Term {
    match (&term, digits) {
        (Term::Literal(value), Some(Term::Literal(digits)))
            if [xsd::DOUBLE, xsd::FLOAT].contains(&value.datatype()) && !digits.value().is_empty() =>
        {
            Literal::new_typed_literal(digits.value(), value.datatype()).into()
        }
        _ => term,
    }
}

impl Binding {
    pub(super) fn term(self) -> Option<Term> {
        let part = |name: &str| Binding::deserialize(self.value.get(name)?).ok()?.term();
        if self.r#type == "triple" {
            return Some(
                Triple::from_terms(part("subject")?, part("predicate")?, part("object")?).ok()?.into(),
            );
        }
        let serde_json::Value::String(value) = self.value else { return None };
        Some(match (&*self.r#type, self.language.filter(|tag| !tag.is_empty()), self.datatype) {
            ("uri", ..) => NamedNode::new_unchecked(value).into(),
            ("bnode", ..) => blank(&value).into(),
            ("literal" | "typed-literal", Some(tag), _) => {
                let tag = tag.to_ascii_lowercase();
                match self
                    .direction
                    .map(|way| if way == "rtl" { BaseDirection::Rtl } else { BaseDirection::Ltr })
                {
                    Some(way) => Literal::new_directional_language_tagged_literal_unchecked(value, tag, way),
                    None => Literal::new_language_tagged_literal_unchecked(value, tag),
                }
                .into()
            }
            // Virtuoso writes truth values as digits, which would be indexed as numbers.
            ("typed-literal", None, Some(datatype)) if datatype == xsd::BOOLEAN.as_str() => {
                Literal::from(matches!(&*value, "1" | "true")).into()
            }
            ("literal" | "typed-literal", None, Some(datatype)) => {
                Literal::new_typed_literal(value, NamedNode::new_unchecked(datatype)).into()
            }
            ("literal", ..) => Literal::from(value).into(),
            _ => return None,
        })
    }
}

/// A valid label, different for each label that an engine may send.
fn blank(label: &str) -> BlankNode {
    let escape = |byte: u8| match byte.is_ascii_alphanumeric() {
        true => char::from(byte).to_string(),
        false => format!("_{byte:02x}"),
    };
    BlankNode::new_unchecked(format!("e{}", label.bytes().map(escape).collect::<String>()))
}

#[test]
fn reads_loose_results_and_refuses_those_cut_short() {
    let body = br#"{"head": {"link": [], "vars": ["a", "b", "c"]}, "results": {"distinct": false, "bindings": [
        {"a": {"type": "bnode", "value": "nodeID://b1"},
         "c": {"type": "typed-literal", "datatype": "http://www.w3.org/2001/XMLSchema#integer", "value": "7"}}]}}"#;
    let row =
        vec![Some(Literal::from(7).into()), None, Some(BlankNode::new("enodeID_3a_2f_2fb1").unwrap().into())];
    assert_eq!(Table::from_json(body).unwrap().project(&["c", "b", "a"]).collect::<Vec<_>>(), [row]);
    assert!((0..body.len()).all(|length| Table::from_json(&body[..length]).is_none()));
    assert!(Table::from_json(br#"{"head": {}}"#).is_none());
}
