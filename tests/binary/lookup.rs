//! Completion, cards and reconciliation.

use crate::harness::{PREFIXES, Scratch, encode};
use crate::library;
use keysparq::Engine;
use serde_json::{Value, json};

fn texts(engine: &Engine, query: &str) -> Vec<String> {
    engine.complete(query, 5).unwrap().into_iter().map(|completion| completion.text).collect()
}

#[test]
fn completes_names_across_words_and_by_what_came_before() {
    let engine = library::engine(
        r#":guy a :Writer ; rdfs:label "Guy de Maupassant" . :ami a :Novel ; rdfs:label "Bel-Ami" ; :author :guy .
           :belgium a :Country ; rdfs:label "Belgium" . :m a :Country ; rdfs:label "Mali" .
           :belgium :city :c1, :c2, :c3, :c4, :c5, :c6, :c7, :c8 ."#,
        "",
    );
    assert_eq!(texts(&engine, "guy de m")[0], "Guy de Maupassant");
    assert_eq!(texts(&engine, "novels by guy de "), ["novels by Guy de Maupassant"]);
    assert_eq!(texts(&engine, "bel"), ["Belgium", "Bel-Ami"]);
    assert_eq!(texts(&engine, "maupassant bel"), ["maupassant Bel-Ami", "maupassant Belgium"]);
    assert_eq!(texts(&engine, "Bel-Ami au"), ["Bel-Ami author"]);
    assert!(texts(&engine, "").is_empty() && texts(&engine, "belgium").is_empty());
}

#[test]
fn identifying_facts_come_first_and_a_blank_node_goes_by_its_values() {
    let engine = library::engine(
        r#":p rdfs:label "Pier" ; :budget [ :amount 5 ] ; :partner :a, :b . :c :funds :p ."#,
        "",
    );
    let card = engine.card("http://example.org/p", None).unwrap().unwrap();
    let facts: Vec<_> =
        card.facts.iter().map(|f| (&*f.label, f.identifying, f.count, &*f.values[0].label)).collect();
    assert_eq!(
        facts,
        [
            ("budget", true, 1, "5"),
            ("label", true, 1, "Pier"),
            ("partner", false, 2, "a"),
            ("funds", false, 1, "c"),
            ("budget", false, 1, "5"),
        ]
    );
    assert!(engine.card("http://example.org/nothing", None).unwrap().is_none());
}

#[test]
fn a_match_is_certain_once_type_or_properties_leave_one_namesake() {
    let scratch = Scratch::new();
    let data = r#":a a :Town ; rdfs:label "San José" ; :in :x ; :size 5 . :b a :Town ; rdfs:label "San Jose" ; :in :y .
           :c a :River ; rdfs:label "San Jose" . :x rdfs:label "Costa Rica" . :d a :Poet ; rdfs:label "Ada Limon" ."#;
    scratch.write("places.ttl", &format!("{PREFIXES}{data}"));
    let server = scratch.serve("places.ttl", "");
    let best = |sought: Value| {
        let reply =
            server.get(&format!("/reconcile?queries={}", encode(json!({"q": sought}).to_string()))).json();
        let best = reply["q"]["result"].get(0)?;
        Some((best["id"].as_str()?.replace("http://example.org/", ""), best["match"].as_bool()?))
    };
    let hinted = |pid: &str, v: Value| json!({"query": "san jose", "properties": [{"pid": format!("http://example.org/{pid}"), "v": v}]});
    assert_eq!(best(json!({"query": "san jose"})), Some(("a".into(), false)));
    assert_eq!(
        best(json!({"query": "san jose", "type": ["http://example.org/River"]})),
        Some(("c".into(), true))
    );
    assert_eq!(best(hinted("in", json!("costa rica"))), Some(("a".into(), true)));
    assert_eq!(best(hinted("in", json!({"id": "http://example.org/y"}))), Some(("b".into(), true)));
    assert_eq!(best(hinted("size", json!([4, 5]))), Some(("a".into(), true)));
    assert_eq!(best(json!({"query": "Limon, Ada"})), Some(("d".into(), true)));
    assert_eq!(best(json!({"query": "Ada Limmon"})), Some(("d".into(), false)));
    assert_eq!(best(json!({"query": "Ada Limon", "type": "http://example.org/Unknown"})), None);
}

#[test]
fn reconciliation_reads_symbols_dates_and_numbers_as_they_are_sent() {
    let scratch = crate::harness::Scratch::new();
    let data = r#":a rdfs:label "C#" ; :born "2000-06-26"^^<http://www.w3.org/2001/XMLSchema#date> ; :version 1.80 .
        :b rdfs:label "C++" ; :owner :a ."#;
    scratch.write("a.ttl", &format!("{}{data}", crate::harness::PREFIXES));
    let hint = |name: &str, value: &str| serde_json::json!({"pid": format!("http://example.org/{name}"), "v": value});
    let hints = [hint("born", "2000-06-26T00:00:00Z"), hint("version", "1.8"), hint("owner", "nobody")];
    let queries = serde_json::json!({"q": {"query": "C#", "properties": hints}}).to_string();
    let reply = scratch
        .serve("a.ttl", "")
        .get(&format!("/reconcile?queries={}", crate::harness::encode(queries)))
        .json();
    let found = reply["q"]["result"].as_array().unwrap();
    assert_eq!(
        (&found[0]["name"], found[0]["score"].as_f64(), &found[0]["match"]),
        (&"C#".into(), Some(100.0), &true.into())
    );
    assert!(found[1..].iter().all(|other| other["score"].as_f64() < Some(90.0)));
}

#[test]
fn reconciled_entities_are_viewed_previewed_and_extended() {
    let scratch = Scratch::new();
    let data = r#"<http://example.org/Zürich%20&+> a :Town ; rdfs:label "<Zürich>" ; :people 400000 ; :area 87.9 ;
        :code "08001" ; :in :ch, :zh . :ch rdfs:label "Switzerland" ."#;
    scratch.write("a.ttl", &format!("{PREFIXES}{data}"));
    let (server, id) = (scratch.serve("a.ttl", ""), "http://example.org/Zürich%20&+");
    let by_encode_uri = "http://example.org/Z%C3%BCrich%2520&+";
    for link in [id, by_encode_uri, "http://example.org/Z%C3%BCrich%20&+"] {
        assert_eq!(server.get(&format!("/api/card?id={}", encode(link))).json()["id"], id);
    }
    let preview = server.get(&format!("/reconcile/preview?id={by_encode_uri}")).body;
    assert!(preview.contains("<b>&lt;Zürich&gt;</b>") && preview.contains("400000"), "{preview}");

    let proposed = server.get("/reconcile/properties?type=http://example.org/Town").json();
    assert!(
        proposed["properties"]
            .as_array()
            .unwrap()
            .contains(&json!({"id": "http://example.org/area", "name": "area"}))
    );
    let wanted = ["people", "area", "code", "in"]
        .map(|name| json!({"id": format!("http://example.org/{name}"), "settings": {"limit": "1"}}));
    let asked = json!({"ids": [id, "urn:none"], "properties": wanted}).to_string();
    let rows = &server.get(&format!("/reconcile?extend={}", encode(asked))).json()["rows"];
    let cells = |id: &str| Value::from_iter(rows[id].as_object().unwrap().values().cloned());
    let country = json!({"id": "http://example.org/ch", "name": "Switzerland"});
    assert_eq!(cells(id), json!([[{"int": 400000}], [{"float": 87.9}], [{"str": "08001"}], [country]]));
    assert_eq!(cells("urn:none"), json!([[], [], [], []]));
}

#[test]
fn with_a_token_the_manifest_stays_open_and_tells_nothing_of_the_data() {
    let server = Scratch::new().serve("books.ttl", "server.token = 'sesame'");
    let manifest = server.get("/reconcile").json();
    assert_eq!(
        (&manifest["authentication"]["name"], &manifest["defaultTypes"]),
        (&json!("Authorization"), &json!([]))
    );
    for path in
        ["?queries=%7B%7D", "?extend=%7B%7D", "/properties", "/preview?id=x", "/suggest/type?prefix=b"]
    {
        server.get(&format!("/reconcile{path}")).refuses(401, "token");
    }
    server.send("POST", "/reconcile", &[], b"queries={}").refuses(401, "token");
    assert_eq!(
        server.send("POST", "/reconcile", &[("Authorization", "Bearer sesame")], b"queries={}").status,
        200
    );
}

#[test]
fn openrefine_gets_whole_numbers_failed_rows_and_as_many_candidates_as_may_be() {
    let scratch = Scratch::new();
    let data = ":a rdfs:label 'Mill Pond' ; :a 2147483647 ; :b -2147483649 ; :c 9007199254740993 ;
        :d 0.12345678901234567890123 ; :e 2.50 . :b rdfs:label 'Mill Race' . :c rdfs:label 'Mill Lane' .";
    scratch.write("a.ttl", &format!("{PREFIXES}{data}"));
    let server = scratch.serve("a.ttl", "limits.k = 2");
    let ask =
        |name, asked: Value| server.get(&format!("/reconcile?{name}={}", encode(asked.to_string()))).json();
    let wanted = ["a", "b", "c", "d", "e"].map(|name| json!({"id": format!("http://example.org/{name}")}));
    let reply = ask("extend", json!({"ids": ["http://example.org/a"], "properties": wanted}));
    let cells =
        reply["rows"]["http://example.org/a"].as_object().unwrap().values().map(|cell| cell[0].clone());
    let expected = json!([{"int": 2147483647}, {"float": -2147483649.0}, {"str": "9007199254740993"},
        {"str": "0.12345678901234567890123"}, {"float": 2.5}]);
    assert_eq!(Value::from_iter(cells), expected);

    let queries = json!({"many": {"query": "Mill", "limit": 500}, "plain": {"query": "Mill"}, "long": {"query": "a ".repeat(99)}});
    let reply = ask("queries", queries);
    assert_eq!(["many", "plain"].map(|key| reply[key]["result"].as_array().unwrap().len()), [2, 2]);
    assert!(reply["long"]["error"].is_string() && reply["long"].get("result").is_none(), "{reply}");
}
