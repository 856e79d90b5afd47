//! The `[endpoint]` section of a config, and what an index keeps of its endpoint.

use crate::error::Error;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// How to treat the SPARQL endpoint behind an index. Passwords and tokens come from the environment.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct EndpointSettings {
    /// The address to search at, in place of the one that the index was built from.
    pub url: Option<String>,
    /// Whether the endpoint answers the chosen query, though the data is all here. By default, it does if the index
    /// was built with `--live`.
    pub live: Option<bool>,
    /// The named graphs that it is then asked about, in place of those of the build.
    pub graphs: Option<Vec<String>>,
    /// A PEM file of the certificate authorities to trust, in place of the public ones.
    pub ca_file: Option<PathBuf>,
    /// Headers for each request, such as a `User-Agent` with a contact.
    pub headers: BTreeMap<String, String>,
    /// Milliseconds for one search, with all its requests.
    pub deadline_ms: u64,
    /// Seconds for one request.
    pub timeout_seconds: u64,
    /// Requests under way at once, from the whole process.
    pub concurrency: usize,
    /// Further tries of a request that failed for a reason that may pass.
    pub retries: u32,
    /// Rows asked for in one request.
    pub page_rows: usize,
    /// Edges that one search may fetch. Past it, the reply has `complete: false`.
    pub search_edges: usize,
    /// Seconds for which fetched edges and answers are used again.
    pub cache_seconds: u64,
    /// Edges and answer cells that the cache may hold.
    pub cache_size: usize,
    /// Whether `/sparql` passes anyone's queries on, with this process's credentials.
    pub forward_sparql: bool,
}

impl Default for EndpointSettings {
    fn default() -> Self {
        Self {
            url: None,
            live: None,
            graphs: None,
            ca_file: None,
            headers: BTreeMap::new(),
            deadline_ms: 10_000,
            timeout_seconds: 300,
            concurrency: 4,
            retries: 5,
            page_rows: 10_000,
            search_edges: 100_000,
            cache_seconds: 300,
            cache_size: 1_000_000,
            forward_sparql: false,
        }
    }
}

impl EndpointSettings {
    /// Where live answers come from, for an index that has `saved` as their source.
    pub(crate) fn live_address(&self, saved: Option<&Address>) -> Result<Option<Address>, Error> {
        if !self.live.unwrap_or(saved.is_some()) {
            return Ok(None);
        }
        let url = self.url.clone().or_else(|| Some(saved?.url.clone()));
        let url = url.ok_or_else(|| Error::Config("endpoint.live needs endpoint.url".into()))?;
        let graphs = self.graphs.clone().or_else(|| Some(saved?.graphs.clone())).unwrap_or_default();
        Ok(Some(Address { url, graphs }))
    }
}

/// Where an index's relations are. It is saved with the index, so it holds no credentials.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Address {
    pub url: String,
    pub graphs: Vec<String>,
}
