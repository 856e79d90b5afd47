//! Checks on single terms, and the repairs that are certain.

use oxiri::{Iri, IriRef};
use oxrdf::vocab::rdf;
use oxrdf::{BaseDirection, Literal, NamedNode, NamedNodeRef, Term};
use std::collections::{BTreeMap, HashSet};
use std::fmt::Write;
use std::sync::LazyLock;

pub(super) const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// What was repaired, each with what the source has in its place.
#[derive(Debug, Default)]
pub(crate) struct Repaired {
    /// For a literal, that is its language tag or else its datatype.
    pub terms: HashSet<(Term, String)>,
    /// The beginnings of IRIs, which a prefix or a base gave.
    pub namespaces: HashSet<(String, String)>,
}

impl Repaired {
    pub(super) fn append(&mut self, other: Self) {
        self.terms.extend(other.terms);
        self.namespaces.extend(other.namespaces);
    }

    /// Notes a prefix's namespace or a base, and the folder in which most IRIs that are relative to a base lie.
    pub(super) fn namespace(&mut self, repaired: &str, was: &str) {
        let folder = |iri: &str| iri[..iri.rfind('/').map_or(0, |last| last + 1)].to_owned();
        self.namespaces.insert((repaired.into(), was.into()));
        self.namespaces.extend(Some((folder(repaired), folder(was))).filter(|(now, was)| now != was));
    }
}

/// The bytes that may stand anywhere after an IRI's host.
const PLAIN: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], b'!');
    while byte <= b'~' {
        table[byte as usize] =
            !matches!(byte, b'"' | b'#' | b'%' | b'<' | b'>' | b'['..=b'^' | b'`' | b'{'..=b'}');
        byte += 1;
    }
    table
};

pub(super) fn is_iri(iri: &str) -> bool {
    is_plain_web_iri(iri.as_bytes()) || NamedNodeRef::new(iri).is_ok()
}

/// Accepts nearly all real IRIs, much faster than a full parser does.
fn is_plain_web_iri(iri: &[u8]) -> bool {
    let Some(rest) = iri.strip_prefix(b"http://").or_else(|| iri.strip_prefix(b"https://")) else {
        return false;
    };
    let plain = |part: &[u8]| part.iter().fold(true, |all, &byte| all & PLAIN[usize::from(byte)]);
    let Some(host) = memchr::memchr(b'/', rest) else { return false };
    let fragment = memchr::memchr(b'#', rest).unwrap_or(rest.len());
    memchr::memchr2(b':', b'@', &rest[..host]).is_none()
        && plain(&rest[..fragment])
        && plain(rest.get(fragment + 1..).unwrap_or_default())
}

/// Percent-encodes what an IRI may not hold, and resolves it if it is relative.
pub(super) fn iri(iri: &str, base: &Iri<String>) -> Option<NamedNode> {
    let mut repaired = String::with_capacity(iri.len() + 8);
    let fragment = iri.find('#');
    for (at, letter) in iri.char_indices() {
        let allowed = match letter {
            '#' => Some(at) == fragment,
            '%' => {
                iri.as_bytes().get(at + 1..at + 3).is_some_and(|code| code.iter().all(u8::is_ascii_hexdigit))
            }
            // An IPv6 host.
            '[' => iri[..at].ends_with("://"),
            ']' => repaired.contains("://[") && !repaired.contains(']'),
            _ if letter.is_ascii() => PLAIN[letter as usize],
            _ => is_wide_iri_letter(letter),
        };
        if allowed { repaired.push(letter) } else { percent_encode(letter, &mut repaired) }
    }
    if !is_iri(&repaired) {
        repaired = base.resolve(&IriRef::parse(repaired.as_str()).ok()?).ok()?.into_inner();
    }
    NamedNode::new(repaired).ok()
}

/// RFC 3987's `ucschar`.
fn is_wide_iri_letter(letter: char) -> bool {
    let code = u32::from(letter);
    matches!(code, 0xA0..=0xD7FF | 0xF900..=0xFDCF | 0xFDF0..=0xFFEF)
        || matches!(code, 0x1_0000..=0xD_FFFF | 0xE_1000..=0xE_FFFF) && code & 0xFFFF <= 0xFFFD
}

fn percent_encode(letter: char, iri: &mut String) {
    for byte in letter.encode_utf8(&mut [0; 4]).bytes() {
        let _ = write!(iri, "%{byte:02X}");
    }
}

/// Appends any text as one segment of an IRI: R2RML's "IRI-safe" form.
pub(super) fn push_segment(iri: &mut String, text: &str) {
    for letter in text.chars() {
        if letter.is_ascii_alphanumeric() || "-._~".contains(letter) || is_wide_iri_letter(letter) {
            iri.push(letter);
        } else {
            percent_encode(letter, iri);
        }
    }
}

pub(super) fn hex(bytes: &[u8]) -> String {
    let digit = |half: u8| char::from(b"0123456789ABCDEF"[usize::from(half)]);
    bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]).collect()
}

pub(super) fn is_language(tag: &str) -> bool {
    matches!(tag.len(), 2 | 3) && tag.bytes().all(|byte| byte.is_ascii_lowercase())
        || Literal::new_language_tagged_literal("", tag).is_ok()
}

/// The text under `en-us` for `en_US`, or under no tag if there is no telling.
pub(super) fn language(value: &str, tag: &str, direction: Option<BaseDirection>) -> Literal {
    let tag = tag.trim().replace('_', "-");
    match direction {
        Some(direction) => Literal::new_directional_language_tagged_literal(value, tag, direction),
        None => Literal::new_language_tagged_literal(value, tag),
    }
    .unwrap_or_else(|_| Literal::new_simple_literal(value))
}

pub(super) fn needs_language(datatype: NamedNodeRef<'_>) -> bool {
    datatype == rdf::LANG_STRING || datatype == rdf::DIR_LANG_STRING
}

pub(super) fn is_name(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

/// Whether `value` has the form of the XSD type `name`. Only numbers, truth values and times are checked.
pub(super) fn is_well_typed(value: &str, name: &str) -> bool {
    let digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = value.strip_prefix(['+', '-']).unwrap_or(value);
    match name {
        "string" => true,
        "integer" | "long" | "int" | "short" | "byte" | "negativeInteger" | "nonPositiveInteger" => {
            digits(unsigned)
        }
        "nonNegativeInteger" | "positiveInteger" | "unsignedLong" | "unsignedInt" | "unsignedShort"
        | "unsignedByte" => digits(value.strip_prefix('+').unwrap_or(value)),
        "decimal" => digits(&unsigned.replacen('.', "", 1)),
        "double" | "float" if unsigned.starts_with(char::is_alphabetic) => {
            unsigned == "INF" || value == "NaN"
        }
        "double" | "float" => value.parse::<f64>().is_ok(),
        "boolean" => matches!(value, "true" | "false" | "1" | "0"),
        "date" => value.parse::<oxsdatatypes::Date>().is_ok(),
        "dateTime" => value.parse::<oxsdatatypes::DateTime>().is_ok(),
        "time" => value.parse::<oxsdatatypes::Time>().is_ok(),
        "gYear" => value.parse::<oxsdatatypes::GYear>().is_ok(),
        "gYearMonth" => value.parse::<oxsdatatypes::GYearMonth>().is_ok(),
        "duration" => value.parse::<oxsdatatypes::Duration>().is_ok(),
        _ => true,
    }
}

/// The namespace that a prefix has in the profiled vocabularies.
pub(super) fn usual_namespace(prefix: &str) -> Option<&'static str> {
    static NAMESPACES: LazyLock<BTreeMap<String, String>> = LazyLock::new(|| {
        let profiles: toml::Table =
            include_str!("../../ontologies/vocabularies.toml").parse().unwrap_or_default();
        let field = |profile: &toml::Value, key: &str| Some(profile.get(key)?.as_str()?.to_owned());
        let profiles = profiles.get("vocabulary").and_then(toml::Value::as_array).into_iter().flatten();
        profiles
            .rev()
            .filter_map(|profile| field(profile, "prefix").zip(field(profile, "namespace")))
            .collect()
    });
    NAMESPACES.get(prefix).map(String::as_str)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_check_agrees_with_the_parser_and_repairs_leave_valid_iris_alone() {
        let pieces: Vec<char> = "aZ09/:@#%?[]{}| <\"^`\\.é\u{fffd}\u{e000}\u{7f}\n".chars().collect();
        let base = Iri::parse("http://example.org/".to_owned()).unwrap();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let tail: String = (0..random.usize(..7)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let anywhere = format!("http://{tail}");
            assert_eq!(is_iri(&anywhere), NamedNodeRef::new(&anywhere).is_ok(), "{anywhere}");
            let in_path = format!("http://example.org/{tail}");
            let repaired = iri(&in_path, &base).expect("a path can always be repaired");
            assert_eq!(is_iri(&in_path), NamedNodeRef::new(&in_path).is_ok(), "{in_path}");
            if !tail.contains('\u{e000}') {
                assert_eq!(repaired.as_str() == in_path, is_iri(&in_path), "{in_path}");
            }
        }
    }
}
