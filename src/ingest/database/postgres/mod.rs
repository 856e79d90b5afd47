//! A PostgreSQL database's catalogue.

mod address;
mod client;
mod scram;

pub(in crate::ingest) use address::{address, without_credentials};

use super::literal::{Kind, Value};
use super::{Column, Database, ForeignKey, Table, VIEW, quoted};
use crate::ingest::document::Document;
use crate::ingest::notes::Flaw;
use address::Address;
use client::Client;

/// One snapshot, and text forms that do not depend on the server's settings.
const BEGIN: &str = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
    SET LOCAL DateStyle = ISO; SET LOCAL TimeZone = UTC; SET LOCAL IntervalStyle = iso_8601;
    SET LOCAL bytea_output = hex; SET LOCAL extra_float_digits = 3; SET LOCAL search_path = pg_catalog";
const TABLES: &str = "SELECT c.oid, n.nspname, c.relname, c.relkind,
        has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT'),
        c.relrowsecurity AND row_security_active(c.oid)
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT c.relispartition
        AND n.nspname !~ '^pg_' AND n.nspname != 'information_schema'
    ORDER BY n.nspname, c.relname";

pub(in crate::ingest) fn read(document: &Document<'_>, address: &str) {
    let read = || {
        let mut client = Client::connect(&Address::parse(address)?).map_err(|error| error.to_string())?;
        query::<0>(&mut client, BEGIN)?;
        let tables = catalogue(document, &mut client)?;
        super::read(document, &mut client, &tables)
    };
    if let Err(cause) = read() {
        document.note(Flaw::Fatal, 0, cause);
    }
}

/// Rows of text, with nothing for a null.
fn query<const WIDTH: usize>(client: &mut Client, sql: &str) -> Result<Vec<[String; WIDTH]>, String> {
    let mut rows = Vec::new();
    client.rows(sql, &mut |row| {
        let mut values = row.drain(..);
        rows.push(std::array::from_fn(|_| {
            if let Some(Value::Text(text)) = values.next() { text } else { String::new() }
        }));
        true
    })?;
    Ok(rows)
}

/// How the catalogue refers to a table and to its columns.
struct Numbers {
    oid: String,
    columns: Vec<String>,
}

impl Numbers {
    /// The columns in an array such as `{2,1}`.
    fn positions(&self, array: &str) -> Vec<usize> {
        let position = |number| self.columns.iter().position(|known| known == number);
        array.split(['{', ',', '}']).filter_map(position).collect()
    }
}

fn catalogue(document: &Document<'_>, client: &mut Client) -> Result<Vec<Table>, String> {
    let (mut tables, mut numbers) = (Vec::new(), Vec::new());
    for [oid, schema, name, kind, readable, is_filtered] in query(client, TABLES)? {
        let is_view = kind == "v" || kind == "m";
        let cause = match () {
            _ if kind == "f" => Some("a foreign table"),
            _ if is_view && !document.load.options.input.views => Some(VIEW),
            _ => (readable != "t").then_some("this user may not read it"),
        };
        if let Some(cause) = cause {
            document.note(Flaw::View, 0, format_args!("{schema}.{name}: {cause}"));
            continue;
        }
        if is_filtered == "t" {
            document.note(
                Flaw::Hidden,
                0,
                format_args!("{schema}.{name}: row-level security may hide rows from this user"),
            );
        }
        let listed = format!(
            "SELECT a.attnum, a.attname, coalesce(b.typname, t.typname)
            FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid LEFT JOIN pg_type b ON b.oid = t.typbasetype
            WHERE a.attrelid = {oid} AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum"
        );
        let column =
            |[number, name, declared]: [String; 3]| (number, Column { name, kind: Kind::of(&declared) });
        let (column_numbers, columns) = query(client, &listed)?.into_iter().map(column).unzip();
        // A table that inherits is mapped by itself, but partitions are read through their parent.
        let sql = format!("{}{}.{}", if kind == "r" { "ONLY " } else { "" }, quoted(&schema), quoted(&name));
        let path = if schema == "public" { vec![name] } else { vec![schema, name] };
        let row_id = vec!["tableoid", "ctid"];
        let table = Table { path, sql, columns, primary_key: Vec::new(), row_id, foreign_keys: Vec::new() };
        tables.push(if is_view { table.numbered() } else { table });
        numbers.push(Numbers { oid, columns: column_numbers });
    }
    for (table, own) in tables.iter_mut().zip(&numbers) {
        let listed = format!(
            "SELECT contype, confrelid, conkey, confkey FROM pg_constraint
            WHERE conrelid = {} AND contype IN ('p', 'f') AND conparentid = 0 ORDER BY conname",
            own.oid
        );
        for [kind, target, here, there] in query(client, &listed)? {
            if kind == "p" {
                (table.primary_key, table.row_id) = (own.positions(&here), Vec::new());
            } else if let Some(target) = numbers.iter().position(|numbers| numbers.oid == target) {
                let columns =
                    own.positions(&here).into_iter().zip(numbers[target].positions(&there)).collect();
                table.foreign_keys.push(ForeignKey { target, columns });
            } else {
                let name = table.path.join(".");
                document.note(
                    Flaw::Reference,
                    0,
                    format_args!("table {name} refers to a table that is left out"),
                );
            }
        }
    }
    Ok(tables)
}
