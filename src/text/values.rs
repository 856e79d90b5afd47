//! Matches runs of words to values and to the local names of unnamed things.

use super::forms::Form;
use super::index::readable;
use super::language::Language;
use super::senses::Sense;
use super::tokens::{fold, humps, is_unspaced, tokens};
use super::{KeywordIndex, Typed, Words};
use crate::cost::{Charges, Part};
use crate::graph::{Graph, Set, Step, TermId};
use crate::limits::{LISTED_VALUES, PARTIAL_MATCHES, PHRASE_CHECKS, SHORTEST_VALUES};
use crate::summary::{Role, Summary, literals};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tier {
    /// The words are the whole value.
    Whole,
    /// One name that has further words.
    Partial,
    /// Every value that has the words.
    Contains,
}

#[derive(Clone)]
pub(crate) struct ValueMatch {
    pub words: Words,
    pub tier: Tier,
    /// The property that has the values. None if `terms` are entities.
    pub predicate: Option<TermId>,
    pub terms: Set,
    /// How to find the same values by their text, where they are not simply listed.
    pub wording: Option<Wording>,
    pub charges: Charges,
}

/// Words that a text must have.
#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub(crate) struct Wording {
    /// For each word, its spellings in the data.
    pub words: Vec<Vec<String>>,
    /// They follow each other.
    pub phrase: bool,
}

/// A word to look for.
#[derive(Clone, Copy)]
struct Wanted<'a> {
    word: &'a str,
    forms: &'a [Form],
    /// A value need not have it.
    stop: bool,
    /// Any word that begins with it will do.
    open: bool,
}

/// How a value fits the words.
struct Fit {
    term: TermId,
    charges: Charges,
    /// Its other words, stop words aside.
    extra: usize,
    /// It has the words as a phrase.
    phrase: bool,
    /// The words are all that it has before a subtitle or a remark in brackets.
    leads: bool,
}

pub(super) struct Values<'a> {
    pub graph: &'a Graph,
    pub summary: &'a Summary,
    pub index: &'a KeywordIndex,
    pub typed: &'a Typed,
}

fn intersect(a: &[u32], b: &[u32]) -> Vec<u32> {
    crate::graph::common(bytemuck::cast_slice(a), bytemuck::cast_slice(b))
        .map(|document| document.0)
        .collect()
}

impl Values<'_> {
    /// The matches of every run of words that begins and ends with a content word and cuts no quotation.
    pub fn of_runs(&self, forms: &[Vec<Form>]) -> Vec<ValueMatch> {
        let typed = self.typed;
        let documents = |place: usize| self.index.documents(forms[place].iter().map(|form| &form.entry));
        let documents: Vec<_> =
            typed.all().places().map(|p| if typed.stop.has(p) { Vec::new() } else { documents(p) }).collect();
        let wanted = |place: usize| {
            let word = &typed.words[place].folded;
            Wanted { word, forms: &forms[place], stop: typed.stop.has(place), open: false }
        };
        let mut matches = Vec::new();
        for start in typed.all().without(typed.stop).places() {
            let mut shared = documents[start].clone();
            for last in start..typed.all().end() {
                let words = Words::run(start..last + 1);
                let mut run: Vec<_> = words.places().map(wanted).collect();
                let before = shared.clone();
                if last > start && !typed.stop.has(last) {
                    shared = intersect(&shared, &documents[last]);
                }
                let cuts = typed
                    .quoted
                    .iter()
                    .any(|&quoted| quoted.meets(words) && !quoted.without(words).is_empty());
                let usable = !cuts && !words.without(typed.optional).is_empty();
                let found = matches.len();
                if usable && !typed.stop.has(last) {
                    self.collect(words, &run, &shared, &mut matches);
                }
                // A few guesses cannot cover a short prefix, but the earlier words narrow the values enough.
                let unfinished = last > start && last + 1 == typed.words.len() && typed.is_open();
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
            .map(|(word, forms)| Wanted { word, forms, stop: false, open: false })
            .collect();
        let mut matches = Vec::new();
        self.collect(sense.words, &run, &shared, &mut matches);
        matches.retain(|found| respelled || found.tier == Tier::Whole);
        for found in &mut matches {
            found.charges = sense.charges.clone().and(&found.charges).when(!respelled, Part::ValueSynonym);
        }
        matches
    }

    fn collect(&self, words: Words, run: &[Wanted], documents: &[u32], matches: &mut Vec<ValueMatch>) {
        let starts = &self.index.contents.starts;
        let mut documents = &documents
            [..documents.partition_point(|&document| (document as usize) < self.index.lengths.len())];
        while let Some(&first) = documents.first() {
            let group = starts.partition_point(|&start| start <= first) - 1;
            let end = starts
                .get(group + 1)
                .map_or(documents.len(), |&next| documents.partition_point(|&d| d < next));
            let predicate = self.graph.predicates.get(group).copied();
            let terms = predicate.map_or_else(|| self.index.unnamed.clone(), |p| literals(self.graph, p));
            let term = |document: u32| terms[(document - starts[group]) as usize];
            let group =
                Group { values: self, words, run, predicate, documents: &documents[..end], term: &term };
            group.collect(matches);
            documents = &documents[end..];
        }
    }

    fn fit(&self, run: &[Wanted], term: TermId) -> Option<Fit> {
        let text = readable(self.graph, term);
        let mut found = Vec::new();
        for word in tokens(&text).map(|range| &text[range]) {
            let (folded, humps) = (fold(word), humps(word));
            let whole = humps.is_empty() || run.iter().any(|wanted| wanted.charge(&folded).is_some());
            if whole { found.push(folded) } else { found.extend(humps.into_iter().map(fold)) }
        }
        let fits_at = |start: usize| {
            run.iter().zip(&found[start..]).all(|(wanted, word)| wanted.charge(word).is_some())
        };
        let start = (0..(found.len() + 1).saturating_sub(run.len())).find(|&start| fits_at(start));
        let (mut charges, mut used) = (Charges::default(), Vec::new());
        for (offset, wanted) in run.iter().enumerate() {
            let places = start.map_or(0..found.len(), |start| start + offset..start + offset + 1);
            let hits = places
                .filter(|place| !used.contains(place))
                .filter_map(|p| Some((p, wanted.charge(&found[p])?)));
            match hits.min_by(|a, b| a.1.prior().total_cmp(&b.1.prior())) {
                Some((place, more)) => (charges, _) = (charges.and(&more), used.push(place)),
                None if wanted.stop => charges.add(Part::Scattered, 1.0),
                None => return None,
            }
        }
        let language = Language::tagged(self.graph.terms.language(term));
        let others = |places: std::ops::Range<usize>| {
            places.filter(|p| !used.contains(p) && !language.is_stop(&found[*p])).count()
        };
        let (first, last) = (*used.iter().min()?, *used.iter().max()?);
        let extra = others(0..found.len());
        let disorder = if extra == 0 { 0.5 } else { 1.0 } * f32::from(!used.is_sorted());
        charges.add(Part::Scattered, disorder + (others(first..last) as f32).min(3.0) / 2.0);
        // A stop word is little, but the value without it is the better match.
        charges.add(Part::ExtraWords, 0.3 * f32::from(extra == 0 && found.len() > used.len()));
        let title = [" - ", " – ", ": ", " ("]
            .iter()
            .filter_map(|mark| text.find(mark))
            .min()
            .map(|end| tokens(&text[..end]).count());
        Some(Fit {
            term,
            charges,
            extra,
            phrase: start.is_some(),
            leads: start == Some(0) && title == Some(run.len()),
        })
    }
}

impl Wanted<'_> {
    fn charge(&self, word: &str) -> Option<Charges> {
        let form = self.forms.iter().find(|form| form.entry.folded == word).map(|form| form.charges.clone());
        form.or_else(|| (self.open && word.starts_with(self.word)).then(|| Charges::of(Part::Prefix, 1.0)))
    }
}

/// The values of one property that have all the words of a run.
struct Group<'a> {
    values: &'a Values<'a>,
    words: Words,
    run: &'a [Wanted<'a>],
    predicate: Option<TermId>,
    documents: &'a [u32],
    term: &'a dyn Fn(u32) -> TermId,
}

impl Group<'_> {
    fn found(&self, tier: Tier, terms: Set, charges: Charges) -> ValueMatch {
        ValueMatch { words: self.words, tier, predicate: self.predicate, terms, wording: None, charges }
    }

    fn collect(&self, matches: &mut Vec<ValueMatch>) {
        let Values { graph, summary, index, typed } = *self.values;
        let property = self.predicate.map(|predicate| summary.property(predicate));
        let role = property.map_or(Role::Name, |property| property.role);
        let length = |document: &u32| usize::from(index.lengths[*document as usize]);
        let longest = if role <= Role::NamePart { usize::MAX } else { self.run.len() + 2 };
        let mut shortest: Vec<u32> =
            self.documents.iter().copied().filter(|document| length(document) <= longest).collect();
        if shortest.len() > SHORTEST_VALUES {
            shortest.select_nth_unstable_by_key(SHORTEST_VALUES, |document| (length(document), *document));
            shortest.truncate(SHORTEST_VALUES);
        }
        let fits = shortest.iter().filter_map(|&document| self.values.fit(self.run, (self.term)(document)));
        let (mut whole, mut partial): (Vec<_>, Vec<_>) = fits.partition(|fit| fit.extra == 0);
        let signed = |fit: &Fit| graph.terms.text(fit.term).starts_with('-');
        let is_measure = property.is_some_and(|property| property.scale.is_some());
        whole.retain(|fit| !is_measure || signed(fit) == typed.before(self.words.start()).ends_with('-'));
        whole.sort_by(|a, b| a.charges.prior().total_cmp(&b.charges.prior()));
        for alike in whole.chunk_by(|a, b| a.charges == b.charges).take(3) {
            matches.push(self.found(
                Tier::Whole,
                Set::of(alike.iter().map(|fit| fit.term)),
                alike[0].charges.clone(),
            ));
        }
        if role <= Role::NamePart {
            let prominence = |term| match self.predicate {
                Some(p) => {
                    graph.neighbours(term, Step::backward(p)).iter().take(8).map(|&e| graph.degree(e)).sum()
                }
                None => graph.degree(term),
            };
            partial.iter_mut().filter(|fit| fit.leads).for_each(|fit| fit.extra = 0);
            let weight = |fit: &Fit| prominence(fit.term) as f32 / (1 + fit.extra).pow(2) as f32;
            let all: f32 = whole.iter().chain(&partial).map(weight).sum();
            for fit in &mut partial {
                let rivals = (all / weight(fit).max(f32::EPSILON)).ln();
                fit.charges = std::mem::take(&mut fit.charges)
                    .with(Part::ExtraWords, (fit.extra as f32).ln_1p())
                    .with(Part::Rivals, rivals);
            }
            let rank = |fit: &Fit| {
                ((fit.charges.prior() - 0.2 * (prominence(fit.term) as f32).ln_1p()) * 1000.0) as i32
            };
            partial.sort_by_cached_key(|fit| (rank(fit), fit.term));
            let best = partial.into_iter().take(PARTIAL_MATCHES);
            matches.extend(best.map(|fit| self.found(Tier::Partial, Set::of([fit.term]), fit.charges)));
        }
        if !is_measure && self.documents.len() > whole.len() && !self.run.iter().any(|wanted| wanted.open) {
            matches.extend(self.containing());
        }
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
            let mut documents = self.documents.to_vec();
            for (wanted, forms) in self.run.iter().zip(&chosen).filter(|(wanted, _)| !wanted.stop) {
                if forms.iter().filter(|form| keep(form)).count() < wanted.forms.len() {
                    let entries = forms.iter().filter(|form| keep(form)).map(|form| &form.entry);
                    documents = intersect(&documents, &index.documents(entries));
                }
            }
            documents.into_iter().map(self.term).collect::<Set>()
        };
        let (mut terms, mut findable) =
            (narrowed(&|_| true), narrowed(&|form| form.entry.spelling.is_some()));
        let mut phrase = false;
        if self.run.len() > 1 && terms.len() <= PHRASE_CHECKS {
            let phrases = terms.filter(|term| self.values.fit(self.run, term).is_some_and(|fit| fit.phrase));
            if !phrases.is_empty() || typed.quoted.contains(&self.words) {
                let spelled = |term| has_phrase(graph.terms.text(term), &chosen);
                (phrase, findable) = (true, phrases.filter(spelled));
                terms = phrases;
            }
        }
        let unspaced = self.run.iter().all(|wanted| wanted.word.starts_with(is_unspaced));
        charges.add(Part::Scattered, f32::from(self.run.len() > 1 && !phrase) * (self.run.len() - 1) as f32);
        charges.add(Part::Scattered, f32::from(unspaced && self.run.len() == 1 && typed.words.len() > 1));
        let mut found = self.found(Tier::Contains, terms, charges);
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

/// Whether a text has these words in a row, each spelled as a regular expression would find it.
fn has_phrase(text: &str, words: &[Vec<&Form>]) -> bool {
    let found: Vec<String> = tokens(text).map(|range| text[range].to_lowercase()).collect();
    let spelled = |word: &String, forms: &Vec<&Form>| {
        forms.iter().any(|form| form.entry.spelling.as_ref() == Some(word))
    };
    found
        .windows(words.len())
        .any(|window| window.iter().zip(words).all(|(word, forms)| spelled(word, forms)))
}
