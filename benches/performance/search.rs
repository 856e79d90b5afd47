//! Searches for ten suggestions with five rows each: their latency over HTTP, and their rate on more cores.

use crate::child::Server;
use crate::dataset::Dataset;
use crate::report::{Report, Times, ratio, time};
use anyhow::Result;
use keysparq::{Engine, SearchRequest};
use serde_json::Value;
use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

pub const OWN: &str = env!("CARGO_BIN_EXE_keysparq");

pub fn serve(arguments: &[&dyn AsRef<OsStr>]) -> Result<Server> {
    serve_with(OWN.as_ref(), arguments)
}

pub fn serve_with(binary: &Path, arguments: &[&dyn AsRef<OsStr>]) -> Result<Server> {
    let address = Server::free_address()?;
    let mut serve = Command::new(binary);
    serve.args(["serve", "--log-level", "error", "--bind", &address]).args(arguments);
    Server::start(&mut serve, address, "/health")
}

pub fn ask(server: &Server, query: &str) -> Result<String> {
    server.get("/api/search", &[("q", query), ("k", "10"), ("rows", "5")])
}

/// Each query's time over HTTP, and the replies.
pub fn over_http(data: &Dataset) -> Result<(Times, Vec<String>)> {
    let server = serve(&[&"--data", &data.index()?.0])?;
    Times::warm(&data.queries, |query| ask(&server, query))
}

pub fn latency(data: &Dataset, report: &mut Report) -> Result<()> {
    let (times, replies) = over_http(data)?;
    let replies =
        replies.iter().map(|reply| serde_json::from_str(reply)).collect::<Result<Vec<Value>, _>>()?;
    let suggestions: usize = replies.iter().filter_map(|r| r["suggestions"].as_array()).map(Vec::len).sum();
    let cells = [
        ("Queries", replies.len().to_string()),
        ("Mean suggestions", format!("{:.1}", suggestions as f64 / replies.len() as f64)),
        ("Cut short", replies.iter().filter(|reply| reply["complete"] == false).count().to_string()),
        ("Median", time(times.median())),
        ("95th percentile", time(times.percentile(95))),
        ("95th to median", ratio(times.percentile(95) / times.median())),
    ];
    report.row("Search over HTTP", data, cells);
    report.growth("Median search", data, times.median());
    Ok(())
}

/// The searches run in this process, since a client would take a share of the two cores.
pub fn cores(data: &Dataset, report: &mut Report) -> Result<()> {
    let (engine, queries) = (data.engine()?, Vec::from_iter(data.some_queries(50)));
    let (mut one, mut two) = (0f64, 0f64);
    // The best of a few turns is the one that other programs disturbed least.
    for _ in 0..3 {
        one = one.max(rate(engine, &queries, 1)?);
        two = two.max(rate(engine, &queries, 2)?);
    }
    let cells = [
        ("One thread", format!("{one:.0}")),
        ("Two threads", format!("{two:.0}")),
        ("Gain", ratio(two / one)),
    ];
    report.row("Searches a second", data, cells);
    Ok(())
}

/// Searches a second, when each thread runs all the queries.
fn rate(engine: &Engine, queries: &[&String], threads: usize) -> Result<f64> {
    let work = || -> Result<()> {
        for &query in queries {
            serde_json::to_vec(&engine.search(&SearchRequest::new(query))?)?;
        }
        Ok(())
    };
    let started = Instant::now();
    std::thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        workers.into_iter().try_for_each(|worker| worker.join().expect("a search does not panic"))
    })?;
    Ok((threads * queries.len()) as f64 / started.elapsed().as_secs_f64())
}
