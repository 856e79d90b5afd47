//! A grid of text as a table: its header, the type of each column, and its key.

use super::cells::typed;
use super::literal::{Kind, Value};
use super::{Column, Database, Table};
use crate::ingest::document::Document;
use crate::ingest::notes::Flaw;
use crate::language::{LABEL_WORDS, fold};
use rustc_hash::FxHashSet;

pub(super) const MOST_COLUMNS: usize = 2000;
/// The rows among which the header is sought.
const TOP: usize = 50;

/// The number of a line or row, and its cells.
pub(super) type Row = (u64, Vec<String>);

/// The rows of one table, whatever the query.
struct Rows<'a>(&'a mut dyn Iterator<Item = Vec<Value>>);

impl Database for Rows<'_> {
    fn rows(&mut self, _: &str, take: &mut dyn FnMut(&mut Vec<Value>) -> bool) -> Result<(), String> {
        _ = (&mut self.0).all(|mut row| take(&mut row));
        Ok(())
    }
}

/// A file's name without its folder and extensions.
pub(super) fn stem(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().and_then(|file| file.split('.').next()).unwrap_or(name)
}

/// Whether a table of this size may be held in memory. If not, the load is refused.
pub(super) fn fits(document: &Document<'_>, bytes: u64) -> bool {
    let most = document.load.options.input.table_mb;
    if bytes > most.saturating_mul(1 << 20) {
        document.note(
            Flaw::Fatal,
            0,
            format_args!("the table has over {most} MB, the limit set by input.table_mb"),
        );
    }
    !document.is_refused()
}

pub(super) fn read(document: &Document<'_>, name: &str, mut rows: Vec<Row>) {
    for (_, cells) in &mut rows {
        cells.iter_mut().for_each(|cell| *cell = cell.trim().to_owned());
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    }
    rows.retain(|row| !row.1.is_empty());
    let margin =
        rows.iter().map(|row| row.1.iter().take_while(|cell| cell.is_empty()).count()).min().unwrap_or(0);
    rows.iter_mut().for_each(|row| _ = row.1.drain(..margin));
    let filled = |row: &Row| row.1.iter().filter(|cell| !cell.is_empty()).count();
    let widest = rows.iter().take(TOP).map(filled).max().unwrap_or(0);
    let Some(start) = rows.iter().position(|row| filled(row) * 2 > widest) else { return };
    let mut above = Vec::from_iter(rows.drain(..=start));
    let header = above.pop().unwrap_or_default().1;
    above.iter().for_each(|(line, cells)| {
        document.note(Flaw::Title, *line, format_args!("left out as a title: {}", cells.join(" ").trim()))
    });
    // Its figures would count twice in every sum.
    if let Some((line, _)) =
        rows.pop_if(|last| LABEL_WORDS.sums.contains(&fold(last.1[0].trim_end_matches(':'))))
    {
        document.note(Flaw::Title, line, "left out as a row of totals");
    }
    let width = rows.iter().map(|row| row.1.len()).fold(header.len(), usize::max);
    if width > MOST_COLUMNS {
        return document.note(
            Flaw::Fatal,
            0,
            format_args!("table {name} has {width} columns, and the limit is {MOST_COLUMNS}"),
        );
    }
    if let Some((line, _)) = rows.iter().find(|row| row.1.len() > header.len()) {
        document.note(
            Flaw::Title,
            *line,
            "this row is longer than the header, so its last columns are numbered",
        );
    }
    rows.iter_mut().for_each(|row| row.1.resize(width, String::new()));
    let mut names = FxHashSet::default();
    let column = |place: usize| {
        let own = header.get(place).filter(|own| !own.is_empty()).map_or("column", String::as_str);
        let name = if own != "column" && names.insert(own) {
            own.to_owned()
        } else {
            format!("{own} {}", place + 1)
        };
        Column {
            kind: typed(document, &name, rows.iter_mut().map(|row| &mut row.1[place]).collect()),
            name,
            is_array: false,
        }
    };
    let columns = Vec::from_iter((0..width).map(column));
    // The column called id, or else the first, is the key if it tells the rows apart, and is no measure.
    let key = columns.iter().position(|column| LABEL_WORDS.keys.contains(&fold(&column.name))).unwrap_or(0);
    let mut seen = FxHashSet::default();
    let is_key = matches!(columns[key].kind, Kind::Integer | Kind::Text)
        && rows.iter().all(|row| !row.1[key].is_empty() && seen.insert(&row.1[key]));
    let value = |cell: String| if cell.is_empty() { Value::Null } else { Value::Text(cell) };
    let table = Table {
        path: vec![name.to_owned()],
        sql: String::new(),
        columns,
        primary_key: Vec::from_iter(is_key.then_some(key)),
        row_id: Vec::from_iter((!is_key).then_some("row")),
        foreign_keys: Vec::new(),
    };
    let mut values = rows.into_iter().map(|(line, cells)| {
        let identity = if is_key {
            cells[key].clone()
        } else {
            format!("{:08x}_{line}", crc32fast::hash(name.as_bytes()))
        };
        Vec::from_iter([identity].into_iter().chain(cells).map(value))
    });
    if let Err(cause) = super::read(document, &mut Rows(&mut values), &[table]) {
        document.note(Flaw::Fatal, 0, cause);
    }
}
