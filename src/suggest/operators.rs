//! Finds superlatives and comparisons in a query.

use super::attributes::{Attribute, AttributeFinder, Operation, OperatorWords};
use crate::cost::amounts::*;
use crate::keywords::{KeywordIndex, Matches};
use crate::language::{Amount, Cue, Degree, Meaning, Quantity, Typed, Words};
use crate::query::Comparison;
use crate::summary::{Link, LinkId, Standing, Summary};

pub(super) struct Operators {
    pub measuring: Vec<Operator>,
    /// The words of all operators, those that measure nothing too.
    pub words: Words,
    /// The links from a category to its members, or down a hierarchy.
    pub downward: Vec<LinkId>,
    runs: Vec<Words>,
}

/// An operator that measures.
pub(super) struct Operator {
    pub words: Words,
    pub kind: Operation,
    /// It can be about a number of things: "most rivers", and not "longest rivers".
    pub counts: bool,
    pub attributes: Vec<Attribute>,
}

impl Operators {
    pub fn find(summary: &Summary, index: &KeywordIndex, typed: &Typed, matches: &Matches) -> Self {
        let spoken = superlatives(typed).into_iter().chain(comparisons(typed));
        let finder = AttributeFinder { summary, index, typed, matches };
        let measuring: Vec<_> = spoken
            .map(|operator| Operator {
                attributes: finder.of(&operator),
                counts: operator.generic && operator.nouns.is_empty() && !operator.temporal,
                words: operator.words,
                kind: operator.kind,
            })
            .collect();
        let is_bare = |phrase: &Operator| matches!(&phrase.kind, Operation::Limits(limits) if limits[0].0 == Comparison::Equal);
        let others =
            typed.cues(&[Cue::Count, Cue::Sum, Cue::Average, Cue::Not, Cue::Except, Cue::Or, Cue::Per]);
        let runs = measuring.iter().filter(|phrase| !is_bare(phrase)).map(|phrase| phrase.words);
        let runs: Vec<_> =
            runs.chain(others.map(|(words, _)| words)).map(|run| run.without(typed.optional)).collect();
        let is_downward = |(_, link): &(LinkId, &Link)| {
            let classes = summary.property(link.step().predicate).classifies && link.step().inverse;
            matches!(link.standing, Standing::Whole | Standing::Transitive)
                && link.hierarchy.map_or(classes, |way| way.downward)
        };
        let downward = summary.links().filter(is_downward).map(|(id, _)| id).collect();
        Self { measuring, words: runs.iter().copied().collect(), downward, runs }
    }

    /// The number of words in the operator at a place.
    pub fn length_at(&self, place: usize) -> f32 {
        self.runs.iter().filter(|run| run.has(place)).map(|run| run.len()).max().unwrap_or(1) as f32
    }
}

/// The adjectives of one degree that begin at a place, by direction, with the nouns of their scales.
fn adjectives(typed: &Typed, start: usize, wanted: Degree) -> Vec<(Words, bool, Vec<&'static [String]>)> {
    let mut found: Vec<(Words, bool, Vec<&[String]>)> = Vec::new();
    for &(words, meaning) in typed.meanings.iter().filter(|(words, _)| words.start() == start) {
        let Meaning::Adjective { nouns, high, degree } = meaning else { continue };
        match found.iter_mut().find(|known| (known.0, known.1) == (words, *high)) {
            _ if *degree != wanted => {}
            Some(known) => known.2.push(nouns),
            None => found.push((words, *high, vec![nouns])),
        }
    }
    found
}

/// The forms of one degree: an adjective of its own, or one of two cues with or without a plain adjective.
fn graded(
    typed: &Typed,
    degree: Degree,
    cues: [Cue; 2],
    kind: impl Fn(bool) -> Operation,
) -> Vec<OperatorWords> {
    let operator = |words, high, nouns, generic| OperatorWords {
        words,
        kind: kind(high),
        nouns,
        generic,
        temporal: false,
    };
    let mut found = Vec::new();
    for place in typed.all().places() {
        for (words, high, nouns) in adjectives(typed, place, degree) {
            found.push(operator(words, high, nouns, typed.cues(&cues).any(|cue| cue.0 == words)));
        }
    }
    let inflected: Vec<_> = found.iter().map(|operator| operator.words).collect();
    for (words, cue) in typed.cues(&cues) {
        let plain = adjectives(typed, words.end(), Degree::Plain);
        if !inflected.contains(&words) && plain.is_empty() {
            found.push(operator(words, cue == cues[0], Vec::new(), true));
        }
        found.extend(
            plain
                .into_iter()
                .map(|(more, high, nouns)| operator(words | more, high == (cue == cues[0]), nouns, false)),
        );
    }
    found
}

fn superlatives(typed: &Typed) -> Vec<OperatorWords> {
    let mut found = graded(typed, Degree::Superlative, [Cue::Most, Cue::Least], |high| {
        Operation::Superlative { high, n: 1 }
    });
    let small = |quantity: &Quantity| match quantity.amount {
        Amount::Number(n) if n.fract() == 0.0 && (1.0..=1000.0).contains(&n) => {
            Some((quantity.words, n as usize))
        }
        _ => None,
    };
    let numbers: Vec<_> = typed.quantities.iter().filter_map(small).collect();
    for &(number, n) in &numbers {
        let top = typed
            .cues(&[Cue::Top])
            .map(|cue| cue.0)
            .find(|top| top.end() == number.start())
            .unwrap_or_default();
        let mut claimed = false;
        for operator in found.iter_mut().filter(|operator| operator.words != top) {
            let beside = number.between(operator.words).is_empty();
            // "top 3 cities with the largest area", "the 3 cities with the largest area"
            let leads = number.end() < operator.words.start()
                && typed.words.get(number.end()).is_some_and(|word| word.plural);
            if let Operation::Superlative { n: size @ 1, .. } = &mut operator.kind
                && (beside || leads || !top.is_empty())
            {
                (*size, claimed) = (n, true);
                operator.words |= number | top;
            }
        }
        if !claimed && !top.is_empty() {
            let kind = Operation::Superlative { high: true, n };
            found.push(OperatorWords {
                words: top | number,
                kind,
                nouns: Vec::new(),
                generic: true,
                temporal: false,
            });
        }
    }
    // "top 3 authors by number of papers"
    for (count, _) in typed
        .cues(&[Cue::Count])
        .filter(|(count, _)| typed.cues(&[Cue::By]).any(|by| by.0.end() == count.start()))
    {
        for operator in &mut found {
            (operator.words, operator.generic) = (operator.words | count, true);
            operator.nouns.clear();
        }
    }
    found
}

fn comparisons(typed: &Typed) -> Vec<OperatorWords> {
    use Comparison::{Above, AtLeast, AtMost, Below, Equal};
    let mut open = graded(typed, Degree::Comparative, [Cue::More, Cue::Less], |high| {
        Operation::Than(if high { Above } else { Below })
    });
    let cues = [Cue::AtLeast, Cue::AtMost, Cue::After, Cue::Before, Cue::Since, Cue::Until];
    for (words, cue) in typed.cues(&cues) {
        let comparison = [AtLeast, AtMost, Above, Below, AtLeast, AtMost]
            [cues.iter().position(|&c| c == cue).unwrap_or(0)];
        open.push(OperatorWords {
            words,
            kind: Operation::Than(comparison),
            nouns: Vec::new(),
            generic: true,
            temporal: cue >= Cue::After,
        });
    }
    let following = |words: Words| {
        let start = (words.end()..typed.words.len()).find(|&place| !typed.optional.has(place));
        typed.quantities.iter().filter(move |quantity| Some(quantity.words.start()) == start)
    };
    let limited = |operator: &OperatorWords, words: Words, limits: Vec<(Comparison, Amount)>| {
        let is_unit = |(unit, meaning): &&(Words, &Meaning)| {
            unit.start() == words.end() && matches!(meaning, Meaning::Unit { .. })
        };
        let units = typed.meanings.iter().filter(is_unit);
        let nouns = units.clone().filter_map(|&(_, unit)| {
            if let Meaning::Unit { nouns } = unit { Some(&nouns[..]) } else { None }
        });
        let nouns = if operator.nouns.is_empty() { nouns.collect() } else { operator.nouns.clone() };
        OperatorWords {
            words: operator.words | words | units.map(|unit| unit.0).collect(),
            kind: Operation::Limits(limits),
            nouns,
            ..*operator
        }
    };
    let mut found = Vec::new();
    for mut operator in open {
        let Operation::Than(mut comparison) = operator.kind else { continue };
        if let Some((not, _)) = typed.cues(&[Cue::Not]).find(|(not, _)| not.end() == operator.words.start()) {
            comparison = [AtMost, Below, Equal, Above, AtLeast][comparison as usize];
            operator.words |= not;
        }
        let than = typed
            .cues(&[Cue::Than])
            .map(|cue| cue.0)
            .find(|than| (operator.words.start()..operator.words.end() + 3).contains(&than.start()));
        let mut quantities: Vec<_> = following(operator.words | than.unwrap_or_default()).collect();
        if quantities.is_empty() && than.is_none() {
            quantities.extend(
                typed.quantities.iter().filter(|quantity| quantity.words.end() == operator.words.start()),
            );
        }
        found.extend(
            quantities.iter().map(|q| limited(&operator, q.words, vec![(comparison, q.amount.clone())])),
        );
        if quantities.is_empty() && (than.is_some() || operator.temporal) && comparison.is_strict() {
            found.push(OperatorWords { kind: Operation::Than(comparison), ..operator });
        }
    }
    let compared: Words = found.iter().map(|operator| operator.words).collect();
    for low in typed.quantities.iter().filter(|quantity| !quantity.words.meets(compared)) {
        let between = typed.cues(&[Cue::Between]).map(|cue| cue.0).find(|cue| cue.end() == low.words.start());
        let bare = OperatorWords {
            words: between.unwrap_or_default(),
            kind: Operation::Than(Equal),
            nouns: Vec::new(),
            generic: true,
            temporal: false,
        };
        for high in following(low.words) {
            let (to, dash) = (
                low.words.between(high.words),
                matches!(typed.before(high.words.start()).trim(), "-" | "–" | ".."),
            );
            let ascending = matches!((&low.amount, &high.amount), (Amount::Number(a), Amount::Number(b)) if a < b)
                || matches!((&low.amount, &high.amount), (Amount::Date(a), Amount::Date(b)) if a < b);
            let is_year = |q: &Quantity| matches!(q.amount, Amount::Number(year) if YEARS.contains(&year));
            if ascending
                && (between.is_some()
                    || to.len() == 1 && !to.meets(typed.cued(&[Cue::And]))
                    || dash && is_year(low) && is_year(high))
            {
                found.push(limited(
                    &bare,
                    low.words | high.words,
                    vec![(AtLeast, low.amount.clone()), (AtMost, high.amount.clone())],
                ));
            }
        }
        let in_code = typed.words[low.words.start()].glued;
        found.extend(
            (between.is_none() && !in_code)
                .then(|| limited(&bare, low.words, vec![(Equal, low.amount.clone())])),
        );
    }
    found
}
