//! A branch as a number of things: authors with the *most* papers, or with *more than ten*.

use super::measuring::{extreme, may_filter, operators, reach};
use crate::language::Amount;
use crate::query::{Measure, Reading, Test};
use crate::suggest::rules::prelude::*;
use crate::suggest::rules::roots::split;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let counting = |phrase: &'s Operator| {
        let counted = space.grammar.next(phrase.words).filter(|_| phrase.counts())?;
        let premise =
            Premise::anywhere().cued(phrase.words, "by number").charged(Charges::of(Part::RankByCount, 1.0));
        Some(premise.extend(move |state| count(space, state, phrase, counted)))
    };
    operators(space).filter_map(counting).collect()
}

fn count<'s>(space: &'s Space, state: &State, phrase: &'s Operator, counted: usize) -> Option<Draft<'s>> {
    let (old, node) = (state.coverage, state.node.clone());
    let way = (may_filter(space, state) && !old.head.is_empty()).then(|| node.way_to(counted))??;
    let far = reach(space, phrase.words | Words::one(counted), old.head, true);
    let charges =
        Charges::of(Part::OperatorFar, far + phrase.words.between(Words::one(counted)).len() as f32);
    let coverage =
        Coverage { link: None, ranked: matches!(phrase.kind, Operation::Superlative { .. }), ..old };
    Some(Draft::new(coverage, state.kinds, charges, move |evaluator, charges| {
        let (rest, route) = split(space, &node, &way)?;
        let end = route.last()?;
        if space.summary.property(end.path.steps[0].predicate).scale.is_some() {
            return None;
        }
        let measure = Measure::new(route, Reading::Count);
        match &phrase.kind {
            Operation::Superlative { high, n } => {
                let best = evaluator.narrow(&rest, evaluator.against(measure, extreme(*high), &rest, *n)?);
                // If most things tie, the count was not what the words meant.
                charges.add(Part::MostlyTied, f32::from(best.size * 2 > rest.size && *n == 1));
                Some(best)
            }
            Operation::Limits(limits) => limits.iter().try_fold(rest, |node, (comparison, limit)| {
                let test = Test { comparison: *comparison, limit: limit.clone() };
                let constraint = Constraint::Measure { figure: measure.clone(), test };
                matches!(limit, Amount::Number(_)).then(|| evaluator.narrow(&node, constraint))
            }),
            Operation::Than(_) | Operation::Average(_) => None,
        }
    }))
}
