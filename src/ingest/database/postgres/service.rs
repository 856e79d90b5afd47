//! libpq's service files, which give a name to a group of settings.

use super::fault::AddressFault;
use super::settings;
use std::io::ErrorKind;
use std::path::PathBuf;

/// Where Debian's, Red Hat's and PostgreSQL's own builds keep the file for all users.
const SYSTEM_FOLDERS: [&str; 3] = ["/etc/postgresql-common", "/etc/sysconfig/pgsql", "/usr/local/pgsql/etc"];

/// The settings of a service, from the user's file or else the system's.
pub(super) fn read(
    service: &str,
    variable: impl Fn(&str) -> Option<String>,
) -> Result<Vec<(&'static str, String)>, AddressFault> {
    let named = variable("PGSERVICEFILE").map(PathBuf::from);
    let own = named.clone().or_else(|| Some(std::env::home_dir()?.join(".pg_service.conf")));
    let folders = variable("PGSYSCONFDIR").map_or(SYSTEM_FOLDERS.map(String::from).into(), |one| vec![one]);
    let shared = folders.into_iter().map(|folder| PathBuf::from(folder).join("pg_service.conf"));
    for file in own.into_iter().chain(shared) {
        let found = match std::fs::read_to_string(&file) {
            Err(error) if error.kind() == ErrorKind::NotFound && named.as_ref() != Some(&file) => None,
            Err(error) => return Err(AddressFault::in_file(&file, error)),
            Ok(text) => group(&text, service),
        };
        if let Some(found) = found {
            return found.map_err(|cause| AddressFault::in_file(&file, cause));
        }
    }
    Err(AddressFault::NoService(service.into()))
}

/// The lines of `key=value` under `[service]`, if the text has that heading.
fn group(text: &str, service: &str) -> Option<Result<Vec<(&'static str, String)>, AddressFault>> {
    let lines = text.lines().map(str::trim).zip(1..);
    let mut lines = lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#'));
    lines.find(|(line, _)| line.starts_with(&format!("[{service}]")))?;
    let setting = |line: &str| {
        let (key, value) = line.split_once('=').ok_or(AddressFault::BareLine)?;
        match settings::named(key, false)? {
            "service" => Err(AddressFault::NestedService),
            name => Ok((name, value.to_owned())),
        }
    };
    let own = lines.take_while(|(line, _)| !line.starts_with('['));
    Some(
        own.map(|(line, number)| setting(line).map_err(|cause| AddressFault::Line(number, cause.into())))
            .collect(),
    )
}
