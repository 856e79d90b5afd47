//! Turtle, TriG and N3. One thread cuts the text into blocks of whole statements and follows the
//! directives; any thread parses a block.

mod block;
pub(super) mod statements;

use super::document::Document;
use super::notes::Flaw;
use super::output::too_long;
use super::repair;
use super::text::{BLOCK, Text, line_breaks};
use block::{Block, Scope};
use oxttl::{TurtleParser, TurtleSyntaxError};
use statements::{Kind, Statement, directive, line_end, scan, skip_blanks};
use std::collections::BTreeMap;
use std::sync::Arc;

struct Cutter<'a, 'b> {
    document: &'a Document<'a>,
    text: &'a mut Text<'b>,
    rest: Vec<u8>,
    /// Where the text that is in no block yet starts in `rest`, and its line.
    start: usize,
    line: u64,
    ended: bool,
    is_n3: bool,
    in_graph: bool,
    scope: Arc<Scope>,
}

pub(super) fn read(document: &Document<'_>, text: &mut Text<'_>) {
    let scope = Arc::new(Scope { base: document.load.base.to_string(), prefixes: BTreeMap::new() });
    let is_n3 = super::document::extension(document.name) == "n3";
    let mut cutter = Cutter {
        document,
        text,
        rest: Vec::new(),
        start: 0,
        line: 1,
        ended: false,
        is_n3,
        in_graph: false,
        scope,
    };
    document.parse_blocks(|| cutter.next_block(), |number, block| block.parse(document, number));
    if cutter.in_graph && !document.is_refused() {
        document.note(Flaw::Rest, cutter.line, "the file ends inside a graph");
    }
}

impl Cutter<'_, '_> {
    fn next_block(&mut self) -> Option<Block> {
        let mut statements: Vec<Statement> = Vec::new();
        loop {
            let end = statements.last().map_or(self.start, |last| self.start + last.span.end);
            let at = skip_blanks(&self.rest, end);
            let is_whole = |statement: &Statement| self.ended || statement.closed;
            let statement =
                (at < self.rest.len()).then(|| scan(&self.rest, at, self.is_n3, self.ended)).filter(is_whole);
            match statement {
                Some(statement) if statement.kind == Kind::Directive && statements.is_empty() => {
                    self.advance(at);
                    let end = self.directive_end(statement.span.end);
                    self.follow(end);
                    self.advance(end);
                }
                Some(mut statement) if statement.kind != Kind::Directive => {
                    let last = self.rest[statement.span.end - 1];
                    self.in_graph = statement.kind == Kind::GraphStart || self.in_graph && last != b'}';
                    statement.span = at - self.start..statement.span.end - self.start;
                    statement.line_break = statement.line_break.map(|at| at - self.start);
                    statements.push(statement);
                }
                _ if !statements.is_empty() => {
                    let (text, line) = (self.rest[self.start..end].to_vec(), self.line);
                    self.advance(end);
                    return Some(Block { text, line, statements, scope: self.scope.clone() });
                }
                _ => self.read_more(at)?,
            }
        }
    }

    fn advance(&mut self, to: usize) {
        self.line += line_breaks(&self.rest[self.start..to]);
        self.start = to;
    }

    /// Reads on to complete the statement at `at`.
    fn read_more(&mut self, at: usize) -> Option<()> {
        (!self.ended).then_some(())?;
        let blank_lines = memchr::memrchr(b'\n', &self.rest[self.start..at]).map_or(0, |length| length + 1);
        self.advance(self.start + blank_lines);
        self.rest.drain(..std::mem::take(&mut self.start));
        // A statement holds many values, so only a stretch without quotes or brackets shows one too long.
        let limit = self.document.load.options.input.literal_bytes;
        let last_mark = memchr::memrchr3(b'"', b'\'', b'>', &self.rest);
        if last_mark.is_some_and(|mark| {
            self.rest[mark] != b'>' && self.rest.len() - mark > limit.saturating_add(BLOCK)
        }) {
            self.document.note(Flaw::Fatal, self.line, too_long(limit));
            return None;
        }
        let count = BLOCK.max(self.rest.len());
        self.ended = self.text.append_to(&mut self.rest, count);
        Some(())
    }

    /// A directive without its dot must not take the next one with it.
    fn directive_end(&self, end: usize) -> usize {
        let first_line = line_end(&self.rest[..end], self.start);
        if directive(&self.rest[skip_blanks(&self.rest[..end], first_line)..end]).is_some() {
            first_line
        } else {
            end
        }
    }

    /// Applies the directive that runs from `start` to `end`.
    fn follow(&mut self, end: usize) {
        let (document, line) = (self.document, self.line);
        let parser = TurtleParser::new().lenient().with_base_iri(&self.scope.base).unwrap_or_default();
        let mut parser = parser.for_slice(&self.rest[self.start..end]);
        if let Some(result) = parser.next() {
            let cause =
                result.map_or_else(|error| cause(&error), |_| "a directive must end with a dot".into());
            return document.note(Flaw::Statement, line, cause);
        }
        let valid = |iri: &str| {
            if repair::is_iri(iri) {
                return Some(iri.to_owned());
            }
            let repaired = repair::iri(iri, &document.load.base);
            let flaw = if repaired.is_some() { Flaw::Iri } else { Flaw::Statement };
            document.note(flaw, line, format_args!("<{iri}> is not a valid IRI"));
            let repaired = repaired?.into_string();
            document.findings().repaired.namespace(&repaired, iri);
            Some(repaired)
        };
        let scope = Arc::make_mut(&mut self.scope);
        if let Some(base) = parser.base_iri().and_then(valid) {
            scope.base = base;
        }
        for (prefix, iri) in parser.prefixes().filter_map(|(prefix, iri)| Some((prefix, valid(iri)?))) {
            document.declare(prefix, &iri);
            scope.prefixes.insert(prefix.to_owned(), iri);
        }
    }
}

/// The parser's message, with a hint where it is bare.
pub(super) fn cause(error: &TurtleSyntaxError) -> String {
    match error.message() {
        "Unexpected end" | "Unexpected end of file" => {
            "unfinished: a quote, a bracket or the final dot is missing".into()
        }
        message => message.into(),
    }
}
