//! Ways in for the targets under `fuzz/`, to parsers that the public API reaches only through slow steps.

use crate::engine::{Engine, OpenOptions};
use crate::geometry::Shape;
use crate::graph::{Array, Graph, Sections};
use crate::language::{ENGLISH, Lattice, Typed};
use crate::model::ModelSource;
use crate::summary::Encoding;
use crate::{ingest, sparql};
use oxrdf::{Literal, NamedNodeRef, Triple};
use std::sync::{Arc, LazyLock};

/// Reads a file that has no telling name. Whatever it yields must be valid RDF.
pub fn read_file(bytes: &[u8]) {
    let check = |triple: &Triple| assert_eq!(triple.to_string().parse().ok().as_ref(), Some(triple));
    _ = ingest::read_bytes("file", bytes, &ingest::Options::default(), &|batch| batch.iter().for_each(check));
}

/// Reads the same bytes as CSV, and as one text for the parsers of values.
pub fn read_table(bytes: &[u8]) {
    let check = |triple: &Triple| assert_eq!(triple.to_string().parse().ok().as_ref(), Some(triple));
    _ = ingest::read_bytes("table.csv", bytes, &ingest::Options::default(), &|batch| {
        batch.iter().for_each(check)
    });
    _ = crate::language::without_markup(&String::from_utf8_lossy(bytes));
}

/// Reads every triple of an index's data file.
pub fn read_index(bytes: &[u8]) {
    let mut aligned = vec![0u64; bytes.len().div_ceil(8)];
    bytemuck::cast_slice_mut(&mut aligned)[..bytes.len()].copy_from_slice(bytes);
    let bytes = Array::within(Arc::new(aligned), |words| &bytemuck::cast_slice(words)[..bytes.len()]);
    let Ok(graph) = Sections::new(bytes).and_then(|sections| Graph::restore(&sections)) else { return };
    for triple in sparql::all_triples(&graph) {
        _ = graph.terms.find(triple.object.as_ref()).map(|id| graph.degree(id));
    }
}

/// Reads a semantic model, and checks it against the demo.
pub fn check_model(text: &str) {
    static DEMO: LazyLock<Engine> = LazyLock::new(|| {
        let mut options = OpenOptions::default();
        options.config.sparql.time_ms = 100;
        Engine::open(&[], &options).expect("the demo opens")
    });
    let source = ModelSource { name: "model.toml".into(), text: text.into() };
    if source.rest().is_ok() {
        _ = DEMO.check_model(&source);
    }
}

/// Reads the periods, quantities and positions in some words. Each must lie within them.
pub fn read_words(text: &str) {
    let typed = Typed::new(text, &ENGLISH, &[], |_| None);
    if typed.words.len() < crate::limits::MOST_WORDS {
        let lattice = Lattice::new(typed);
        assert!(lattice.readings().iter().all(|(words, _)| words.without(lattice.typed.all()).is_empty()));
    }
}

/// Reads a stored value as a shape, and as a number within a text.
pub fn read_value(text: &str) {
    let wkt = NamedNodeRef::new_unchecked("http://www.opengis.net/ont/geosparql#wktLiteral");
    _ = Shape::read(&Literal::new_typed_literal(text, wkt).into())
        .map(|shape| (shape.bounds(), shape.contains(&shape)));
    let encodings = Encoding::of_shapes(&[text]).into_iter().flatten().chain(Encoding::of(&[text], "date"));
    encodings.for_each(|encoding| _ = encoding.read(text));
}
