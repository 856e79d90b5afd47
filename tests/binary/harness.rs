//! Runs the binary in a scratch folder, and talks to it on loopback.

use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use ureq::http::{HeaderMap, Request};

pub const PREFIXES: &str =
    "@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n";

/// A graph with enough triples for [`ENDLESS`] to be so.
pub fn library() -> String {
    let shelves: String = (0..60).map(|n| format!(":shelf{n} a :Shelf ; :holds {n} .\n")).collect();
    format!(
        r#"{PREFIXES}
        :dune a :Book ; rdfs:label "Dune", "Der Wüstenplanet"@de ; :author :herbert ; :price 9 .
        :emma a :Book ; rdfs:label "Emma" ; :author :austen ; :price 7 .
        :persuasion a :Book ; rdfs:label "Persuasion" ; :author :austen .
        :herbert a :Writer ; rdfs:label "Frank Herbert" ; :phone "classified" .
        :austen a :Writer ; rdfs:label "Jane Austen" .
        {shelves}"#
    )
}

pub const ENDLESS: &str =
    "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?o ?p . ?q ?r ?s }";

pub struct Scratch(tempfile::TempDir);

pub struct Output {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Scratch {
    /// A folder that holds `books.ttl`.
    pub fn new() -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        scratch.write("books.ttl", &library());
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Replaces a file in one step.
    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(".new"), text).unwrap();
        std::fs::rename(self.path(".new"), self.path(name)).unwrap();
    }

    /// The command with these arguments, which spaces separate.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_keysparq"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        command.env_remove("KEYSPARQ_TOKEN").env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn run(&self, arguments: &str) -> Output {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Output { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// What a command that must succeed prints.
    pub fn out(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert_eq!(output.status, 0, "{arguments}: {}", output.err);
        output.out
    }

    /// The message of a command that must fail.
    pub fn error(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert_eq!((output.status, &*output.out), (2, ""), "{arguments}: {}", output.err);
        output.err
    }

    /// A server that is ready, with this text as its config.
    pub fn serve(&self, data: &str, config: &str) -> Server {
        self.write("config.toml", config);
        let arguments =
            format!("serve --bind 127.0.0.1:0 --log-format json --config config.toml --data {data}");
        let server = Server::start(self.command(&arguments));
        server.await_log("ready", 1);
        server
    }
}

pub struct Server {
    pub process: Child,
    /// With the path prefix, and no final slash.
    pub url: String,
    log: Arc<Mutex<Vec<Value>>>,
    agent: ureq::Agent,
}

pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: String,
}

impl Server {
    /// Waits until the command, which must log as JSON, listens.
    pub fn start(mut command: Command) -> Self {
        let mut process = command.stderr(Stdio::piped()).spawn().unwrap();
        let (lines, log) =
            (BufReader::new(process.stderr.take().unwrap()).lines(), Arc::<Mutex<Vec<_>>>::default());
        let record = log.clone();
        std::thread::spawn(move || {
            for line in lines.map_while(Result::ok) {
                let entry = serde_json::from_str(&line).inspect_err(|_| eprintln!("{line}"));
                record.lock().unwrap().extend(entry.ok());
            }
        });
        let agent = ureq::Agent::config_builder().http_status_as_error(false).proxy(None);
        let agent = agent.max_idle_connections(100).max_idle_connections_per_host(100).build().into();
        let mut server = Self { process, url: String::new(), log, agent };
        server.url = server.await_log("listening", 1)["url"].as_str().unwrap().trim_end_matches('/').into();
        server
    }

    /// The `nth` log entry, from 1, whose message starts so.
    pub fn await_log(&self, message: &str, nth: usize) -> Value {
        let is_it = |entry: &&Value| entry["message"].as_str().unwrap().starts_with(message);
        eventually(message, || self.log.lock().unwrap().iter().filter(is_it).nth(nth - 1).cloned())
    }

    pub fn await_metric(&self, line: &str) {
        eventually(line, || self.get("/metrics").body.lines().any(|found| found == line).then_some(()));
    }

    pub fn address(&self) -> &str {
        self.url.split('/').nth(2).unwrap()
    }

    pub fn send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Reply {
        let request = Request::builder().method(method).uri(format!("{}{path}", self.url));
        let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let reply = match body {
            [] => self.agent.run(request.body(()).unwrap()),
            _ => self.agent.run(request.body(body).unwrap()),
        };
        let (head, mut body) = reply.unwrap().into_parts();
        Reply { status: head.status.as_u16(), headers: head.headers, body: body.read_to_string().unwrap() }
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, &[], &[])
    }

    pub fn search(&self, words: &str) -> Reply {
        self.get(&format!("/api/search?q={}", encode(words)))
    }

    pub fn sparql(&self, query: &str) -> Reply {
        self.send("POST", "/sparql", &[("Content-Type", "application/sparql-query")], query.as_bytes())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

impl Reply {
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    /// The body of a success.
    pub fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }

    /// Checks that this is a problem document with this status, which mentions `cause`.
    #[track_caller]
    pub fn refuses(&self, status: u16, cause: &str) -> &Self {
        assert_eq!(
            (self.status, self.header("Content-Type")),
            (status, "application/problem+json"),
            "{}",
            self.body
        );
        let problem: Value = serde_json::from_str(&self.body).unwrap();
        assert!(
            problem["status"] == status && problem["detail"].as_str().unwrap().contains(cause),
            "{problem}"
        );
        self
    }
}

pub fn encode(text: impl AsRef<[u8]>) -> String {
    text.as_ref().iter().map(|byte| format!("%{byte:02X}")).collect()
}

/// A search's reply without the part that differs from run to run.
pub fn timeless(mut reply: Value) -> Value {
    reply["took_ms"].take();
    reply
}

/// Polls until there is a value. The time limit only keeps a failing test from hanging.
pub fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(value) = look() {
            return value;
        }
        assert!(started.elapsed() < Duration::from_secs(120), "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}
