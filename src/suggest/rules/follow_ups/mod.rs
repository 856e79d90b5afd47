//! Rules that take up the earlier query. It counts as one more word, so every other rule can build on what these make.

mod earlier;
mod instead;
mod namesake;
mod other_limit;
mod others;
mod parts;
mod than_earlier;

use crate::suggest::explore::Rule;

pub const RULES: &[Rule] = &[
    Rule::new("earlier", earlier::moves),
    Rule::new("others", others::moves),
    Rule::new("instead", instead::moves),
    Rule::new("other_limit", other_limit::moves),
    Rule::new("than_earlier", than_earlier::moves),
    Rule::new("namesake", namesake::moves),
];
