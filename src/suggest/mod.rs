//! Keywords to ranked queries. The words are read into a [lattice](crate::language::Lattice), and then:
//!
//! | Step | Module |
//! |---|---|
//! | Link them to the graph | `space` |
//! | Explore the moves of the `rules`, cheapest first | `explore` |
//! | Rank the cheapest queries by their `evidence` | `offer` |
//! | Give each its sentence, rows and SPARQL, and say how it came about | `present`, `account`, `trace` |
//! | Ask, if the likeliest differ in one thing | `question` |

mod account;
mod evidence;
mod explore;
mod id;
mod offer;
mod present;
mod question;
mod reply;
mod request;
mod rules;
mod scoring;
mod space;
#[cfg(test)]
mod tests;
#[cfg(feature = "cli")]
mod trace;

pub(crate) use present::Answered;
pub use reply::{Choice, CostPart, Count, Question, SearchReply, Suggestion, WordMatch};
pub use request::SearchRequest;
pub use scoring::Scoring;
#[cfg(feature = "cli")]
pub(crate) use trace::Trace;
