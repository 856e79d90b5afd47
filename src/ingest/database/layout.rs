//! Which columns and rows of a workbook's sheets are hidden, which calamine does not tell.

use calamine::XlsxError;
use quick_xml::events::Event;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader};
use std::ops::RangeInclusive;
use std::path::Path;
use zip::ZipArchive;

/// An element's attributes by their local names.
type Attributes = BTreeMap<String, String>;

#[derive(Default)]
pub(super) struct Hidden {
    /// Counted from 0.
    pub columns: Vec<RangeInclusive<u32>>,
    pub rows: usize,
}

pub(super) struct Layout {
    archive: ZipArchive<BufReader<File>>,
    /// The part that holds each sheet, by the sheet's name.
    parts: BTreeMap<String, String>,
}

impl Layout {
    pub fn open(path: &Path) -> Result<Self, XlsxError> {
        let archive = ZipArchive::new(BufReader::new(File::open(path)?)).map_err(io::Error::from)?;
        let (mut layout, mut targets) = (Self { archive, parts: BTreeMap::new() }, BTreeMap::new());
        layout.scan("xl/_rels/workbook.xml.rels", &["Relationship"], |_, mut own| {
            targets.extend(own.remove("Id").zip(own.remove("Target")));
        })?;
        let part = |target: &String| target.strip_prefix('/').map_or(format!("xl/{target}"), str::to_owned);
        let mut parts = BTreeMap::new();
        layout.scan("xl/workbook.xml", &["sheet"], |_, mut own| {
            parts.extend(own.remove("name").zip(own.get("id").and_then(|id| targets.get(id)).map(part)));
        })?;
        Ok(Self { parts, ..layout })
    }

    pub fn hidden(&mut self, sheet: &str) -> Result<Hidden, XlsxError> {
        let part =
            self.parts.get(sheet).cloned().ok_or_else(|| XlsxError::WorksheetNotFound(sheet.into()))?;
        let mut hidden = Hidden::default();
        self.scan(&part, &["col", "row"], |name, own| {
            let number = |key: &str| own.get(key)?.parse::<f64>().ok();
            let place = |key: &str| number(key).map(|place| (place as u32).saturating_sub(1));
            let is_hidden = own.get("hidden").is_some_and(|flag| flag == "1" || flag == "true");
            if name == "row" {
                hidden.rows += usize::from(is_hidden);
            } else if is_hidden || number("width") == Some(0.0) {
                hidden.columns.extend(place("min").map(|first| first..=place("max").unwrap_or(first)));
            }
        })?;
        Ok(hidden)
    }

    /// Calls `take` for each element of a part that has one of some names.
    fn scan(&mut self, part: &str, names: &[&str], mut take: impl FnMut(&str, Attributes)) -> io::Result<()> {
        let is_part =
            |name: &[u8]| String::from_utf8_lossy(name).replace('\\', "/").eq_ignore_ascii_case(part);
        let number = self.archive.file_names_raw().position(is_part);
        let number = number.ok_or_else(|| io::Error::other(format!("the workbook lacks its part {part}")))?;
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(self.archive.by_index(number)?));
        let mut buffer = Vec::new();
        loop {
            buffer.clear();
            let tag = match reader.read_event_into(&mut buffer).map_err(io::Error::other)? {
                Event::Start(tag) | Event::Empty(tag) => tag,
                Event::Eof => return Ok(()),
                _ => continue,
            };
            let Some(name) = names.iter().find(|name| name.as_bytes() == tag.local_name().as_ref()) else {
                continue;
            };
            let attributes = tag.attributes().flatten().filter_map(|own| {
                let value = own.decode_and_unescape_value(reader.decoder()).ok()?;
                Some((
                    String::from_utf8_lossy(own.key.local_name().as_ref()).into_owned(),
                    value.into_owned(),
                ))
            });
            take(name, attributes.collect());
        }
    }
}
