//! Questions about names and single things: completion, examples, cards, hierarchies and reconciliation.

mod card;
mod complete;
mod examples;
mod extend;
mod glance;
mod reconcile;
mod tree;

pub use card::{Card, Fact, Named};
pub use complete::Completion;
pub(crate) use extend::Extension;
pub(crate) use glance::Glance;
pub(crate) use reconcile::{Reconciled, Sought};
pub(crate) use tree::Level;
