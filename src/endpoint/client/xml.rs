//! SPARQL XML results without triple terms. Like the JSON, they may have IRIs that a strict parser refuses.

use super::Table;
use super::results::Binding;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

/// None if the body is not a whole document of rows.
pub(super) fn parse(body: &[u8]) -> Option<Table> {
    let mut reader = Reader::from_str(str::from_utf8(body).ok()?);
    reader.config_mut().expand_empty_elements = true;
    let (mut table, mut column, mut has_results) = (Table::default(), 0, false);
    loop {
        let tag = match reader.read_event().ok()? {
            Event::Start(tag) => tag,
            Event::End(tag) if tag.local_name().as_ref() == b"sparql" => return has_results.then_some(table),
            Event::Eof => return None,
            _ => continue,
        };
        match str::from_utf8(tag.local_name().into_inner()).ok()? {
            "sparql" | "head" | "link" => {}
            "variable" if !has_results => table.variables.push(attribute(&tag, "name")?),
            "results" => has_results = true,
            "result" if has_results => table.rows.push(vec![None; table.variables.len()]),
            "binding" => {
                let name = attribute(&tag, "name")?;
                column = table.variables.iter().position(|variable| *variable == name)?;
            }
            sort @ ("uri" | "bnode" | "literal") => {
                let binding = Binding {
                    r#type: sort.into(),
                    value: text(&mut reader)?.into(),
                    language: attribute(&tag, "xml:lang"),
                    direction: attribute(&tag, "its:dir"),
                    datatype: attribute(&tag, "datatype"),
                };
                *table.rows.last_mut()?.get_mut(column)? = Some(binding.term()?);
            }
            _ => return None,
        }
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.unescape_value().ok()?.into())
}

/// The text up to the end of the element.
fn text(reader: &mut Reader<&[u8]>) -> Option<String> {
    let mut text = String::new();
    loop {
        match reader.read_event().ok()? {
            Event::Text(part) => text += &part.unescape().ok()?,
            Event::CData(part) => text += &part.decode().ok()?,
            Event::End(_) => return Some(text),
            _ => return None,
        }
    }
}

#[test]
fn reads_whole_results_and_nothing_else() {
    let body = r#"<?xml version="1.0"?><sparql xmlns="http://www.w3.org/2005/sparql-results#">
        <head><variable name="s"/><variable name="n"/></head><results>
        <result><binding name="n"><literal datatype="http://www.w3.org/2001/XMLSchema#integer">7</literal></binding>
                <binding name="s"><uri>é a&amp;<![CDATA[&]]>&#233;</uri></binding></result>
        <result/></results></sparql>"#;
    let row =
        vec![Some(oxrdf::NamedNode::new_unchecked("é a&&é").into()), Some(oxrdf::Literal::from(7).into())];
    assert_eq!(parse(body.as_bytes()).unwrap().rows, [row, vec![None, None]]);
    assert!((0..body.len()).all(|length| parse(&body.as_bytes()[..length]).is_none()));
    assert!(parse(b"<html><head></head></html>").is_none() && parse(b"<sparql><head/></sparql>").is_none());
}
