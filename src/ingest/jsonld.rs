//! JSON-LD. A context may follow the data that it governs, so a file is held in memory. Remote contexts
//! come from local copies only, and one for schema.org is built in.

use super::document::Document;
use super::notes::Flaw;
use super::output::{Output, too_deep};
use super::text::{Text, line_breaks};
use oxigraph::io::{JsonLdProfileSet, LoadedDocument, RdfFormat, RdfParser, SliceQuadParser};
use std::collections::BTreeMap;
use std::path::PathBuf;

const FORMAT: RdfFormat = RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() };
/// The parser recurses, with up to 100 kB a level, so it gets a thread with a stack to match.
const DEPTH: usize = 128;
const STACK: usize = 32 << 20;
const SCHEMA_ORG: &[u8] = include_bytes!("../../ontologies/schema.org.jsonld");
/// Marks a [`ContextFault`], which the parser hands back only as a part of its own message.
const NO_CONTEXT: &str = "the JSON-LD context ";

#[derive(Debug, thiserror::Error)]
enum ContextFault {
    #[error(
        "{NO_CONTEXT}{0} is never fetched; save it, and under [input.contexts] in the config write \"{0}\" = \"context.jsonld\""
    )]
    Remote(String),
    #[error("{NO_CONTEXT}{0}: {1}")]
    Unreadable(PathBuf, std::io::Error),
    #[error("{NO_CONTEXT}{0} is not JSON: {1}")]
    NotJson(PathBuf, serde_json::Error),
}

pub(super) fn read(document: &Document<'_>, text: &mut Text<'_>) {
    let mut json = Vec::new();
    text.append_to(&mut json, usize::MAX);
    if let Some(at) = too_deep_at(&json) {
        return document.note(
            Flaw::Fatal,
            1 + line_breaks(&json[..at]),
            too_deep("objects and arrays", DEPTH),
        );
    }
    std::thread::scope(|scope| {
        if let Err(error) =
            std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, || parse(document, &json))
        {
            document.note(Flaw::Fatal, 0, error);
        }
    });
}

fn parser<'a>(document: &Document<'_>, json: &'a [u8]) -> SliceQuadParser<'a> {
    let contexts = document.load.options.input.contexts.clone();
    let parser = RdfParser::from_format(FORMAT).lenient();
    let parser = parser.clone().with_base_iri(document.load.base.as_str()).unwrap_or(parser);
    parser.for_slice(json).with_document_loader(move |url| Ok(load_context(&contexts, url)?))
}

fn parse(document: &Document<'_>, json: &[u8]) {
    let mut output = Output::new(document, 0, json, 1);
    let (mut quads, mut is_first) = (parser(document, json), true);
    while let Some(quad) = quads.next() {
        match quad {
            // The standard drops these; a lenient parser shows them.
            Ok(quad) if !quad.predicate.as_str().contains(':') => {
                let key = format!("\"{}\"", quad.predicate.as_str());
                output.note(Flaw::Key, &key, format_args!("no context defines {key}"));
            }
            Ok(quad) => output.push(quad.into()),
            Err(error) => {
                let cause = error.to_string();
                match (cause.find(NO_CONTEXT), error.location()) {
                    (Some(at), _) => return document.note(Flaw::Fatal, 0, &cause[at..]),
                    (_, Some(place)) => return document.note(Flaw::Rest, place.start.line + 1, cause),
                    _ => document.note(Flaw::Statement, 0, cause),
                }
            }
        }
        if std::mem::take(&mut is_first) {
            quads.prefixes().for_each(|(prefix, iri)| document.declare(prefix, iri));
        }
    }
}

fn load_context(contexts: &BTreeMap<String, PathBuf>, url: &str) -> Result<LoadedDocument, ContextFault> {
    let copy = contexts.iter().find(|(known, _)| known.trim_end_matches('/') == url.trim_end_matches('/'));
    let site = url.split_once("://").map(|(_, rest)| rest.trim_start_matches("www.").trim_end_matches('/'));
    if copy.is_none()
        && matches!(
            site,
            Some(
                "schema.org" | "schema.org/docs/jsonldcontext.json" | "schema.org/docs/jsonldcontext.jsonld"
            )
        )
    {
        return Ok(LoadedDocument { url: url.to_owned(), content: SCHEMA_ORG.into(), format: FORMAT });
    }
    let (_, path) = copy.ok_or_else(|| ContextFault::Remote(url.into()))?;
    let content = std::fs::read(path).map_err(|error| ContextFault::Unreadable(path.clone(), error))?;
    let content = content.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&content).to_vec();
    serde_json::from_slice::<serde::de::IgnoredAny>(&content)
        .map_err(|error| ContextFault::NotJson(path.clone(), error))?;
    Ok(LoadedDocument { url: url.to_owned(), content, format: FORMAT })
}

fn too_deep_at(json: &[u8]) -> Option<usize> {
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    json.iter().position(|byte| {
        match byte {
            _ if std::mem::take(&mut escaped) => (),
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            b'{' | b'[' if !in_string => depth += 1,
            b'}' | b']' if !in_string => depth = depth.saturating_sub(1),
            _ => (),
        }
        depth > DEPTH
    })
}
