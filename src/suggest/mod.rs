//! Keywords to queries.

mod scoring;

pub use scoring::Scoring;
