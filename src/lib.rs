//! Keyword search over RDF: ranked SPARQL queries with their answers.
