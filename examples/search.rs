//! Prints the best queries for some words: `cargo run --example search -- "largest city" [DATA]...`

use keysparq::{Engine, Error, OpenOptions, SearchRequest};
use std::path::PathBuf;

fn main() -> Result<(), Error> {
    let mut arguments = std::env::args().skip(1);
    let words = arguments.next().unwrap_or_else(|| "2006 cimiano aifb".into());
    let paths: Vec<PathBuf> = arguments.map(PathBuf::from).collect();
    let engine = Engine::open(&paths, &OpenOptions::default())?;
    for suggestion in engine.search(&SearchRequest::new(words))?.suggestions {
        println!(
            "{}. {} ({} answers)\n{}\n",
            suggestion.rank, suggestion.description, suggestion.count.value, suggestion.sparql
        );
    }
    Ok(())
}
