//! Sorts the values that have a run's words into whole matches, partial names, and text that contains them.

use super::forms::Form;
use super::values::{Fit, MatchKind, ValueMatch, Values, Wanted, Wording, intersect};
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::{Set, Step, TermId};
use crate::language::{Words, is_unspaced, tokens};
use crate::limits::{LISTED_VALUES, PARTIAL_MATCHES, PHRASE_CHECKS, SHORTEST_VALUES};
use crate::summary::{Purpose, Role, literals};
use itertools::Itertools;
use memchr::memmem;
use std::borrow::Cow;
use std::iter::repeat;
use std::ops::Range;

/// The values of one property that have all the words of a run.
struct Group<'a> {
    values: &'a Values<'a>,
    words: Words,
    run: &'a [Wanted<'a>],
    predicate: Option<TermId>,
    documents: &'a [u32],
    /// The term of each of the property's documents, from the `start` one on.
    terms: Set,
    start: u32,
}

impl Values<'_> {
    pub fn collect(&self, words: Words, run: &[Wanted], documents: &[u32], matches: &mut Vec<ValueMatch>) {
        let starts = &self.index.contents.starts;
        let mut documents = &documents
            [..documents.partition_point(|&document| (document as usize) < self.index.lengths.len())];
        while let Some(&first) = documents.first().filter(|_| (self.goes_on)()) {
            let group = starts.partition_point(|&start| start <= first) - 1;
            let end = starts
                .get(group + 1)
                .map_or(documents.len(), |&next| documents.partition_point(|&d| d < next));
            let predicate = self.graph.properties.get(group).copied();
            let terms = predicate.map_or_else(|| self.index.unnamed.clone(), |p| literals(self.graph, p));
            let group = Group {
                values: self,
                words,
                run,
                predicate,
                documents: &documents[..end],
                terms,
                start: starts[group],
            };
            if predicate.is_none_or(|p| self.summary.property(p).purpose != Purpose::Plumbing) {
                group.collect(matches);
            }
            documents = &documents[end..];
        }
    }
}

impl Group<'_> {
    fn term(&self, document: u32) -> TermId {
        self.terms[(document - self.start) as usize]
    }

    fn found(&self, kind: MatchKind, terms: Set, charges: Charges) -> ValueMatch {
        ValueMatch { words: self.words, kind, predicate: self.predicate, terms, wording: None, charges }
    }

    pub fn collect(&self, matches: &mut Vec<ValueMatch>) {
        let Values { graph, summary, index, typed, .. } = *self.values;
        let property = self.predicate.map(|predicate| summary.property(predicate));
        let role = property.map_or(Role::Name, |property| property.role);
        let length = |document: u32| index.lengths[document as usize];
        let longest =
            if role <= Role::NamePart { u8::MAX } else { (self.run.len() + 2).try_into().unwrap_or(u8::MAX) };
        let shortest = shortest(self.documents, length, longest, SHORTEST_VALUES);
        let shortest = Vec::from_iter(shortest.into_iter().map(|document| self.term(document)));
        graph.terms.read_ahead(&shortest);
        let fits = shortest.iter().filter_map(|&term| self.values.fit(self.run, term));
        let (mut whole, partial): (Vec<_>, Vec<_>) = fits.partition(|fit| fit.extra == 0);
        let signed = |fit: &Fit| graph.terms.text(fit.term).starts_with('-');
        let is_measure = property.is_some_and(|property| property.scale.is_some());
        whole.retain(|fit| !is_measure || signed(fit) == typed.before(self.words.start()).ends_with('-'));
        whole.sort_by(|a, b| a.charges.prior().total_cmp(&b.charges.prior()));
        for alike in whole.chunk_by(|a, b| a.charges == b.charges).take(3) {
            matches.push(self.found(
                MatchKind::Whole,
                Set::of(alike.iter().map(|fit| fit.term)),
                alike[0].charges.clone(),
            ));
        }
        if role <= Role::NamePart {
            matches.extend(self.likeliest(partial, &whole));
        }
        let is_letter = matches!(self.run, [one] if one.word.len() == 1 && one.sign.is_empty());
        if !is_measure
            && !is_letter
            && (self.documents.len() > whole.len()
                || property.is_some_and(|property| property.keywords || property.topic))
            && !self.run.iter().any(|wanted| wanted.open)
        {
            matches.extend(self.containing());
        }
    }

    fn bearers<'f>(&'f self, name: &'f Fit) -> &'f [TermId] {
        let named = |predicate| self.values.graph.neighbours(name.term, Step::backward(predicate));
        self.predicate.map_or(std::slice::from_ref(&name.term), named)
    }

    /// The likeliest of some names that have further words, each charged for those and for its rivals.
    fn likeliest(&self, mut partial: Vec<Fit>, whole: &[Fit]) -> impl Iterator<Item = ValueMatch> {
        let graph = self.values.graph;
        let prominence = |bearers: &[TermId]| {
            bearers.iter().take(8).map(|&bearer| graph.degree(bearer)).sum::<usize>() as f32
        };
        let weight = |fit: &Fit, prominence: f32| prominence / (1 + fit.extra).pow(2) as f32;
        partial.iter_mut().filter(|fit| fit.leads).for_each(|fit| fit.extra = 0);
        graph.read_ahead(partial.iter().map(|fit| fit.term), true);
        // Several names of one thing are no rivals.
        let mut names = Vec::from_iter(partial.iter().map(|fit| (self.bearers(fit), fit)));
        names.sort_by_key(|(bearers, fit)| (bearers[0], fit.extra, fit.term));
        names.dedup_by(|a, b| a.0 == b.0);
        let names = Vec::from_iter(names.iter().map(|(bearers, fit)| (*fit, prominence(bearers))));
        let all = whole.iter().map(|fit| (fit, prominence(self.bearers(fit)))).chain(names.iter().copied());
        let all: f32 = all.map(|(fit, prominence)| weight(fit, prominence)).sum();
        let charged = |(fit, prominence): (&Fit, f32)| {
            let charges = (fit.charges.clone().with(Part::ExtraWords, (fit.extra as f32).ln_1p()))
                .with(Part::Rivals, (all / weight(fit, prominence).max(f32::EPSILON)).ln());
            (((charges.prior() - RENOWN * prominence.ln_1p()) * 1000.0) as i32, fit.term, charges)
        };
        let best = names.into_iter().map(charged).k_smallest_by_key(PARTIAL_MATCHES, |name| (name.0, name.1));
        best.map(|(_, term, charges)| self.found(MatchKind::Partial, Set::of([term]), charges))
    }

    /// All values that have the words: as a phrase if some do, or else anywhere.
    fn containing(&self) -> Option<ValueMatch> {
        let Values { graph, index, typed, .. } = *self.values;
        let mut charges = Charges::default();
        // A word stands for all its inflections together, or else for its one best guess.
        let mut chosen = Vec::new();
        for wanted in self.run {
            let mut forms: Vec<&Form> = wanted.forms.iter().filter(|form| !form.guessed).collect();
            match (forms.first(), wanted.forms.first()) {
                (Some(first), _) => charges = charges.and(&first.charges),
                (None, Some(guess)) => {
                    charges = charges.and(&guess.charges);
                    forms.extend(wanted.forms.iter().filter(|form| form.entry.folded == guess.entry.folded));
                }
                (None, None) => {}
            }
            chosen.push(forms);
        }
        let narrowed = |keep: &dyn Fn(&Form) -> bool| {
            let mut documents = Cow::from(self.documents);
            for (wanted, forms) in self.run.iter().zip(&chosen).filter(|(wanted, _)| !wanted.stop) {
                if forms.iter().filter(|form| keep(form)).count() < wanted.forms.len() {
                    let entries = forms.iter().filter(|form| keep(form)).map(|form| &form.entry);
                    documents = intersect(&documents, &index.documents(entries)).into();
                }
            }
            documents.iter().map(|&document| self.term(document)).collect::<Set>()
        };
        let (mut terms, is_spelled) = (narrowed(&|_| true), |form: &Form| form.entry.spelling.is_some());
        let mut findable = if chosen.iter().flatten().all(|form| is_spelled(form)) {
            terms.clone()
        } else {
            narrowed(&is_spelled)
        };
        // No pattern for words finds their symbols, so such values are listed.
        if self.run.iter().any(|wanted| !wanted.sign.is_empty()) {
            terms = terms.filter(|term| self.values.fit(self.run, term).is_some());
            findable = Set::of([]);
        }
        let mut phrase = false;
        if self.run.len() > 1 && terms.len() <= PHRASE_CHECKS {
            let spelled = terms.filter(|term| has_phrase(graph.terms.text(term), &chosen));
            // Other spellings count only where the values can be listed.
            let is_other = |(form, chosen): (&Form, &Vec<&Form>)| {
                form.entry.spelling.is_none() || !chosen.iter().any(|&own| std::ptr::eq(own, form))
            };
            let forms = self
                .run
                .iter()
                .zip(&chosen)
                .flat_map(|(wanted, chosen)| wanted.forms.iter().zip(repeat(chosen)));
            let others = index.documents(forms.filter(|&pair| is_other(pair)).map(|(form, _)| &form.entry));
            let others =
                Set::of(intersect(self.documents, &others).into_iter().map(|document| self.term(document)));
            let fits = |term| {
                spelled.len() <= LISTED_VALUES
                    && others.has(term)
                    && self.values.fit(self.run, term).is_some_and(|fit| fit.phrase)
            };
            let phrases = terms.filter(|term| spelled.has(term) || fits(term));
            if !phrases.is_empty() || typed.quoted.contains(&self.words) {
                (phrase, findable) = (true, spelled.intersection(&findable));
                terms = phrases;
            }
        }
        let unspaced = self.run.iter().all(|wanted| wanted.word.starts_with(is_unspaced));
        charges.add(Part::Scattered, f32::from(self.run.len() > 1 && !phrase) * (self.run.len() - 1) as f32);
        charges.add(Part::Scattered, f32::from(unspaced && self.run.len() == 1 && typed.all().end() > 1));
        let mut found = self.found(MatchKind::Contains, terms, charges);
        let listed = found.terms.len() <= LISTED_VALUES
            && (self.predicate.is_none() || findable.len() < found.terms.len());
        if !listed {
            let spellings =
                |forms: &Vec<&Form>| forms.iter().filter_map(|form| form.entry.spelling.clone()).collect();
            let words = self.run.iter().zip(&chosen).filter(|(wanted, _)| phrase || !wanted.stop);
            found.wording =
                Some(Wording { words: words.map(|(_, forms)| spellings(forms)).collect(), phrase });
            found.terms = findable;
        }
        (!found.terms.is_empty() && (listed || self.predicate.is_some())).then_some(found)
    }
}

/// The `most` shortest of some ascending documents, up to a length. Among equals, the first ones.
fn shortest(documents: &[u32], length: impl Fn(u32) -> u8, longest: u8, most: usize) -> Vec<u32> {
    let (mut kept, mut below) = (Vec::new(), u16::from(longest) + 1);
    let keep_best = |kept: &mut Vec<(u8, u32)>| {
        kept.sort_unstable();
        kept.truncate(most);
    };
    for &document in documents {
        if u16::from(length(document)) < below {
            kept.push((length(document), document));
            if kept.len() == 2 * most {
                keep_best(&mut kept);
                below = kept[most - 1].0.into();
            }
        }
    }
    keep_best(&mut kept);
    kept.into_iter().map(|(_, document)| document).sorted_unstable().collect()
}

/// Whether a text has these words in a row, each spelled as a regular expression would find it.
fn has_phrase(text: &str, words: &[Vec<&Form>]) -> bool {
    fn spellings<'f>(forms: &'f [&Form]) -> impl Iterator<Item = &'f String> {
        forms.iter().filter_map(|form| form.entry.spelling.as_ref())
    }
    let begins_at = |start: usize| {
        // What stands before it, back to a space or a script without them, tells whether a word begins there.
        let space = text[..start].rfind(|letter| letter == ' ' || is_unspaced(letter)).unwrap_or(0);
        let mut found = tokens(&text[space..]).skip_while(|word| space + word.start < start);
        words.iter().all(|forms| {
            found.next().map(|range| &text[space..][range]).is_some_and(|word| match word.is_ascii() {
                true => spellings(forms).any(|own| word.eq_ignore_ascii_case(own)),
                false => spellings(forms).contains(&word.to_lowercase()),
            })
        })
    };
    // Most of a long text is passed over by looking for the first word's letters.
    if spellings(&words[0]).all(|own| own.is_ascii()) {
        let lower = text.to_ascii_lowercase();
        return spellings(&words[0]).any(|own| memmem::find_iter(lower.as_bytes(), own).any(begins_at));
    }
    let is_first = |word: &Range<usize>| spellings(&words[0]).contains(&text[word.clone()].to_lowercase());
    tokens(text).filter(is_first).any(|word| begins_at(word.start))
}

#[test]
fn a_phrase_is_found_where_its_words_stand_in_a_row() {
    let form = |word: &str| Form {
        entry: super::index::Entry {
            folded: word.into(),
            spelling: Some(word.into()),
            info: Default::default(),
        },
        charges: Charges::default(),
        guessed: false,
    };
    let (mut rng, mut found) = (fastrand::Rng::with_seed(1), 0);
    let pieces = ["art", "Art", "arts", "é", "É", "e\u{301}", "7", "京", " ", " ", " ", "-"];
    for _ in 0..5000 {
        let text = String::from_iter((0..rng.usize(..12)).map(|_| pieces[rng.usize(..pieces.len())]));
        let words = [(); 2].map(|()| form(["art", "é", "7", "京"][rng.usize(..4)]));
        let all = Vec::from_iter(tokens(&text).map(|range| text[range].to_lowercase()));
        let expected = all.windows(2).any(|pair| pair.iter().eq(words.iter().map(|form| &form.entry.folded)));
        assert_eq!(has_phrase(&text, &words.each_ref().map(|form| vec![form])), expected, "{text:?}");
        found += usize::from(expected);
    }
    assert!(found > 100, "{found}");
}

#[test]
fn the_shortest_documents_are_those_that_a_sort_gives() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..300 {
        let (lengths, longest, most) =
            (Vec::from_iter((0..rng.usize(..90)).map(|_| rng.u8(..9))), rng.u8(..12), rng.usize(1..9));
        let (documents, length) =
            (Vec::from_iter(0..lengths.len() as u32), |document: u32| lengths[document as usize]);
        let sorted =
            documents.iter().copied().filter(|&own| length(own) <= longest).sorted_by_key(|&own| length(own));
        assert_eq!(shortest(&documents, length, longest, most), Vec::from_iter(sorted.take(most).sorted()));
    }
}
