//! `keysparq index`.

use super::Outcome;
use super::data::Data;
use super::terminal::{self, counted};
use crate::Engine;
use indicatif::DecimalBytes;
use std::path::PathBuf;
use std::time::Instant;

/// Save the data with its summary and keyword index, so that --data opens it at once
#[derive(clap::Args)]
pub(super) struct Index {
    /// A new or empty folder, or an index to replace
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// Also save the 2-hop cover, from which `connections` reads its paths
    #[arg(long)]
    cover: bool,
    #[command(flatten)]
    data: Data,
}

impl Index {
    pub fn run(self) -> anyhow::Result<Outcome> {
        // Saving the demo over a real index, for want of an argument, would be a costly slip.
        anyhow::ensure!(!self.data.paths.is_empty(), "name what to index with --data");
        Engine::check_save(&self.out)?;
        let started = Instant::now();
        let engine = self.data.open()?;
        if self.cover {
            let cover = engine.build_cover();
            let paths = counted(cover.stored_paths as usize, "path", "paths");
            terminal::note(&format!("The cover holds {paths} ({}).", DecimalBytes(cover.bytes)));
        }
        let size = DecimalBytes(engine.save(&self.out)?);
        let (triples, seconds) =
            (counted(engine.triple_count(), "triple", "triples"), started.elapsed().as_secs_f32());
        terminal::note(&format!("Indexed {triples} into {} ({size}) in {seconds:.1} s.", self.out.display()));
        Ok(Outcome::Done)
    }
}
