//! `keysparq index`.

use super::Outcome;
use super::budget::Budget;
use super::data::Data;
use super::progress::with_progress;
use super::terminal::{self, counted};
use crate::endpoint::EndpointSource;
use crate::engine::{Engine, Phase};
use crate::error::Error;
use indicatif::{DecimalBytes, HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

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
    budget: Budget,
    #[command(flatten)]
    data: Data,
    #[command(flatten)]
    endpoint: Endpoint,
}

#[derive(clap::Args)]
#[command(next_help_heading = "SPARQL endpoint")]
struct Endpoint {
    /// Index an endpoint, which keeps the relations and answers the searches. Credentials come from
    /// KEYSPARQ_ENDPOINT_TOKEN, or KEYSPARQ_ENDPOINT_USER and KEYSPARQ_ENDPOINT_PASSWORD
    #[arg(long = "endpoint", value_name = "URL", conflicts_with_all = ["paths", "base_iri"])]
    url: Option<String>,
    /// A named graph to read; can be repeated [default: the endpoint's default graph]
    #[arg(long = "graph", value_name = "IRI", requires = "url")]
    graphs: Vec<String>,
    /// Index text in this language only, beside text that has none; can be repeated
    #[arg(long = "language", value_name = "TAG", requires = "url")]
    languages: Vec<String>,
    /// Index the values of this property only, beside names; can be repeated
    #[arg(long = "property", value_name = "IRI", requires = "url")]
    properties: Vec<String>,
    /// Copy the relations too, so that the index needs no endpoint
    #[arg(long, requires = "url")]
    copy: bool,
    /// As --copy, but the endpoint still answers the query that a visitor chooses
    #[arg(long, requires = "url")]
    live: bool,
}

impl Endpoint {
    /// Pages are kept beside the index, since its own folder may hold nothing else.
    fn source(self, out: &Path) -> anyhow::Result<Option<EndpointSource>> {
        let Self { url: Some(url), graphs, languages, properties, copy, live } = self else {
            return Ok(None);
        };
        let mut journal = std::path::absolute(out)?.components().collect::<PathBuf>().into_os_string();
        journal.push(".partial");
        let journal = Some(PathBuf::from(journal));
        Ok(Some(EndpointSource {
            url,
            graphs,
            languages,
            properties,
            copy: copy || live,
            live,
            journal,
            progress: None,
        }))
    }
}

/// The age of a folder's oldest file.
fn age(folder: &Path) -> Option<Duration> {
    let files = std::fs::read_dir(folder).ok()?;
    files.filter_map(|file| file.ok()?.metadata().ok()?.modified().ok()?.elapsed().ok()).max()
}

fn read_endpoint(source: &EndpointSource, data: &Data) -> anyhow::Result<Engine> {
    if let Some((folder, age)) =
        source.journal.as_ref().and_then(|folder| Some((folder.display(), age(folder)?)))
    {
        let age = HumanDuration(age);
        terminal::note(&format!(
            "Going on from the pages in {folder}, read up to {age} ago. Delete it to start afresh."
        ));
    }
    let style = ProgressStyle::with_template(
        "{msg} {wide_bar:.cyan/dim} {human_pos} of {human_len} triples, {elapsed}",
    )?;
    let bar = ProgressBar::new(0).with_style(style).with_finish(ProgressFinish::AndClear);
    bar.set_message("Counting");
    bar.enable_steady_tick(Duration::from_millis(250));
    let progress = move |done: u64, total: u64| {
        bar.set_message(if done < total { "Reading" } else { "Summarising" });
        bar.set_length(total);
        bar.set_position(done);
    };
    let shown = EndpointSource { progress: Some(Arc::new(progress)), ..source.clone() };
    let options = data.options()?;
    let engine = Engine::from_endpoint(&shown, &options.config);
    drop(shown);
    // Only a journal with no pages can be removed in this way.
    let kept =
        source.journal.as_ref().filter(|folder| std::fs::remove_dir(folder).is_err() && folder.exists());
    if let (Err(error @ Error::Endpoint(_)), Some(folder)) = (&engine, kept) {
        anyhow::bail!(
            "{error}\nWhat was read is kept in {}: run the same command to go on.",
            folder.display()
        );
    }
    let engine = engine?;
    engine.warnings().iter().for_each(|warning| terminal::warning(warning));
    anyhow::ensure!(!options.strict || engine.warnings().is_empty(), "--strict allows no warnings");
    Ok(engine)
}

impl Index {
    pub fn run(self) -> anyhow::Result<Outcome> {
        // Saving the demo over a real index, for want of an argument, would be a costly slip.
        let source = self.endpoint.source(&self.out)?;
        anyhow::ensure!(
            source.is_some() || !self.data.paths.is_empty(),
            "name what to index with --data or --endpoint"
        );
        crate::saved::check_target(&self.out)?;
        self.budget.apply(&self.out)?;
        let (started, options) = (Instant::now(), with_progress(self.data.options()?));
        let engine = source
            .as_ref()
            .map_or_else(|| self.data.open_with(&options), |source| read_endpoint(source, &self.data))?;
        if self.cover && engine.endpoint().is_some() {
            terminal::warning("--cover is left out, since connections need the relations: add --copy");
        } else if self.cover {
            let cover = engine.build_cover();
            let paths = counted(cover.stored_paths as usize, "path", "paths");
            terminal::note(&format!("The cover holds {paths} ({}).", DecimalBytes(cover.bytes)));
        }
        options.begin(Phase::Saving);
        let size = DecimalBytes(engine.save(&self.out)?);
        drop(options);
        source.iter().for_each(EndpointSource::clear_journal);
        let (triples, seconds) =
            (counted(engine.triple_count(), "triple", "triples"), started.elapsed().as_secs_f32());
        terminal::note(&format!("Indexed {triples} into {} ({size}) in {seconds:.1} s.", self.out.display()));
        Ok(Outcome::Done)
    }
}
