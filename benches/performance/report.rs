//! Timing, and the tables that the benchmark prints.

use crate::dataset::Dataset;
use anyhow::Result;
use std::collections::HashMap;
use std::fmt;
use std::time::Instant;

/// The queries that one side of a comparison answers in a row.
const TURN: usize = 20;

#[derive(Default)]
pub struct Report {
    /// Each table's title and lines, in the order of first use.
    tables: Vec<(&'static str, Vec<String>)>,
    /// For each measure that should scale, its last size and value.
    earlier: HashMap<&'static str, (usize, f64)>,
}

impl Report {
    /// Adds a row of headings and cells to a table, and shows it on standard error.
    pub fn row<const N: usize>(&mut self, title: &'static str, data: &Dataset, cells: [(&str, String); N]) {
        self.named_row(title, &data.name, cells);
    }

    pub fn named_row<const N: usize>(&mut self, title: &'static str, name: &str, cells: [(&str, String); N]) {
        let (headings, cells): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
        let line = format!("| {name} | {} |", cells.join(" | "));
        eprintln!("{title}: {line}");
        match self.tables.iter_mut().find(|table| table.0 == title) {
            Some((_, lines)) => lines.push(line),
            None => {
                let head = format!("| Data | {} |", headings.join(" | "));
                self.tables.push((title, vec![head, "|---".repeat(N + 1) + "|", line]));
            }
        }
    }

    /// Compares a figure with that of the generated data before it.
    pub fn growth(&mut self, measure: &'static str, data: &Dataset, value: f64) {
        if data.generated
            && let Some((triples, before)) = self.earlier.insert(measure, (data.triples, value))
        {
            let cells = [
                ("Measure", measure.to_owned()),
                ("Triples grew", format!("{:.1}×", data.triples as f64 / triples as f64)),
                ("It grew", ratio(value / before)),
            ];
            self.row("Growth from the size before", data, cells);
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.tables
            .iter()
            .try_for_each(|(title, lines)| writeln!(out, "### {title}\n\n{}\n", lines.join("\n")))
    }
}

/// Durations in seconds, shortest first.
pub struct Times(Vec<f64>);

impl Times {
    /// Times `work` once on each input, and keeps what it returns.
    pub fn of<I, T>(
        inputs: impl IntoIterator<Item = I>,
        mut work: impl FnMut(I) -> Result<T>,
    ) -> Result<(Self, Vec<T>)> {
        let (mut times, mut results) = (Vec::new(), Vec::new());
        for input in inputs {
            let started = Instant::now();
            results.push(work(input)?);
            times.push(started.elapsed().as_secs_f64());
        }
        Ok((Self::new(times), results))
    }

    /// The same, after an untimed pass that brings the data into memory.
    pub fn warm<I, T>(
        inputs: impl IntoIterator<Item = I> + Clone,
        mut work: impl FnMut(I) -> Result<T>,
    ) -> Result<(Self, Vec<T>)> {
        Self::of(inputs.clone(), &mut work)?;
        Self::of(inputs, work)
    }

    pub fn new(mut seconds: Vec<f64>) -> Self {
        seconds.sort_by(f64::total_cmp);
        Self(seconds)
    }

    pub fn together<'t>(all: impl Iterator<Item = &'t Self>) -> Self {
        Self::new(all.flat_map(|times| &times.0).copied().collect())
    }

    pub fn median(&self) -> f64 {
        self.percentile(50)
    }

    pub fn percentile(&self, percent: usize) -> f64 {
        self.0.get(self.0.len() * percent / 100).or(self.0.last()).copied().unwrap_or(f64::NAN)
    }
}

/// Each side's times and replies, after an untimed pass. The sides take turns, since a shared machine's speed drifts.
pub fn in_turns(
    queries: &[String],
    sides: &[impl Fn(&str) -> Result<String>],
) -> Result<Vec<(Times, Vec<String>)>> {
    sides.iter().try_for_each(|ask| queries.iter().try_for_each(|query| ask(query).map(drop)))?;
    let mut all = vec![(Vec::new(), Vec::new()); sides.len()];
    for turn in queries.chunks(TURN) {
        for (ask, (seconds, replies)) in sides.iter().zip(&mut all) {
            for query in turn {
                let started = Instant::now();
                replies.push(ask(query)?);
                seconds.push(started.elapsed().as_secs_f64());
            }
        }
    }
    Ok(all.into_iter().map(|(seconds, replies)| (Times::new(seconds), replies)).collect())
}

pub fn time(seconds: f64) -> String {
    match seconds {
        1.0.. => format!("{seconds:.1} s"),
        0.01.. => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{:.2} ms", seconds * 1e3),
    }
}

pub fn size(bytes: f64) -> String {
    format!("{:.0} MB", bytes / 1e6)
}

pub fn ratio(ratio: f64) -> String {
    format!("{ratio:.2}×")
}
