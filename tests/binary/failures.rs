//! The log of searches, and the report on it.

use crate::harness::{Scratch, Server, encode};
use serde_json::{Value, json};

const MUSEUM: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/datasets/museum/collection.ttl");

fn museum(settings: &str) -> (Scratch, Server) {
    let scratch = Scratch::new();
    std::fs::copy(MUSEUM, scratch.path("museum.ttl")).unwrap();
    let server = scratch.serve("museum.ttl", &format!("[limits]\ndeadline_ms = 60000\n[server]\n{settings}"));
    (scratch, server)
}

fn logged(scratch: &Scratch) -> Vec<Value> {
    let text = std::fs::read_to_string(scratch.path("log.jsonl")).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn report(scratch: &Scratch, options: &str) -> Value {
    serde_json::from_str(&scratch.out(&format!("report log.jsonl -f json {options}"))).unwrap()
}

/// Each failure's words, cause and count.
fn failures(report: &Value) -> Value {
    let all = report["failures"].as_array().unwrap().iter();
    all.map(|failure| json!([failure["words"], failure["cause"], failure["times"]])).collect()
}

fn write_log(scratch: &Scratch, entries: &[Value]) {
    let line = |own: &Value| {
        let mut entry = json!({"outcome": "empty", "confidence": 0, "count": 0, "unmatched": []});
        entry.as_object_mut().unwrap().extend(own.as_object().unwrap().clone());
        format!("{entry}\n")
    };
    scratch.write("log.jsonl", &entries.iter().map(line).collect::<String>());
}

#[test]
fn only_finished_searches_are_logged_and_nothing_of_who_searched() {
    let (scratch, server) = museum("log = 'log.jsonl'");
    server.get("/api/search?q=roo&typing=true").json();
    server.send("POST", "/api/search", &[], br#"{"q": "room", "typing": true}"#).json();
    let best = server.search("rooms").json()["suggestions"][0].take();
    server.get("/api/search?q=rooms&offset=1").json();
    server.search(" ").json();
    server.search("zzyzx").json();
    let follow_up = json!({"q": "how many", "context": best["graph"]}).to_string();
    server.send("POST", "/api/search", &[], follow_up.as_bytes()).json();
    server.get("/api/search?q=rooms&typing=maybe").refuses(400, "typing");

    let lines = logged(&scratch);
    let found = json!({
        "query": "rooms", "outcome": "found", "confidence": best["confidence"], "count": 3, "unmatched": [],
    });
    let empty =
        json!({"query": "zzyzx", "outcome": "empty", "confidence": 0.0, "count": 0, "unmatched": ["zzyzx"]});
    assert_eq!(lines[..2], [found, empty]);
    assert_eq!((lines.len(), &lines[2]["follows"]), (3, &json!(true)));
    #[cfg(unix)]
    assert_eq!(
        std::os::unix::fs::MetadataExt::mode(&scratch.path("log.jsonl").metadata().unwrap()) & 0o777,
        0o600
    );
}

#[test]
fn guesses_and_keystrokes_are_counted_apart_and_no_file_is_kept_unasked() {
    let (scratch, server) = museum("");
    let guess = server.search("objects by Vincent van Gogh").json();
    assert!(guess["suggestions"][0]["confidence"].as_f64().unwrap() < 0.5);
    server.search("rooms");
    server.search("zzyzx");
    server.get("/api/search?q=rooms&typing=1");
    for outcome in ["found", "guess", "empty", "typing"] {
        server.await_metric(&format!("keysparq_searches_total{{outcome=\"{outcome}\"}} 1"));
    }
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 3);
}

#[test]
fn the_log_keeps_its_size_and_a_failure_to_write_it_fails_no_search() {
    let (scratch, server) = museum("log = 'log.jsonl'\nlog_kb = 1");
    for number in 0..30 {
        server.search(&format!("zzyzx{number}"));
        assert!(scratch.path("log.jsonl").metadata().unwrap().len() <= 1024);
    }
    assert_eq!(logged(&scratch).last().unwrap()["query"], "zzyzx29");
    server.search(&"z".repeat(600)).json();
    assert_eq!(server.await_log("a search was answered, but", 1)["cause"], "it is too long");
    std::fs::remove_file(scratch.path("log.jsonl")).unwrap();
    std::fs::create_dir(scratch.path("log.jsonl")).unwrap();
    server.search("rooms").json();
    server.await_log("a search was answered, but", 2);

    let serve = "serve --bind 127.0.0.1:0 --config config.toml";
    assert!(scratch.error(serve).contains("server.log: log.jsonl"));
    scratch.write("config.toml", "[server]\nlog = 'one'\npicks = 'one'");
    assert!(scratch.error(serve).contains("must be two files"));
}

#[test]
fn the_proposed_mends_make_the_failed_searches_work() {
    let (scratch, server) = museum("log = 'log.jsonl'");
    let searches = ["artworks in the Depot", "Artworks  in the depot", "artwork by Vera Lind", "rooms"];
    for words in searches.iter().chain(&["objects by Frida Kahlo", "Frida Kahlo", "valuation of Market Day"])
    {
        server.get(&format!("/api/search?q={}", encode(words))).json();
    }
    let before = report(&scratch, "");
    let expected =
        json!([["Artworks", "unmatched", 3], ["Frida Kahlo", "unmatched", 2], ["valuation", "doubtful", 1]]);
    assert_eq!((failures(&before), &before["searches"], &before["failed"]), (expected, &json!(7), &json!(6)));
    assert!(before["failures"][1]["mend"].is_null());
    let text = scratch.out("report log.jsonl --data museum.ttl");
    assert!(text.contains("as the kind “object”, which gives: Objects whose location is Depot"), "{text}");

    let mends = scratch.out("report log.jsonl -f toml");
    assert!(text.ends_with(&mends) && mends.contains(r#"["valuation", "insured value"]"#), "{text}");
    scratch.write("model.toml", &mends);
    let after = report(&scratch, "--data museum.ttl --model model.toml -k 1");
    assert_eq!((failures(&after), &after["mended"]), (json!([["Frida Kahlo", "unmatched", 2]]), &json!(3)));
    assert_eq!(report(&scratch, "--data museum.ttl --model model.toml")["mended"], 4);
}

#[test]
fn a_misspelt_name_is_mended_by_the_log_and_a_misspelt_kind_by_the_data() {
    let (scratch, server) = museum("log = 'log.jsonl'");
    server.search("objects by Vera Lnd");
    scratch.write("model.toml", &scratch.out("report log.jsonl -f toml"));
    assert_eq!(report(&scratch, "")["failures"][0]["mend"]["toml"], r#"["Vera Lnd", "Vera Lind"]"#);
    assert_eq!(report(&scratch, "--data museum.ttl --model model.toml")["mended"], 1);

    write_log(&scratch, &[json!({"query": "obxekt", "unmatched": ["obxekt"]})]);
    assert!(report(&scratch, "")["failures"][0]["mend"].is_null());
    let tried = report(&scratch, "--data museum.ttl");
    assert_eq!(tried["failures"][0]["mend"]["label"], "object", "{tried}");
}

#[test]
fn each_failure_has_one_cause_and_a_later_success_clears_it() {
    let scratch = Scratch::new();
    let entries = [
        json!({"query": "slow", "outcome": "incomplete"}),
        json!({"query": "either", "outcome": "guess"}),
        json!({"query": "apart"}),
        json!({"query": "apart"}),
        json!({"query": "foo of bar", "unmatched": ["foo", "bar"]}),
        json!({"query": "mended"}),
        json!({"query": "mended", "outcome": "found"}),
    ];
    write_log(&scratch, &entries);
    let all = report(&scratch, "");
    let expected = json!([
        ["apart", "empty", 2],
        ["bar", "unmatched", 1],
        ["foo", "unmatched", 1],
        ["either", "ambiguous", 1],
        ["slow", "incomplete", 1]
    ]);
    assert_eq!((failures(&all), &all["failed"], &all["mended"]), (expected, &json!(5), &json!(1)));
    assert!(scratch.out("report log.jsonl -k 2").contains("Left out: 3 rarer failures"));
}

#[test]
fn what_visitors_type_stays_text_and_a_bad_file_is_named() {
    let scratch = Scratch::new();
    let words = "a\"]\u{1b}[2J\n'''\u{9b}b";
    let meaning = json!({"text": words, "kind": "kind", "label": "book"});
    write_log(
        &scratch,
        &[json!({"query": words, "unmatched": [words], "read_as": [meaning], "confidence": 0.4})],
    );
    assert!(!scratch.out("report log.jsonl").contains(['\u{1b}', '\u{9b}']));
    let mends: toml::Table = scratch.out("report log.jsonl -f toml").parse().unwrap();
    assert_eq!(mends["synonyms"][0][0].as_str(), Some("a\"] [2J ''' b"));

    let whole = std::fs::read_to_string(scratch.path("log.jsonl")).unwrap();
    scratch.write("log.jsonl", &format!("{whole}\n{{\"query\": \"cut"));
    let output = scratch.run("report log.jsonl");
    assert!(
        output.out.starts_with("1 search, 1 failed") && output.err.contains("from line 3"),
        "{}",
        output.err
    );
    scratch.write("log.jsonl", "");
    assert_eq!(scratch.out("report log.jsonl"), "0 searches, 0 failed\n");
    assert!(scratch.error("report books.ttl").contains("books.ttl: it is not a log of searches"));
    assert!(scratch.error("report missing.jsonl").contains("missing.jsonl"));
    assert!(scratch.error("report log.jsonl --model books.ttl").contains("add --data"));
}
