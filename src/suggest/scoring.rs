//! The choice of cost model.

use serde::{Deserialize, Serialize};

/// How queries are ranked.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum, utoipa::ToSchema,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Scoring {
    /// Match quality, structure, word order and prominence, with fitted weights.
    #[default]
    Default,
    /// The length of the paths from the keywords (C1 of Tran et al.).
    Path,
    /// Path length, where common classes and relations count less (C2).
    Popularity,
    /// Popularity, divided by how well each keyword matches (C3).
    Matching,
}
