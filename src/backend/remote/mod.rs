//! What a search asks of an endpoint: the edges that it walks, and the answers to the queries that it finds.

mod answers;
mod edges;

pub(crate) use answers::{Answered, Question, answer};
pub(crate) use edges::{fill, written};
