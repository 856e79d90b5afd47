//! The cells of one CSV file or one sheet, as text. A grid waits until all files are read, since the name of its table and
//! the keys of its rows depend on the others.

use std::ops::Range;

/// The number of a line or row, and its cells.
pub(super) type Row = (u64, Vec<String>);

#[derive(Default)]
pub(super) struct Grid {
    /// The name and id of its document.
    pub file: String,
    pub id: String,
    /// Its name, if it is one of a workbook's several sheets.
    pub sheet: Option<String>,
    /// Its numbers and times were stored as such, and are written as XML Schema writes them.
    pub is_typed: bool,
    pub rows: Vec<Row>,
    /// Cells that are merged side by side, with their row.
    pub spans: Vec<(u64, Range<usize>)>,
}

impl Grid {
    pub fn of(file: &str, id: &str) -> Self {
        Self { file: file.to_owned(), id: id.to_owned(), ..Self::default() }
    }
}
