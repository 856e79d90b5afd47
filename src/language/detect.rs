//! Tells which language a query or a graph is written in.

use super::endings::ENDINGS;
use super::lexicon::{ENGLISH, Language, OTHERS};
use super::{Vector, fold, tokens, wordnet};
use itertools::Itertools;
use std::ops::Range;

/// What a word of a name counts for beside another. People ask in one language about things that are named in another.
const IN_NAME: f32 = 0.25;
/// The head starts of English and of the graph's own language.
const HEAD_STARTS: (f32, f32) = (0.6, 0.7);

/// A word that may show a language.
struct Clue<'a> {
    word: &'a str,
    /// With the next word.
    pair: String,
    is_english: bool,
    in_name: bool,
}

fn placed(text: &str) -> Vec<(Range<usize>, String)> {
    tokens(text).map(|range| (range.clone(), fold(&text[range]))).collect()
}

/// The words of a text, less its codes and numbers.
fn clues<'a>(text: &str, words: &'a [(Range<usize>, String)]) -> Vec<Clue<'a>> {
    let typed = |place: usize| words.get(place).map_or("", |word| &text[word.0.clone()]);
    let is_upper = |place: usize| typed(place).starts_with(char::is_uppercase);
    // A capital at the start says nothing, unless it is that of "WHO", "De Stijl" or a title.
    let opens_with_name = typed(0).len() > 1 && !typed(0).contains(char::is_lowercase)
        || is_upper(1) && (typed(0).len() <= 2 || (2..words.len()).all(is_upper) && words.len() > 2);
    let is_name = |place: usize| is_upper(place) && (place > 0 || opens_with_name);
    let is_glued = |place: usize| words.get(place + 1).is_some_and(|next| words[place].0.end == next.0.start);
    let clue = |(place, (_, word)): (usize, &'a (Range<usize>, String))| {
        let in_code = word.is_ascii() && (is_glued(place) || place > 0 && is_glued(place - 1));
        let is_enclosed =
            (place.saturating_sub(2)..place).any(is_name) && (place + 1..place + 3).any(is_name);
        (word.starts_with(char::is_alphabetic) && !in_code).then(|| Clue {
            word,
            pair: words.get(place + 1).map_or(String::new(), |next| format!("{word} {}", next.1)),
            is_english: ENGLISH.lists(word) || wordnet::is_word(word),
            in_name: is_name(place) || is_enclosed,
        })
    };
    words.iter().enumerate().filter_map(clue).collect()
}

impl Language {
    /// The language that a text's words speak most for. Each comes with its place and folded. `usual` is that of the graph, and
    /// one that is `added` takes the place of a built-in one with its code.
    pub fn of(
        text: &str,
        words: &[(Range<usize>, String)],
        usual: &'static Self,
        added: &[&'static Self],
    ) -> &'static Self {
        let clues = clues(text, words);
        if clues.iter().all(|clue| clue.is_english) {
            return &ENGLISH;
        }
        let score = |language: &Self| {
            let each =
                clues.iter().map(|clue| language.likeness(clue) * if clue.in_name { IN_NAME } else { 1.0 });
            each.sum::<f32>()
                + match &language.code {
                    code if code == "en" => HEAD_STARTS.0,
                    code => HEAD_STARTS.1 * f32::from(*code == usual.code),
                }
        };
        let built_in = OTHERS.iter().filter(|own| added.iter().all(|other| other.code != own.code));
        let shown = (added.iter().copied().chain(built_in)).filter(|language| {
            language.code == usual.code || clues.iter().any(|clue| language.is_shown_by(clue))
        });
        let scored = shown.chain([&*ENGLISH]).map(|language| (score(language), language));
        scored.min_by(|a, b| b.0.total_cmp(&a.0)).map_or(&ENGLISH, |best| best.1)
    }

    /// Whether it lists a word as its own, and not as one that it has from English or English from it.
    fn owns(&self, clue: &Clue) -> bool {
        let is_loan = |english: &String| {
            clue.word.strip_prefix(english).is_some_and(|rest| rest.is_empty() || rest == ENDINGS.plural)
        };
        !clue.is_english && self.lists(clue.word) && !self.translations(clue.word).iter().any(is_loan)
    }

    /// Whether a word is more likely this language's than English.
    fn is_shown_by(&self, clue: &Clue) -> bool {
        let is_small = self.is_stop(clue.word) && !ENGLISH.lists(clue.word);
        self.owns(clue) || !clue.in_name && (is_small || self.lists(&clue.pair) && !ENGLISH.lists(&clue.pair))
    }

    /// How much a word speaks for it. A function word says most, and a word that English has too says little.
    fn likeness(&self, clue: &Clue) -> f32 {
        let word = clue.word;
        let own = match () {
            _ if self.is_stop(word) && word.len() == 1 => 1.5,
            _ if self.is_stop(word) && clue.is_english && !ENGLISH.is_stop(word) => 3.0,
            _ if self.is_stop(word) => 4.0,
            _ if self.owns(clue) => 3.0,
            _ if self.lists(word) => 2.0,
            // The words that have vectors are the common ones.
            _ if self.code == "en" => {
                f32::from(clue.is_english)
                    * if word.len() > 2 && Vector::of(word).is_some() { 2.0 } else { 0.75 }
            }
            _ => f32::from(
                !clue.is_english && (!self.glosses(word).is_empty() || self.compound(word).is_some()),
            ),
        };
        // "Owner of" is English, whichever language has an "of" too.
        let next = clue.pair.rsplit(' ').next().unwrap_or_default();
        let governs = self.code == "en" && own == 2.0 && next.len() > 1 && self.is_stop(next);
        own + 1.5 * f32::from(self.lists(&clue.pair)) + 4.0 * f32::from(governs)
    }

    /// That of most of some texts, each with its tag if it has one. Names and codes, which show none, do not count.
    pub fn of_texts<'t>(
        texts: impl Iterator<Item = (&'t str, Option<&'t str>)>,
        added: &[&'static Self],
    ) -> &'static Self {
        let tagged = |tag: Option<&str>| {
            let is_it = |own: &&Self| tag.is_some_and(|tag| tag.starts_with(&own.code));
            added.iter().copied().find(is_it).unwrap_or_else(|| Self::tagged(tag))
        };
        let shown = |(text, tag): (&str, Option<&str>)| {
            if tag.is_some() {
                return Some(tagged(tag));
            }
            let words = placed(&text[..text.floor_char_boundary(200)]);
            let language = Self::of(text, &words, &ENGLISH, added);
            let is_telling = |(_, word): &(_, String)| word.len() > 1 && language.is_stop(word);
            (words.len() > 2 && !text.contains("://") && words.iter().any(is_telling)).then_some(language)
        };
        let votes = texts.filter_map(shown).counts_by(|language| &*language.code);
        let best =
            votes.into_iter().max_by_key(|&(code, count)| (count * if code == "en" { 2 } else { 1 }, code));
        tagged(best.map(|best| best.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_languages_apart() {
        let queries = [
            ("en", "cars or trains of the war"),
            ("en", "concert pian"),
            ("en", "paintings of van zwaan"),
            ("en", "owner of de zwaan"),
            ("fr", "les villes de la Suisse"),
            ("de", "wie viele Städte hat Bayern"),
            ("es", "libros sin autor"),
            ("ru", "города Италии"),
            ("it", "quanti musei ci sono a Torino"),
            ("nl", "hoeveel molens staan er in Zeeland"),
            ("en", "the opening hours of the Musée des arts et métiers"),
            ("it", "quanti libri ha pubblicato Open Book Publishers Limited"),
            ("nl", "leden van de Royal Horticultural Society"),
            ("es", "enemigos de Napoleón"),
            ("en", "dataset publishers"),
            ("en", "datasets in Welsh"),
            ("en", "MIT courses"),
            ("pt", "quantos museus há em Lisboa"),
        ];
        for (code, query) in queries {
            assert_eq!(Language::of(query, &placed(query), &ENGLISH, &[]).code, code, "{query}");
        }
    }

    #[test]
    fn the_language_of_the_graph_decides_only_where_the_words_do_not() {
        let of = |query| &*Language::of(query, &placed(query), Language::tagged(Some("de")), &[]).code;
        assert_eq!(
            ["Kranichzüge 1999", "cranes of Zingst", "les villes de la Suisse"].map(of),
            ["de", "en", "fr"]
        );
    }

    #[test]
    fn the_letters_of_a_code_are_in_no_language() {
        let typed = crate::language::Typed::new("gewicht A4 B5", Language::tagged(Some("nl")), &[], |_| None);
        assert_eq!(typed.language.code, "nl");
    }

    #[test]
    fn a_graph_is_in_the_language_of_its_prose_and_its_tags() {
        let of = |texts: &[(&str, Option<&str>)]| &*Language::of_texts(texts.iter().copied(), &[]).code;
        let names = [("Ada Byron", None), ("X17", None), ("Grace Brewster Hopper", None)];
        assert_eq!(of(&names), "en");
        assert_eq!(of(&[&names[..], &[("Die Kirche steht auf dem Hügel", None)]].concat()), "de");
        assert_eq!(
            of(&[("ville", Some("fr")), ("city", Some("en")), ("pays", Some("fr-BE")), ("land", Some("en"))]),
            "en"
        );
    }
}
