//! CSV, TSV and their like, with whichever separator the first rows agree on.

use super::sheet;
use crate::ingest::document::Document;
use crate::ingest::notes::Flaw;
use crate::ingest::text::Text;
use std::collections::BTreeMap;

/// Of separators that fit equally well, the later is taken: a semicolon leaves commas free for decimals.
const SEPARATORS: [u8; 4] = *b",|;\t";
const FIRST_ROWS: usize = 100;

fn reader(text: &[u8], separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text)
}

/// The most of the first rows that a separator cuts into the same number of cells, if that is more than one.
fn agreement(text: &[u8], separator: u8) -> usize {
    let mut widths = BTreeMap::<usize, usize>::new();
    for record in
        reader(text, separator).byte_records().take(FIRST_ROWS).flatten().filter(|record| record.len() > 1)
    {
        *widths.entry(record.len()).or_default() += 1;
    }
    widths.into_values().max().unwrap_or(0)
}

pub(in crate::ingest) fn read(document: &Document<'_>, text: &mut Text<'_>) {
    let (mut bytes, most) = (Vec::new(), document.load.options.input.table_mb.saturating_mul(1 << 20));
    text.append_to(&mut bytes, usize::try_from(most).unwrap_or(usize::MAX).saturating_add(1));
    if !sheet::fits(document, bytes.len() as u64) {
        return;
    }
    let separator =
        SEPARATORS.into_iter().max_by_key(|&separator| agreement(&bytes, separator)).unwrap_or(b',');
    let (mut reader, mut rows) = (reader(&bytes, separator), Vec::new());
    for record in reader.byte_records().flatten() {
        let cells = record.iter().map(|cell| String::from_utf8_lossy(cell).into_owned());
        rows.push((record.position().map_or(0, csv::Position::line), Vec::from_iter(cells)));
    }
    // An open quotation would swallow all later rows.
    let is_open = |(_, cells): &&sheet::Row| {
        cells.last().is_some_and(|cell| cell.ends_with('\n')) && !bytes.trim_ascii_end().ends_with(b"\"")
    };
    if let Some((line, _)) = rows.last().filter(is_open) {
        return document.note(Flaw::Fatal, *line, "a quotation mark is never closed");
    }
    sheet::read(document, sheet::stem(document.name), rows);
}
