//! The summary as sections of a saved index.

use super::Summary;
use crate::graph::{BadSection, Lists, SectionWriter, Sections};
use std::io;

impl Summary {
    pub fn save(&self, out: &mut SectionWriter<'_>) -> io::Result<()> {
        let Self { schema, extents, kinds, middles, authority: _ } = self;
        out.json("summary.schema", schema)?;
        out.lists("summary.extents", &Lists::new(extents.iter().map(|extent| extent.to_vec())))?;
        out.array("summary.middles", middles)?;
        out.array("summary.kinds", kinds)
    }

    pub fn restore(saved: &Sections) -> Result<Self, BadSection> {
        let extents = saved.lists("summary.extents")?;
        Ok(Self {
            schema: saved.json("summary.schema")?,
            extents: (0..extents.starts.len().saturating_sub(1)).map(|place| extents.get(place)).collect(),
            kinds: saved.array("summary.kinds")?,
            middles: saved.array("summary.middles")?,
            authority: Vec::new().into(),
        })
    }
}
