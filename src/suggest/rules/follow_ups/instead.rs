//! The earlier query with a new name or value in place of a like one: what about *Spain*?

use super::parts::{change, conditions, is_name, kinds, nodes, rewritten};
use crate::limits::EARLIER_PARTS;
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let Some(earlier) = &space.earlier else { return Vec::new() };
    let (things, word) = (&earlier.things, space.typed.earlier);
    let replacing = |node: Rc<Node>| {
        let is_root = node.shape == things.shape;
        let (own, to) = (kinds(space, &node), kinds(space, things));
        let is_named = node.constraints.iter().any(|constraint| is_name(space, constraint));
        // One name may give way to that of any other thing, and the data shows whether the rest still fits.
        let from = if is_named || node.members.is_empty() { Kinds::ALL.without(Kinds::LITERAL) } else { own };
        let premise = Premise { words: word, to: Some(if is_root { from } else { to }), ..Premise::at(from) };
        premise.charged(change(space, Part::EarlierValue)).extend(move |state| {
            let old = Vec::from_iter(replaced(space, &node, state).into_iter().cloned());
            if old.is_empty() || state.coverage.hops > 0 || state.kinds.meets(Kinds::LITERAL) {
                return None;
            }
            let (new, coverage) = (state.node.clone(), Coverage { head: word, ..Coverage::default() });
            let charges = Charges::default().when(!own.meets(state.kinds), Part::UnlikeChoice);
            Some(Draft::new(coverage, if is_root { state.kinds } else { to }, charges, move |_, _| {
                rewritten(space, things, &Vec::from_iter(&old), &new.constraints)
            }))
        })
    };
    let has_things =
        |node: &Rc<Node>| kinds(space, node) != Kinds::LITERAL && !conditions(space, node).is_empty();
    nodes(things).into_iter().filter(has_things).take(EARLIER_PARTS).map(replacing).collect()
}

/// The constraints of a node that a state says otherwise: its name and class, or those along the same property.
fn replaced<'n>(space: &Space, node: &'n Node, state: &State) -> Vec<&'n Constraint> {
    let renames = state.coverage.named && node.constraints.iter().any(|own| is_name(space, own));
    let is_like = |old: &&Constraint| {
        let is_rival = |new: &Constraint| match (old, new) {
            (Constraint::Edge(old), Constraint::Edge(new)) => {
                old.path == new.path && old.node.shape != new.node.shape && !new.node.constraints.is_empty()
            }
            _ => false,
        };
        renames
            && (is_name(space, old)
                || matches!(old, Constraint::Class(_)) && !kinds(space, node).meets(state.kinds))
            || state.node.constraints.iter().any(is_rival)
    };
    node.constraints.iter().filter(is_like).collect()
}
