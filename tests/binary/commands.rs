//! Promises: results on standard output, all else on standard error, and a status that tells which.

use crate::harness::{PREFIXES, Scratch};
use oxigraph::io::{RdfFormat, RdfParser};
use std::collections::HashSet;
use std::process::Stdio;

fn triples(format: RdfFormat, text: &str) -> HashSet<String> {
    RdfParser::from_format(format).for_slice(text).map(|quad| quad.unwrap().to_string()).collect()
}

#[test]
fn a_trace_says_why_a_reading_lost() {
    let text = Scratch::new().out("search -k 1 --trace=area largest city in Germany");
    let readings = text.split_once("Readings").unwrap().1;
    assert!(text.contains("Superlative") && text.contains("class city"), "{text}");
    assert!(readings.contains("highest area") && readings.contains("pays more than the first"), "{text}");
    assert!(!readings.contains("highest population"), "{text}");
}

#[test]
fn a_search_prints_answers_and_their_query() {
    let scratch = Scratch::new();
    let text = scratch.out("search --data books.ttl --explain books austen");
    for part in ["1. ", "Emma", "Persuasion", "2 answers", "SELECT", "in all"] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
    assert!(!text.contains('\x1b'));
    assert!(scratch.out("search --data books.ttl --lang de books herbert").contains("Wüstenplanet"));
}

#[test]
fn the_other_formats_are_ready_for_other_programs() {
    let scratch = Scratch::new();
    let sparql = scratch.out("search --data books.ttl --format sparql books austen");
    spargebra::SparqlParser::new().parse_query(&sparql).unwrap();
    assert_eq!(scratch.out("search --data books.ttl --format csv shelf").lines().count(), 61);
    assert_eq!(scratch.out("search --data books.ttl --format csv --rows 2 shelf").lines().count(), 3);
}

#[test]
fn finding_nothing_is_status_1_and_an_error_is_2() {
    let scratch = Scratch::new();
    let output = scratch.run("search --data books.ttl zzyzzx");
    assert_eq!((output.status, &*output.out), (1, ""));
    assert!(output.err.contains("zzyzzx"));
    assert!(scratch.error("search --data absent.ttl dune").contains("absent.ttl"));
    assert!(scratch.error("search --data books.ttl -k 100000 dune").contains("100"));
    scratch.write("bad.toml", "[server]\nqueue = 0");
    assert!(scratch.error("summary --config bad.toml").contains("bad.toml"));
}

#[test]
fn the_summary_comes_in_four_forms() {
    let scratch = Scratch::new();
    let summary = |format| scratch.out(&format!("summary --data books.ttl --format {format}"));
    assert!(summary("text").contains("3 classes"));
    assert_eq!(serde_json::from_str::<serde_json::Value>(&summary("json")).unwrap()["triples"], 137);
    assert!(
        summary("dot")
            .contains(r#""http://example.org/Book" -> "http://example.org/Writer" [label="author (3)"]"#)
    );
    let void = triples(RdfFormat::Turtle, &summary("void"));
    assert!(void.iter().any(|triple| triple.contains("void#triples> \"137\"")));
    assert!(void.iter().any(|triple| triple.contains("void#property> <http://example.org/author>")));
}

#[test]
fn an_export_holds_the_triples_that_were_loaded() {
    let scratch = Scratch::new();
    let loaded = triples(RdfFormat::Turtle, &crate::harness::library());
    assert_eq!(triples(RdfFormat::NTriples, &scratch.out("export --data books.ttl")), loaded);
    assert_eq!(triples(RdfFormat::Turtle, &scratch.out("export --data books.ttl --format turtle")), loaded);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = Scratch::new();
    scratch.write("long.ttl", &format!("{PREFIXES} :a :b '{}' .", "-".repeat(500_000)));
    let mut child = scratch
        .command("export --data long.ttl")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn csv_has_labels_on_request() {
    let scratch = Scratch::new();
    let [plain, named] = ["", "--labels"]
        .map(|flag| scratch.out(&format!("search --data books.ttl -f csv {flag} books herbert")));
    assert!(!plain.contains("Dune") && named.contains("http://example.org/dune,Dune"), "{named}");
    assert!(scratch.error("search --labels books").contains("--format csv"));
}

#[test]
fn a_search_of_the_demo_says_so() {
    let scratch = Scratch::new();
    assert!(scratch.run("search berlin").err.contains("demo"));
    assert_eq!(scratch.run("search --data books.ttl dune").err, "");
}

#[test]
fn completions_and_the_manual_know_every_command() {
    let scratch = Scratch::new();
    let help = scratch.out("--help");
    let commands = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next());
    let commands = Vec::from_iter(commands.filter(|name| *name != "help"));
    assert!(commands.len() > 10);
    for printed in
        ["completions bash", "completions zsh", "completions fish", "man"].map(|command| scratch.out(command))
    {
        assert!(commands.iter().all(|name| printed.contains(name)) && printed.contains("memory"));
    }
}
