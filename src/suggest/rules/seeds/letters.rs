//! A test of the letters in a text that a word names, or in a name: cities that *start with B*.

use super::subjects::owners;
use crate::limits::GUESSED_MEASURES;
use crate::query::Place;
use crate::suggest::rules::prelude::*;
use crate::summary::literals;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let mut moves = Vec::new();
    let has_texts = |predicate| !literals(space.graph, predicate).is_empty();
    for test in &space.lattice.letters {
        let place = match test.place {
            Cue::Starting => Place::Start,
            Cue::Ending => Place::End,
            _ => Place::Anywhere,
        };
        let mut add = |predicate: TermId, named: Words, charges: Charges| {
            let charges = space.keyword_element(&charges.with(Part::Letters, 1.0), 0.0);
            let derivation = Derivation::of(space.elements(charges, 1, &[0.0, 0.0]))
                .noting(test.words, Subject::Operator("letters"))
                .noting(named, Subject::Property(predicate));
            let letters = vec![Constraint::Letters { letters: test.letters.clone(), place }];
            let constraints = vec![space.leaf(Step::forward(predicate), letters, Words::NONE)];
            moves.push(Move::Seed(Seed::describing(
                test.words | named,
                owners(space, predicate),
                constraints,
                derivation,
            )));
        };
        for (found, predicate) in space.properties(test.words).filter(|word| has_texts(word.1)) {
            let far = space.grammar.distance(found.words, test.words);
            add(predicate, found.words, found.charges.clone().with(Part::OperatorFar, far));
        }
        let is_text = |property: &&Property| {
            property.role < Role::Plain && !property.is_key() && has_texts(property.term)
        };
        for property in space.summary.schema.properties.iter().filter(is_text).take(GUESSED_MEASURES) {
            let doubt = if property.role == Role::Name { SOME_NAME } else { 1.0 };
            add(property.term, Words::NONE, Charges::of(Part::TextGuess, doubt));
        }
    }
    moves
}
