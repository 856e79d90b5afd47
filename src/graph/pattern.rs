//! A SPARQL group pattern that someone wrote, kept as its tokens so that it can be spliced into a query.
//!
//! Its author's text is kept, which reads better than the algebra would. Prefixed names are expanded, and variables and
//! IRIs stand apart, so that a query can give them its own names.

use oxiri::{Iri, IriParseError, IriRef};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The keywords that begin a line, where they stand in no brackets.
const CLAUSES: [&str; 6] = ["BIND", "FILTER", "MINUS", "OPTIONAL", "UNION", "VALUES"];

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct GroupPattern {
    lines: Vec<Vec<Token>>,
    /// It has only triples and paths, so it means the same among other patterns as on its own.
    pub is_plain: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Token {
    Text(String),
    Iri(String),
    /// One of the variables that it is there to bind, by its place among them.
    End(usize),
    Variable(String),
}

fn is_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// The length of the run of letters at the start of a text.
fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|letter| !belongs(letter)).unwrap_or(text.len())
}

/// The length of the string that opens a text, with its quotation marks.
fn string(text: &str) -> Option<usize> {
    let mark = ["\"\"\"", "'''", "\"", "'"].into_iter().find(|mark| text.starts_with(mark))?;
    let mut letters = text.char_indices().skip(mark.len());
    loop {
        match letters.next()? {
            (_, '\\') => _ = letters.next(),
            (place, _) if text[place..].starts_with(mark) => return Some(place + mark.len()),
            _ => {}
        }
    }
}

/// The prefix and the local name that open a text, as they are written.
fn prefixed(text: &str) -> Option<(&str, &str)> {
    let prefix = &text[..run(text, |letter| is_name(letter) || "-.".contains(letter))];
    let rest = text[prefix.len()..].strip_prefix(':')?;
    let (mut letters, mut end) = (rest.char_indices(), 0);
    while let Some((place, letter)) = letters.next() {
        match letter {
            '\\' => end = place + 1 + letters.next()?.1.len_utf8(),
            '.' => {}
            _ if is_name(letter) || "-:%".contains(letter) => end = place + letter.len_utf8(),
            _ => break,
        }
    }
    (prefix == "_" || prefix.chars().next().is_none_or(char::is_alphabetic)).then(|| (prefix, &rest[..end]))
}

/// Why a text cannot be read as a pattern.
#[derive(Debug, thiserror::Error)]
pub(crate) enum BadPattern {
    #[error("a string has no closing quotation mark")]
    OpenString,
    #[error("a bracket is not closed")]
    OpenBracket,
    #[error("a `{0}` closes nothing")]
    StrayBracket(char),
    #[error("{0} is no IRI: {1}")]
    Iri(String, IriParseError),
    #[error("the prefix `{0}:` is not declared")]
    Prefix(String),
    #[error("it must bind ?{0}")]
    Unbound(String),
}

impl GroupPattern {
    /// `ends` are the names of the variables that it is there to bind. Whether it parses is not checked here.
    pub fn read(
        text: &str,
        ends: &[&str],
        prefixes: &BTreeMap<String, String>,
        base: &str,
    ) -> Result<Self, BadPattern> {
        let (mut pattern, mut rest, mut depth) =
            (Self { lines: vec![Vec::new()], is_plain: true }, text, 0usize);
        while let Some(first) = rest.chars().next() {
            let is_in_iri = |letter: char| letter > ' ' && !"<>\"{}|^`\\".contains(letter);
            let iri = rest.strip_prefix('<').map(|iri| iri.split_at(run(iri, is_in_iri)));
            let word = |start: usize| start + run(&rest[start..], is_name);
            let (length, token) = match (first, iri, prefixed(rest)) {
                ('#', ..) => (run(rest, |letter| letter != '\n'), Some(Token::Text(" ".into()))),
                _ if first.is_whitespace() => (run(rest, char::is_whitespace), Some(Token::Text(" ".into()))),
                ('"' | '\'', ..) => (string(rest).ok_or(BadPattern::OpenString)?, None),
                ('?' | '$', ..) if word(1) > 1 => {
                    let name = &rest[1..word(1)];
                    let end = ends.iter().position(|&end| end == name);
                    (word(1), Some(end.map_or_else(|| Token::Variable(name.into()), Token::End)))
                }
                ('@', ..) => (1 + run(&rest[1..], |letter| is_name(letter) || letter == '-'), None),
                (_, Some((iri, after)), _) if after.starts_with('>') => {
                    let whole = Iri::parse(base).and_then(|base| base.resolve(&IriRef::parse(iri)?));
                    let whole = whole.map_err(|cause| BadPattern::Iri(format!("<{iri}>"), cause))?;
                    (iri.len() + 2, Some(Token::Iri(whole.into_inner())))
                }
                (.., Some(("_", name))) => (name.len() + 2, Some(Token::Variable(format!("_:{name}")))),
                (.., Some((prefix, name))) => {
                    let namespace = prefixes.get(prefix).ok_or_else(|| BadPattern::Prefix(prefix.into()))?;
                    let iri = format!("{namespace}{}", name.replace('\\', ""));
                    Iri::parse(&*iri).map_err(|cause| BadPattern::Iri(format!("{prefix}:{name}"), cause))?;
                    (prefix.len() + 1 + name.len(), Some(Token::Iri(iri)))
                }
                _ => (word(0).max(first.len_utf8()), None),
            };
            let piece;
            (piece, rest) = rest.split_at(length);
            if depth == 0 && CLAUSES.iter().any(|clause| clause.eq_ignore_ascii_case(piece)) {
                pattern.lines.push(Vec::new());
            }
            match piece {
                "{" | "(" | "[" => depth += 1,
                "}" | ")" | "]" => depth = depth.checked_sub(1).ok_or(BadPattern::StrayBracket(first))?,
                _ => {}
            }
            let is_keyword =
                token.is_none() && first.is_alphabetic() && !["a", "true", "false"].contains(&piece);
            pattern.is_plain &= !is_keyword && piece != "{";
            pattern.push(token.unwrap_or_else(|| Token::Text(piece.into())));
            if depth == 0 && piece == "." && !rest.starts_with(|letter: char| letter.is_ascii_digit()) {
                pattern.lines.push(Vec::new());
            }
        }
        let is_space = |token: &mut Token| *token == Token::Text(" ".into());
        pattern.lines.iter_mut().for_each(|line| _ = line.pop_if(is_space));
        pattern.lines.retain(|line| !line.is_empty());
        if let Some(line) = pattern.lines.last_mut().filter(|_| pattern.is_plain)
            && line.last() != Some(&Token::Text(".".into()))
        {
            line.extend([" ", "."].map(|text| Token::Text(text.into())));
        }
        match (0..ends.len()).find(|&end| !pattern.tokens().any(|token| *token == Token::End(end))) {
            _ if depth > 0 => Err(BadPattern::OpenBracket),
            Some(end) => Err(BadPattern::Unbound(ends[end].into())),
            None => Ok(pattern),
        }
    }

    /// The same, less the solutions that leave one of so many ends unbound or start at a literal.
    pub fn guarded(&self, ends: usize) -> Self {
        let text = |text: &str| Token::Text(text.into());
        let mut test = vec![text("FILTER(!isLiteral("), Token::End(0)];
        test.extend((1..ends).flat_map(|end| [text(") && BOUND("), Token::End(end)]));
        test.push(text("))"));
        Self { lines: [&self.lines[..], &[test]].concat(), is_plain: false }
    }

    /// The pattern with one more step from its second end.
    pub fn followed_by(&self, iri: &str) -> Self {
        // No variable of the author's has a space in its name.
        let (middle, text) = (Token::Variable("subject node".into()), |text: &str| Token::Text(text.into()));
        let renamed = |token: &Token| if *token == Token::End(1) { middle.clone() } else { token.clone() };
        let mut lines =
            Vec::from_iter(self.lines.iter().map(|line| Vec::from_iter(line.iter().map(renamed))));
        if !self.is_plain {
            lines = [vec![vec![text("{")]], lines, vec![vec![text("}")]]].concat();
        }
        lines.push(vec![middle, text(" "), Token::Iri(iri.into()), text(" "), Token::End(1), text(" .")]);
        Self { lines, ..*self }
    }

    fn push(&mut self, token: Token) {
        let Some(line) = self.lines.last_mut() else { return };
        if token != Token::Text(" ".into()) || line.last().is_some_and(|last| *last != token) {
            line.push(token);
        }
    }

    fn tokens(&self) -> impl Iterator<Item = &Token> {
        self.lines.iter().flatten()
    }

    pub fn iris(&self) -> impl Iterator<Item = &str> {
        self.tokens().filter_map(|token| if let Token::Iri(iri) = token { Some(&**iri) } else { None })
    }

    /// The tokens of a pattern that is one triple.
    pub fn triple(&self) -> Option<[&Token; 3]> {
        let is_mark = |token: &&Token| matches!(token, Token::Text(text) if text == " " || text == ".");
        Vec::from_iter(self.tokens().filter(|token| !is_mark(token))).try_into().ok()
    }

    /// Its lines, with these terms at its ends. `name` is asked once for each other variable.
    pub fn write<'a>(&'a self, ends: &[String], mut name: impl FnMut(&Token) -> String) -> Vec<String> {
        let mut names = Vec::<(&Token, String)>::new();
        let mut write = |token: &'a Token| match token {
            Token::Text(text) => text.clone(),
            Token::End(end) => ends[*end].clone(),
            _ => {
                if names.iter().all(|known| known.0 != token) {
                    names.push((token, name(token)));
                }
                names.iter().filter(|known| known.0 == token).map(|known| &*known.1).collect()
            }
        };
        self.lines.iter().map(|line| line.iter().map(&mut write).collect()).collect()
    }

    /// As a group that needs no prefixes, with `?end0` and `?end1` at its ends.
    pub fn standalone(&self) -> String {
        let mut variables = 0..;
        let name = |token: &Token| match token {
            Token::Iri(iri) => format!("<{iri}>"),
            _ => format!("?v{}", variables.next().unwrap_or(0)),
        };
        format!("{{ {} }}", self.write(&["?end0".into(), "?end1".into()], name).join("\n"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<GroupPattern, BadPattern> {
        GroupPattern::read(text, &["x"], &[("e".into(), "urn:e:".into())].into(), "http://example.org/")
    }

    #[test]
    fn renames_variables_and_leaves_strings_alone() {
        let text =
            "?x e:a.b/<c>? _:n . # ?x\n _:n e:d\\/e $y FILTER(?y < 1.5 || ?y > \"e:a ?x # \\\" }\"@en-GB)";
        let pattern = read(text).unwrap();
        let expected = "{ ?end0 <urn:e:a.b>/<http://example.org/c>? ?v0 .\n?v0 <urn:e:d/e> ?v1\n\
            FILTER(?v1 < 1.5 || ?v1 > \"e:a ?x # \\\" }\"@en-GB) }";
        assert_eq!((&*pattern.standalone(), pattern.is_plain), (expected, false));
        assert_eq!(read("?x a e:A.").unwrap().standalone(), "{ ?end0 a <urn:e:A>. }");
        assert!(read("?x a e:A ; e:b [ e:c true ]").unwrap().is_plain);
    }

    #[test]
    fn names_what_is_wrong() {
        let faults = ["?x f:a 1", "?x e:a \"b", "?x e:a 1 } {", "{ ?x e:a 1", "?y e:a 1"];
        let causes = [
            "the prefix `f:` is not declared",
            "a string has no closing quotation mark",
            "a `}` closes nothing",
            "a bracket is not closed",
            "it must bind ?x",
        ];
        assert_eq!(faults.map(|text| read(text).unwrap_err().to_string()), causes);
    }
}
