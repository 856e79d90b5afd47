//! As much of PostgreSQL's protocol as reading needs: logging in, and simple queries with rows as text.

use super::address::Address;
use super::scram;
use crate::ingest::database::Database;
use crate::ingest::database::literal::Value;
use crate::ingest::repair::hex;
use md5::{Digest, Md5};
use std::io::{self, BufReader, Error, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;

const VERSION: u32 = 3 << 16;
/// For connecting and for each step of logging in. A query may take as long as it needs.
const PATIENCE: Duration = Duration::from_secs(10);

trait Stream: Read + Write {
    fn wait_at_most(&self, time: Option<Duration>) -> io::Result<()>;
}

impl Stream for TcpStream {
    fn wait_at_most(&self, time: Option<Duration>) -> io::Result<()> {
        self.set_read_timeout(time)
    }
}

#[cfg(unix)]
impl Stream for std::os::unix::net::UnixStream {
    fn wait_at_most(&self, time: Option<Duration>) -> io::Result<()> {
        self.set_read_timeout(time)
    }
}

pub(super) struct Client {
    stream: BufReader<Box<dyn Stream>>,
    /// The body of the last message received.
    message: Vec<u8>,
}

fn open(Address { host, port, .. }: &Address) -> io::Result<Box<dyn Stream>> {
    #[cfg(unix)]
    if host.starts_with('/') {
        return Ok(Box::new(std::os::unix::net::UnixStream::connect(format!("{host}/.s.PGSQL.{port}"))?));
    }
    let mut failure = Error::other("the host has no address");
    for socket in (host.as_str(), *port).to_socket_addrs()? {
        match TcpStream::connect_timeout(&socket, PATIENCE) {
            Ok(stream) => return Ok(Box::new(stream)),
            Err(error) => failure = error,
        }
    }
    Err(failure)
}

fn unexpected() -> Error {
    Error::other("the server does not speak PostgreSQL's protocol")
}

impl Client {
    pub fn connect(address: &Address) -> io::Result<Self> {
        let stream = open(address).map_err(|error| Error::other(format!("cannot connect: {error}")))?;
        stream.wait_at_most(Some(PATIENCE))?;
        let mut client = Self { stream: BufReader::with_capacity(1 << 16, stream), message: Vec::new() };
        let Address { user, database, .. } = address;
        let settings = format!(
            "user\0{user}\0database\0{database}\0client_encoding\0UTF8\0application_name\0keysparq\0\0"
        );
        client.send(b"", &[&VERSION.to_be_bytes(), settings.as_bytes()])?;
        client.log_in(address)?;
        while client.receive()? != b'Z' {}
        client.stream.get_ref().wait_at_most(None)?;
        Ok(client)
    }

    fn log_in(&mut self, address: &Address) -> io::Result<()> {
        let password =
            || address.password.as_ref().ok_or_else(|| Error::other("a password is needed; set PGPASSWORD"));
        loop {
            match self.challenge()? {
                (0, _) => return Ok(()),
                (3, _) => self.send(b"p", &[password()?.as_bytes(), b"\0"])?,
                (5, salt) => {
                    let digest = |first: &str, second: &[u8]| {
                        hex(&Md5::digest([first.as_bytes(), second].concat())).to_lowercase()
                    };
                    let hash = digest(&digest(password()?, address.user.as_bytes()), &salt);
                    self.send(b"p", &[b"md5", hash.as_bytes(), b"\0"])?;
                }
                (10, _) => self.prove(password()?)?,
                _ => {
                    return Err(Error::other(
                        "the server asks for a way of logging in other than a password",
                    ));
                }
            }
        }
    }

    fn prove(&mut self, password: &str) -> io::Result<()> {
        let mut nonce = [0; 18];
        getrandom::fill(&mut nonce).map_err(|error| Error::other(error.to_string()))?;
        let first = format!("n=,r={}", hex(&nonce));
        self.send(
            b"p",
            &[b"SCRAM-SHA-256\0", &(first.len() as u32 + 3).to_be_bytes(), b"n,,", first.as_bytes()],
        )?;
        let (11, challenge) = self.challenge()? else { return Err(unexpected()) };
        let (answer, signature) =
            scram::conclude(password, &first, &String::from_utf8_lossy(&challenge)).ok_or_else(unexpected)?;
        self.send(b"p", &[answer.as_bytes()])?;
        let is_genuine = self.challenge()? == (12, signature.into_bytes());
        is_genuine
            .then_some(())
            .ok_or_else(|| Error::other("the server could not prove that it knows the password"))
    }

    /// The next step of logging in: its code and its data.
    fn challenge(&mut self) -> io::Result<(u32, Vec<u8>)> {
        let tag = self.receive()?;
        let (code, data) = self.message.split_first_chunk().filter(|_| tag == b'R').ok_or_else(unexpected)?;
        Ok((u32::from_be_bytes(*code), data.to_vec()))
    }

    fn send(&mut self, tag: &[u8], parts: &[&[u8]]) -> io::Result<()> {
        let body = parts.concat();
        self.stream.get_mut().write_all(&[tag, &(body.len() as u32 + 4).to_be_bytes(), &body].concat())
    }

    /// Reads a message and returns its tag. The server's errors become ours.
    fn receive(&mut self) -> io::Result<u8> {
        let mut header = [0; 5];
        self.stream
            .read_exact(&mut header)
            .map_err(|error| Error::other(format!("the server stopped answering: {error}")))?;
        let [tag, length @ ..] = header;
        let length = u32::from_be_bytes(length)
            .checked_sub(4)
            .filter(|length| *length < 1 << 30)
            .ok_or_else(unexpected)?;
        self.message.clear();
        if self.stream.by_ref().take(length.into()).read_to_end(&mut self.message)? < length as usize {
            return Err(Error::other("the server stopped answering"));
        }
        if tag != b'E' {
            return Ok(tag);
        }
        let cause = self.message.split(|&byte| byte == 0).find_map(|field| field.strip_prefix(b"M"));
        Err(cause.map_or_else(unexpected, |cause| Error::other(String::from_utf8_lossy(cause))))
    }

    /// Appends the values of the row just received.
    fn row(&self, values: &mut Vec<Value>) -> Option<()> {
        let mut rest = self.message.get(2..)?;
        while let Some((length, later)) = rest.split_first_chunk() {
            let length = usize::try_from(i32::from_be_bytes(*length)).ok();
            let (text, later) = later.split_at_checked(length.unwrap_or(0))?;
            values.push(length.map_or(Value::Null, |_| Value::text(text)));
            rest = later;
        }
        Some(())
    }
}

impl Database for Client {
    fn rows(&mut self, sql: &str, take: &mut dyn FnMut(&mut Vec<Value>) -> bool) -> Result<(), String> {
        let mut run = || {
            self.send(b"Q", &[sql.as_bytes(), b"\0"])?;
            let mut values = Vec::new();
            loop {
                match self.receive()? {
                    b'D' => {
                        self.row(&mut values).ok_or_else(unexpected)?;
                        if !take(&mut values) {
                            return Ok(());
                        }
                    }
                    b'Z' => return Ok(()),
                    _ => (),
                }
            }
        };
        run().map_err(|error: Error| error.to_string())
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.send(b"X", &[]);
    }
}
