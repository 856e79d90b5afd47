//! Refinement: edits to a query that has come back as a [`Pattern`](crate::query::Pattern), and the edits
//! worth offering.
//!
//! A pattern may come from anyone. `edit` changes it as plain data, and `build` alone turns it into a
//! query, after checking every part against the graph. An option is offered only once it has been built
//! and found to have answers.

mod apply;
mod build;
mod edit;
mod facets;
mod layouts;
mod leaders;
mod meanings;
mod offer;
mod options;
mod refusal;
mod size;
mod tried;

pub use apply::{RefineRequest, Refined};
pub use edit::Edit;
pub use offer::{Refinement, Refinements, RefinementsRequest};

use build::Builder;
use edit::{Change, Pin};
use options::Proposer;
use refusal::Refusal;
