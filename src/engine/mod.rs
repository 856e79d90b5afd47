//! The library's front door.

mod reply;
mod request;

pub use reply::{Answers, CostPart, Count, SearchReply, Suggestion, WordMatch};
pub use request::SearchRequest;
