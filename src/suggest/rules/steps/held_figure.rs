//! A node that only holds a number stands for it: the *price* is the amount of the price node.

use super::along::property;
use super::unnamed::{standing_for, unnamed};
use crate::suggest::rules::prelude::*;
use crate::suggest::rules::roots::holds_figure;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let holding =
        space.summary.links().filter(|(_, link)| !link.step().inverse && property(space, link).holds_figure);
    let holders: Kinds = holding.map(|(_, link)| link.to).collect();
    let price = |link: &Link, property: &Property| {
        let is_figure =
            property.scale.is_some() && property.purpose != Purpose::Value && link.to.meets(Kinds::LITERAL);
        (is_figure && link.from.meets(holders)).then(|| Charges::of(Part::HeldFigure, 1.0))
    };
    unnamed(space, price, |state, _| {
        (!state.coverage.head.is_empty() && holds_figure(space, &state.coverage)).then(|| standing_for(state))
    })
}
