//! What visitors did not find: the lines of a server's log of searches, and the failures among them, grouped by cause.
//!
//! Every line of the log is accounted for: as found, as failed, as mended since, or as unreadable.

mod entry;
mod group;
mod mend;
mod report;
mod words;

pub(crate) use entry::Entry;
pub(crate) use group::{Cause, Failure};
pub(crate) use report::Report;
