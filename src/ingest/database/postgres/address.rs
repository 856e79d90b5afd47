//! A `postgresql://` address. No part of it that could be a password is ever put in a message.

use std::path::Path;

pub(super) struct Address {
    /// A name, an IP address, or the folder of a Unix socket.
    pub host: String,
    pub port: u16,
    pub user: String,
    pub password: Option<String>,
    pub database: String,
}

pub(in crate::ingest) fn address(path: &Path) -> Option<&str> {
    path.to_str().filter(|text| text.starts_with("postgresql://") || text.starts_with("postgres://"))
}

/// The user and password, the host and database, and the parameters. A password may hold any character,
/// escaped or not, so nothing before the last `@` or after `password=` counts as a host.
fn parts(address: &str) -> (&str, &str, &str) {
    let rest = address.split_once("://").map_or("", |(_, rest)| rest);
    let at = rest.split("password=").next().and_then(|start| start.rfind('@'));
    let (credentials, rest) = at.map_or(("", rest), |at| (&rest[..at], &rest[at + 1..]));
    let (place, parameters) = rest.split_once('?').unwrap_or((rest, ""));
    (credentials, place, parameters)
}

pub(in crate::ingest) fn without_credentials(address: &str) -> String {
    // Where the `@` was forgotten, a password stands in place of the port.
    let is_port = |rest: &str| rest.split('/').next().is_some_and(|port| port.parse::<u16>().is_ok());
    let place = parts(address).1.split("password=").next().unwrap_or_default();
    let cut = place.split_once(':').filter(|(host, rest)| !host.starts_with('[') && !is_port(rest));
    format!("postgresql://{}", cut.map_or(place, |(host, _)| host))
}

impl Address {
    /// What the address leaves out comes from the environment, as it does for `psql`.
    pub fn parse(address: &str) -> Result<Self, String> {
        let (credentials, place, parameters) = parts(address);
        let (user, password) = credentials.split_once(':').unwrap_or((credentials, ""));
        let (server, database) = place.split_once('/').unwrap_or((place, ""));
        let (host, port) = server.rsplit_once(':').filter(|_| !server.ends_with(']')).unwrap_or((server, ""));
        let setting = |written: &str, name: &str, variable: &str| {
            let parameter =
                parameters.rsplit('&').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='));
            let text = percent_encoding::percent_decode_str(parameter.unwrap_or(written)).decode_utf8_lossy();
            if text.is_empty() { std::env::var(variable).ok() } else { Some(text.into_owned()) }
        };
        let asks = |name, variable, plain: &[&str]| {
            setting("", name, variable).is_some_and(|value| !plain.contains(&&*value))
        };
        if asks("sslmode", "PGSSLMODE", &["disable", "allow", "prefer"])
            || asks("channel_binding", "PGCHANNELBINDING", &["disable", "prefer"])
            || asks("gssencmode", "PGGSSENCMODE", &["disable", "prefer"])
            || ["ssl", "requiressl"].iter().any(|name| asks(name, "PGREQUIRESSL", &["0", "false"]))
        {
            return Err("TLS is not supported; connect through a local socket or a tunnel".into());
        }
        let user = setting(user, "user", "PGUSER").or_else(|| std::env::var("USER").ok());
        let user = user.ok_or("the address names no user")?;
        let port = setting(port, "port", "PGPORT").map_or(Ok(5432), |port| port.parse());
        Ok(Self {
            host: setting(host.trim_matches(['[', ']']), "host", "PGHOST")
                .unwrap_or_else(|| "localhost".into()),
            port: port.map_err(|_| "the port is not a number")?,
            password: setting(password, "password", "PGPASSWORD"),
            database: setting(database, "dbname", "PGDATABASE").unwrap_or_else(|| user.clone()),
            user,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_way_of_writing_a_password_shows_it() {
        for (address, shown) in [
            ("postgresql://ann:secret@db:5433/shop", "postgresql://db:5433/shop"),
            ("postgres://ann:se@c/r?et@db/shop", "postgresql://db/shop"),
            ("postgresql://db/shop?user=ann&password=se@cret", "postgresql://db/shop"),
            ("postgresql://db/shop&password=secret", "postgresql://db/shop&"),
            ("postgresql://ann:secret/shop", "postgresql://ann"),
            ("postgresql://ann:secret@[::1]:5433/shop", "postgresql://[::1]:5433/shop"),
        ] {
            assert_eq!(without_credentials(address), shown);
        }
    }

    #[test]
    fn an_address_is_read_as_psql_reads_it() {
        let address =
            Address::parse("postgresql://a%20b:p%40:ss@[::1]:5433/my%20db?sslmode=disable").unwrap();
        assert_eq!((&*address.user, address.password.as_deref()), ("a b", Some("p@:ss")));
        assert_eq!((&*address.host, address.port, &*address.database), ("::1", 5433, "my db"));
        for demand in ["sslmode=require", "ssl=true", "requiressl=1", "channel_binding=require"] {
            assert!(
                Address::parse(&format!("postgresql://ann@db/shop?{demand}"))
                    .is_err_and(|cause| cause.contains("TLS"))
            );
        }
    }
}
