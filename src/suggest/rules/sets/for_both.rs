//! "And" applied further up than where it stands: customers with new *and* pending orders have an order of each kind.

use crate::suggest::explore::Pair;
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(_: &'s Space) -> Vec<Move<'s>> {
    vec![Premise::anywhere().extend(|state| {
        let (old, node) = (state.coverage, state.node.clone());
        (old.pair == Pair::Either && !old.head.is_empty() && !old.ranked && !old.named).then(|| {
            Draft::new(
                Coverage { pair: Pair::Both, ..old },
                state.kinds,
                Charges::default(),
                move |evaluator, _| {
                    let [first, second] = evaluator.alternatives(&node)?;
                    Some(evaluator.join(&first, &second)).filter(|both| !both.is_empty())
                },
            )
        })
    })]
}
