//! The text of a `postgresql://` address. No part of it that could be a password is ever put in a message.

use super::fault::AddressFault;
use super::settings;
use std::path::Path;

pub(in crate::ingest) fn address(path: &Path) -> Option<&str> {
    path.to_str().filter(|text| text.starts_with("postgresql://") || text.starts_with("postgres://"))
}

/// The host and the port of `host:port`, either of which may be empty.
fn host_and_port(server: &str) -> (&str, &str) {
    server.rsplit_once(':').filter(|_| !server.ends_with(']')).unwrap_or((server, ""))
}

/// Whether `host:port,host:port/database` has numbers for its ports.
fn has_sound_ports(place: &str) -> bool {
    let servers = place.split('/').next().unwrap_or_default().split(',');
    servers.map(|server| host_and_port(server).1).all(|port| port.is_empty() || port.parse::<u16>().is_ok())
}

/// The user and password, the host and database, and the parameters. A password may hold any character, escaped or
/// not, so the host follows the last `@` that is not in a parameter.
fn parts(address: &str) -> (&str, &str, &str) {
    let rest = address.split_once("://").map_or("", |(_, rest)| rest);
    let starts_parameters = |&mark: &usize| {
        let (place, after) = (rest[..mark].rsplit('@').next().unwrap_or_default(), &rest[mark + 1..]);
        let key = after.split_once('=').map(|pair| pair.0).filter(|key| !key.contains('@'));
        key.is_some_and(|key| {
            settings::nearest(key).is_some() || place.contains('/') && has_sound_ports(place)
        })
    };
    let end = rest.match_indices('?').map(|found| found.0).find(starts_parameters).unwrap_or(rest.len());
    let at = rest[..end].split("password=").next().and_then(|start| start.rfind('@'));
    let (credentials, rest) = at.map_or(("", rest), |at| (&rest[..at], &rest[at + 1..]));
    let (place, parameters) = rest.split_once('?').unwrap_or((rest, ""));
    (credentials, place, parameters)
}

pub(in crate::ingest) fn without_credentials(address: &str) -> String {
    let place = parts(address).1.split("password=").next().unwrap_or_default();
    // Where the `@` was forgotten, a password stands in place of the port.
    let shown = if has_sound_ports(place) { place } else { place.split(':').next().unwrap_or_default() };
    format!("postgresql://{shown}")
}

/// The settings that an address gives, in order, under libpq's names.
pub(super) fn written(address: &str) -> Result<Vec<(&'static str, String)>, AddressFault> {
    let (credentials, place, parameters) = parts(address);
    // libpq would take the `@` for a part of the database's name, and connect to another host.
    let other_place = credentials.split_once('/').and_then(|(start, _)| start.rsplit('@').next());
    if other_place.is_some_and(has_sound_ports) && !place.contains('/') {
        return Err(AddressFault::Ambiguous);
    }
    let decoded = |text: &str| percent_encoding::percent_decode_str(text).decode_utf8_lossy().into_owned();
    let (user, password) = credentials.split_once(':').unwrap_or((credentials, ""));
    let (servers, database) = place.split_once('/').unwrap_or((place, ""));
    let (hosts, ports): (Vec<_>, Vec<_>) = servers.split(',').map(host_and_port).unzip();
    let (hosts, ports) = (hosts.join(",").replace(['[', ']'], ""), ports.join(","));
    let placed =
        [("user", user), ("password", password), ("dbname", database), ("host", &hosts), ("port", &ports)];
    let placed = placed.into_iter().filter(|(_, text)| !text.trim_matches(',').is_empty());
    let mut all = Vec::from_iter(placed.map(|(name, text)| (name, decoded(text))));
    // An unescaped `?` or `&` would make a parameter of the rest of a password.
    let may_be_secret = parameters.contains('@') || parameters.contains("password=");
    for pair in parameters.split('&').filter(|pair| !pair.is_empty()) {
        let (key, value) = pair.split_once('=').ok_or(AddressFault::BareParameter)?;
        all.push((settings::named(&decoded(key), may_be_secret)?, decoded(value)));
    }
    Ok(all)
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
    fn only_the_credentials_end_with_an_at_sign() {
        for (address, expected) in [
            ("db/shop?user=ann@corp&sslmode=require", "dbname=shop host=db user=ann@corp sslmode=require"),
            ("ann@db:1?application_name=a@b/c", "user=ann host=db port=1 application_name=a@b/c"),
            ("ann@corp:a/b?c=d@db/shop", "user=ann@corp password=a/b?c=d dbname=shop host=db"),
            ("ann:a?b=c@db", "user=ann password=a?b=c host=db"),
        ] {
            let all = written(&format!("postgresql://{address}")).unwrap();
            assert_eq!(
                Vec::from_iter(all.iter().map(|(key, value)| format!("{key}={value}"))).join(" "),
                expected
            );
        }
    }

    #[test]
    fn what_is_unclear_is_refused_without_quoting_a_password() {
        for (address, cause) in [
            ("ann@db/shop@other", "two ways"),
            ("ann@db/shop?sslMode=require", "did you mean sslmode?"),
            ("ann@db/shop?colour=red", "colour"),
            ("ann@db/shop?tag=a@other", "not a setting"),
            ("ann@db/shop?password=a&secret=b", "not a setting"),
            ("ann@db/shop?password=a&secret", "no ="),
        ] {
            let refusal = written(&format!("postgresql://{address}")).unwrap_err().to_string();
            assert!(refusal.contains(cause) && !refusal.contains("secret"), "{address}: {refusal}");
        }
    }
}
