//! Promises: the server guards its door, sheds load, follows its data, and stops in good order.

use crate::harness::{ENDLESS, Scratch, Server, encode, eventually, library};
use serde_json::Value;
use std::io::{Read, Write};
use std::net::TcpStream;

/// Sends a query that never ends, and leaves its connection open.
fn occupy(server: &Server) -> TcpStream {
    let mut stream = TcpStream::connect(server.address()).unwrap();
    let request =
        format!("GET /sparql?query={} HTTP/1.1\r\nHost: test\r\nConnection: close\r\n\r\n", encode(ENDLESS));
    stream.write_all(request.as_bytes()).unwrap();
    stream
}

#[test]
fn a_token_guards_all_but_health() {
    let server = Scratch::new().serve("books.ttl", "[server]\ntoken = 'sesame'");
    for path in ["/api/search?q=dune", "/api/%73ummary", "/sparql?query=ASK%7B%7D", "/metrics"] {
        let with = |value| server.send("GET", path, &[("Authorization", value)], &[]);
        for refused in [server.get(path), with("Bearer sesam"), with("Bearer sesame2"), with("Basic sesame")]
        {
            assert_eq!(refused.refuses(401, "token").header("WWW-Authenticate"), "Bearer");
        }
        assert_eq!(with("bearer sesame").status, 200);
    }
    assert_eq!(server.get("/health").status, 200);
}

#[test]
fn each_client_has_its_own_rate_limit() {
    let scratch = Scratch::new();
    let from =
        |server: &Server, client| server.send("GET", "/api/summary", &[("X-Forwarded-For", client)], &[]);
    let server = scratch.serve("books.ttl", "[server]\nrequests_per_minute = 1\nbehind_proxy = true");
    let clients = ["192.0.2.1", "192.0.2.2", "192.0.2.9, 192.0.2.1", "2001:db8::1", "2001:db8::2"];
    assert_eq!(clients.map(|client| from(&server, client).status), [200, 200, 429, 200, 429]);

    let server = scratch.serve("books.ttl", "[server]\nrequests_per_minute = 1");
    assert_eq!(from(&server, "192.0.2.1").status, 200);
    let wait = from(&server, "192.0.2.2").refuses(429, "requests_per_minute").header("Retry-After").parse();
    assert!(matches!(wait, Ok(1..=61)));
    assert_eq!(server.get("/health").status, 200);
}

#[test]
fn overload_is_refused_and_work_ends_when_its_client_leaves() {
    let config = "[server]\nworkers = 1\nqueue = 1\ntimeout_ms = 9000000\n[sparql]\ntime_ms = 9000000";
    let server = Scratch::new().serve("books.ttl", config);
    let mut clients = Vec::new();
    eventually("one query to run and one to wait", || {
        clients.push(occupy(&server));
        server.get("/metrics").body.contains("keysparq_jobs{queue=\"sparql\"} 2").then_some(())
    });
    assert_eq!(server.sparql("ASK {}").refuses(503, "server.queue").header("Retry-After"), "1");
    assert_eq!([server.get("/health").status, server.search("dune").status], [200, 200]);
    drop(clients);
    server.await_metric("keysparq_jobs{queue=\"sparql\"} 0");
    assert_eq!(server.sparql("ASK {}").status, 200);
}

#[test]
fn a_request_past_its_time_is_answered_and_its_work_ends() {
    let server = Scratch::new().serve("books.ttl", "[server]\ntimeout_ms = 200\n[sparql]\ntime_ms = 9000000");
    server.sparql(ENDLESS).refuses(503, "server.timeout_ms");
    server.await_metric("keysparq_jobs{queue=\"sparql\"} 0");
}

#[test]
fn cors_admits_all_origins_or_those_listed() {
    let scratch = Scratch::new();
    let allowed = |server: &Server, method, origin| {
        let headers = [("Origin", origin), ("Access-Control-Request-Method", "POST")];
        server.send(method, "/sparql", &headers, &[]).header("Access-Control-Allow-Origin").to_owned()
    };
    let open = scratch.serve("books.ttl", "");
    let listed =
        scratch.serve("books.ttl", "[server]\ncors_origins = ['https://a.example']\ntoken = 'sesame'");
    for method in ["GET", "OPTIONS"] {
        assert_eq!(allowed(&open, method, "https://b.example"), "*");
        assert_eq!(allowed(&listed, method, "https://a.example"), "https://a.example");
        assert_eq!(allowed(&listed, method, "https://b.example"), "");
    }
}

#[test]
fn a_path_prefix_moves_every_route() {
    let mut server = Scratch::new().serve("books.ttl", "[server]\npath_prefix = 'tools/find/'");
    assert!(server.url.ends_with("/tools/find"));
    assert_eq!(server.get("/openapi.json").json()["servers"][0]["url"], "/tools/find");
    assert_eq!(server.search("dune").status, 200);
    server.await_metric("keysparq_requests_total{route=\"/api/search\",status=\"200\"} 1");
    server.url = format!("http://{}", server.address());
    server.search("dune").refuses(404, "/tools/find/openapi.json");
}

#[test]
fn a_server_that_cannot_work_says_why() {
    let scratch = Scratch::new();
    assert!(scratch.error("serve --bind 127.0.0.1:0 --data absent.ttl").contains("absent.ttl"));
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    assert!(
        scratch.error(&format!("serve --bind {}", taken.local_addr().unwrap())).contains("cannot listen")
    );
    for (setting, cause) in
        [("token = ''", "token"), ("cors_origins = ['a/b']", "origin"), ("path_prefix = '{x}'", "prefix")]
    {
        scratch.write("bad.toml", &format!("[server]\n{setting}"));
        assert!(scratch.error("serve --bind 127.0.0.1:0 --config bad.toml").contains(cause));
    }
}

#[test]
fn health_waits_for_the_data() {
    let scratch = Scratch::new();
    let mut command = scratch.command("serve --bind 127.0.0.1:0 --log-format json --data -");
    command.stdin(std::process::Stdio::piped());
    let mut server = Server::start(command);
    server.get("/health").refuses(503, "loading");
    server.search("dune").refuses(503, "loading");
    server.process.stdin.take().unwrap().write_all(library().as_bytes()).unwrap();
    server.await_log("ready", 1);
    assert_eq!(server.get("/health").status, 200);
}

#[test]
fn requests_are_logged_and_counted_without_their_words() {
    let server = Scratch::new().serve("books.ttl", "");
    server.search("dune");
    server.get("/nowhere");
    let entry = server.await_log("request", 1);
    assert!(entry["path"] == "/api/search" && entry["status"] == 200 && entry["query"].is_null(), "{entry}");
    server.await_metric("keysparq_requests_total{route=\"other\",status=\"404\"} 1");
    server.await_metric("keysparq_searches_total{outcome=\"found\"} 1");
    server.await_metric("keysparq_triples 137");
}

#[test]
fn changed_files_are_taken_up_unless_they_are_bad() {
    let scratch = Scratch::new();
    let server = scratch.serve("books.ttl", "[server]\nreload_ms = 10");
    let found = || server.search("ulysses").json()["suggestions"][0].is_object();
    assert!(!found());
    scratch.write("books.ttl", &(library() + ":u a :Book ; rdfs:label 'Ulysses' ."));
    server.await_log("reloaded", 1);
    assert!(found());
    let cut = &library()[..library().find("Jane").unwrap()];
    for (bad, nth) in ["<!DOCTYPE html><html>Not found</html>", cut, ""].into_iter().zip(1..) {
        scratch.write("books.ttl", bad);
        server.await_log("the changed data is not usable", nth);
        assert!(found());
    }
    scratch.write("books.ttl", &library());
    server.await_log("reloaded", 2);
    assert!(!found());
}

#[cfg(unix)]
#[test]
fn a_stop_waits_for_open_requests() {
    let mut server = Scratch::new().serve("books.ttl", "[sparql]\ntime_ms = 1500");
    let mut client = occupy(&server);
    eventually("the query to start", || {
        let metrics = server.get("/metrics").body;
        (metrics.contains("keysparq_jobs{queue=\"sparql\"} 1") || metrics.contains("status=\"422\""))
            .then_some(())
    });
    let stop = format!("kill -TERM {}", server.process.id());
    assert!(std::process::Command::new("sh").args(["-c", &stop]).status().unwrap().success());
    let mut reply = String::new();
    client.read_to_string(&mut reply).unwrap();
    assert!(reply.contains("sparql.time_ms"), "{reply}");
    assert_eq!(server.process.wait().unwrap().code(), Some(0));
}

#[test]
fn picks_are_recorded_only_if_asked_for_and_turn_the_ranking() {
    let scratch = Scratch::new();
    let pick = |server: &Server, sparql: &Value| {
        let body = serde_json::json!({"query": "austen", "sparql": sparql}).to_string();
        server.send("POST", "/api/pick", &[], body.as_bytes())
    };
    let silent = scratch.serve("books.ttl", "");
    assert!(silent.search("austen").json().get("takes_picks").is_none());
    pick(&silent, &"ASK {}".into()).refuses(403, "server.picks");

    let server = scratch.serve("books.ttl", "[server]\npicks = 'picks.jsonl'\npicks_kb = 4");
    let reply = server.search("austen").json();
    let second = &reply["suggestions"][1];
    assert_eq!(reply["takes_picks"], true);
    (0..60).for_each(|_| assert_eq!(pick(&server, &second["sparql"]).status, 200));
    pick(&server, &"x".repeat(3000).into()).refuses(400, "too long");
    let recorded = std::fs::read_to_string(scratch.path("picks.jsonl")).unwrap();
    let line = serde_json::json!({"query": "austen", "sparql": second["sparql"]}).to_string();
    assert!((1024..=4096).contains(&recorded.len()) && recorded.lines().all(|own| own == line), "{recorded}");

    scratch.write("learned.toml", &scratch.out("fit picks.jsonl --data books.ttl"));
    let adjusted = scratch.serve("books.ttl", "adjustment = 'learned.toml'").search("austen").json();
    assert_eq!(adjusted["suggestions"][0]["sparql"], second["sparql"]);
    scratch.write("picks.jsonl", &format!("{line}\n{{\n"));
    assert!(scratch.error("fit picks.jsonl --data books.ttl").contains("line 2"));
}

#[test]
fn a_ranker_file_takes_the_place_of_the_built_in_one() {
    let scratch = Scratch::new();
    let usual = scratch.serve("books.ttl", "").search("austen").json();
    let ranker = |feature: &str| {
        let order =
            format!(r#"{{"features": ["{feature}"], "trees": [[[0,0.5,1,2], [0,-99,0,0], [0,0,0,0]]]}}"#);
        format!(r#"{{"slope": 0.7, "order": {order}, "confidence": {{"features": [], "trees": []}}}}"#)
    };
    scratch.write("cheapest-last.json", &ranker("rivals.cheaper"));
    let turned = scratch.serve("books.ttl", "ranker = 'cheapest-last.json'").search("austen").json();
    assert_ne!(turned["suggestions"][0]["sparql"], usual["suggestions"][0]["sparql"]);
    assert_eq!(turned["suggestions"][0]["confidence"], 0.5);

    scratch.write("old.json", &ranker("cue.gone"));
    scratch.write("old.toml", "ranker = 'old.json'");
    let error = scratch.error("search austen --data books.ttl --config old.toml");
    assert!(error.contains("old.json") && error.contains("no feature called \"cue.gone\""), "{error}");
}
