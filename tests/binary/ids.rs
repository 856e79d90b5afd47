//! Promises: a suggestion's `id` tells its query from the others, and depends on nothing but that query.

use keysparq::{Engine, OpenOptions, RefineRequest, SearchRequest, Suggestion};
use serde_json::Value;
use std::collections::BTreeSet;

fn demo() -> Engine {
    let mut options = OpenOptions::default();
    options.config.limits.deadline_ms = 600_000;
    Engine::open(&[], &options).unwrap()
}

fn search(engine: &Engine, words: &str, lang: &str) -> Vec<Suggestion> {
    let mut request = SearchRequest::new(words);
    request.lang = Some(lang.into());
    engine.search(&request).unwrap().suggestions
}

#[test]
fn an_id_is_alone_in_its_reply_and_comes_back_with_its_graph() {
    let (engine, mut checked) = (demo(), 0);
    for case in include_str!("../../datasets/institute.cases.jsonl").lines() {
        let case: Value = serde_json::from_str(case).unwrap();
        let found = search(&engine, case["query"].as_str().unwrap(), "en");
        assert_eq!(BTreeSet::from_iter(found.iter().map(|found| &found.id)).len(), found.len(), "{case}");
        for Suggestion { id, graph, description, .. } in found.into_iter().take(3) {
            let mut request = RefineRequest::new(graph, None);
            (request.rows, request.lang) = (Some(1), Some("de".into()));
            assert_eq!(engine.refine(&request).unwrap().suggestion.id, id, "{description}");
            checked += 1;
        }
    }
    assert!(checked > 100, "{checked}");
}

#[test]
fn an_id_is_the_same_for_other_words_in_another_language_and_in_another_run() {
    let engine = demo();
    let id = |words, lang| search(&engine, words, lang).remove(0).id;
    assert_eq!(id("publications by Cimiano in 2006", "en"), id("publications of 2006 by Cimiano", "fr"));
    assert_ne!(id("publications by Cimiano in 2006", "en"), id("publications by Cimiano in 2007", "en"));
    assert_ne!(id("projects", "en"), id("how many projects", "en"));
    assert_eq!(id("projects", "en"), "ec22102b5746c04d");
}
