//! The things of the same class that the earlier query left out: and *the others*?

use super::parts::{class, conditions, seed};
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let others = |(cue, _): (Words, Cue)| {
        let things = &space.earlier.as_ref()?.things;
        let class = class(space, things)?;
        let mut constraints = match conditions(space, things)[..] {
            [] => return None,
            [Constraint::Not { node }] => node.constraints.clone(),
            ref all => vec![Constraint::Not {
                node: space.evaluator.node(all.iter().copied().cloned().collect(), Words::NONE),
            }],
        };
        constraints.push(Constraint::Class(class));
        let derivation = Derivation::default().noting(cue, Subject::Operator("not"));
        seed(space, &space.evaluator.node(constraints, Words::NONE), cue, derivation)
    };
    // A bare "not" says the same: "and which are not?"
    let is_bare = |&(cue, sort): &(Words, Cue)| {
        sort == Cue::Others && !cue.meets(space.grammar.schema)
            || sort == Cue::Not
                && space.grammar.next(cue).is_none_or(|next| space.grammar.skips.is_slight(next))
    };
    space.typed.cues(&[Cue::Others, Cue::Not]).filter(is_bare).filter_map(others).collect()
}
