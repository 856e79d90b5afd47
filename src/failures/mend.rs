//! Proposes what some unknown or doubtful words may stand for. A mend is a pair of synonyms, since that fits any model.

use super::entry::{Entry, Meaning};
use super::words::key;
use crate::engine::Engine;
use crate::error::Error;
use crate::language::folded_words;
use crate::suggest::SearchRequest;
use itertools::Itertools;
use serde::Serialize;

/// The share of their letters in which words must agree with a name to be taken for a misspelling of it.
const SPELLED_ALIKE: f64 = 0.65;
/// What a search that is less sure than this took a word for is not worth proposing.
const WILD_GUESS: f64 = 0.05;
/// The proposals that are tried on the data, for one failure.
const TRIED: usize = 4;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Mend {
    /// The words, and what they may stand for.
    #[serde(flatten)]
    pub meaning: Meaning,
    /// The pair as an entry of a model's `synonyms`.
    pub toml: String,
    /// The sentence of the search with the name in place of the words, if that was tried on the data.
    pub gives: Option<String>,
}

impl Mend {
    fn new(meaning: Meaning, gives: Option<String>) -> Self {
        // A synonym in the singular matches the plural too, but not the other way round.
        let singular = Some(key(&meaning.text)).filter(|own| *own != folded_words(&meaning.text));
        let text = singular.map_or_else(|| meaning.text.clone(), |words| words.join(" "));
        let pair = [&text, &meaning.label].map(|text| text.replace(char::is_control, " "));
        let toml = toml::Value::from(Vec::from(pair)).to_string();
        Self { meaning, toml, gives }
    }

    /// By the log alone. The searches come commonest first.
    pub(super) fn from_log(words: &str, searches: &[&Entry]) -> Option<Self> {
        logged(words, searches).next().map(|meaning| Self::new(meaning, None))
    }

    /// The first proposal with which one of the searches no longer fails. Follow-ups cannot be tried.
    pub(super) fn from_data(
        words: &str,
        searches: &[&Entry],
        engine: &Engine,
    ) -> Result<Option<Self>, Error> {
        let Some(search) = searches.iter().find(|search| !search.follows && search.query.contains(words))
        else {
            return Ok(Self::from_log(words, searches));
        };
        let proposals = spelled_alike(words, engine).chain(logged(words, searches));
        for meaning in proposals.unique_by(|meaning| meaning.label.clone()).take(TRIED) {
            let query = search.query.replace(&meaning.text, &meaning.label);
            match retry(engine, &Entry { query, ..(*search).clone() })? {
                Some((entry, gives)) if !entry.has_failed() => return Ok(Some(Self::new(meaning, gives))),
                _ => {}
            }
        }
        Ok(None)
    }
}

/// What comes of a search today, with its best sentence. Nothing if the engine refuses it.
pub(super) fn retry(engine: &Engine, entry: &Entry) -> Result<Option<(Entry, Option<String>)>, Error> {
    let usual = SearchRequest::new(&entry.query);
    let k = usual.k.min(engine.config.limits.k);
    let request = SearchRequest { k, rows: 0, lang: entry.lang.clone(), ..usual };
    match engine.search(&request) {
        Ok(reply) => {
            let sentence = reply.suggestions.first().map(|best| best.description.clone());
            Ok(Some((Entry::of(&request, &reply), sentence)))
        }
        Err(Error::Request(_)) => Ok(None),
        Err(error) => Err(error),
    }
}

fn likeness(words: &str, name: &str) -> f64 {
    strsim::normalized_damerau_levenshtein(&key(words).join(" "), &key(name).join(" "))
}

/// What the searches themselves make of the words: the rest of a name beside them, or a guess.
fn logged<'a>(words: &'a str, searches: &'a [&Entry]) -> impl Iterator<Item = Meaning> + 'a {
    let proposal = move |search: &Entry, meaning: &Meaning| {
        let Meaning { text, label, .. } = meaning;
        // A filter on text has a phrase for its label, which quotes the words and names nothing.
        let is_guess = key(text) == key(words) && key(label) != key(words) && !label.contains('“');
        let is_misspelt = |whole: &String| {
            search.query.contains(whole) && likeness(whole, label) > likeness(text, label).max(SPELLED_ALIKE)
        };
        let text = match is_guess {
            true => words.into(),
            false => [format!("{text} {words}"), format!("{words} {text}")].into_iter().find(is_misspelt)?,
        };
        Some(Meaning { text, ..meaning.clone() })
    };
    let likely = searches.iter().filter(|search| search.confidence >= WILD_GUESS);
    likely.flat_map(move |search| search.read_as.iter().filter_map(move |meaning| proposal(search, meaning)))
}

/// The kinds and fields of whose names the words may be a misspelling, the likest first.
fn spelled_alike(words: &str, engine: &Engine) -> impl Iterator<Item = Meaning> {
    let summary = &engine.data.summary;
    let kinds = summary.classes().map(|(_, class)| class).filter(|class| !class.hidden && !class.schema);
    let fields = summary.schema.properties.iter().filter(|field| !field.hidden && !field.schema);
    let names = kinds.map(|kind| ("kind", &kind.label)).chain(fields.map(|field| ("field", &field.label)));
    let scored = names.map(|(kind, label)| (likeness(words, label), kind, label));
    let alike = scored.filter(|found| (SPELLED_ALIKE..1.0).contains(&found.0));
    alike.sorted_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, kind, label)| Meaning {
        text: words.into(),
        kind: kind.into(),
        label: label.clone(),
    })
}
