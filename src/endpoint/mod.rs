//! All about a remote store: its client, reading it into an index, and searching before it. `docs/scaling.md`
//! describes it. Without the `endpoint` feature, only what configs and saved indexes mention is left.

#[cfg(feature = "endpoint")]
mod answers;
#[cfg(feature = "endpoint")]
mod build;
#[cfg(feature = "endpoint")]
mod client;
#[cfg(feature = "endpoint")]
mod confirm;
#[cfg(feature = "endpoint")]
mod edges;
#[cfg(feature = "endpoint")]
mod question;
mod settings;
#[cfg(feature = "endpoint")]
mod source;
#[cfg(all(test, feature = "endpoint"))]
mod tests;
#[cfg(feature = "endpoint")]
mod totals;
#[cfg(feature = "endpoint")]
mod visit;

pub(crate) use settings::Address;
pub use settings::EndpointSettings;
#[cfg(feature = "endpoint")]
pub use source::EndpointSource;
#[cfg(feature = "endpoint")]
pub(crate) use visit::{Endpoint, Visit};
