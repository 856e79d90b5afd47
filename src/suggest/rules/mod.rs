//! The constructions of the language, one rule to a file. `docs/extending.md` says how to add one.
//!
//! Each rule has examples in `tests/rules`, in a file with its name.

mod cubes;
mod endings;
mod filters;
mod follow_ups;
mod located;
mod middles;
mod prelude;
mod roots;
mod seeds;
mod sets;
mod spans;
mod steps;
mod table;

use crate::suggest::explore::Rule;

/// Among moves that cost the same, that of the earlier rule is taken first.
pub fn all() -> impl Iterator<Item = &'static Rule> {
    [seeds::RULES, follow_ups::RULES, steps::RULES, filters::RULES, sets::RULES, endings::RULES, table::RULES]
        .into_iter()
        .flatten()
}

/// The name of every rule, the steps of a table among them.
#[cfg(test)]
pub fn names() -> impl Iterator<Item = &'static str> {
    all().map(|rule| rule.name).chain(table::STEPS.map(|step| step.0))
}
