//! Rules that give a state a new root, one link away.

mod along;
mod area;
mod asked_value;
mod category;
mod held_figure;
mod hop;
mod kin;
mod loose_noun;
mod observed_figure;
mod relation;
mod role_holder;
mod statement_value;
mod unnamed;

use crate::suggest::explore::Rule;

pub const RULES: &[Rule] = &[
    Rule::new("relation", relation::moves),
    Rule::new("category", category::moves),
    Rule::new("kin", kin::moves),
    Rule::new("area", area::moves),
    Rule::new("statement_value", statement_value::moves),
    Rule::new("observed_figure", observed_figure::moves),
    Rule::new("held_figure", held_figure::moves),
    Rule::new("asked_value", asked_value::moves),
    Rule::new("role_holder", role_holder::moves),
    Rule::new("hop", hop::moves).waiting(hop::best),
    Rule::new("loose_noun", loose_noun::moves).waiting(loose_noun::best),
];
