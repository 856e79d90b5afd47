//! Rules that keep some of a root's members.

mod above_average;
mod by_count;
mod compass;
mod cube_totals;
mod cycle;
mod distance;
mod feminine;
mod language;
mod measuring;
mod size;
mod superlative;
mod than;
mod versus;

pub(super) use measuring::extreme;

use crate::suggest::explore::Rule;

pub const RULES: &[Rule] = &[
    Rule::new("language", language::moves),
    Rule::new("cube_totals", cube_totals::moves),
    Rule::new("superlative", superlative::moves),
    Rule::new("size", size::moves),
    Rule::new("above_average", above_average::moves),
    Rule::new("versus", versus::moves),
    Rule::new("than", than::moves),
    Rule::new("distance", distance::moves),
    Rule::new("compass", compass::moves),
    Rule::new("by_count", by_count::moves),
    Rule::new("cycle", cycle::moves),
    Rule::new("feminine", feminine::moves),
];
