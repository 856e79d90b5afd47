//! Relational databases by the W3C Direct Mapping (<https://www.w3.org/TR/rdb-direct-mapping/>).
//!
//! Each table is sampled, scanned once, and joined once for each foreign key, so that the database itself says
//! which row a key means. Rows are streamed from one read-only snapshot.

mod cells;
mod delimited;
mod family;
mod header;
mod layout;
mod literal;
mod postgres;
mod sheet;
mod sqlite;
mod tidy;
mod workbook;

pub(super) use delimited::read as read_delimited;
pub(super) use family::read as read_grids;
pub(super) use postgres::{address, read as read_postgres, without_credentials};
pub(super) use sqlite::read as read_sqlite;
pub(super) use workbook::read as read_workbook;

use super::document::Document;
use super::notes::Flaw;
use super::output::Output;
use super::repair::{is_name, push_segment};
use literal::{Kind, Value};
use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, Literal, NamedNode, NamedOrBlankNode, Triple};
use tidy::{Form, Habits, SAMPLE};

/// Values, and bytes of text, that one core maps at a time.
const BLOCK_VALUES: usize = 8192;
const BLOCK_BYTES: usize = 1 << 20;
/// Bytes of text in the sample of a table.
const SAMPLE_BYTES: usize = 16 << 20;

const VIEW: &str = "a view, which `views = true` under [input] in the config would read";

/// Why a database cannot be read.
#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(transparent)]
    Sqlite(#[from] rusqlite::Error),
    #[error(transparent)]
    Address(#[from] postgres::AddressFault),
    /// With the cause of each failed attempt.
    #[error("cannot connect: {}", .0.join("; "))]
    Unreachable(Vec<String>),
    #[error("{}", postgres::cause(.0))]
    Postgres(#[from] ::postgres::Error),
    #[error("{}", postgres::cause(.0))]
    BrokenOff(std::io::Error),
    #[error("table {0}: {1}")]
    Table(String, Box<Self>),
}

trait Database {
    /// Calls `take` with the values of each row, for as long as it returns true. No query may follow one
    /// that was stopped.
    fn rows(&mut self, sql: &str, take: &mut dyn FnMut(&mut Vec<Value>) -> bool) -> Result<(), Fault>;
}

struct Column {
    name: String,
    kind: Kind,
    /// Each value is one of PostgreSQL's arrays, of that kind.
    is_array: bool,
}

struct Table {
    /// The schema, unless it is the default one, and the name.
    path: Vec<String>,
    /// How a query names it.
    sql: String,
    columns: Vec<Column>,
    /// Indexes into `columns`.
    primary_key: Vec<usize>,
    /// The system columns that tell rows apart where no key does.
    row_id: Vec<&'static str>,
    foreign_keys: Vec<ForeignKey>,
}

impl Table {
    /// The same for rows that have nothing to tell them apart until they are numbered, in `order`.
    fn numbered(self, order: &str) -> Self {
        let sql = format!("(SELECT *, row_number() OVER ({order}) AS keysparq_row FROM {} AS r)", self.sql);
        Self { sql, row_id: vec!["keysparq_row"], ..self }
    }
}

struct ForeignKey {
    /// An index into the tables.
    target: usize,
    /// Indexes into this table's columns.
    columns: Vec<usize>,
    /// The SQL that holds where row `t` of this table means row `u` of the target.
    condition: String,
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn joined<'a>(start: &str, names: impl IntoIterator<Item = &'a String>, separator: char) -> String {
    let mut iri = start.to_owned();
    for (index, name) in names.into_iter().enumerate() {
        iri.extend((index > 0).then_some(separator));
        push_segment(&mut iri, name);
    }
    iri
}

/// The property for a part of a column's values, such as a key of their JSON: `<lamp#specs/watts>`.
fn part(column: &NamedNode, keys: &[String]) -> NamedNode {
    match keys {
        [] => column.clone(),
        _ => NamedNode::new_unchecked(joined(&format!("{}/", column.as_str()), keys, '/')),
    }
}

/// A table with the IRIs that it maps to.
struct Mapped<'a> {
    table: &'a Table,
    number: usize,
    class: NamedNode,
}

impl Mapped<'_> {
    /// What a query selects to identify a row.
    fn identity(&self, alias: &str) -> Vec<String> {
        let Table { columns, primary_key, row_id, .. } = self.table;
        let key = primary_key.iter().map(|&column| quoted(&columns[column].name));
        key.chain(row_id.iter().map(|&name| name.to_owned())).map(|name| format!("{alias}.{name}")).collect()
    }

    fn node(&self, identity: &[Value]) -> NamedOrBlankNode {
        let (key, row_id) = identity.split_at(self.table.primary_key.len());
        // SQLite lets a primary key be null.
        if key.is_empty() || key.contains(&Value::Null) {
            let parts = row_id.iter().filter_map(|part| part.literal(Kind::Text));
            let parts: String =
                parts.map(|part| format!("_{}", part.value().replace(['(', ',', ')'], "_"))).collect();
            return BlankNode::new_unchecked(format!("t{}{parts}", self.number)).into();
        }
        let mut iri = String::with_capacity(self.class.as_str().len() + 32);
        iri.push_str(self.class.as_str());
        for (index, (&column, value)) in self.table.primary_key.iter().zip(key).enumerate() {
            let Column { name, kind, .. } = &self.table.columns[column];
            iri.push(if index == 0 { '/' } else { ';' });
            push_segment(&mut iri, name);
            iri.push('=');
            let kind = if self.table.columns[column].is_array { Kind::Text } else { *kind };
            value.literal(kind).inspect(|value| push_segment(&mut iri, value.value()));
        }
        NamedNode::new_unchecked(iri).into()
    }

    /// The habits of each column of text, by its first rows. A key has none, since its values must stay as they are.
    fn habits(&self, selected: &[String], database: &mut dyn Database) -> Result<Vec<Option<Habits>>, Fault> {
        let Table { columns, primary_key, foreign_keys, sql, .. } = self.table;
        let keys = Vec::from_iter(foreign_keys.iter().flat_map(|key| &key.columns).chain(primary_key));
        let is_free = |place: &usize| {
            columns[*place].kind == Kind::Text && !columns[*place].is_array && !keys.contains(&place)
        };
        let mut samples = Vec::from_iter((0..columns.len()).map(|place| is_free(&place).then(Vec::new)));
        if samples.iter().any(Option::is_some) {
            let (mut rows, mut bytes) = (0, 0);
            database.rows(
                &format!("SELECT {} FROM {sql} AS t LIMIT {SAMPLE}", selected.join(", ")),
                &mut |row| {
                    for (sample, value) in
                        samples.iter_mut().zip(row.drain(..).skip(selected.len() - columns.len()))
                    {
                        if let (Some(sample), Value::Text(text)) = (sample, value)
                            && !text.trim().is_empty()
                            && bytes < SAMPLE_BYTES
                        {
                            bytes += text.len();
                            sample.push(text);
                        }
                    }
                    rows += 1;
                    rows <= SAMPLE
                },
            )?;
        }
        let of = |(column, sample): (&Column, Option<Vec<String>>)| {
            Some(Habits::of(&column.name, &Vec::from_iter(sample?.iter().map(String::as_str))))
        };
        Ok(columns.iter().zip(samples).map(of).collect())
    }

    fn read_rows(&self, document: &Document<'_>, database: &mut dyn Database) -> Result<(), Fault> {
        let (columns, mut selected) = (&self.table.columns, self.identity("t"));
        let identity = selected.len();
        selected.extend(columns.iter().map(|column| format!("t.{}", quoted(&column.name))));
        let start = format!("{}#", self.class.as_str());
        let properties: Vec<_> =
            columns.iter().map(|it| NamedNode::new_unchecked(joined(&start, [&it.name], ';'))).collect();
        let is_tidied = document.load.options.input.tidy;
        let habits = if is_tidied { self.habits(&selected, database)? } else { Vec::new() };
        for (property, habits) in properties.iter().zip(&habits) {
            if let Some(Habits { form: Form::List(mark), .. }) = habits {
                document.note(Flaw::List, 0, format_args!("{property} at each {mark:?}"));
            }
        }
        map(document, database, &selected, &format!("{} AS t", self.table.sql), |row, output| {
            let node = self.node(&row[..identity]);
            for (place, value) in row[identity..].iter().enumerate() {
                let (column, property) = (&columns[place], &properties[place]);
                if let Value::Misencoded(_) = value {
                    let cause = format_args!("{node} {property} is not UTF-8; taken for Windows-1252");
                    output.note(Flaw::Encoding, "", cause);
                }
                let mut is_respelled = false;
                let mut take = |keys: &[String], literal: Literal| {
                    output.push(Triple::new(node.clone(), part(property, keys), literal));
                };
                match (value, habits.get(place)) {
                    (Value::Text(text), _) if is_tidied && text.trim().is_empty() => (),
                    (Value::Text(text), Some(Some(habits))) => is_respelled = habits.read(text, take),
                    _ if column.is_array => {
                        value
                            .elements()
                            .iter()
                            .filter_map(|it| it.literal(column.kind))
                            .for_each(|it| take(&[], it));
                    }
                    _ => {
                        value.literal(column.kind).into_iter().for_each(|literal| take(&[], literal));
                        value.hours(column.kind).into_iter().for_each(|hours| take(&["hours".into()], hours));
                    }
                }
                if is_respelled {
                    output.note(Flaw::Case, "", format_args!("{node} {property}"));
                }
            }
            output.push(Triple::new(node, rdf::TYPE, self.class.clone()));
        })
    }

    fn read_references(
        &self,
        key: &ForeignKey,
        target: &Self,
        document: &Document<'_>,
        database: &mut dyn Database,
    ) -> Result<(), Fault> {
        let here = key.columns.iter().map(|&column| &self.table.columns[column].name);
        let property =
            NamedNode::new_unchecked(joined(&format!("{}#ref-", self.class.as_str()), here.clone(), ';'));
        let present =
            Vec::from_iter(here.map(|here| format!("t.{} IS NOT NULL", quoted(here)))).join(" AND ");
        let from = format!(
            "{} AS t LEFT JOIN {} AS u ON {} WHERE {present}",
            self.table.sql, target.table.sql, key.condition
        );
        let selected = [self.identity("t"), target.identity("u")];
        map(document, database, &selected.concat(), &from, |row, output| {
            let (here, there) = row.split_at(selected[0].len());
            let node = self.node(here);
            if there.iter().all(|value| *value == Value::Null) {
                output.note(Flaw::Reference, "", format_args!("{node} refers to no row of {}", target.class));
            } else {
                output.push(Triple::new(node, property.clone(), target.node(there)));
            }
        })
    }
}

/// Runs a query, and `each` on its rows on all cores.
fn map(
    document: &Document<'_>,
    database: &mut dyn Database,
    selected: &[String],
    from: &str,
    each: impl Fn(&[Value], &mut Output<'_>) + Sync,
) -> Result<(), Fault> {
    let produce = |hand_over: &mut dyn FnMut(Vec<Value>) -> bool| {
        let (mut block, mut bytes) = (Vec::new(), 0);
        database.rows(&format!("SELECT {} FROM {from}", selected.join(", ")), &mut |row| {
            bytes += row.iter().map(Value::size).sum::<usize>();
            block.append(row);
            if block.len() < BLOCK_VALUES && bytes < BLOCK_BYTES {
                return true;
            }
            bytes = 0;
            hand_over(std::mem::take(&mut block))
        })?;
        hand_over(block);
        Ok(())
    };
    document.spread(produce, |number, block| {
        let mut output = Output::new(document, number, b"", 0);
        block.chunks(selected.len()).for_each(|row| each(row, &mut output));
    })
}

fn read(document: &Document<'_>, database: &mut dyn Database, tables: &[Table]) -> Result<(), Fault> {
    let base = document.load.folder();
    document.declare("", &base);
    let class = |table: &Table| NamedNode::new_unchecked(joined(&base, &table.path, '/'));
    let tables: Vec<_> = tables
        .iter()
        .enumerate()
        .map(|(number, table)| Mapped { table, number, class: class(table) })
        .collect();
    for mapped in tables.iter().take_while(|_| !document.is_refused()) {
        let prefix = mapped.table.path.join("_").to_lowercase();
        if prefix.starts_with(|first: char| first.is_ascii_alphabetic()) && prefix.split('_').all(is_name) {
            document.declare(&prefix, &format!("{}#", mapped.class.as_str()));
        }
        let in_table = |cause| Fault::Table(mapped.table.path.join("."), Box::new(cause));
        mapped.read_rows(document, database).map_err(in_table)?;
        for key in mapped.table.foreign_keys.iter().take_while(|_| !document.is_refused()) {
            mapped.read_references(key, &tables[key.target], document, database).map_err(in_table)?;
        }
    }
    Ok(())
}
