//! The result of a `SELECT` or `ASK`, and its SPARQL JSON.

use oxrdf::{Term, TermRef};
use serde::{Serialize, Serializer};
use utoipa::ToSchema;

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
    pub(crate) fn len(&self) -> usize {
        if let Self::Rows { rows, .. } = self { rows.len() } else { 1 }
    }

    /// Keeps the first rows, and says whether there were more.
    pub(crate) fn truncate(&mut self, most: usize) -> bool {
        let Self::Rows { rows, .. } = self else { return false };
        !rows.split_off(most.min(rows.len())).is_empty()
    }
}

impl Serialize for Answers {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (vars, results, boolean) = match self {
            Self::Boolean(verdict) => (None, None, Some(*verdict)),
            Self::Rows { variables, rows } => {
                let bindings = rows.iter().map(|row| Binding(variables, row)).collect();
                (Some(&variables[..]), Some(Bindings { bindings }), None)
            }
        };
        JsonAnswers { head: Head { vars }, results, boolean }.serialize(serializer)
    }
}

/// The SPARQL JSON results format: `results` for a `SELECT`, and `boolean` for an `ASK`.
#[derive(Serialize, ToSchema)]
#[schema(as = Answers)]
pub(crate) struct JsonAnswers<'a> {
    head: Head<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    results: Option<Bindings<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    boolean: Option<bool>,
}

#[derive(Serialize, ToSchema)]
struct Head<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    vars: Option<&'a [String]>,
}

#[derive(Serialize, ToSchema)]
struct Bindings<'a> {
    /// A row has no entry for a variable that is unbound.
    #[schema(value_type = Vec<std::collections::BTreeMap<String, JsonTerm>>)]
    bindings: Vec<Binding<'a>>,
}

/// Variables, and a row of their values.
struct Binding<'a>(&'a [String], &'a [Option<Term>]);

impl Serialize for Binding<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let cells = self.0.iter().zip(self.1);
        serializer.collect_map(
            cells.filter_map(|(name, term)| Some((name, JsonTerm::from(term.as_ref()?.as_ref())))),
        )
    }
}

/// A term as SPARQL's JSON results write it.
#[derive(Serialize, ToSchema)]
#[serde(tag = "type", rename_all = "lowercase")]
#[schema(as = Term)]
pub(crate) enum JsonTerm<'a> {
    Uri {
        value: &'a str,
    },
    Bnode {
        value: &'a str,
    },
    Literal {
        value: &'a str,
        #[serde(rename = "xml:lang", skip_serializing_if = "Option::is_none")]
        language: Option<&'a str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        datatype: Option<&'a str>,
        #[serde(rename = "its:dir", skip_serializing_if = "Option::is_none")]
        direction: Option<String>,
    },
    Triple {
        value: Box<JsonTriple<'a>>,
    },
}

#[derive(Serialize, ToSchema)]
#[schema(as = Triple, no_recursion)]
pub(crate) struct JsonTriple<'a> {
    subject: JsonTerm<'a>,
    predicate: JsonTerm<'a>,
    object: JsonTerm<'a>,
}

impl<'a> From<TermRef<'a>> for JsonTerm<'a> {
    fn from(term: TermRef<'a>) -> Self {
        match term {
            TermRef::NamedNode(iri) => Self::Uri { value: iri.as_str() },
            TermRef::BlankNode(blank) => Self::Bnode { value: blank.as_str() },
            TermRef::Literal(literal) => {
                let is_typed =
                    literal.language().is_none() && literal.datatype() != oxrdf::vocab::xsd::STRING;
                Self::Literal {
                    value: literal.value(),
                    language: literal.language(),
                    datatype: is_typed.then(|| literal.datatype().as_str()),
                    direction: literal.direction().map(|direction| direction.to_string()),
                }
            }
            TermRef::Triple(triple) => {
                let parts = [
                    triple.subject.as_ref().into(),
                    triple.predicate.as_ref().into(),
                    triple.object.as_ref(),
                ];
                let [subject, predicate, object] = parts.map(Self::from);
                Self::Triple { value: Box::new(JsonTriple { subject, predicate, object }) }
            }
        }
    }
}

#[test]
fn the_json_is_read_back_by_oxigraph() {
    use oxigraph::sparql::results::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput};
    let terms =
        ["<a:b>", "_:c", r#""d\"""#, r#""e"@fr"#, r#""f"@ar--rtl"#, "7", r#"<<( _:c <a:b> "g"@en )>>"#];
    let rows = Vec::from_iter(terms.map(|term| vec![None, Some(term.parse::<Term>().unwrap())]));
    let json =
        serde_json::to_vec(&Answers::Rows { variables: vec!["x".into(), "y".into()], rows: rows.clone() });
    let (json, parser) = (json.unwrap(), QueryResultsParser::from_format(QueryResultsFormat::Json));
    let Ok(SliceQueryResultsParserOutput::Solutions(read)) = parser.for_slice(&json) else {
        panic!("no rows")
    };
    assert_eq!(Vec::from_iter(read.map(|row| row.unwrap().values().to_vec())), rows);
    assert_eq!(serde_json::to_string(&Answers::Boolean(true)).unwrap(), r#"{"head":{},"boolean":true}"#);
}
