//! The regular endings of English words: `ontologies/lexicon/endings.toml`, which says what each is for.

use serde::Deserialize;
use std::sync::LazyLock;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Endings {
    pub(super) plural: String,
    pub third_person: String,
    pub(super) past: String,
    pub(super) progressive: String,
    pub(super) uninflected: String,
    pub(super) singulars: Vec<String>,
    pub(super) people: Vec<String>,
    silent: char,
    pub(super) counted: String,
    pub(super) plurals: Vec<Change>,
    likely_plurals: Vec<Change>,
    pub(super) bases: [Vec<Change>; 4],
}

pub(crate) static ENDINGS: LazyLock<Endings> = LazyLock::new(|| {
    toml::from_str(include_str!("../../ontologies/lexicon/endings.toml"))
        .expect("the embedded endings are valid")
});

impl Endings {
    /// Whether a plural ends as those for doers do.
    pub fn is_for_people(&self, noun: &str) -> bool {
        has_ending(noun, &self.people)
    }
}

/// One ending in place of another.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Change {
    from: String,
    to: String,
    #[serde(default)]
    unless: Vec<String>,
}

impl Change {
    fn root<'a>(&self, word: &'a str) -> Option<&'a str> {
        word.strip_suffix(&self.from).filter(|_| !has_ending(word, &self.unless))
    }

    pub fn apply(&self, word: &str) -> Option<String> {
        Some([self.root(word)?, &self.to].concat())
    }
}

pub(super) fn has_ending(word: &str, endings: &[String]) -> bool {
    endings.iter().any(|ending| word.ends_with(ending))
}

/// Whether two words differ only as singular and plural do.
pub(crate) fn differ_in_number(a: &str, b: &str) -> bool {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let fits =
        |change: &Change| change.root(short).and_then(|root| long.strip_prefix(root)) == Some(&change.to);
    ENDINGS.likely_plurals.iter().any(fits)
}

/// Whether a word is a participle of a verb, which may itself be in the third person: "citing" of "cites".
pub(crate) fn is_participle_of(word: &str, verb: &str) -> bool {
    let root = verb.strip_suffix(&ENDINGS.third_person).unwrap_or(verb).trim_end_matches(ENDINGS.silent);
    word.strip_prefix(root).is_some_and(|ending| ending == ENDINGS.past || ending == ENDINGS.progressive)
}
