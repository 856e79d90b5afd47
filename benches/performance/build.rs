//! Building an index and opening it, beside loading the same file into Oxigraph's in-memory store.

use crate::child;
use crate::dataset::Dataset;
use crate::report::{Report, Times, at_least, judged, size, time};
use anyhow::Result;
use std::process::Command;

pub fn run(data: &Dataset, report: &mut Report) -> Result<()> {
    let (index, ours) = data.index()?;
    let theirs = data.suits_baselines().then(|| child::oxigraph(&data.file)).transpose()?;
    let beside = |cell: &dyn Fn(child::Usage) -> String| theirs.map_or("not run".into(), cell);
    let took = |usage: child::Usage| format!("{} ({})", time(usage.seconds), time(usage.cpu_seconds));
    let cells = [
        ("Triples", indicatif::HumanCount(data.triples as u64).to_string()),
        ("Build (CPU)", took(ours)),
        ("Oxigraph's load (CPU)", beside(&took)),
        ("Faster (≥ 1×)", beside(&|theirs| at_least(theirs.seconds / ours.seconds, 1.0))),
        ("Peak (< 4 GB)", judged(size(ours.peak_bytes), ours.peak_bytes < 4e9)),
        ("Oxigraph's peak", beside(&|theirs| size(theirs.peak_bytes))),
        ("Smaller (≥ 3×)", beside(&|theirs| at_least(theirs.peak_bytes / ours.peak_bytes, 3.0))),
    ];
    report.row("Index build", data, cells);
    report.growth("Build time", data, ours.seconds, 12.0);
    report.growth("Build memory", data, ours.peak_bytes, 12.0);

    let (opening, _) = Times::of(data.some_queries(15), |query| {
        let mut search = Command::new(env!("CARGO_BIN_EXE_keysparq"));
        let output = search.args(["search", "--data"]).arg(&index).args(["--", query]).output()?;
        anyhow::ensure!(matches!(output.status.code(), Some(0 | 1)), "the search for {query:?} failed");
        Ok(())
    })?;
    let cells = [
        ("Whole command", time(opening.median())),
        ("Oxigraph's load", beside(&|theirs| time(theirs.seconds))),
        ("Faster (≥ 100× at 2.6M)", beside(&|theirs| format!("{:.0}×", theirs.seconds / opening.median()))),
    ];
    report.row("Opening a saved index and searching once", data, cells);
    Ok(())
}
