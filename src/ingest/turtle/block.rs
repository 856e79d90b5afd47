//! Parses a run of statements under one set of prefixes. A statement gives all of its triples or none.

use super::statements::{Kind, Statement, repair_tags};
use crate::ingest::document::Document;
use crate::ingest::notes::Flaw;
use crate::ingest::output::{Output, TERM_DEPTH, too_deep};
use crate::ingest::repair;
use oxrdf::{NamedNode, NamedOrBlankNode, Term, Triple};
use oxttl::n3::{N3Quad, N3Term};
use oxttl::turtle::LowLevelTurtleParser;
use oxttl::{N3Parser, TurtleParser, TurtleSyntaxError};
use std::collections::BTreeMap;
use std::sync::Arc;

/// What the directives so far have declared. Its IRIs are valid.
#[derive(Clone)]
pub(super) struct Scope {
    pub base: String,
    pub prefixes: BTreeMap<String, String>,
}

impl Scope {
    fn turtle(&self) -> LowLevelTurtleParser {
        let parser = TurtleParser::new().lenient().with_base_iri(&self.base);
        let parser =
            self.prefixes.iter().fold(parser, |parser, (prefix, iri)| parser?.with_prefix(prefix, iri));
        parser.unwrap_or_default().low_level()
    }

    fn n3(&self) -> N3Parser {
        let parser = N3Parser::new().lenient().with_base_iri(&self.base);
        self.prefixes
            .iter()
            .fold(parser, |parser, (prefix, iri)| parser?.with_prefix(prefix, iri))
            .unwrap_or_default()
    }
}

pub(super) struct Block {
    pub text: Vec<u8>,
    pub line: u64,
    pub statements: Vec<Statement>,
    pub scope: Arc<Scope>,
}

impl Block {
    pub fn parse(mut self, document: &Document<'_>, number: usize) {
        let output = &mut Output::new(document, number, &self.text, self.line).with_labels_after("_:");
        let (mut parser, mut triples) = (self.scope.turtle(), Vec::new());
        for statement in &self.statements {
            output.span = statement.span.clone();
            let text = &self.text[statement.span.clone()];
            match statement.kind {
                Kind::TooDeep => return output.note(Flaw::Fatal, "", too_deep("triple terms", TERM_DEPTH)),
                Kind::Formula => output.note(Flaw::Statement, "", "an N3 formula or rule is not RDF"),
                Kind::GraphStart if !is_graph_name(&mut parser, text) => {
                    parser = self.scope.turtle();
                    output.note(Flaw::Statement, "", "only a graph's name may stand before {");
                }
                Kind::GraphStart | Kind::Directive => (),
                Kind::Triples if text == b"}" => (),
                Kind::Triples => {
                    let parsed =
                        !statement.is_unfinished && feed(&mut parser, text, &mut triples, false).is_ok();
                    if !parsed || memchr::memchr(b'\\', text).is_some() && !is_between_statements(&mut parser)
                    {
                        triples = recover(text, Arc::make_mut(&mut self.scope), document, output);
                        parser = self.scope.turtle();
                    }
                    if let Some(at) = statement.line_break.filter(|_| !triples.is_empty()) {
                        output.note_at(Flaw::LineBreak, at, "a string of several lines needs triple quotes");
                    }
                    triples.drain(..).for_each(|triple| output.push(triple));
                }
            }
        }
    }
}

/// Whether what stands before the brace is nothing, or a term that could be a subject.
fn is_graph_name(parser: &mut LowLevelTurtleParser, text: &[u8]) -> bool {
    let name = match text[..text.len() - 1].split_at_checked(5) {
        Some((word, name @ [b' ' | b'\t' | b'\r' | b'\n' | b'<' | b'[' | b'#', ..]))
            if word.eq_ignore_ascii_case(b"graph") =>
        {
            name
        }
        _ => &text[..text.len() - 1],
    };
    name.is_empty() || is_subject(parser, name)
}

fn is_subject(parser: &mut LowLevelTurtleParser, text: &[u8]) -> bool {
    let mut triples = Vec::new();
    feed(parser, &[text, b" a <probe:> ."].concat(), &mut triples, false).is_ok()
        && matches!(&triples[..], [Triple { object: Term::NamedNode(object), .. }] if object == "probe:")
}

/// Parses one statement. The brace that closes a graph stands for a dot.
fn feed(
    parser: &mut LowLevelTurtleParser,
    text: &[u8],
    triples: &mut Vec<Triple>,
    is_last: bool,
) -> Result<(), TurtleSyntaxError> {
    let before_brace = text.strip_suffix(b"}");
    parser.extend_from_slice(before_brace.unwrap_or(text));
    parser.extend_from_slice(if before_brace.is_some() { b" .\n" } else { b"\n" });
    if is_last {
        parser.end();
    }
    triples.clear();
    while let Some(triple) = parser.parse_next() {
        triples.push(triple?);
    }
    Ok(())
}

/// A broken escape can swallow a closing quote, and leave the parser waiting for one without an error.
fn is_between_statements(parser: &mut LowLevelTurtleParser) -> bool {
    is_subject(parser, b"[]")
}

fn undeclared_prefix(error: &TurtleSyntaxError) -> Option<&str> {
    error.message().strip_prefix("The prefix ")?.strip_suffix(": has not been declared")
}

/// The triples of a statement that did not parse as it stands: after repairs, or as N3, or none.
fn recover(text: &[u8], scope: &mut Scope, document: &Document<'_>, output: &mut Output<'_>) -> Vec<Triple> {
    let (mut text, mut triples) = (text.to_vec(), Vec::new());
    let tags = repair_tags(&mut text);
    while let Err(error) = feed(&mut scope.turtle(), &text, &mut triples, true) {
        let at = output.span.start + (error.location().start.offset as usize).min(text.len());
        if let Some((prefix, iri)) =
            undeclared_prefix(&error).and_then(|it| Some((it, repair::usual_namespace(it)?)))
        {
            output.note_at(
                Flaw::Prefix,
                at,
                format_args!("{prefix}: is not declared; it usually means <{iri}>"),
            );
            document.declare(prefix, iri);
            scope.prefixes.insert(prefix.to_owned(), iri.to_owned());
            continue;
        }
        let is_n3 = crate::ingest::document::extension(document.name) == "n3";
        let as_n3 = is_n3.then(|| scope.n3().for_slice(&text).map(|quad| n3_triple(quad.ok()?)).collect());
        return as_n3.flatten().unwrap_or_else(|| {
            output.note_at(Flaw::Statement, at, super::cause(&error));
            Vec::new()
        });
    }
    tags.iter()
        .for_each(|tag| output.note(Flaw::Language, tag, format_args!("\"{tag}\" is not a language tag")));
    triples
}

fn n3_triple(quad: N3Quad) -> Option<Triple> {
    let term = |term: N3Term| match term {
        N3Term::NamedNode(node) => Some(Term::from(node)),
        N3Term::BlankNode(node) => Some(node.into()),
        N3Term::Literal(literal) => Some(literal.into()),
        _ => None,
    };
    let subject = NamedOrBlankNode::try_from(term(quad.subject)?).ok()?;
    Some(Triple::new(subject, NamedNode::try_from(term(quad.predicate)?).ok()?, term(quad.object)?))
}
