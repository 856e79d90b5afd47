//! The library's one error type.

/// Why data could not be opened or a request could not be answered.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The data could not be read. The message names the file, the place and the cause.
    #[error("{0}")]
    Data(String),
    /// The configuration is wrong.
    #[error("{0}")]
    Config(String),
    /// The request is malformed or past a limit.
    #[error("{0}")]
    Request(String),
    /// The SPARQL endpoint behind an index failed, or sent less than it should.
    #[error("the SPARQL endpoint {0}")]
    Endpoint(String),
    /// The keyword index could not be built or read.
    #[error("keyword index: {0}")]
    Index(String),
    /// The fault is in keysparq or its machine, and not in what it was given.
    #[error("{0}")]
    Internal(String),
}
