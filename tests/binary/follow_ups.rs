//! Words that follow on from a suggestion, by each way in. `tests/rules` has the examples of each rule.

use crate::harness::Scratch;
use crate::library::{assert_answers, focus, top};
use fastrand::Rng;
use keysparq::{Engine, OpenOptions, Suggestion};
use serde_json::{Value, json};
use std::io::Write;
use std::process::Stdio;

const HARBOUR: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/rules/harbour.ttl");

fn harbour() -> Engine {
    let mut options = OpenOptions::default();
    options.config.limits.deadline_ms = 600_000;
    Engine::open(&[HARBOUR.into()], &options).unwrap()
}

fn follow(engine: &Engine, before: Option<&Suggestion>, words: &str) -> Vec<Suggestion> {
    let mut request = top(5, words);
    (request.context, request.rows) = (before.map(|before| before.graph.clone()), 100);
    engine.search(&request).unwrap().suggestions
}

fn last(engine: &Engine, turns: &str) -> Suggestion {
    let first = |before: Option<Suggestion>, words| Some(follow(engine, before.as_ref(), words).remove(0));
    turns.split(" | ").fold(None, first).unwrap()
}

#[test]
fn a_dialogue_keeps_what_it_does_not_change() {
    let engine = harbour();
    let dialogues = [
        ("ships in Norwick | only those launched after 2000", "bittern egret"),
        ("ships in Norwick | only those launched after 2000 | how many?", "2"),
        ("ships in Norwick | how many? | what about Eastby?", "1"),
        ("ships in Norwick | which is the longest?", "avocet"),
        ("ships in Norwick | without the steel ones", "bittern"),
        ("longest ship in Norwick | what about Sule?", "dunlin"),
        ("cost of Avocet | what about Dunlin?", "310"),
    ];
    for (turns, expected) in dialogues {
        let found = last(&engine, turns);
        assert_eq!((&*focus(&found), found.follows), (expected, true), "{turns}: {}", found.description);
    }
    let sorted = last(&engine, "ships in Norwick | sort by name");
    assert!(sorted.sparql.contains("ORDER BY") && sorted.count.value == 3, "{}", sorted.description);
}

#[test]
fn a_new_subject_starts_afresh() {
    let engine = harbour();
    for words in ["companies", "ships with flag Chile", "length of Curlew"] {
        let (alone, after) =
            (last(&engine, words), last(&engine, &format!("ships in Eastby | how many? | {words}")));
        assert_eq!(focus(&after), focus(&alone), "{words}: {}", after.description);
    }
    assert!(!last(&engine, "ships in Eastby | companies").follows);
}

#[test]
fn follow_ups_are_read_in_every_language() {
    let engine = harbour();
    let turns = [
        ["wie viele?", "was ist mit Eastby?", "nach Name sortieren"],
        ["combien ?", "et pour Eastby ?", "trier par nom"],
        ["¿cuántos?", "¿y para Eastby?", "ordenar por nombre"],
        ["quante sono?", "e per Eastby?", "ordina per nome"],
        ["hoeveel?", "en voor Eastby?", "sorteer op naam"],
        ["quantos?", "e para Eastby?", "ordenar por nome"],
        ["сколько?", "а как насчёт Eastby?", "сортировать по имени"],
    ];
    for [count, other, sort] in turns {
        let after = |words| last(&engine, &format!("ships in Norwick | {words}"));
        assert_eq!([focus(&after(count)), focus(&after(other))], ["3", "curlew"], "{count} {other}");
        assert!(after(sort).sparql.contains("ORDER BY") && after(sort).count.value == 3, "{sort}");
    }
}

#[test]
fn any_words_after_any_query_give_the_answers_of_a_plain_store() {
    let (engine, store) = (harbour(), oxigraph::store::Store::new().unwrap());
    store.load_from_slice(oxigraph::io::RdfFormat::Turtle, &std::fs::read(HARBOUR).unwrap()).unwrap();
    let words = "ships|ports|cost and length of ships|number of ships per port|most common hull|average cost|\
        those|how many|the others|also their flags|sort by cost|the cheapest|above that|what about Sule|over 100|\
        not the port, the company|for each|their captains|without Avocet|is it insured|and the maximum|or Eastby";
    let (words, mut rng, mut following) = (Vec::from_iter(words.split('|')), Rng::with_seed(3), 0);
    for _ in 0..40 {
        let mut before = None;
        for turn in 0..4 {
            let found =
                follow(&engine, before.as_ref(), words[rng.usize(..if turn == 0 { 6 } else { words.len() })]);
            found.iter().for_each(|suggestion| assert_answers(&store, suggestion));
            following += found.iter().filter(|suggestion| suggestion.follows).count();
            before = rng.choice(found).or(before);
        }
    }
    assert!(following > 150, "{following}");
}

#[test]
fn the_route_takes_a_context() {
    let scratch = Scratch::new();
    let server = scratch.serve("books.ttl", "");
    let post = |body: Value| server.send("POST", "/api/search", &[], body.to_string().as_bytes());
    let books = post(json!({"q": "books austen"})).json()["suggestions"][0].take();
    assert_eq!(books["sparql"], server.search("books austen").json()["suggestions"][0]["sparql"]);
    let count =
        post(json!({"q": "how many?", "context": books["graph"], "k": 1})).json()["suggestions"][0].take();
    let value = &count["answers"]["results"]["bindings"][0][count["focus"].as_str().unwrap()]["value"];
    assert_eq!((value, &count["follows"], books.get("follows")), (&json!("2"), &json!(true), None));
    let stale = json!({"pattern": {"constraints": [{"type": "class", "iri": "urn:gone"}]}});
    post(json!({"q": "how many?", "context": stale})).refuses(400, "no class");
    post(json!({"context": books["graph"]})).refuses(400, "missing field `q`");
    post(json!({"q": "a ".repeat(64), "context": books["graph"]})).refuses(400, "number of words");
}

#[test]
fn the_prompt_follows_on_and_goes_back() {
    let scratch = Scratch::new();
    let mut command = scratch.command("prompt --data books.ttl");
    let mut prompt =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    prompt.stdin.take().unwrap().write_all(b"books austen\nhow many?\n:undo\n:9\n:new\nqqqq\n").unwrap();
    let output = prompt.wait_with_output().unwrap();
    let (out, notes) = (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap());
    let taken = Vec::from_iter(out.lines().filter_map(|line| line.strip_prefix("1. ")));
    assert!(
        matches!(taken[..], [a, count, b] if a == b && count.starts_with("The number of books")),
        "{out}"
    );
    assert!(
        output.status.success() && notes.contains(":undo goes back") && notes.contains("Nothing found"),
        "{notes}"
    );
}
