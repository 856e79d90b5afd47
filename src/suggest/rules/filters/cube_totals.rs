//! A cube's dimensions that the words leave open stand at their totals: both sexes, all ages.

use crate::suggest::rules::cubes::open_totals;
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    vec![Premise::at(space.summary.schema.observations).extend(|state| {
        let fixed = |(step, total)| space.leaf(step, vec![Constraint::OneOf(Set::of([total]))], Words::NONE);
        let (totals, node) = (Vec::from_iter(open_totals(space, state).map(fixed)), state.node.clone());
        let coverage = Coverage { link: None, ..state.coverage };
        (!totals.is_empty()).then(|| {
            Draft::new(coverage, state.kinds, Charges::default(), move |evaluator, _| {
                Some(totals.into_iter().fold(node, |node, total| evaluator.narrow(&node, total)))
                    .filter(|node| !node.is_empty())
            })
        })
    })]
}
