//! Promises: a search keeps to its memory whatever is pasted in, and one that a cap ended says so on every route and
//! is no more than a guess.

use crate::harness::{PREFIXES, Scratch, encode};
use crate::library::{engine, search, top};
use crate::mcp;
use keysparq::{Engine, OpenOptions};
use serde_json::{Value, json};

const PATIENT: &str = "limits.deadline_ms = 600000\n";
const FARMS: &str = ":a a :Farm ; rdfs:label 'Ash Hill' ; :cows 4 ; :hens 30 ; :goats 2 ; :acres 9 .
    :b a :Farm ; rdfs:label 'Low Moor' ; :cows 7 ; :hens 12 ; :goats 5 ; :acres 3 .";

/// Each "number of" can be read in three ways, so these words have billions of readings.
fn rambling() -> String {
    ["number of cows, number of hens, number of goats, number of acres"; 5].join(", ")
}

#[test]
fn a_sentence_with_endless_readings_stops_at_the_limit_on_memory() {
    let (scratch, config) = (Scratch::new(), format!("{PATIENT}limits.memory_mb = 4"));
    scratch.write("farms.ttl", &format!("{PREFIXES}{FARMS}"));
    let server = scratch.serve("farms.ttl", &config);
    assert_eq!(server.search("farms").json()["complete"], true);
    let reply = server.search(&rambling()).json();
    assert!(reply["complete"] == false && reply["suggestions"][0].is_object(), "{reply}");
    // This program's allocator counts nothing.
    assert!(!search(&engine(FARMS, &config), &rambling()).complete);
}

#[test]
fn a_search_that_was_cut_short_is_a_guess_on_every_route() {
    let (scratch, words) = (Scratch::new(), "books austen");
    let translate = format!("/text2sparql?question={}", encode(words));
    let server = scratch.serve("books.ttl", PATIENT);
    let whole = server.search(words).json();
    assert!(
        whole["complete"] == true && whole["suggestions"][0]["confidence"].as_f64() > Some(0.8),
        "{whole}"
    );
    assert_eq!(server.get(&translate).json().get("complete"), None);

    let server = scratch.serve("books.ttl", &format!("{PATIENT}limits.states = 3"));
    let command = "search --config config.toml --data books.ttl books austen";
    let replies: [Value; 3] = [
        server.search(words).json(),
        mcp::call(&server, "search", json!({"query": words}))["structuredContent"].take(),
        serde_json::from_str(&scratch.out(&format!("{command} --format json"))).unwrap(),
    ];
    for reply in replies {
        assert_eq!(reply["complete"], false);
        assert!(reply["suggestions"][0]["confidence"].as_f64().unwrap() < 0.5, "{reply}");
    }
    let translated = server.get(&translate).json();
    let query = translated["query"].as_str().unwrap();
    assert!(translated["complete"] == false && query.starts_with("# The search was cut short"), "{query}");
    assert_eq!(server.sparql(query).status, 200);
    let text = scratch.run(command);
    assert!(
        text.out.contains("cut short") && !text.out.contains("sure") && text.err.contains("limit"),
        "{}",
        text.out
    );
}

#[test]
fn a_cap_counts_however_many_suggestions_there_are() {
    let mut options = OpenOptions::default();
    options.config = toml::from_str(&format!("{PATIENT}limits.states = 150")).unwrap();
    let request = top(10, "name and budget of projects of researchers at institutes in Germany");
    let reply = Engine::open(&[], &options).unwrap().search(&request).unwrap();
    assert_eq!((reply.suggestions.len(), reply.complete), (10, false));
}
