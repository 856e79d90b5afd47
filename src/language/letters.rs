//! Reads tests of the letters in a text: "starts with Mc", "ends in .org", "contains the letter a".

use super::{Cue, Function, Typed, Words};

pub struct Letters {
    /// The cue and the letters.
    pub words: Words,
    pub letters: String,
    /// `Starting`, `Ending` or `Containing`.
    pub place: Cue,
}

pub fn find(typed: &Typed) -> Vec<Letters> {
    let nouns = typed.cued(&[Cue::Letters]);
    let read = |(cue, sort): (Words, Cue)| {
        let is_between = |place: usize| {
            nouns.has(place)
                || typed.serves(place, Function::Article) && nouns.has(place + 1)
                || nouns.has(place - 1)
                    && typed.cued(&[Cue::Of]).has(place)
                    && typed.words[place].folded.len() > 1
        };
        let start = (cue.end()..typed.all().end()).find(|&place| !is_between(place))?;
        let marked = (start + 1..=typed.all().end())
            .map(|end| Words::run(start..end))
            .find(|&words| typed.is_marked(words));
        let glued = (start + 1..typed.all().end()).take_while(|&place| typed.words[place].glued).count();
        let text = marked.unwrap_or(Words::run(start..start + 1 + glued));
        let place = match sort {
            Cue::Starting | Cue::Ending => sort,
            // Whole words are a matter for the keyword index.
            _ if marked.is_some() || sort == Cue::Containing && start > cue.end() => Cue::Containing,
            Cue::Letters
                if typed.slice(text).chars().count() == 1
                    && typed.slice(text).contains(char::is_uppercase) =>
            {
                Cue::Containing
            }
            _ => return None,
        };
        let sign = typed.before(start).chars().last().filter(|sign| ".@#+-/".contains(*sign));
        Some(Letters {
            words: (cue | text).hull(),
            letters: sign.into_iter().chain(typed.slice(text).chars()).collect(),
            place,
        })
    };
    let mut found = Vec::from_iter(
        typed.cues(&[Cue::Starting, Cue::Ending, Cue::Containing, Cue::Letters]).filter_map(read),
    );
    found.dedup_by(|later, first| later.words.meets(first.words));
    found
}
