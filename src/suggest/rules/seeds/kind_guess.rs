//! A noun that the model lacks, where the kind would stand, most likely means the main kind: *hamlets* in Germany.

use crate::language::{Vector, last_word, singular, wordnet};
use crate::limits::GUESSED_KINDS;
use crate::suggest::rules::prelude::*;
use crate::suggest::scoring::Scoring;
use crate::summary::Class;
use itertools::Itertools;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let mut moves = Vec::new();
    for place in unknown_nouns(space).places().filter(|_| space.scoring == Scoring::Default) {
        let (words, noun) = (Words::one(place), singular(space.typed.english(place)));
        let kinds = space
            .summary
            .classes()
            .filter(|(_, class)| class.term.is_some() && class.prominence > MINOR_KIND);
        let likeness = |id| {
            Vector::closest(&space.vectors[place], space.vocabulary.vectors(Element::Class(id)))
                .unwrap_or(0.0)
        };
        let doubts = kinds.map(|(id, class)| (id, class, doubt(&noun, class, likeness(id))));
        let is_whole = space
            .matches
            .values(Closeness::Exact)
            .any(|found| found.words == words && found.kind == MatchKind::Whole);
        for (id, class, doubt) in doubts.k_smallest_by(GUESSED_KINDS, |a, b| a.2.total_cmp(&b.2)) {
            let amount =
                doubt + KNOWN_WORD * (f32::from(space.grammar.required.has(place)) + f32::from(is_whole));
            let derivation = Derivation::of(Charges::of(Part::KindGuess, amount).with(Part::ClassWord, 1.0));
            let derivation = derivation.noting(words, Subject::Class(id));
            moves.push(Move::Seed(Seed::naming(words, class.kinds, vec![Constraint::Class(id)], derivation)));
        }
    }
    moves
}

/// The first and the last noun, if they are in the plural or follow "which", name no class and are no part of a name.
fn unknown_nouns(space: &Space) -> Words {
    let typed = space.typed;
    let words = typed.all().without(typed.optional | space.operators.words | typed.demonyms());
    let classes =
        space.matches.schema(Closeness::Clear).filter(|found| matches!(found.element, Element::Class(_)));
    let phrases = space
        .matches
        .values(Closeness::Exact)
        .filter(|found| found.words.len() > 1 || found.is_category(space.graph, space.summary));
    let known: Words = classes.map(|found| found.words).chain(phrases.map(|found| found.words)).collect();
    let follows = |place: usize, cues| typed.cues(cues).any(|(cue, _)| cue.end() == place);
    let is_head = |&place: &usize| {
        let word = &typed.words[place];
        let is_asked = follows(place, &[Cue::Which, Cue::Count]);
        (word.parts.noun || !wordnet::is_word(&word.folded))
            && word.folded.chars().all(char::is_alphabetic)
            && (word.plural || is_asked)
            && (is_asked
                || place == words.start()
                || place + 1 == words.end()
                || !words.has(place + 1)
                    && words.places().take_while(|&own| own < place).all(|own| words.has(own + 1)))
            && !follows(place, &[Cue::About, Cue::Containing, Cue::Named])
            && !(space.grammar.required | space.operators.words).without(Words::one(place)).is_empty()
    };
    words.without(known).places().filter(is_head).map(Words::one).collect()
}

/// From 0 for the main kind under a narrower noun, to 2 for a minor kind that has nothing to do with the noun.
fn doubt(noun: &str, class: &Class, likeness: f32) -> f32 {
    let head = singular(last_word(&class.label));
    let fit = if wordnet::is_a(noun, &head) { 1.0 } else { (likeness / LIKE).clamp(0.0, 1.0) };
    2.0 - fit - class.prominence.sqrt()
}
