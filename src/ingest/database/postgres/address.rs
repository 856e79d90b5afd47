//! Where and how to connect: the settings of an address, then of its service, then of the environment.

use super::fault::AddressFault;
use super::{service, settings, uri};
use std::collections::BTreeMap;
use std::path::PathBuf;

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

impl Server<'_> {
    /// With an IP address, libpq goes by TCP whatever the host is.
    pub fn is_socket(&self) -> bool {
        self.ip.is_none() && self.host.starts_with('/')
    }
}

impl Address {
    /// What the address leaves out comes from its service and then from `environment`, as it does for `psql`.
    pub fn parse(address: &str, environment: impl Fn(&str) -> Option<String>) -> Result<Self, AddressFault> {
        let variable = |name: &str| environment(name).filter(|value| !value.is_empty());
        let written = uri::written(address)?;
        let service = written.iter().rfind(|setting| setting.0 == "service").map(|setting| setting.1.clone());
        let service = service.or_else(|| variable("PGSERVICE")).filter(|name| !name.is_empty());
        let served = service.map(|name| service::read(&name, variable)).transpose()?.unwrap_or_default();
        let variables = settings::all().filter(|(_, fallback)| !fallback.is_empty());
        let variables = variables.filter_map(|(name, fallback)| Some((name, variable(fallback)?)));

        // From the weakest source to the strongest. In a service, the first line for a key counts.
        let oldest = variable("PGREQUIRESSL").map(|value| ("requiressl", value));
        let mut settings = BTreeMap::<_, String>::new();
        for (name, value) in
            oldest.into_iter().chain(variables).chain(served.into_iter().rev()).chain(written)
        {
            // The older ways to ask for TLS never weaken a check of the certificate.
            let verifies = settings.get("sslmode").is_some_and(|mode| mode.starts_with("verify"));
            match name {
                "ssl" | "requiressl" if verifies || ["0", "false"].contains(&&*value) => None,
                "ssl" | "requiressl" => settings.insert("sslmode", "require".into()),
                _ => settings.insert(name, value),
            };
        }
        settings.iter().try_for_each(|(name, value)| settings::check(name, value))?;
        settings.retain(|_, value| !value.is_empty());
        let user = settings.remove("user").or_else(|| variable("USER")).ok_or(AddressFault::NoUser)?;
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
    pub fn servers(&self) -> Result<Vec<Server<'_>>, AddressFault> {
        let list = |name| Vec::from_iter(self.get(name).unwrap_or_default().split(','));
        let (hosts, ips, ports) = (list("host"), list("hostaddr"), list("port"));
        let count = hosts.len().max(ips.len());
        if self.get("host").and(self.get("hostaddr")).is_some() && hosts.len() != ips.len() {
            return Err(AddressFault::UnevenIps { hosts: hosts.len(), ips: ips.len() });
        }
        if ports.len() > 1 && ports.len() != count {
            return Err(AddressFault::UnevenPorts { hosts: count, ports: ports.len() });
        }
        let server = |place: usize| {
            let [host, ip] =
                [&hosts, &ips].map(|list| list.get(place).copied().filter(|text| !text.is_empty()));
            let port = match ports[place.min(ports.len() - 1)] {
                "" => 5432,
                port => port.parse().map_err(|_| AddressFault::NotNumber("the port"))?,
            };
            Ok(Server { host: host.or(ip).unwrap_or("localhost"), ip, port })
        };
        (0..count).map(server).collect()
    }

    /// The password that was given, or else that of the password file.
    pub fn password(&self, server: &Server) -> Result<Option<String>, AddressFault> {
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
                return Err(AddressFault::OpenPasswordFile(file));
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
            ("sslmode=disable&ssl=true", "", "", Some("require")),
            ("ssl%6Dode=require", "", "", Some("require")),
            ("ssl=false", "", "", None),
        ] {
            let environment = |name: &str| (name == variable).then(|| value.to_owned());
            let address = Address::parse(&format!("postgresql://ann@db/shop?{parameters}"), environment);
            assert_eq!(address.unwrap().get("sslmode"), mode, "{parameters} {variable}");
        }
        for parameter in ["gssencmode=require", "sslmode=", "load_balance_hosts=random", "sslcrldir=lists"] {
            assert!(Address::parse(&format!("postgresql://ann@db/shop?{parameter}"), |_| None).is_err());
        }
    }

    #[test]
    fn a_service_comes_between_the_address_and_the_environment() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let services =
            "[other]\nport=1\n[shop]\n# ours\n user=ann\ndbname=a\ndbname=b\nhost=db\n[bad]\nsslMode=require";
        std::fs::write(&file, services).unwrap();
        let environment = |name: &str| match name {
            "PGSERVICEFILE" => Some(file.path().display().to_string()),
            "PGSYSCONFDIR" => Some(format!("{}.absent", file.path().display())),
            "PGSERVICE" => Some("shop".into()),
            "PGDATABASE" | "PGPORT" => Some("7".into()),
            _ => None,
        };
        let address = Address::parse("postgresql://ben@", environment).unwrap();
        let named = ["user", "dbname", "host", "port"].map(|name| address.get(name).unwrap());
        assert_eq!(named, ["ben", "a", "db", "7"]);
        for (service, cause) in [("bad", "line 10: sslMode"), ("sho", "no service file defines")] {
            let refusal = Address::parse(&format!("postgresql://ben@?service={service}"), environment).err();
            assert!(refusal.unwrap().to_string().contains(cause));
        }
    }

    #[test]
    fn the_first_fitting_line_of_a_password_file_counts() {
        let lines = "#*:*:*:*:no\ndb:1:*:*:other\n*:5432:shop:a\\:b:p\\\\\\:w\n*:*:*:*:last";
        assert_eq!(listed(lines, ["db", "5432", "shop", "a:b"]).unwrap(), "p\\:w");
        assert_eq!(listed(lines, ["db", "5432", "shop", "ann"]).unwrap(), "last");
    }
}
