//! A query as it was typed: its words, and what the language makes of them.

use super::endings::ENDINGS;
use super::lexicon::{ENGLISH, Language, stem};
use super::meanings::{Cue, Degree, Function, Meaning, TimeWord};
use super::quantity::{self, Denotes, Quantity};
use super::tokens::{fold, is_unspaced, sign_at, tokens};
use super::wordnet::{self, Parts};
use super::{LABEL_WORDS, Vector, Words, periods};
use std::ops::Range;

/// The most words in a listed phrase.
const LONGEST_PHRASE: usize = 5;
pub(crate) const QUOTES: [char; 8] = ['"', '“', '”', '„', '«', '»', '「', '」'];

#[derive(Default)]
pub(crate) struct Word {
    /// Its bytes in the query.
    pub range: Range<usize>,
    pub folded: String,
    pub stem: String,
    /// No space parts it from the word before.
    pub glued: bool,
    /// Words of one compound have the same number; function words and commas begin the next.
    pub phrase: usize,
    pub plural: bool,
    /// It is a past tense or participle.
    pub past: bool,
    /// It ends as a present participle does.
    pub participle: bool,
    pub parts: Parts,
    /// The IRI, if the word is a pasted IRI or prefixed name.
    pub iri: Option<String>,
}

pub(crate) struct Typed {
    pub text: String,
    pub words: Vec<Word>,
    pub language: &'static Language,
    /// That of the graph's own text.
    pub usual: &'static Language,
    /// Words that match nothing on their own.
    pub stop: Words,
    /// Words that may be left out at no cost, the stop words among them.
    pub optional: Words,
    pub quoted: Vec<Words>,
    /// The listed phrases. Of two cues that overlap, only the longer is here.
    pub meanings: Vec<(Words, &'static Meaning)>,
    pub quantities: Vec<Quantity>,
    /// In a follow-up, a last word with no letters, which stands for the earlier query. It is not among [`Self::all`].
    pub earlier: Words,
    /// What would be cues in a follow-up.
    pub(super) turns: Vec<(Words, &'static Meaning)>,
}

impl Typed {
    /// `resolve` gives the IRI for a stretch without spaces, if it is one of the graph's. Words past the
    /// first 64 are counted, and belong to no [`Words`].
    pub fn new(
        text: &str,
        usual: &'static Language,
        added: &[&'static Language],
        resolve: impl Fn(&str) -> Option<String>,
    ) -> Self {
        let found = split(text, resolve);
        let folded =
            Vec::from_iter(found.iter().map(|(range, _)| (range.clone(), fold(&text[range.clone()]))));
        let language = Language::of(text, &folded, usual, added);
        let words = (found.iter().zip(folded).enumerate())
            .map(|(place, ((range, iri), (_, folded)))| Word {
                glued: place > 0 && !text[found[place - 1].0.end..range.start].contains(char::is_whitespace),
                range: range.clone(),
                stem: stem(&language.code, &folded),
                phrase: 0,
                plural: language.is_plural(&folded),
                past: language.code == "en" && wordnet::is_past(&folded),
                participle: folded.ends_with(&ENDINGS.progressive),
                parts: language.parts_of_speech(&folded),
                iri: iri.clone(),
                folded,
            })
            .collect();
        let (stop, optional) = (Words::NONE, Words::NONE);
        let (quoted, meanings, quantities) = (Vec::new(), Vec::new(), Vec::new());
        let mut typed = Self {
            text: text.to_owned(),
            words,
            language,
            usual,
            stop,
            optional,
            quoted,
            meanings,
            quantities,
            earlier: Words::NONE,
            turns: Vec::new(),
        };
        typed.find_quotes();
        typed.find_meanings();
        typed.find_direction();
        typed.find_filler();
        typed.find_compounds();
        let today = periods::today();
        typed.quantities = quantity::find(
            &typed,
            |place| periods::at(&typed, place, today),
            |number| periods::timed(&typed, number, today),
        );
        // In "last year" and "early 1920s", no word is a superlative.
        let times = typed.times();
        typed.meanings.retain(|(words, _)| !words.without(times).is_empty());
        typed
    }

    pub fn all(&self) -> Words {
        Words::run(0..self.words.len()).without(self.earlier)
    }

    /// Some neighbouring words as they were typed.
    pub fn slice(&self, words: Words) -> &str {
        &self.text[self.bytes(words)]
    }

    pub fn bytes(&self, words: Words) -> Range<usize> {
        self.words[words.start()].range.start..self.words[words.end() - 1].range.end
    }

    pub fn folded(&self, words: Words) -> Vec<String> {
        words.places().map(|place| self.words[place].folded.clone()).collect()
    }

    /// A word or, if the glossary has it, its likeliest English.
    pub fn english(&self, place: usize) -> &str {
        let translated = self.meanings.iter().find_map(|(words, meaning)| match meaning {
            Meaning::Translation(english) if *words == Words::one(place) => english.first(),
            _ => None,
        });
        translated.unwrap_or(&self.words[place].folded)
    }

    /// The vectors of what a word may mean.
    pub fn vectors(&self, place: usize) -> Vec<Vector> {
        Vector::all_of(&self.words[place].folded, self.language)
    }

    /// The symbols that belong to a word, as in C++.
    pub fn sign(&self, place: usize) -> &str {
        sign_at(&self.text, self.words[place].range.end)
    }

    /// What stands between a word and the one before it.
    pub fn before(&self, place: usize) -> &str {
        &self.text
            [place.checked_sub(1).map_or(0, |last| self.words[last].range.end)..self.words[place].range.start]
    }

    /// The words of periods and of times of day.
    pub fn times(&self) -> Words {
        let times = self
            .quantities
            .iter()
            .filter(|found| matches!(found.denotes, Denotes::Period(_) | Denotes::Clock | Denotes::Ago));
        times.map(|found| found.words).collect()
    }

    /// The place after a word of time that begins at a place. Keywords may be too few to show their language, so those
    /// of the graph's language count as well.
    pub(super) fn time_word(&self, place: usize, word: TimeWord) -> Option<usize> {
        let rest = self.words.get(place..self.all().end())?;
        let begins =
            |phrase: &&Vec<String>| rest.iter().map(|word| &word.folded).take(phrase.len()).eq(*phrase);
        let phrases = [self.language, self.usual].into_iter().flat_map(|language| language.times(word));
        phrases
            .filter(begins)
            .map(|phrase| place + phrase.len())
            .max()
            .filter(|_| !self.quoted.iter().any(|quoted| quoted.has(place)))
    }

    /// Whether any of some words is in the plural.
    pub fn is_plural(&self, words: Words) -> bool {
        words.places().any(|place| self.words[place].plural)
    }

    fn meaning(&self, is_wanted: fn(&Meaning) -> bool) -> Words {
        self.meanings.iter().filter(|found| is_wanted(found.1)).map(|found| found.0).collect()
    }

    /// The adjectives for a country or a continent.
    pub fn demonyms(&self) -> Words {
        self.meaning(|meaning| matches!(meaning, Meaning::Demonym(_)))
    }

    /// The nouns that are for women alone.
    pub fn feminine(&self) -> Words {
        self.meaning(|meaning| matches!(meaning, Meaning::Feminine(_)))
    }

    /// Whether a word is the letters of a code such as A17.
    pub fn is_in_code(&self, place: usize) -> bool {
        let is_digits = |word: &Word| word.folded.starts_with(|letter: char| letter.is_ascii_digit());
        self.words.get(place + 1).is_some_and(|next| next.glued && is_digits(next))
            || self.words[place].glued && is_digits(&self.words[place - 1])
    }

    /// Whether a word other than the first begins with a capital.
    pub fn is_capitalised(&self, place: usize) -> bool {
        place > 0 && self.slice(Words::one(place)).starts_with(char::is_uppercase)
    }

    /// The last word before a place that is not filler.
    pub fn word_before(&self, place: usize) -> Option<usize> {
        (0..place).rfind(|&place| !self.optional.has(place))
    }

    /// The first word from a place on that is not filler.
    pub fn word_from(&self, place: usize) -> Option<usize> {
        (place..self.words.len()).find(|&place| !self.optional.has(place))
    }

    /// Whether there is a word at a place, and it has a function.
    pub fn serves(&self, place: usize, function: Function) -> bool {
        self.words.get(place).is_some_and(|word| self.language.serves(&word.folded, function))
    }

    /// Whether a word, or its English, is a form of one that says next to nothing.
    pub fn is_vague(&self, place: usize) -> bool {
        let forms = wordnet::base_forms(self.english(place));
        !self.is_capitalised(place) && forms.iter().any(|form| ENGLISH.serves(form, Function::Vague))
    }

    /// Each place where one of these cues stands.
    pub fn cues<'a>(&'a self, wanted: &'a [Cue]) -> impl Iterator<Item = (Words, Cue)> + 'a {
        self.meanings.iter().filter_map(|&(words, meaning)| match meaning {
            Meaning::Cue(cue) if wanted.contains(cue) => Some((words, *cue)),
            _ => None,
        })
    }

    /// All the words of these cues.
    pub fn cued(&self, wanted: &[Cue]) -> Words {
        self.cues(wanted).map(|(words, _)| words).collect()
    }

    /// Whether some words stand between quotation marks, single ones too.
    pub fn is_marked(&self, words: Words) -> bool {
        let (is_mark, bytes) =
            (|letter: char| QUOTES.contains(&letter) || "'‘’`".contains(letter), self.bytes(words));
        self.text[..bytes.start].ends_with(is_mark) && self.text[bytes.end..].starts_with(is_mark)
    }

    /// Whether the last word may be unfinished.
    pub fn is_open(&self) -> bool {
        self.words[..self.all().end()]
            .last()
            .is_some_and(|word| word.range.end == self.text.len() && word.iri.is_none())
    }

    fn find_quotes(&mut self) {
        let marks: Vec<usize> = self.text.match_indices(QUOTES).map(|(place, _)| place).collect();
        for pair in marks.chunks_exact(2) {
            let inside = |&place: &usize| (pair[0]..pair[1]).contains(&self.words[place].range.start);
            self.quoted.push(self.all().places().filter(inside).map(Words::one).collect());
        }
        self.quoted.retain(|words| !words.is_empty());
    }

    fn find_meanings(&mut self) {
        let quoted: Words = self.quoted.iter().copied().collect();
        for start in self.all().places() {
            for end in start + 1..=self.all().end().min(start + LONGEST_PHRASE) {
                let words = Words::run(start..end);
                let phrase = self.folded(words).join(" ");
                let mut found: Vec<_> = self.language.meanings(&phrase).iter().collect();
                if found.is_empty() && end == start + 1 {
                    found.extend(self.language.meanings_of_stem(&self.words[start].stem));
                    found.extend(
                        ENGLISH
                            .meanings(&phrase)
                            .iter()
                            .filter(|meaning| phrase == "-" || is_international(meaning)),
                    );
                }
                if found.is_empty() && end == start + 1 {
                    found = self.language.ordinal_compound(&phrase);
                }
                if found.is_empty() && end == start + 1 && !self.is_capitalised(start) {
                    found.extend(self.language.borrowed(&phrase, self.usual));
                }
                if found.is_empty() && end == start + 1 && !self.slice(words).contains(char::is_uppercase) {
                    found.extend(self.language.misspelt_operator(&phrase));
                }
                let fits = |meaning: &&Meaning| {
                    !words.meets(quoted) && (start == 0 || **meaning != Meaning::Cue(Cue::Ask))
                };
                self.meanings.extend(found.into_iter().filter(fits).map(|meaning| (words, meaning)));
            }
        }
        let is_turn =
            |found: &mut (Words, &Meaning)| matches!(found.1, Meaning::Cue(cue) if *cue >= Cue::Those);
        self.turns = self.meanings.extract_if(.., is_turn).collect();
        // "Can you list ..." and "Do we know which ..." are not questions for yes or no.
        let is_request = self.serves(1, Function::Speaker)
            || self.cues(&[Cue::Who, Cue::Where, Cue::When, Cue::Which, Cue::How]).any(|(words, _)| {
                words.start() > 0 && self.language.is_stop(&self.words[words.start() - 1].folded)
            });
        self.meanings.retain(|(_, meaning)| !is_request || **meaning != Meaning::Cue(Cue::Ask));
        // In "below 3 or above 5", "or above" does not close the first comparison.
        let conjunctions = self.cued(&[Cue::Or, Cue::And]);
        let opens = |words: Words| {
            conjunctions.has(words.start())
                && self.words.get(words.end()).is_some_and(|next| {
                    next.folded.starts_with(char::is_numeric) || self.cued(&[Cue::Than]).has(words.end())
                })
        };
        let misread = Vec::from_iter(
            self.cues(&[Cue::AtLeast, Cue::AtMost]).map(|cue| cue.0).filter(|&words| opens(words)),
        );
        self.meanings.retain(|(words, _)| !misread.contains(words));
        let is_operator = |meaning: &Meaning| matches!(meaning, Meaning::Cue(cue) if *cue < Cue::And);
        let is_phrase = |meaning: &Meaning| matches!(meaning, Meaning::Cue(_) | Meaning::Adjective { .. });
        let all = self.meanings.clone();
        self.meanings.retain(|&(words, meaning)| {
            let beaten = |&(other, rival): &(Words, &Meaning)| {
                other.meets(words)
                    && other.len() > words.len()
                    && is_phrase(rival)
                    && words.without(other).is_empty()
            };
            !is_operator(meaning) || !all.iter().any(beaten)
        });
    }

    /// Two ends of a scale, as in "from the highest to the lowest", are an order and not two superlatives.
    fn find_direction(&mut self) {
        let end = |&(words, meaning): &(Words, &'static Meaning)| match meaning {
            Meaning::Adjective { high, degree: Degree::Plain | Degree::Superlative, .. } => {
                Some((words, *high))
            }
            Meaning::Cue(cue @ (Cue::Most | Cue::Least)) => Some((words, *cue == Cue::Most)),
            _ => None,
        };
        let ends = Vec::from_iter(self.meanings.iter().filter_map(end));
        let leads_on = |gap: Words| {
            gap.places().any(|place| self.serves(place, Function::Towards))
                && gap.places().all(|place| self.language.is_stop(&self.words[place].folded))
        };
        let found = ends.iter().find_map(|&(first, high)| {
            let is_other_end = |&&(last, way): &&(Words, bool)| {
                way != high && last.start() > first.end() && leads_on(first.between(last))
            };
            Some(((first | ends.iter().find(is_other_end)?.0).hull(), high))
        });
        if let Some((words, high)) =
            found.filter(|found| !found.0.meets(self.cued(&[Cue::Ascending, Cue::Descending])))
        {
            self.meanings.retain(|(other, _)| !other.meets(words));
            self.meanings.push((
                words,
                if high { &Meaning::Cue(Cue::Descending) } else { &Meaning::Cue(Cue::Ascending) },
            ));
        }
    }
}

/// Whether an English word is read in any language: units are, and the "near" that the page puts before a position.
fn is_international(meaning: &Meaning) -> bool {
    let is_distance = |nouns: &[String]| nouns.iter().any(|noun| LABEL_WORDS.distances.contains(noun));
    matches!(meaning, Meaning::Unit { .. })
        || matches!(meaning, Meaning::Adjective { nouns, high: false, degree: Degree::Plain } if is_distance(nouns))
}

/// The words, comparison signs and pasted IRIs of a query.
fn split(text: &str, resolve: impl Fn(&str) -> Option<String>) -> Vec<(Range<usize>, Option<String>)> {
    let mut found = Vec::new();
    for stretch in text.split_whitespace() {
        let start = stretch.as_ptr() as usize - text.as_ptr() as usize;
        let trimmed = stretch.trim_end_matches(['?', ',', '.', ';']);
        let iri = |name: &str| {
            name.contains(|sign: char| sign == ':' || sign.is_ascii_digit())
                .then(|| resolve(name.trim_matches(['<', '>'])))?
        };
        if let Some((length, iri)) = [stretch, trimmed].iter().find_map(|name| Some((name.len(), iri(name)?)))
        {
            found.push((start..start + length, Some(iri)));
            continue;
        }
        let is_markup = stretch.contains('<') && stretch.contains('>') || stretch.starts_with(is_unspaced);
        let signs =
            stretch.match_indices(['<', '>', '≤', '≥']).filter(|_| !is_markup).map(|(place, sign)| {
                place..place + sign.len() + usize::from(stretch[place + sign.len()..].starts_with('='))
            });
        // "soups -onion"
        let excludes = !found.is_empty()
            && stretch.strip_prefix('-').is_some_and(|rest| {
                rest.starts_with(|letter: char| letter.is_alphabetic() || QUOTES.contains(&letter))
            });
        let mut ranges: Vec<_> =
            tokens(stretch).chain(signs).chain((stretch == "&" || excludes).then_some(0..1)).collect();
        ranges.sort_by_key(|range| range.start);
        found.extend(ranges.into_iter().map(|range| (start + range.start..start + range.end, None)));
    }
    found
}
