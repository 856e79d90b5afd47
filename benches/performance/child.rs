//! Work that runs in a process of its own, so that its peak memory is its own.
//!
//! The child is this program again, in a role. It reads its usage from `/proc`, so this needs Linux.

use anyhow::{Context, Result, ensure};
use oxigraph::io::{RdfFormat, RdfParser};
use oxigraph::store::Store;
use std::ffi::OsStr;
use std::net::TcpListener;
use std::path::Path;
use std::process::{Child, Command, ExitCode};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

const ROLE: &str = "KEYSPARQ_BENCH_ROLE";

#[derive(Clone, Copy)]
pub struct Usage {
    pub seconds: f64,
    /// Summed over all cores.
    pub cpu_seconds: f64,
    /// With the pages of mapped files, which the system may drop.
    pub peak_bytes: f64,
    /// Without them, as seen every few milliseconds.
    pub anonymous_bytes: f64,
}

impl Usage {
    pub fn mean(all: &[Self]) -> Self {
        let mean = |part: fn(&Self) -> f64| all.iter().map(part).sum::<f64>() / all.len() as f64;
        Self {
            seconds: mean(|usage| usage.seconds),
            cpu_seconds: mean(|usage| usage.cpu_seconds),
            peak_bytes: mean(|usage| usage.peak_bytes),
            anonymous_bytes: mean(|usage| usage.anonymous_bytes),
        }
    }
}

/// Runs the `keysparq` command.
pub fn keysparq(arguments: &[&dyn AsRef<OsStr>]) -> Result<Usage> {
    measure("keysparq", arguments)
}

/// Loads a file into Oxigraph's in-memory store.
pub fn oxigraph(file: &Path) -> Result<Usage> {
    measure("oxigraph", &[&file])
}

/// Oxigraph's fastest way in: the bulk loader, parsing on all cores, without validating IRIs.
pub fn load_store(file: &Path) -> Result<Store> {
    let store = Store::new()?;
    let mut loader = store.bulk_loader();
    loader.parallel_load_from_file(RdfParser::from_format(RdfFormat::NTriples).lenient(), file)?;
    loader.commit()?;
    Ok(store)
}

fn measure(role: &str, arguments: &[&dyn AsRef<OsStr>]) -> Result<Usage> {
    let output = Command::new(std::env::current_exe()?).env(ROLE, role).args(arguments).output()?;
    let log = String::from_utf8_lossy(&output.stderr);
    // A search that finds nothing ends with status 1.
    ensure!(matches!(output.status.code(), Some(0 | 1)), "{role} ended with {}: {log}", output.status);
    let last = log.lines().last().unwrap_or_default();
    let (seconds, cpu_seconds, peak_bytes, anonymous_bytes) =
        serde_json::from_str(last).with_context(|| log.to_string())?;
    Ok(Usage { seconds, cpu_seconds, peak_bytes, anonymous_bytes })
}

/// If this process is a child, does its work and ends standard error with its usage.
pub fn play_role() -> Result<Option<ExitCode>> {
    let Ok(role) = std::env::var(ROLE) else { return Ok(None) };
    static ANONYMOUS: AtomicU64 = AtomicU64::new(0);
    std::thread::spawn(|| {
        while let Ok(bytes) = memory("self", "RssAnon:") {
            ANONYMOUS.fetch_max(bytes as u64, Ordering::Relaxed);
            std::thread::sleep(Duration::from_millis(5));
        }
    });
    let started = Instant::now();
    let status = if role == "keysparq" {
        keysparq::run_command()
    } else {
        // Freeing the store is no part of loading it.
        std::mem::forget(load_store(std::env::args_os().nth(1).context("no file")?.as_ref())?);
        ExitCode::SUCCESS
    };
    let seconds = started.elapsed().as_secs_f64();
    // User and system time, in hundredths of a second, are fields 14 and 15; the name is field 2.
    let times = std::fs::read_to_string("/proc/self/stat")?;
    let fields = times.rsplit(')').next().unwrap_or_default().split_whitespace();
    let ticks = fields.skip(11).take(2).map(str::parse::<f64>).sum::<Result<f64, _>>()?;
    eprintln!(
        "{:?}",
        [seconds, ticks / 100.0, memory("self", "VmHWM:")?, ANONYMOUS.load(Ordering::Relaxed) as f64]
    );
    Ok(Some(status))
}

/// The bytes in one line of a process's status.
fn memory(process: impl std::fmt::Display, line: &str) -> Result<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status"))?;
    let found = status.lines().find_map(|own| own.strip_prefix(line)?.strip_suffix("kB"));
    Ok(1024.0 * found.with_context(|| format!("no {line} in /proc"))?.trim().parse::<f64>()?)
}

/// A server on loopback, which is ended when this is dropped.
pub struct Server {
    process: Child,
    address: String,
    agent: ureq::Agent,
}

impl Server {
    /// An address at which nothing listens.
    pub fn free_address() -> Result<String> {
        Ok(TcpListener::bind("127.0.0.1:0")?.local_addr()?.to_string())
    }

    /// Starts a command that listens at `address`, and waits until `path` answers.
    pub fn start(command: &mut Command, address: String, path: &str) -> Result<Self> {
        let process = command.spawn().with_context(|| format!("cannot start {:?}", command.get_program()))?;
        let agent = ureq::Agent::config_builder().proxy(None).http_status_as_error(false).build().into();
        let mut server = Self { process, address, agent };
        let started = Instant::now();
        while let Err(error) = server.get(path, &[]) {
            let starting = server.process.try_wait()?.is_none() && started.elapsed().as_secs() < 300;
            ensure!(starting, "{:?} did not start: {error}", command.get_program());
            std::thread::sleep(Duration::from_millis(50));
        }
        Ok(server)
    }

    pub fn anonymous_bytes(&self) -> Result<f64> {
        memory(self.process.id(), "RssAnon:")
    }

    pub fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.address)
    }

    /// The body of a reply, over a connection that is kept open.
    pub fn get(&self, path: &str, parameters: &[(&str, &str)]) -> Result<String> {
        let request = self.agent.get(self.url(path));
        let mut reply = request.query_pairs(parameters.iter().copied()).call()?;
        let body = reply.body_mut().read_to_string()?;
        ensure!(reply.status().is_success(), "{}: {body}", reply.status());
        Ok(body)
    }

    /// The body of the reply to some JSON, whatever its status.
    pub fn post(&self, path: &str, json: &str) -> Result<String> {
        let mut reply = self.agent.post(self.url(path)).content_type("application/json").send(json)?;
        Ok(reply.body_mut().read_to_string()?)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
