//! Writes a query's result in a standard format, up to a size.

use super::{Refusal, watch, xml};
use oxigraph::io::{RdfFormat, RdfSerializer};
use oxigraph::sparql::results::{QueryResultsFormat, QueryResultsSerializer};
use spareval::QueryResults;
use std::io::{self, Write};
use std::ops::Range;

pub(super) fn write(
    results: QueryResults<'_>,
    accept: &[String],
    part: Range<usize>,
    most_mb: usize,
) -> Result<(&'static str, Vec<u8>), Refusal> {
    let mut out = Capped { bytes: Vec::new(), most_mb };
    let table_format = || {
        choose(accept, QueryResultsFormat::Json, QueryResultsFormat::from_media_type).ok_or(Refusal::Format(
            "application/sparql-results+json, +xml, text/csv or text/tab-separated-values",
        ))
    };
    let unwritable =
        |error: io::Error| Refusal::Invalid(format!("the result does not fit this format: {error}"));
    let media_type = match results {
        QueryResults::Boolean(value) => {
            let format = table_format()?;
            let serializer = QueryResultsSerializer::from_format(format);
            serializer.serialize_boolean_to_writer(&mut out, value).map_err(unwritable)?;
            format.media_type()
        }
        QueryResults::Solutions(solutions) => {
            let (format, variables) = (table_format()?, solutions.variables().to_vec());
            let serializer = QueryResultsSerializer::from_format(format);
            let mut writer =
                serializer.serialize_solutions_to_writer(&mut out, variables).map_err(unwritable)?;
            for solution in within(solutions, part) {
                writer.serialize(&solution?).map_err(unwritable)?;
            }
            writer.finish().map_err(unwritable)?;
            format.media_type()
        }
        QueryResults::Graph(triples) => {
            let format =
                choose(accept, RdfFormat::Turtle, RdfFormat::from_media_type).ok_or(Refusal::Format(
                    "text/turtle, application/n-triples, application/rdf+xml or application/ld+json",
                ))?;
            let mut writer = RdfSerializer::from_format(format).for_writer(&mut out);
            for triple in within(triples, part) {
                let triple = if format == RdfFormat::RdfXml { xml::relabelled(triple?) } else { triple? };
                writer.serialize_triple(&triple).map_err(unwritable)?;
            }
            writer.finish().map_err(unwritable)?;
            format.media_type()
        }
    };
    Ok((media_type, if media_type.contains("+xml") { xml::well_formed(out.bytes)? } else { out.bytes }))
}

/// An error among the items that are passed over is kept.
fn within<T, E>(
    items: impl Iterator<Item = Result<T, E>>,
    part: Range<usize>,
) -> impl Iterator<Item = Result<T, E>> {
    (0..part.end).zip(items).filter_map(move |(place, item)| {
        watch::tick(1);
        (place >= part.start || item.is_err()).then_some(item)
    })
}

/// The first media type that names a format of one kind.
fn choose<F>(accept: &[String], default: F, named: fn(&str) -> Option<F>) -> Option<F> {
    if accept.is_empty() { Some(default) } else { accept.iter().find_map(|media_type| named(media_type)) }
}

/// A buffer that stops the query when full. Holding the result back until it is whole lets a
/// refusal have its own status, where a stream could only break off.
struct Capped {
    bytes: Vec<u8>,
    most_mb: usize,
}

impl Write for Capped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        watch::tick_text(bytes.len());
        if (self.bytes.len() + bytes.len()) >> 20 >= self.most_mb {
            let cause = format!("the result is larger than {} MB: add a LIMIT", self.most_mb);
            watch::stop(Refusal::limit("result_mb", cause));
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
