//! Rules for "and", "or" and "not".

mod both;
mod either;
mod for_both;
mod joined;
mod other_values;
mod without;

use crate::suggest::explore::Rule;

pub const RULES: &[Rule] = &[
    Rule::new("both", both::moves),
    Rule::new("without", without::moves),
    Rule::new("either", either::moves),
    Rule::new("for_both", for_both::moves),
    Rule::new("other_values", other_values::moves),
];
