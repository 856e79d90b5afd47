//! Past a limit comes a refusal that names it.

use super::containers::{tar, zip};
use super::*;

#[test]
fn a_long_literal_is_refused_in_every_syntax() {
    let mut options = Options::default();
    options.input.literal_bytes = 1000;
    // The longest is refused before it has been read to its end.
    for length in [1000, 1001, 3 << 20] {
        let value = "x".repeat(length);
        for (name, text) in [
            ("a.nt", format!("<http://e/a> <http://e/b> \"{value}\" .")),
            ("a.ttl", format!("<a> <b> '''{value}''' .")),
            ("a.rdf", rdf_xml("", &format!("<A><b>{value}</b></A>"))),
            ("a.jsonld", format!(r#"{{"@id": "a", "http://e/b": "{value}"}}"#)),
            ("a.xml", format!("<a><b>{value}</b></a>")),
        ] {
            if length == 1000 {
                try_load(name, text, &options).unwrap().silently();
            } else {
                refuses(name, text, &options, "longer than 1000 bytes, the limit set by input.literal_bytes");
            }
        }
    }
}

#[test]
fn entities_may_not_explode_or_loop() {
    let laughs = |seed: &str| {
        let level = |level: usize| format!("<!ENTITY e{} '{}'>", level + 1, format!("&e{level};").repeat(10));
        format!("<!ENTITY e0 '{seed}'>{}<!ENTITY x '&e12;'>", (0..12).map(level).collect::<String>())
    };
    let wide = format!("<!ENTITY x '{}'>", "y".repeat(10_000));
    for (entities, uses) in
        [(laughs("lol"), 1), (laughs(""), 1), ("<!ENTITY x '&x;'>".into(), 1), (wide, 1000)]
    {
        let (prolog, body) = (format!("<!DOCTYPE r [{entities}]>"), "<A><b>&x;</b></A>".repeat(uses));
        refuses("a.rdf", rdf_xml(&prolog, &body), &Options::default(), "input.entity_ratio");
        refuses("a.xml", format!("{prolog}<r>{body}</r>"), &Options::default(), "input.entity_ratio");
    }
}

#[test]
fn a_decompression_bomb_is_refused_however_it_is_wrapped() {
    let text = [LINES, &format!("#{}\n", " ".repeat(1 << 16)).repeat(300)].concat();
    let packed = zstd::encode_all(text.as_bytes(), 1).unwrap();
    let mut options = Options::default();
    options.input.decompression_ratio = 100;
    for bytes in [packed.clone(), zip(&[("a.nt.zst", &packed)]), gzip(tar(&[("a.nt.zst", &packed)]))] {
        refuses("a", bytes, &options, "over 100 times its size, the limit set by input.decompression_ratio");
    }
    options.input.decompression_ratio = 100_000;
    try_load("a.nt", packed, &options).unwrap().gives(&TRIPLES);
    refuses("a", (0..10).fold(LINES.into(), |bytes: Vec<u8>, _| gzip(bytes)), &options, "packed more than");
}

#[test]
fn deep_nesting_is_refused_and_overflows_no_stack() {
    let nest = |start: &str, middle: &str, end: &str, depth| {
        [&start.repeat(depth), middle, &end.repeat(depth)].concat()
    };
    let terms = |depth| format!("<a:a> <a:b> {} .", nest("<<( <a:a> <a:b> ", "<a:c>", " )>>", depth));
    let json = |depth| nest(r#"{"@id": "a", "a:b": "#, "1", "}", depth);
    let triples = |depth| {
        let inner = nest(
            "<b rdf:parseType='Triple' rdf:version='1.2'><rdf:Description>",
            "<b>c</b>",
            "</rdf:Description></b>",
            depth,
        );
        rdf_xml("", &format!("<A>{inner}</A>"))
    };
    for (name, text) in [
        ("a.nt", terms(50_000)),
        ("a.ttl", terms(50_000)),
        ("a.jsonld", json(50_000)),
        ("a.rdf", triples(50_000)),
        ("a.rdf", triples(990)),
        ("a.xml", nest("<a>", "", "</a>", 50_000)),
    ] {
        refuses(name, text, &Options::default(), "nested more than");
    }
    load("a.nt", terms(32)).silently();
    load("a.jsonld", json(128)).silently();
    load("a.ttl", format!("<a> <b> {} .", nest("[ <b> ", "1", "]", 10_000))).silently();
}
