//! No text makes a search fail, or suggest SPARQL that does not parse.

#![no_main]

use keysparq::{Engine, Error, OpenOptions, SearchRequest};
use std::sync::LazyLock;

static ENGINE: LazyLock<Engine> = LazyLock::new(|| {
    let mut options = OpenOptions::default();
    options.config.limits.states = 100;
    Engine::open(&[], &options).unwrap()
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    match ENGINE.search(&SearchRequest::new(text)) {
        Ok(reply) => {
            for suggestion in reply.suggestions {
                spargebra::SparqlParser::new().parse_query(&suggestion.sparql).expect(&suggestion.sparql);
            }
        }
        Err(error) => assert!(matches!(error, Error::Request(_)), "{error}"),
    }
});
