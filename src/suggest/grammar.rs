//! The part that each word of a query plays, and what it costs to leave it out.

use super::operators::Operators;
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::Graph;
use crate::keywords::{Element, KeywordIndex, MatchKind, Matches, SchemaMatch, ValueMatch};
use crate::language::{Cue, Degree, Function, Meaning, Typed, Words, wordnet};
use crate::summary::{Kinds, Role, Summary, Unit, literals};

pub(super) struct Grammar {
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
    pub superlatives: Words,
    skips: Vec<Charges>,
    /// For each word, the others with its stem.
    repeats: Vec<Words>,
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

/// The parts that are charged for saying something in other words.
pub(super) const REWORDING: [Part; 8] = [
    Part::Similar,
    Part::Clipped,
    Part::Derived,
    Part::Synonym,
    Part::Lexical,
    Part::Adjective,
    Part::Abbreviated,
    Part::ValueSynonym,
];

impl Grammar {
    pub fn new(
        graph: &Graph,
        summary: &Summary,
        index: &KeywordIndex,
        typed: &Typed,
        matches: &Matches,
        operators: &Operators,
    ) -> Self {
        let clear = || matches.schema.iter().filter(|found| found.charges.prior() <= CLEAR);
        let schema: Words = clear().map(|found| found.words).collect();
        let nouns: Words = clear().filter(|found| is_noun(typed, found)).map(|found| found.words).collect();
        let named = matches
            .values
            .iter()
            .filter(|found| found.kind == MatchKind::Whole && found.charges.prior() < EXACT);
        let runs: Vec<Words> = named.map(|found| found.words).collect();
        let names: Words = runs.iter().copied().collect();
        let long_names: Words = runs.iter().copied().filter(|run| run.len() > 2).collect();
        let is_finite = |&place: &usize| {
            let word = &typed.words[place];
            word.parts.verb && !word.past && !word.folded.ends_with("ing")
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
        let dated = operators
            .measuring
            .iter()
            .filter(|phrase| phrase.attributes.iter().any(|attribute| attribute.scale.unit == Unit::Date));
        let cued = cued.chain(dated.map(|phrase| phrase.words));
        let required = (matched.chain(cued).collect::<Words>() | operators.words).without(typed.optional);
        let content = required.without(operators.words);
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
        let is_sentence = !typed.stop.is_empty();
        let is_direct = |charges: &Charges| charges.iter().all(|(part, _)| !REWORDING.contains(&part));
        let in_labels: Words = matches
            .schema
            .iter()
            .filter(|found| is_direct(&found.charges))
            .map(|found| found.words)
            .collect();
        let direct = || matches.values.iter().filter(|found| is_direct(&found.charges));
        let in_values: Words = direct().map(|found| found.words).collect();
        let in_names: Words =
            direct().filter(|found| found.kind != MatchKind::Contains).map(|found| found.words).collect();
        let is_widespread = |found: &&ValueMatch| {
            let texts = found.predicate.map_or(0, |predicate| literals(graph, predicate).len());
            found.words.len() == 1
                && found.terms.len() as f32 > (COMMON_TEXT * texts as f32).max(1.0 / COMMON_TEXT)
        };
        let widespread: Words = direct().filter(is_widespread).map(|found| found.words).collect();
        let in_phrases: Words =
            direct().filter(|found| found.words.len() > 1).map(|found| found.words).collect();
        // If "united" matches nothing, "united states" is not about states.
        let is_idiom = |place: usize| {
            let unknown =
                place > 0 && !(in_labels | in_values | typed.optional | operators.words).has(place - 1);
            unknown
                && !wordnet::base_forms(&typed.folded(Words::run(place - 1..place + 1)).join(" ")).is_empty()
        };
        let skip = |place: usize| {
            let word = &typed.words[place];
            let capital = place > 0 && typed.slice(Words::one(place)).starts_with(char::is_uppercase);
            let is_topic = typed.cues(&[Cue::About]).any(|(cue, _)| cue.end() == place);
            let is_noun = word.parts.noun && (is_topic || word.plural || !word.parts.verb || !is_sentence);
            match () {
                _ if !required.has(place) => Charges::default(),
                _ if operators.words.has(place) => {
                    Charges::of(Part::SkipOperator, 1.0 / operators.length_at(place))
                }
                _ if is_idiom(place) => Charges::of(Part::SkipOther, IN_IDIOM),
                _ if schema.has(place) && nouns.has(place) => Charges::of(Part::SkipSchema, 1.0),
                _ if in_labels.has(place) || is_event(typed, place) => {
                    Charges::of(Part::SkipSchema, IN_LABEL)
                }
                _ if names.has(place) || capital => Charges::of(Part::SkipName, 1.0),
                _ if widespread.has(place)
                    && word.parts == Default::default()
                    && word.folded.chars().all(char::is_alphabetic) =>
                {
                    Charges::of(Part::SkipOther, 1.0)
                }
                _ if typed.meanings.iter().any(|(words, _)| words.has(place)) => {
                    Charges::of(Part::SkipNoun, 1.0)
                }
                // It only turns up in running text.
                _ if !wordnet::is_word(&word.folded)
                    && in_values.has(place)
                    && !(in_names | in_phrases).has(place)
                    && content.len() > 2 =>
                {
                    Charges::of(Part::SkipNoun, 1.0)
                }
                _ if !wordnet::is_word(&word.folded) => Charges::of(Part::SkipName, 1.0),
                _ if in_names.has(place) && !is_sentence => Charges::of(Part::SkipName, IN_NAME),
                _ if in_values.has(place)
                    && (is_noun || !is_sentence || in_names.has(place) && word.folded.ends_with("ing")) =>
                {
                    Charges::of(Part::SkipNoun, 1.0)
                }
                _ => Charges::of(
                    Part::SkipOther,
                    if !is_sentence || schema.has(place) { KEYWORD } else { 1.0 },
                ),
            }
        };
        let is_superlative =
            |meaning: &Meaning| matches!(meaning, Meaning::Adjective { degree: Degree::Superlative, .. });
        let question = typed
            .cues(&[Cue::Who, Cue::Where, Cue::When])
            .find(|(words, _)| words.start() <= content.start());
        let is_name =
            |found: &ValueMatch| found.predicate.is_some_and(|p| summary.property(p).role == Role::Name);
        let conjunctions = typed.cued(&[Cue::And, Cue::Or]);
        let properties = || {
            matches.schema.iter().filter(|found| {
                matches!(found.element, Element::Property(_)) && found.charges.prior() <= FAIR
            })
        };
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
            .map(|(by, _)| Words::run(by.end()..typed.words.len()) & schema)
            .collect();
        let repeats = |place: usize| -> Words {
            let is_twin =
                |&other: &usize| other != place && typed.words[other].stem == typed.words[place].stem;
            required
                .places()
                .filter(|_| (schema | operators.words).has(place))
                .filter(is_twin)
                .map(Words::one)
                .collect()
        };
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
            names: matches
                .values
                .iter()
                .filter(|found| {
                    found.kind == MatchKind::Whole && found.charges.prior() < EXACT && is_name(found)
                })
                .map(|found| found.words)
                .collect(),
            compounds,
            people: index.contents.people,
            agents: index.contents.agents,
            superlatives: typed
                .meanings
                .iter()
                .filter(|(_, meaning)| is_superlative(meaning))
                .map(|found| found.0)
                .collect(),
            skips: typed.all().places().map(skip).collect(),
            repeats: typed.all().places().map(repeats).collect(),
            question: question.map(|(_, cue)| {
                (cue, if cue == Cue::Who { index.contents.agents } else { index.contents.places })
            }),
            allows_empty: typed.cues(&[Cue::Count, Cue::Ask]).next().is_some(),
        }
    }

    /// What it costs to leave out one word, if these others are used.
    pub fn skip(&self, place: usize, used: Words) -> Charges {
        let is_said = self.required.has(place)
            && self.repeats[place].meets(used)
            && self.skips[place].prior() > Part::SkipRepeat.prior();
        if is_said { Charges::of(Part::SkipRepeat, 1.0) } else { self.skips[place].clone() }
    }

    /// What it costs to use no other words than these.
    pub fn left_out(&self, used: Words) -> Charges {
        self.required
            .without(used)
            .places()
            .fold(Charges::default(), |charges, place| charges.and(&self.skip(place, used)))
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
        let is_slight = |place: usize| {
            !words.has(place) && self.skips[place].iter().all(|(part, _)| part == Part::SkipOther)
        };
        self.content
            .places()
            .find(|&place| place >= cue.end() && !is_slight(place))
            .is_some_and(|place| words.has(place))
    }

    /// The number of content words between two sets of words.
    pub fn distance(&self, a: Words, b: Words) -> f32 {
        (a.between(b) & self.content).len() as f32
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
        let next = (cue.end()..typed.words.len()).find(|&place| !typed.optional.has(place));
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

/// Whether a word names an event with a date and place of its own, as "born" does. No other date or place will do.
pub(super) fn is_event(typed: &Typed, place: usize) -> bool {
    typed.cued(&[Cue::Event]).has(place)
}

/// Whether "has" or "with" introduces a word, which then describes something and is not what is asked for.
pub(super) fn is_had(typed: &Typed, place: usize) -> bool {
    let before = (0..place).rev().take(2).find(|&place| !typed.serves(place, Function::Article));
    before.is_some_and(|place| typed.serves(place, Function::Having))
}

/// The stop word that ends or follows some words, as in "works at".
pub(super) fn particle(typed: &Typed, words: Words) -> Words {
    [words.end() - 1, words.end()]
        .into_iter()
        .map(Words::one)
        .find(|&one| typed.stop.meets(one))
        .unwrap_or_default()
}

/// Whether "of" ends a question, whose answer is then its object: "what is it part of".
pub(super) fn is_stranded(typed: &Typed, particle: Words) -> bool {
    particle.end() == typed.words.len()
        && particle.meets(typed.cued(&[Cue::Of]))
        && typed.cues(&[Cue::Which, Cue::Who]).next().is_some()
}

pub(super) fn is_noun(typed: &Typed, found: &SchemaMatch) -> bool {
    let Some(last) = found.words.without(typed.stop).places().last() else { return false };
    let (word, particle) = (&typed.words[last], particle(typed, found.words));
    let is_participle = word.past || word.parts.verb && word.folded.ends_with("ing") && found.of_subject;
    let after_article =
        found.words.start().checked_sub(1).is_some_and(|place| typed.serves(place, Function::Article));
    match () {
        _ if is_stranded(typed, particle) => false,
        _ if after_article && word.parts.noun && !is_participle => true,
        _ if matches!(found.element, Element::Class(_))
            && !(is_participle && found.charges.prior() > 1.0)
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
