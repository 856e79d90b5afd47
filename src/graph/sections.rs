//! Named sections of flat arrays in one file.
//!
//! Sections are aligned, so that a mapped file is read in place. A table of them ends the file. A
//! reader ignores sections that it does not know, so a feature can add its own to any format.

use super::{Array, Lists};
use bytemuck::Pod;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::Range;

const ALIGNMENT: usize = 64;

pub(crate) struct SectionWriter<'a> {
    out: &'a mut dyn Write,
    written: usize,
    table: BTreeMap<String, Range<usize>>,
}

impl<'a> SectionWriter<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self { out, written: 0, table: BTreeMap::new() }
    }

    pub fn array<T: Pod>(&mut self, name: &str, items: &[T]) -> io::Result<()> {
        let bytes: &[u8] = bytemuck::cast_slice(items);
        let start = self.written.next_multiple_of(ALIGNMENT);
        self.out.write_all(&[0; ALIGNMENT][..start - self.written])?;
        self.out.write_all(bytes)?;
        self.written = start + bytes.len();
        self.table.insert(name.into(), start..self.written);
        Ok(())
    }

    pub fn lists<T: Pod>(&mut self, name: &str, lists: &Lists<T>) -> io::Result<()> {
        self.array(&format!("{name}.starts"), &lists.starts)?;
        self.array(&format!("{name}.items"), &lists.items)
    }

    pub fn json(&mut self, name: &str, value: &impl Serialize) -> io::Result<()> {
        self.array(name, &serde_json::to_vec(value)?)
    }

    pub fn finish(self) -> io::Result<()> {
        let table = serde_json::to_vec(&self.table)?;
        self.out.write_all(&table)?;
        self.out.write_all(&(table.len() as u64).to_le_bytes())
    }
}

/// The name of a section that is missing, or that does not hold what it should.
#[derive(Debug, thiserror::Error)]
#[error("its section {0:?} is missing or malformed")]
pub(crate) struct BadSection(pub String);

impl BadSection {
    pub fn unless(sound: bool, name: &str) -> Result<(), Self> {
        if sound { Ok(()) } else { Err(Self(name.into())) }
    }
}

#[derive(Clone)]
pub(crate) struct Sections {
    bytes: Array<u8>,
    table: BTreeMap<String, Range<usize>>,
    /// The file is as its build left it, so checks that read whole sections are left out.
    pub untouched: bool,
}

impl Sections {
    pub fn new(bytes: Array<u8>) -> Result<Self, BadSection> {
        let table = bytes.split_last_chunk().and_then(|(body, length)| {
            let start = body.len().checked_sub(u64::from_le_bytes(*length).try_into().ok()?)?;
            serde_json::from_slice(&body[start..]).ok()
        });
        Ok(Self { table: table.ok_or_else(|| BadSection("table".into()))?, bytes, untouched: false })
    }

    pub fn has(&self, name: &str) -> bool {
        self.table.contains_key(name)
    }

    pub fn array<T: Pod>(&self, name: &str) -> Result<Array<T>, BadSection> {
        let range = self.table.get(name).filter(|range| {
            self.bytes
                .get((*range).clone())
                .is_some_and(|bytes| bytemuck::try_cast_slice::<u8, T>(bytes).is_ok())
        });
        let bytes = self.bytes.slice(range.ok_or_else(|| BadSection(name.into()))?.clone());
        Ok(Array::within(bytes.into(), |bytes: &Array<u8>| bytemuck::cast_slice(bytes)))
    }

    pub fn lists<T: Pod>(&self, name: &str) -> Result<Lists<T>, BadSection> {
        let (starts, items) = (self.array(&format!("{name}.starts"))?, self.array(&format!("{name}.items"))?);
        BadSection::unless(self.untouched || spans(&starts, items.len()), name)?;
        Ok(Lists { starts, items })
    }

    pub fn json<T: DeserializeOwned>(&self, name: &str) -> Result<T, BadSection> {
        serde_json::from_slice(&self.array::<u8>(name)?).map_err(|_| BadSection(name.into()))
    }
}

/// Whether `starts` cuts an array of this length into consecutive parts.
pub(super) fn spans(starts: &[u32], length: usize) -> bool {
    starts.first() == Some(&0) && starts.last().map(|&end| end as usize) == Some(length) && starts.is_sorted()
}
