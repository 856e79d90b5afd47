//! Promises: each route answers as documented, and refuses with a problem document.

use crate::harness::{ENDLESS, Scratch, encode, timeless};
use serde_json::Value;

const FORM: (&str, &str) = ("Content-Type", "application/x-www-form-urlencoded");

#[test]
fn routes_return_what_the_commands_print() {
    let scratch = Scratch::new();
    let server = scratch.serve("books.ttl", "");
    let printed = |command| serde_json::from_str::<Value>(&scratch.out(command)).unwrap();
    let reply = server.get("/api/search?q=books+austen&k=2&rows=1&lang=&scoring=path&explain=true").json();
    assert!(reply["suggestions"][0]["explain"].is_array());
    let command = "search -d books.ttl -f json -k 2 --rows 1 --scoring path --explain books austen";
    assert_eq!(timeless(reply), timeless(printed(command)));
    assert_eq!(server.get("/api/summary").json(), printed("summary -d books.ttl -f json"));
    for nothing in ["zzyzzx", ""] {
        assert_eq!(server.search(nothing).json()["suggestions"], serde_json::json!([]));
    }
}

#[test]
fn a_refusal_names_its_cause() {
    let server = Scratch::new().serve("books.ttl", "[server]\nbody_kb = 1");
    for (query, cause) in [
        ("", "q is missing"),
        ("q=a&q=b", "more than once"),
        ("q=dune&k=-1", "k must be"),
        ("q=dune&k=101", "100"),
        ("q=dune&rows=1001", "1000"),
        ("q=dune&scoring=best", "popularity"),
        ("q=dune&explain=maybe", "true or false"),
        (&format!("q={}", "a".repeat(1001)), "1000"),
        (&format!("q={}", "dune+".repeat(65)), "64"),
    ] {
        server.get(&format!("/api/search?{query}")).refuses(400, cause);
    }
    server.get("/nowhere").refuses(404, "openapi.json");
    assert_eq!(
        server.send("DELETE", "/api/search", &[], &[]).refuses(405, "DELETE").header("Allow"),
        "GET, POST"
    );
    server.sparql(&" ".repeat(2000)).refuses(413, "body_kb");
}

#[test]
fn a_compressed_body_is_measured_unpacked() {
    let server = Scratch::new().serve("books.ttl", "[server]\nbody_kb = 4");
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    std::io::Write::write_all(&mut packer, &[b' '; 1 << 20]).unwrap();
    let headers = [FORM, ("Content-Encoding", "gzip")];
    server.send("POST", "/sparql", &headers, &packer.finish().unwrap()).refuses(413, "body_kb");
}

#[test]
fn sparql_follows_the_protocol() {
    let server = Scratch::new().serve("books.ttl", "");
    let query = "SELECT ?price { <http://example.org/dune> <http://example.org/price> ?price }";
    let field = format!("query={}", encode(query));
    let path = format!("/sparql?{field}");
    for reply in
        [server.get(&path), server.sparql(query), server.send("POST", "/sparql", &[FORM], field.as_bytes())]
    {
        assert_eq!(reply.json()["results"]["bindings"][0]["price"]["value"], "9");
    }
    let accepting = |types| server.send("GET", &path, &[("Accept", types)], &[]);
    assert_eq!(accepting("application/sparql-results+xml;q=0.5, text/csv").body, "price\r\n9\r\n");
    assert!(
        accepting("*/*, application/sparql-results+json;q=0").header("Content-Type").starts_with("text/csv")
    );
    accepting("application/sparql-results+json;q=0").refuses(406, "format");
    let head = server.send("HEAD", &path, &[], &[]);
    assert_eq!(
        (head.status, head.header("Content-Type"), &*head.body),
        (200, "application/sparql-results+json", "")
    );
    let description = server.send("GET", "/sparql", &[("Accept", "application/n-triples")], &[]).body;
    assert!(
        description.contains(&format!("service-description#endpoint> <{}/sparql> .", server.url)),
        "{description}"
    );
    assert_eq!(server.get(&format!("{path}&default-graph-uri=urn:x-rdflib:default")).status, 200);
    assert_eq!(server.sparql("ASK { <../dune> ?p 9 }").json()["boolean"], true);
    accepting("image/png").refuses(406, "text/csv");
    server.sparql("SELECT").refuses(400, "syntax");
    server.sparql("SELEC * {}").refuses(400, "line 1, column 1,");
    server.sparql("SELECT * { ?é ?p ?o . FILTR(?x) }").refuses(400, "line 1, column 23,");
    server.sparql("SELECT * {\n  ?s ?p ?o ) \n}").refuses(400, "line 2, column 12, near “?s ?p ?o )”");
    server.get(&format!("{path}&default-graph-uri=urn:g")).refuses(400, "default-graph-uri");
    server.send("POST", "/sparql", &[("Content-Type", "text/plain")], b"ASK {}").refuses(415, "sparql-query");
}

#[test]
fn sparql_changes_and_fetches_nothing() {
    let server = Scratch::new().serve("books.ttl", "");
    server.sparql("DROP ALL").refuses(400, "read-only");
    server.send("POST", "/sparql", &[FORM], b"update=DROP+ALL").refuses(400, "read-only");
    server
        .send("POST", "/sparql", &[("Content-Type", "application/sparql-update")], b"DROP ALL")
        .refuses(400, "read-only");
    server
        .sparql(&format!("ASK {{ SERVICE <{}/sparql> {{ ?s ?p ?o }} }}", server.url))
        .refuses(400, "SERVICE");
    assert_eq!(server.sparql("ASK { ?s ?p ?o }").json()["boolean"], true);
}

#[test]
fn sparql_sends_xml_only_if_it_is_well_formed_and_true() {
    let server = Scratch::new().serve("books.ttl", "");
    let ask = |accept, query: &str| {
        server.send("GET", &format!("/sparql?query={}", encode(query)), &[("Accept", accept)], &[])
    };
    let (table, graph) = ("application/sparql-results+xml", "application/rdf+xml");
    for code in ["0000", "0001", "000B", "001F", "FFFF"] {
        let select = format!(r"SELECT ('a\u{code}b' AS ?x) {{}}");
        ask(table, &select).refuses(406, code);
        assert_eq!(ask("application/json", &select).status, 200);
        ask(graph, &format!(r"CONSTRUCT {{ <urn:a> <urn:b> 'a\u{code}b' }} {{}}")).refuses(406, code);
    }
    assert!(ask(table, r"SELECT ('a\r\n\t<b: c' AS ?x) {}").body.contains("a&#13;\n\t&lt;b: c"));
    for facts in ["<http://e/7> 1", "a <http://e/7>"] {
        ask(graph, &format!("CONSTRUCT {{ <urn:a> {facts} }} {{}}")).refuses(406, "<http://e/7>");
    }
    let blank = ask(graph, "CONSTRUCT { ?a <urn:b> ?a } { BIND(BNODE('1') AS ?a) }").body;
    assert_eq!(blank.matches("nodeID=\"b").count(), 2, "{blank}");
}

#[test]
fn sparql_stops_at_each_limit() {
    let scratch = Scratch::new();
    let product = "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }";
    let server = scratch.serve("books.ttl", "[sparql]\nmemory_mb = 4\nresult_mb = 1\ntime_ms = 100000");
    server.sparql(&format!("{product} ORDER BY ?a")).refuses(422, "sparql.memory_mb");
    server.sparql(product).refuses(422, "sparql.result_mb");
    server.sparql(&format!("ASK {}", "{".repeat(100_000))).refuses(422, "sparql.depth");
    server.sparql(&format!("ASK {{ {} }}", "?s ?p [] . ".repeat(300))).refuses(422, "sparql.patterns");
    scratch.serve("books.ttl", "[sparql]\ntime_ms = 50").sparql(ENDLESS).refuses(422, "sparql.time_ms");
}

#[test]
fn hidden_properties_show_on_no_route() {
    let scratch = Scratch::new();
    let bodies = |config| {
        let server = scratch.serve("books.ttl", config);
        let suggestions = server.search("herbert phone").json()["suggestions"].to_string();
        [suggestions, server.get("/api/summary").body, server.sparql("DESCRIBE ?s { ?s a ?class }").body]
    };
    assert!(bodies("").iter().all(|body| body.contains(":phone") || body.contains("/phone")));
    for body in bodies("[properties]\nhidden = ['http://example.org/phone']") {
        assert!(![":phone", "/phone", "classified"].iter().any(|secret| body.contains(secret)), "{body}");
    }
}

#[test]
fn openapi_describes_routes_that_exist_with_schemas_that_exist() {
    let server = Scratch::new().serve("books.ttl", "");
    let reply = server.get("/openapi.json");
    let api = reply.json();
    assert_eq!(api["info"]["title"], "keysparq");
    let paths = api["paths"].as_object().unwrap();
    assert!(
        ["/api/search", "/api/summary", "/sparql", "/health", "/metrics"]
            .iter()
            .all(|p| paths.contains_key(*p))
    );
    for path in paths.keys().filter(|path| !path.contains('{')) {
        assert_ne!(server.get(path).status, 404, "{path}");
    }
    for reference in reply.body.split("\"$ref\":\"#").skip(1).filter_map(|rest| rest.split('"').next()) {
        assert!(api.pointer(reference).is_some(), "{reference}");
    }
}

#[test]
fn no_query_string_causes_a_failure_or_bad_sparql() {
    let server = Scratch::new().serve("books.ttl", "");
    let pieces: Vec<&str> = "books austen dune price shelf writer author most not or without how many 7 -0 1e999 3,5 \
        1,000 2020-02-30 > <= .. \" ' “ \\ \\u0022 { } ( ) # ? $ : * % \0 \u{301} \u{202e} İ ß ﬃ ｄｕｎｅ 日本 😀 \
        <http://example.org/dune> rdfs:label _:b 99999999999999999999999"
        .split(' ')
        .collect();
    let (mut rng, mut parsed) = (fastrand::Rng::with_seed(6), 0);
    for _ in 0..300 {
        let mut text = Vec::new();
        for _ in 0..rng.usize(..7) {
            text.extend(pieces[rng.usize(..pieces.len())].bytes());
            text.push(if rng.u8(..6) == 0 { rng.u8(..) } else { b' ' });
        }
        let other = ["k", "rows", "lang", "scoring", "explain", "x", "x", "x"][rng.usize(..8)];
        let value = ["0", "1", "de", "\"", "matching", "18446744073709551615"][rng.usize(..6)];
        let path = format!("/api/search?q={}&{other}={}", encode(&text), encode(value));
        let reply = server.get(&path);
        assert!(
            matches!(reply.status, 200 | 400),
            "{:?} {other}={value}: {}",
            String::from_utf8_lossy(&text),
            reply.body
        );
        if reply.status == 200 {
            for suggestion in reply.json()["suggestions"].as_array().unwrap() {
                let sparql = suggestion["sparql"].as_str().unwrap();
                spargebra::SparqlParser::new().parse_query(sparql).expect(sparql);
                parsed += 1;
            }
        }
    }
    assert!(parsed > 50, "only {parsed} suggestions");
}
