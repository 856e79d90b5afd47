//! Stands in for `database` in a build without the `databases` feature.

use super::document::{Document, Findings, Load};
use crate::error::Error;
use std::path::Path;

pub(super) use {
    refuse as read_delimited, refuse as read_postgres, refuse as read_sqlite, refuse as read_workbook,
};

pub(super) fn read_grids(_: &Load<'_>, _: &mut Findings) -> Result<(), Error> {
    Ok(())
}

pub(super) fn address(path: &Path) -> Option<&str> {
    path.to_str().filter(|text| text.starts_with("postgresql://") || text.starts_with("postgres://"))
}

pub(super) fn without_credentials(_: &str) -> String {
    "PostgreSQL".into()
}

pub(super) fn refuse<T>(document: &Document<'_>, _: T) {
    document.note(
        super::notes::Flaw::Fatal,
        0,
        "reading a database or a table needs the Cargo feature `databases`",
    );
}
