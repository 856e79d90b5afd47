//! A `postgresql://` address. No part of it that could be a password is ever put in a message.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// libpq's settings that are followed, each with its environment variable.
const SETTINGS: [(&str, &str); 16] = [
    ("host", "PGHOST"),
    ("hostaddr", "PGHOSTADDR"),
    ("port", "PGPORT"),
    ("dbname", "PGDATABASE"),
    ("user", "PGUSER"),
    ("password", "PGPASSWORD"),
    ("passfile", "PGPASSFILE"),
    ("options", "PGOPTIONS"),
    ("connect_timeout", "PGCONNECT_TIMEOUT"),
    ("target_session_attrs", "PGTARGETSESSIONATTRS"),
    ("channel_binding", "PGCHANNELBINDING"),
    ("sslmode", "PGSSLMODE"),
    ("sslrootcert", "PGSSLROOTCERT"),
    ("sslcert", "PGSSLCERT"),
    ("sslkey", "PGSSLKEY"),
    ("sslnegotiation", "PGSSLNEGOTIATION"),
];
/// Those that ask for a safeguard which is not given here, each with the values that ask for nothing.
const UNMET: [(&str, &str, &[&str]); 5] = [
    ("gssencmode", "PGGSSENCMODE", &["disable", "prefer"]),
    ("sslcrl", "PGSSLCRL", &[]),
    ("sslcrldir", "PGSSLCRLDIR", &[]),
    ("require_auth", "PGREQUIREAUTH", &[]),
    ("requirepeer", "PGREQUIREPEER", &[]),
];

/// The settings of a connection, under libpq's names.
pub(super) struct Address(BTreeMap<&'static str, String>);

/// One of the servers that an address lists.
#[derive(Debug, PartialEq)]
pub(super) struct Server<'a> {
    /// A name, an IP address, or the folder of a Unix socket.
    pub host: &'a str,
    /// The IP address to use in place of looking the name up.
    pub ip: Option<&'a str>,
    pub port: u16,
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

/// The host and the port of `host:port`, either of which may be empty.
fn host_and_port(server: &str) -> (&str, &str) {
    server.rsplit_once(':').filter(|_| !server.ends_with(']')).unwrap_or((server, ""))
}

pub(in crate::ingest) fn without_credentials(address: &str) -> String {
    let place = parts(address).1.split("password=").next().unwrap_or_default();
    // Where the `@` was forgotten, a password stands in place of the port.
    let mut ports =
        place.split('/').next().unwrap_or_default().split(',').map(|server| host_and_port(server).1);
    let is_sound = ports.all(|port| port.is_empty() || port.parse::<u16>().is_ok());
    format!("postgresql://{}", if is_sound { place } else { place.split(':').next().unwrap_or_default() })
}

impl Address {
    /// What the address leaves out comes from `environment`, as it does for `psql`.
    pub fn parse(address: &str, environment: impl Fn(&str) -> Option<String>) -> Result<Self, String> {
        let (credentials, place, parameters) = parts(address);
        let (user, password) = credentials.split_once(':').unwrap_or((credentials, ""));
        let (servers, database) = place.split_once('/').unwrap_or((place, ""));
        let (hosts, ports): (Vec<_>, Vec<_>) = servers.split(',').map(host_and_port).unzip();
        let (hosts, ports) = (hosts.join(",").replace(['[', ']'], ""), ports.join(","));
        let placed = [
            ("user", user),
            ("password", password),
            ("dbname", database),
            ("host", &hosts),
            ("port", &ports),
        ];
        let written: BTreeMap<_, _> =
            placed.into_iter().chain(parameters.split('&').filter_map(|pair| pair.split_once('='))).collect();
        let given = |name: &str| {
            let text = written.get(name).filter(|text| !text.trim_matches(',').is_empty())?;
            Some(percent_encoding::percent_decode_str(text).decode_utf8_lossy().into_owned())
        };
        let variable = |name: &str| environment(name).filter(|value| !value.is_empty());
        for (name, fallback, harmless) in UNMET {
            if given(name).or_else(|| variable(fallback)).is_some_and(|value| !harmless.contains(&&*value)) {
                return Err(format!("the setting {name} ({fallback}) is not supported"));
            }
        }
        let setting = |(name, fallback)| Some((name, given(name).or_else(|| variable(fallback))?));
        let mut settings: BTreeMap<_, _> = SETTINGS.into_iter().filter_map(setting).collect();

        // The older ways to ask for TLS give way to `sslmode`, but the address goes before the environment.
        let is_on = |value: String| !["0", "false"].contains(&&*value);
        let demands_tls =
            given("sslmode").is_none() && ["ssl", "requiressl"].into_iter().filter_map(given).any(is_on);
        if demands_tls && !settings.get("sslmode").is_some_and(|mode| mode.starts_with("verify"))
            || !settings.contains_key("sslmode") && variable("PGREQUIRESSL").is_some_and(is_on)
        {
            settings.insert("sslmode", "require".into());
        }
        let user = settings.remove("user").or_else(|| variable("USER")).ok_or("the address names no user")?;
        settings.entry("dbname").or_insert_with(|| user.clone());
        settings.insert("user", user);
        Ok(Self(settings))
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    /// The file that a setting names, or else the one at `usual` in the home folder, if it is there.
    pub fn file(&self, name: &str, usual: &str) -> Option<PathBuf> {
        let usual = || Some(std::env::home_dir()?.join(usual)).filter(|file| file.exists());
        self.get(name).map(PathBuf::from).or_else(usual)
    }

    /// In the order in which they are tried.
    pub fn servers(&self) -> Result<Vec<Server<'_>>, String> {
        let list = |name| Vec::from_iter(self.get(name).unwrap_or_default().split(','));
        let (hosts, ips, ports) = (list("host"), list("hostaddr"), list("port"));
        let count = hosts.len().max(ips.len());
        if ports.len() > 1 && ports.len() != count {
            return Err(format!("the address has {count} hosts and {} ports", ports.len()));
        }
        let server = |place: usize| {
            let [host, ip] =
                [&hosts, &ips].map(|list| list.get(place).copied().filter(|text| !text.is_empty()));
            let port = match ports[place.min(ports.len() - 1)] {
                "" => 5432,
                port => port.parse().map_err(|_| "the port is not a number")?,
            };
            Ok(Server { host: host.or(ip).unwrap_or("localhost"), ip, port })
        };
        (0..count).map(server).collect()
    }

    /// The password that was given, or else that of the password file.
    pub fn password(&self, server: &Server) -> Result<Option<String>, String> {
        let (None, Some(file)) = (self.get("password"), self.file("passfile", ".pgpass")) else {
            return Ok(self.get("password").map(str::to_owned));
        };
        let Ok(lines) = std::fs::read_to_string(&file) else { return Ok(None) };
        let host = if server.host.starts_with('/') { "localhost" } else { server.host };
        let [database, user] = ["dbname", "user"].map(|name| self.get(name).unwrap_or_default());
        let port = server.port.to_string();
        let found =
            [server.host, host].into_iter().find_map(|host| listed(&lines, [host, &port, database, user]));
        #[cfg(unix)]
        if found.is_some() {
            use std::os::unix::fs::MetadataExt;
            if file.metadata().is_ok_and(|about| about.mode() & 0o077 != 0) {
                return Err(format!(
                    "others can read {}, so it is not used: run chmod 600 on it",
                    file.display()
                ));
            }
        }
        Ok(found)
    }
}

/// The password on the first line of `host:port:database:user:password` that fits. `*` fits anything.
fn listed(lines: &str, wanted: [&str; 4]) -> Option<String> {
    lines.lines().filter(|line| !line.starts_with('#')).find_map(|line| {
        let (mut fields, mut letters) = (vec![String::new()], line.chars());
        while let Some(letter) = letters.next() {
            match letter {
                ':' => fields.push(String::new()),
                '\\' => fields.last_mut()?.push(letters.next().unwrap_or(letter)),
                _ => fields.last_mut()?.push(letter),
            }
        }
        let fits = fields.iter().zip(wanted).all(|(field, wanted)| field == "*" || field == wanted);
        fields.into_iter().nth(4).filter(|_| fits)
    })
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
            ("postgresql://ann:secret@a:1,b:2/shop", "postgresql://a:1,b:2/shop"),
            ("postgresql://ann:secret@[::1]:5433/shop", "postgresql://[::1]:5433/shop"),
        ] {
            assert_eq!(without_credentials(address), shown);
        }
    }

    #[test]
    fn an_address_is_read_as_psql_reads_it() {
        let address = Address::parse("postgresql://a%20b:p%40:ss@[::1]:5433,db/my%20db", |_| None).unwrap();
        let named = ["user", "password", "dbname"].map(|name| address.get(name).unwrap());
        assert_eq!(named, ["a b", "p@:ss", "my db"]);
        let server = |host, port| Server { host, ip: None, port };
        assert_eq!(address.servers().unwrap(), [server("::1", 5433), server("db", 5432)]);
    }

    #[test]
    fn every_way_to_demand_tls_is_heard() {
        for (parameters, variable, value, mode) in [
            ("ssl=true", "", "", Some("require")),
            ("requiressl=1", "PGSSLMODE", "disable", Some("require")),
            ("ssl=true", "PGSSLMODE", "verify-full", Some("verify-full")),
            ("", "PGREQUIRESSL", "1", Some("require")),
            ("sslmode=disable", "PGREQUIRESSL", "1", Some("disable")),
            ("ssl=false", "", "", None),
        ] {
            let environment = |name: &str| (name == variable).then(|| value.to_owned());
            let address = Address::parse(&format!("postgresql://ann@db/shop?{parameters}"), environment);
            assert_eq!(address.unwrap().get("sslmode"), mode, "{parameters} {variable}");
        }
        assert!(Address::parse("postgresql://ann@db/shop?gssencmode=require", |_| None).is_err());
    }

    #[test]
    fn the_first_fitting_line_of_a_password_file_counts() {
        let lines = "#*:*:*:*:no\ndb:1:*:*:other\n*:5432:shop:a\\:b:p\\\\\\:w\n*:*:*:*:last";
        assert_eq!(listed(lines, ["db", "5432", "shop", "a:b"]).unwrap(), "p\\:w");
        assert_eq!(listed(lines, ["db", "5432", "shop", "ann"]).unwrap(), "last");
    }
}
