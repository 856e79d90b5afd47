//! What nearly every rule is written with.

pub(super) use crate::cost::amounts::*;
pub(super) use crate::cost::{Charges, Part};
pub(super) use crate::graph::{Path, Set, Step, TermId};
pub(super) use crate::keywords::{Closeness, Element, MatchKind, SchemaMatch, Scored, ValueMatch};
pub(super) use crate::language::{Cue, Function, Operation, Words};
pub(super) use crate::query::{Constraint, Edge, Node, Query};
pub(super) use crate::suggest::explore::{
    Coverage, Derivation, Draft, Ending, Move, Premise, Seed, State, Subject,
};
pub(super) use crate::suggest::space::{Operator, Space};
pub(super) use crate::summary::{Kinds, Link, LinkId, Property, Purpose, Role, Standing, Unit};
pub(super) use std::rc::Rc;
