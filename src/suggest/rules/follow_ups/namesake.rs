//! Another thing with a name that the earlier query has: not the river, *the city*.

use super::parts::{conditions, is_name, nodes};
use crate::limits::LISTED_VALUES;
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let Some(earlier) = &space.earlier else { return Vec::new() };
    let (graph, summary) = (space.graph, space.summary);
    let classes = || {
        space.matches.schema.iter().filter_map(|found| match found.element {
            Element::Class(class) => Some((found, class)),
            Element::Property(_) => None,
        })
    };
    let mut moves = Vec::new();
    let is_named = |node: &Rc<Node>| node.constraints.iter().any(|constraint| is_name(space, constraint));
    for old in nodes(&earlier.things).into_iter().filter(is_named) {
        let names = old.members.sample(4).flat_map(|member| summary.names(graph, member));
        let naming = Path::any_of(summary.schema.naming.iter().map(|&name| Step::backward(name)));
        let bearers = graph.follow(&Set::of(names), &naming);
        // The words that turn the old meaning down, if there are any.
        let denials = itertools::iproduct!(space.typed.cues(&[Cue::Not]).collect::<Vec<_>>(), classes());
        let denial = denials
            .filter(|((not, _), (found, _))| space.grammar.governs(*not, found.words))
            .map(|((not, _), (found, _))| not | found.words)
            .next()
            .unwrap_or_default();
        for (found, class) in classes().filter(|(found, _)| !found.words.meets(denial)) {
            let of_class = summary.class(class).kinds;
            let meant =
                bearers.filter(|bearer| summary.bit(bearer).meets(of_class) && graph.terms.is_iri(bearer));
            if (1..=LISTED_VALUES).contains(&meant.len()) && meant != old.members {
                let derivation =
                    Derivation::of(found.charges.clone().when(denial.is_empty(), Part::Namesakes))
                        .noting(found.words, Subject::Term(meant[0]))
                        .noting(denial, Subject::Operator("not"));
                let mut seed = Seed::naming(
                    found.words,
                    of_class,
                    vec![Constraint::OneOf(meant), Constraint::Class(class)],
                    derivation,
                );
                (seed.coverage.words, seed.coverage.named) = (found.words | denial, true);
                // If the earlier query was only that name, this takes its whole place.
                if old.shape == earlier.things.shape && conditions(space, &old).len() == 1 {
                    seed.coverage.words |= space.typed.earlier;
                    seed.coverage.head |= space.typed.earlier;
                }
                moves.push(Move::Seed(seed));
            }
        }
    }
    moves
}
