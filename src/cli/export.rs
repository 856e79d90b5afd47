//! `keysparq export`.

use super::Outcome;
use super::data::Data;
use oxigraph::io::{RdfFormat, RdfSerializer};
use std::io::Write;

/// Print the triples as they were loaded: merged, repaired, and without hidden properties
#[derive(clap::Args)]
pub(super) struct Export {
    /// The syntax to write
    #[arg(long, short, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    data: Data,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    #[value(alias = "nt")]
    Ntriples,
    #[value(alias = "ttl")]
    Turtle,
}

impl Export {
    pub fn run(self, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        let engine = self.data.open()?;
        engine.needs_whole_graph("export")?;
        engine.check_all()?;
        let serializer = match self.format {
            Format::Ntriples => RdfSerializer::from_format(RdfFormat::NTriples),
            Format::Turtle => {
                let plain = RdfSerializer::from_format(RdfFormat::Turtle);
                // A namespace that is no IRI by itself is written out in full.
                engine.summary().prefixes.into_iter().fold(plain, |serializer, (prefix, namespace)| {
                    serializer.clone().with_prefix(prefix, namespace).unwrap_or(serializer)
                })
            }
        };
        let mut writer = serializer.for_writer(out);
        engine.triples().try_for_each(|triple| writer.serialize_triple(&triple))?;
        writer.finish()?;
        Ok(Outcome::Done)
    }
}
