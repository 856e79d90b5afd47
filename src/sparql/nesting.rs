//! Refuses SPARQL text that would overflow the parser's stack or keep it busy.
//!
//! The parser cannot be interrupted. It recurses at each bracket, builds a tree as deep as a chain
//! of operators is long, and may read the arguments of a call twice, which compounds when calls
//! nest. This scan bounds all three. Where it cannot tell code from quoted text, it assumes the worst.

use super::Refusal;

/// Operators, brackets and separators. A variable counts for several, as lists of them are
/// compared pairwise.
const MARKS: usize = 50_000;
const MARKS_PER_VARIABLE: usize = 8;
/// The bytes that the parser may have to read, rereading included.
const READING: u64 = 4 << 20;

#[derive(Default)]
struct Scan {
    /// Each open bracket, and how often the reading of its contents may have doubled.
    open: Vec<(u8, u32)>,
    /// Negations whose operand has not ended.
    negations: u32,
    /// The last byte that was not space or comment.
    previous: u8,
    /// Set once text might be code: from then on every bracket opens and none closes.
    blind: bool,
    marks: usize,
    reading: u64,
}

pub(super) fn check(sparql: &str, most_depth: usize) -> Result<(), Refusal> {
    let mut scan = Scan::default();
    let mut rest = sparql.as_bytes();
    while !rest.is_empty() {
        let length = scan.token(rest).min(rest.len());
        scan.reading += (length as u64) << scan.doublings().min(30);
        if scan.open.len() > most_depth {
            return Err(Refusal::limit("depth", format!("the query nests more than {most_depth} deep")));
        } else if scan.marks > MARKS || scan.reading > READING {
            return Err(Refusal::Invalid("the query has too many operators or nested calls".into()));
        }
        rest = &rest[length..];
    }
    Ok(())
}

impl Scan {
    fn doublings(&self) -> u32 {
        self.open.last().map_or(0, |bracket| bracket.1) + self.negations
    }

    /// Whether the last token may have been a name or value.
    fn after_operand(&self) -> bool {
        !b"([{,;=!&|^/*+".contains(&self.previous)
    }

    /// Takes in the token that `text` starts with, and gives its length.
    fn token(&mut self, text: &[u8]) -> usize {
        let first = text[0];
        let mut length = 1;
        match first {
            b' ' | b'\t' | b'\r' | b'\n' => return 1,
            b'#' if !self.blind => return memchr::memchr2(b'\r', b'\n', text).unwrap_or(text.len()),
            b'\\' if !self.blind => length = 2,
            b'"' | b'\'' if !self.blind => length = self.string(text),
            b'<' if text.starts_with(b"<<") => self.enter(first, true),
            b'<' if !self.blind => length = self.iri(text),
            b'(' => self.enter(first, self.blind || self.after_operand() && self.previous != b')'),
            b'[' | b'{' => self.enter(first, first == b'['),
            b'>' if text.starts_with(b">>") && self.inside(b'<') => {
                self.leave(b'<');
                length = 2;
            }
            b')' => self.leave(b'('),
            b']' => self.leave(b'['),
            b'}' => self.leave(b'{'),
            b'!' => self.negations += 1,
            b'?' | b'$' => self.marks += MARKS_PER_VARIABLE,
            _ => self.marks += usize::from(b"+-*/|&^.,;".contains(&first)),
        }
        if !self.blind && b"?$=".contains(&first) {
            self.negations = 0;
        }
        self.previous = if first == b'<' && length > 1 { b'>' } else { first };
        length
    }

    fn inside(&self, bracket: u8) -> bool {
        self.open.last().is_some_and(|open| open.0 == bracket)
    }

    fn enter(&mut self, bracket: u8, doubles: bool) {
        self.open.push((bracket, self.doublings() + u32::from(doubles)));
        self.negations = 0;
        self.marks += 1;
    }

    fn leave(&mut self, bracket: u8) {
        if let Some(place) = self.open.iter().rposition(|open| open.0 == bracket).filter(|_| !self.blind) {
            self.open.truncate(place);
            self.negations = 0;
        }
    }

    /// The length of a quoted string. A faulty long one is read by the parser as several short ones.
    fn string(&mut self, text: &[u8]) -> usize {
        let long = text.starts_with(&[text[0]; 3]);
        let quote = &text[..if long { 3 } else { 1 }];
        let mut at = quote.len();
        while at < text.len() {
            match &text[at..] {
                rest if rest.starts_with(quote) => return at + quote.len(),
                [b'\\', b't' | b'b' | b'n' | b'r' | b'f' | b'"' | b'\'' | b'\\', ..] => at += 2,
                [b'\\', ..] if long => break,
                _ => at += 1,
            }
        }
        self.blind = long;
        if long { 1 } else { text.len() }
    }

    /// The length of an IRI, or 1 if this `<` may be an operator.
    fn iri(&mut self, text: &[u8]) -> usize {
        let end = text[1..].iter().position(|byte| *byte <= b' ' || b"<>\"{}|^`".contains(byte));
        let Some(end) = end.filter(|&end| text[end + 1] == b'>') else { return 1 };
        let iri = &text[1..=end];
        let scheme = iri.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        let may_be_code = self.previous == b'<' || self.inside(b'(') && self.after_operand();
        if !may_be_code || iri[scheme..].starts_with(b"://") {
            return end + 2;
        }
        self.blind = iri.iter().any(|byte| b"'#()[]".contains(byte));
        1
    }
}
