//! Why a PostgreSQL database cannot be read. No fault holds a part of the address that could be a password.

use std::error::Error;
use std::path::{Path, PathBuf};

/// A fault in the address, or in the environment and the files that complete it.
#[derive(Debug, thiserror::Error)]
pub(in crate::ingest::database) enum AddressFault {
    #[error("the address can be read in two ways: write @ as %40 and / as %2F inside a name")]
    Ambiguous,
    #[error("a parameter of the address has no =")]
    BareParameter,
    #[error("the address names no user")]
    NoUser,
    #[error("the address has {hosts} hosts and {ips} in hostaddr")]
    UnevenIps { hosts: usize, ips: usize },
    #[error("the address has {hosts} hosts and {ports} ports")]
    UnevenPorts { hosts: usize, ports: usize },
    #[error("{0} is not a number")]
    NotNumber(&'static str),
    #[error("{key} is not a setting{}", .nearest.map(|name| format!("; did you mean {name}?")).unwrap_or_default())]
    Unknown { key: String, nearest: Option<&'static str> },
    #[error("the setting {0} is empty")]
    Empty(&'static str),
    #[error("the setting {name}{} is not supported", .variable.map(|name| format!(" ({name})")).unwrap_or_default())]
    Unsupported { name: &'static str, variable: Option<&'static str> },
    #[error("{}", cause(.0))]
    Unparsed(postgres::Error),
    #[error("others can read {0}, so it is not used: run chmod 600 on it")]
    OpenPasswordFile(PathBuf),
    #[error("no service file defines the service {0}")]
    NoService(String),
    #[error("this is not key=value")]
    BareLine,
    #[error("a service cannot name another")]
    NestedService,
    #[error("line {0}: {1}")]
    Line(usize, Box<Self>),
    #[error("{0}: {1}")]
    File(PathBuf, Box<dyn Error + Send + Sync>),

    #[error("sslmode must be disable, allow, prefer, require, verify-ca or verify-full")]
    SslMode,
    #[error("sslcertmode can only be allow or disable")]
    CertificateMode,
    #[error("sslrootcert=system needs sslmode=verify-full")]
    SystemRootsUnverified,
    #[error("sslmode={0} needs root certificates: set sslrootcert to a file, or to system")]
    NoRoots(String),
    #[error("sslcrl needs root certificates: set sslrootcert")]
    ListWithoutRoots,
    #[error("sslcert needs sslkey")]
    NoKey,
    #[error("sslmode=verify-full with hostaddr needs a host name to check, but host is a folder")]
    NoHostName,
    #[error("{0} must be TLSv1, TLSv1.1, TLSv1.2 or TLSv1.3")]
    TlsVersion(&'static str),
    #[error("ssl_min_protocol_version and ssl_max_protocol_version allow neither TLSv1.2 nor TLSv1.3")]
    NoTlsVersion,
    #[error("{0}: it holds no {1}")]
    EmptyPem(PathBuf, &'static str),
    #[error("a revocation list cannot be read; it must be of version 2 ({0})")]
    RevocationList(Box<dyn Error + Send + Sync>),
    #[error(transparent)]
    Tls(#[from] rustls::Error),
}

impl AddressFault {
    pub(super) fn in_file(file: &Path, cause: impl Error + Send + Sync + 'static) -> Self {
        Self::File(file.into(), cause.into())
    }
}

/// The server's own message, or else the whole chain of causes.
pub(in crate::ingest::database) fn cause(error: &(dyn Error + 'static)) -> String {
    let chain = || std::iter::successors(Some(error), |&error| error.source());
    match chain().find_map(|error| error.downcast_ref::<postgres::error::DbError>()) {
        Some(said) => said.message().into(),
        None => Vec::from_iter(chain().map(ToString::to_string)).join(": "),
    }
}
