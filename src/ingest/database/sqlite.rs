//! A SQLite file's catalogue and rows.

use super::literal::{Kind, Value};
use super::{Column, Database, Fault, ForeignKey, Table, VIEW, quoted};
use crate::ingest::document::Document;
use crate::ingest::notes::Flaw;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags, Params, Result, Row};
use std::path::{Path, PathBuf};

/// The columns of a table that are indexed by a collation which SQLite itself lacks.
const OWN_COLLATIONS: &str =
    "SELECT part.name FROM pragma_index_list(?) AS list, pragma_index_xinfo(list.name) AS part
    WHERE part.name IS NOT NULL AND upper(part.coll) NOT IN ('BINARY', 'NOCASE', 'RTRIM')";

pub(in crate::ingest) fn read(document: &Document<'_>, path: &Path) {
    let open = |path: &Path| {
        let connection = Connection::open_with_flags(
            path,
            OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX | OpenFlags::SQLITE_OPEN_URI,
        )?;
        connection.collation_needed(|connection, name| connection.create_collation(name, caseless))?;
        connection.execute_batch("PRAGMA trusted_schema = OFF; PRAGMA cache_size = -65536; BEGIN")?;
        Result::<_>::Ok((catalogue(document, &connection)?, connection))
    };
    let opened = open(&Path::new(".").join(path))
        .or_else(|error| open(&as_immutable(path).ok_or(error)?))
        .map_err(Fault::from);
    if let Err(cause) =
        opened.and_then(|(tables, mut connection)| super::read(document, &mut connection, &tables))
    {
        document.note(Flaw::Fatal, 0, cause);
    }
}

/// Stands in for a collation that only the file's own application has. Its order is a guess, so no query may search
/// an index by it.
fn caseless(a: &str, b: &str) -> std::cmp::Ordering {
    a.chars().flat_map(char::to_lowercase).cmp(b.chars().flat_map(char::to_lowercase))
}

/// Reading a file in WAL mode writes beside it, which a read-only folder forbids. With no journal there, the
/// file is complete and can be read alone.
fn as_immutable(path: &Path) -> Option<PathBuf> {
    let path = path.to_str()?;
    let has_journal = ["-wal", "-journal"].iter().any(|end| Path::new(&format!("{path}{end}")).exists());
    let escaped = percent_encoding::utf8_percent_encode(path, percent_encoding::NON_ALPHANUMERIC);
    (!has_journal).then(|| format!("file:{escaped}?immutable=1").into())
}

fn query<T>(connection: &Connection, sql: &str, parameters: impl Params) -> Result<Vec<T>>
where
    T: for<'a> TryFrom<&'a Row<'a>, Error = rusqlite::Error>,
{
    connection.prepare(sql)?.query_map(parameters, |row| T::try_from(row))?.collect()
}

fn catalogue(document: &Document<'_>, connection: &Connection) -> Result<Vec<Table>> {
    let listed = r"SELECT name, type, wr FROM pragma_table_list
        WHERE schema = 'main' AND type != 'shadow' AND name NOT LIKE 'sqlite\_%' ESCAPE '\' ORDER BY name";
    let mut tables = Vec::new();
    for (name, kind, without_rowid) in query::<(String, String, bool)>(connection, listed, [])? {
        let is_view = kind == "view";
        if kind != "table" && !(is_view && document.load.options.input.views) {
            let cause = if is_view { VIEW } else { "a virtual table" };
            document.note(Flaw::View, 0, format_args!("{name}: {cause}"));
            continue;
        }
        let columns: Vec<(String, String, u32)> =
            query(connection, "SELECT name, type, pk FROM pragma_table_xinfo(?)", [&name])?;
        let mut primary_key: Vec<_> = (0..columns.len()).filter(|&column| columns[column].2 > 0).collect();
        primary_key.sort_by_key(|&column| columns[column].2);
        let columns: Vec<_> = columns
            .into_iter()
            .map(|(name, declared, _)| Column { name, kind: Kind::of(&declared), is_array: false })
            .collect();
        let row_id = ["rowid", "_rowid_", "oid"]
            .into_iter()
            .find(|name| !without_rowid && position(&columns, name).is_none());
        if row_id.is_none() && primary_key.is_empty() && !is_view {
            document.note(
                Flaw::Fatal,
                0,
                format_args!("table {name}: no key, and columns hide every name of its rowid"),
            );
        }
        let (sql, row_id) = (quoted(&name), Vec::from_iter(row_id));
        let table = Table { path: vec![name], sql, columns, primary_key, row_id, foreign_keys: Vec::new() };
        tables.push(if is_view { table.numbered("") } else { table });
    }
    for number in 0..tables.len() {
        let name = tables[number].path[0].clone();
        let listed = r#"SELECT id, "table", "from", "to" FROM pragma_foreign_key_list(?) ORDER BY id, seq"#;
        for parts in query::<KeyPart>(connection, listed, [&name])?.chunk_by(|a, b| a.0 == b.0) {
            let collated = query(connection, OWN_COLLATIONS, [&parts[0].1])?;
            match foreign_key(&tables, number, parts, &collated) {
                Some(key) => tables[number].foreign_keys.push(key),
                None => document.note(
                    Flaw::Reference,
                    0,
                    format_args!("table {name}: {} has no such key", parts[0].1),
                ),
            }
        }
    }
    Ok(tables)
}

/// The key's number, the target table, a column, and the target's column unless it is in the primary key.
type KeyPart = (i64, String, String, Option<String>);

fn position(columns: &[Column], name: &str) -> Option<usize> {
    columns.iter().position(|column| column.name.eq_ignore_ascii_case(name))
}

/// SQLite does not check that a foreign key's target exists.
fn foreign_key(
    tables: &[Table],
    source: usize,
    parts: &[KeyPart],
    collated: &[(String,)],
) -> Option<ForeignKey> {
    let target = tables.iter().position(|table| table.path[0].eq_ignore_ascii_case(&parts[0].1))?;
    let part = |(index, (_, _, here, there)): (usize, &KeyPart)| {
        let Table { columns, primary_key, sql, .. } = &tables[target];
        let there = there.as_ref().map_or(primary_key.get(index).copied(), |name| position(columns, name))?;
        let (u, t) = (quoted(&columns[there].name), quoted(here));
        let condition = match collated.iter().any(|(name,)| *name == columns[there].name) {
            // The very same text, or else one that differs in case alone.
            true => format!(
                "u.{u} = t.{t} COLLATE keysparq_caseless AND (u.{u} = t.{t} COLLATE BINARY
                    OR t.{t} COLLATE BINARY NOT IN (SELECT {u} FROM {sql} WHERE {u} IS NOT NULL))"
            ),
            false => format!("u.{u} = t.{t}"),
        };
        Some((position(&tables[source].columns, here)?, condition))
    };
    let (columns, conditions): (_, Vec<_>) = parts.iter().enumerate().map(part).collect::<Option<_>>()?;
    Some(ForeignKey { target, columns, condition: conditions.join(" AND ") })
}

fn value(value: ValueRef<'_>) -> Value {
    match value {
        ValueRef::Null => Value::Null,
        ValueRef::Integer(number) => Value::Integer(number),
        ValueRef::Real(number) => Value::Real(number),
        ValueRef::Blob(bytes) => Value::Blob(bytes.to_vec()),
        ValueRef::Text(bytes) => Value::text(bytes),
    }
}

impl Database for Connection {
    fn rows(&mut self, sql: &str, take: &mut dyn FnMut(&mut Vec<Value>) -> bool) -> Result<(), Fault> {
        let mut statement = self.prepare(sql)?;
        let (width, mut values) = (statement.column_count(), Vec::new());
        let mut rows = statement.query([])?;
        while let Some(row) = rows.next()? {
            for column in 0..width {
                values.push(value(row.get_ref(column)?));
            }
            if !take(&mut values) {
                break;
            }
        }
        Ok(())
    }
}
