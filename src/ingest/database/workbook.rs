//! An xlsx workbook: a table for each sheet. A formula gives the value that was saved with it.

use super::sheet::{self, MOST_COLUMNS, Row};
use crate::ingest::document::Document;
use crate::ingest::notes::Flaw;
use calamine::{DataRef, Reader, Xlsx, XlsxError};
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

fn text(cell: &DataRef) -> String {
    match cell {
        DataRef::DateTime(date) if date.is_datetime() => {
            let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
            let time = if (hour, minute, second) == (0, 0, 0) {
                String::new()
            } else {
                format!("T{hour:02}:{minute:02}:{second:02}")
            };
            format!("{year:04}-{month:02}-{day:02}{time}")
        }
        other => calamine::Data::from(other.clone()).to_string(),
    }
}

/// Cell by cell, since a sheet may claim any size.
fn rows(workbook: &mut Xlsx<BufReader<File>>, name: &str) -> Result<Vec<Row>, XlsxError> {
    let (mut cells, mut rows) = (workbook.worksheet_cells_reader(name)?, Vec::<Row>::new());
    while let Some(cell) = cells.next_cell()? {
        let ((line, place), text) = (cell.get_position(), text(cell.get_value()));
        if text.is_empty() {
            continue;
        }
        if rows.last().is_none_or(|last| last.0 != u64::from(line) + 1) {
            rows.push((u64::from(line) + 1, Vec::new()));
        }
        let (last, place) = (rows.len() - 1, MOST_COLUMNS.min(place as usize));
        let row = &mut rows[last].1;
        row.resize(row.len().max(place + 1), String::new());
        row[place] = text;
    }
    Ok(rows)
}

/// `unpacked` is the size of all its parts.
pub(in crate::ingest) fn read(document: &Document<'_>, (path, unpacked): (&Path, u64)) {
    let read = || {
        let mut workbook: Xlsx<_> = calamine::open_workbook(path)?;
        let names = workbook.sheet_names();
        for name in &names {
            match rows(&mut workbook, name) {
                Err(XlsxError::NotAWorksheet(_)) => {
                    document.note(Flaw::View, 0, format_args!("{name}: not a sheet of cells"))
                }
                rows => sheet::read(
                    document,
                    if names.len() == 1 { sheet::stem(document.name) } else { name },
                    rows?,
                ),
            }
        }
        Ok::<_, XlsxError>(())
    };
    if let Some(Err(cause)) = sheet::fits(document, unpacked).then(read) {
        document.note(Flaw::Fatal, 0, cause);
    }
}
