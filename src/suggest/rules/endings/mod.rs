//! Rules that make a whole query of a state, with its root as the focus.

mod count;
mod focus;
mod list;
mod per;
mod total;
mod verdict;

use crate::suggest::explore::Rule;

pub const RULES: &[Rule] = &[
    Rule::new("verdict", verdict::moves),
    Rule::new("list", list::moves),
    Rule::new("count", count::moves),
    Rule::new("total", total::moves),
    Rule::new("per", per::moves),
];
