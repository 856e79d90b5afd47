//! Building an index and opening it, beside loading the same file into Oxigraph's in-memory store.

use crate::child;
use crate::dataset::Dataset;
use crate::report::{Report, Times, ratio, size, time};
use anyhow::Result;
use std::process::Command;

pub fn run(data: &Dataset, report: &mut Report) -> Result<()> {
    let (index, ours) = data.index()?;
    let theirs = data.suits_baselines().then(|| child::oxigraph(&data.file)).transpose()?;
    let beside = |cell: &dyn Fn(child::Usage) -> String| theirs.map_or("not run".into(), cell);
    let took = |usage: child::Usage| format!("{} ({})", time(usage.seconds), time(usage.cpu_seconds));
    let peak = |usage: child::Usage| format!("{} ({})", size(usage.peak_bytes), size(usage.anonymous_bytes));
    let cells = [
        ("Triples", indicatif::HumanCount(data.triples as u64).to_string()),
        ("Build (CPU)", took(ours)),
        ("Oxigraph's load (CPU)", beside(&took)),
        ("Faster", beside(&|theirs| ratio(theirs.seconds / ours.seconds))),
        ("Peak (anonymous)", peak(ours)),
        ("Oxigraph's peak", beside(&peak)),
        ("Smaller", beside(&|theirs| ratio(theirs.peak_bytes / ours.peak_bytes))),
    ];
    report.row("Index build", data, cells);
    report.growth("Build time", data, ours.seconds);
    report.growth("Build memory", data, ours.anonymous_bytes);

    let (opening, _) = Times::of(data.some_queries(15), |query| {
        let mut search = Command::new(env!("CARGO_BIN_EXE_keysparq"));
        let output = search.args(["search", "--data"]).arg(&index).args(["--", query]).output()?;
        anyhow::ensure!(matches!(output.status.code(), Some(0 | 1)), "the search for {query:?} failed");
        Ok(())
    })?;
    let cells = [
        ("Whole command", time(opening.median())),
        ("Oxigraph's load", beside(&|theirs| time(theirs.seconds))),
        ("Faster", beside(&|theirs| format!("{:.0}×", theirs.seconds / opening.median()))),
    ];
    report.row("Opening a saved index and searching once", data, cells);
    Ok(())
}
