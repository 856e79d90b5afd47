//! Text for people to read. Whatever comes from the data is made harmless to a terminal first.

use console::{Alignment, measure_text_width, pad_str, style, truncate_str};
use std::io::{self, Write};

/// The width of a table that does not go to a terminal.
const PIPED_WIDTH: usize = 160;
const GAP: &str = "  ";

pub(super) fn error(message: &str) {
    tell(format!("{} {}", style("error:").red().bold().for_stderr(), lines(message)));
}

pub(super) fn warning(message: &str) {
    tell(format!("{} {}", style("warning:").yellow().bold().for_stderr(), lines(message)));
}

pub(super) fn note(message: &str) {
    tell(lines(message));
}

/// Writes over any bar, which is drawn again below.
fn tell(text: String) {
    let terminal = console::Term::stderr();
    if terminal.is_term() {
        _ = terminal.clear_line();
    }
    _ = terminal.write_line(&text);
}

/// Text on one line, without control characters.
pub(super) fn line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn lines(text: &str) -> String {
    text.lines().map(line).collect::<Vec<_>>().join("\n")
}

/// A count and its noun: "1 answer", "1,200 answers".
pub(super) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{} {}", number(count), if count == 1 { one } else { many })
}

pub(super) fn number(count: usize) -> String {
    indicatif::HumanCount(count as u64).to_string()
}

/// Prints aligned columns, the widest of them cut so that a row fits the terminal.
pub(super) fn table(
    out: &mut dyn Write,
    indent: &str,
    head: &[impl AsRef<str>],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> io::Result<()> {
    let head = head.iter().map(|name| name.as_ref().to_owned()).collect();
    let clean = |row: Vec<String>| row.iter().map(|cell| line(cell)).collect::<Vec<_>>();
    let rows: Vec<_> = std::iter::once(head).chain(rows).map(clean).collect();
    let room = console::Term::stdout().size_checked().map_or(PIPED_WIDTH, |(_, columns)| columns.into());
    let widths = widths(&rows, room.saturating_sub(indent.len()));
    for (place, row) in rows.iter().enumerate() {
        let cells = row.iter().zip(&widths).map(|(cell, &width)| {
            let cell =
                if measure_text_width(cell) > width { truncate_str(cell, width, "…") } else { cell.into() };
            pad_str(&cell, width, Alignment::Left, None).into_owned()
        });
        let text = cells.collect::<Vec<_>>().join(GAP);
        let text = style(text.trim_end());
        writeln!(out, "{indent}{}", if place == 0 { text.cyan() } else { text })?;
    }
    Ok(())
}

fn widths(rows: &[Vec<String>], room: usize) -> Vec<usize> {
    let widest =
        |column| rows.iter().filter_map(|row| row.get(column)).map(|c: &String| measure_text_width(c)).max();
    let wanted: Vec<usize> = (0..).map_while(widest).collect();
    let fits = |cap: &usize| wanted.iter().map(|width| width.min(cap) + GAP.len()).sum::<usize>() <= room;
    let cap = (8..=room).rev().find(fits).unwrap_or(8);
    wanted.iter().map(|&width| width.min(cap)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_widest_columns_are_cut() {
        let rows = [vec!["ab".into(), "日本語".into(), "x".repeat(500)]];
        assert_eq!(widths(&rows, 40), [2, 6, 26]);
    }

    #[test]
    fn data_cannot_steer_the_terminal() {
        let mut out = Vec::new();
        table(&mut out, "", &["name"], [vec!["a\x1b[2Jb\nc\u{9b}d".into()]]).unwrap();
        assert!(String::from_utf8(out).unwrap().ends_with("\na [2Jb c d\n"));
    }
}
