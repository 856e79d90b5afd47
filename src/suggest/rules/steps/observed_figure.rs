//! A cube's observations stand for their figures: *Wales 2011* asks for a number.

use super::unnamed::{hanging_on, unnamed};
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let price = |link: &Link, property: &Property| {
        (property.measure && !link.step().inverse && property.purpose != Purpose::Value)
            .then(|| Charges::of(Part::ObservedFigure, 1.0))
    };
    unnamed(space, price, |state, _| Some(hanging_on(state, 0)))
}
