//! Questions about names and single things: completion, examples, cards and reconciliation.

mod card;
mod complete;
mod examples;
mod extend;
mod reconcile;

pub use card::{Card, Fact, Named};
pub use complete::Completion;
pub(crate) use extend::Extension;
pub(crate) use reconcile::{Reconciled, Sought};
