//! Rules that make a state from words alone.

mod class;
mod comparison;
mod during;
mod flag;
mod kind_guess;
mod letters;
mod matched;
mod name;
mod period;
mod property;
mod shared_word;
mod subjects;
mod text;
mod topic;
mod value;

use crate::suggest::explore::Rule;

pub const RULES: &[Rule] = &[
    Rule::new("class", class::moves),
    Rule::new("property", property::moves),
    Rule::new("flag", flag::moves),
    Rule::new("kind_guess", kind_guess::moves),
    Rule::new("comparison", comparison::moves),
    Rule::new("during", during::moves),
    Rule::new("period", period::moves),
    Rule::new("letters", letters::moves),
    Rule::new("name", name::moves),
    Rule::new("value", value::moves),
    Rule::new("text", text::moves),
    Rule::new("shared_word", shared_word::moves),
    Rule::new("topic", topic::moves),
];
