//! A match of some words with values, or with the local names of unnamed things, and how well one value fits them.

use super::KeywordIndex;
use super::forms::Form;
use super::index::readable;
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::{Graph, Set, TermId, intersection};
use crate::language::{Language, Typed, Words, fold, humps, sign_at, tokens};
use crate::summary::Summary;
use smallvec::SmallVec;
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MatchKind {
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
    pub kind: MatchKind,
    /// The property that has the values. None if `terms` are entities.
    pub predicate: Option<TermId>,
    pub terms: Set,
    /// How to find the same values by their text, where they are not simply listed.
    pub wording: Option<Wording>,
    pub charges: Charges,
}

/// Words that a text must have.
#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize, utoipa::ToSchema)]
pub(crate) struct Wording {
    /// For each word, its spellings in the data.
    pub words: Vec<Vec<String>>,
    /// They follow each other.
    pub phrase: bool,
}

/// A word to look for.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub word: &'a str,
    /// The symbols that belong to it.
    pub sign: &'a str,
    pub forms: &'a [Form],
    /// A value need not have it.
    pub stop: bool,
    /// Any word that begins with it will do.
    pub open: bool,
}

/// How a value fits the words.
pub(super) struct Fit {
    pub term: TermId,
    pub charges: Charges,
    /// Its other words, stop words aside.
    pub extra: usize,
    /// It has the words as a phrase.
    pub phrase: bool,
    /// The words are all that it has before a subtitle or a remark in brackets, or beside initials and years.
    pub leads: bool,
}

pub(super) struct Values<'a> {
    pub graph: &'a Graph,
    pub summary: &'a Summary,
    pub index: &'a KeywordIndex,
    pub typed: &'a Typed,
    /// Whether there is time and memory to look for more.
    pub goes_on: &'a dyn Fn() -> bool,
}

pub(super) fn intersect(a: &[u32], b: &[u32]) -> Vec<u32> {
    intersection(bytemuck::cast_slice(a), bytemuck::cast_slice(b))
        .into_iter()
        .map(|document| document.0)
        .collect()
}

impl Values<'_> {
    pub fn fit(&self, run: &[Wanted], term: TermId) -> Option<Fit> {
        let text = readable(self.graph, term);
        let lower = text.to_ascii_lowercase();
        let (mut found, mut signs) = (SmallVec::<[Cow<str>; 16]>::new(), SmallVec::<[&str; 16]>::new());
        for range in tokens(&text) {
            let (word, sign) = (&text[range.clone()], sign_at(&text, range.end));
            let folded = if word.is_ascii() { Cow::from(&lower[range]) } else { fold(word).into() };
            let humps = humps(word);
            if humps.is_empty() || run.iter().any(|wanted| wanted.charge(&folded).is_some()) {
                found.push(folded)
            } else {
                found.extend(humps.into_iter().map(|hump| fold(hump).into()))
            }
            signs.resize(found.len(), sign);
        }
        let fits_at = |start: usize| {
            run.iter().zip(&found[start..]).all(|(wanted, word)| wanted.charge(word).is_some())
        };
        let start = (0..(found.len() + 1).saturating_sub(run.len())).find(|&start| fits_at(start));
        let (mut charges, mut used) = (Charges::default(), SmallVec::<[usize; 8]>::new());
        for (offset, wanted) in run.iter().enumerate() {
            let places = start.map_or(0..found.len(), |start| start + offset..start + offset + 1);
            let hits = places
                .filter(|&place| {
                    !used.contains(&place) && (wanted.sign.is_empty() || signs[place] == wanted.sign)
                })
                .filter_map(|p| Some((p, wanted.charge(&found[p])?)));
            match hits.min_by(|a, b| a.1.prior().total_cmp(&b.1.prior())) {
                Some((place, more)) => (charges, _) = (charges.and(&more), used.push(place)),
                None if wanted.stop => charges.add(Part::Scattered, 1.0),
                None => return None,
            }
        }
        let language = Language::tagged(self.graph.terms.language(term));
        let others = |places: std::ops::Range<usize>| {
            // The A of "Group A" is no article.
            let is_letter = |p: usize| p > 0 && p + 1 == found.len() && text.ends_with(" A");
            let is_slight = |p: usize| language.is_stop(&found[p]) && !is_letter(p);
            places.filter(|&p| !used.contains(&p) && !is_slight(p)).count()
        };
        let (first, last) = (*used.iter().min()?, *used.iter().max()?);
        // C++ has more to it than C.
        let signed = used.iter().filter(|&&place| !signs[place].is_empty()).count();
        let extra = others(0..found.len())
            + signed.saturating_sub(run.iter().filter(|wanted| !wanted.sign.is_empty()).count());
        let disorder = if extra == 0 { REORDERED_NAME } else { 1.0 } * f32::from(!used.is_sorted());
        charges.add(Part::Scattered, disorder + (others(first..last) as f32).min(3.0) / 2.0);
        // A stop word is little, but the value without it is the better match.
        charges.add(Part::ExtraWords, EXTRA_STOP_WORD * f32::from(extra == 0 && found.len() > used.len()));
        let title = || {
            let is_mark = |rest: &str| [" - ", " – ", ": ", " ("].iter().any(|mark| rest.starts_with(mark));
            let end = memchr::memchr2_iter(b' ', b':', text.as_bytes()).find(|&end| is_mark(&text[end..]))?;
            Some(tokens(&text[..end]).count())
        };
        // "Lovelace, Ada K., 1815-1852"
        let is_aside =
            |word: &str| word.len() == 1 || word.len() == 4 && word.bytes().all(|byte| byte.is_ascii_digit());
        let is_heading = used.len() > 1
            && text.contains(',')
            && (0..found.len()).all(|place| used.contains(&place) || is_aside(&found[place]));
        Some(Fit {
            term,
            charges,
            extra,
            phrase: start.is_some(),
            leads: is_heading || start == Some(0) && title() == Some(run.len()),
        })
    }
}

impl Wanted<'_> {
    fn charge(&self, word: &str) -> Option<Charges> {
        let form = self.forms.iter().find(|form| form.entry.folded == word).map(|form| form.charges.clone());
        form.or_else(|| (self.open && word.starts_with(self.word)).then(|| Charges::of(Part::Prefix, 1.0)))
    }
}
