//! The name of a role stands for the people who hold it: the *treasurer*.

use super::unnamed::{standing_for, unnamed};
use crate::suggest::rules::middles::is_role;
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let has_roles = space.summary.schema.properties.iter().any(Property::is_role);
    let price = |link: &Link, property: &Property| {
        (has_roles && link.to.meets(space.grammar.people) && property.purpose != Purpose::Value)
            .then(|| Charges::of(Part::RoleHolder, 1.0))
    };
    unnamed(space, price, |state, _| is_role(space, state).then(|| standing_for(state)))
}
