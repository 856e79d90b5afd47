//! Promises: the tools only read, keep to the server's limits, and tell an assistant why they refuse. No reply passes
//! its cap, and what is cut can be had.
//! `tests/clients.py` drives both transports with the official client.

use crate::harness::{ENDLESS, PREFIXES, Scratch, Server, timeless};
use serde_json::{Value, json};

const PATIENT: &str = "limits.deadline_ms = 600000\n";

pub const HEADERS: [(&str, &str); 2] =
    [("Content-Type", "application/json"), ("Accept", "application/json, text/event-stream")];

pub fn call(server: &Server, name: &str, arguments: Value) -> Value {
    let call = json!({"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": name, "arguments": arguments}});
    server.send("POST", "/mcp", &HEADERS, call.to_string().as_bytes()).json()["result"].take()
}

#[test]
fn a_search_leads_to_its_refinements_its_card_and_its_sparql() {
    let scratch = Scratch::new();
    let server = scratch.serve("books.ttl", "");
    let result = |name, arguments| call(&server, name, arguments)["structuredContent"].take();
    let best = result("search", json!({"query": "books"}))["suggestions"][0].take();
    assert_eq!(
        result("sparql", json!({"query": best["sparql"]}))["results"]["bindings"].as_array().unwrap().len(),
        3
    );
    let offer = result("refine", json!({"graph": best["graph"], "filter": "price"}));
    let priced =
        offer["options"].as_array().unwrap().iter().find(|option| option["group"] == "follow").unwrap();
    let refined = result("refine", json!({"graph": best["graph"], "edit": priced["edit"]})).to_string();
    assert!(refined.contains("Emma") && !refined.contains("Persuasion"), "{refined}");
    assert!(result("card", json!({"id": "http://example.org/dune"})).to_string().contains("Frank Herbert"));
    assert_eq!(result("summary", json!({"limit": 1}))["left_out"]["classes"], 2);
}

#[test]
fn a_refusal_says_why() {
    let scratch = Scratch::new();
    let server =
        scratch.serve("books.ttl", "sparql.time_ms = 50\nserver.cors_origins = ['https://portal.example']");
    for (name, arguments, cause) in [
        ("sparql", json!({"query": "DELETE WHERE { ?s ?p ?o }"}), "read-only"),
        ("sparql", json!({"query": ENDLESS}), "time_ms"),
        ("search", json!({"query": "books", "k": 1000}), "limit"),
        ("search", json!({"words": "books"}), "words"),
        ("card", json!({"id": "urn:absent"}), "urn:absent"),
    ] {
        let result = call(&server, name, arguments);
        assert!(result["isError"] == true && result["content"].to_string().contains(cause), "{result}");
    }
    server.send("POST", "/mcp", &[("Origin", "https://other.example")], b"{}").refuses(403, "cors_origins");
    scratch
        .serve("books.ttl", "server.token = 'secret'")
        .send("POST", "/mcp", &HEADERS, b"{}")
        .refuses(401, "token");
    assert!(scratch.error("mcp --data -").contains("standard input"));
}

#[test]
fn a_page_of_another_site_is_refused_unless_it_is_listed_by_name() {
    let scratch = Scratch::new();
    let server = scratch.serve("books.ttl", "");
    let status = |server: &Server, more: &[(&str, &str)]| {
        let list = br#"{"jsonrpc": "2.0", "id": 1, "method": "tools/list"}"#;
        server.send("POST", "/mcp", &[&HEADERS, more].concat(), list).status
    };
    for origin in
        ["https://other.example", "null", "http://localhost.other.example", "http://localhost@other.example"]
    {
        assert_eq!(status(&server, &[("Origin", origin)]), 403, "{origin}");
    }
    assert_eq!(status(&server, &[("Origin", "http://rebound.example"), ("Host", "rebound.example")]), 403);
    for origin in ["http://localhost:6274", "http://[::1]:1", &server.url] {
        assert_eq!(status(&server, &[("Origin", origin)]), 200, "{origin}");
    }
    let server = scratch.serve("books.ttl", "server.cors_origins = ['*', 'https://portal.example']");
    assert_eq!(status(&server, &[("Origin", "https://portal.example")]), 200);
}

/// The reply of a call that must succeed within its `max_chars`, or else within the default.
fn reply(server: &Server, name: &str, arguments: &Value) -> Value {
    let mut result = call(server, name, arguments.clone());
    assert_eq!(result["isError"], false, "{name} {arguments}: {result}");
    let usual = if arguments["full"] == true { 50_000 } else { 10_000 };
    let size = result["content"][0]["text"].as_str().unwrap().chars().count();
    assert!(size as u64 <= arguments["max_chars"].as_u64().unwrap_or(usual), "{name}: {size}");
    result["structuredContent"].take()
}

/// The replies to a call and to each `next` after it.
fn pages(server: &Server, name: &str, mut arguments: Value) -> Vec<Value> {
    let mut pages = vec![reply(server, name, &arguments)];
    while let Some(next) = pages.last().unwrap()["cut"]["next"].as_object() {
        arguments.as_object_mut().unwrap().extend(next.clone());
        pages.push(reply(server, name, &arguments));
    }
    pages
}

fn with(mut arguments: Value, name: &str, value: impl Into<Value>) -> Value {
    arguments[name] = value.into();
    arguments
}

#[test]
fn the_pages_of_a_cut_reply_make_up_the_whole() {
    let server = Scratch::new().serve("books.ttl", &format!("{PATIENT}server.check_models = true"));
    let graph = |words| server.search(words).json()["suggestions"][0]["graph"].take();
    let same = json!({"op": "focus", "at": []});
    let model =
        String::from_iter((0..20).map(|n| format!("[[kind]]\nname = 'k{n}'\nwhere = '?x :holds {n}'\n")));
    for (name, arguments, most, list) in [
        ("sparql", json!({"query": "SELECT * { ?s ?p ?o }"}), 2000, "/results/bindings"),
        (
            "search",
            json!({"query": "shelves", "k": 1, "rows": 99}),
            2500,
            "/suggestions/0/answers/results/bindings",
        ),
        (
            "refine",
            json!({"graph": graph("shelves"), "edit": same, "rows": 99}),
            2500,
            "/answers/results/bindings",
        ),
        ("refine", json!({"graph": graph("books"), "rows": 1}), 1250, "/options"),
        ("summary", json!({}), 1200, "/attributes"),
        ("card", json!({"id": "http://example.org/dune"}), 700, "/facts"),
        ("check_model", json!({"model": model}), 1000, "/parts"),
    ] {
        let whole = reply(&server, name, &with(arguments.clone(), "max_chars", 1_000_000));
        let pages = pages(&server, name, with(arguments, "max_chars", most));
        let entries = pages.iter().flat_map(|page| page.pointer(list).unwrap().as_array().unwrap());
        assert!(pages.len() > 1 && whole.get("cut").is_none(), "{name} {list}: {whole}");
        assert_eq!(json!(Vec::from_iter(entries)), *whole.pointer(list).unwrap(), "{name}");
    }

    let all = "CONSTRUCT WHERE { ?s ?p ?o }";
    let whole = reply(&server, "sparql", &json!({"query": all, "full": true}));
    assert_eq!(whole, json!({"turtle": server.sparql(all).body}));
    let triples = |page: &Value| {
        let parsed = oxttl::TurtleParser::new().for_slice(page["turtle"].as_str().unwrap());
        Vec::from_iter(parsed.map(Result::unwrap))
    };
    let pages = pages(&server, "sparql", json!({"query": all, "max_chars": 1000}));
    assert!(pages.len() > 1);
    assert_eq!(Vec::from_iter(pages.iter().flat_map(triples)), triples(&whole));
}

#[test]
fn a_cut_reply_says_what_is_missing_and_its_other_fields_agree() {
    let server = Scratch::new().serve("books.ttl", &format!("{PATIENT}sparql.time_ms = 600000"));
    let note = |reply: &Value| reply["cut"]["note"].as_str().unwrap().to_owned();
    let all = reply(&server, "sparql", &json!({"query": "SELECT * { ?s ?p ?o }"}));
    let rows = all["results"]["bindings"].as_array().unwrap().len();
    let rest = server.get("/api/summary").json()["triples"].as_u64().unwrap() as usize - rows;
    assert!(note(&all).starts_with(&format!("The rows stop after number {rows}: {rest} more")), "{all}");

    // Whole, this result would pass every limit on SPARQL.
    let vast = reply(&server, "sparql", &json!({"query": ENDLESS.replace("(COUNT(*) AS ?n)", "?a")}));
    assert!(note(&vast).contains("at least"), "{vast}");

    let mut shelves =
        reply(&server, "search", &json!({"query": "shelves", "k": 1, "rows": 99, "max_chars": 2500}));
    let arguments = json!({"graph": shelves["suggestions"][0]["graph"], "rows": 99, "max_chars": 2500});
    let refined = reply(&server, "refine", &arguments);
    assert_eq!(refined["truncated"], true);
    for found in [shelves["suggestions"][0].take(), refined] {
        let rows = found["answers"]["results"]["bindings"].as_array().unwrap().len();
        assert!(rows < 60 && found["labels"].as_object().unwrap().len() == rows, "{found}");
    }
    let summary = reply(&server, "summary", &json!({"max_chars": 1200}));
    let shown = summary["classes"].as_array().unwrap().len();
    assert!(shown < 3 && summary["left_out"]["classes"] == 3 - shown, "{summary}");
    let several = reply(
        &server,
        "search",
        &json!({"query": "which writer has the most books", "k": 9, "max_chars": 2500}),
    );
    assert!(note(&several).starts_with("The suggestions stop"), "{several}");

    for (arguments, cause) in [
        (json!({"query": "books", "max_chars": 10}), "needs `max_chars` of"),
        (json!({"query": "books", "max_chars": -1}), "not as expected"),
        (json!({"query": "books", "k": "x".repeat(50_000)}), "not as expected"),
    ] {
        let result = call(&server, "search", arguments);
        let text = result["content"].to_string();
        assert!(result["isError"] == true && text.contains(cause) && text.len() < 3000, "{result}");
    }
}

#[test]
fn a_long_text_is_shortened_and_can_be_had_whole() {
    let (scratch, long) = (Scratch::new(), "ü ".repeat(30_000));
    scratch.write(
        "long.ttl",
        &format!("{PREFIXES}:a a :Scroll ; :says '{long}' ; :motto '{}' .", &long[..3000]),
    );
    let server = scratch.serve("long.ttl", PATIENT);
    let (card, says) = (
        json!({"id": "http://example.org/a"}),
        json!({"query": "SELECT ?o { ?s ?p ?o } ORDER BY DESC(STRLEN(STR(?o))) LIMIT 1"}),
    );
    for (name, arguments) in [("card", card), ("sparql", says)] {
        let short = reply(&server, name, &arguments);
        assert!(short["cut"]["note"].as_str().unwrap().contains("shortened"), "{short}");
        assert!(short.to_string().contains(&format!("\"{}…\"", "ü ".repeat(150))), "{short}");
        let whole = reply(&server, name, &with(with(arguments, "full", true), "max_chars", 200_000));
        assert!(whole.get("cut").is_none() && whole.to_string().contains(&long));
    }
    let motto = reply(&server, "sparql", &json!({"query": "SELECT ?o { ?s <http://example.org/motto> ?o }"}));
    assert_eq!(motto["results"]["bindings"][0]["o"]["value"], long[..3000]);
}

#[test]
fn the_compact_form_is_a_part_of_the_full_one_which_is_that_of_the_api() {
    fn is_part(part: &Value, whole: &Value) -> bool {
        match part {
            Value::Object(fields) => fields.iter().all(|(name, field)| is_part(field, &whole[name])),
            Value::Array(items) => items.iter().enumerate().all(|(place, item)| is_part(item, &whole[place])),
            _ => part == whole,
        }
    }
    let server = Scratch::new().serve("books.ttl", PATIENT);
    let graph = server.search("books austen").json()["suggestions"][0]["graph"].take();
    let refine = json!({"graph": graph, "edit": {"op": "focus", "at": []}, "rows": 5});
    for (name, arguments, released) in [
        (
            "search",
            json!({"query": "books austen", "k": 3}),
            server.get("/api/search?q=books+austen&k=3&rows=10"),
        ),
        (
            "card",
            json!({"id": "http://example.org/dune"}),
            server.get("/api/card?id=http://example.org/dune"),
        ),
        ("refine", refine.clone(), server.send("POST", "/api/refine", &[], refine.to_string().as_bytes())),
    ] {
        let full = reply(&server, name, &with(arguments.clone(), "full", true));
        let compact = reply(&server, name, &arguments);
        assert!(is_part(&compact, &full) && compact.to_string().len() < full.to_string().len(), "{compact}");
        assert_eq!(timeless(full), timeless(released.json()));
    }
    let [likely, all] = [false, true].map(|full| {
        reply(&server, "search", &json!({"query": "which writer has the most books", "full": full}))
    });
    let [shown, all] = [&likely, &all].map(|reply| reply["suggestions"].as_array().unwrap().len());
    assert!(shown < all && likely["left_out"] == all - shown, "{likely}");

    let query = "SELECT * { ?a ?b ?c . ?d a <http://example.org/Book> }";
    let call = json!({"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": "sparql", "arguments": {"query": query}}});
    let uncut = server.send("POST", "/mcp?full=true", &HEADERS, call.to_string().as_bytes()).json();
    assert!(server.sparql(query).body.len() > 50_000);
    assert_eq!(uncut["result"]["structuredContent"], server.sparql(query).json());
}

#[test]
fn a_reply_that_is_not_cut_keeps_the_label_of_a_triple_term() {
    let scratch = Scratch::new();
    scratch.write("said.ttl", &format!("{PREFIXES}:a a :Witness ; :claim <<( :b :owns :c )>> ."));
    let server = scratch.serve("said.ttl", PATIENT);
    let labels = |mut reply: Value| reply["suggestions"][0]["labels"].take();
    let released = labels(server.search("claim of witnesses").json());
    assert!(released.to_string().contains("<<"), "{released}");
    assert_eq!(labels(reply(&server, "search", &json!({"query": "claim of witnesses"}))), released);
}
