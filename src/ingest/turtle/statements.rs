//! Finds where the statements of Turtle and TriG end, without parsing them. That lets several cores
//! parse one file, and keeps an error from reaching past its own statement.

use crate::ingest::output::TERM_DEPTH;
use memchr::{memchr, memchr2, memchr3};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ingest) enum Kind {
    Triples,
    /// `@prefix` and its like.
    Directive,
    /// A graph's name and opening brace, which do not matter since all graphs are read as one.
    GraphStart,
    /// An N3 statement that quotes a graph.
    Formula,
    TooDeep,
}

pub(in crate::ingest) struct Statement {
    pub span: Range<usize>,
    pub kind: Kind,
    /// Where a string in single quotes first runs over a line's end.
    pub line_break: Option<usize>,
    /// Whether a dot or brace ends it, as opposed to the end of the text.
    pub closed: bool,
    /// Whether it, or a string or IRI in it, lacks its end.
    pub is_unfinished: bool,
}

/// The length of the keyword, if `text` starts with a directive.
pub(in crate::ingest) fn directive(text: &[u8]) -> Option<usize> {
    let at = usize::from(text.first() == Some(&b'@'));
    let starts = |word: &&str| {
        text.get(at..at + word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
            && text
                .get(at + word.len())
                .is_some_and(|next| b" \t\r\n<\"".contains(next) || at == 1 && *next == b':')
    };
    ["prefix", "base", "version"].into_iter().find(starts).map(|word| at + word.len())
}

/// Where the next statement starts: after spaces, comments, and the byte-order marks of joined files.
pub(in crate::ingest) fn skip_blanks(text: &[u8], mut at: usize) -> usize {
    loop {
        match text[at..] {
            [b' ' | b'\t' | b'\r' | b'\n' | 0x1A, ..] => at += 1,
            [0xEF, 0xBB, 0xBF, ..] => at += 3,
            [b'#', ..] => at = line_end(text, at),
            _ => return at,
        }
    }
}

pub(in crate::ingest) fn line_end(text: &[u8], at: usize) -> usize {
    memchr2(b'\n', b'\r', &text[at..]).map_or(text.len(), |length| at + length)
}

/// The statement at `start`. In N3, braces hold formulas; otherwise they hold a graph's statements, and
/// each ends a statement. Unless the text `is_complete`, one that more text could change is not `closed`.
pub(in crate::ingest) fn scan(text: &[u8], start: usize, is_n3: bool, is_complete: bool) -> Statement {
    let kind = if directive(&text[start..]).is_some() { Kind::Directive } else { Kind::Triples };
    let is_dotless = kind == Kind::Directive && text[start] != b'@';
    let mut statement =
        Statement { span: start..text.len(), kind, line_break: None, closed: false, is_unfinished: false };
    let (mut at, mut terms, mut braces) = (start, 0usize, 0usize);
    while let Some(skipped) = text[at..].iter().position(|&byte| SPECIAL[usize::from(byte)]) {
        at += skipped;
        let mut ends = false;
        at += match text[at..] {
            [b'\\', _, ..] | [b'{', b'|', ..] | [b'|', b'}', ..] => 2,
            [b'#', ..] => line_end(text, at) - at,
            [b'<', b'<', b'(', ..] => {
                terms += 1;
                if terms > TERM_DEPTH + 1 {
                    statement.kind = Kind::TooDeep;
                }
                3
            }
            [b'>', b'>', ..] => {
                terms = terms.saturating_sub(usize::from(text[..at].ends_with(b")")));
                2
            }
            [b'<', b'<', ..] | [b'<', b'=', b' ', ..] => 2,
            [b'<', ..] => {
                ends = is_dotless;
                let length = iri_length(&text[at..]);
                statement.is_unfinished |= length == 1;
                length
            }
            [b'"' | b'\'', ..] => {
                ends = is_dotless;
                let (length, line_break) = string_length(&text[at..]);
                if !is_complete && text[at + length..].trim_ascii_start().is_empty() {
                    break;
                }
                let length = line_break.map_or(length, |line| mend(&text[at..], length, line));
                statement.is_unfinished |= line_break.is_some();
                statement.line_break = statement.line_break.or(line_break.map(|line| at + line));
                length
            }
            [b'{', ..] if is_n3 => {
                statement.kind = Kind::Formula;
                braces += 1;
                1
            }
            [b'{', ..] => {
                (statement.kind, ends) = (Kind::GraphStart, true);
                1
            }
            [b'}', ..] if is_n3 => {
                braces = braces.saturating_sub(1);
                1
            }
            [b'}', ..] => {
                ends = true;
                1
            }
            [b'.', next, ..] => {
                ends = braces == 0 && ends_statement(text[..at].last(), next);
                1
            }
            _ => 1,
        };
        if ends && (is_complete || at < text.len()) {
            (statement.span.end, statement.closed) = (at, true);
            break;
        }
    }
    statement.is_unfinished |= !statement.closed;
    statement
}

const SPECIAL: [bool; 256] = {
    let (mut table, mut index, bytes) = ([false; 256], 0, b"\\#<>\"'{}|.");
    while index < bytes.len() {
        table[bytes[index] as usize] = true;
        index += 1;
    }
    table
};

/// A dot can also stand inside a number or a name.
fn ends_statement(before: Option<&u8>, next: u8) -> bool {
    b" \t\r\n#<[(@{}".contains(&next)
        || before.is_some_and(|byte| b" >\"'])".contains(byte)) && !next.is_ascii_digit()
}

/// An IRI that is not closed on its line counts as one byte.
fn iri_length(text: &[u8]) -> usize {
    match memchr3(b'>', b'\n', b'\r', &text[1..]) {
        Some(length) if text[length + 1] == b'>' => length + 2,
        Some(_) => 1,
        None => text.len(),
    }
}

/// The length up to the closing quotes, and where a short string first runs over a line's end.
fn string_length(text: &[u8]) -> (usize, Option<usize>) {
    let quote = text[0];
    let marks = if text.starts_with(&[quote; 3]) { 3 } else { 1 };
    let mut end = marks;
    while end < text.len() {
        end = memchr2(quote, b'\\', &text[end..]).map_or(text.len(), |length| end + length);
        if text[end..].starts_with(&[quote; 3][..marks]) {
            break;
        }
        end += if text.get(end) == Some(&b'\\') { 2 } else { 1 };
    }
    let length = text.len().min(end + marks);
    (length, (marks == 1).then(|| memchr2(b'\n', b'\r', &text[..length])).flatten())
}

/// A short string goes on past its `line` only if what follows the next quote can follow a string. Otherwise
/// its own quote is missing, and it stops before the line's final dot.
fn mend(text: &[u8], length: usize, line: usize) -> usize {
    match text[length..].trim_ascii_start().first() {
        Some(b'.' | b';' | b',' | b'@' | b'^' | b']' | b')') => length,
        _ => text[..line].trim_ascii_end().len().saturating_sub(1).max(1),
    }
}

/// Rewrites `@en_US` after a string as `@en-US`, which a parser would not take as one token otherwise.
/// Returns the tags as they were.
pub(in crate::ingest) fn repair_tags(text: &mut [u8]) -> Vec<String> {
    let (mut tags, mut at) = (Vec::new(), 0);
    while let Some(&byte) = text.get(at) {
        at += match byte {
            b'\\' => 2,
            b'#' => line_end(text, at) - at,
            b'<' if text[at..].starts_with(b"<<") => 2,
            b'<' => iri_length(&text[at..]),
            b'"' | b'\'' => string_length(&text[at..]).0,
            b'@' => {
                let rest = &mut text[at + 1..];
                let length = rest
                    .iter()
                    .take_while(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(byte))
                    .count();
                if memchr(b'_', &rest[..length]).is_some() {
                    tags.push(String::from_utf8_lossy(&rest[..length]).into_owned());
                    rest[..length].iter_mut().filter(|byte| **byte == b'_').for_each(|byte| *byte = b'-');
                }
                length + 1
            }
            _ => 1,
        };
    }
    tags
}
