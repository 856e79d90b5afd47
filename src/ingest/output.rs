//! The one way to the sink. Every triple that passes has valid IRIs, language tags and blank node
//! labels, so that SPARQL can name its terms and any syntax can write them.

use super::document::Document;
use super::notes::{Flaw, Notes};
use super::repair::{self, Repaired};
use super::text::line_breaks;
use memchr::memmem;
use oxrdf::{BlankNode, Literal, NamedNode, NamedOrBlankNode, Term, Triple};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt::Display;
use std::ops::Range;

const BATCH: usize = 2048;
/// Triple terms inside each other. Comparing and printing them recurses.
pub(super) const TERM_DEPTH: usize = 32;

/// Takes the triples of one block of a document, and sends the last of them when dropped.
pub(super) struct Output<'a> {
    document: &'a Document<'a>,
    block: usize,
    text: &'a [u8],
    /// The line on which `text` starts, or 0 where there are no lines.
    pub line: u64,
    /// The part of `text` that is being parsed.
    pub span: Range<usize>,
    /// Parsers label anonymous nodes with random hexadecimal numbers. These ones are in the text instead.
    written: FxHashSet<&'a [u8]>,
    anonymous: FxHashMap<u128, usize>,
    batch: Vec<Triple>,
    sent: u64,
    notes: Notes,
    repaired: Repaired,
}

impl<'a> Output<'a> {
    pub fn new(document: &'a Document<'a>, block: usize, text: &'a [u8], line: u64) -> Self {
        let (written, anonymous, batch, notes, repaired) = Default::default();
        Self {
            document,
            block,
            text,
            line,
            span: 0..text.len(),
            written,
            anonymous,
            batch,
            sent: 0,
            notes,
            repaired,
        }
    }

    /// Keeps the blank node labels that follow `marker` in the text, since other blocks may use them too.
    pub fn with_labels_after(mut self, marker: &str) -> Self {
        for start in memmem::find_iter(self.text, marker) {
            let rest = &self.text[start + marker.len()..];
            let rest = &rest[rest.iter().take_while(|byte| b"=\"' \t\n".contains(byte)).count()..];
            self.written.insert(&rest[..rest.iter().take_while(|byte| byte.is_ascii_hexdigit()).count()]);
        }
        self
    }

    pub fn note_at(&mut self, flaw: Flaw, offset: usize, cause: impl Display) {
        let Self { text, line, .. } = *self;
        let place = || (line + line_breaks(&text[..offset.min(text.len())]), cause.to_string());
        self.notes.add(flaw, self.document.name, place);
    }

    /// Notes a flaw where `quote` stands in the current span, or else at the span's start.
    pub fn note(&mut self, flaw: Flaw, quote: &str, cause: impl Display) {
        let (text, line, span) = (self.text, self.line, self.span.clone());
        self.notes.add(flaw, self.document.name, || {
            // An IRI may be written without its namespace.
            let quotes = [quote, quote.rsplit(['/', '#']).next().unwrap_or(quote)];
            let found = quotes.iter().find_map(|quote| memmem::find(&text[span.clone()], quote.as_bytes()));
            (line + line_breaks(&text[..span.start + found.unwrap_or(0)]), cause.to_string())
        });
    }

    pub fn push(&mut self, mut triple: Triple) {
        if self.triple(&mut triple, 0).is_some() {
            self.batch.push(triple);
            if self.batch.len() == BATCH {
                self.flush();
            }
        }
    }

    fn flush(&mut self) {
        if !self.batch.is_empty() {
            (self.document.load.sink)(&self.batch);
            self.sent += self.batch.len() as u64;
            self.batch.clear();
        }
    }

    fn triple(&mut self, triple: &mut Triple, depth: usize) -> Option<()> {
        match &mut triple.subject {
            NamedOrBlankNode::NamedNode(node) => self.iri(node)?,
            NamedOrBlankNode::BlankNode(node) => self.relabel(node),
        }
        self.iri(&mut triple.predicate)?;
        match &mut triple.object {
            Term::NamedNode(node) => self.iri(node)?,
            Term::BlankNode(node) => self.relabel(node),
            Term::Literal(literal) => self.literal(literal)?,
            Term::Triple(inner) if depth < TERM_DEPTH => self.triple(inner, depth + 1)?,
            Term::Triple(_) => {
                self.note(Flaw::Fatal, "", too_deep("triple terms", TERM_DEPTH));
                return None;
            }
        }
        Some(())
    }

    fn relabel(&mut self, node: &mut BlankNode) {
        let (file, label) = (self.document.id, node.as_str());
        *node = BlankNode::new_unchecked(match node.as_ref().unique_id() {
            Some(id) if !self.written.contains(label.as_bytes()) => {
                let next = self.anonymous.len();
                format!("{file}b{}n{}", self.block, self.anonymous.entry(id).or_insert(next))
            }
            _ if label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte)) => {
                [file, "_", label].concat()
            }
            _ => format!("{file}x{}", repair::hex(label.as_bytes())),
        });
    }

    fn within_limit(&mut self, text: &str) -> Option<()> {
        let limit = self.document.load.options.input.literal_bytes;
        if text.len() > limit {
            self.note(Flaw::Fatal, text, too_long(limit));
        }
        (text.len() <= limit).then_some(())
    }

    fn iri(&mut self, node: &mut NamedNode) -> Option<()> {
        let iri = node.as_str();
        self.within_limit(iri)?;
        if repair::is_iri(iri) {
            return Some(());
        }
        let Some(repaired) = repair::iri(iri, &self.document.load.base) else {
            self.note(Flaw::Triple, iri, format_args!("<{iri}> is not an IRI"));
            return None;
        };
        self.note(Flaw::Iri, iri, format_args!("<{iri}> is not a valid IRI; the nearest is {repaired}"));
        self.repaired.terms.insert((repaired.clone().into(), iri.into()));
        *node = repaired;
        Some(())
    }

    fn literal(&mut self, literal: &mut Literal) -> Option<()> {
        let value = literal.value();
        self.within_limit(value)?;
        if let Some(tag) = literal.language() {
            if !repair::is_language(tag) {
                let repaired = repair::language(value, tag, literal.direction());
                // XML switches the language off with an empty tag.
                if !tag.is_empty() {
                    self.note(Flaw::Language, value, format_args!("\"{tag}\" is not a language tag"));
                    self.repaired.terms.insert((repaired.clone().into(), tag.to_lowercase()));
                }
                *literal = repaired;
            }
        } else if repair::needs_language(literal.datatype()) {
            self.note(Flaw::Language, value, format_args!("{literal} has no language tag"));
            *literal = Literal::new_simple_literal(value);
            self.repaired.terms.insert((literal.clone().into(), String::new()));
        } else if let Some(name) =
            literal.datatype().as_str().strip_prefix(repair::XSD).filter(|name| repair::is_name(name))
        {
            if !repair::is_well_typed(value, name) {
                self.note(Flaw::IllTyped, value, format_args!("\"{value}\" is not an xsd:{name}"));
            }
        } else if !repair::is_iri(literal.datatype().as_str()) {
            let mut datatype = literal.datatype().into_owned();
            let was = datatype.as_str().to_owned();
            self.iri(&mut datatype)?;
            *literal = Literal::new_typed_literal(value, datatype);
            self.repaired.terms.insert((literal.clone().into(), was));
        }
        Some(())
    }
}

impl Drop for Output<'_> {
    fn drop(&mut self) {
        self.flush();
        let mut findings = self.document.findings();
        findings.triples += self.sent;
        findings.repaired.append(std::mem::take(&mut self.repaired));
        findings.notes.merge(std::mem::take(&mut self.notes));
    }
}

pub(super) fn too_long(limit: usize) -> String {
    format!("a value is longer than {limit} bytes, the limit set by input.literal_bytes")
}

pub(super) fn too_deep(what: &str, limit: usize) -> String {
    format!("{what} are nested more than {limit} deep")
}
