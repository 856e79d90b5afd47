//! The operators of the lattice that the graph can serve, each with the attributes that it may measure.

use super::attributes::{Attribute, AttributeFinder};
use crate::cost::Part;
use crate::keywords::{Closeness, KeywordIndex, Matches, SchemaMatch, Scored};
use crate::language::{Cue, Lattice, Meaning, Operation, Phrase, Typed, Words};
use crate::summary::{Link, LinkId, Standing, Summary, Unit};
use std::ops::Deref;

pub struct Operators<'a> {
    pub measuring: Vec<Operator<'a>>,
    /// The words of all operators, those that measure nothing too.
    pub words: Words,
    /// The links from a category to its members, or down a hierarchy.
    pub downward: Vec<LinkId>,
    runs: Vec<Words>,
}

pub struct Operator<'a> {
    phrase: &'a Phrase,
    pub attributes: Vec<Attribute>,
}

impl Deref for Operator<'_> {
    type Target = Phrase;

    fn deref(&self) -> &Phrase {
        self.phrase
    }
}

impl<'a> Operators<'a> {
    pub fn link(summary: &Summary, index: &KeywordIndex, lattice: &'a Lattice, matches: &Matches) -> Self {
        let typed = &lattice.typed;
        // In "first and last name", "first" is half of a label.
        let is_elided = |phrase: &Phrase| {
            let is_label = |found: &SchemaMatch| {
                let parts = found.charges.iter().map(|charge| charge.0);
                found.words == phrase.words && parts.eq([Part::LabelElsewhere, Part::PropertyWord])
            };
            typed.cued(&[Cue::And]).has(phrase.words.end()) && matches.schema.iter().any(is_label)
        };
        let finder = AttributeFinder { summary, index, typed, matches };
        let phrases = lattice.phrases.iter().filter(|phrase| !is_elided(phrase));
        let mut measuring =
            Vec::from_iter(phrases.map(|phrase| Operator { phrase, attributes: finder.of(phrase) }));
        share_attributes(typed, &mut measuring);
        let runs = measuring.iter().filter(|phrase| !phrase.is_bare()).map(|phrase| phrase.words);
        let superlatives =
            measuring.iter().filter(|found| matches!(found.kind, Operation::Superlative { .. }));
        let slices = superlatives
            .map(|found| found.words)
            .chain(typed.cues(&[Cue::Commonest, Cue::Rarest]).map(|cue| cue.0));
        let slices = slices.filter_map(|words| Some(lattice.places(words)?.0));
        let (schema, properties) = (&summary.schema, || summary.schema.properties.iter());
        let has = |unit| properties().any(|property| property.scale.is_some_and(|scale| scale.unit == unit));
        let points = || properties().filter_map(|property| property.point);
        // "Percentage of" is an operator unless the data has such a figure, and "month" only after "per" or the like.
        let is_operator = |words: Words, cue: Cue| {
            let names = |found: &SchemaMatch| words.without(found.words | typed.stop).is_empty();
            let is_unnamed = || !matches.schema(Closeness::Clear).any(names);
            let is_group = || {
                typed.cued(&[Cue::Per, Cue::Each, Cue::By]).precedes(words.start())
                    || typed.cued(&[Cue::Of]).has(words.end())
            };
            match cue {
                Cue::Difference | Cue::Ratio | Cue::Share => is_unnamed(),
                Cue::Current | Cue::Former | Cue::Alive | Cue::Lasting | Cue::Lifespan => {
                    !schema.spans.is_empty() && is_unnamed()
                }
                Cue::Year | Cue::Month => has(Unit::Date) && is_unnamed() && is_group(),
                Cue::Decade | Cue::Century => {
                    (has(Unit::Date) || has(Unit::Year)) && is_unnamed() && is_group()
                }
                Cue::Position => points().any(|point| point.longitude.is_some()),
                Cue::Inside => points().any(|point| point.has_areas) && is_unnamed(),
                _ if (Cue::Ancestors..=Cue::Siblings).contains(&cue) => {
                    !schema.lineages.is_empty() && is_unnamed()
                }
                Cue::Next | Cue::Previous => schema.sequence.is_some() && is_unnamed(),
                _ => cue.stands_alone(),
            }
        };
        let cues = typed
            .meanings
            .iter()
            .filter(|found| matches!(found.1, Meaning::Cue(cue) if is_operator(found.0, *cue)));
        let runs = runs
            .chain(slices)
            .chain(lattice.letters.iter().map(|test| test.words))
            .chain(cues.map(|cue| cue.0));
        let places = lattice
            .bearings
            .iter()
            .map(|bearing| bearing.0)
            .chain(lattice.position.map(|position| position.0));
        let runs = runs.chain(places.filter(|_| points().next().is_some()));
        let runs = Vec::from_iter(runs.map(|run| run.without(typed.optional)));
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

/// In "capacity over 300 or under 100", the second comparison has the attribute of the first.
fn share_attributes(typed: &Typed, all: &mut [Operator]) {
    let is_limit = |operator: &Operator| matches!(operator.kind, Operation::Limits(_));
    for place in 0..all.len() {
        let words = all[place].words;
        let is_joined = |first: &&Operator| {
            is_limit(first)
                && first.words.end() + 1 == words.start()
                && typed.cued(&[Cue::And, Cue::Or]).precedes(words.start())
        };
        let firsts = all.iter().filter(|_| is_limit(&all[place])).filter(is_joined);
        let shared =
            firsts.flat_map(|first| &first.attributes).filter(|attribute| attribute.is(Closeness::Plausible));
        let shared =
            Vec::from_iter(shared.map(|attribute| Attribute { words: Words::NONE, ..attribute.clone() }));
        all[place].attributes.extend(shared);
    }
}
