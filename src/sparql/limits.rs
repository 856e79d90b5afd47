//! The `[sparql]` section: caps on a query that someone else wrote.

use serde::Deserialize;

/// Caps on one SPARQL query. A query past any of them is refused, and gives no partial result.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SparqlLimits {
    /// Milliseconds of evaluation.
    pub time_ms: u64,
    /// Megabytes of memory, if the program's allocator is [`Metered`](crate::Metered).
    pub memory_mb: usize,
    /// Megabytes of serialised result.
    pub result_mb: usize,
    /// Brackets within brackets.
    pub depth: usize,
    /// Triple patterns, path steps, `VALUES` blocks and sort keys.
    pub patterns: usize,
}

impl Default for SparqlLimits {
    fn default() -> Self {
        Self { time_ms: 10_000, memory_mb: 512, result_mb: 64, depth: 64, patterns: 200 }
    }
}
