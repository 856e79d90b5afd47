//! The earlier query with another limit or superlative on the same figure: and *after 1950*? and *the smallest*?

use super::parts::{change, nodes, rewritten, seed};
use crate::query::Test;
use crate::suggest::rules::filters::extreme;
use crate::suggest::rules::prelude::*;
use crate::suggest::rules::spans::limit;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let Some(earlier) = &space.earlier else { return Vec::new() };
    let mut moves = Vec::new();
    for (node, operator) in itertools::iproduct!(nodes(&earlier.things), &space.operators.measuring) {
        let changes = Vec::from_iter(
            node.constraints.iter().filter_map(|old| Some((old, changed(space, old, operator)?))),
        );
        let Some((_, new)) = changes.first() else { continue };
        let old = Vec::from_iter(changes.iter().map(|change| change.0));
        let charges = change(space, Part::EarlierValue).with(Part::Limit, 1.0);
        let derivation = Derivation::of(charges).noting(operator.words, Subject::Operator("comparison"));
        let things = rewritten(space, &earlier.things, &old, new);
        moves.extend(things.and_then(|things| seed(space, &things, operator.words, derivation)));
    }
    moves
}

/// What an operator would put in place of a constraint of its own sort.
fn changed(space: &Space, old: &Constraint, operator: &Operator) -> Option<Vec<Constraint>> {
    let tests = |old: &Test, unit: Unit, with: &dyn Fn(Test) -> Constraint| {
        let Operation::Limits(limits) = &operator.kind else { return None };
        // "What about 800?" keeps the comparison.
        let test = |(comparison, amount): &(_, _)| {
            let comparison = if operator.is_bare() { old.comparison } else { *comparison };
            Some(Test { comparison, limit: limit(amount, unit, None)? })
        };
        limits.iter().map(|own| test(own).map(with)).collect()
    };
    match (old, &operator.kind) {
        (Constraint::Compare { scale, test }, _) => {
            tests(test, scale.unit, &|test| Constraint::Compare { scale: *scale, test })
        }
        (Constraint::Measure { figure, test }, _) => tests(test, figure.reading.scale().unit, &|test| {
            Constraint::Measure { figure: figure.clone(), test }
        }),
        (Constraint::Rank { figure, among, n: 1.., .. }, &Operation::Superlative { high, n }) => {
            let read = figure.route.last()?.path.steps[0].predicate;
            let attribute = operator.attributes.iter().find(|attribute| attribute.property == read);
            let high = high != attribute.is_some_and(|attribute| attribute.is_reversed);
            let comparison = extreme(high);
            let rank = || space.evaluator.against(figure.clone(), comparison, among, n);
            (operator.generic || attribute.is_some()).then(rank)?.map(|rank| vec![rank])
        }
        _ => None,
    }
}
