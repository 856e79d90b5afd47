//! What a DOCTYPE declares in the file itself: entities, and which attributes are IDs or refer to them.

use rustc_hash::FxHashMap;

/// Entities inside each other. A loop ends here too.
const DEPTH: usize = 16;
/// The names of U+00A0 to U+00FF. Files commonly take them from an external DTD.
const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg \
    plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute \
    Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve \
    Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc \
    atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute \
    ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum AttributeType {
    Id,
    References,
}

#[derive(Default)]
pub(super) struct Doctype {
    /// An entity that is external or holds markup has no text.
    entities: FxHashMap<String, Option<String>>,
    /// By element and attribute.
    pub attributes: FxHashMap<(String, String), AttributeType>,
}

impl Doctype {
    pub fn parse(mut text: &str) -> Self {
        let mut doctype = Self::default();
        while let Some((_, rest)) = text.split_once("<!") {
            if let Some(comment) = rest.strip_prefix("--") {
                text = comment.split_once("-->").map_or("", |(_, rest)| rest);
                continue;
            }
            text = rest;
            match std::iter::from_fn(|| token(&mut text)).collect::<Vec<_>>()[..] {
                ["ENTITY", name, value, ..] if name != "%" => {
                    let value =
                        value.strip_prefix(['"', '\'']).and_then(|value| value.strip_suffix(['"', '\'']));
                    // The text may come to stand inside an attribute's quotes.
                    let quoted = |value: &str| value.replace('"', "&quot;").replace('\'', "&apos;");
                    let value = value.filter(|value| !value.contains('<')).map(quoted);
                    doctype.entities.entry(name.to_owned()).or_insert(value);
                }
                ["ATTLIST", element, ref rest @ ..] => {
                    for pair in rest.windows(2) {
                        let kind = match pair[1] {
                            "ID" => AttributeType::Id,
                            "IDREF" | "IDREFS" => AttributeType::References,
                            _ => continue,
                        };
                        // The default before an attribute that is itself called ID.
                        if !pair[0].starts_with(['#', '"', '\'']) {
                            doctype.attributes.insert((element.to_owned(), pair[0].to_owned()), kind);
                        }
                    }
                }
                _ => (),
            }
        }
        doctype
    }

    /// Appends `text` with only XML's own references left in it, or gives up when entities need more than `room`.
    pub fn expand(
        &self,
        mut text: &str,
        markup: &mut String,
        room: &mut u64,
        depth: usize,
        note: &mut dyn FnMut(String),
    ) -> Option<()> {
        while let Some((before, rest)) = text.split_once('&') {
            markup.push_str(before);
            let length = rest.find(|letter: char| !letter.is_alphanumeric() && !"#_-.:".contains(letter));
            let name =
                length.filter(|&length| rest[length..].starts_with(';')).map_or("", |length| &rest[..length]);
            text = rest;
            let cause = match self.entities.get(name) {
                _ if is_built_in(name) => {
                    markup.push('&');
                    continue;
                }
                Some(Some(value)) => {
                    *room = room.checked_sub(value.len() as u64 + 1).filter(|_| depth < DEPTH)?;
                    self.expand(value, markup, room, depth + 1, note)?;
                    text = &rest[name.len() + 1..];
                    continue;
                }
                Some(None) => {
                    format!("&{name}; is an external entity or holds markup, so it is not expanded")
                }
                None if name.is_empty() => "a bare & should be written &amp;".to_owned(),
                None => match LATIN_1.split(' ').zip('\u{A0}'..).find(|(known, _)| *known == name) {
                    Some((_, letter)) => {
                        markup.push(letter);
                        text = &rest[name.len() + 1..];
                        continue;
                    }
                    None => format!("&{name}; is not declared in this file"),
                },
            };
            note(cause);
            markup.push_str("&amp;");
        }
        markup.push_str(text);
        Some(())
    }
}

fn is_built_in(name: &str) -> bool {
    let code = |digits: &str| {
        digits.strip_prefix('x').map_or(digits.parse(), |hex| u32::from_str_radix(hex, 16)).ok()
    };
    matches!(name, "amp" | "lt" | "gt" | "quot" | "apos")
        || name.strip_prefix('#').and_then(code).and_then(char::from_u32).is_some_and(|letter| letter != '\0')
}

/// The next word or quoted string of a declaration.
fn token<'a>(text: &mut &'a str) -> Option<&'a str> {
    let rest = text.trim_start();
    let length = match rest.chars().next().filter(|&first| first != '>')? {
        quote @ ('"' | '\'') => rest[1..].find(quote)? + 2,
        _ => rest.find(|letter: char| letter.is_whitespace() || letter == '>').unwrap_or(rest.len()),
    };
    *text = &rest[length..];
    Some(&rest[..length])
}
