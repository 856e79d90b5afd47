//! The command line: one file for each command.
//!
//! Results go to standard output; progress, warnings and errors to standard error. A command is a
//! `clap::Args` struct, whose doc comment is its help, with a `run` method.

mod allocator;
mod budget;
mod candidates;
mod connections;
mod csv;
mod data;
mod entities;
mod eval;
mod export;
mod fit;
mod index;
mod manual;
#[cfg(feature = "server")]
mod mcp;
mod model;
mod progress;
mod prompt;
mod report;
mod search;
#[cfg(feature = "server")]
mod serve;
mod summary;
mod terminal;
mod trace;
mod upgrade;

use clap::{CommandFactory, Parser, Subcommand};
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

/// Keyword search over RDF: ranked SPARQL queries with their answers.
#[derive(Parser)]
#[command(name = "keysparq", version, after_help = "Try: keysparq search 2006 cimiano aifb")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Search(search::Search),
    Prompt(prompt::Prompt),
    Connections(connections::Connections),
    Entities(entities::Entities),
    #[cfg(feature = "server")]
    Serve(serve::Serve),
    #[cfg(feature = "server")]
    Mcp(mcp::Mcp),
    Index(index::Index),
    Upgrade(upgrade::Upgrade),
    Summary(summary::Summary),
    Model(model::Model),
    Report(report::Report),
    Export(export::Export),
    Eval(eval::Eval),
    Fit(fit::Fit),
    Completions(manual::Completions),
    Man(manual::Manual),
    #[command(hide = true)]
    Candidates(candidates::Candidates),
}

impl Command {
    fn run(self, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        match self {
            Self::Search(command) => command.run(out),
            Self::Prompt(command) => command.run(out),
            Self::Connections(command) => command.run(out),
            Self::Entities(command) => command.run(out),
            #[cfg(feature = "server")]
            Self::Serve(command) => command.run(),
            #[cfg(feature = "server")]
            Self::Mcp(command) => command.run(),
            Self::Index(command) => command.run(),
            Self::Upgrade(command) => command.run(),
            Self::Completions(command) => command.run(Arguments::command(), out),
            Self::Man(command) => command.run(Arguments::command(), out),
            Self::Summary(command) => command.run(out),
            Self::Model(command) => command.run(out),
            Self::Report(command) => command.run(out),
            Self::Export(command) => command.run(out),
            Self::Eval(command) => command.run(out),
            Self::Fit(command) => command.run(out),
            Self::Candidates(command) => command.run(out),
        }
    }
}

/// How a command ended, if not with an error.
enum Outcome {
    Done,
    NothingFound,
}

impl Outcome {
    fn of<T>(results: &[T]) -> Self {
        if results.is_empty() { Self::NothingFound } else { Self::Done }
    }
}

/// Runs the `keysparq` command on this process's arguments.
#[doc(hidden)]
pub fn run_command() -> ExitCode {
    let mut out = BufWriter::new(io::stdout());
    let outcome = Arguments::parse().command.run(&mut out);
    match out.flush().map_err(anyhow::Error::from).and(outcome) {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::NothingFound) => ExitCode::from(1),
        // The reader, such as `head`, has all that it wants.
        Err(error) if error.downcast_ref().map(io::Error::kind) == Some(io::ErrorKind::BrokenPipe) => {
            ExitCode::SUCCESS
        }
        Err(error) => {
            terminal::error(&format!("{error:#}"));
            ExitCode::from(2)
        }
    }
}

/// Prints a reply as its route would, indented.
fn write_json(out: &mut dyn Write, reply: &impl serde::Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, reply)?;
    writeln!(out)
}
