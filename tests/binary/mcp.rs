//! Promises: the tools only read, keep to the server's limits, and tell an assistant why they refuse.
//! `tests/clients.py` drives both transports with the official client.

use crate::harness::{ENDLESS, Scratch, Server};
use serde_json::{Value, json};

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
