//! The top-k exploration of Tran et al., with the data carried along. It takes a list of rules and knows none of them.
//!
//! A rule reads the [`Space`](super::space::Space) once and gives its `moves`. A move makes a `state`, which is a pattern with a
//! root, or a `candidate`, which is a whole query. The `search` takes moves from a `queue`, cheapest first by their cost
//! and a `bound` on the rest, and within a `beam`.

mod beam;
mod bound;
mod candidate;
mod moves;
mod queue;
mod rule;
mod search;
mod state;

#[cfg(test)]
pub(super) use bound::Bound;
pub(super) use candidate::Candidate;
pub(super) use candidate::Pending;
pub(super) use moves::Moves;
pub(super) use rule::{Ending, Floor, Move, Outlook, Planner, Premise, Room, Rule, Seed};
#[cfg(test)]
pub(super) use search::is_poor;
pub(super) use search::{Budget, Taken};
pub(super) use search::{Loss, Lost, Search, window};
pub(super) use state::{Coverage, Derivation, Draft, Note, Pair, State, Subject};
