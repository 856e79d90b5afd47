//! A statement and its value are one fact, and the word for the statement is that for the value.

use super::unnamed::{hanging_on, standing_for, unnamed};
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let price = |_: &Link, property: &Property| {
        (property.purpose == Purpose::Value).then(|| Charges::of(Part::StatementValue, 1.0))
    };
    unnamed(space, price, |state, link| match (link.step().inverse, state.coverage.head.is_empty()) {
        (false, false) => Some(standing_for(state)),
        (true, true) => None,
        _ => Some(hanging_on(state, 0)),
    })
}
