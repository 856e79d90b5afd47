//! Words for a property whose other end is free: *capitals*, rivers with a *source*.

use crate::suggest::rules::prelude::*;
use crate::suggest::rules::roots::idle_superlative;
use crate::suggest::space::{is_noun, particle};

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let mut moves = Vec::new();
    for (found, predicate) in space.properties(Words::NONE) {
        let charges = space.keyword_element(&found.charges, space.share_of_triples(predicate));
        let links =
            space.summary.links_of(predicate).filter(|(_, link)| link.standing != Standing::Transitive);
        for id in links.flat_map(|(id, _)| [id, id.reversed()]) {
            let (link, words) = (space.summary.link(id), found.words);
            let names_root = is_noun(space.typed, found)
                && space.grammar.names_end(found, space.summary.link(id.reversed()));
            let (head, below) = if names_root { (words, Words::NONE) } else { (Words::NONE, words) };
            let charges = (space.elements(charges.clone(), 1, &[0.0]))
                .and(&dangling(space, found, link, names_root))
                .when(link.standing == Standing::Partial, Part::PartialLink);
            moves.push(Move::Seed(Seed {
                coverage: Coverage { words, head, below, link: Some(id.reversed()), ..Coverage::default() },
                kinds: link.from,
                derivation: Derivation::of(charges).noting(words, Subject::Property(predicate)),
                constraints: vec![space.leaf(link.path.clone(), Vec::new(), below)],
            }));
        }
    }
    moves
}

/// What a property word costs whose other end is free.
fn dangling(space: &Space, found: &SchemaMatch, link: &Link, names_root: bool) -> Charges {
    // Nearly everything has a title, so a query seldom asks for that alone.
    let is_column = found.words.meets(space.grammar.columns);
    let charges = Charges::of(
        Part::Dangling,
        if link.to == Kinds::LITERAL && !is_column { FREE_ATTRIBUTE } else { 1.0 },
    );
    let coverage = Coverage { head: found.words, ..Coverage::default() };
    let passive = space.typed.words[found.words.end() - 1].past;
    let acts = link.step().inverse != found.of_subject;
    let against =
        !is_noun(space.typed, found) && !link.symmetric && link.to != Kinds::LITERAL && acts == passive;
    let idle = if names_root { Charges::default() } else { idle_superlative(space, &coverage, usize::MAX) };
    // In "published by X", the other end is not free.
    let agent = particle(space.typed, found.words) & space.typed.cued(&[Cue::By]);
    let has_agent = !agent.is_empty() && !is_column && space.grammar.next(agent).is_some();
    charges.when(against, Part::AgainstOrder).when(has_agent && !names_root, Part::FreeAgent).and(&idle)
}
