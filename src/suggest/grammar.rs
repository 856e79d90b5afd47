//! What word order and word classes say about a query. There is no parser: each rule only adds a cost.

use super::Space;
use super::operators::Operators;
use super::state::Outline;
use crate::cost::{Charges, Part};
use crate::summary::{Kinds, Link, Role, Summary};
use crate::text::{
    Cue, Degree, Element, KeywordIndex, Matches, Meaning, SchemaMatch, Tier, Typed, ValueMatch, Words,
    wordnet,
};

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
    pub superlatives: Words,
    pub skips: Vec<Charges>,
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
}

/// The most that a clear match may cost.
const CLEAR: f32 = 1.45;

/// The parts that are charged for saying something in other words.
const REWORDING: [Part; 6] =
    [Part::Derived, Part::Synonym, Part::Lexical, Part::Adjective, Part::Abbreviated, Part::ValueSynonym];

impl Grammar {
    pub fn new(
        summary: &Summary,
        index: &KeywordIndex,
        typed: &Typed,
        matches: &Matches,
        operators: &Operators,
    ) -> Self {
        let clear = || matches.schema.iter().filter(|found| found.charges.prior() <= CLEAR);
        let schema: Words = clear().map(|found| found.words).collect();
        let nouns: Words = clear().filter(|found| is_noun(typed, found)).map(|found| found.words).collect();
        let named =
            matches.values.iter().filter(|found| found.tier == Tier::Whole && found.charges.prior() < 0.5);
        let runs: Vec<Words> = named.map(|found| found.words).collect();
        let names: Words = runs.iter().copied().collect();
        let long_names: Words = runs.iter().copied().filter(|run| run.len() > 2).collect();
        let is_finite = |&place: &usize| {
            !["ed", "ing"].iter().any(|end| typed.words[place].folded.ends_with(end))
                && typed.words[place].parts.verb
        };
        let verbs = schema.without(nouns | names).places().filter(is_finite).map(Words::one).collect();
        let compounds = compounds(typed, &runs, verbs);
        let languages = typed.meanings.iter().filter(|(_, meaning)| matches!(meaning, Meaning::Language(_)));
        let matched = matches
            .schema
            .iter()
            .map(|found| found.words)
            .chain(matches.values.iter().map(|found| found.words));
        let required = (matched.chain(languages.map(|found| found.0)).collect::<Words>() | operators.words)
            .without(typed.optional);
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
            direct().filter(|found| found.tier != Tier::Contains).map(|found| found.words).collect();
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
            let is_noun = word.parts.noun && (word.plural || !word.parts.verb || !is_sentence);
            match () {
                _ if !required.has(place) => Charges::default(),
                _ if operators.words.has(place) => {
                    Charges::of(Part::SkipOperator, 1.0 / operators.length_at(place))
                }
                _ if is_idiom(place) => Charges::of(Part::SkipOther, 0.5),
                _ if schema.has(place) && nouns.has(place) => Charges::of(Part::SkipSchema, 1.0),
                _ if in_labels.has(place) => Charges::of(Part::SkipSchema, 0.7),
                _ if names.has(place) || capital => Charges::of(Part::SkipName, 1.0),
                _ if typed.meanings.iter().any(|(words, _)| words.has(place)) => {
                    Charges::of(Part::SkipNoun, 1.0)
                }
                _ if !wordnet::is_word(&word.folded) => Charges::of(Part::SkipName, 1.0),
                _ if in_names.has(place) && !is_sentence => Charges::of(Part::SkipName, 0.8),
                _ if in_values.has(place)
                    && (is_noun || !is_sentence || in_names.has(place) && word.folded.ends_with("ing")) =>
                {
                    Charges::of(Part::SkipNoun, 1.0)
                }
                _ => Charges::of(Part::SkipOther, if !is_sentence || schema.has(place) { 2.0 } else { 1.0 }),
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
        let again = ["their", "its", "own", "same", "mutual", "themselves"];
        let again = typed.optional.places().filter(|&place| again.contains(&&*typed.words[place].folded));
        Self {
            asks: !typed.cued(&[Cue::Ask]).is_empty(),
            conjunctions,
            lists: !conjunctions.is_empty() && typed.text.contains(','),
            again: again.map(Words::one).collect(),
            required,
            content,
            schema,
            wanted,
            loose,
            names: matches
                .values
                .iter()
                .filter(|found| found.tier == Tier::Whole && found.charges.prior() < 0.5 && is_name(found))
                .map(|found| found.words)
                .collect(),
            compounds,
            people: index.contents.people,
            superlatives: typed
                .meanings
                .iter()
                .filter(|(_, meaning)| is_superlative(meaning))
                .map(|found| found.0)
                .collect(),
            skips: typed.all().places().map(skip).collect(),
            question: question.map(|(_, cue)| {
                (cue, if cue == Cue::Who { index.contents.agents } else { index.contents.places })
            }),
            allows_empty: typed.cues(&[Cue::Count, Cue::Ask]).next().is_some(),
        }
    }

    /// The first content word after some words.
    pub fn next(&self, words: Words) -> Option<usize> {
        self.content.places().find(|&place| place >= words.end())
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
fn is_had(typed: &Typed, place: usize) -> bool {
    let before = typed.words[..place].iter().rev().map(|word| word.folded.as_str());
    before
        .take(2)
        .find(|word| !matches!(*word, "a" | "an" | "the"))
        .is_some_and(|word| matches!(word, "has" | "have" | "with"))
}

/// The stop word that ends or follows some words, as in "works at".
fn particle(typed: &Typed, words: Words) -> Words {
    [words.end() - 1, words.end()]
        .into_iter()
        .map(Words::one)
        .find(|&one| typed.stop.meets(one))
        .unwrap_or_default()
}

pub(super) fn is_noun(typed: &Typed, found: &SchemaMatch) -> bool {
    let Some(last) = found.words.without(typed.stop).places().last() else { return false };
    let (word, particle) = (&typed.words[last], particle(typed, found.words));
    let is_participle =
        word.parts.verb && (word.folded.ends_with("ed") || word.folded.ends_with("ing") && found.of_subject);
    let after_article = found
        .words
        .start()
        .checked_sub(1)
        .is_some_and(|place| matches!(&*typed.words[place].folded, "the" | "a" | "an"));
    match () {
        _ if after_article && word.parts.noun && !is_participle => true,
        _ if matches!(found.element, Element::Class(_)) || particle.meets(typed.cued(&[Cue::Of])) => true,
        _ if is_participle || particle.meets(typed.cued(&[Cue::By])) && word.parts.verb && !word.plural => {
            false
        }
        _ if word.parts.verb && (found.of_subject || typed.stop.has(found.words.end() - 1)) => false,
        _ => word.parts.noun || !word.parts.verb && (!word.parts.adjective || particle.is_empty()),
    }
}

impl Space<'_> {
    /// A charge for a head whose dependants hang on `below`. Across function words the head comes first
    /// ("papers by X"), and within a compound it comes last ("X papers").
    pub(super) fn dependency(&self, head: Words, named: bool, below: Words) -> Charges {
        if head.is_empty() || below.is_empty() {
            return Charges::default();
        }
        let phrase = |place: usize| self.grammar.compounds[place];
        let compound = phrase(head.end() - 1) == phrase(below.start()) && head.start() < below.start();
        let nouns = compound && below.meets(self.grammar.wanted);
        let qualified =
            named && phrase(below.end() - 1) == phrase(head.start()) && below.start() < head.start();
        Charges::default()
            .when(phrase(below.start()) < phrase(head.start()), Part::Inverted)
            .when(nouns, Part::HeadFirst)
            .when(qualified, Part::NameLast)
    }

    /// A charge for a branch that stands after its head, with other things between.
    pub(super) fn attachment(&self, head: Words, branch: Words) -> Charges {
        if head.is_empty() || branch.start() < head.end() {
            return Charges::default();
        }
        let distance = self.grammar.distance(head, branch);
        let mut opening =
            (head.end()..branch.start()).rev().take_while(|&place| !self.grammar.content.has(place));
        let conjoined = opening.clone().any(|place| self.grammar.conjunctions.has(place));
        let relative = !conjoined
            && opening.any(|place| matches!(&*self.typed.words[place].folded, "that" | "which" | "who"));
        Charges::of(Part::FarBranch, distance.sqrt()).when(relative && distance > 0.0, Part::FarClause)
    }

    /// A charge for two sets of words that name one thing.
    pub(super) fn apposition(&self, a: Words, b: Words) -> Charges {
        let near =
            a.between(b).without(self.typed.cued(&[Cue::Of, Cue::Named]) | self.typed.cued(&[Cue::Ask]));
        let named = a.between(b).meets(self.typed.cued(&[Cue::Named]))
            && near.without(self.typed.optional).is_empty();
        Charges::of(if near.is_empty() || named { Part::Apposition } else { Part::DoubleHead }, 1.0)
    }

    /// Reads a relation word that leads from `child` to a new root, which is the relation's subject or its
    /// object. Gives the charges, and whether the word names the new root.
    pub(super) fn relation(&self, found: &SchemaMatch, child: &Outline, link: &Link) -> (Charges, bool) {
        let (typed, anchor) = (self.typed, child.anchor());
        let (to_subject, symmetric) = (link.step().inverse, link.symmetric);
        let particle = particle(typed, found.words);
        let (of, by) = (particle.meets(typed.cued(&[Cue::Of])), particle.meets(typed.cued(&[Cue::By])));
        let child_follows = anchor.start() > found.words.start();
        let charges = self.grammar.gap(found.words, child.words);
        if !is_noun(typed, found) {
            // "reports to" and "born in" follow the subject, though their properties are named by nouns.
            let prepositions = ["to", "at", "in", "for", "with", "on", "under", "from"];
            let directed = particle.places().any(|place| prepositions.contains(&&*typed.words[place].folded));
            let symmetric = symmetric || link.to == Kinds::LITERAL;
            let root_acts = to_subject == (found.of_subject || directed);
            return (charges.when(!symmetric && root_acts != (child_follows != by), Part::Against), false);
        }
        if symmetric || self.names_end(found, link) {
            let introduces = !of
                && child_follows
                && found.words.start() > self.grammar.content.start()
                && particle.is_empty();
            let charges = charges
                .and(&self.dependency(found.words, false, anchor))
                .when(introduces && !symmetric, Part::AgainstOrder);
            return (charges.when(of && !child_follows && !symmetric, Part::Against), true);
        }
        // The noun describes the child, as in "with author X".
        let leads =
            found.words.start() <= self.grammar.content.start() && !is_had(typed, found.words.start());
        let charges = charges
            .when(of && child_follows, Part::Against)
            .when(!of && (leads || !child_follows), Part::AgainstOrder);
        (charges, false)
    }

    /// Whether a noun names the end to which a link leads. A word for people can name the end where they are:
    /// "experts" are those who have an expertise.
    pub(super) fn names_end(&self, found: &SchemaMatch, link: &Link) -> bool {
        let (from, to) = (link.from.meets(self.grammar.people), link.to.meets(self.grammar.people));
        let is_person = || wordnet::is_a(&self.typed.words[found.words.end() - 1].folded, "person");
        let reworded = found.charges.iter().any(|(part, _)| REWORDING.contains(&part));
        link.step().inverse == found.of_subject || to && !from && reworded && is_person()
    }

    /// A charge for leaving "the highest point" as many things, because a label took up the superlative.
    pub(super) fn idle_superlative(&self, outline: &Outline, size: usize) -> Charges {
        let idle =
            outline.head.meets(self.grammar.superlatives) && !outline.ranked && !outline.named && size > 1;
        Charges::default().when(idle && !self.is_plural(outline.head), Part::SuperlativeIdle)
    }

    pub(super) fn is_plural(&self, words: Words) -> bool {
        words.places().any(|place| self.typed.words[place].plural)
    }
}
