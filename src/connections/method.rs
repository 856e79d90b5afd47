//! The choice of method, and the caps on a search for connections.

use super::COVER_DEPTH;
use crate::error::Error;
use serde::{Deserialize, Serialize};

/// How connections are scored and found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ConnectionMethod {
    /// Short paths between the keywords, by rank joins over a 2-hop cover.
    RankJoin,
    /// The lightest trees of any size (DPBF).
    Steiner,
    /// For each root, its shortest paths from the keywords (BANKS-I).
    Backward,
    /// The same, approximately, guided by spreading activation (BANKS-II).
    Bidirectional,
    /// Text relevance over size, by candidate networks.
    Networks,
}

/// The order in which a method works. It changes the time taken, and never the scores.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, utoipa::ToSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ConnectionPlan {
    /// The method's own choice: operator ranking for rank-join, Hybrid for networks.
    #[default]
    Auto,
    /// For rank-join: the operators take turns.
    Unranked,
    /// For networks: one whole network at a time.
    Sparse,
    /// For networks: one entity at a time, from the most promising network.
    Pipelined,
}

/// Caps on a search for connections, beside [`Limits`](crate::Limits).
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ConnectionLimits {
    /// For `rank-join`, the links in a path between two keywords, from 1 to 4.
    pub length: usize,
    /// For `networks`, the entities in a result, from 1 to 10.
    pub size: usize,
    /// For the other methods and `rank-join`, how many links' worth a result may cost more than the best.
    pub horizon: f64,
    /// Results in a reply, when all are asked for.
    pub results: usize,
    /// Steps of work. This bounds a search's memory.
    pub steps: usize,
}

impl Default for ConnectionLimits {
    fn default() -> Self {
        Self { length: COVER_DEPTH + 2, size: 5, horizon: 3.0, results: 10_000, steps: 10_000_000 }
    }
}

impl ConnectionLimits {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let rules = [
            ((1..=COVER_DEPTH + 2).contains(&self.length), "length must be from 1 to 4"),
            ((1..=10).contains(&self.size), "size must be from 1 to 10"),
            (self.horizon >= 0.0, "horizon must be zero or more"),
        ];
        let broken = rules.iter().find(|rule| !rule.0);
        broken.map_or(Ok(()), |rule| Err(Error::Config(format!("connections.{}", rule.1))))
    }
}
