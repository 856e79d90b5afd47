//! `keysparq search --trace`.

use super::terminal::{line, table};
use crate::suggest::Trace;
use console::style;
use itertools::Itertools;
use std::io::{self, Write};

const INDENT: &str = "   ";
/// The most readings that are printed.
const SHOWN: usize = 30;

/// Prints the readings whose sentences have all the words of `sought`.
pub(super) fn write(out: &mut dyn Write, trace: &Trace, sought: &str) -> io::Result<()> {
    writeln!(out, "{}", style("Lattice").bold())?;
    table(out, INDENT, &["words", "reading"], trace.lattice.iter().map(|row| row.to_vec()))?;
    writeln!(out, "\n{}", style("Links").bold())?;
    table(
        out,
        INDENT,
        &["words", "meaning", "closeness", "cost"],
        trace.links.iter().map(|row| row.to_vec()),
    )?;
    writeln!(out, "\n{}", style("Readings").bold())?;
    let sought = sought.to_lowercase();
    let is_sought =
        |sentence: &str| sought.split_whitespace().all(|word| sentence.to_lowercase().contains(word));
    let readings = Vec::from_iter(trace.readings.iter().filter(|fate| is_sought(&fate.sentence)));
    for fate in readings.iter().take(SHOWN) {
        writeln!(out, "{INDENT}{}", line(&fate.sentence))?;
        writeln!(
            out,
            "{INDENT}{INDENT}{}. Cost {:.2}, by the rules {}.",
            fate.outcome,
            fate.cost,
            fate.rules.join(", ")
        )?;
        if !fate.dearer.is_empty() {
            let parts = fate.dearer.iter().map(|(name, more)| format!("{name} +{more:.2}")).join(", ");
            writeln!(
                out,
                "{INDENT}{INDENT}{}",
                style(format!("pays more than the first suggestion for {parts}")).dim()
            )?;
        }
    }
    match readings.len() {
        0 => writeln!(
            out,
            "{INDENT}No reading that the rules made has those words. See whether the links have them."
        ),
        all if all > SHOWN => {
            writeln!(out, "{INDENT}And {} more. `--trace=WORDS` picks some out.", all - SHOWN)
        }
        _ => Ok(()),
    }
}
