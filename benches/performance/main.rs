//! The benchmark: `cargo bench --bench performance -- --help`. `docs/performance.md` has the method.
//!
//! A section measures one data set and adds rows to the report. To add one, write a file with a
//! `run` function, and name it in [`SECTIONS`].

mod beside;
mod bibliography;
mod build;
mod child;
mod connections;
mod dataset;
mod endpoint;
mod entities;
mod paper;
mod refine;
mod report;
mod sampled;
mod search;
mod typing;
mod virtuoso;

use anyhow::Result;
use clap::Parser;
use clap::builder::PossibleValuesParser;
use dataset::Dataset;
use report::Report;
use std::path::PathBuf;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: keysparq::Metered<mimalloc::MiMalloc> = keysparq::Metered(mimalloc::MiMalloc);

type Section = fn(&Dataset, &mut Report) -> Result<()>;

const SECTIONS: &[(&str, Section)] = &[
    ("build", build::run),
    ("search", search::latency),
    ("beside", beside::run),
    ("refine", refine::run),
    ("cores", search::cores),
    ("virtuoso", virtuoso::run),
    ("endpoint", endpoint::run),
    ("paper", paper::run),
    ("connections", connections::run),
    ("authority", entities::authority),
    ("nearby", entities::nearby),
    ("typing", typing::run),
];

/// Measures keysparq beside its baselines, and prints Markdown tables.
#[derive(Parser)]
struct Arguments {
    /// What to measure [default: everything but typing]
    #[arg(value_parser = PossibleValuesParser::new(SECTIONS.iter().map(|section| section.0)))]
    sections: Vec<String>,
    /// Sizes of generated data, in millions of triples; 0 for none
    #[arg(long, value_delimiter = ',', default_value = "0.26,2.6,26")]
    sizes: Vec<f64>,
    /// A further graph: a file or a folder; can be repeated
    #[arg(long, value_name = "PATH")]
    graph: Vec<PathBuf>,
    /// A folder of case files, NAME.keywords.jsonl, whose queries are put to the graph of that name; or one case file
    #[arg(long, value_name = "PATH")]
    cases: Option<PathBuf>,
    /// A folder of portals, each with NAME/graph and NAME/cases.jsonl, whose searches are timed; can be repeated
    #[arg(long, value_name = "DIR")]
    portals: Vec<PathBuf>,
    /// Another keysparq binary, whose searches are timed in turn with this one's
    #[arg(long, value_name = "FILE")]
    beside: Option<PathBuf>,
    /// A folder in which to leave the data, queries and indexes
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// The --memory of each build
    #[arg(long, value_name = "SIZE")]
    memory: Option<String>,
    /// Passed by Cargo
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<ExitCode> {
    if let Some(status) = child::play_role()? {
        return Ok(status);
    }
    let arguments = Arguments::parse();
    // `cargo test --all-targets` runs this too, without the flag.
    if !arguments.bench {
        eprintln!("run this with `cargo bench`");
        return Ok(ExitCode::SUCCESS);
    }
    let scratch = tempfile::tempdir()?;
    let folder = arguments.keep.as_deref().unwrap_or(scratch.path());
    std::fs::create_dir_all(folder)?;

    let generated =
        arguments.sizes.iter().filter(|&&size| size > 0.0).map(|&size| Dataset::generate(size, folder));
    let given = arguments.graph.iter().map(|path| Dataset::convert(path, arguments.cases.as_deref(), folder));
    let wanted = |name: &str| {
        arguments.sections.is_empty() && name != "typing" || arguments.sections.iter().any(|s| s == name)
    };
    let (mut report, mut status) = (Report::default(), ExitCode::SUCCESS);
    for folder in &arguments.portals {
        beside::portals(folder, arguments.beside.as_deref(), &mut report)?;
    }
    for data in generated.chain(given) {
        let mut data = data?;
        data.memory.clone_from(&arguments.memory);
        data.beside.clone_from(&arguments.beside);
        for (name, section) in SECTIONS.iter().filter(|section| wanted(section.0)) {
            if let Err(error) = section(&data, &mut report) {
                report.row(
                    "Failures",
                    &data,
                    [("Section", name.to_string()), ("Cause", format!("{error:#}"))],
                );
                status = ExitCode::FAILURE;
            }
        }
    }
    print!("{report}");
    Ok(status)
}
