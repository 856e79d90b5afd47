//! Searches and builds beside those of another keysparq binary: on real portals, and on the other data sets.

use crate::child::Server;
use crate::dataset::{self, Dataset};
use crate::report::{Report, Times, in_turns, ratio, time};
use crate::search;
use anyhow::{Context, Result, ensure};
use std::path::Path;
use std::process::Command;

/// The most searches that are put to one portal.
const SEARCHES: usize = 200;
const BASE_IRI: &str = "http://example.org/base/";
const TITLE: &str = "Search over HTTP, beside another build";

/// Our times, and those of the other binary if there is one. Each reads the data itself.
fn times(data: &Path, queries: &[String], other: Option<&Path>) -> Result<Vec<Times>> {
    let binaries = [Path::new(search::OWN)].into_iter().chain(other);
    let servers =
        binaries.map(|binary| search::serve_with(binary, &[&"--data", &data, &"--base-iri", &BASE_IRI]));
    let servers = servers.collect::<Result<Vec<Server>>>()?;
    let sides = Vec::from_iter(servers.iter().map(|server| |query: &str| search::ask(server, query)));
    Ok(in_turns(queries, &sides)?.into_iter().map(|(times, _)| times).collect())
}

fn row(report: &mut Report, name: &str, times: &[Times]) {
    let (own, other) = (&times[0], times.get(1));
    let beside = |percent| {
        let share = |other: &Times| ratio(own.percentile(percent) / other.percentile(percent));
        other.map_or("not run".into(), |other| {
            format!("{} of {}", share(other), time(other.percentile(percent)))
        })
    };
    let cells = [
        ("Median", time(own.median())),
        ("Beside the other", beside(50)),
        ("95th percentile", time(own.percentile(95))),
        ("Beside the other", beside(95)),
        ("95th to median", ratio(own.percentile(95) / own.median())),
    ];
    report.named_row(TITLE, name, cells);
}

pub fn run(data: &Dataset, report: &mut Report) -> Result<()> {
    let Some(other) = data.beside.as_deref() else { return Ok(()) };
    if data.suits_baselines() {
        row(report, &data.name, &times(&data.file, &data.queries, Some(other))?);
    }
    let (ours, index) = (data.index()?.1, tempfile::tempdir_in(data.file.parent().context("no folder")?)?);
    let mut build = Command::new(other);
    build.args(["index", "--data"]).arg(&data.file).arg("--out").arg(index.path().join("index"));
    build.args(data.memory.iter().flat_map(|memory| ["--memory", memory]));
    let (theirs, built) = Times::of([()], |()| Ok(build.output()?))?;
    ensure!(built[0].status.success(), "{}", String::from_utf8_lossy(&built[0].stderr));
    let cells = [
        ("Build", time(ours.seconds)),
        ("The other's", time(theirs.median())),
        ("Rate beside the other", ratio(theirs.median() / ours.seconds)),
    ];
    report.row("Index build, beside another build", data, cells);
    Ok(())
}

/// A row for each `NAME/graph` with its `NAME/cases.jsonl`, and one for all their searches together.
pub fn portals(folder: &Path, other: Option<&Path>, report: &mut Report) -> Result<()> {
    let entries = std::fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    let mut portals = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    portals.retain(|portal| portal.is_dir());
    portals.sort();
    let mut all = Vec::new();
    for portal in &portals {
        let queries = dataset::case_queries(&portal.join("cases.jsonl"))?;
        let queries =
            Vec::from_iter(queries.iter().step_by(queries.len().div_ceil(SEARCHES).max(1)).cloned());
        let times = times(&portal.join("graph"), &queries, other)?;
        row(report, &portal.file_name().unwrap_or_default().to_string_lossy(), &times);
        all.push(times);
    }
    if let [first, _, ..] = &all[..] {
        let side = |side: usize| Times::together(all.iter().map(|times| &times[side]));
        row(report, &format!("all {} portals", all.len()), &Vec::from_iter((0..first.len()).map(side)));
    }
    Ok(())
}
