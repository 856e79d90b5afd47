//! The arguments of each tool, and its whole reply.

use super::cap::{Draft, List, length, window};
use super::compact;
use crate::engine::Engine;
use crate::error::Error;
use crate::model::ModelSource;
use crate::query::QueryGraph;
use crate::refine::{Edit, RefineRequest, RefinementsRequest};
use crate::server::Problem;
use crate::suggest::SearchRequest;
use serde::Deserialize;
use serde_json::{Value, json};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// What an assistant gets unasked. Each of these takes room in its context.
const SUGGESTIONS: usize = 3;
const COMPACT_ROWS: usize = 5;
const FULL_ROWS: usize = 10;
const SUMMARY_ENTRIES: usize = 100;
/// The largest model that is checked, in kilobytes.
const MODEL_KB: usize = 256;
/// The rows of a SPARQL result that are read even if they cannot fit, so that the reply can say how many there are.
const COUNTED_ROWS: usize = 10_000;
/// The characters of a row with one short value.
const SHORT_ROW: usize = 32;

const BINDINGS: &str = "/answers/results/bindings";

/// How much a call wants.
#[derive(Clone, Copy)]
pub(super) struct Form {
    pub is_full: bool,
    pub max_chars: usize,
}

#[derive(Deserialize)]
#[serde(tag = "name", content = "arguments", rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Call {
    Search(Box<Search>),
    Summary { limit: Option<usize>, offset: Option<usize> },
    Card { id: String, lang: Option<String>, offset: Option<usize> },
    Refine(Box<Refine>),
    Sparql { query: String, offset: Option<usize> },
    CheckModel { model: String, offset: Option<usize> },
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Search {
    #[serde(alias = "q")]
    query: String,
    k: Option<usize>,
    rows: Option<usize>,
    offset: Option<usize>,
    lang: Option<String>,
    context: Option<QueryGraph>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Refine {
    graph: QueryGraph,
    edit: Option<Edit>,
    #[serde(default)]
    at: Vec<usize>,
    #[serde(default)]
    filter: String,
    rows: Option<usize>,
    offset: Option<usize>,
    options_offset: Option<usize>,
    lang: Option<String>,
}

impl Call {
    pub fn runs_sparql(&self) -> bool {
        matches!(self, Self::Sparql { .. } | Self::CheckModel { .. })
    }

    pub fn answer(self, engine: &Engine, form: Form, gone: &Arc<AtomicBool>) -> Result<Value, Problem> {
        // A query names the values that it wants.
        let shortens = !form.is_full && !self.runs_sparql();
        let draft = match self {
            Self::Search(call) => search(engine, *call, form)?,
            Self::Summary { limit, offset } => summary(engine, limit, offset.unwrap_or(0), form),
            Self::Card { id, lang, offset } => {
                let unknown = || Error::Request(format!("the data says nothing about {id:?}"));
                let card = json!(engine.card(&id, lang.as_deref())?.ok_or_else(unknown)?);
                paged(form.of(card, compact::card), "facts", offset)
            }
            Self::Refine(call) => refine(engine, *call, form)?,
            Self::Sparql { query, offset } => sparql(engine, &query, offset.unwrap_or(0), form, gone)?,
            Self::CheckModel { model, .. } if model.len() > MODEL_KB << 10 => {
                return Err(Problem::bad_request(format!("a model may have at most {MODEL_KB} KB here")));
            }
            Self::CheckModel { model, offset } => {
                let report = engine.check_model(&ModelSource { name: "the model".into(), text: model });
                paged(form.of(json!(report.map_err(Problem::bad_request)?), compact::check), "parts", offset)
            }
        };
        Draft { shortens, ..draft }.within(form.max_chars).map_err(|least| {
            Problem::bad_request(format!("the least of this reply needs `max_chars` of {least} or more"))
        })
    }
}

impl Form {
    fn of(self, mut reply: Value, compact: impl FnOnce(&mut Value)) -> Value {
        if !self.is_full {
            compact(&mut reply);
        }
        reply
    }

    fn rows(self, engine: &Engine) -> usize {
        engine.config.limits.rows.min(if self.is_full { FULL_ROWS } else { COMPACT_ROWS })
    }
}

/// A reply whose one list has this name.
fn paged(mut reply: Value, name: &'static str, offset: Option<usize>) -> Draft {
    let offset = offset.unwrap_or(0);
    window(&mut reply[name], offset, usize::MAX);
    Draft::new(reply, vec![List::new(name, &format!("/{name}"), Some(("offset", offset)))])
}

fn search(engine: &Engine, call: Search, form: Form) -> Result<Draft, Error> {
    let Search { query, k, rows, offset, lang, context } = call;
    let request = SearchRequest {
        k: k.unwrap_or(SUGGESTIONS.min(engine.config.limits.k)),
        rows: rows.unwrap_or(form.rows(engine)),
        offset: offset.unwrap_or(0),
        lang,
        context,
        ..SearchRequest::new(query)
    };
    let reply = form.of(json!(engine.search(&request)?), |reply| compact::search(reply, k.is_some()));
    let places = (0..length(&reply["suggestions"])).map(|place| format!("/suggestions/{place}{BINDINGS}"));
    let rows = List { places: places.collect(), ..List::new("rows", "", Some(("offset", request.offset))) };
    let finish = |reply: &mut Value| {
        reply["suggestions"].as_array_mut().into_iter().flatten().for_each(drop_spare_labels);
    };
    let lists = vec![List::new("suggestions", "/suggestions", None), rows];
    Ok(Draft { finish: Box::new(finish), ..Draft::new(reply, lists) })
}

/// The query after an edit or, with none, as it is and with the edits on offer.
fn refine(engine: &Engine, call: Refine, form: Form) -> Result<Draft, Error> {
    let Refine { graph, edit, at, filter, rows, offset, options_offset, lang } = call;
    let offer = edit.is_none().then(|| RefinementsRequest {
        filter,
        lang: lang.clone(),
        ..RefinementsRequest::new(graph.clone(), at)
    });
    let rows = rows.or(Some(form.rows(engine)));
    let refined = engine.refine(&RefineRequest { rows, offset, lang, ..RefineRequest::new(graph, edit) })?;
    let (mut reply, passed) = (form.of(json!(refined), compact::suggestion), options_offset.unwrap_or(0));
    if let Some(offer) = offer {
        let offered = engine.refinements(&offer)?;
        (reply["options"], reply["complete"]) = (json!(offered.options), offered.complete.into());
        window(&mut reply["options"], passed, usize::MAX);
    }
    let whole = reply.pointer(BINDINGS).map(length);
    let finish = move |reply: &mut Value| {
        reply["truncated"] = (refined.truncated || reply.pointer(BINDINGS).map(length) < whole).into();
        drop_spare_labels(reply);
    };
    let lists = vec![
        List::new("rows", BINDINGS, Some(("offset", offset.unwrap_or(0)))),
        List::new("options", "/options", Some(("options_offset", passed))),
    ];
    Ok(Draft { finish: Box::new(finish), ..Draft::new(reply, lists) })
}

/// Drops the labels of the rows that were cut.
fn drop_spare_labels(suggestion: &mut Value) {
    let rows = suggestion.pointer(BINDINGS).and_then(Value::as_array).into_iter().flatten();
    let terms = rows.filter_map(Value::as_object).flat_map(|row| row.values());
    let id = |term: &Value| {
        Some([if term["type"] == "bnode" { "_:" } else { "" }, term["value"].as_str()?].concat())
    };
    let shown = std::collections::HashSet::<_>::from_iter(terms.filter_map(id));
    if let Some(labels) = suggestion["labels"].as_object_mut() {
        // A triple term has no text here by which to find its label.
        labels.retain(|id, _| shown.contains(id) || id.starts_with("_:<<"));
    }
}

fn summary(engine: &Engine, limit: Option<usize>, offset: usize, form: Form) -> Draft {
    const NAMES: [&str; 4] = ["classes", "relations", "attributes", "shortcuts"];
    let mut reply = form.of(json!(engine.summary()), compact::summary);
    let remaining = NAMES.map(|name| (name, length(&reply[name]).saturating_sub(offset)));
    NAMES.iter().for_each(|name| _ = window(&mut reply[name], offset, limit.unwrap_or(SUMMARY_ENTRIES)));
    window(&mut reply["prefixes"], offset, usize::MAX);
    let finish = move |reply: &mut Value| {
        for (name, remaining) in remaining {
            reply["left_out"][name] = (remaining - length(&reply[name])).into();
        }
    };
    let places = NAMES.iter().chain(&["prefixes"]).map(|name| format!("/{name}")).collect();
    let entries = List { places, ..List::new("entries of each list", "", Some(("offset", offset))) };
    Draft { finish: Box::new(finish), ..Draft::new(reply, vec![entries]) }
}

fn sparql(
    engine: &Engine,
    query: &str,
    offset: usize,
    form: Form,
    gone: &Arc<AtomicBool>,
) -> Result<Draft, Problem> {
    let accept = ["application/sparql-results+json", "application/n-triples"].map(String::from);
    let most = COUNTED_ROWS.max(form.max_chars / SHORT_ROW);
    let (media_type, bytes) =
        engine.sparql_part(query, &accept, offset..offset.saturating_add(most + 1), gone)?;
    let (mut reply, what, place): (Value, _, _) = if media_type.contains("json") {
        (serde_json::from_slice(&bytes).map_err(Problem::internal)?, "rows", "/results/bindings")
    } else {
        (json!({"turtle": Vec::from_iter(String::from_utf8_lossy(&bytes).lines())}), "triples", "/turtle")
    };
    let is_unfinished = reply.pointer_mut(place).is_some_and(|list| window(list, 0, most) > 0);
    let list = List { is_unfinished, ..List::new(what, place, Some(("offset", offset))) };
    let finish = |reply: &mut Value| {
        if let Some(triples) = reply.get("turtle").and_then(Value::as_array) {
            let text =
                String::from_iter(triples.iter().filter_map(Value::as_str).flat_map(|line| [line, "\n"]));
            reply["turtle"] = grouped(&text).unwrap_or(text).into();
        }
    };
    Ok(Draft { finish: Box::new(finish), ..Draft::new(reply, vec![list]) })
}

/// N-Triples as shorter Turtle, which repeats no subject.
fn grouped(triples: &str) -> Option<String> {
    let mut writer = oxttl::TurtleSerializer::new().for_writer(Vec::new());
    for triple in oxttl::NTriplesParser::new().lenient().for_slice(triples) {
        writer.serialize_triple(&triple.ok()?).ok()?;
    }
    String::from_utf8(writer.finish().ok()?).ok()
}
