//! Each rule has a file of examples in `tests/rules`: what is typed, and the sentence of what is meant. That reading comes
//! first, and the rule is among those that made it. In `a | b`, the words `b` follow on from the first reading of `a`.

use super::rules;
use crate::{Engine, OpenOptions, SearchRequest, Suggestion};
use serde::Deserialize;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Examples {
    /// From the repository's root.
    graph: PathBuf,
    /// By language.
    typed: BTreeMap<String, BTreeMap<String, String>>,
}

#[test]
fn every_rule_gives_its_examples() {
    let root = PathBuf::from(env!("CARGO_MANIFEST_DIR"));
    let files = std::fs::read_dir(root.join("tests/rules")).unwrap().map(|file| file.unwrap().path());
    let files = files.filter(|path| path.extension().is_some_and(|ending| ending == "toml"));
    let names = BTreeSet::from_iter(files.map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned()));
    assert_eq!(names, rules::names().map(str::to_owned).collect());
    let (mut options, mut engines, mut faults) = (OpenOptions::default(), BTreeMap::new(), Vec::new());
    options.config.limits.deadline_ms = 600_000;
    for rule in &names {
        let text = std::fs::read_to_string(root.join(format!("tests/rules/{rule}.toml"))).unwrap();
        let Examples { graph, typed } = toml::from_str(&text).unwrap();
        assert!(!typed["en"].is_empty(), "{rule}");
        let engine = engines
            .entry(graph.clone())
            .or_insert_with(|| Engine::open(&[root.join(graph)], &options).unwrap());
        for (words, meant) in typed.values().flatten() {
            let first = words.split(" | ").fold(None, |before: Option<Suggestion>, words| {
                let (lang, context) = (Some("en".into()), before.map(|before| before.graph));
                let request =
                    SearchRequest { k: 1, explain: true, lang, context, ..SearchRequest::new(words) };
                engine.search(&request).unwrap().suggestions.pop()
            });
            let (sentence, used) =
                first.map(|first| (first.description, first.rules.unwrap())).unwrap_or_default();
            if sentence != *meant || !used.contains(&rule.as_str()) {
                faults.push(format!("{rule}: “{words}” gives “{sentence}”, by {used:?}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
