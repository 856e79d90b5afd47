//! What "and" and "not" have in common: two sets of words under one root.

use crate::suggest::rules::prelude::*;

/// The coverage and charges for one root under the words of two states.
pub fn joined(space: &Space, a: &Coverage, b: &Coverage) -> (Coverage, Charges) {
    let head = a.head | b.head;
    let below = if head.is_empty() { a.below | b.below } else { Words::NONE };
    let charges = space.grammar.gap(a.words, b.words);
    let hanging = |head: &Coverage, branch: &Coverage| match branch.head.is_empty()
        && !branch.words.without(space.grammar.columns).is_empty()
    {
        true => space
            .grammar
            .dependency(head.head, head.named, branch.below)
            .and(&space.grammar.attachment(head.head, branch.words)),
        false => Charges::default(),
    };
    let mut charges = charges.and(&hanging(a, b)).and(&hanging(b, a));
    if head.is_empty() {
        // The head may join later, and must not find the second branch nearer for it.
        charges = charges.and(&space.grammar.attachment(Words::one(a.words.start()), b.words));
    }
    let (words, named, ranked) = (a.words | b.words, a.named || b.named, a.ranked || b.ranked);
    (Coverage { words, head, below, named, ranked, load: a.load + b.load, ..Coverage::default() }, charges)
}
