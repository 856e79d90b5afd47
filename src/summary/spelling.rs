//! Identifiers, addresses and values as a reader would spell them.

use super::known;
use crate::graph::local_name;
use crate::language::starts_hump;

const SHORTEST_HASH: usize = 20;

/// An identifier as words: `hasPhDStudent_2` gives `has Ph D Student 2`.
pub(crate) fn spell_out(identifier: &str) -> String {
    let letters: Vec<char> = percent_decoded(identifier).chars().collect();
    let mut words = String::new();
    for (place, &letter) in letters.iter().enumerate() {
        if place > 0 && starts_hump(letters[place - 1], letter, letters.get(place + 1).copied()) {
            words.push(' ');
        }
        words.push(if letter == '_' { ' ' } else { letter });
    }
    words.trim().to_owned()
}

fn percent_decoded(text: &str) -> std::borrow::Cow<'_, str> {
    percent_encoding::percent_decode_str(text).decode_utf8().unwrap_or(text.into())
}

/// What to call a thing that the data gives no name: its label in a profile, or the end of its address.
pub(crate) fn address_name(iri: &str) -> std::borrow::Cow<'_, str> {
    let site = iri.split_once("://").and_then(|(_, rest)| rest.split_once('/'));
    let is_home = |path: &str| path.len() == 3 && path.ends_with('/') || path.starts_with("index.");
    match (known(iri).label, site) {
        (Some(label), _) => label.into(),
        (_, Some((host, path))) if is_home(path) => host.into(),
        _ => percent_decoded(local_name(iri)),
    }
}

/// The text that was meant, if `text` is UTF-8 that was read as Latin-1 or Windows-1252 and encoded again.
pub(crate) fn ungarbled(text: &str) -> Option<String> {
    if !text.contains(|letter| ('\u{c2}'..='\u{ef}').contains(&letter)) {
        return None;
    }
    let byte = |letter: char| {
        u8::try_from(letter).ok().or_else(|| {
            match *encoding_rs::WINDOWS_1252.encode(letter.encode_utf8(&mut [0; 4])).0 {
                [byte] => Some(byte),
                _ => None,
            }
        })
    };
    let once = String::from_utf8(text.chars().map(byte).collect::<Option<_>>()?).ok()?;
    Some(ungarbled(&once).unwrap_or(once))
}

/// A floating-point number without its exponent, unless that would make it very long.
pub(crate) fn plain_number(text: &str, xsd_type: Option<&str>) -> Option<String> {
    let number: f64 = text
        .parse()
        .ok()
        .filter(|_| matches!(xsd_type, Some("double" | "float")) && text.contains(['e', 'E']))?;
    (number == 0.0 || (1e-6..1e15).contains(&number.abs())).then(|| number.to_string())
}

/// Whether a text is a hash or a UUID.
pub(crate) fn is_opaque(text: &str) -> bool {
    let is_hash = |run: &str| {
        let digits = run.bytes().filter(u8::is_ascii_digit).count();
        run.len() >= SHORTEST_HASH && digits > 2 && run.bytes().any(|byte| byte.is_ascii_alphabetic())
    };
    let runs = text.split(|letter: char| !letter.is_ascii_hexdigit() && letter != '-');
    !text.contains([' ', '/']) && runs.into_iter().any(is_hash)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spells_out_identifiers() {
        assert_eq!(spell_out("hasISBNCode"), "has ISBN Code");
        assert_eq!(spell_out("S%C3%A3o_Paulo"), "São Paulo");
    }

    #[test]
    fn repairs_only_text_that_was_encoded_twice() {
        assert_eq!(ungarbled("KÃ¶nig â€“ X").as_deref(), Some("König – X"));
        assert_eq!(ungarbled("SÃO König"), None);
    }
}
