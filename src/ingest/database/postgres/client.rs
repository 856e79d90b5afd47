//! Connects to the first of an address's servers that answers, and streams rows as text.

use super::address::{Address, Server};
use super::fault::{AddressFault, cause};
use super::tls::Tls;
use crate::ingest::database::literal::Value;
use crate::ingest::database::{Database, Fault};
use postgres::config::SslMode;
use postgres::error::SqlState;
use postgres::{Client, Config};
use std::io::BufRead;
use std::time::Duration;

/// Seconds for connecting and logging in, unless `connect_timeout` is set. A query may take as long as it needs.
const PATIENCE: u64 = 10;
/// The settings that the `postgres` crate reads as libpq does.
const PASSED_ON: [&str; 10] = [
    "user",
    "dbname",
    "options",
    "target_session_attrs",
    "channel_binding",
    "sslnegotiation",
    "tcp_user_timeout",
    "keepalives",
    "keepalives_idle",
    "keepalives_interval",
];

/// Why one attempt failed.
struct Failure {
    cause: String,
    /// The server itself said no, so the other servers are not tried.
    is_refusal: bool,
    /// Another choice of TLS might be accepted.
    may_be_tls: bool,
}

pub(super) fn connect(address: &Address) -> Result<Client, Fault> {
    let (tls, mut causes) = (Tls::new(address)?, Vec::new());
    let patience = address.get("connect_timeout").map_or(Ok(PATIENCE), str::parse);
    let patience = match patience.map_err(|_| AddressFault::NotNumber("connect_timeout"))? {
        0 => Duration::MAX,
        seconds => Duration::from_secs(seconds),
    };
    for server in address.servers()? {
        if tls.checks_name && server.host.starts_with('/') && !server.is_socket() {
            return Err(AddressFault::NoHostName.into());
        }
        let (config, mut is_refused) = (config(address, &server)?, false);
        for &mode in if server.is_socket() { &[SslMode::Disable] } else { tls.attempts } {
            let failure = match attempt(config.clone().ssl_mode(mode), &tls, patience) {
                Ok(client) => return Ok(client),
                Err(failure) => failure,
            };
            is_refused |= failure.is_refusal;
            causes.push(failure.cause);
            if !failure.may_be_tls {
                break;
            }
        }
        if is_refused {
            break;
        }
    }
    causes.dedup();
    Err(Fault::Unreachable(causes))
}

fn config(address: &Address, server: &Server) -> Result<Config, AddressFault> {
    let quoted = |value: &str| value.replace('\\', r"\\").replace('\'', r"\'");
    let passed = PASSED_ON.into_iter().filter_map(|name| Some((name, address.get(name)?)));
    let retries = address.get("keepalives_count").map(|count| ("keepalives_retries", count));
    let pairs = passed.chain(retries).chain(server.ip.map(|ip| ("hostaddr", ip)));
    let text = Vec::from_iter(pairs.map(|(name, value)| format!("{name}='{}'", quoted(value)))).join(" ");
    let mut config: Config = text.parse().map_err(AddressFault::Unparsed)?;
    let name = address.get("application_name").or(address.get("fallback_application_name"));
    // TLS needs a name, which a folder is not.
    let host = server.ip.filter(|_| server.host.starts_with('/')).unwrap_or(server.host);
    config.application_name(name.unwrap_or("keysparq")).host(host).port(server.port);
    if let Some(password) = address.password(server)? {
        config.password(password);
    }
    Ok(config)
}

/// On a thread of its own, since the crate would wait for ever on a server that accepts and then says nothing.
fn attempt(config: &Config, tls: &Tls, patience: Duration) -> Result<Client, Failure> {
    let (config, connector, (sender, receiver)) =
        (config.clone(), tls.connector.clone(), std::sync::mpsc::channel());
    let lost = |cause: String| Failure { cause, is_refusal: false, may_be_tls: false };
    let started = std::thread::Builder::new().spawn(move || _ = sender.send(config.connect(connector)));
    started.map_err(|error| lost(error.to_string()))?;
    let connected =
        receiver.recv_timeout(patience).map_err(|_| lost("the server did not answer in time".into()))?;
    // The crate keeps the kinds of its errors private, so only their text tells them apart.
    connected.map_err(|error| {
        let cause = match cause(&error) {
            cause if cause.contains("password missing") => {
                "a password is needed; set PGPASSWORD or use ~/.pgpass".into()
            }
            cause => cause,
        };
        Failure {
            is_refusal: error.code().is_some_and(|code| *code != SqlState::CANNOT_CONNECT_NOW),
            may_be_tls: error.code() == Some(&SqlState::INVALID_AUTHORIZATION_SPECIFICATION)
                || cause.contains("TLS"),
            cause,
        }
    })
}

/// One field of `COPY`'s text format.
fn value(field: &[u8]) -> Value {
    if field == br"\N" {
        return Value::Null;
    }
    let (mut text, mut bytes) = (Vec::with_capacity(field.len()), field.iter().copied());
    while let Some(byte) = bytes.next() {
        text.push(match (byte == b'\\').then(|| bytes.next()).flatten() {
            Some(b'b') => 8,
            Some(b't') => b'\t',
            Some(b'n') => b'\n',
            Some(b'v') => 11,
            Some(b'f') => 12,
            Some(b'r') => b'\r',
            other => other.unwrap_or(byte),
        });
    }
    Value::text(&text)
}

impl Database for Client {
    /// By `COPY`, which streams, and gives a value of any type as its text.
    fn rows(&mut self, sql: &str, take: &mut dyn FnMut(&mut Vec<Value>) -> bool) -> Result<(), Fault> {
        let copy = self.copy_out(&format!("COPY ({sql}) TO STDOUT"))?;
        let mut values = Vec::new();
        for line in copy.split(b'\n') {
            values.extend(line.map_err(Fault::BrokenOff)?.split(|&byte| byte == b'\t').map(value));
            if !take(&mut values) {
                break;
            }
        }
        Ok(())
    }
}
