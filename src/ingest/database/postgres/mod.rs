//! A PostgreSQL database's catalogue.

mod address;
mod client;
mod fault;
mod policies;
mod service;
mod settings;
mod tls;
mod uri;
mod verifier;

pub(super) use fault::{AddressFault, cause};
pub(in crate::ingest) use uri::{address, without_credentials};

use super::literal::{Kind, Value};
use super::{Column, Database, Fault, ForeignKey, Table, VIEW, quoted};
use crate::ingest::document::Document;
use crate::ingest::notes::Flaw;
use address::Address;
use postgres::Client;

/// One snapshot, and text forms that do not depend on the server's settings.
const BEGIN: &str = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
    SET LOCAL DateStyle = ISO; SET LOCAL TimeZone = UTC; SET LOCAL IntervalStyle = iso_8601;
    SET LOCAL bytea_output = hex; SET LOCAL extra_float_digits = 3; SET LOCAL search_path = pg_catalog";
const TABLES: &str = "SELECT c.oid, n.nspname, c.relname, c.relkind,
        has_schema_privilege(n.oid, 'USAGE')
            AND (has_table_privilege(c.oid, 'SELECT') OR has_any_column_privilege(c.oid, 'SELECT')),
        has_table_privilege(c.oid, 'SELECT'),
        c.relrowsecurity AND row_security_active(c.oid)
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT c.relispartition
        AND n.nspname !~ '^pg_' AND n.nspname != 'information_schema'
    ORDER BY n.nspname, c.relname";
/// Each column's number, name and built-in type, whether it is an array of that type, and whether it may be read. The
/// type lies beneath any number of domains, on either side of the array.
const COLUMNS: &str = "SELECT a.attnum, a.attname, b.typname, b.is_array,
        has_column_privilege(a.attrelid, a.attnum, 'SELECT')
    FROM pg_attribute a, LATERAL (
        WITH RECURSIVE layer (type, is_array, depth) AS (
            SELECT a.atttypid, false, 0
            UNION ALL
            SELECT coalesce(e.oid, t.typbasetype), l.is_array OR e.oid IS NOT NULL, l.depth + 1
            FROM layer l JOIN pg_type t ON t.oid = l.type
                LEFT JOIN pg_type e ON e.oid = t.typelem AND e.typarray = t.oid AND e.typdelim = ',' AND NOT l.is_array
            WHERE e.oid IS NOT NULL OR t.typtype = 'd')
        SELECT t.typname, l.is_array
        FROM layer l LEFT JOIN pg_type t ON t.oid = l.type AND t.typnamespace = 'pg_catalog'::regnamespace
        ORDER BY l.depth DESC LIMIT 1) b
    WHERE a.attnum > 0 AND NOT a.attisdropped";
/// Primary and foreign keys. The second come with the comparison by which the server itself enforces them: its
/// operators, and the collations of the target.
const KEYS: &str = "SELECT c.contype, c.confrelid, c.conkey, c.confkey, (
        SELECT string_agg(format('u.%I::%s%s OPERATOR(%s.%s) t.%I::%s',
            there.attname, format_type(o.oprleft, -1),
            ' COLLATE ' || l.collnamespace::regnamespace || '.' || quote_ident(l.collname),
            o.oprnamespace::regnamespace, o.oprname, here.attname, format_type(o.oprright, -1)), ' AND ')
        FROM unnest(c.conpfeqop, c.confkey, c.conkey) AS k (equals, there, here)
            JOIN pg_operator o ON o.oid = k.equals
            JOIN pg_attribute there ON there.attrelid = c.confrelid AND there.attnum = k.there
            JOIN pg_attribute here ON here.attrelid = c.conrelid AND here.attnum = k.here
            LEFT JOIN pg_collation l ON l.oid = there.attcollation)
    FROM pg_constraint c WHERE c.contype IN ('p', 'f') AND c.conparentid = 0";

pub(in crate::ingest) fn read(document: &Document<'_>, address: &str) {
    let read = || {
        let mut client = client::connect(&Address::parse(address, |name| std::env::var(name).ok())?)?;
        client.batch_execute(BEGIN)?;
        let tables = catalogue(document, &mut client)?;
        super::read(document, &mut client, &tables)
    };
    if let Err(cause) = read() {
        document.note(Flaw::Fatal, 0, cause);
    }
}

/// Rows of text, with nothing for a null.
fn query<const WIDTH: usize>(client: &mut Client, sql: &str) -> Result<Vec<[String; WIDTH]>, Fault> {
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

/// How the catalogue refers to a table and to the columns that may be read.
struct Numbers {
    oid: String,
    columns: Vec<String>,
    /// Without a grant on the whole table, its system columns cannot be read.
    is_granted: bool,
}

impl Numbers {
    /// The columns in an array such as `{2,1}`, if all may be read.
    fn positions(&self, array: &str) -> Option<Vec<usize>> {
        let position = |number| self.columns.iter().position(|known| known == number);
        array.trim_matches(['{', '}']).split(',').map(position).collect()
    }
}

/// How a query asks for a column. Money is asked for as a number, since its text depends on the server's locale.
fn selected([_, name, declared, is_array, _]: &[String; 5]) -> String {
    let (name, brackets) = (quoted(name), if is_array == "t" { "[]" } else { "" });
    if declared == "money" { format!("{name}::numeric{brackets} AS {name}") } else { name }
}

fn catalogue(document: &Document<'_>, client: &mut Client) -> Result<Vec<Table>, Fault> {
    let (mut tables, mut numbers) = (Vec::new(), Vec::new());
    for [oid, schema, name, kind, readable, granted, is_filtered] in query(client, TABLES)? {
        let note = |flaw, cause: &str| document.note(flaw, 0, format_args!("{schema}.{name}: {cause}"));
        let is_view = kind == "v" || kind == "m";
        let cause = match () {
            _ if kind == "f" => Some("a foreign table"),
            _ if is_view && !document.load.options.input.views => Some(VIEW),
            _ => (readable != "t").then_some("this user may not read it"),
        };
        if let Some(cause) = cause {
            note(Flaw::View, cause);
            continue;
        }
        // A table that inherits is mapped by itself, but partitions are read through their parent.
        let mut sql =
            format!("{}{}.{}", if kind == "r" { "ONLY " } else { "" }, quoted(&schema), quoted(&name));
        if is_filtered == "t" || is_view && policies::filter_view(client, &oid, &sql)? {
            note(Flaw::Hidden, "row-level security may hide rows from this user");
        }
        let listed = query(client, &format!("{COLUMNS} AND a.attrelid = {oid} ORDER BY a.attnum"))?;
        let (listed, closed): (Vec<[String; 5]>, _) = listed.into_iter().partition(|column| column[4] == "t");
        if !closed.is_empty() {
            let names = Vec::from_iter(closed.iter().map(|column| &*column[1])).join(", ");
            note(Flaw::View, &format!("this user may not read the columns {names}"));
        }
        let row_id = vec!["tableoid", "ctid"];
        if granted != "t" || listed.iter().any(|column| column[2] == "money") {
            let system = row_id.iter().filter(|_| granted == "t" && !is_view).map(|&name| name.to_owned());
            let names = Vec::from_iter(listed.iter().map(selected).chain(system)).join(", ");
            sql = format!("(SELECT {names} FROM {sql})");
        }
        let column = |[number, name, declared, is_array, _]: [String; 5]| {
            let kind = if declared == "money" { Kind::Decimal } else { Kind::of(&declared) };
            (number, Column { name, kind, is_array: is_array == "t" })
        };
        let (column_numbers, columns): (_, Vec<_>) = listed.into_iter().map(column).unzip();
        let path = if schema == "public" { vec![name] } else { vec![schema, name] };
        let table = Table { path, sql, columns, primary_key: Vec::new(), row_id, foreign_keys: Vec::new() };
        tables.push(if is_view { table.numbered("") } else { table });
        numbers.push(Numbers { oid, columns: column_numbers, is_granted: granted == "t" || is_view });
    }
    tables
        .into_iter()
        .zip(&numbers)
        .map(|(table, own)| with_keys(document, client, table, own, &numbers))
        .collect()
}

fn with_keys(
    document: &Document<'_>,
    client: &mut Client,
    mut table: Table,
    own: &Numbers,
    all: &[Numbers],
) -> Result<Table, Fault> {
    let listed = format!("{KEYS} AND c.conrelid = {} ORDER BY c.conname", own.oid);
    for [kind, target, here, there, condition] in query(client, &listed)? {
        let foreign_key = || {
            let target = all.iter().position(|numbers| numbers.oid == target)?;
            all[target].positions(&there)?;
            Some(ForeignKey { target, columns: own.positions(&here)?, condition })
        };
        match (&*kind, own.positions(&here)) {
            (_, None) => {}
            ("p", Some(key)) => (table.primary_key, table.row_id) = (key, Vec::new()),
            _ => match foreign_key() {
                Some(key) => table.foreign_keys.push(key),
                None => {
                    let name = table.path.join(".");
                    document.note(
                        Flaw::Reference,
                        0,
                        format_args!("table {name} refers to a key that is left out"),
                    );
                }
            },
        }
    }
    // The scan and each join must number the rows alike.
    Ok(if own.is_granted || table.row_id.is_empty() {
        table
    } else {
        table.numbered("ORDER BY ROW(r.*)::text")
    })
}
