//! A word beside a named thing that names no field may still mean one of that thing's fields.

use super::grammar::Grammar;
use super::operators::Operators;
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::Graph;
use crate::keywords::Scored;
use crate::keywords::{Closeness, Element, MatchKind, Matches, SchemaMatch, ValueMatch};
use crate::language::{ENGLISH, Vector, Words, wordnet};
use crate::limits::GUESSED_FIELDS;
use crate::summary::{Kinds, Property, Purpose, Role, Summary};
use itertools::Itertools;
/// For each word that names no field, the fields that are most like it, among those of the things that other words name.
pub fn fields(
    graph: &Graph,
    summary: &Summary,
    matches: &Matches,
    operators: &Operators,
    grammar: &Grammar,
) -> Vec<SchemaMatch> {
    let typed = grammar.typed;
    let phrases = matches
        .values(Closeness::Exact)
        .filter(|found| found.words.len() > 1 || found.kind == MatchKind::Whole);
    let known: Words = phrases.map(|found| found.words).collect();
    let open = typed.all().without(typed.optional | operators.words | grammar.schema | known);

    let mut guesses = Vec::new();
    for place in
        open.places().filter(|&place| !typed.is_capitalised(place)).filter(|_| open.len() <= GUESSED_FIELDS)
    {
        let (words, word) = (Words::one(place), &typed.english(place).to_owned());
        let Some(own) = wordnet::base_forms(word).iter().chain([word]).find_map(|form| Vector::of(form))
        else {
            continue;
        };
        let owners = named_kinds(graph, summary, matches, words);
        let likeness = |property: &Property| {
            let names = [&property.label].into_iter().chain(&property.words).flat_map(|name| name.split(' '));
            let names = names.filter(|name| !ENGLISH.is_stop(name)).filter_map(Vector::of);
            names.map(|name| own.likeness(name)).fold(0.0, f32::max)
        };
        let fields = summary.schema.properties.iter().filter(|property| {
            let is_plain = !property.schema
                && property.behind < 1.0
                && property.role != Role::Name
                && property.purpose == Purpose::Fact;
            is_plain && summary.links_of(property.term).any(|(_, link)| link.from.meets(owners))
        });
        let like = fields.map(|property| (likeness(property), property)).filter(|found| found.0 > FAINT);
        for (likeness, property) in like.k_largest_by(GUESSED_FIELDS, |a, b| a.0.total_cmp(&b.0)) {
            let doubt = 2.0 - likeness / LIKE + KNOWN_WORD * f32::from(grammar.required.has(place));
            let charges = Charges::of(Part::FieldGuess, doubt.max(1.0))
                .with(Part::PropertyWord, 1.0)
                .with(Part::Behind, property.behind);
            guesses.push(SchemaMatch {
                words,
                element: Element::Property(property.term),
                charges,
                of_subject: false,
            });
        }
    }
    guesses
}

/// The kinds of the things that words other than these clearly name.
fn named_kinds(graph: &Graph, summary: &Summary, matches: &Matches, words: Words) -> Kinds {
    let is_name = |found: &&ValueMatch| {
        !found.words.meets(words)
            && found.kind != MatchKind::Contains
            && found.is(Closeness::Plausible)
            && found.predicate.is_none_or(|p| summary.property(p).role <= Role::NamePart)
    };
    let bearer = |found: &ValueMatch| found.bearer(graph).or(found.terms.first().copied());
    matches.values.iter().filter(is_name).filter_map(bearer).map(|thing| summary.bit(thing)).collect()
}
