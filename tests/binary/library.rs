//! Searches through the library, and holds the suggestions against a plain Oxigraph store.

use crate::harness::PREFIXES;
use keysparq::{Answers, Engine, SearchReply, SearchRequest, Suggestion};
use oxigraph::io::RdfFormat;
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxigraph::store::Store;
use oxrdf::Term;
use std::collections::BTreeSet;

pub fn search(engine: &Engine, words: &str) -> SearchReply {
    let mut request = SearchRequest::new(words);
    (request.rows, request.explain) = (100, true);
    engine.search(&request).unwrap()
}

pub fn top(k: usize, words: impl Into<String>) -> SearchRequest {
    let mut request = SearchRequest::new(words);
    request.k = k;
    request
}

/// The values of the focus, by local name or text.
pub fn focus(suggestion: &Suggestion) -> String {
    let Answers::Rows { rows, .. } = &suggestion.answers else { return format!("{:?}", suggestion.answers) };
    let name = |term: &Term| match term {
        Term::Literal(literal) => literal.value().to_owned(),
        _ => term.to_string().trim_end_matches('>').rsplit('/').next().unwrap().to_owned(),
    };
    let mut names: Vec<_> = rows.iter().map(|row| name(row[0].as_ref().unwrap())).collect();
    names.sort();
    names.dedup();
    names.join(" ")
}

pub fn store(turtle: &str) -> Store {
    let store = Store::new().unwrap();
    store.load_from_slice(RdfFormat::Turtle, &format!("{PREFIXES}{turtle}")).unwrap();
    store
}

/// An engine over some Turtle, with `:` and `rdfs:` declared.
pub fn engine(turtle: &str, config: &str) -> Engine {
    Engine::from_store(&store(turtle), &toml::from_str(config).unwrap()).unwrap()
}

/// An engine, and a store with the same triples.
pub struct Twins {
    pub engine: Engine,
    store: Store,
}

impl Twins {
    pub fn new(turtle: &str, config: &str) -> Self {
        Self {
            engine: engine(turtle, &format!("limits.deadline_ms = 600000\n{config}")),
            store: store(turtle),
        }
    }

    pub fn search(&self, words: &str) -> Vec<Suggestion> {
        let suggestions = search(&self.engine, words).suggestions;
        suggestions.iter().for_each(|suggestion| assert_answers(&self.store, suggestion));
        suggestions
    }
}

/// A store must give a suggestion's SPARQL the rows that came with it. Blank nodes count as one, and numbers by value.
pub fn assert_answers(store: &Store, suggestion: &Suggestion) {
    let plain = |term: &Term| match term {
        Term::BlankNode(_) => String::new(),
        Term::Literal(literal) => literal
            .value()
            .parse::<f64>()
            .map_or_else(|_| literal.to_string(), |number| format!("{number:.6}")),
        _ => term.to_string(),
    };
    let sparql = &suggestion.sparql;
    let add = |store: SparqlEvaluator, (name, function): (oxrdf::NamedNodeRef, _)| {
        store.with_custom_function(name.into(), function)
    };
    let evaluator = spargeo::GEOSPARQL_EXTENSION_FUNCTIONS.into_iter().fold(SparqlEvaluator::new(), add);
    let results = evaluator.parse_query(sparql).unwrap().on_store(store).execute().unwrap();
    match (results, &suggestion.answers) {
        (QueryResults::Boolean(theirs), Answers::Boolean(ours)) => assert_eq!(*ours, theirs, "{sparql}"),
        (QueryResults::Solutions(solutions), Answers::Rows { rows, .. }) => {
            let row = |row: &[Option<Term>]| Vec::from_iter(row.iter().flatten().map(plain));
            let theirs: BTreeSet<_> = solutions.map(|found| row(found.unwrap().values())).collect();
            let ours: BTreeSet<_> = rows.iter().map(|found| row(found)).collect();
            assert!(
                ours == theirs || rows.len() == 100 && ours.is_subset(&theirs),
                "{sparql}\n{ours:?}\n{theirs:?}"
            );
        }
        _ => panic!("{sparql}"),
    }
}
