//! Reads words that follow on from an earlier query: "only those after 1900", "what about Spain?".

use super::lattice::Lattice;
use super::typed::Word;
use super::{Cue, Meaning, Typed, Words};

impl Lattice {
    /// The words that only say how a follow-up relates to the earlier query become filler, and that query a further word.
    pub fn following(mut typed: Typed) -> Self {
        let operators =
            typed.meanings.iter().filter(|found| matches!(found.1, Meaning::Cue(cue) if *cue < Cue::And));
        let operators: Words = operators.map(|found| found.0).collect();
        let mut turns = std::mem::take(&mut typed.turns);
        // "Other" is no cue in "other than", and "one" none in "at least one".
        turns.retain(|turn| {
            !turn.0.meets(operators) || turn.0.len() > 1 && *turn.1 == Meaning::Cue(Cue::Instead)
        });
        let all: Words = turns.iter().map(|turn| turn.0).collect();
        let phrases: Words = turns.iter().map(|turn| turn.0).filter(|words| words.len() > 1).collect();
        let is_filler = |&place: &usize| typed.language.is_stop(&typed.words[place].folded);
        if typed.all().without(all).places().all(|place| is_filler(&place)) {
            (typed.stop, typed.optional) = (typed.all(), typed.all());
        }
        // "Other" may be part of a label, and the rest are small words.
        let others = turns.iter().filter(|turn| *turn.1 == Meaning::Cue(Cue::Others));
        typed.stop |= all.without(others.map(|turn| turn.0).collect());
        typed.optional |= all;
        typed.quantities.retain(|quantity| !quantity.words.without(phrases).is_empty());
        typed.meanings.retain(|found| !found.0.without(phrases).is_empty());
        typed.meanings.extend(turns);

        let mut lattice = Self::new(typed);
        let Typed { text, words, earlier, .. } = &mut lattice.typed;
        *earlier = Words::one(words.len());
        let phrase = words.last().map_or(0, |last| last.phrase + 1);
        words.push(Word { range: text.len()..text.len(), phrase, ..Word::default() });
        lattice
    }
}
