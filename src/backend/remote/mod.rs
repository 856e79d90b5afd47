//! What a search asks of an endpoint: the edges that it walks, and the answers to the queries that it finds.

mod answers;
mod edges;
mod question;

pub(crate) use answers::{Answered, answer};
pub(crate) use edges::{fill, written};
pub(crate) use question::Question;
