//! Named sections of flat arrays in one file, and the [`Graph`] as such sections.
//!
//! Sections are aligned, so that a mapped file is read in place. A table of them ends the file. A
//! reader ignores sections that it does not know, so a feature can add its own to any format.

use super::remote::Remote;
use super::shortcuts::Overlay;
use super::{Adjacency, Array, Graph, Lists, Shortcut, TermId, Terms};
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
}

impl Sections {
    pub fn new(bytes: Array<u8>) -> Result<Self, BadSection> {
        let table = bytes.split_last_chunk().and_then(|(body, length)| {
            let start = body.len().checked_sub(u64::from_le_bytes(*length).try_into().ok()?)?;
            serde_json::from_slice(&body[start..]).ok()
        });
        Ok(Self { table: table.ok_or_else(|| BadSection("table".into()))?, bytes })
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
        BadSection::unless(spans(&starts, items.len()), name)?;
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

fn are_known(ids: &[TermId], terms: usize) -> bool {
    ids.iter().map(|id| id.index()).max().is_none_or(|id| id < terms)
}

impl Adjacency {
    fn save(&self, out: &mut SectionWriter<'_>, name: &str) -> io::Result<()> {
        out.array(&format!("{name}.starts"), &self.starts)?;
        out.array(&format!("{name}.predicates"), &self.predicates)?;
        out.array(&format!("{name}.targets"), &self.targets)?;
        out.lists(&format!("{name}.sources"), &self.sources)
    }

    /// Both directions, for so many terms and predicates, whose ids are all below `ids`.
    fn restore(
        saved: &Sections,
        name: &str,
        [terms, predicates, ids]: [usize; 3],
    ) -> Result<[Self; 2], BadSection> {
        let side = |direction: &str| {
            let name = format!("{name}.{direction}");
            let side = Self {
                starts: saved.array(&format!("{name}.starts"))?,
                predicates: saved.array(&format!("{name}.predicates"))?,
                targets: saved.array(&format!("{name}.targets"))?,
                sources: saved.lists(&format!("{name}.sources"))?,
            };
            let sound = side.starts.len() == terms + 1
                && side.sources.starts.len() == predicates + 1
                && side.predicates.len() == side.targets.len()
                && spans(&side.starts, side.targets.len())
                && are_known(&side.predicates, ids)
                && [&side.targets, &side.sources.items].iter().all(|ids| are_known(ids, terms));
            BadSection::unless(sound, &name).map(|()| side)
        };
        let (outgoing, incoming) = rayon::join(|| side("outgoing"), || side("incoming"));
        Ok([outgoing?, incoming?])
    }
}

impl Graph {
    pub fn save(&self, out: &mut SectionWriter<'_>) -> io::Result<()> {
        out.array("graph.terms.bytes", &self.terms.bytes)?;
        out.array("graph.terms.starts", &self.terms.starts)?;
        out.array("graph.predicates", &self.predicates)?;
        out.array("graph.sizes", &self.sizes)?;
        self.outgoing.save(out, "graph.outgoing")?;
        self.incoming.save(out, "graph.incoming")?;
        self.origin.iter().try_for_each(|origin| out.json("graph.origin", origin))?;
        self.remote.save(out)?;
        let Some(Overlay { shortcuts, sizes, sides }) = &self.overlay else { return Ok(()) };
        out.json("shortcuts.routes", &&shortcuts[..])?;
        out.array("shortcuts.sizes", sizes)?;
        sides[0].save(out, "shortcuts.outgoing")?;
        sides[1].save(out, "shortcuts.incoming")
    }

    /// Reads the stated triples in place. Every offset and id in them is in range.
    pub fn restore(saved: &Sections) -> Result<Self, BadSection> {
        let (bytes, starts) = (saved.array("graph.terms.bytes")?, saved.array::<u64>("graph.terms.starts")?);
        let whole = starts.last() == Some(&(bytes.len() as u64)) && starts.is_sorted_by(|a, b| a < b);
        BadSection::unless(whole, "graph.terms")?;
        let terms = Terms::new(bytes, starts);
        let (predicates, sizes) = (saved.array("graph.predicates")?, saved.array("graph.sizes")?);
        let sound = are_known(&predicates, terms.len()) && predicates.len() == sizes.len();
        BadSection::unless(sound, "graph.predicates")?;
        let [outgoing, incoming] =
            Adjacency::restore(saved, "graph", [terms.len(), sizes.len(), terms.len()])?;
        let remote = Remote::restore(saved, terms.len(), &predicates)?;
        let origin = saved.has("graph.origin").then(|| saved.json("graph.origin")).transpose()?;
        let properties = predicates.clone();
        Ok(Self { outgoing, incoming, terms, predicates, properties, sizes, overlay: None, remote, origin })
    }

    /// Adds the shortcuts, which like a summary are only good for the build that saved them.
    pub fn restore_shortcuts(&mut self, saved: &Sections) -> Result<(), BadSection> {
        if saved.has("shortcuts.routes") {
            let (shortcuts, sizes) =
                (saved.json::<Vec<Shortcut>>("shortcuts.routes")?, saved.array("shortcuts.sizes")?);
            BadSection::unless(shortcuts.len() == sizes.len(), "shortcuts.sizes")?;
            let terms = self.terms.len();
            let sides = Adjacency::restore(saved, "shortcuts", [terms, sizes.len(), terms + sizes.len()])?;
            self.set_overlay(Some(Overlay { shortcuts: shortcuts.into(), sizes, sides }));
        }
        Ok(())
    }
}
