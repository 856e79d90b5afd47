//! Tells which language a query or a graph is written in.

use super::lexicon::{ENGLISH, Language, OTHERS};
use super::{folded_words, wordnet};
use itertools::Itertools;

fn is_english(word: &str) -> bool {
    ENGLISH.lists(word) || wordnet::is_word(word)
}

impl Language {
    /// The language of some folded words: the one that lists most of them. English is credited with every word of its
    /// dictionary. The `usual` language wins a tie with the others, and is taken if no word tells. One that is
    /// `added` takes the place of a built-in one with its code.
    pub fn of(words: &[String], usual: &'static Self, added: &[&'static Self]) -> &'static Self {
        let english = words.iter().filter(|word| is_english(word)).count();
        if english == words.len() {
            return &ENGLISH;
        }
        let score = |language: &Self| {
            let is_foreign = |word: &&String| language.lists(word) && !is_english(word);
            let stops = words.iter().filter(|word| language.is_stop(word) && !ENGLISH.lists(word)).count();
            let listed = words.iter().filter(|word| language.lists(word)).count();
            let phrases = words
                .windows(2)
                .filter(|pair| language.lists(&pair.join(" ")) && !ENGLISH.lists(&pair.join(" ")))
                .count();
            let is_shown = words.iter().filter(is_foreign).count() + stops + phrases > 0;
            usize::from(is_shown) * (2 * (listed + phrases) + stops)
                + usize::from(language.code == usual.code)
        };
        let english = english + words.iter().filter(|word| ENGLISH.lists(word)).count();
        let built_in = OTHERS.iter().filter(|own| added.iter().all(|other| other.code != own.code));
        let best = added
            .iter()
            .copied()
            .chain(built_in)
            .rev()
            .max_by_key(|language| (score(language), language.code == usual.code));
        // Who writes "owner", and not the other language's word for it, is hardly writing that language.
        let untranslated = |language: &Self| {
            let has_own = |word: &&String| {
                let mut forms = wordnet::base_forms(word).into_iter().chain([(*word).clone()]);
                !language.lists(word) && forms.any(|form| !language.natives(&form).is_empty())
            };
            // Still less so if an English stop word follows it.
            let leads =
                |pair: &&[String]| has_own(&&pair[0]) && ENGLISH.is_stop(&pair[1]) && pair[1].len() > 1;
            words.iter().filter(has_own).count() + words.windows(2).filter(leads).count()
        };
        best.filter(|best| score(best) > english + 2 * untranslated(best)).unwrap_or(&ENGLISH)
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
            let words = folded_words(&String::from_iter(text.chars().take(200)));
            let language = Self::of(&words, &ENGLISH, added);
            let is_telling = |word: &String| word.len() > 1 && language.is_stop(word);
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
            ("pt", "quantos museus há em Lisboa"),
        ];
        for (code, query) in queries {
            assert_eq!(Language::of(&folded_words(query), &ENGLISH, &[]).code, code, "{query}");
        }
    }

    #[test]
    fn the_language_of_the_graph_decides_only_where_the_words_do_not() {
        let of = |query| &*Language::of(&folded_words(query), Language::tagged(Some("de")), &[]).code;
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
