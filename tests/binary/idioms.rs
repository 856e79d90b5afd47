//! Each file in `tests/idioms` is a small graph in one idiom, with lines `#? words => answers`.
//!
//! The first suggestion has those answers, and the sentence and SPARQL of its snapshot. All suggestions give the
//! same rows on a plain store, have sentences of their own, and come back the same from a saved index and from
//! their `graph`.

use crate::harness::Scratch;
use crate::library::{Twins, assert_answers, focus, search};
use keysparq::{Engine, OpenOptions, RefineRequest, Suggestion};
use oxigraph::io::RdfFormat;
use oxigraph::store::Store;
use std::collections::BTreeSet;
use std::path::PathBuf;

fn path(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(format!("tests/idioms/{name}.ttl"))
}

fn open(path: PathBuf) -> Engine {
    let mut options = OpenOptions::default();
    options.config.limits.deadline_ms = 600_000;
    Engine::open(&[path], &options).unwrap()
}

fn check(name: &str) {
    let (turtle, store) = (std::fs::read_to_string(path(name)).unwrap(), Store::new().unwrap());
    store.load_from_slice(RdfFormat::Turtle, &turtle).unwrap();
    let (engine, scratch, mut snapshot) = (open(path(name)), Scratch::new(), String::new());
    engine.save(scratch.path("index")).unwrap();
    let saved = open(scratch.path("index"));
    let texts = |all: &[Suggestion]| Vec::from_iter(all.iter().map(|found| found.sparql.clone()));
    for (words, expected) in turtle.lines().filter_map(|line| line.strip_prefix("#? ")?.split_once(" => ")) {
        let all = search(&engine, words).suggestions;
        assert_eq!(focus(&all[0]), expected, "{words}: {}", all[0].description);
        assert_eq!(
            BTreeSet::from_iter(all.iter().map(|found| &found.description)).len(),
            all.len(),
            "{words}"
        );
        assert_eq!(texts(&search(&saved, words).suggestions), texts(&all));
        for found in &all {
            assert_answers(&store, found);
            let again = saved.refine(&RefineRequest::new(found.graph.clone(), None)).unwrap().suggestion;
            assert_eq!(again.count.value, found.count.value, "{}", found.description);
        }
        let pattern = Vec::from_iter(all[0].sparql.lines().filter(|line| !line.starts_with("PREFIX")));
        snapshot += &format!("> {words}\n{}\n{}\n\n", all[0].description, pattern.join("\n"));
    }
    insta::assert_snapshot!(name, format!("{snapshot}Examples: {}", engine.examples().join("; ")));
}

macro_rules! idioms {
    ($($name:ident)*) => { $(#[test] fn $name() { check(stringify!($name)) })* };
}

idioms! {
    annotations arrows bibframe catalogue crm cube declarations kin kinds links lists names ontology places quantities reification schema_org shacl shape
    spellings tables thesaurus times topics values wikibase words
}

#[test]
fn the_best_matches_of_a_topic_come_first() {
    let best = search(&open(path("topics")), "prints about lighthouses").suggestions.remove(0);
    let keysparq::Answers::Rows { rows, .. } = best.answers else { panic!("{}", best.description) };
    let order = Vec::from_iter(rows.iter().map(|row| row[0].as_ref().unwrap().to_string()));
    assert_eq!(order, ["p1", "p2", "p3"].map(|name| format!("<http://example.org/{name}>")));
}

#[test]
fn cards_and_the_summary_show_shortcuts() {
    let engine = open(path("crm"));
    let card = engine.card("http://example.org/lena", None).unwrap().unwrap();
    let birth = card.facts.iter().find(|fact| fact.label == "birth place").unwrap();
    assert_eq!((&*card.label, &*birth.values[0].label), ("Lena Maes", "Ghent"));
    let summary = engine.summary();
    let shortcut = summary.shortcuts.iter().find(|shortcut| shortcut.property == birth.property).unwrap();
    assert_eq!((shortcut.count, shortcut.through.len()), (3, 2));
    assert!(engine.triples().all(|triple| triple.predicate != *shortcut.property));
}

const FAMILY: &str =
    ":a rdfs:label 'Ann' ; :parent :b . :b rdfs:label 'Bob' ; :parent :c . :c rdfs:label 'Cyd' .
                      :d rdfs:label 'Dot' ; :parent :c .";

#[test]
fn a_config_adds_shortcuts() {
    let config = "properties.shortcuts.forebear = '<http://example.org/parent>+'
                  properties.shortcuts.sibling = '<http://example.org/parent>/^<http://example.org/parent>'
                  properties.shortcuts.nothing = '<http://example.org/parent>/<http://example.org/pet>'";
    let twins = Twins::new(FAMILY, config);
    let first = twins.search("forebears of Ann").remove(0);
    assert_eq!((&*first.description, &*focus(&first)), ("The forebears of Ann", "b c"));
    assert_eq!(focus(&twins.search("siblings of Dot")[0]), "b d");
    assert_eq!(
        twins.engine.warnings(),
        [
            "properties.shortcuts: \"nothing\" joins nothing in this data",
            "properties.shortcuts: no triple has the property <http://example.org/pet>"
        ]
    );
}

#[test]
fn a_faulty_shortcut_is_named() {
    let scratch = Scratch::new();
    let faults = [
        ("unknown:p/:q", "not a SPARQL property path"),
        (":author)? ?x . ?y (:price", "more than a property path"),
        ("!:author", "negated"),
        ("(:author/:price)+", "can repeat"),
        (&format!("{}:author{}", "(".repeat(5000), ")".repeat(5000)), "too long"),
    ];
    for (path, cause) in faults {
        scratch.write("bad.toml", &format!("properties.shortcuts.mine = '{path}'"));
        let message = scratch.error("search --config bad.toml --data books.ttl dune");
        assert!(message.contains("\"mine\"") && message.contains(cause), "{message}");
    }
    let cyclic = "@prefix sh: <http://www.w3.org/ns/shacl#> . :s sh:name 'loop' ; sh:path _:p . _:p sh:inversePath _:p .";
    let warnings = Twins::new(cyclic, "").engine.warnings().join("");
    assert!(warnings.contains("\"loop\" gives no shortcut"), "{warnings}");
}

#[test]
fn a_hub_joins_no_words() {
    let reply = search(&open(path("thesaurus")), "brie butter");
    assert!(reply.suggestions.iter().all(|found| found.sparql.matches(":inScheme").count() < 2));
}

/// These have today's date in their sentences, and so no snapshot.
#[test]
fn current_and_former_go_by_today() {
    let engine = open(path("times"));
    assert_eq!(focus(&search(&engine, "current warden").suggestions[0]), "alder");
    assert_eq!(focus(&search(&engine, "former wardens").suggestions[0]), "finch marsh thorne");
}
