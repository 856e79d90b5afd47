//! SPARQL CSV results that hold only IRIs and, in variables that begin with `_`, counts.

use super::Table;
use oxrdf::{Literal, NamedNode, Term};

/// The names in the first line, if it is the head of such results.
fn variables(body: &[u8]) -> Option<Vec<String>> {
    let names = Vec::from_iter(csv::Reader::from_reader(body).headers().ok()?.iter().map(String::from));
    let is_name = |name: &String| name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
    (names.len() > 1 && names.iter().all(is_name)).then_some(names)
}

/// None if the body has anything else, or ends within a row. Only a count shows that whole rows are missing.
pub(super) fn parse(body: &[u8]) -> Option<Table> {
    let variables = variables(body).filter(|_| body.ends_with(b"\n"))?;
    let term = |(text, variable): (&str, &String)| -> Option<Option<Term>> {
        Some(match text {
            "" => None,
            _ if variable.starts_with('_') => Some(Literal::from(text.parse::<u64>().ok()?).into()),
            // No IRI has a bracket, so this is some other dialect.
            _ if text.starts_with('<') => return None,
            _ => Some(NamedNode::new_unchecked(text).into()),
        })
    };
    let row =
        |record: csv::Result<csv::StringRecord>| record.ok()?.iter().zip(&variables).map(term).collect();
    let rows = csv::Reader::from_reader(body).records().map(row).collect::<Option<_>>()?;
    Some(Table { variables, rows, ..Table::default() })
}

#[test]
fn reads_whole_rows_and_nothing_else() {
    let body = "\"s\",_n\r\n\"urn:é,\"\"a\",7\r\n12,\r\n";
    let iri = |text| Some(Term::from(NamedNode::new_unchecked(text)));
    let rows = [vec![iri("urn:é,\"a"), Some(Literal::from(7).into())], vec![iri("12"), None]];
    assert_eq!(parse(body.as_bytes()).unwrap().rows, rows);
    for cut in (0..body.len()).filter_map(|length| parse(&body.as_bytes()[..length])) {
        assert!(rows.starts_with(&cut.rows));
    }
    for other in [
        "<html>a,b\n",
        "Bad gateway, sorry\n",
        "s,_n\nurn:a,1\ntimed out\n",
        "s,_n\nurn:a,many\n",
        "?s,?o\nurn:a,urn:b\n",
        "s,o\n<urn:a>,<urn:b>\n",
    ] {
        assert!(parse(other.as_bytes()).is_none(), "{other}");
    }
}
