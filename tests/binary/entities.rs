//! Promises: the command and the route agree, and the config's rates hold for files and saved indexes.

use crate::harness::{Scratch, timeless};
use serde_json::Value;

#[test]
fn the_command_and_the_route_give_the_same_entities_with_reasons() {
    let scratch = Scratch::new();
    let server = scratch.serve("books.ttl", "");
    for method in ["authority", "nearby"] {
        let arguments = format!("entities --data books.ttl --method {method} writer emma");
        let text = scratch.out(&arguments);
        assert!(text.starts_with("1. Jane Austen") && text.contains("“emma”: Emma –author→ it"), "{text}");
        let printed: Value =
            serde_json::from_str(&scratch.out(&format!("{arguments} --format json"))).unwrap();
        assert_eq!(printed["entities"][0]["id"], "http://example.org/austen");
        let reply = server.get(&format!("/api/entities?q=writer+emma&method={method}")).json();
        assert_eq!(timeless(reply), timeless(printed));
    }
    server.get("/api/entities?q=emma&method=best").refuses(400, "authority, nearby");
    assert_eq!(scratch.run("entities --data books.ttl zzyzzx").status, 1);
}

#[test]
fn configured_rates_hold_for_files_and_saved_indexes() {
    let scratch = Scratch::new();
    scratch.write("closed.toml", "[authority.rates]\n'http://example.org/author' = { forward = 0.0 }");
    scratch.out("index --data books.ttl --out plain");
    scratch.out("index --data books.ttl --config closed.toml --out closed");
    let finds_author = |data: &str| scratch.out(&format!("entities --data {data} emma")).contains("Austen");
    assert!(finds_author("books.ttl") && finds_author("plain"));
    for data in ["books.ttl --config closed.toml", "plain --config closed.toml", "closed"] {
        assert!(!finds_author(data), "{data}");
    }
    scratch.write("wild.toml", "[authority]\ndamping = 1.5");
    assert!(scratch.error("entities --data plain --config wild.toml emma").contains("damping"));
    scratch.write("typo.toml", "[authority.rates]\n'http://example.org/autor' = { forward = 0.1 }");
    assert!(scratch.run("entities --data books.ttl --config typo.toml emma").err.contains("autor"));
}
