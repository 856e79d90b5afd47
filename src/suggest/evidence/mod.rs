//! What the ranking looks at: a query's charges, the words and how it uses them, and its answers. No feature names
//! a class, property or value of the graph.

mod follow_up;
mod likeness;
mod shape;

use crate::cost::{Part, Weights};
use crate::keywords::{Closeness, Element, MatchKind, Scored};
use crate::language::{Cue, Meaning, Words, wordnet};
use crate::query::Output;
use crate::ranking::Evidence;
use crate::ranking::features::{Feature as F, Features, Usage, WordSort};
use crate::suggest::explore::{Candidate, Subject};
use crate::suggest::space::Space;
use shape::{Named, number, shape};

/// `weights` are those of the default cost, whichever cost the search goes by. `ties` rows widened its slice.
pub(super) fn evidence(
    space: &Space,
    candidate: &Candidate,
    answers: usize,
    ties: u32,
    weights: &Weights,
) -> Evidence {
    let mut features = Features::default();
    for (&part, amount) in
        Part::ALL.iter().zip(candidate.amounts()).filter(|(part, _)| part.family().0 < Part::Elements)
    {
        let (family, times) = part.family();
        features.add(F::Part(family), times * amount);
        features.add(F::Part(part), if part == family { 0.0 } else { amount });
        features.add(F::Cost, amount * weights.get(part));
    }
    let cost = features.get(F::Cost);
    features.add(F::CostPerWord, f64::from(cost) / number(space.grammar.required.len().max(1)));
    features.add(F::Answers, number(answers).ln_1p());
    features.add(F::Ties, ties);
    features
        .add(F::AnswersNo, matches!(candidate.query.output, Output::Ask) && candidate.query.node.is_empty());
    let named = shape(space, &candidate.query, &mut features);
    wording(space, candidate, &mut features);
    asking(space, candidate, &mut features);
    other_meanings(space, candidate, &mut features);
    follow_up::changes(space, candidate, &mut features);
    likeness::likeness(space, candidate, &named, &mut features);
    Evidence::new(features, traits(space, candidate, &named))
}

/// The words, and those that a query leaves unused.
fn wording(space: &Space, candidate: &Candidate, features: &mut Features) {
    let (typed, unmatched) = (space.typed, space.unmatched());
    let content = typed.all().without(typed.optional);
    features.add(F::Words, number(content.len()));
    features.add(F::Filler, number(typed.optional.len()));
    features.add(F::SchemaWords, number(space.grammar.schema.len()));
    features.add(F::Numbers, number(typed.quantities.len()));
    features.add(F::Superlatives, number(space.grammar.superlatives.len()));
    for &(words, meaning) in &typed.meanings {
        let Meaning::Cue(cue) = meaning else { continue };
        features.add(F::Cue(*cue), 1);
        features.add(F::UnusedCue(*cue), *cue < Cue::Ask && !words.meets(candidate.words));
    }
    let unused = content.without(candidate.words);
    features.add(F::Unused, number(unused.len()));
    features.add(F::UnusedShare, number(unused.len()) / number(content.len()));
    for place in unused.places() {
        let word = &typed.words[place];
        let sort = match () {
            _ if space.operators.words.has(place) => WordSort::Operator,
            _ if typed.quantities.iter().any(|quantity| quantity.words.has(place)) => WordSort::Number,
            _ if !wordnet::is_word(&word.folded) || typed.is_capitalised(place) => WordSort::Name,
            _ if word.parts.noun && (word.plural || !word.parts.verb) => WordSort::Noun,
            _ if word.parts.noun && !word.past => WordSort::NounOrVerb,
            _ if word.parts.verb => WordSort::Verb,
            _ => WordSort::Adjective,
        };
        features.add(if unmatched.has(place) { F::UnmatchedWord(sort) } else { F::UnusedWord(sort) }, 1);
        features.add(F::UnusedFirst, place == content.start());
        features.add(F::UnusedLast, place + 1 == content.end());
    }
}

/// Where the words for a query's focus stand, and whether it has as many columns as the words list.
fn asking(space: &Space, candidate: &Candidate, features: &mut Features) {
    let (typed, focus) = (space.typed, candidate.focus);
    let parted =
        |marks: &[char]| {
            Vec::from_iter(typed.all().places().filter(|&place| {
                place > 0 && typed.before(place).contains(marks) && !typed.words[place].glued
            }))
        };
    let (sentences, commas) = (parted(&['.', '?', ';']), parted(&[',']));
    let listed = commas.iter().filter(|&&place| !space.grammar.conjunctions.has(place)).count()
        + typed.cued(&[Cue::And]).without(candidate.words).len();
    let columns = match candidate.query.output.layout() {
        Some(layout) => layout.columns.iter().filter(|column| !column.aside).count(),
        _ => 1,
    };
    features.add(F::Sentences, number(sentences.len()));
    features.add(F::Commas, number(commas.len()));
    features.add(F::ColumnsBeyondList, number(columns) - number(listed + 1));
    if focus.is_empty() {
        return features.add(F::FocusUnnamed, 1);
    }
    let (content, sentence) = (space.grammar.content, sentences.last().copied().unwrap_or(0));
    features.add(F::FocusPlace, number((content & Words::run(0..focus.start())).len()));
    features.add(F::FocusFromEnd, number(content.without(Words::run(0..focus.end())).len()));
    features.add(
        F::FocusLeadsLastSentence,
        sentence > 0 && content.without(Words::run(0..sentence)).start() == focus.start(),
    );
    if let Some(owner) =
        candidate.query.node.edges().next().map(|edge| edge.node.mark).filter(|mark| !mark.is_empty())
    {
        features.add(F::FocusOwnerDistance, 1.0 + space.grammar.distance(focus, owner));
    }
    features.add(
        F::FocusBeforeClass,
        space.grammar.next(focus).is_some_and(|place| space.grammar.schema.has(place)),
    );
    features.add(F::FocusPlural, space.typed.is_plural(focus));
    features.add(F::FocusLength, number(focus.len()));
    features.add(F::FocusWanted, focus.meets(space.grammar.wanted));
    features.add(F::FocusModifies, content.has(focus.end()));
    features.add(F::FocusBeforeOf, typed.cued(&[Cue::Of]).has(focus.end()));
    let before = typed
        .cues(&[Cue::Which, Cue::Count, Cue::Of, Cue::Per, Cue::Each])
        .filter(|cue| cue.0.end() == focus.start());
    before.for_each(|(_, cue)| features.add(F::FocusAfter(cue), 1));
}

/// What else its words could have meant, and what those that it leaves unused could.
fn other_meanings(space: &Space, candidate: &Candidate, features: &mut Features) {
    let schema = || {
        space
            .matches
            .schema
            .iter()
            .filter(|found| found.is(Closeness::Clear))
            .map(|found| (found.words, matches!(found.element, Element::Class(_))))
    };
    let values = || {
        space
            .matches
            .values
            .iter()
            .filter(|found| found.kind == MatchKind::Whole && found.is(Closeness::Fair))
            .map(|found| found.words)
    };
    let (classes, names): (Words, Words) =
        (schema().filter(|found| found.1).map(|found| found.0).collect(), values().collect());
    let meanings = [
        (Usage::Class, classes),
        (Usage::Property, space.grammar.schema.without(classes)),
        (Usage::Value, names),
        (Usage::Operator, space.operators.words),
    ];
    let unused = space.grammar.required.without(candidate.words);
    let uses = candidate.notes().into_iter().map(|note| {
        let sort = match note.subject {
            Subject::Class(_) => Usage::Class,
            Subject::Property(_) => Usage::Property,
            Subject::Term(_) => Usage::Value,
            Subject::Text => Usage::Text,
            Subject::Operator(_) => Usage::Operator,
        };
        (sort, note.words)
    });
    for (sort, words) in uses.chain([(Usage::Unused, unused)]) {
        for (other, theirs) in meanings.iter().filter(|meaning| meaning.0 != sort) {
            features.add(F::CouldBe(sort, *other), number((words & *theirs).len()));
        }
        let is_longer = |other: Words| other != words && words.without(other).is_empty();
        features.add(
            F::WithinLonger(sort),
            !words.is_empty() && schema().map(|found| found.0).chain(values()).any(is_longer),
        );
        let is_verb = |place: &usize| space.typed.words[*place].past || !space.typed.words[*place].parts.noun;
        features
            .add(F::NoNoun(sort), number(words.without(space.typed.stop).places().filter(is_verb).count()));
        features.add(F::Quoted(sort), !words.is_empty() && space.typed.is_marked(words));
        features.add(F::Runs(sort), !words.is_empty());
        if matches!(sort, Usage::Value | Usage::Text) {
            features.add(F::ValueWords, number(words.len()));
            features.add(F::FillerInValues, number((words & space.typed.optional).len()));
            let leading = space
                .typed
                .cues(&[Cue::By, Cue::Of, Cue::About, Cue::Named])
                .filter(|cue| cue.0.end() == words.start());
            leading.for_each(|(_, cue)| features.add(F::ValueAfter(cue), 1));
        }
    }
}

/// What a portal's visitors may prefer: a meaning for some words, a property, or a sort of answer.
fn traits(space: &Space, candidate: &Candidate, named: &Named) -> Vec<String> {
    let (text, class) = (|term| space.graph.terms.text(term), |class| space.summary.class(class).term);
    let meanings = candidate.notes().into_iter().filter_map(|note| {
        let meaning = match note.subject {
            Subject::Class(id) => text(class(id)?),
            Subject::Property(term) | Subject::Term(term) => text(term),
            Subject::Text => "text",
            Subject::Operator(_) => return None,
        };
        let stems = Vec::from_iter(
            note.words.without(space.typed.stop).places().map(|place| &*space.typed.words[place].stem),
        );
        Some(format!("{} means {meaning}", stems.join(" ")))
    });
    let answer =
        candidate.query.node.members.first().and_then(|&member| class(space.summary.kind_id(member)?));
    let uses = named.properties.iter().map(|&property| format!("uses {}", text(property)));
    let mut traits =
        Vec::from_iter(meanings.chain(uses).chain(answer.map(|class| format!("gives {}", text(class)))));
    traits.sort();
    traits.dedup();
    traits
}
