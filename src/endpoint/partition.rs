//! Cuts the triples of a large property into parts that an engine finds by its indexes.
//!
//! For a page at an `OFFSET`, an engine goes through all rows before it, so reading by pages takes quadratic time. A part
//! names its subjects, which makes that linear. But naming a subject can cost as much as skipping a thousand rows, so the
//! endpoint's own times decide. Paging after a key is no way out: Virtuoso reads the whole property for each such page, which
//! takes over ten times as long as an `OFFSET`.

use super::client::{Fault, Projection, Row, Session, Sink};
use super::edges::written;
use itertools::Itertools;
use oxrdf::Term;
use oxrdf::vocab::rdf;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

/// A result of no more pages than this is not worth timing.
const FEW_PAGES: usize = 16;
/// Parts are quicker once skipping to the end of a result takes as long as reading this many pages.
const DEAR_SKIP: u32 = 6;
/// The most terms that one part names.
const PART_TERMS: usize = 1000;
/// CSV needs a second column to be told from an error page.
const SUBJECTS: Projection = Projection("?s (0 AS ?_n)", &["s"]);

/// The triples of one predicate that pass a filter.
pub(super) struct Share {
    pub predicate: oxrdf::NamedNode,
    /// It has `?s` and `?o`.
    pub pattern: String,
    /// Its solutions, with a triple once for each graph that has it.
    pub size: usize,
    /// Its objects are IRIs.
    pub is_relation: bool,
    pub copied: bool,
}

/// The members of the classes that were wanted so far, as SPARQL parted by spaces.
#[derive(Default)]
pub(super) struct Members(Mutex<FxHashMap<String, Arc<String>>>);

fn name(row: &Row) -> Option<String> {
    if let Some(Term::NamedNode(iri)) = &row[0] { written(iri.as_str()) } else { None }
}

impl Members {
    fn of(&self, session: &Session, class: &str) -> Result<Arc<String>, Fault> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.contains_key(class) {
            let (pattern, mut names) = (format!("?s a {class} FILTER(isIRI(?s))"), String::new());
            let length = session.count(&format!("SELECT ?s WHERE {{ {pattern} }}"))?;
            let mut keep = |rows: Vec<Row>| names.extend(rows.iter().filter_map(name).map(|name| name + " "));
            session.without_text().each_solution(SUBJECTS, &pattern, length, &mut keep)?;
            known.insert(class.into(), names.into());
        }
        Ok(known[class].clone())
    }
}

impl Share {
    /// Passes each solution to `sink` once.
    pub fn read(
        &self,
        session: &Session,
        members: &Members,
        projection: Projection,
        sink: Sink,
    ) -> Result<(), Fault> {
        let (pattern, reader) =
            (&self.pattern, if self.is_relation { session.without_text() } else { session.clone() });
        let is_dear = self.is_dear_to_page(&reader, projection.0)?;
        let keys = match is_dear.then(|| self.keys(session, members)).transpose() {
            Err(Fault::Refused(_)) => None,
            keys => keys?,
        };
        let Some((variable, lists)) = keys else {
            return reader.each_solution(projection, pattern, self.size, sink);
        };
        let names = || lists.iter().flat_map(|list| list.split_terminator(' '));
        let to_a_page = names().count().saturating_mul(session.client.settings.page_rows) / self.size;
        let chunks = names().unique().chunks((to_a_page / 2).clamp(1, PART_TERMS));
        let named = chunks
            .into_iter()
            .map(|mut some| format!("VALUES {variable} {{ {} }} {pattern}", some.join(" ")));
        let untyped = format!("{pattern} FILTER NOT EXISTS {{ ?s a ?_class FILTER(isIRI(?_class)) }}");
        reader.each_solution_in_parts(projection, pattern, self.size, named.chain([untyped]), sink)
    }

    /// Whether the endpoint is slow to skip to the last row, or will not.
    fn is_dear_to_page(&self, session: &Session, projection: &str) -> Result<bool, Fault> {
        let page = session.client.settings.page_rows;
        if self.size <= page.saturating_mul(FEW_PAGES) {
            return Ok(false);
        }
        let time = |limit: usize, offset: usize| {
            let (query, started) =
                (format!("SELECT {projection} WHERE {{ {} }}", self.pattern), Instant::now());
            match session.reply(&format!("{query} LIMIT {limit} OFFSET {offset}")) {
                Err(Fault::Refused(_)) => Ok(None),
                reply => reply.map(|_| Some(started.elapsed())),
            }
        };
        let Some(skip) = time(1, self.size - 1)? else { return Ok(true) };
        Ok(time(page, 0)?.is_some_and(|page| skip > DEAR_SKIP * page))
    }

    /// The variable by which to cut, and lists of its values: the classes for types, and otherwise the members of the
    /// subjects' classes.
    fn keys(&self, session: &Session, members: &Members) -> Result<(&'static str, Vec<Arc<String>>), Fault> {
        let is_typing = self.predicate == rdf::TYPE;
        let pattern = match is_typing {
            true => "?s a ?_class".into(),
            false => format!("{{ SELECT DISTINCT ?s WHERE {{ ?s {} ?o }} }} ?s a ?_class", self.predicate),
        };
        // This reads the whole property, so it has no filter and is not counted first. Should the reply be cut short, the
        // parts do not add up to the share's size, and it is read by pages.
        let classes =
            session.insisting(|| session.reply(&format!("SELECT DISTINCT ?_class WHERE {{ {pattern} }}")))?;
        let classes = classes.project(&["_class"]).filter_map(|row| name(&row)).sorted();
        if is_typing {
            return Ok(("?o", classes.map(Arc::new).collect()));
        }
        Ok(("?s", classes.map(|class| members.of(session, &class)).try_collect()?))
    }
}
