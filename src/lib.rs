//! Keyword search over RDF.

mod graph;
