//! A noun that names no class, for whatever a hop from a name leads to: *countries* in Asia, where countries are only the
//! narrower terms of Asia.

use super::hop;
use super::unnamed::unnamed;
use crate::suggest::rules::prelude::*;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let of_noun = |noun: Words| {
        let known = Rc::new(RefCell::new(FxHashMap::default()));
        let take = move |state: &State, link: &Link| {
            let (old, grammar) = (&state.coverage, &space.grammar);
            let charges =
                (old.named && !noun.meets(old.words)).then(|| hop::doubts(space, state, link))??;
            let is_narrower = link.hierarchy.is_some_and(|way| way.downward) && space.typed.is_plural(noun);
            let fits =
                || *known.borrow_mut().entry(link.step()).or_insert_with(|| leads_to(space, link, noun));
            let doubt = if is_narrower || fits() { FITTING_NOUN } else { 1.0 };
            let order = grammar.gap(noun, old.words).and(&grammar.dependency(noun, false, old.head));
            Some((
                Coverage { words: noun, head: noun, ..Coverage::default() },
                charges.with(Part::LooseHead, doubt).and(&order),
            ))
        };
        let word = Premise { words: noun, ..Premise::anywhere() }
            .charged(Charges::of(Part::LooseHead, FITTING_NOUN));
        unnamed(space, |link, _| hop::price(space, link), take).into_iter().chain([Move::Extra(word)])
    };
    space.grammar.loose.places().map(Words::one).flat_map(of_noun).collect()
}

/// Any of the nouns may come to name the root.
pub fn best(old: &Coverage) -> Coverage {
    Coverage { hops: 0, head: old.words, ..*old }
}

/// Whether many of the things that a link leads to have a noun in their names, as universities do.
fn leads_to(space: &Space, link: &Link, noun: Words) -> bool {
    let (ends, stem) = (space.graph.sources(link.step().reversed()), &space.typed.words[noun.start()].stem);
    let bears = |&end: &TermId| {
        space.summary.label(space.graph, end, &space.typed.language.code).to_lowercase().contains(stem)
    };
    ends.sample(12).filter(bears).count() * 4 > ends.sample(12).count()
}
