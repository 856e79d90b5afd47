//! The part that each word of a query plays.

use super::operators::Operators;
use super::skips::{Skips, Sorts};
use crate::cost::{Charges, Part};
use crate::graph::Graph;
use crate::keywords::{
    Closeness, Element, KeywordIndex, MatchKind, Matches, SchemaMatch, Scored, ValueMatch,
};
use crate::language::{Cue, Degree, Function, Meaning, Typed, Words};
use crate::summary::{Kinds, Role, Summary, Unit};
pub struct Grammar<'a> {
    pub typed: &'a Typed,
    /// Words that cost something to leave out.
    pub required: Words,
    /// Those among them that stand for things and not for operators.
    pub content: Words,
    /// Words that clearly name a class or property.
    pub schema: Words,
    /// Those among them that lead the query, and so are likely what it asks for.
    pub wanted: Words,
    /// Nouns at either end that name no class, and may still say what is asked for.
    pub loose: Words,
    /// Runs that are the whole name of a thing.
    pub names: Vec<Words>,
    pub compounds: Vec<usize>,
    pub people: Kinds,
    pub agents: Kinds,
    pub places: Kinds,
    pub superlatives: Words,
    pub skips: Skips,
    /// The question word that opens the query, and the kinds that would answer it.
    pub question: Option<(Cue, Kinds)>,
    /// The query counts or asks, so that an empty set is an answer too.
    pub allows_empty: bool,
    /// It is a question for yes or no.
    pub asks: bool,
    /// "and" and "or".
    pub conjunctions: Words,
    /// It has a list with commas and a conjunction.
    pub lists: bool,
    /// Words such as "their own" and "the same", which mention one thing twice and so suggest a cycle.
    pub again: Words,
    /// Words for properties that are to be shown beside the focus: "height and width", "by year".
    pub columns: Words,
    /// Those among them that break a cube's figures down.
    pub breakdown: Words,
    /// Words such as "kinds of" and "all", each with the word beside it that it is about.
    pub categories: Vec<(Words, usize)>,
}

impl<'a> Grammar<'a> {
    pub fn new(
        graph: &Graph,
        summary: &Summary,
        index: &KeywordIndex,
        typed: &'a Typed,
        matches: &Matches,
        operators: &Operators,
    ) -> Self {
        let clear = || matches.schema(Closeness::Clear);
        let schema: Words = clear().map(|found| found.words).collect();
        let nouns: Words = clear().filter(|found| is_noun(typed, found)).map(|found| found.words).collect();
        let named = matches.values(Closeness::Exact).filter(|found| found.kind == MatchKind::Whole);
        let runs: Vec<Words> = named.clone().map(|found| found.words).collect();
        let names: Words = runs.iter().copied().collect();
        let long_names: Words = runs.iter().copied().filter(|run| run.len() > 2).collect();
        let is_finite = |&place: &usize| {
            let word = &typed.words[place];
            word.parts.verb && !word.past && !word.participle
        };
        let verbs = schema.without(nouns | names).places().filter(is_finite).map(Words::one).collect();
        let compounds = compounds(typed, &runs, verbs);
        let languages = typed.meanings.iter().filter(|(_, meaning)| matches!(meaning, Meaning::Language(_)));
        let matched = matches
            .schema
            .iter()
            .map(|found| found.words)
            .chain(matches.values.iter().map(|found| found.words));
        let categories =
            if operators.downward.is_empty() { Vec::new() } else { category_cues(typed, matches) };
        let cued = languages.map(|found| found.0).chain(categories.iter().map(|found| found.0));
        let dated = operators.measuring.iter().filter(|phrase| {
            phrase.attributes.iter().any(|attribute| attribute.scale.unit == Unit::Date)
                || phrase.interval().is_some() && !summary.schema.spans.is_empty()
        });
        let cued = cued.chain(dated.map(|phrase| phrase.words));
        let required = (matched.chain(cued).collect::<Words>() | operators.words).without(typed.optional);
        let (content, required) = (required.without(operators.words), required | typed.earlier);
        let lead = content.places().next().map(|place| compounds[place]);
        let leads = |&place: &usize| Some(compounds[place]) == lead && !is_had(typed, place);
        let wanted = (nouns & content).without(long_names).places().filter(leads).map(Words::one).collect();
        let is_loose = |&place: &usize| {
            let word = &typed.words[place];
            let is_common = word.parts.noun
                && (word.plural || !word.parts.verb)
                && typed.slice(Words::one(place)).chars().skip(1).all(char::is_lowercase);
            is_common
                && (place == content.start() && (word.plural || !content.has(place + 1))
                    || place + 1 == content.end())
                && (word.plural || !names.has(place))
        };
        let loose = content.without(schema | long_names).places().filter(is_loose).map(Words::one).collect();
        let is_superlative =
            |meaning: &Meaning| matches!(meaning, Meaning::Adjective { degree: Degree::Superlative, .. });
        let question = typed
            .cues(&[Cue::Who, Cue::Where, Cue::When])
            .find(|(words, _)| words.start() <= content.start());
        let is_name =
            |found: &&ValueMatch| found.predicate.is_some_and(|p| summary.property(p).role == Role::Name);
        let conjunctions = typed.cued(&[Cue::And, Cue::Or]);
        let properties =
            || matches.schema(Closeness::Fair).filter(|found| matches!(found.element, Element::Property(_)));
        let beside = |cue: Words, after: bool| -> Words {
            let touches = |found: &&SchemaMatch| {
                (found.words.start() >= cue.end()) == after
                    && !found.words.meets(cue)
                    && cue.between(found.words).without(typed.stop).is_empty()
            };
            properties().filter(touches).map(|found| found.words).collect()
        };
        let pairs = typed.cues(&[Cue::And]).map(|(and, _)| [beside(and, false), beside(and, true)]);
        let conjoined: Words = pairs.filter(|sides| !sides.contains(&Words::NONE)).flatten().collect();
        let is_cube = summary.schema.observations != Kinds::NONE && operators.words.is_empty();
        let breakdown: Words = typed
            .cues(&[Cue::By])
            .filter(|_| is_cube)
            .map(|(by, _)| Words::run(by.end()..typed.all().end()) & schema)
            .collect();
        let again = typed.optional.places().filter(|&place| typed.serves(place, Function::Again));
        Self {
            asks: !typed.cued(&[Cue::Ask]).is_empty(),
            conjunctions,
            lists: !conjunctions.is_empty() && typed.text.contains(','),
            again: again.map(Words::one).collect(),
            categories,
            columns: conjoined | breakdown,
            breakdown,
            required,
            content,
            schema,
            wanted,
            loose,
            names: named.filter(is_name).map(|found| found.words).collect(),
            compounds,
            people: index.contents.people,
            agents: index.contents.agents,
            places: index.contents.places,
            superlatives: typed
                .meanings
                .iter()
                .filter(|(_, meaning)| is_superlative(meaning))
                .map(|found| found.0)
                .collect(),
            skips: Skips::new(
                graph,
                typed,
                matches,
                operators,
                Sorts { required, content, schema, nouns, names },
            ),
            typed,
            question: question.map(|(_, cue)| {
                (cue, if cue == Cue::Who { index.contents.agents } else { index.contents.places })
            }),
            allows_empty: typed.cues(&[Cue::Count, Cue::Ask]).next().is_some(),
        }
    }

    /// The words, other than filler, that ask for all that a name stands for.
    pub fn category_cue(&self, name: Words) -> Option<Words> {
        let cues = self.categories.iter().filter(|&&(cue, place)| name.has(place) && !cue.meets(name));
        cues.map(|found| found.0 & self.required).max_by_key(|cue| cue.len())
    }

    /// The first content word after some words.
    pub fn next(&self, words: Words) -> Option<usize> {
        self.content.places().find(|&place| place >= words.end())
    }

    /// Whether some words are the first after a cue, verbs and the like aside: "never *filed* a complaint".
    pub fn governs(&self, cue: Words, words: Words) -> bool {
        let is_slight = |place: usize| !words.has(place) && self.skips.is_slight(place);
        (self.content | self.typed.earlier)
            .places()
            .find(|&place| place >= cue.end() && !is_slight(place))
            .is_some_and(|place| words.has(place))
    }

    /// The number of content words between two sets of words.
    pub fn distance(&self, a: Words, b: Words) -> f32 {
        let [a, b] = [a, b].map(|words| self.placed(words));
        a.zip(b).map_or(0.0, |(a, b)| (a.between(b) & self.content).len() as f32)
    }

    /// Some words without the earlier query, which has no place in their order. None if nothing else is left.
    pub fn placed(&self, words: Words) -> Option<Words> {
        Some(words.without(self.typed.earlier)).filter(|placed| !placed.is_empty() || words.is_empty())
    }

    /// A charge for the content words that joining two parts leaves stranded between them.
    pub fn gap(&self, a: Words, b: Words) -> Charges {
        let (a, b) = (a & self.required, b & self.required);
        let stranded = if a.is_empty() || b.is_empty() { 0.0 } else { self.distance(a, b) };
        Charges::of(Part::Gap, stranded.sqrt())
    }
}

/// "Kinds of fever" and "fever types".
fn category_cues(typed: &Typed, matches: &Matches) -> Vec<(Words, usize)> {
    let names =
        || matches.values.iter().filter(|found| found.kind != MatchKind::Contains).map(|found| found.words);
    let mut found = Vec::new();
    for (cue, sort) in typed.cues(&[Cue::Kinds, Cue::All]) {
        let next = typed.word_from(cue.end());
        let is_counted = |place: &usize| typed.quantities.iter().any(|quantity| quantity.words.has(*place));
        found.extend(
            next.filter(|place| !is_counted(place) && names().any(|name| name.start() == *place))
                .map(|place| (cue, place)),
        );
        let follows = sort == Cue::Kinds
            && typed.words[cue.start()].plural
            && names().any(|name| name.end() == cue.start());
        found.extend(follows.then(|| (cue, cue.start() - 1)));
    }
    found
}

/// For each word, the number of its compound. A verb begins one, and a name with function words in it is one.
fn compounds(typed: &Typed, names: &[Words], verbs: Words) -> Vec<usize> {
    let inside = |place: usize| names.iter().any(|name| name.has(place) && name.has(place - 1));
    let begins = |place: usize| {
        place > 0
            && (typed.words[place].phrase > typed.words[place - 1].phrase || verbs.has(place))
            && !inside(place)
    };
    let counted = typed.all().places().scan(0, |number, place| {
        *number += usize::from(begins(place));
        Some(*number)
    });
    counted.collect()
}

/// Whether "has" or "with" introduces a word, which then describes something and is not what is asked for.
pub fn is_had(typed: &Typed, place: usize) -> bool {
    let before = (0..place).rev().take(2).find(|&place| !typed.serves(place, Function::Article));
    before.is_some_and(|place| typed.serves(place, Function::Having))
}

/// The stop word that ends or follows some words, as in "works at".
pub fn particle(typed: &Typed, words: Words) -> Words {
    [words.end() - 1, words.end()]
        .into_iter()
        .map(Words::one)
        .find(|&one| typed.stop.meets(one))
        .unwrap_or_default()
}

/// Whether "of" ends a question, whose answer is then its object: "what is it part of".
pub fn is_stranded(typed: &Typed, particle: Words) -> bool {
    particle.end() == typed.all().end()
        && particle.meets(typed.cued(&[Cue::Of]))
        && typed.cues(&[Cue::Which, Cue::Who]).next().is_some()
}

pub fn is_noun(typed: &Typed, found: &SchemaMatch) -> bool {
    let Some(last) = found.words.without(typed.stop).places().last() else { return false };
    let (word, particle) = (&typed.words[last], particle(typed, found.words));
    let is_participle = word.past || word.parts.verb && word.participle && found.of_subject;
    let after_article =
        found.words.start().checked_sub(1).is_some_and(|place| typed.serves(place, Function::Article));
    match () {
        _ if is_stranded(typed, particle) => false,
        _ if after_article && word.parts.noun && !is_participle => true,
        _ if matches!(found.element, Element::Class(_)) && (!is_participle || found.is(Closeness::Near))
            || particle.meets(typed.cued(&[Cue::Of])) =>
        {
            true
        }
        _ if is_participle || particle.meets(typed.cued(&[Cue::By])) && word.parts.verb && !word.plural => {
            false
        }
        _ if word.parts.verb && (found.of_subject || typed.stop.has(found.words.end() - 1)) => false,
        _ => word.parts.noun || !word.parts.verb && (!word.parts.adjective || particle.is_empty()),
    }
}
