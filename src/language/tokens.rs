//! Text to words, in the same way for the data and for queries.
//!
//! A word is a run of letters or a run of digits, so that a regular expression can find the same words in
//! SPARQL. In scripts without spaces, each character is a word.

use std::ops::Range;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The names of the letters from α to ω. Sigma has two forms.
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon phi chi psi omega";

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Letter,
    Digit,
    Unspaced,
}

/// Han, kana, Hangul, Thai, Lao, Khmer and Myanmar.
pub(crate) fn is_unspaced(letter: char) -> bool {
    matches!(u32::from(letter), 0xE00..=0x109F if !matches!(u32::from(letter), 0xF00..=0xFFF))
        || matches!(u32::from(letter), 0x1780..=0x17FF | 0x3040..=0x30FF | 0x3400..=0x9FFF | 0xAC00..=0xD7AF)
        || matches!(u32::from(letter), 0xF900..=0xFAFF | 0xFF66..=0xFF9F | 0x20000..=0x3FFFF)
}

fn sort(letter: char) -> Option<Sort> {
    match letter {
        'a'..='z' | 'A'..='Z' => Some(Sort::Letter),
        '0'..='9' | '０'..='９' => Some(Sort::Digit),
        _ if letter.is_ascii() || !letter.is_alphanumeric() => None,
        _ if is_unspaced(letter) => Some(Sort::Unspaced),
        _ => Some(if letter.is_numeric() { Sort::Digit } else { Sort::Letter }),
    }
}

/// Where the words of a text are.
pub(crate) fn tokens(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut letters = text.char_indices().peekable();
    std::iter::from_fn(move || {
        let (start, first) = letters.find_map(|(place, letter)| Some((place, sort(letter)?)))?;
        let continues = |&(_, letter): &(usize, char)| {
            first != Sort::Unspaced && sort(letter) == Some(first)
                || !letter.is_ascii() && is_combining_mark(letter)
        };
        while letters.next_if(continues).is_some() {}
        Some(start..letters.peek().map_or(text.len(), |&(place, _)| place))
    })
}

/// The symbols that belong to the word before a place, as in C++, C# and A-.
pub(crate) fn sign_at(text: &str, end: usize) -> &str {
    let rest = &text[end..];
    let after = rest.trim_start_matches(['+', '#', '-', '♯', '♭', '−']);
    let sign = &rest[..rest.len() - after.len()];
    // A hyphen is a sign only after a letter or two.
    let is_short =
        || text[..end].chars().rev().take(3).take_while(|letter| letter.is_alphabetic()).count() % 3 > 0;
    let ends = !after.starts_with(char::is_alphanumeric) || sign == "++";
    if ends && (!sign.contains('-') || sign == "-" && is_short()) { sign } else { "" }
}

/// Whether `letter` begins a new word in camel case.
pub(crate) fn starts_hump(before: char, letter: char, after: Option<char>) -> bool {
    letter.is_uppercase()
        && (before.is_lowercase() || before.is_uppercase() && after.is_some_and(char::is_lowercase))
}

/// The parts of a word in camel case, or none.
pub(crate) fn humps(word: &str) -> Vec<&str> {
    if !word.chars().skip(1).any(char::is_uppercase) {
        return Vec::new();
    }
    let letters: Vec<_> = word.char_indices().collect();
    let after = |place: usize| letters.get(place + 1).map(|&(_, letter)| letter);
    let cuts =
        (1..letters.len()).filter(|&place| starts_hump(letters[place - 1].1, letters[place].1, after(place)));
    let cuts: Vec<_> =
        [0].into_iter().chain(cuts.map(|place| letters[place].0)).chain([word.len()]).collect();
    if cuts.len() == 2 { Vec::new() } else { cuts.windows(2).map(|ends| &word[ends[0]..ends[1]]).collect() }
}

/// A word without case, accents or width.
pub(crate) fn fold(word: &str) -> String {
    if word.is_ascii() {
        return word.to_ascii_lowercase();
    }
    // "β-pinene" is typed as "beta-pinene".
    if let [letter @ 'α'..='ω'] = Vec::from_iter(word.nfkd().flat_map(char::to_lowercase).take(2))[..] {
        return GREEK.split(' ').nth(letter as usize - 'α' as usize).unwrap_or_default().to_owned();
    }
    let mut folded = String::new();
    for letter in word.nfkd().flat_map(char::to_lowercase) {
        match letter {
            // The breve makes a letter of its own in Cyrillic, and the stemmer needs it.
            '\u{306}' if folded.ends_with('и') => folded.push(letter),
            '\u{300}'..='\u{36f}' | '\u{591}'..='\u{5c7}' | '\u{64b}'..='\u{655}' => {}
            'ß' => folded.push_str("ss"),
            'æ' => folded.push_str("ae"),
            'œ' => folded.push_str("oe"),
            'þ' => folded.push_str("th"),
            'ø' => folded.push('o'),
            'đ' | 'ð' => folded.push('d'),
            'ł' => folded.push('l'),
            'ı' => folded.push('i'),
            'ς' => folded.push('σ'),
            _ => folded.push(letter),
        }
    }
    folded.nfc().collect()
}

/// The folded words of a text.
pub(crate) fn folded_words(text: &str) -> Vec<String> {
    tokens(text).map(|range| fold(&text[range])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_and_folds() {
        assert_eq!(
            folded_words("Lune\u{301}ville's AB-12x, Straße"),
            ["luneville", "s", "ab", "12", "x", "strasse"]
        );
        assert_eq!(folded_words("ＡＩＦＢ２ 東京x Новый"), ["aifb", "2", "東", "京", "x", "новый"]);
        assert_eq!(humps("parseXMLFile"), ["parse", "XML", "File"]);
        assert!(humps("XML").is_empty());
    }
}
