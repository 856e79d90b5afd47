//! What it costs to leave each word out.

use super::operators::Operators;
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::Graph;
use crate::keywords::{Closeness, Element, MatchKind, Matches, SchemaMatch, Scored, ValueMatch};
use crate::language::{Cue, Typed, Words, wordnet};
use crate::summary::literals;
pub struct Skips {
    required: Words,
    /// For each word, what it costs alone.
    alone: Vec<Charges>,
    /// For each word, the others with its stem. It costs less if one of them is used.
    repeats: Vec<Words>,
}

/// What the grammar has made of the words.
pub struct Sorts {
    pub required: Words,
    pub content: Words,
    pub schema: Words,
    pub nouns: Words,
    pub names: Words,
}

impl Skips {
    pub fn new(graph: &Graph, typed: &Typed, matches: &Matches, operators: &Operators, sorts: Sorts) -> Self {
        let Sorts { required, content, schema, nouns, names } = sorts;
        let is_sentence = !typed.stop.is_empty();

        let in_labels: Words =
            matches.schema.iter().filter(|found| !found.is_reworded()).map(|found| found.words).collect();
        let direct = || matches.values.iter().filter(|found| !found.is_reworded());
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

            let is_topic = typed.cues(&[Cue::About]).any(|(cue, _)| cue.end() == place);
            let is_noun = word.parts.noun && (is_topic || word.plural || !word.parts.verb || !is_sentence);
            match () {
                _ if !required.has(place) => Charges::default(),
                _ if operators.words.has(place) => {
                    Charges::of(Part::SkipOperator, 1.0 / operators.length_at(place))
                }
                _ if typed.is_vague(place) && !(names | in_phrases).has(place) => {
                    Charges::of(Part::SkipVague, 1.0)
                }
                _ if is_idiom(place) => Charges::of(Part::SkipOther, IN_IDIOM),
                _ if schema.has(place) && nouns.has(place) => Charges::of(Part::SkipSchema, 1.0),
                _ if in_labels.has(place) || typed.cued(&[Cue::Event]).has(place) => {
                    Charges::of(Part::SkipSchema, IN_LABEL)
                }
                _ if names.has(place) || typed.is_capitalised(place) => Charges::of(Part::SkipName, 1.0),
                _ if typed.demonyms().has(place) => Charges::of(Part::SkipName, IN_NAME),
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
                    && (is_noun || !is_sentence || in_names.has(place) && word.participle) =>
                {
                    Charges::of(Part::SkipNoun, 1.0)
                }
                _ => Charges::of(
                    if in_values.has(place) { Part::SkipOther } else { Part::SkipLoose },
                    if !is_sentence || schema.has(place) { KEYWORD } else { 1.0 },
                ),
            }
        };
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

        // Words that point back, or that name no kind of thing, are hardly a new subject.
        let corrects = typed.cued(&[Cue::Not]).has(0);
        let is_follow_up = !typed.cued(&[Cue::Those, Cue::Only, Cue::Also, Cue::Instead]).is_empty()
            || typed.cued(&[Cue::And]).has(0)
            || corrects;
        let is_class = |found: &&SchemaMatch| matches!(found.element, Element::Class(_));
        let has_subject = !corrects && matches.schema(Closeness::Clear).any(|found| is_class(&found));
        let afresh =
            Charges::of(Part::NewSubject, NEW_SUBJECT[usize::from(is_follow_up)][usize::from(has_subject)]);
        let alone = Vec::from_iter(typed.all().places().map(skip).chain([afresh]));
        let repeats = |place: usize| {
            if alone[place].beyond(Part::SkipRepeat) > 0.0 { repeats(place) } else { Words::NONE }
        };
        Self { required, repeats: typed.all().places().map(repeats).chain([Words::NONE]).collect(), alone }
    }

    /// Whether a word is a verb, an adjective or the like, which costs little.
    pub fn is_slight(&self, place: usize) -> bool {
        self.alone[place]
            .iter()
            .all(|(part, _)| matches!(part, Part::SkipOther | Part::SkipLoose | Part::SkipVague))
    }

    /// What it costs to leave out one word, if these others are used.
    pub fn one(&self, place: usize, used: Words) -> Charges {
        if self.repeats[place].meets(used) {
            Charges::of(Part::SkipRepeat, 1.0)
        } else {
            self.alone[place].clone()
        }
    }

    /// What it costs to use no other words than these.
    pub fn all_but(&self, used: Words) -> Charges {
        self.required
            .without(used)
            .places()
            .fold(Charges::default(), |charges, place| charges.and(&self.one(place, used)))
    }
}
