//! A client for SPARQL endpoints that does not take a reply's word for its being whole.
//!
//! `http` sends one query, `session` repeats it until it is answered or time is up, and `paging` reads a
//! result of any length, through `reading`, and holds it against the endpoint's own count.

mod credentials;
mod csv;
mod http;
mod journal;
mod paging;
mod reading;
mod results;
mod session;
mod xml;

pub(crate) use http::Client;
pub(crate) use journal::Journal;
pub(crate) use paging::{Projection, Sink, split_prologue};
pub(crate) use results::{Row, Table, number, unrounded};
pub(crate) use session::{Session, halving};

use reading::Reading;
use std::time::Duration;

/// Why an endpoint gave no whole answer. Each message goes on from "the SPARQL endpoint".
#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    /// The query is too long or too hard for it, so a smaller one may do.
    #[error("{0}")]
    Refused(String),
    /// The same query may succeed later, after this wait if it named one.
    #[error("{0}")]
    Unavailable(String, Option<Duration>),
    #[error("did not answer in time (setting endpoint.deadline_ms)")]
    Late,
    /// Asking again will not help.
    #[error("{0}")]
    Fatal(String),
}

impl From<Fault> for crate::error::Error {
    fn from(fault: Fault) -> Self {
        Self::Endpoint(fault.to_string())
    }
}
