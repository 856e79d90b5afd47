//! An index of Virtuoso's endpoint, and searches on it with no cache, beside the same from the file.

use crate::dataset::Dataset;
use crate::report::{Report, Times, size, time};
use crate::virtuoso::{self, GRAPH};
use crate::{child, search};
use anyhow::Result;
use serde_json::Value;
use std::ffi::OsStr;
use std::fs;
use std::path::Path;

pub fn run(data: &Dataset, report: &mut Report) -> Result<()> {
    if !data.suits_baselines() {
        return Ok(());
    }
    let folder = tempfile::tempdir()?;
    let virtuoso = virtuoso::load(data, folder.path(), false)?;
    let (url, index) = (virtuoso.url("/sparql"), data.file.with_extension("endpoint"));
    let ours = child::keysparq(&[&"index", &"--endpoint", &url, &"--graph", &GRAPH, &"--out", &index])?;
    let (local_index, local) = data.index()?;
    let cells = [
        ("Triples", indicatif::HumanCount(data.triples as u64).to_string()),
        ("Build", time(ours.seconds)),
        ("Times that from the file", format!("{:.0}×", ours.seconds / local.seconds)),
        ("Peak", size(ours.peak_bytes)),
        ("Index", size(bytes(&index)?)),
        ("Index of the file", size(bytes(&local_index)?)),
    ];
    report.row("Indexing an endpoint", data, cells);

    let config = folder.path().join("keysparq.toml");
    fs::write(&config, "endpoint.cache_seconds = 0")?;
    let searches = |arguments: &[&dyn AsRef<OsStr>]| {
        let server = search::serve(arguments)?;
        Times::warm(data.some_queries(50), |query| {
            let reply = search::ask(&server, query).inspect_err(|error| eprintln!("{query}: {error}"));
            Ok(reply.map_or(Ok(Value::Null), |reply| serde_json::from_str(&reply))?)
        })
    };
    let (times, replies) = searches(&[&"--data", &index, &"--config", &config])?;
    let (local_times, local_replies) = searches(&[&"--data", &local_index])?;
    let mut requests: Vec<_> =
        replies.iter().filter_map(|reply| reply["endpoint_requests"].as_u64()).collect();
    requests.sort();
    anyhow::ensure!(!requests.is_empty(), "every search failed");
    let first = |reply: &Value| reply["suggestions"][0]["description"].clone();
    let same = replies.iter().zip(&local_replies).filter(|(ours, local)| first(ours) == first(local));
    let cells = [
        ("Median", time(times.median())),
        ("Times that on the file", format!("{:.0}×", times.median() / local_times.median())),
        ("95th percentile", time(times.percentile(95))),
        (
            "Requests: median, most",
            format!("{}, {}", requests[requests.len() / 2], requests[requests.len() - 1]),
        ),
        ("Cut short", replies.iter().filter(|reply| reply["complete"] == false).count().to_string()),
        ("Failed", replies.iter().filter(|reply| reply.is_null()).count().to_string()),
        ("Same first suggestion", format!("{} of {}", same.count(), replies.len())),
    ];
    report.row("Searching an endpoint", data, cells);
    Ok(())
}

fn bytes(folder: &Path) -> Result<f64> {
    fs::read_dir(folder)?.map(|file| Ok(file?.metadata()?.len() as f64)).sum()
}
