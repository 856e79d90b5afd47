//! Matches runs of words to classes and properties.

use super::KeywordIndex;
use super::forms::Form;
use super::labels::Label;
use super::names::Element;
use super::senses::Sense;
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::TermId;
use crate::language::{Cue, ENGLISH, Typed, Words, differ_in_number, is_participle_of, stem};
use crate::limits::SCHEMA_MATCHES;
use itertools::Itertools;
use std::collections::BTreeMap;

#[derive(Clone)]
pub(crate) struct SchemaMatch {
    pub words: Words,
    pub element: Element,
    pub charges: Charges,
    /// The words speak of the property's subject: it is what the noun names, or what does the verb.
    pub of_subject: bool,
}

impl SchemaMatch {
    /// Whether the word is the label of a yes-or-no property with "un" or the like before it.
    pub fn is_opposite(&self) -> bool {
        self.charges.iter().any(|(part, _)| part == Part::Opposite)
    }
}

/// Some words of the query that stand for some words of a label.
#[derive(Clone)]
struct Hit {
    words: Words,
    covered: u16,
    charges: Charges,
    /// Too weak to be a match without another hit beside it.
    weak: bool,
}

/// The words as typed, their guessed spellings, and the abbreviations that a label may have for them.
pub(super) fn literal_senses(typed: &Typed, forms: &[Vec<Form>]) -> Vec<Sense> {
    let mut senses = Vec::new();
    for place in typed.all().without(typed.stop).places() {
        let word = &typed.words[place].folded;
        let mut add = |word: &str, charges| {
            senses.push(Sense {
                words: Words::one(place),
                phrase: vec![word.to_owned()],
                charges,
                for_values: false,
            });
        };
        add(word, Charges::default());
        let opposed = typed.language.opposites.iter().filter_map(|prefix| word.strip_prefix(prefix));
        opposed.filter(|rest| rest.len() > 3).for_each(|rest| add(rest, Charges::of(Part::Opposite, 1.0)));
        forms[place]
            .iter()
            .filter(|form| form.guessed)
            .for_each(|form| add(&form.entry.folded, form.charges.clone()));
        let shortest = if typed.words[place].parts.adjective { 2 } else { 3 };
        for length in (shortest..word.len().saturating_sub(1).min(7)).filter(|&length| {
            word.is_ascii() && !typed.optional.has(place) && !typed.usual.is_stop(&word[..length])
        }) {
            add(&word[..length], Charges::of(Part::Abbreviated, 1.0));
        }
    }
    senses
}

impl KeywordIndex {
    /// Those of each run of words together, best first. [`capped`] picks the ones to keep.
    pub(super) fn schema_matches<'a>(
        &self,
        typed: &Typed,
        senses: impl Iterator<Item = &'a Sense>,
    ) -> Vec<SchemaMatch> {
        let mut hits = BTreeMap::<usize, Vec<Hit>>::new();
        let tags = Vec::from_iter(["en", &typed.language.code, &typed.usual.code].into_iter().unique());
        for sense in senses {
            let content: Vec<_> = sense
                .phrase
                .iter()
                .filter(|word| sense.phrase.len() == 1 || !ENGLISH.is_stop(word))
                .collect();
            let stems = |word: &str| Vec::from_iter(tags.iter().map(|tag| stem(tag, word)));
            let Some(first) = content.first().map(|word| stems(word)) else { continue };
            let mut labels = first.iter().flat_map(|stem| self.labels(stem)).peekable();
            if labels.peek().is_some() {
                let words = Vec::from_iter(content.iter().map(|word| (word.as_str(), stems(word))));
                labels.for_each(|(number, label)| {
                    hits.entry(number).or_default().extend(hit(label, sense, &words))
                });
            }
        }
        let mut best = BTreeMap::<(Words, Element), SchemaMatch>::new();
        for (number, hits) in hits {
            let label = &self.contents.labels[number];
            for run in
                runs(typed, &hits).into_iter().filter(|run| !run.weak && run.covered & label.required != 0)
            {
                let elsewhere =
                    hits.iter().filter(|hit| !hit.words.meets(run.words) && hit.charges.prior() < 1.0);
                let elsewhere = elsewhere.fold(label.light, |covered, hit| covered | hit.covered);
                let missing = label.required & !run.covered;
                // "Repaired" stands for the place, date or agent of the repair, and the other words tell which.
                let is_event = typed.words[run.words.start()].past
                    && matches!(label.element, Element::Property(_))
                    && missing.count_ones() == 1
                    && missing > run.covered;
                let elsewhere = if is_event { missing } else { elsewhere };
                // A railway station is a station.
                let has_head = matches!(label.element, Element::Class(_)) && missing < run.covered;
                let unsaid = ((missing & !elsewhere).count_ones() as f32).sqrt()
                    * if has_head { UNSAID_MODIFIER } else { 1.0 };
                let charges = (run.charges)
                    .with(Part::LabelUnsaid, unsaid)
                    .with(Part::LabelElsewhere, (missing & elsewhere).count_ones() as f32)
                    .when(label.borrowed, Part::Synonym);
                if matches!(label.element, Element::Class(_)) && typed.stop.has(run.words.end() - 1) {
                    continue;
                }
                let of_subject = label.of_subject & run.covered != 0;
                let found = SchemaMatch { words: run.words, element: label.element, charges, of_subject };
                let known = best.entry((run.words, label.element)).or_insert_with(|| found.clone());
                if found.charges.prior() < known.charges.prior() {
                    *known = found;
                }
            }
        }
        let mut matches: Vec<_> = best.into_values().filter(|found| found.charges.prior() < REMOTE).collect();
        matches.sort_by(|a, b| a.words.cmp(&b.words).then(a.charges.prior().total_cmp(&b.charges.prior())));
        matches
            .chunk_by(|a, b| a.words == b.words)
            .flat_map(|run| {
                run.iter()
                    .filter(|found| found.charges.prior() < run[0].charges.prior() + RIVAL_WINDOW)
                    .cloned()
            })
            .collect()
    }
}

/// The best matches of each run of words. Where too many are equally good, as a column is that many tables have, those
/// that come earlier in `near` are kept.
pub(super) fn capped(mut matches: Vec<SchemaMatch>, near: &[TermId]) -> Vec<SchemaMatch> {
    for run in matches.chunk_by_mut(|a, b| a.words == b.words).filter(|run| run.len() > SCHEMA_MATCHES) {
        let place =
            |found: &SchemaMatch| near.iter().position(|&column| found.element == Element::Property(column));
        for equals in run.chunk_by_mut(|a, b| a.charges.prior() == b.charges.prior()) {
            equals.sort_by_cached_key(|found| place(found).unwrap_or(usize::MAX));
        }
    }
    matches
        .chunk_by(|a, b| a.words == b.words)
        .flat_map(|run| run.iter().take(SCHEMA_MATCHES))
        .cloned()
        .collect()
}

/// How a sense fits a label, if the label has each of its words.
fn hit(label: &Label, sense: &Sense, words: &[(&str, Vec<String>)]) -> Option<Hit> {
    let shortened = sense.charges.iter().any(|(part, _)| part == Part::Abbreviated);
    let mut hit = Hit { words: sense.words, covered: 0, charges: sense.charges.clone(), weak: false };
    for &(word, ref stems) in words {
        let free = label.forms.iter().filter(|form| form.words & hit.covered == 0);
        let alike = free.filter(|form| {
            form.folded == word || !shortened && stems.iter().any(|stem| form.stems.contains(stem))
        });
        let form = alike.min_by_key(|form| form.folded != word)?;
        hit.covered |= form.words;
        hit.weak |= shortened && (word.len() < 3 || crate::language::wordnet::is_word(word));
        if is_participle_of(word, &form.folded) || is_participle_of(&form.folded, word) {
            hit.charges.add(Part::Inflected, 1.0);
        } else if form.folded != word && !differ_in_number(word, &form.folded) {
            hit.charges.add(Part::Derived, 1.0);
        }
    }
    Some(hit)
}

/// The hits, and the chains of them that have only stop words between.
fn runs(typed: &Typed, hits: &[Hit]) -> Vec<Hit> {
    let mut runs = hits.to_vec();
    let mut next = 0;
    while let Some(run) = runs.get(next).cloned().filter(|_| runs.len() < 200) {
        for hit in
            hits.iter().filter(|hit| hit.words.start() >= run.words.end() && hit.covered & run.covered == 0)
        {
            let between = run.words.between(hit.words);
            let is_listed =
                between.meets(typed.cued(&[Cue::And])) && hit.charges.prior() + run.charges.prior() > 0.0;
            if between.without(typed.stop).is_empty() && between.len() <= 2 && !is_listed {
                let charges = run.charges.clone().and(&hit.charges);
                let words = (run.words | hit.words).hull();
                runs.push(Hit { words, covered: run.covered | hit.covered, charges, weak: false });
            }
        }
        next += 1;
    }
    runs
}
