//! Questions about names and single things: completion, examples, cards and reconciliation.

mod card;
mod complete;
mod examples;
mod reconcile;

pub use card::{Card, Fact, Named};
pub use complete::Completion;
pub(crate) use reconcile::{Reconciled, Sought};
