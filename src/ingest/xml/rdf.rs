//! RDF/XML. The children of `rdf:RDF` stand alone, so blocks of them are parsed on all cores, and a broken
//! one costs only itself.

use super::{Piece, Pieces};
use crate::ingest::document::Document;
use crate::ingest::notes::Flaw;
use crate::ingest::output::Output;
use crate::ingest::repair::usual_namespace;
use crate::ingest::text::{BLOCK, Text};
use oxrdf::Triple;
use oxrdfxml::RdfXmlParser;
use std::ops::Range;

/// Stands in where the document is a single node element.
const ROOT: &str = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">"#;

struct Block {
    /// The root's opening tag.
    root: String,
    text: String,
    line: u64,
    /// Where each child ends.
    ends: Vec<usize>,
}

pub(in crate::ingest) fn read<'a>(document: &'a Document<'a>, text: Text<'a>) {
    let mut pieces = Pieces::new(document, text);
    let (mut root, mut ended) = (None::<String>, false);
    let next = || {
        let mut block = Block { root: String::new(), text: String::new(), line: 1, ends: Vec::new() };
        while !ended && block.ends.last().is_none_or(|&end| end < BLOCK) {
            let outside = pieces.depth == 0;
            let Some(piece) = pieces.next() else {
                ended = true;
                break;
            };
            if outside && matches!(piece, Piece::Start | Piece::Empty) {
                declare_prefixes(&pieces);
                root = (pieces.tag().local_name().as_ref() == b"RDF").then(|| pieces.markup.clone());
            }
            if pieces.depth == 0 && root.is_some() && piece == Piece::End && !block.ends.is_empty() {
                break;
            }
            if root.is_some() && (outside || pieces.depth == 0)
                || outside && matches!(piece, Piece::Blank | Piece::Text)
            {
                block.text.truncate(block.ends.last().copied().unwrap_or(0));
                continue;
            }
            if block.text.is_empty() {
                (block.line, block.root) = (pieces.line, root.as_deref().unwrap_or(ROOT).to_owned());
            }
            block.text.push_str(&pieces.markup);
            if pieces.depth == usize::from(root.is_some()) {
                block.ends.push(block.text.len());
            }
        }
        (!block.ends.is_empty()).then_some(block)
    };
    document.parse_blocks(next, |number, block| block.parse(document, number));
}

fn declare_prefixes(pieces: &Pieces<'_>) {
    for (name, namespace) in pieces.attributes() {
        if let Some(prefix) = name.strip_prefix("xmlns:").or((name == "xmlns").then_some("")) {
            pieces.document.declare(prefix, &namespace);
        }
    }
}

impl Block {
    fn parse(self, document: &Document<'_>, number: usize) {
        let Self { mut root, text, line, ends } = self;
        let output = &mut Output::new(document, number, text.as_bytes(), line).with_labels_after("odeID");
        // Runs of children that are still to be parsed, the first one last. One that fails is halved.
        let mut runs = Vec::from([0..ends.len(); 1]);
        while let Some(run) = runs.pop() {
            let span = run.start.checked_sub(1).map_or(0, |before| ends[before])..ends[run.end - 1];
            let (at, cause) = match parse(&root, &text, span.clone(), document.load.base.as_str()) {
                Ok(triples) => {
                    output.span = span.start..span.start;
                    for (triple, at) in triples {
                        if at > output.span.end {
                            output.span = output.span.end..at;
                        }
                        output.push(triple);
                    }
                    continue;
                }
                Err(error) => error,
            };
            let prefix = cause.strip_prefix("Unknown prefix ").and_then(|rest| rest.strip_suffix(':'));
            let prefix = prefix.filter(|prefix| !root.contains(&format!("xmlns:{prefix}=")));
            if let Some((prefix, iri)) = prefix.and_then(|prefix| Some((prefix, usual_namespace(prefix)?))) {
                output.note_at(
                    Flaw::Prefix,
                    at,
                    format_args!("{prefix}: is not declared; it usually means <{iri}>"),
                );
                document.declare(prefix, iri);
                root.insert_str(root.len() - 1, &format!(" xmlns:{prefix}=\"{iri}\""));
                runs.push(run);
            } else if run.len() > 1 {
                let middle = run.start + run.len() / 2;
                runs.extend([middle..run.end, run.start..middle]);
            } else {
                output.note_at(Flaw::Statement, at, cause);
            }
        }
    }
}

/// The triples in a span of `text`, or the first error, each with how far into `text` the parser was.
fn parse(
    root: &str,
    text: &str,
    span: Range<usize>,
    base: &str,
) -> Result<Vec<(Triple, usize)>, (usize, String)> {
    let name = root[1..].split([' ', '\t', '\n', '>']).next().unwrap_or_default();
    let xml = [root, &text[span.clone()], "</", name, ">"].concat();
    let mut parser = RdfXmlParser::new().lenient().with_base_iri(base).unwrap_or_default().for_slice(&xml);
    let mut triples = Vec::new();
    while let Some(triple) = parser.next() {
        let at = span.end.min(span.start + (parser.buffer_position() as usize).saturating_sub(root.len()));
        triples.push((triple.map_err(|error| (at, error.to_string()))?, at));
    }
    Ok(triples)
}
