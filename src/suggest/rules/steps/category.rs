//! A named category for what it stands for: *vessels* are whatever is classed as one, and *kinds of vessel* all that lies
//! below it.

use super::along::{along, step};
use crate::graph::Repeat;
use crate::suggest::rules::prelude::*;
use crate::suggest::rules::roots::{descends, downward};

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let links = || space.operators.downward.iter().map(|&id| (id, space.summary.link(id)));
    let cues = space.grammar.categories.iter().map(|found| found.0).collect();
    let mut moves = vec![Move::Extra(Premise::anywhere().cued(cues, "all below"))];
    for (id, link) in links() {
        let part = if link.hierarchy.is_some() { Part::Descent } else { Part::Classify };
        moves.push(along(space, link).charged(Charges::of(part, 1.0)).extend(move |state| {
            let charges = descends(space, state, link).then(|| doubts(space, state, link))??;
            Some(down(space, state, state.node.clone(), id, charges))
        }));
    }
    // A vessel is whatever is classed as one, or as a bowl or a jug.
    for (_, deep) in links().filter(|link| is_deep(link.1)) {
        for (id, link) in links().filter(|(_, link)| link.hierarchy.is_none() && link.from.meets(deep.to)) {
            let premise =
                Premise { from: deep.from, ..along(space, link) }.charged(Charges::of(Part::Classify, 1.0));
            moves.push(premise.extend(move |state| {
                downward(space, state).find(|link| is_deep(link)).filter(|first| first.path == deep.path)?;
                let edge = Edge {
                    path: Path { repeat: Repeat::Any, ..deep.path.reversed() },
                    node: state.node.clone(),
                };
                let wider = space.evaluator.node(vec![Constraint::Edge(edge)], Words::NONE);
                Some(down(space, state, wider, id, Charges::default()))
            }));
        }
    }
    moves
}

fn is_deep(link: &Link) -> bool {
    link.standing == Standing::Transitive && link.hierarchy.is_some_and(|way| way.of_kinds)
}

fn cue(space: &Space, state: &State) -> Option<Words> {
    space.grammar.category_cue(state.coverage.head).filter(|cue| !cue.meets(state.coverage.words))
}

/// What speaks against going down one link, or none if nothing in the words asks for it.
fn doubts(space: &Space, state: &State, link: &Link) -> Option<Charges> {
    let (old, has_deep) = (&state.coverage, downward(space, state).any(is_deep));
    let Some(hierarchy) = link.hierarchy else {
        return Some(Charges::default().when(has_deep, Part::DirectMembers));
    };
    let (is_cued, of_classes) =
        (cue(space, state).is_some(), hierarchy.of_kinds && space.summary.schema.classes_are_data);
    let is_described = of_classes && !space.grammar.content.without(old.words).is_empty();
    let charges = Charges::default()
        .when(!is_cued || !hierarchy.of_kinds, Part::UncuedDescent)
        .when(link.standing != Standing::Transitive && has_deep && (is_cued || of_classes), Part::OneLevel);
    (is_cued || space.typed.is_plural(old.head) || is_described).then_some(charges)
}

fn down<'s>(space: &'s Space, state: &State, child: Rc<Node>, id: LinkId, charges: Charges) -> Draft<'s> {
    let cue = cue(space, state).unwrap_or_default();
    let coverage = Coverage { head: state.coverage.head | cue, ..Coverage::default() };
    step(space, state, child, id, coverage, charges).taking(cue, Subject::Operator("all below"))
}
