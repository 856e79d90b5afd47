//! English word relations from WordNet 3.0: inflections, synonyms, and broader, narrower and derived words.
//!
//! The table is embedded, and unpacked on first use. `ontologies/lexicon/wordnet.py` derives it and
//! describes its layout. Words go in and come out in lower case, with spaces between the words of a phrase.

use super::endings::ENDINGS;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::collections::HashSet;
use std::hash::BuildHasher;
use std::sync::{LazyLock, OnceLock};

/// How one word leads to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tie {
    Synonym,
    /// To a broader word: city, municipality.
    Hypernym,
    /// To a narrower word: city, national capital.
    Hyponym,
    /// To a word of the same root, or to one of its synonyms: write, writer, author.
    Derived,
    /// Between an adjective and the quality that it grades: heavy, weight.
    Attribute,
    /// From an adjective to what it is about, and back for proper names: french, france.
    Pertainym,
}

/// A word one step away from the lemma that was asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Related {
    pub word: String,
    pub tie: Tie,
    /// Which sense of the asked lemma leads here; 0 is the commonest within its part of speech.
    pub sense: u8,
    /// The same rank for the sense of `word` that is reached.
    pub back_sense: u8,
}

/// The parts of speech that a word can be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Parts {
    pub noun: bool,
    pub verb: bool,
    pub adjective: bool,
    pub adverb: bool,
}

/// The lemmas that `word` is a form of, starting with `word` itself if it is one.
pub(crate) fn base_forms(word: &str) -> Vec<String> {
    let mut lemmas = Vec::from_iter(WORDNET.lemmas.find(word));
    for lemma in [NOUN, VERB, ADJECTIVE, ADVERB].into_iter().flat_map(|part| WORDNET.lemmas_of(word, part)) {
        if !lemmas.contains(&lemma) {
            lemmas.push(lemma);
        }
    }
    lemmas.into_iter().map(|lemma| WORDNET.lemmas.text(lemma)).collect()
}

/// The verb that `word` is an inflected form of.
pub(crate) fn infinitive(word: &str) -> Option<String> {
    WORDNET
        .lemmas_of(word, VERB)
        .into_iter()
        .map(|lemma| WORDNET.lemmas.text(lemma))
        .find(|base| base != word)
}

/// Whether the dictionary has this word, as it stands or inflected.
pub(crate) fn is_word(word: &str) -> bool {
    parts_of_speech(word) != Parts::default()
}

/// Whether a word is a verb form as it stands in a sentence: "cites", "wrote", and not "narrower" or "author".
pub(crate) fn is_inflected_verb(word: &str) -> bool {
    let parts = parts_of_speech(word);
    let inflected = || base_forms(word).iter().any(|base| base != word);
    parts.verb
        && (!parts.noun && !parts.adjective
            || (word.ends_with(&ENDINGS.third_person) || word.ends_with(&ENDINGS.past)) && inflected())
}

/// Whether a word is a regular plural.
pub(crate) fn is_plural(word: &str) -> bool {
    let is_singular = |base: &String| base != word && parts_of_speech(base).noun;
    word.len() > 3
        && word.ends_with(&ENDINGS.plural)
        && !word.ends_with(&ENDINGS.uninflected)
        && (!is_word(word) || base_forms(word).iter().any(is_singular))
}

/// Whether a word is a past form of a verb, and far likelier that than a noun: "opened", "built", and not "thought".
pub(crate) fn is_past(word: &str) -> bool {
    let is_irregular = || {
        !word.ends_with(&ENDINGS.third_person)
            && !word.ends_with(&ENDINGS.progressive)
            && !parts_of_speech(word).noun
    };
    (word.ends_with(&ENDINGS.past) || is_irregular()) && infinitive(word).is_some()
}

/// The other words one step from `lemma`, commonest senses first. A word recurs for each way to it.
pub(crate) fn related(lemma: &str) -> Vec<Related> {
    let Some(lemma) = WORDNET.lemmas.find(lemma) else { return Vec::new() };
    let mut found = Vec::new();
    for (synset, _) in WORDNET.senses.links(lemma) {
        let sense = WORDNET.rank(lemma, synset);
        for (target, tie) in [(synset, Tie::Synonym)].into_iter().chain(WORDNET.steps(lemma, synset)) {
            for (word, back_sense) in WORDNET.members.links(target).filter(|&(word, _)| word != lemma) {
                found.push(Related { word: WORDNET.lemmas.text(word), tie, sense, back_sense });
            }
        }
    }
    found.sort_by(|a, b| {
        let key = |r: &Related| (r.sense, r.tie as u8, r.back_sense);
        key(a).cmp(&key(b)).then_with(|| a.word.cmp(&b.word))
    });
    found.dedup();
    found
}

/// Whether one of the two commonest senses of `noun`, singular or plural, is `ancestor` or a kind of it.
pub(crate) fn is_a(noun: &str, ancestor: &str) -> bool {
    let Some(ancestor) = WORDNET.lemmas.find(ancestor) else { return false };
    let mut pending = Vec::new();
    for lemma in WORDNET.lemmas_of(noun, NOUN) {
        pending.extend(WORDNET.synsets(lemma, NOUN).filter(|&synset| WORDNET.rank(lemma, synset) < 2));
    }
    let mut seen = HashSet::new();
    while let Some(synset) = pending.pop() {
        if WORDNET.members.links(synset).any(|(lemma, _)| lemma == ancestor) {
            return true;
        }
        let parents = WORDNET.pointers(synset).filter(|&(_, tie, _)| tie == Tie::Hypernym);
        pending.extend(parents.map(|(parent, ..)| parent).filter(|&parent| seen.insert(parent)));
    }
    false
}

/// What `word` can be, as it stands or as an inflected form.
pub(crate) fn parts_of_speech(word: &str) -> Parts {
    let can_be = |part| !WORDNET.lemmas_of(word, part).is_empty();
    Parts { noun: can_be(NOUN), verb: can_be(VERB), adjective: can_be(ADJECTIVE), adverb: can_be(ADVERB) }
}

const NOUN: u8 = 0;
const VERB: u8 = 1;
const ADJECTIVE: u8 = 2;
const ADVERB: u8 = 3;

/// The ties in the order in which the table numbers them.
const TIES: [Tie; 5] = [Tie::Hypernym, Tie::Hyponym, Tie::Derived, Tie::Attribute, Tie::Pertainym];

static WORDNET: LazyLock<WordNet> = LazyLock::new(|| crate::memory::shared(WordNet::unpack));

struct WordNet {
    lemmas: Table,
    senses: Table,
    members: Table,
    pointers: Table,
    irregulars: Table,
    bases: Table,
}

impl WordNet {
    fn unpack() -> Self {
        const PACKED: &[u8] = include_bytes!("../../ontologies/lexicon/wordnet.bin.zst");
        const ROOM: usize = 6 << 20;
        let bytes = zstd::bulk::decompress(PACKED, ROOM).expect("the embedded WordNet table is valid");
        let mut rest: &'static [u8] = bytes.leak();
        let [lemmas, senses, members, pointers, irregulars, bases] =
            std::array::from_fn(|_| Table::take(&mut rest));
        Self { lemmas, senses, members, pointers, irregulars, bases }
    }

    /// The lemmas of one part of speech that `word` is a form of.
    fn lemmas_of(&self, word: &str, part: u8) -> Vec<usize> {
        let is_part = |&lemma: &usize| self.synsets(lemma, part).next().is_some();
        let listed = self.irregulars.find(word).into_iter().flat_map(|form| self.bases.links(form));
        let mut lemmas: Vec<_> = listed.filter(|&(_, tag)| tag == part).map(|(lemma, _)| lemma).collect();
        if lemmas.is_empty() && word.len() > 3 && !word.ends_with(&ENDINGS.uninflected) {
            // Only the first ending that fits counts: "rated" is a form of "rate", and not of "rat".
            let mut stems = ENDINGS.bases[usize::from(part)]
                .iter()
                .filter_map(|change| self.lemmas.find(&change.apply(word)?));
            lemmas.extend(stems.find(is_part));
        }
        self.lemmas.find(word).into_iter().chain(lemmas).filter(is_part).collect()
    }

    fn synsets(&self, lemma: usize, part: u8) -> impl Iterator<Item = usize> {
        self.senses.links(lemma).filter(move |&(_, tag)| tag == part).map(|(synset, _)| synset)
    }

    fn rank(&self, lemma: usize, synset: usize) -> u8 {
        self.members.links(synset).find(|&(member, _)| member == lemma).map_or(u8::MAX, |(_, rank)| rank)
    }

    /// Each pointer's target and tie, and the position of the member that it holds for, if not for all.
    fn pointers(&self, synset: usize) -> impl Iterator<Item = (usize, Tie, Option<usize>)> {
        let links = self.pointers.links(synset);
        links.map(|(target, tag)| (target, TIES[usize::from(tag >> 5)], usize::from(tag & 31).checked_sub(1)))
    }

    /// The pointers of `synset` that hold for `lemma`.
    fn steps(&self, lemma: usize, synset: usize) -> impl Iterator<Item = (usize, Tie)> {
        let is_lemma = move |at| self.members.links(synset).nth(at).is_some_and(|(word, _)| word == lemma);
        let held = self.pointers(synset).filter(move |(.., member)| member.is_none_or(is_lemma));
        held.map(|(target, tie, _)| (target, tie))
    }
}

/// Rows of bytes, laid end to end.
struct Table {
    bounds: Vec<u32>,
    bytes: &'static [u8],
    by_hash: OnceLock<HashTable<u32>>,
}

impl Table {
    /// Reads the table at the head of `rest`, and moves `rest` past it.
    fn take(rest: &mut &'static [u8]) -> Self {
        let count = u32::from_le_bytes([rest[0], rest[1], rest[2], rest[3]]) as usize;
        let (lengths, tail) = rest[4..].split_at(2 * count);
        let mut bounds = vec![0; count + 1];
        for (row, length) in lengths.as_chunks().0.iter().enumerate() {
            bounds[row + 1] = bounds[row] + u32::from(u16::from_le_bytes(*length));
        }
        let (bytes, tail) = tail.split_at(bounds[count] as usize);
        *rest = tail;
        Self { bounds, bytes, by_hash: OnceLock::new() }
    }

    fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    fn row(&self, row: usize) -> &'static [u8] {
        &self.bytes[self.bounds[row] as usize..self.bounds[row + 1] as usize]
    }

    fn text(&self, row: usize) -> String {
        String::from_utf8_lossy(self.row(row)).into_owned()
    }

    fn links(&self, row: usize) -> impl Iterator<Item = (usize, u8)> {
        let links = self.row(row).as_chunks().0.iter();
        links.map(|&[a, b, c, tag]| (u32::from_le_bytes([a, b, c, 0]) as usize, tag))
    }

    /// The row that holds `text`.
    fn find(&self, text: &str) -> Option<usize> {
        let hash = |row: &u32| FxBuildHasher.hash_one(self.row(*row as usize));
        let rows = self.by_hash.get_or_init(|| {
            let mut rows = crate::memory::shared(|| HashTable::with_capacity(self.len()));
            (0..self.len() as u32).for_each(|row| _ = rows.insert_unique(hash(&row), row, hash));
            rows
        });
        let is_it = |row: &u32| self.row(*row as usize) == text.as_bytes();
        rows.find(FxBuildHasher.hash_one(text.as_bytes()), is_it).map(|&row| row as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn leads(from: &str, tie: Tie, to: &str) -> bool {
        related(from).iter().any(|found| found.tie == tie && found.word == to)
    }

    #[test]
    fn inflections_lead_to_lemmas() {
        assert_eq!(base_forms("wrote"), ["write"]);
        assert_eq!(base_forms("cities"), ["city"]);
        assert_eq!(base_forms("heaviest"), ["heavy"]);
        assert_eq!(base_forms("rated"), ["rate"]);
        assert_eq!(base_forms("boss"), ["boss"]);
        assert_eq!(base_forms("found"), ["found", "find"]);
        assert_eq!(base_forms("phone numbers"), ["phone number"]);
        assert!(base_forms("").is_empty() && base_forms("книги").is_empty());
    }

    #[test]
    fn every_tie_is_followed() {
        assert!(leads("usa", Tie::Synonym, "united states"));
        assert!(leads("city", Tie::Hypernym, "municipality"));
        assert!(leads("municipality", Tie::Hyponym, "city"));
        assert!(leads("write", Tie::Derived, "author"));
        assert!(leads("heavy", Tie::Attribute, "weight"));
        assert!(leads("french", Tie::Pertainym, "france") && leads("france", Tie::Pertainym, "french"));
        assert!(!leads("physicist", Tie::Hyponym, "niels bohr"));
    }

    #[test]
    fn senses_are_ranked_at_both_ends() {
        let machine = Related { word: "machine".into(), tie: Tie::Synonym, sense: 0, back_sense: 5 };
        assert!(related("car").contains(&machine));
        assert!(related("machine").contains(&Related {
            word: "car".into(),
            sense: 5,
            back_sense: 0,
            ..machine
        }));
    }

    #[test]
    fn kinds_are_transitive() {
        assert!(is_a("researchers", "person") && is_a("person", "person") && is_a("city", "location"));
        assert!(!is_a("city", "person") && !is_a("person", "researcher") && !is_a("river", "person"));
    }

    #[test]
    fn an_ending_limits_the_parts_of_speech() {
        assert_eq!(parts_of_speech("authored"), Parts { verb: true, ..Parts::default() });
        assert_eq!(parts_of_speech("authors"), Parts { noun: true, verb: true, ..Parts::default() });
        assert_eq!(parts_of_speech("qzx"), Parts::default());
    }

    #[test]
    fn every_lemma_is_found_and_belongs_to_its_synsets() {
        for lemma in 0..WORDNET.lemmas.len() {
            assert_eq!(WORDNET.lemmas.find(&WORDNET.lemmas.text(lemma)), Some(lemma));
            assert!(WORDNET.senses.links(lemma).all(|(synset, _)| WORDNET.rank(lemma, synset) < u8::MAX));
        }
    }
}
