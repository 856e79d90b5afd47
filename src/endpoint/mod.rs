//! All about a remote store: its client, reading it into an index, and searching before it. `docs/scaling.md`
//! describes it.

mod answers;
mod build;
mod client;
mod confirm;
mod edges;
mod partition;
mod question;
mod settings;
mod source;
mod totals;
mod visit;

pub(crate) use settings::Address;
pub use settings::EndpointSettings;
pub use source::EndpointSource;
pub(crate) use visit::{Endpoint, Visit};
