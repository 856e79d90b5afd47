//! What the rules for names, values and text have in common: the seed of one matched value, and its cost.

use super::subjects::{is_all_whole, is_in_topic, may_be_topic, names_subject, owners};
use crate::language::{LABEL_WORDS, ends_in, wordnet};
use crate::limits::LISTED_VALUES;
use crate::suggest::rules::prelude::*;
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// The seeds that `read` makes of each match. Each comes alone, and with each word for its property.
pub fn each_value<'s>(
    space: &Space,
    read: impl Fn(&ValueMatch, &[ValueMatch]) -> Vec<Seed>,
) -> Vec<Move<'s>> {
    let mut moves = Vec::new();
    for run in space.matches.runs().take_while(|_| space.evaluator.goes_on()) {
        for found in run.iter().filter(|found| !is_all_whole(found, run)) {
            let mut seeds = read(found, run);
            let words = || space.properties(found.words).filter(|word| Some(word.1) == found.predicate);
            let worded = seeds
                .iter()
                .flat_map(|seed| words().map(|word| with_property(space, seed.clone(), word.0, word.1)));
            let worded = Vec::from_iter(worded);
            if role(space, found) == Role::Plain
                && found.predicate.is_some_and(|p| space.summary.property(p).sort.is_some())
            {
                seeds.iter_mut().for_each(|seed| seed.derivation.charges.add(Part::UnsaidSort, 1.0));
            }
            if !seeds.is_empty() && is_in_topic(space, found, run) {
                // Unless a word names this one field, the suggestion over all of them comes first.
                let is_subject =
                    |other: &ValueMatch| other.predicate.is_some_and(|p| space.summary.property(p).keywords);
                match (run.iter().any(is_subject), is_subject(found)) {
                    (true, false) => _ = seeds.remove(0),
                    (true, true) => seeds[0].derivation.charges.add(Part::OneField, ONLY_SUBJECT),
                    (false, _) => seeds[0].derivation.charges.add(Part::OneField, ONE_OF_TOPIC),
                }
            }
            moves.extend(seeds.into_iter().chain(worded).map(Move::Seed));
        }
    }
    moves
}

pub fn role(space: &Space, found: &ValueMatch) -> Role {
    found.predicate.map_or(Role::Name, |predicate| space.summary.property(predicate).role)
}

/// The things that have a matched value.
pub fn bearers(space: &Space, found: &ValueMatch) -> Seed {
    let subject =
        if found.kind == MatchKind::Contains { Subject::Text } else { Subject::Term(found.terms[0]) };
    let charges = space.keyword_element(&value_charges(space, found, role(space, found)), 0.0);
    let (kinds, constraints, charges) = match found.predicate {
        Some(predicate) => (
            owners(space, predicate),
            vec![space.leaf(holding(space, found, predicate), literal_node(space, found), Words::NONE)],
            space.elements(charges, 1, &[space.share_of_triples(predicate), 0.0]),
        ),
        None => (Kinds::ALL, literal_node(space, found), charges),
    };
    Seed::describing(found.words, kinds, constraints, Derivation::of(charges).noting(found.words, subject))
}

/// From 1 for a thing with no facts to 0 for one with thousands.
pub fn obscurity(facts: usize) -> f32 {
    1.0 - (facts as f32).ln_1p() / FAMOUS
}

/// What a value's match costs, wherever the value hangs.
pub fn value_charges(space: &Space, found: &ValueMatch, role: Role) -> Charges {
    let (typed, words) = (space.typed, found.words);
    let follows = |cue| {
        typed
            .cues(&[cue])
            .any(|(cue, _)| cue.end() <= words.start() && space.grammar.distance(cue, words) == 0.0)
    };
    let (cue, is_topic) = (follows(Cue::Containing), follows(Cue::About));
    let is_common = |place: usize| {
        let word = &typed.words[place];
        typed.optional.has(place)
            || space.operators.words.has(place)
            || !word.parts.noun && wordnet::is_word(&word.folded)
    };
    let property = found.predicate.map(|predicate| space.summary.property(predicate));
    let is_catalogued =
        property.is_some_and(|property| owners(space, property.term).meets(space.summary.schema.topical));
    let is_topical = property.is_some_and(|property| property.topic) && may_be_topic(space, words);
    let is_alone = space.grammar.required.without(words).is_empty() && words.without(typed.stop).len() <= 3;
    let whole = match role {
        Role::Name => Part::Name,
        Role::Alias | Role::NamePart => Part::Alias,
        Role::Plain if property.is_some_and(|property| property.classifies) => Part::Alias,
        Role::Description | Role::Plain => Part::Value,
    };
    let [is_whole, is_part, is_text] =
        [MatchKind::Whole, MatchKind::Partial, MatchKind::Contains].map(|kind| found.kind == kind);
    let likelihood = if is_topic || is_topical { TOPIC_TEXT } else { 1.0 };
    let charges = match is_text {
        true => (found.charges.clone().with(Part::Contains, if cue { CUED_TEXT } else { likelihood }))
            .when(follows(Cue::Named), Part::NamedText),
        false => (found.charges.clone().with(whole, 1.0).when(is_part, Part::Partial))
            .when(cue || is_topic && is_part, Part::Uncued),
    };
    let is_one = is_part && is_catalogued || !is_text && role <= Role::Alias && names_subject(space, found);
    let is_one_title =
        is_one && (is_alone || is_part && space.typed.is_plural(words)) && may_be_topic(space, words);
    let quoted = typed.quoted.contains(&words);
    let shadowed = words.without(typed.stop).without(space.grammar.schema).is_empty() && !quoted && !cue;
    // A longer run is no clearer for taking in a word that names a class, unless it is the whole name.
    let takes_in_class = !is_whole && words.meets(space.grammar.schema) && !quoted;
    let is_category =
        |other: &ValueMatch| other.words == words && other.is_category(space.graph, space.summary);
    let hides_category = !is_whole && !cue && !is_topic && space.matches.values.iter().any(is_category);
    let is_shortcut = found.predicate.is_some_and(|p| space.graph.shortcut(p).is_some());
    let in_address = found.predicate.is_none();
    let is_in_code = property
        .is_some_and(|property| ends_in(&property.label.to_lowercase(), &LABEL_WORDS.keys))
        && typed.slice(words).contains(' ')
        && !typed.slice(words).contains(char::is_numeric);
    charges
        .with(Part::Behind, property.map_or(0.0, |property| property.behind))
        .with(Part::OneTitle, f32::from(is_one_title) * if space.typed.is_plural(words) { 2.0 } else { 1.0 })
        .when(shadowed, Part::Shadowed)
        .when(takes_in_class, Part::PartlySchema)
        .when(!is_whole && words.places().all(is_common) && !quoted && !cue, Part::CommonWord)
        .when(is_text && (role == Role::Description && !cue || in_address), Part::InDescription)
        .when(is_text && role == Role::Plain, Part::InAttribute)
        .when(is_text && in_address, Part::InAddress)
        .when(is_text && role == Role::Plain && is_shortcut, Part::InNeighbour)
        .when(is_whole && role == Role::Plain && space.grammar.names.contains(&words), Part::NameElsewhere)
        .when(is_in_code, Part::InCode)
        .when(is_bare_link(space, found), Part::BareLink)
        .when(role <= Role::NamePart && names_middles(space, found), Part::MiddleName)
        .when(hides_category, Part::BesideCategory)
}

/// Whether the words only spell an address of which the graph says nothing, and are the name of something else.
fn is_bare_link(space: &Space, found: &ValueMatch) -> bool {
    let is_name = |other: &ValueMatch| {
        other.words == found.words
            && other.kind == MatchKind::Whole
            && other.predicate.is_some_and(|p| space.summary.property(p).role <= Role::Alias)
    };
    found.predicate.is_none()
        && found.terms.iter().all(|&term| space.graph.fan(term, false).next().is_none())
        && space.matches.values.iter().any(is_name)
}

/// Whether the words are in the name or address of a middle node, which only repeats those of its neighbours.
fn names_middles(space: &Space, found: &ValueMatch) -> bool {
    let bearer = |term| {
        found
            .predicate
            .map_or(Some(term), |p| space.graph.neighbours(term, Step::backward(p)).first().copied())
    };
    found.terms.sample(4).all(|term| bearer(term).is_some_and(|bearer| space.summary.middles.has(bearer)))
}

pub fn literal_node(space: &Space, found: &ValueMatch) -> Vec<Constraint> {
    vec![match &found.wording {
        Some(wording) => {
            Constraint::Text { wording: std::sync::Arc::new(wording.clone()), values: found.terms.clone() }
        }
        None => Constraint::OneOf(telling(space, found)),
    }]
}

/// The matched values, less the translations and spellings that add no bearer.
fn telling(space: &Space, found: &ValueMatch) -> Set {
    let Some(step) = found.predicate.map(Step::backward).filter(|_| found.terms.len() > 1) else {
        return found.terms.clone();
    };
    let mut values = found.terms.to_vec();
    values.sort_by_key(|&value| {
        let is_foreign =
            space.graph.terms.language(value).is_some_and(|tag| tag != space.typed.language.code);
        (!space.graph.is_nameable(value), is_foreign)
    });
    let mut bearers = FxHashSet::default();
    Set::of(values.into_iter().filter(|&value| {
        let own = space.graph.neighbours(value, step);
        own.len() > LISTED_VALUES || own.iter().filter(|&&bearer| bearers.insert(bearer)).count() > 0
    }))
}

/// A property, with those that state the same facts and give further things one of some whole values.
fn holding(space: &Space, found: &ValueMatch, predicate: TermId) -> Path {
    let own = Step::forward(predicate);
    let adds = |step: &Step| {
        let bearers = |value| space.graph.neighbours(value, step.reversed()).iter().take(LISTED_VALUES);
        found
            .terms
            .iter()
            .any(|&value| bearers(value).any(|&bearer| !space.graph.neighbours(bearer, own).contains(&value)))
    };
    let is_whole = found.kind == MatchKind::Whole && space.summary.property(predicate).role == Role::Plain;
    let steps =
        space.summary.links_of(predicate).filter(|_| is_whole).flat_map(|(_, link)| link.path.steps.clone());
    Path::any_of([own].into_iter().chain(steps.unique().filter(adds)))
}

/// A value with a word for its property: "title X", "X in the title".
pub fn with_property(space: &Space, mut seed: Seed, word: &SchemaMatch, predicate: TermId) -> Seed {
    let value = seed.coverage.words;
    let of = word.words.end() < value.start() && space.typed.cued(&[Cue::Of]).has(word.words.end());
    seed.coverage.words |= word.words;
    seed.derivation.charges = (seed.derivation.charges)
        .and(&space.keyword_element(&word.charges, 1.0))
        .and(&space.grammar.gap(value, word.words))
        .when(of && seed.coverage.named, Part::OwnerAsValue)
        // "With X in the name" asks for names that have more to them.
        .when(
            seed.coverage.named
                && value.end() < word.words.start()
                && space.typed.serves(value.end(), Function::Within),
            Part::Uncued,
        )
        // A query that opens with a property more likely asks for it.
        .when(word.words.meets(space.grammar.wanted), Part::PropertyFirst);
    seed.derivation = seed.derivation.noting(word.words, Subject::Property(predicate));
    seed
}
