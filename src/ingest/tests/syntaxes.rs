//! Syntaxes, encodings and line ends.

use super::*;
use encoding_rs::{WINDOWS_1251, WINDOWS_1252};

const JSON_LD: &str = r#"{"@context": {"e": "http://e/"}, "@id": "e:zoe",
    "e:name": {"@value": "Zoë €", "@language": "fr"}, "e:knows": {"@id": "e:bob"}}"#;

fn samples() -> [(&'static str, String); 7] {
    [
        ("ttl", CLEAN.into()),
        ("n3", CLEAN.into()),
        ("nt", LINES.into()),
        ("nq", LINES.replace(" .", " <http://e/g> .")),
        ("trig", "PREFIX : <http://e/>\nGRAPH :g { :zoe :name 'Zoë €'@fr }\n{ :zoe :knows :bob. }\n".into()),
        ("rdf", clean_rdf_xml("<?xml version='1.0'?>")),
        ("jsonld", JSON_LD.into()),
    ]
}

#[test]
fn every_syntax_is_read_under_any_name() {
    for (extension, text) in samples() {
        for name in [extension, &extension.to_uppercase(), "", "txt", "xml", "owl", "nt", "ttl", "json", "gz"]
        {
            let name = format!("data.{name}");
            try_load(name.trim_end_matches('.'), &text, &strict()).unwrap().gives(&TRIPLES).silently();
        }
    }
}

#[test]
fn marks_utf16_and_line_ends_change_nothing() {
    for (extension, text) in samples() {
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        let marked = format!("\u{FEFF}{}", text.replace("'1.0'", "'1.0' encoding='UTF-16'"));
        let wide = [&marked, &text]
            .into_iter()
            .flat_map(|text| [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
        let narrow =
            [marked.clone(), text.replace('\n', "\r\n"), text.replace('\n', "\r"), text.trim_end().into()];
        for bytes in wide.chain(narrow.map(String::into_bytes)) {
            load(&format!("data.{extension}"), bytes).gives(&TRIPLES).silently();
        }
    }
}

#[test]
fn a_legacy_encoding_is_guessed_aloud_unless_it_is_declared() {
    for (extension, text) in samples() {
        let (name, bytes) = (format!("data.{extension}"), WINDOWS_1252.encode(&text).0);
        load(&name, &bytes).gives(&TRIPLES).warns("taken for Windows-1252");
        refuses(&name, &bytes, &strict(), "not UTF-8");
    }
    for label in ["ISO-8859-1", "windows-1252"] {
        let text = clean_rdf_xml(&format!("<?xml version='1.0' encoding='{label}'?>"));
        load("a.rdf", WINDOWS_1252.encode(&text).0).gives(&TRIPLES).silently();
        load("a.rdf", &text).gives(&TRIPLES).warns("but is UTF-8");
    }
    let mut options = strict();
    options.input.encoding = Some("windows-1251".into());
    let bytes = WINDOWS_1251.encode("<http://e/a> <http://e/b> 'Москва' .").0;
    try_load("a.ttl", bytes, &options).unwrap().gives(&[":a :b \"Москва\""]);
    let mixed = [CLEAN.as_bytes(), b":a :b 'caf\xE9' ."].concat();
    load("a.ttl", mixed).gives(&[TRIPLES[0], TRIPLES[1], ":a :b \"café\""]).warns("a.ttl: line 4: not UTF-8");
}

#[test]
fn decomposed_accents_stay_as_written() {
    load("a.ttl", "<http://e/a> <http://e/b> 'Zoe\u{308}' .").gives(&[":a :b \"Zoe\u{308}\""]).silently();
}

#[test]
fn relative_iris_resolve_and_directives_apply_from_where_they_stand() {
    let text =
        "<a> <b> <#c> . @base <http://e/> . @prefix p: <x/> . p:a <b> 1.5. PREFIX p: <y/> p:a.b <b> p:c.";
    let loaded = load("a.ttl", text).gives(&["~a ~b ~#c", ":x/a :b \"1.5\"^^xsd:decimal", ":y/a.b :b :y/c"]);
    assert_eq!(loaded.report.prefixes["p"], "http://e/x/");
    let options = Options { base_iri: Some("http://e/".into()), ..strict() };
    try_load("a.ttl", "<a> <b> <c> .", &options).unwrap().gives(&[":a :b :c"]);
}

#[test]
fn a_triple_in_several_graphs_is_one_and_cycles_are_data() {
    let text = "@prefix : <http://e/> . :g { :A :sub :B . :B :sub :A } :h { :A :sub :B }";
    load("a.trig", text).gives(&[":A :sub :B", ":B :sub :A"]).silently();
}

#[test]
fn lists_and_annotations_get_stable_labels() {
    load("a.ttl", "@prefix : <http://e/> . :a :b (:c) .")
        .gives(&[":a :b _:b0n0", "_:b0n0 rdf:first :c", "_:b0n0 rdf:rest rdf:nil"])
        .silently();
    load("a.ttl", "VERSION '1.2' @prefix : <http://e/> . _:a1 :b [] {| :since :c |} .")
        .gives(&["_:_a1 :b _:b0n0", "_:b0n1 rdf:reifies <<( _:_a1 :b _:b0n0 )>>", "_:b0n1 :since :c"])
        .silently();
}

#[test]
fn n3_gives_what_is_rdf_in_it() {
    load("a.n3", "@prefix : <http://e/> .\n:a is :b of :c .\n{ :x :y :z . } => { :x :y :w } .\n:d :e :f .")
        .gives(&[":c :b :a", ":d :e :f"])
        .warns("line 3: an N3 formula");
}

#[test]
fn protege_entities_are_expanded() {
    let prolog = "<!DOCTYPE rdf:RDF [ <!-- it's <b> --> <!ENTITY h 'http:'> <!ENTITY e \"&h;//e/\" > ]>";
    let text = clean_rdf_xml(prolog).replace("http://e/", "&e;");
    load("a.owl", text).gives(&TRIPLES).silently();
}

#[test]
fn a_remote_context_comes_from_a_local_copy_or_not_at_all() {
    let text = JSON_LD.replace(r#"{"e": "http://e/"}"#, r#""http://context.invalid/c""#);
    refuses("a.jsonld", &text, &Options::default(), "http://context.invalid/c is never fetched; save it");
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("c.json"), r#"{"@context": {"e": "http://e/"}}"#).unwrap();
    std::fs::write(folder.path().join("c.toml"), "[input.contexts]\n'http://context.invalid/c' = 'c.json'")
        .unwrap();
    let input = crate::config::Config::read(folder.path().join("c.toml")).unwrap().input;
    try_load("a.jsonld", &text, &Options { input, ..strict() }).unwrap().gives(&TRIPLES);
}

#[test]
fn json_keys_without_an_iri_are_reported() {
    let text = JSON_LD.replace(r#""e:knows""#, r#""age": 3, "e:knows""#);
    load("a.jsonld", text).gives(&TRIPLES).warns("a.jsonld: line 2: no context defines \"age\"");
}
