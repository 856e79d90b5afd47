//! Searches an Oxigraph store, and narrows the best query by one of the edits on offer: `cargo run --example refine`

use keysparq::{Config, Engine, RefineRequest, RefinementsRequest, SearchRequest};
use oxigraph::io::RdfFormat;
use oxigraph::store::Store;

const DATA: &str = "@prefix : <http://example.org/> .
    :alder a :Hut ; :warden :eva . :birch a :Hut . :fir a :Hut ; :warden :tom .";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let store = Store::new()?;
    store.load_from_slice(RdfFormat::Turtle, DATA)?;
    let engine = Engine::from_store(&store, &Config::default())?;
    let huts = engine.search(&SearchRequest::new("huts"))?.suggestions.remove(0);
    for option in engine.refinements(&RefinementsRequest::new(huts.graph.clone(), Vec::new()))?.options {
        let refined = engine.refine(&RefineRequest::new(huts.graph.clone(), Some(option.edit)))?;
        println!("{} “{}”: {}", option.group, option.label, refined.suggestion.description);
    }
    Ok(())
}
