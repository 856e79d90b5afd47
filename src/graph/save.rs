//! The [`Graph`] as sections of a saved index.

use super::remote::Remote;
use super::sections::{BadSection, SectionWriter, Sections, spans};
use super::shortcuts::Overlay;
use super::{Adjacency, Graph, Repairs, Shortcut, TermId, Terms};
use rayon::prelude::*;
use std::io;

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
                && (saved.untouched
                    || spans(&side.starts, side.targets.len())
                        && are_known(&side.predicates, ids)
                        && [&side.targets, &side.sources.items].iter().all(|ids| are_known(ids, terms)));
            BadSection::unless(sound, &name).map(|()| side)
        };
        let (outgoing, incoming) = rayon::join(|| side("outgoing"), || side("incoming"));
        Ok([outgoing?, incoming?])
    }
}

impl Terms {
    fn save(&self, out: &mut SectionWriter<'_>, name: &str) -> io::Result<()> {
        out.array(&format!("{name}.bytes"), &self.bytes)?;
        out.array(&format!("{name}.starts"), &self.starts)
    }

    fn restore(saved: &Sections, name: &str) -> Result<Self, BadSection> {
        let (bytes, starts) =
            (saved.array(&format!("{name}.bytes"))?, saved.array::<u64>(&format!("{name}.starts"))?);
        // A term's first byte tells its sort, and the rest is UTF-8.
        let is_term = |ends: &[u64]| {
            let form = bytes.get(ends[0] as usize..ends[1] as usize).and_then(<[u8]>::split_first);
            form.is_some_and(|(_, text)| str::from_utf8(text).is_ok())
        };
        let whole = starts.last() == Some(&(bytes.len() as u64))
            && (saved.untouched || starts.par_windows(2).all(is_term));
        BadSection::unless(whole, name).map(|()| Self::new(bytes, starts))
    }
}

impl Graph {
    pub fn save(&self, out: &mut SectionWriter<'_>) -> io::Result<()> {
        self.terms.save(out, "graph.terms")?;
        let layers = std::iter::successors(self.terms.computed.as_ref(), |terms| terms.computed.as_ref());
        layers.enumerate().try_for_each(|(layer, terms)| terms.save(out, &format!("model.terms{layer}")))?;
        out.array("graph.predicates", &self.predicates)?;
        out.array("graph.sizes", &self.sizes)?;
        self.outgoing.save(out, "graph.outgoing")?;
        self.incoming.save(out, "graph.incoming")?;
        self.origin.iter().try_for_each(|origin| out.json("graph.origin", origin))?;
        self.remote.save(out)?;
        self.repairs.save(out)?;
        let Some(Overlay { shortcuts, sizes, sides }) = &self.overlay else { return Ok(()) };
        out.json("shortcuts.routes", &&shortcuts[..])?;
        out.array("shortcuts.sizes", sizes)?;
        sides[0].save(out, "shortcuts.outgoing")?;
        sides[1].save(out, "shortcuts.incoming")
    }

    /// Reads the stated triples in place. Every offset and id in them is in range.
    pub fn restore(saved: &Sections) -> Result<Self, BadSection> {
        let terms = Terms::restore(saved, "graph.terms")?;
        let (predicates, sizes) = (saved.array("graph.predicates")?, saved.array("graph.sizes")?);
        let sound = are_known(&predicates, terms.len()) && predicates.len() == sizes.len();
        BadSection::unless(sound, "graph.predicates")?;
        let [outgoing, incoming] =
            Adjacency::restore(saved, "graph", [terms.len(), sizes.len(), terms.len()])?;
        let remote = Remote::restore(saved, terms.len(), &predicates)?;
        let origin = saved.has("graph.origin").then(|| saved.json("graph.origin")).transpose()?;
        let (repairs, properties) = (Repairs::restore(saved, terms.len())?, predicates.clone());
        Ok(Self {
            outgoing,
            incoming,
            terms,
            predicates,
            properties,
            sizes,
            overlay: None,
            remote,
            origin,
            repairs,
            base: None,
            provenance: Default::default(),
        })
    }

    /// Adds the semantic model's values and shortcuts, which like a summary are only good for the build that saved them.
    pub fn restore_model(&mut self, saved: &Sections) -> Result<(), BadSection> {
        let layers = (0..).take_while(|layer| saved.has(&format!("model.terms{layer}.bytes"))).count();
        for layer in (0..layers).rev() {
            let mut terms = Terms::restore(saved, &format!("model.terms{layer}"))?;
            terms.computed = self.terms.computed.take();
            self.terms.computed = Some(terms.into());
        }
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
