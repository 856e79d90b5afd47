//! No text overflows the stack of the SPARQL engine, or keeps it busy past its limits.

#![no_main]

use keysparq::{Engine, OpenOptions};
use std::sync::LazyLock;

static ENGINE: LazyLock<Engine> = LazyLock::new(|| {
    let mut options = OpenOptions::default();
    options.config.sparql.time_ms = 20;
    Engine::open(&[], &options).unwrap()
});

libfuzzer_sys::fuzz_target!(|text: &str| drop(ENGINE.sparql(text)));
