//! Looks up each run of a query's words, and each of their senses, among the values.

use super::forms::Form;
use super::senses::Sense;
use super::values::{MatchKind, ValueMatch, Values, Wanted, intersect};
use crate::cost::Part;
use crate::language::Words;
use crate::limits::PHRASE_CHECKS;

impl Values<'_> {
    /// The matches of every run of words that begins and ends with a content word and cuts no quotation.
    pub fn of_runs(&self, forms: &[Vec<Form>]) -> Vec<ValueMatch> {
        let Self { typed, goes_on, .. } = *self;
        let documents = |place: usize| self.index.documents(forms[place].iter().map(|form| &form.entry));
        let documents: Vec<_> = typed
            .all()
            .places()
            .map(|p| if typed.stop.has(p) || !goes_on() { Vec::new() } else { documents(p) })
            .collect();
        let wanted = |place: usize| {
            let word = &typed.words[place].folded;
            Wanted {
                word,
                sign: typed.sign(place),
                forms: &forms[place],
                stop: typed.stop.has(place),
                open: false,
            }
        };
        // A quotation that no one value has may be two, such as a first and a last name.
        let is_whole = |quoted: &&Words| {
            let each = quoted.places().map(|place| documents[place].clone());
            each.reduce(|a, b| intersect(&a, &b)).is_some_and(|shared| !shared.is_empty())
        };
        let whole = Vec::from_iter(typed.quoted.iter().filter(is_whole).copied());
        let mut matches = Vec::new();
        for start in typed.all().without(typed.stop).places() {
            let mut shared = documents[start].clone();
            for last in (start..typed.all().end()).take_while(|_| goes_on()) {
                let words = Words::run(start..last + 1);
                let mut run: Vec<_> = words.places().map(wanted).collect();
                let before = shared.clone();
                if last > start && !typed.stop.has(last) {
                    shared = intersect(&shared, &documents[last]);
                }
                let cuts =
                    whole.iter().any(|&quoted| quoted.meets(words) && !quoted.without(words).is_empty());
                let usable = !cuts && !words.without(typed.optional).is_empty();
                let found = matches.len();
                if usable && !typed.stop.has(last) {
                    self.collect(words, &run, &shared, &mut matches);
                }
                // A few guesses cannot cover a short prefix, but the earlier words narrow the values enough.
                let unfinished = last > start && last + 1 == typed.all().end() && typed.is_open();
                if usable && unfinished && matches.len() == found && before.len() <= PHRASE_CHECKS {
                    run[last - start] = Wanted { open: true, stop: false, ..wanted(last) };
                    self.collect(words, &run, &before, &mut matches);
                }
                if shared.is_empty() {
                    break;
                }
            }
        }
        matches
    }

    /// The values that are, as a whole, another way to say some words.
    pub fn of_sense(&self, sense: &Sense) -> Vec<ValueMatch> {
        let forms: Vec<_> = sense.phrase.iter().map(|word| self.index.exact_forms(word)).collect();
        if forms.iter().any(Vec::is_empty) {
            return Vec::new();
        }
        let documents = forms.iter().map(|forms| self.index.documents(forms.iter().map(|form| &form.entry)));
        let mut shared = documents.reduce(|a, b| intersect(&a, &b)).unwrap_or_default();
        let respelled = sense.charges.iter().all(|(part, _)| part == Part::Respelled);
        let short = |&document: &u32| self.index.lengths.get(document as usize) == Some(&(forms.len() as u8));
        shared.retain(|document| respelled || short(document));
        let run: Vec<_> = sense
            .phrase
            .iter()
            .zip(&forms)
            .map(|(word, forms)| Wanted { word, sign: "", forms, stop: false, open: false })
            .collect();
        let mut matches = Vec::new();
        self.collect(sense.words, &run, &shared, &mut matches);
        matches.retain(|found| respelled || found.kind == MatchKind::Whole);
        for found in &mut matches {
            found.charges = sense.charges.clone().and(&found.charges).when(!respelled, Part::ValueSynonym);
        }
        matches
    }
}
