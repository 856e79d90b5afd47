//! Promises: a portal's settings reach its page and open no more than they name; the page's views get their data;
//! sentences come in each language that is read.

use crate::harness::{PREFIXES, Scratch, Server, encode};
use keysparq::{Engine, SearchRequest};
use serde_json::{Value, json};

const GALLERY: &str = r#"
    @prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
    @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
    :styles a skos:ConceptScheme ; skos:prefLabel "Styles of art" .
    :art a skos:Concept ; skos:prefLabel "Art" ; skos:inScheme :styles .
    :modern a skos:Concept ; skos:prefLabel "Modern", "Moderne"@de ; skos:broader :art ; skos:inScheme :styles .
    :baroque a skos:Concept ; skos:prefLabel "Baroque" ; skos:broader :art ; skos:inScheme :styles .
    :cubism a skos:Concept ; skos:prefLabel "Cubism" ; skos:broader :modern ; skos:inScheme :styles .
    :b1 skos:broader :baroque .    :b2 skos:broader :baroque .
    :b3 skos:broader :baroque .    :b4 skos:broader :baroque .
    :b5 skos:broader :baroque .    :b6 skos:broader :baroque .
    :jug a :Work ; rdfs:label "Jug" ; :image <https://pictures.example/jug> ; :made "1911-05-02"^^xsd:date ;
        :modified "1900-01-01"^^xsd:date ; :latitude 48.5 ; :longitude 2.25 .
    :bowl a :Work ; rdfs:label "Bowl" ; :image <javascript:alert> ; :geometry [ :asWKT "POINT(1 2)" ] .
    :cup a :Work ; rdfs:label "Cup" ."#;

fn gallery(scratch: &Scratch, config: &str) -> Server {
    scratch.write("gallery.ttl", &format!("{PREFIXES}{GALLERY}"));
    scratch.serve("gallery.ttl", config)
}

#[test]
fn the_page_has_the_graphs_title_and_loads_nothing_from_elsewhere() {
    let scratch = Scratch::new();
    let server = gallery(&scratch, "");
    let page = server.get("/api/page").json();
    assert_eq!(
        [&page["title"], &page["logo"], &page["sparql"]],
        [&json!("Styles of art"), &Value::Null, &json!(true)]
    );
    assert!(!server.get("/").header("Content-Security-Policy").contains("http"));
    assert_eq!(server.get("/logo").status, 404);
    assert!(gallery(&scratch, "server.token = 'secret'").get("/api/page").json()["title"].is_null());
}

#[test]
fn a_portal_makes_the_page_its_own() {
    let scratch = Scratch::new();
    scratch.write("logo.svg", "<svg xmlns='http://www.w3.org/2000/svg'/>");
    let config = "[page]\ntitle = 'Gallery'\nlogo = 'logo.svg'\ncolour = '#aa0033'\nexamples = ['jug']\ntabs = ['search']
        sparql = false\npictures = ['https://pictures.example']\ntiles = 'https://tiles.example/{z}/{x}/{y}.png'";
    let server = gallery(&scratch, config);
    let page = server.get("/api/page").json();
    assert_eq!(
        [&page["title"], &page["tabs"], &page["sparql"]],
        [&json!("Gallery"), &json!(["search"]), &json!(false)]
    );
    assert_eq!(server.get("/logo").header("Content-Type"), "image/svg+xml");
    assert!(server.get("/api/examples").body.contains(r#"["jug"]"#));
    let home = server.get("/");
    assert!(
        home.header("Content-Security-Policy").contains("https://pictures.example https://tiles.example")
    );

    for (key, value) in [
        ("colour", "'red; x'"),
        ("tabs", "[]"),
        ("pictures", "['https://a.example; script-src *']"),
        ("tiles", "'https://tiles.example/map.png'"),
        ("logo", "'absent.png'"),
    ] {
        scratch.write("bad.toml", &format!("page.{key} = {value}"));
        assert!(
            scratch.error("serve --bind 127.0.0.1:0 --config bad.toml").contains(&format!("page.{key}")),
            "{key}"
        );
    }
}

#[test]
fn a_glance_gives_a_picture_a_place_and_a_date() {
    let scratch = Scratch::new();
    let ids = json!(["jug", "bowl", "cup", "absent"].map(|name| format!("http://example.org/{name}")));
    let mut glances =
        gallery(&scratch, "").send("POST", "/api/glance", &[], ids.to_string().as_bytes()).json();
    let routes = ["jug", "bowl"]
        .map(|name| glances[format!("http://example.org/{name}")].as_object_mut().unwrap().remove("route"));
    assert!(
        routes.iter().all(|route| route.as_ref().is_some_and(|route| route[0].is_string())),
        "{routes:?}"
    );
    let jug =
        json!({"picture": "https://pictures.example/jug", "place": "POINT(2.25 48.5)", "date": "1911-05-02"});
    assert_eq!(
        glances,
        json!({"http://example.org/jug": jug, "http://example.org/bowl": {"place": "POINT(1 2)"}})
    );
}

#[test]
fn a_hierarchy_is_walked_from_its_roots() {
    let scratch = Scratch::new();
    let server = gallery(&scratch, "");
    let level = |query: &str| {
        let level = server.get(&format!("/api/tree{query}")).json();
        let named = |branch: &Value| format!("{} {}", branch["label"].as_str().unwrap(), branch["below"]);
        ["above", "below"]
            .map(|side| Vec::from_iter(level[side].as_array().unwrap().iter().map(named)).join(", "))
    };
    assert_eq!(level(""), ["", "Art 2"]);
    assert_eq!(level(&format!("?id={}", encode("http://example.org/art"))), ["Art 2", "Baroque 6, Modern 1"]);
    assert_eq!(
        level(&format!("?lang=de&id={}", encode("http://example.org/cubism"))),
        ["Art 2, Moderne 1, Cubism 0", ""]
    );
    server.get("/api/tree?id=urn:absent").refuses(400, "urn:absent");
    assert_eq!(scratch.serve("books.ttl", "").get("/api/tree").json()["total"], 0);
}

#[test]
fn sentences_and_headings_come_in_the_language_that_is_asked_for() {
    let mut options = keysparq::OpenOptions::default();
    options.config.limits.deadline_ms = 600_000;
    let (engine, mut text) = (Engine::open(&[], &options).unwrap(), String::new());
    for words in [
        "publications cimiano after 2005",
        "largest city",
        "how many researchers",
        "email and salary of Priya Raman",
        "institutes with average salary over 60000",
        "people without email",
    ] {
        text += &format!("{words}\n");
        for lang in ["en", "de", "es", "fr", "it", "nl", "pt", "ru"] {
            let mut request = SearchRequest::new(words);
            request.lang = Some(lang.into());
            let best = engine.search(&request).unwrap().suggestions.remove(0);
            text += &format!("  {lang}: {} {:?}\n", best.description, best.headings.values());
        }
    }
    insta::assert_snapshot!(text);
}
