//! `keysparq connections` and `/api/connections`.

use crate::harness::Scratch;

#[test]
fn the_command_draws_trees_from_files_and_from_a_saved_cover() {
    let scratch = Scratch::new();
    scratch.out("index --data books.ttl --cover --out saved");
    for data in ["books.ttl", "saved"] {
        let text = scratch.out(&format!("connections --data {data} emma persuasion"));
        let tree =
            "  1. Emma (book)\n       ─author→ Jane Austen (writer)\n         ←author─ Persuasion (book)\n";
        assert!(text.ends_with(tree), "{text}");
    }
    assert_eq!(scratch.run("connections --data books.ttl emma dune").status, 1);
    assert!(scratch.error("connections --method steiner --any emma").contains("networks"));
}

#[test]
fn the_route_gives_nodes_and_edges() {
    let scratch = Scratch::new();
    let server = scratch.serve("books.ttl", "");
    let reply = server.get("/api/connections?q=dune+herbert&k=1&method=bidirectional&lang=de").json();
    let best = &reply["connections"][0];
    assert_eq!(best["nodes"][0]["label"], "Der Wüstenplanet");
    assert_eq!(best["edges"][0]["source"], best["nodes"][0]["id"]);
    assert_eq!(best["edges"][0]["predicate"], "http://example.org/author");
    assert_eq!(best["edges"][0]["target"], "http://example.org/herbert");
    let answers = server.sparql(reply["shapes"][0]["sparql"].as_str().unwrap()).json();
    assert_eq!(answers["results"]["bindings"].as_array().unwrap().len(), 1);
    server.get("/api/connections?q=dune&method=best").refuses(400, "rank-join");
    server.get("/api/connections?q=dune&k=1000").refuses(400, "limit");
}
