//! What a file is, by its first text. Its name only breaks ties.

use super::document::extension;
use memchr::memmem;
use oxttl::NQuadsParser;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Syntax {
    /// N-Triples and N-Quads.
    Lines,
    /// Turtle, TriG and the part of N3 that is RDF.
    Turtle,
    RdfXml,
    JsonLd,
    Xml,
    /// CSV, TSV and their like.
    Delimited,
}

const RDF: [&str; 12] =
    ["ttl", "turtle", "trig", "n3", "nt", "ntriples", "nq", "nquads", "rdf", "rdfs", "owl", "jsonld"];
/// Queries, mappings and prose, which can start as Turtle does.
const NOT_DATA: [&str; 7] = ["rq", "ru", "sparql", "shex", "md", "rst", "obda"];

pub(crate) fn is_named_as_rdf(name: &str) -> bool {
    RDF.contains(&extension(name).as_str())
}

pub(super) fn is_named_as_other(name: &str) -> bool {
    NOT_DATA.contains(&extension(name).as_str())
}

/// The syntax, or what the file is instead.
pub(super) fn syntax(name: &str, head: &[u8]) -> Result<Syntax, &'static str> {
    let has = |part: &str| memmem::find(head, part.as_bytes()).is_some();
    let start = head.trim_ascii_start();
    if start.is_empty() {
        return if head.len() < 1 << 15 { Err("the file is empty") } else { Ok(Syntax::Turtle) };
    }
    if start.starts_with(b"version https://git-lfs") {
        return Err("this is a Git LFS pointer, not the data; run `git lfs pull`");
    }
    if is_binary(start) {
        return Err("this is a binary file, in no format that can be read");
    }
    if let Some(root) = xml_root(start, extension(name) == "xml") {
        return match root.rsplit(|&byte| byte == b':').next().unwrap_or(root) {
            b"RDF" => Ok(Syntax::RdfXml),
            name if [&b"html"[..], b"head", b"body"].iter().any(|tag| name.eq_ignore_ascii_case(tag)) => {
                Err("this is an HTML page, not RDF; perhaps a download failed")
            }
            b"Ontology" if !has("rdf:about") && has("www.w3.org/2002/07/owl#") => {
                Err("this is OWL/XML, not RDF; save the ontology as RDF/XML or Turtle")
            }
            b"TriX" | b"trix" => Err("this is TriX, which cannot be read; convert it to TriG or N-Quads"),
            _ if has("22-rdf-syntax-ns#") && root_has(start, root, ":about") => Ok(Syntax::RdfXml),
            _ if has("22-rdf-syntax-ns#") && is_named_as_rdf(name) => Ok(Syntax::RdfXml),
            _ if is_named_as_rdf(name) => {
                Err("this is XML, but not RDF/XML; name it .xml to read it as plain XML")
            }
            _ => Ok(Syntax::Xml),
        };
    }
    if is_json(start) {
        let linked = has("\"@context\"") || has("\"@id\"") || has("\"@graph\"") || has("\"@type\"");
        return if linked {
            Ok(Syntax::JsonLd)
        } else {
            Err("this is JSON, but not JSON-LD: it has no @context")
        };
    }
    if ["Prefix(", "Ontology(", "Prefix: ", "Ontology: "]
        .iter()
        .any(|word| start.starts_with(word.as_bytes()))
    {
        return Err("this is OWL's functional or Manchester syntax, not RDF; save the ontology as Turtle");
    }
    if matches!(extension(name).as_str(), "csv" | "tsv" | "tab") {
        return Ok(Syntax::Delimited);
    }
    turtle_or_lines(name, start)
}

/// A literal, a comment or a cell may hold control characters, but plain text that opens it comes before them.
fn is_binary(start: &[u8]) -> bool {
    let is_control = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    let lead = start.split(is_control).next().unwrap_or_default();
    let starts_as_text = lead.get(..4).is_some_and(<[u8]>::is_ascii) || b"<@#_[".contains(&start[0]);
    let is_text = starts_as_text && lead.iter().any(|byte| b"\"'#\r\n".contains(byte));
    !is_text && start.iter().take(256).filter(|&&byte| byte < b'\t').count() > 2
}

fn turtle_or_lines(name: &str, start: &[u8]) -> Result<Syntax, &'static str> {
    let lines = start.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    let lines: Vec<_> = lines.filter(|line| !line.is_empty() && line[0] != b'#').take(50).collect();
    let quad = |line: &&[u8]| {
        NQuadsParser::new().lenient().for_slice(line).collect::<Result<Vec<_>, _>>().ok()?.pop()
    };
    let quads: Vec<_> = lines.iter().filter(|line| line.len() < 2000).filter_map(quad).collect();
    let declares =
        |line: &&[u8]| super::turtle::statements::directive(line).is_some() && line.contains(&b'<');
    let abbreviates = |line: &&[u8]| declares(line) || line.ends_with(b";") || line.ends_with(b"{");
    let named_as_lines = matches!(extension(name).as_str(), "nt" | "ntriples" | "nq" | "nquads");
    if quads.iter().any(|quad| !quad.graph_name.is_default_graph()) && quads.len() * 2 > lines.len()
        || named_as_lines && !lines.iter().any(abbreviates)
    {
        Ok(Syntax::Lines)
    } else if is_named_as_rdf(name)
        || quads.len() * 2 > lines.len()
        || lines
            .first()
            .is_some_and(|line| declares(line) || line.starts_with(b"<http") || line.starts_with(b"_:"))
    {
        Ok(Syntax::Turtle)
    } else {
        Err("this is not RDF, XML, a SQLite database, or a table named .csv or .tsv")
    }
}

/// TriG can start with `{` and Turtle with `[`, but neither goes on with a string.
fn is_json(start: &[u8]) -> bool {
    let mut marks = start.iter().filter(|byte| !byte.is_ascii_whitespace()).skip_while(|&&byte| byte == b'[');
    marks.next() == Some(&b'{') && marks.next() == Some(&b'"')
}

/// The name of the first element, if this is XML or HTML and not Turtle that starts with an IRI.
fn xml_root(start: &[u8], is_named_as_xml: bool) -> Option<&[u8]> {
    let mut reader = quick_xml::Reader::from_reader(start);
    let mut certain = false;
    start.starts_with(b"<").then_some(())?;
    loop {
        use quick_xml::events::Event::{Comment, Decl, DocType, Empty, PI, Start, Text};
        let at = reader.buffer_position() as usize;
        match reader.read_event() {
            Ok(DocType(name)) if name.get(..4).is_some_and(|name| name.eq_ignore_ascii_case(b"html")) => {
                return Some(b"html");
            }
            Ok(Decl(_) | DocType(_) | Comment(_) | PI(_)) => certain = true,
            Ok(Text(_)) => (),
            Ok(Start(tag) | Empty(tag)) => {
                let name = start.get(at + 1..at + 1 + tag.name().0.len())?;
                let closes = is_named_as_xml
                    || memmem::find(start, b"</").is_some()
                    || start.trim_ascii_end().ends_with(b"/>");
                let plain = !name.iter().any(|byte| b"/#".contains(byte));
                let has_attributes = tag.attributes().next().is_some_and(|attribute| attribute.is_ok());
                let goes_on_as_xml =
                    closes && !is_followed_by_a_property(&start[reader.buffer_position() as usize..]);
                return (certain || plain && (has_attributes || goes_on_as_xml)).then_some(name);
            }
            // A prolog longer than the head is a DOCTYPE with an ontology's entities.
            _ => {
                return certain.then_some(if memmem::find(start, b"rdf:RDF").is_some() {
                    b"RDF"
                } else {
                    b""
                });
            }
        }
    }
}

/// Whether the rest of the line ends as a line of Turtle does.
fn is_followed_by_a_property(rest: &[u8]) -> bool {
    let line = rest.split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
    line.starts_with(b" ") && line.trim_ascii_end().last().is_some_and(|byte| b".;,".contains(byte))
}

fn root_has(start: &[u8], root: &[u8], attribute: &str) -> bool {
    let tag = memmem::find(start, &[b"<", root].concat())
        .and_then(|at| start[at..].split(|&byte| byte == b'>').next());
    tag.is_some_and(|tag| memmem::find(tag, attribute.as_bytes()).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_make_a_file_binary_only_outside_its_text() {
        for (name, text, expected) in [
            ("a.trig", "{ <urn:a> <urn:b> '~' }", Syntax::Turtle),
            ("a.trig", "GRAPH <urn:g> { <urn:é> <urn:b> \"~\" }", Syntax::Turtle),
            ("a", "PREFIX : <urn:>\n:g { :a :b '~' }", Syntax::Turtle),
            ("a.ttl", "[] a '~' .", Syntax::Turtle),
            ("a.nt", "#~\n<urn:a> <urn:b> <urn:c> .", Syntax::Lines),
            ("a.csv", "id,note\n1,~", Syntax::Delimited),
        ] {
            assert_eq!(
                syntax(name, text.replace('~', "\x01\x02\x03\x04\0").as_bytes()),
                Ok(expected),
                "{text}"
            );
        }
        for bytes in ["‰PNG\r\n\x1a\n\0\0\0\rIHDR", "$HDT\x01'\0\0\0", "\0\0\0\x01\"\n"] {
            assert!(syntax("a.csv", bytes.as_bytes()).unwrap_err().contains("binary"), "{bytes:?}");
        }
    }
}
