//! CSV, TSV and their like, with whichever separator the first rows agree on.

use super::sheet;
use crate::ingest::document::Document;
use crate::ingest::grid::Grid;
use crate::ingest::notes::Flaw;
use crate::ingest::text::{Text, line_breaks};
use csv::{ByteRecord, Position};
use std::collections::BTreeMap;
use std::io::{Cursor, SeekFrom};

/// Of separators that fit equally well, the later is taken: a semicolon leaves commas free for decimals.
const SEPARATORS: [u8; 4] = *b",|;\t";
const FIRST_ROWS: usize = 100;

fn reader(text: &[u8], separator: u8) -> csv::Reader<Cursor<&[u8]>> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(Cursor::new(text))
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

/// Whether each quotation in a record's text ends where its cell does. The reader lets anything pass.
fn is_well_quoted(mut text: &[u8], record: &ByteRecord) -> bool {
    record.iter().all(|cell| {
        let (is_quoted, quotes) = (text.starts_with(b"\""), memchr::memchr_iter(b'"', cell).count());
        let length = cell.len() + if is_quoted { quotes + 2 } else { 0 };
        let is_closed = !is_quoted
            || text.get(length - 1) == Some(&b'"') && {
                memchr::memchr_iter(b'"', &text[..length]).count() == 2 * quotes + 2
            };
        text = text.get(length + 1..).unwrap_or_default();
        is_closed
    })
}

/// The cells of a line of TSV whose writer quotes nothing, or not always.
fn unquoted(line: &[u8]) -> Vec<String> {
    let cell = |cell: &str| {
        let inner = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let inner = inner.filter(|inner| !inner.replace("\"\"", "").contains('"'));
        inner.map_or(cell.to_owned(), |inner| inner.replace("\"\"", "\""))
    };
    String::from_utf8_lossy(line).split('\t').map(cell).collect()
}

pub(in crate::ingest) fn read(document: &Document<'_>, text: &mut Text<'_>) {
    let (mut bytes, most) = (Vec::new(), document.load.options.input.table_mb.saturating_mul(1 << 20));
    text.append_to(&mut bytes, usize::try_from(most).unwrap_or(usize::MAX).saturating_add(1));
    if !sheet::fits(document, bytes.len() as u64) {
        return;
    }
    let separator =
        SEPARATORS.into_iter().max_by_key(|&separator| agreement(&bytes, separator)).unwrap_or(b',');
    let (mut reader, mut record, mut grid) =
        (reader(&bytes, separator), ByteRecord::new(), Grid::of(document.name, document.id));
    let (mut start, mut line) = (0, 1);
    let is_break = |byte: &u8| b"\r\n".contains(byte);
    while reader.read_byte_record(&mut record).unwrap_or(false) {
        let from = record.position().map_or(0, Position::byte) as usize;
        let from = from + bytes[from..].iter().take_while(|byte| is_break(byte)).count();
        (start, line) = (from, line + line_breaks(&bytes[start..from]));
        let text = &bytes[start..start.max(reader.position().byte() as usize)];
        let is_sound = || !text.contains(&b'"') || is_well_quoted(text, &record);
        let has_lines = |cell: &[u8]| cell.iter().any(is_break);
        // A quotation mark that is only a part of a value would swallow the rows up to the next one.
        let swallows = |cell: &[u8]| has_lines(cell) && cell.contains(&separator);
        if separator == b'\t' && (!is_sound() || record.iter().any(swallows)) {
            let own = text.split(is_break).next().unwrap_or_default();
            grid.rows.push((line, unquoted(own)));
            let next = Position::new().set_byte((start + own.len()) as u64).clone();
            if let Err(cause) = reader.seek_raw(SeekFrom::Start(next.byte()), next) {
                return document.note(Flaw::Fatal, line, cause);
            }
        } else if record.iter().any(has_lines) && !is_sound() {
            return document.note(Flaw::Fatal, line, "a quotation mark is never closed at the end of a cell");
        } else {
            grid.rows
                .push((line, record.iter().map(|cell| String::from_utf8_lossy(cell).into_owned()).collect()));
        }
    }
    document.findings().grids.push(grid);
}
