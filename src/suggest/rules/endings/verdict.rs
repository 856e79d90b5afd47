//! Yes or no: *is* Berlin in Germany?

use super::focus::wants_list;
use crate::query::Output;
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let verdict = Premise::anywhere().end(|state| {
        let (head, node) = (state.coverage.head, state.node.clone());
        let subject = space.grammar.content.start();
        let is_named = space.grammar.names.iter().any(|name| name.has(subject));
        let inversion = f32::from(head.start() > subject) * if is_named { NAMED_SUBJECT } else { 1.0 };
        let charges = Charges::of(Part::InvertedVerdict, inversion)
            .when(wants_list(space) && !node.is_empty(), Part::VerdictForList);
        (!head.is_empty()).then(|| Ending::new(charges, || Some(Query { node, output: Output::Ask })))
    });
    Vec::from_iter(is_answerable(space).then_some(verdict))
}

/// "Yes" would be a false answer to a question about something that the graph does not know.
pub fn is_answerable(space: &Space) -> bool {
    let parts = |place: usize| space.typed.words[place].parts;
    space.grammar.asks && space.unmatched().places().all(|place| parts(place).verb || parts(place).adjective)
}
