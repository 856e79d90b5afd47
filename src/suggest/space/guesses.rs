//! A word beside a named thing that names no field may still mean one of that thing's fields.

use super::grammar::Grammar;
use super::operators::Operators;
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::Graph;
use crate::keywords::{Closeness, Element, MatchKind, Matches, SchemaMatch, Scored, ValueMatch, Vocabulary};
use crate::language::{Cue, LABEL_WORDS, Vector, Words};
use crate::limits::{GUESSED_FIELDS, GUESSED_WORDS};
use crate::summary::{Kinds, Property, Purpose, Role, Summary, Unit, literals};
use itertools::Itertools;

/// For each word, and each pair of neighbours, the fields that are most like it, among those of the things that other
/// words name. A word needs none if it names a class, or one of those fields.
pub fn fields(
    graph: &Graph,
    summary: &Summary,
    vocabulary: &Vocabulary,
    matches: &Matches,
    operators: &Operators,
    grammar: &Grammar,
) -> Vec<SchemaMatch> {
    let typed = grammar.typed;
    let phrases = matches.values(Closeness::Exact).filter(|found| found.words.len() > 1);
    let known: Words = phrases.map(|found| found.words).collect();
    let fields_beside = |words: Words| {
        let owners = named_kinds(graph, summary, matches, words);
        summary.schema.properties.iter().filter(move |property| {
            let is_plain = !property.schema && property.behind < 1.0 && property.purpose == Purpose::Fact;
            is_plain && summary.links_of(property.term).any(|(_, link)| link.from.meets(owners))
        })
    };
    let is_open = |&word: &Words| {
        let named = matches.schema(Closeness::Clear).filter(|found| found.words.meets(word));
        let named = Vec::from_iter(named.map(|found| found.element));
        let is_value = |found: &ValueMatch| found.words == word && found.kind == MatchKind::Whole;
        // Only in English does a capital mark a name.
        let is_name = typed.is_capitalised(word.start())
            && typed.english(word.start()) == typed.words[word.start()].folded;
        !is_name
            && (!named.is_empty() || !matches.values(Closeness::Exact).any(is_value))
            && named.iter().all(|element| matches!(element, Element::Property(_)))
            && (named.is_empty()
                || fields_beside(word).all(|field| !named.contains(&Element::Property(field.term))))
    };
    let content = typed.all().without(typed.optional | operators.words | known);
    let open = Vec::from_iter(content.places().map(Words::one).filter(is_open));
    let pairs = open.windows(2).filter(|pair| pair[0].end() == pair[1].start()).map(|pair| pair[0] | pair[1]);
    let times = Vec::from_iter(LABEL_WORDS.dates.iter().take(2).filter_map(|noun| Vector::of(noun)));

    let mut guesses = Vec::new();
    for words in open.iter().copied().chain(pairs).filter(|_| open.len() <= GUESSED_WORDS) {
        let own = Vec::from_iter(words.places().map(|place| typed.vectors(place)));
        // A date is a date, whatever it is called.
        let likeness = |field: &Property| {
            let is_time = field.scale.is_some_and(|scale| matches!(scale.unit, Unit::Date | Unit::Year));
            let theirs =
                [vocabulary.vectors(Element::Property(field.term)), if is_time { &times } else { &[] }]
                    .concat();
            let each =
                own.iter().map(|word| Vector::closest(word, &theirs).filter(|&likeness| likeness > FAINT));
            Some(each.sum::<Option<f32>>()? / own.len() as f32)
        };
        // "How many" asks for a number, or for things to count.
        let is_counted = typed.cued(&[Cue::Count]).precedes(words.start());
        let is_countable = |field: &Property| {
            field.scale.map_or(literals(graph, field.term).is_empty(), |scale| {
                scale.unit == Unit::Number && !field.is_key()
            })
        };
        let fields = fields_beside(words)
            .filter(|field| field.role != Role::Name && (!is_counted || is_countable(field)));
        let like = fields.filter_map(|field| Some((likeness(field)?, field)));
        for (likeness, field) in like.k_largest_by(GUESSED_FIELDS, |a, b| a.0.total_cmp(&b.0)) {
            let doubt = 2.0 - likeness / LIKE + KNOWN_WORD * f32::from(grammar.required.meets(words));
            let charges = Charges::of(Part::FieldGuess, doubt.max(1.0))
                .with(Part::PropertyWord, 1.0)
                .with(Part::Behind, field.behind);
            guesses.push(SchemaMatch {
                words,
                element: Element::Property(field.term),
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
