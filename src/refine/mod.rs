//! Refinement: edits to a query that has come back as a [`Pattern`](crate::query::Pattern), and the edits
//! worth offering.
//!
//! A pattern may come from anyone. `edit` changes it as plain data, and `rebuild` alone turns it into a
//! query, after checking every part against the graph. An option is offered only once it has been built
//! and found to have answers.

mod apply;
mod edit;
mod facets;
mod layouts;
mod leaders;
mod meanings;
mod offer;
mod options;
mod tried;
mod window;

pub use apply::{RefineRequest, Refined, RowOrder};
pub use edit::Edit;
pub use offer::{Refinement, Refinements, RefinementsRequest};

use edit::{Change, Pin};
use options::Proposer;
