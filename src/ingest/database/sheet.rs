//! A grid of text as a table: the name and type of each column, and its key.

use super::cells::{Style, typed};
use super::literal::{Kind, Value};
use super::{Column, Database, Table, header};
use crate::ingest::document::Document;
use crate::ingest::grid::Grid;
use crate::ingest::notes::Flaw;
use crate::language::{LABEL_WORDS, fold};
use itertools::Itertools;
use rustc_hash::FxHashSet;

pub(super) const MOST_COLUMNS: usize = 2000;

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

pub(super) struct Sheet {
    pub name: String,
    /// Only its rows of data, each with a cell for each column.
    pub grid: Grid,
    pub columns: Vec<Column>,
    /// Indexes into `columns`.
    pub key: Vec<usize>,
}

impl Sheet {
    pub fn new(document: &Document<'_>, mut grid: Grid) -> Option<Self> {
        let stem = || grid.file.rsplit(['/', '\\']).next()?.split('.').next().map(str::to_owned);
        let name = grid.sheet.clone().or_else(stem)?;
        let header = header::split(document, &mut grid)?;
        let (style, rows) = (Style::of(&grid), &mut grid.rows);
        let width = rows.iter().map(|row| row.1.len()).fold(header.len(), usize::max);
        if width > MOST_COLUMNS {
            let cause = format_args!("table {name} has {width} columns, and the limit is {MOST_COLUMNS}");
            document.note(Flaw::Fatal, 0, cause);
            return None;
        }
        if let Some((line, _)) = rows.iter().find(|row| row.1.len() > header.len()) {
            let cause = "this row is longer than the header, so its last columns are numbered";
            document.note(Flaw::Title, *line, cause);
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
            let cells = rows.iter_mut().map(|row| &mut row.1[place]).collect();
            Column { kind: typed(document, &name, cells, style), name, is_array: false }
        };
        let columns = Vec::from_iter((0..width).map(column));
        // The column called id, or else the first, is the key if it tells the rows apart, and is no measure.
        let key =
            columns.iter().position(|column| LABEL_WORDS.keys.contains(&fold(&column.name))).unwrap_or(0);
        let cells = rows.iter().map(|row| &row.1[key]);
        let is_key = matches!(columns[key].kind, Kind::Integer | Kind::Text)
            && cells.clone().all(|cell| !cell.is_empty())
            && cells.clone().all_unique();
        Some(Self { name, grid, columns, key: Vec::from_iter(is_key.then_some(key)) })
    }

    /// The name and the values of its key.
    pub fn keys(&self) -> impl Iterator<Item = (&str, &str)> {
        let of = move |&key: &usize| {
            self.grid.rows.iter().map(move |row| (&*self.columns[key].name, &*row.1[key]))
        };
        self.key.iter().flat_map(of)
    }

    /// Adds a column that says where its rows come from, as a part of its key.
    pub fn add_origin(&mut self, origin: &str) {
        let is_taken = self.columns.iter().any(|column| column.name == "file");
        let name = if is_taken { format!("file {}", self.columns.len() + 1) } else { "file".into() };
        self.key.extend((!self.key.is_empty()).then_some(self.columns.len()));
        self.columns.push(Column { name, kind: Kind::Text, is_array: false });
        self.grid.rows.iter_mut().for_each(|row| row.1.push(origin.to_owned()));
    }

    pub fn read(self, document: &Document<'_>) {
        let Self { name, grid, columns, key } = self;
        let mut rows = Rows { grid: &grid, key: &key, hash: crc32fast::hash(name.as_bytes()) };
        let table = Table {
            path: vec![name],
            sql: String::new(),
            columns,
            primary_key: key.clone(),
            row_id: Vec::from_iter(key.is_empty().then_some("row")),
            foreign_keys: Vec::new(),
        };
        if let Err(cause) = super::read(document, &mut rows, &[table]) {
            document.note(Flaw::Fatal, 0, cause);
        }
    }
}

/// Each row's identity and cells, whatever the query.
struct Rows<'a> {
    grid: &'a Grid,
    key: &'a [usize],
    /// Of the table's name, to keep apart the rows of two sheets.
    hash: u32,
}

impl Database for Rows<'_> {
    fn rows(&mut self, _: &str, take: &mut dyn FnMut(&mut Vec<Value>) -> bool) -> Result<(), super::Fault> {
        let value = |cell: &String| if cell.is_empty() { Value::Null } else { Value::Text(cell.clone()) };
        _ = self.grid.rows.iter().all(|(line, cells)| {
            let number = self.key.is_empty().then(|| format!("{:08x}_{line}", self.hash));
            let identity = self.key.iter().map(|&key| &cells[key]).chain(&number);
            take(&mut identity.chain(cells).map(value).collect())
        });
        Ok(())
    }
}
