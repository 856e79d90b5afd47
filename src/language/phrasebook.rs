//! What keysparq says in languages other than English: `ontologies/phrases`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

type Phrases = BTreeMap<String, String>;

static BOOKS: LazyLock<[(&str, Phrases); 7]> = LazyLock::new(|| {
    let files = [
        ("de", include_str!("../../ontologies/phrases/de.toml")),
        ("es", include_str!("../../ontologies/phrases/es.toml")),
        ("fr", include_str!("../../ontologies/phrases/fr.toml")),
        ("it", include_str!("../../ontologies/phrases/it.toml")),
        ("nl", include_str!("../../ontologies/phrases/nl.toml")),
        ("pt", include_str!("../../ontologies/phrases/pt.toml")),
        ("ru", include_str!("../../ontologies/phrases/ru.toml")),
    ];
    files.map(|(code, text)| (code, toml::from_str(text).expect("the embedded phrases are valid")))
});

fn places(phrase: &str) -> [usize; 3] {
    ["{0}", "{1}", "{2}"].map(|place| phrase.matches(place).count())
}

/// Translations, each under its English text. The default is English itself.
#[derive(Clone, Copy, Default)]
pub(crate) struct Phrasebook(Option<&'static Phrases>);

impl Phrasebook {
    pub fn of(tag: &str) -> Self {
        let code = tag.split('-').next().unwrap_or_default();
        Self(BOOKS.iter().find(|book| book.0.eq_ignore_ascii_case(code)).map(|book| &book.1))
    }

    /// A file of phrases. Those that it lacks stay English.
    pub(super) fn read(text: &str) -> Result<Self, Box<dyn std::error::Error>> {
        let phrases: Phrases = toml::from_str(text)?;
        for (english, own) in &phrases {
            if !BOOKS[0].1.contains_key(english) {
                return Err(format!("keysparq has no phrase {english:?}").into());
            } else if places(english) != places(own) {
                return Err(format!("{own:?} must have the placeholders of {english:?}").into());
            }
        }
        Ok(Self(Some(Box::leak(Box::new(phrases)))))
    }

    pub fn is_english(self) -> bool {
        self.0.is_none()
    }

    /// A phrase with `parts` in place of `{0}`, `{1}` and `{2}`. Braces in the parts stay as they are.
    pub fn say(self, english: &str, parts: &[&str]) -> String {
        let phrase = self.0.and_then(|book| book.get(english)).map_or(english, String::as_str);
        let mut pieces = phrase.split('{');
        let mut said = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let part = piece
                .split_once('}')
                .and_then(|(n, rest)| Some([*parts.get(n.parse::<usize>().ok()?)?, rest]));
            said.extend(part.unwrap_or(["{", piece]));
        }
        said
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_language_has_every_phrase_with_all_its_parts() {
        for (code, book) in BOOKS.iter() {
            assert!(book.keys().eq(BOOKS[0].1.keys()), "{code}");
            book.iter().for_each(|(english, own)| assert_eq!(places(english), places(own), "{code}: {own}"));
        }
    }

    #[test]
    fn every_phrase_of_a_sentence_is_translated() {
        let files = [
            include_str!("../lookup/examples.rs"),
            include_str!("../query/aggregate.rs"),
            include_str!("../query/headings.rs"),
            include_str!("../query/kin.rs"),
            include_str!("../query/phrased.rs"),
            include_str!("../query/notes.rs"),
            include_str!("../query/nouns.rs"),
            include_str!("../suggest/account.rs"),
            include_str!("../suggest/question.rs"),
        ];
        let code = files.iter().flat_map(|file| file.lines()).filter(|line| !line.trim().starts_with("//"));
        let texts = Vec::from_iter(code.flat_map(|line| line.split('"').skip(1).step_by(2)));
        let phrases = Vec::from_iter(texts.into_iter().filter(|text| text.contains("{0}")));
        assert!(phrases.len() > 50);
        phrases.iter().for_each(|&phrase| assert!(BOOKS[0].1.contains_key(phrase), "{phrase}"));
    }

    #[test]
    fn parts_stay_text() {
        assert_eq!(Phrasebook::of("de-AT").say("{0} and {1}", &["{1}", "b"]), "{1} und b");
        assert_eq!(Phrasebook::of("sv").say("a {b} {0", &[]), "a {b} {0");
    }
}
