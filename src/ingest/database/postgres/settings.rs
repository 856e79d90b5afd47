//! libpq's settings. Each is followed, or changes nothing here, or is refused. None is passed over.

use super::fault::AddressFault;

/// Those that are followed, each with its environment variable if it has one.
const FOLLOWED: [(&str, &str); 31] = [
    ("host", "PGHOST"),
    ("hostaddr", "PGHOSTADDR"),
    ("port", "PGPORT"),
    ("dbname", "PGDATABASE"),
    ("user", "PGUSER"),
    ("password", "PGPASSWORD"),
    ("passfile", "PGPASSFILE"),
    ("service", "PGSERVICE"),
    ("options", "PGOPTIONS"),
    ("application_name", "PGAPPNAME"),
    ("fallback_application_name", ""),
    ("connect_timeout", "PGCONNECT_TIMEOUT"),
    ("tcp_user_timeout", ""),
    ("keepalives", ""),
    ("keepalives_idle", ""),
    ("keepalives_interval", ""),
    ("keepalives_count", ""),
    ("target_session_attrs", "PGTARGETSESSIONATTRS"),
    ("channel_binding", "PGCHANNELBINDING"),
    ("ssl", ""),
    ("requiressl", ""),
    ("sslmode", "PGSSLMODE"),
    ("sslrootcert", "PGSSLROOTCERT"),
    ("sslcrl", "PGSSLCRL"),
    ("sslcert", "PGSSLCERT"),
    ("sslkey", "PGSSLKEY"),
    ("sslsni", "PGSSLSNI"),
    ("sslnegotiation", "PGSSLNEGOTIATION"),
    ("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION"),
    ("ssl_max_protocol_version", "PGSSLMAXPROTOCOLVERSION"),
    ("sslcertmode", "PGSSLCERTMODE"),
];
/// Text is always fetched as UTF-8, TLS no longer compresses, and a login by GSSAPI or an encrypted key fails anyway.
const WITHOUT_EFFECT: [&str; 6] =
    ["client_encoding", "sslcompression", "sslpassword", "krbsrvname", "gsslib", "gssdelegation"];
/// Those that ask for what is not given here, each with the values that ask for nothing.
const UNMET: [(&str, &str, &[&str]); 8] = [
    ("gssencmode", "PGGSSENCMODE", &["disable", "prefer"]),
    ("sslcrldir", "PGSSLCRLDIR", &[]),
    ("require_auth", "PGREQUIREAUTH", &[]),
    ("requirepeer", "PGREQUIREPEER", &[]),
    ("replication", "", &["0", "false", "no", "off"]),
    ("load_balance_hosts", "PGLOADBALANCEHOSTS", &["disable"]),
    ("min_protocol_version", "PGMINPROTOCOLVERSION", &["3.0"]),
    ("max_protocol_version", "PGMAXPROTOCOLVERSION", &["3.0", "3.2", "latest"]),
];
/// An empty one of these is a slip, such as a shell variable that is not set, and must not mean the default.
const NEVER_EMPTY: [&str; 5] =
    ["sslmode", "channel_binding", "target_session_attrs", "gssencmode", "service"];

/// Each setting with its environment variable, or with nothing.
pub(super) fn all() -> impl Iterator<Item = (&'static str, &'static str)> {
    let unmet = UNMET.into_iter().map(|(name, variable, _)| (name, variable));
    FOLLOWED.into_iter().chain(unmet).chain(WITHOUT_EFFECT.map(|name| (name, "")))
}

/// The setting that a key is, or may be a mistyping of.
pub(super) fn nearest(key: &str) -> Option<&'static str> {
    let distance = |name: &&str| strsim::damerau_levenshtein(name, &key.to_lowercase());
    all().map(|setting| setting.0).min_by_key(distance).filter(|name| distance(name) <= name.len() / 5)
}

/// The setting of this name. A key that `may_be_secret` is not quoted in the refusal.
pub(super) fn named(key: &str, may_be_secret: bool) -> Result<&'static str, AddressFault> {
    let shown = if may_be_secret { "a parameter of the address" } else { key };
    match nearest(key) {
        Some(name) if name == key => Ok(name),
        nearest => Err(AddressFault::Unknown { key: shown.into(), nearest }),
    }
}

/// Refuses a value that cannot be followed.
pub(super) fn check(name: &'static str, value: &str) -> Result<(), AddressFault> {
    match UNMET.into_iter().find(|unmet| unmet.0 == name) {
        _ if value.is_empty() && NEVER_EMPTY.contains(&name) => Err(AddressFault::Empty(name)),
        Some((_, variable, harmless)) if !value.is_empty() && !harmless.contains(&value) => {
            Err(AddressFault::Unsupported { name, variable: Some(variable).filter(|name| !name.is_empty()) })
        }
        _ => Ok(()),
    }
}
