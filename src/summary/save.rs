//! The summary as sections of a saved index.

use super::Summary;
use crate::graph::{BadSection, SectionWriter, Sections};
use std::io;

impl Summary {
    pub fn save(&self, out: &mut SectionWriter<'_>) -> io::Result<()> {
        let Self { schema, extents, kinds, middles, authority: _ } = self;
        out.json("summary.schema", schema)?;
        out.lists("summary.extents", extents)?;
        out.array("summary.middles", middles)?;
        out.array("summary.kinds", kinds)
    }

    pub fn restore(saved: &Sections) -> Result<Self, BadSection> {
        Ok(Self {
            schema: saved.json("summary.schema")?,
            extents: saved.lists("summary.extents")?,
            kinds: saved.array("summary.kinds")?,
            middles: saved.array("summary.middles")?,
            authority: Vec::new().into(),
        })
    }
}
