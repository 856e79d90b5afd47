//! XML as balanced pieces of markup, with line ends normalised and entities expanded under a limit.
//! Nothing outside the file is ever read.

mod doctype;
pub(super) mod plain;
pub(super) mod rdf;
mod tree;

use super::document::Document;
use super::notes::Flaw;
use super::output::{too_deep, too_long};
use super::text::{Text, line_breaks};
use doctype::Doctype;
use quick_xml::events::{BytesStart, Event};
use std::io::{Read, Take};

/// Elements inside each other.
const DEPTH: usize = 2000;
/// Bytes that entities may add whatever the file's size.
const ALLOWANCE: u64 = 1 << 20;
/// Bytes of escaped text that one byte of a value can take.
const ESCAPED: u64 = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Piece {
    Start,
    /// An element that starts and ends with one tag.
    Empty,
    End,
    Text,
    /// A comment or the like, of which only the line breaks are left.
    Blank,
}

struct Pieces<'a> {
    document: &'a Document<'a>,
    reader: quick_xml::Reader<Take<Text<'a>>>,
    buffer: Vec<u8>,
    doctype: Doctype,
    /// Bytes that entities have added.
    added: u64,
    /// The last piece as XML, and the lines on which it starts and ends.
    markup: String,
    line: u64,
    last_line: u64,
    /// Elements open after the last piece.
    depth: usize,
}

impl<'a> Pieces<'a> {
    fn new(document: &'a Document<'a>, text: Text<'a>) -> Self {
        let (buffer, doctype, markup) = Default::default();
        let reader = quick_xml::Reader::from_reader(text.take(0));
        Self { document, reader, buffer, doctype, added: 0, markup, line: 1, last_line: 1, depth: 0 }
    }

    /// The next piece, or none at the end or after an error, which is noted.
    fn next(&mut self) -> Option<Piece> {
        self.line = self.last_line;
        self.read().unwrap_or_else(|(flaw, cause)| {
            self.document.note(flaw, self.line, cause);
            None
        })
    }

    fn read(&mut self) -> Result<Option<Piece>, (Flaw, String)> {
        let input = &self.document.load.options.input;
        self.reader
            .get_mut()
            .set_limit((input.literal_bytes as u64).saturating_mul(ESCAPED).saturating_add(ALLOWANCE));
        self.buffer.clear();
        self.markup.clear();
        let event = self.reader.read_event_into(&mut self.buffer);
        if self.reader.get_ref().limit() == 0 {
            return Err((Flaw::Fatal, too_long(input.literal_bytes)));
        }
        let event = event.map_err(|error| (Flaw::Rest, error.to_string()))?;
        let content = String::from_utf8_lossy(&event);
        let content = if content.contains('\r') {
            content.replace("\r\n", "\n").replace('\r', "\n").into()
        } else {
            content
        };
        let (piece, before, after) = match event {
            Event::Start(_) => (Piece::Start, "<", ">"),
            Event::Empty(_) => (Piece::Empty, "<", "/>"),
            Event::End(_) => (Piece::End, "</", ">"),
            Event::Text(_) | Event::CData(_) => (Piece::Text, "", ""),
            Event::Eof if self.depth > 0 => {
                return Err((Flaw::Rest, "the file ends inside an element".into()));
            }
            Event::Eof => return Ok(None),
            _ => (Piece::Blank, "<!--", "-->"),
        };
        self.markup.push_str(before);
        match event {
            Event::CData(_) => self.markup.push_str(&quick_xml::escape::escape(&*content)),
            Event::DocType(_) => self.doctype = Doctype::parse(&content),
            _ if piece == Piece::Blank => self.markup.extend(content.matches('\n')),
            _ => {
                let allowed = self
                    .reader
                    .buffer_position()
                    .saturating_mul(input.entity_ratio)
                    .saturating_add(ALLOWANCE);
                let mut room = allowed.saturating_sub(self.added);
                let note = &mut |cause: String| self.document.note(Flaw::Entity, self.line, cause);
                self.doctype.expand(&content, &mut self.markup, &mut room, 0, note).ok_or_else(|| {
                    let ratio = input.entity_ratio;
                    (Flaw::Fatal, format!("entities loop, or grow to over {ratio} times the file's size, the limit set by input.entity_ratio"))
                })?;
                self.added = allowed - room;
            }
        }
        self.markup.push_str(after);
        self.last_line += line_breaks(&self.buffer);
        self.depth = (self.depth + usize::from(piece == Piece::Start))
            .saturating_sub(usize::from(piece == Piece::End));
        if self.depth > DEPTH {
            return Err((Flaw::Fatal, too_deep("elements", DEPTH)));
        }
        Ok(Some(piece))
    }

    /// The last piece, if it opened an element.
    fn tag(&self) -> BytesStart<'_> {
        let content = &self.markup[1..self.markup.len() - 1];
        let content = content.strip_suffix('/').unwrap_or(content);
        BytesStart::from_content(content, content.find([' ', '\t', '\n']).unwrap_or(content.len()))
    }

    /// The names and values of that element's attributes. A malformed one ends them, with a note.
    fn attributes(&self) -> Vec<(String, String)> {
        let tag = self.tag();
        let pairs = tag.attributes().map(|attribute| {
            let attribute = attribute?;
            let value = attribute.unescape_value()?.into_owned();
            quick_xml::Result::Ok((String::from_utf8_lossy(attribute.key.0).into_owned(), value))
        });
        pairs
            .map_while(|pair| {
                pair.map_err(|error| self.document.note(Flaw::Statement, self.line, error)).ok()
            })
            .collect()
    }
}
