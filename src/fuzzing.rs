//! Ways in for the targets under `fuzz/`, to parsers that the public API reaches only through slow steps.

use crate::graph::{Array, Graph, Sections};
use crate::{ingest, sparql};
use oxrdf::Triple;
use std::sync::Arc;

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
