//! The `[server]` section; `docs/operations.md` is the reference. It lies here since a config is read below the server.

use serde::Deserialize;
use std::num::{NonZeroU32, NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

/// How `keysparq serve` treats its clients.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ServerSettings {
    /// A path, such as `/search`, under which all routes lie.
    pub path_prefix: String,
    /// The origins whose pages may read replies. `*` stands for all, but on `/mcp` only for those on loopback.
    pub cors_origins: Vec<String>,
    /// A bearer token that every route requires, except `/health` and the page's own files.
    pub token: Option<String>,
    /// Requests that one client may make in a minute, at once or spread out.
    pub requests_per_minute: Option<NonZeroU32>,
    /// Whether a proxy in front names the client, last in `X-Forwarded-For`.
    pub behind_proxy: bool,
    /// Searches that run at once, and as many SPARQL queries. By default, one for each core.
    pub workers: Option<NonZeroUsize>,
    /// Searches that may wait for a worker, and as many SPARQL queries.
    pub queue: NonZeroUsize,
    /// Kilobytes in a request's body.
    pub body_kb: usize,
    /// Milliseconds for a whole request: reading its body, waiting and working.
    pub timeout_ms: NonZeroU64,
    /// Milliseconds between looks for changed data. Zero turns reloading off.
    pub reload_ms: u64,
    /// Whether the log has each request's query string.
    pub log_queries: bool,
    /// A file that gets a line for each suggestion that a visitor picks: the words and its SPARQL, and nothing else.
    pub picks: Option<PathBuf>,
    /// Kilobytes in that file. Past them, the older half is dropped.
    pub picks_kb: NonZeroU64,
    /// A file that gets a line for each finished search: the words and what came of them, and nothing about who searched.
    pub log: Option<PathBuf>,
    /// Kilobytes in that file. Past them, the older half is dropped.
    pub log_kb: NonZeroU64,
    /// Whether MCP offers the tool that checks a semantic model, and so runs its patterns.
    pub check_models: bool,
}

impl Default for ServerSettings {
    fn default() -> Self {
        Self {
            path_prefix: String::new(),
            cors_origins: vec!["*".into()],
            token: None,
            requests_per_minute: None,
            behind_proxy: false,
            workers: None,
            queue: const { NonZeroUsize::new(128).unwrap() },
            body_kb: 1024,
            timeout_ms: const { NonZeroU64::new(30_000).unwrap() },
            reload_ms: 1000,
            log_queries: false,
            picks: None,
            picks_kb: const { NonZeroU64::new(10_240).unwrap() },
            log: None,
            log_kb: const { NonZeroU64::new(10_240).unwrap() },
            check_models: false,
        }
    }
}
