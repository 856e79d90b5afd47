//! An xlsx workbook: a grid for each sheet, of the cells that its reader sees. A formula gives the value that was saved with it.

use super::layout::Layout;
use super::sheet::{self, MOST_COLUMNS};
use crate::ingest::document::Document;
use crate::ingest::grid::Grid;
use crate::ingest::notes::Flaw;
use crate::language::{LABEL_WORDS, ends_in, fold};
use calamine::{DataRef, Dimensions, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

const HIDDEN: &str = "which `hidden_cells = true` under [input] in the config would read";
/// The empty columns beyond which a cell is no part of the table.
const WIDEST_GAP: u32 = 50;
/// The fewest words in a cell that is a sentence.
const SENTENCE: usize = 6;
const DAY: f64 = 86_400.0;

/// The filled cells by row and column, counted from 0. A sheet may claim any size.
type Cells = BTreeMap<u32, BTreeMap<u32, String>>;

fn text(cell: &DataRef) -> String {
    let DataRef::DateTime(date) = cell else { return calamine::Data::from(cell.clone()).to_string() };
    if date.is_duration() {
        let seconds = (date.as_f64() * DAY * 1000.0).round() / 1000.0;
        return format!("{}PT{}S", if seconds < 0.0 { "-" } else { "" }, seconds.abs());
    }
    let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
    let (day, time) =
        (format!("{year:04}-{month:02}-{day:02}"), format!("{hour:02}:{minute:02}:{second:02}"));
    match () {
        _ if (0.0..1.0).contains(&date.as_f64()) => time,
        _ if (hour, minute, second) == (0, 0, 0) => day,
        _ => format!("{day}T{time}"),
    }
}

/// `AB` for 27.
fn letters(column: u32) -> String {
    let before = (column / 26).checked_sub(1).map(letters).unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

fn columns(cells: &Cells) -> BTreeSet<u32> {
    cells.values().flat_map(BTreeMap::keys).copied().collect()
}

/// Gives each row that has cells the value of those merged into it from above.
fn fill_down(cells: &mut Cells, merged: &[Dimensions]) {
    for Dimensions { start: (first, column), end: (last, _) } in
        merged.iter().filter(|it| it.start.0 < it.end.0)
    {
        let Some(value) = cells.get(first).and_then(|row| row.get(column)).cloned() else { continue };
        cells.range_mut(first..=last).for_each(|(_, row)| _ = row.insert(*column, value.clone()));
    }
}

/// Whether a sheet explains the others: it is narrow, has no key, and is called so or holds sentences.
fn is_notes(grid: &Grid) -> bool {
    let cells = || grid.rows.iter().flat_map(|row| &row.1).filter(|cell| !cell.is_empty());
    let widths = grid.rows.iter().map(|row| row.1.iter().filter(|cell| !cell.is_empty()).count());
    let (width, name) = (widths.max().unwrap_or(0), fold(grid.sheet.as_deref().unwrap_or_default()));
    let is_prose = cells().filter(|cell| cell.split(' ').count() >= SENTENCE).count() * 2 > cells().count();
    let has_key = cells().take(2).any(|cell| ends_in(&fold(cell).replace('_', " "), &LABEL_WORDS.keys));
    width == 1 && is_prose || width <= 2 && !has_key && LABEL_WORDS.notes.contains(&name)
}

struct Workbook<'a> {
    document: &'a Document<'a>,
    xlsx: Xlsx<BufReader<File>>,
    layout: Layout,
}

impl Workbook<'_> {
    fn cells(&mut self, sheet: &str, is_shown: impl Fn(u32) -> bool) -> Result<Cells, XlsxError> {
        let (mut reader, mut cells) = (self.xlsx.worksheet_cells_reader(sheet)?, Cells::new());
        while let Some(cell) = reader.next_cell_with_formula_metadata()? {
            let ((row, column), text) = (cell.pos, text(&cell.value));
            let note = |flaw, cause: &str| {
                let place = format_args!("{sheet}!{}{}: {cause}", letters(column), u64::from(row) + 1);
                is_shown(column).then(|| self.document.note(flaw, 0, place));
            };
            match cell.value {
                DataRef::Empty if cell.formula.is_some() => note(
                    Flaw::Formula,
                    "a formula has no saved value; open the workbook in a spreadsheet program and save it",
                ),
                DataRef::Error(_) => note(Flaw::Cell, &format!("the error {text}")),
                _ if text.trim().is_empty() => (),
                _ => _ = cells.entry(row).or_default().insert(column, text),
            }
        }
        Ok(cells)
    }

    fn grid(&mut self, sheet: &str) -> Result<Grid, XlsxError> {
        let document = self.document;
        let hidden = match document.load.options.input.hidden_cells {
            true => Default::default(),
            false => self.layout.hidden(sheet)?,
        };
        let is_shown = |column| !hidden.columns.iter().any(|range| range.contains(&column));
        let (mut cells, merged) = (self.cells(sheet, is_shown)?, self.xlsx.merge_cells_by_sheet_name(sheet)?);
        fill_down(&mut cells, &merged);
        let used = columns(&cells);
        let (mut shown, unshown): (BTreeSet<_>, BTreeSet<_>) = used.iter().partition(|&&it| is_shown(it));
        for column in unshown.into_iter().map(letters) {
            document.note(Flaw::Unshown, 0, format_args!("{sheet}: column {column} is hidden, {HIDDEN}"));
        }
        if hidden.rows > 0 {
            document.note(Flaw::Filtered, 0, format_args!("{sheet}: {} of its rows", hidden.rows));
        }
        // The table is the run of columns that has the most cells.
        let starts =
            used.iter().tuple_windows().filter(|&(a, b)| b - a > WIDEST_GAP).map(|(_, &start)| start);
        let starts = Vec::from_iter(starts);
        let run = |column: &u32| starts.partition_point(|start| start <= column);
        let sizes = cells.values().flat_map(BTreeMap::keys).map(run).counts();
        let table = (0..=starts.len()).rev().max_by_key(|run| sizes.get(run)).unwrap_or(0);
        for column in shown.extract_if(.., |column| run(column) != table).map(letters) {
            document.note(Flaw::Cell, 0, format_args!("{sheet}: column {column} lies far from the table"));
        }
        let margin = shown.first().copied().unwrap_or(0);
        let place = |column: u32| MOST_COLUMNS.min(column.saturating_sub(margin) as usize);
        let row = |(row, cells): (u32, BTreeMap<u32, String>)| {
            let mut all = Vec::new();
            for (column, text) in cells.into_iter().filter(|cell| shown.contains(&cell.0)) {
                all.resize(place(column), String::new());
                all.push(text);
            }
            (u64::from(row) + 1, all)
        };
        let span = |it: &Dimensions| (u64::from(it.start.0) + 1, place(it.start.1)..place(it.end.1) + 1);
        let spans = merged.iter().map(span).filter(|span| span.1.len() > 1).collect();
        Ok(Grid {
            is_typed: true,
            rows: cells.into_iter().map(row).collect(),
            spans,
            ..Grid::of(document.name, document.id)
        })
    }
}

/// `unpacked` is the size of all its parts.
pub(in crate::ingest) fn read(document: &Document<'_>, (path, unpacked): (&Path, u64)) {
    let read = || {
        let mut workbook =
            Workbook { document, xlsx: calamine::open_workbook(path)?, layout: Layout::open(path)? };
        let (sheets, mut grids) = (workbook.xlsx.sheets_metadata().to_vec(), Vec::new());
        for calamine::Sheet { name, typ, visible, .. } in &sheets {
            if *visible != SheetVisible::Visible && !document.load.options.input.hidden_cells {
                document.note(Flaw::Unshown, 0, format_args!("{name}: a hidden sheet, {HIDDEN}"));
            } else if *typ != SheetType::WorkSheet {
                document.note(Flaw::View, 0, format_args!("{name}: not a sheet of cells"));
            } else {
                grids.push(Grid { sheet: (sheets.len() > 1).then(|| name.clone()), ..workbook.grid(name)? });
            }
        }
        grids.retain(|grid| !grid.rows.is_empty());
        let has_table = !grids.iter().all(is_notes);
        for name in grids.extract_if(.., |grid| has_table && is_notes(grid)).flat_map(|grid| grid.sheet) {
            document.note(Flaw::View, 0, format_args!("{name}: a sheet of notes, and no table"));
        }
        document.findings().grids.append(&mut grids);
        Ok::<_, XlsxError>(())
    };
    if let Some(Err(cause)) = sheet::fits(document, unpacked).then(read) {
        document.note(Flaw::Fatal, 0, cause);
    }
}
