//! Every form of input gives the triples of the clean file, or a message with the file, place and cause.

mod containers;
mod damage;
#[cfg(feature = "databases")]
mod databases;
mod limits;
mod random;
mod syntaxes;
mod xml;

use super::{Options, Report, Sink};
use crate::error::Error;
use std::collections::BTreeSet;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Mutex;

const CLEAN: &str = "@prefix : <http://e/> .\n:zoe :name \"Zoë €\"@fr ;\n  :knows :bob .\n";
const LINES: &str =
    "<http://e/zoe> <http://e/name> \"Zoë €\"@fr .\n<http://e/zoe> <http://e/knows> <http://e/bob> .\n";
const TRIPLES: [&str; 2] = [":zoe :knows :bob", ":zoe :name \"Zoë €\"@fr"];

#[derive(Debug)]
struct Loaded {
    /// Sorted, distinct and abbreviated.
    triples: Vec<String>,
    warnings: String,
    report: Report,
}

impl Loaded {
    #[track_caller]
    fn gives(self, triples: &[&str]) -> Self {
        let mut expected = triples.to_vec();
        expected.sort_unstable();
        assert_eq!(self.triples, expected, "{}", self.warnings);
        self
    }

    #[track_caller]
    fn silently(self) {
        assert_eq!(self.warnings, "");
    }

    #[track_caller]
    fn warns(self, part: &str) -> Self {
        assert!(self.warnings.contains(part), "{part} is not in: {}", self.warnings);
        self
    }
}

fn abbreviate(mut text: String) -> String {
    let namespaces = [
        ("<http://e/", ":"),
        ("<http://example.org/base/", "~"),
        ("<http://www.w3.org/1999/02/22-rdf-syntax-ns#", "rdf:"),
        ("<http://www.w3.org/2000/01/rdf-schema#", "rdfs:"),
        ("<http://www.w3.org/2001/XMLSchema#", "xsd:"),
    ];
    for (namespace, prefix) in namespaces {
        while let Some((before, (local, after))) =
            text.split_once(namespace).and_then(|(a, b)| Some((a, b.split_once('>')?)))
        {
            text = [before, prefix, local, after].concat();
        }
    }
    text
}

/// Also checks that every triple can be written and read back by a strict parser.
fn collect(read: impl FnOnce(Sink<'_>) -> Result<Report, Error>) -> Result<Loaded, String> {
    let triples = Mutex::new(BTreeSet::new());
    let report = read(&|batch| {
        for triple in batch {
            let line = format!("{triple} .");
            let again = oxttl::NTriplesParser::new().for_slice(&line).next();
            assert!(matches!(&again, Some(Ok(again)) if again == triple), "{line} gives {again:?}");
            triples.lock().unwrap().insert(abbreviate(triple.to_string()));
        }
    });
    let report = report.map_err(|error| error.to_string())?;
    Ok(Loaded {
        triples: triples.into_inner().unwrap().into_iter().collect(),
        warnings: report.warnings.join("\n"),
        report,
    })
}

/// Blank node labels lose the part that stands for the file.
fn try_load(name: &str, bytes: impl AsRef<[u8]>, options: &Options) -> Result<Loaded, String> {
    let mut loaded = collect(|sink| super::read_bytes(name, bytes.as_ref(), options, sink))?;
    let id = format!("m{:08x}", crc32fast::hash(name.as_bytes()));
    loaded.triples.iter_mut().for_each(|triple| *triple = triple.replace(&id, ""));
    loaded.triples.sort_unstable();
    Ok(loaded)
}

#[track_caller]
fn load(name: &str, bytes: impl AsRef<[u8]>) -> Loaded {
    try_load(name, bytes, &Options::default()).unwrap()
}

fn load_paths(paths: &[PathBuf], options: &Options) -> Result<Loaded, String> {
    collect(|sink| super::read(paths, options, sink))
}

fn strict() -> Options {
    Options { strict: true, ..Options::default() }
}

#[track_caller]
fn refuses(name: &str, bytes: impl AsRef<[u8]>, options: &Options, part: &str) {
    let error = try_load(name, bytes, options).map(|loaded| loaded.warnings).unwrap_err();
    assert!(error.starts_with(name) && error.contains(part), "{part} is not in: {error}");
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// The body starts on line 2.
fn rdf_xml(prolog: &str, body: &str) -> String {
    let root = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://e/">"#;
    format!("{prolog}{root}\n{body}\n</rdf:RDF>\n")
}

fn clean_rdf_xml(prolog: &str) -> String {
    let zoe = "<name xml:lang='fr'>Zoë €</name>\n<knows rdf:resource='http://e/bob'/>";
    rdf_xml(prolog, &format!("<rdf:Description rdf:about='http://e/zoe'>{zoe}</rdf:Description>"))
}
