//! Promises: every feature goes by a written model, and its SPARQL is still the publisher's; a printed model reads back
//! and changes nothing; a fault names its part and its place; a brief is bounded and shows nothing hidden.
//!
//! `tests/model/league.ttl` has lines `#? words => answers`, as the idioms do.

use crate::harness::{PREFIXES, Scratch, Server, encode};
use crate::library::{assert_answers, focus, search};
use keysparq::{Engine, OpenOptions, RefineRequest, Suggestion};
use oxigraph::io::RdfFormat;
use oxigraph::store::Store;
use serde_json::{Value, from_value, json};

const DATA: &str = include_str!("../model/league.ttl");
const MODEL: &str = include_str!("../model/league.toml");
const SHAPES: &str = include_str!("../model/shapes.ttl");

fn league() -> Scratch {
    let scratch = Scratch::new();
    for (name, text) in [("league.ttl", DATA), ("league.toml", MODEL), ("shapes.ttl", SHAPES)] {
        scratch.write(name, text);
    }
    scratch
}

fn open(scratch: &Scratch, data: &str, model: Option<&str>) -> Engine {
    let mut options = OpenOptions::default();
    options.config.limits.deadline_ms = 600_000;
    options.config.model = model.map(|model| scratch.path(model));
    Engine::open(&[scratch.path(data)], &options).unwrap()
}

fn modelled(model: &str) -> Engine {
    let scratch = league();
    scratch.write("own.toml", model);
    open(&scratch, "league.ttl", Some("own.toml"))
}

fn cases(turtle: &str) -> impl Iterator<Item = (&str, &str)> {
    turtle.lines().filter_map(|line| line.strip_prefix("#? ")?.split_once(" => "))
}

fn store() -> Store {
    let store = Store::new().unwrap();
    store.load_from_slice(RdfFormat::Turtle, DATA).unwrap();
    store
}

fn best(engine: &Engine, words: &str) -> Suggestion {
    search(engine, words).suggestions.into_iter().next().unwrap_or_else(|| panic!("nothing for {words}"))
}

fn sentences(engine: &Engine, words: &str) -> Vec<String> {
    search(engine, words).suggestions.into_iter().map(|found| found.description).collect()
}

/// The labels of a card's own facts, in order.
fn facts(engine: &Engine, name: &str) -> Vec<String> {
    let card = engine.card(&format!("http://example.org/{name}"), None).unwrap().unwrap();
    card.facts.into_iter().filter(|fact| !fact.inverse).map(|fact| fact.label).collect()
}

fn completions(engine: &Engine, words: &str) -> Vec<String> {
    engine.complete(words, 10).unwrap().into_iter().map(|completion| completion.label).collect()
}

#[test]
fn searches_go_by_the_model_and_their_sparql_by_the_data() {
    let (scratch, store) = (league(), store());
    let engine = open(&scratch, "league.ttl", Some("league.toml"));
    engine.save(scratch.path("index")).unwrap();
    let saved = open(&scratch, "index", None);
    assert!(engine.warnings().is_empty() && saved.warnings().is_empty());
    for (words, expected) in cases(DATA) {
        let all = search(&engine, words).suggestions;
        assert_eq!(focus(&all[0]), expected, "{words}: {}", all[0].description);
        assert_eq!(sentences(&saved, words), sentences(&engine, words));
        for found in &all {
            assert!(!found.sparql.contains("urn:keysparq"), "{}", found.sparql);
            assert_answers(&store, found);
            let again = saved.refine(&RefineRequest::new(found.graph.clone(), None)).unwrap().suggestion;
            assert_eq!(again.count.value, found.count.value, "{}", found.description);
        }
    }
    assert_eq!(
        best(&engine, "goalkeepers club harbour rovers").description,
        "Goalkeepers whose club is Harbour Rovers"
    );
    assert_eq!(focus(&best(&engine, "contracts with start before 2014")), "m5");
    assert_eq!(focus(&best(&engine, "Torhüter Verein Harbour Rovers")), "ada");
    assert_eq!(engine.triple_count(), store.len().unwrap());
}

#[test]
fn a_limit_is_converted_to_the_unit_of_its_field() {
    assert_eq!(focus(&best(&modelled(MODEL), "players taller than 1.9 m")), "cy");
}

#[test]
fn cards_completion_and_facets_go_by_the_model() {
    let (engine, store) = (modelled(MODEL), store());
    let card = engine.card("http://example.org/ada", None).unwrap().unwrap();
    assert_eq!((&*card.label, card.class.as_deref()), ("Ada Lindqvist", Some("goalkeeper")));
    let mut fields = facts(&engine, "ada");
    fields.retain(|label| ["batch", "club", "current club", "height"].contains(&&**label));
    assert_eq!(fields, ["height", "current club", "club", "batch"]);
    assert_eq!(completions(&engine, "goalk"), ["goalkeeper"]);
    assert_eq!(completions(&engine, "ada lin")[0], "Ada Lindqvist");
    assert_eq!(completions(&engine, "squad"), ["squad size"]);

    let graph = json!(best(&engine, "players").graph);
    let offered =
        engine.refinements(&from_value(json!({"graph": graph, "at": []})).unwrap()).unwrap().options;
    let offered = Vec::from_iter(offered.iter().map(|option| json!(option)));
    for label in ["goalkeeper", "current club", "height"] {
        assert!(offered.iter().any(|option| option["label"].as_str().unwrap().contains(label)), "{label}");
    }
    for option in offered {
        let refined = engine.refine(&from_value(json!({"graph": graph, "edit": option["edit"]})).unwrap());
        let mut request = RefineRequest::new(refined.unwrap().suggestion.graph, None);
        request.rows = Some(100);
        assert_answers(&store, &engine.refine(&request).unwrap().suggestion);
    }
}

#[test]
fn reconciliation_goes_by_the_model_and_a_changed_one_is_taken_up() {
    let scratch = league();
    let server = scratch.serve("league.ttl", "model = 'league.toml'\nserver.reload_ms = 10");
    let kind = server.get("/reconcile/suggest/type?prefix=goal").json()["result"][0]["id"].take();
    let found = |sought: Value| {
        let reply =
            server.get(&format!("/reconcile?queries={}", encode(json!({"q": sought}).to_string()))).json();
        reply["q"]["result"][0].clone()
    };
    let ada = found(json!({"query": "Lindqvist, Ada", "type": kind}));
    assert_eq!((&ada["name"], &ada["match"]), (&json!("Ada Lindqvist"), &json!(true)));
    assert_eq!(found(json!({"query": "Bo Okafor", "type": kind})), Value::Null);
    assert_eq!(found(json!({"query": "Rocket"}))["match"], true);
    let proposed = server.get(&format!("/reconcile/properties?type={}", encode(kind.as_str().unwrap()))).body;
    assert!(proposed.contains("current club"), "{proposed}");

    let count = |words| server.search(words).json()["suggestions"][0]["count"]["value"].take();
    scratch.write("league.toml", &MODEL.replace("\"keeper\"", "\"custodian\""));
    server.await_log("reloaded", 1);
    scratch.write("league.toml", &MODEL.replace("ex:Org", "nope:Org"));
    server.await_log("the changed data is not usable", 1);
    assert_eq!(count("custodians"), 2);
}

#[test]
fn the_rest_stays_reachable_unless_it_is_hidden() {
    let (behind, hidden) = (modelled(MODEL), modelled(&format!("hide_rest = true\n{MODEL}")));
    assert_eq!(focus(&best(&behind, "uploads")), "log1");
    assert!(sentences(&hidden, "uploads").is_empty());
    assert!(completions(&hidden, "uplo").is_empty() && completions(&hidden, "batc").is_empty());
    assert!(!facts(&hidden, "ada").contains(&"batch".into()));
    let graph = json!(best(&hidden, "players").graph);
    let offered = hidden.refinements(&from_value(json!({"graph": graph, "at": []})).unwrap()).unwrap();
    assert!(!json!(offered).to_string().contains("batch"));
    assert_eq!(focus(&best(&hidden, "harbour rovers goalkeepers")), "ada");
}

#[test]
fn a_short_file_mends_one_part_and_leaves_the_rest() {
    let scratch = Scratch::new();
    scratch.write(
        "a.toml",
        "kind = [{ name = 'book', also = ['zorb'], field = [{ name = 'price', hide = true }] }]",
    );
    let (plain, mended) = (open(&scratch, "books.ttl", None), open(&scratch, "books.ttl", Some("a.toml")));
    assert_eq!(focus(&best(&mended, "zorbs by austen")), "emma persuasion");
    assert_eq!(sentences(&mended, "writer of dune"), sentences(&plain, "writer of dune"));
    assert!(!facts(&mended, "dune").contains(&"price".into()));
}

#[test]
fn things_that_are_the_same_count_once() {
    let scratch = Scratch::new();
    scratch.write("a.ttl", &format!("{PREFIXES}:a a :Lake . :b a :Lake ; :copies :a . :c a :Lake ."));
    scratch.write("a.toml", "kind = [{ name = 'lake', same = '?x :copies ?value' }]");
    assert_eq!(focus(&best(&open(&scratch, "a.ttl", Some("a.toml")), "how many lakes")), "2");
}

#[test]
fn an_index_keeps_its_model_until_it_is_upgraded_with_another() {
    let scratch = league();
    scratch.out("index --data league.ttl --model league.toml --out index");
    assert!(scratch.out("model --data index --check").ends_with("0 errors, 0 warnings\n"));
    scratch.write("other.toml", &MODEL.replace("\"keeper\"", "\"custodian\""));
    assert!(
        scratch
            .run("search --data index --model other.toml custodians")
            .err
            .contains("another semantic model")
    );
    scratch.out("upgrade index --model other.toml");
    let found = scratch.run("search --data index custodians");
    assert!(found.out.contains("Cy Duarte") && found.err.is_empty(), "{}", found.err);
}

#[test]
fn the_config_works_beside_a_model() {
    let scratch = league();
    let config = "model = 'league.toml'\nsynonyms = [['goalie', 'goalkeeper']]\n[properties]\n\
        hidden = ['http://example.org/batch']\nshortcuts = { mentor = '^:who/:org/^:trains' }";
    scratch.write("a.toml", config);
    let found = scratch.out("search --data league.ttl --config a.toml -f csv --labels mentor of goalies");
    assert!(found.contains("Ed Novak"), "{found}");
    assert_eq!(scratch.run("search --data league.ttl --config a.toml seven").status, 1);
}

#[test]
fn a_printed_model_reads_back_and_changes_nothing() {
    let scratch = league();
    for (data, model) in [
        (include_str!("../idioms/crm.ttl"), None),
        (include_str!("../idioms/wikibase.ttl"), None),
        (include_str!("../idioms/cube.ttl"), None),
        (include_str!("../idioms/annotations.ttl"), None),
        (DATA, Some("league.toml")),
        (DATA, Some("shapes.ttl")),
    ] {
        scratch.write("a.ttl", data);
        let option = model.map(|model| format!("--model {model}")).unwrap_or_default();
        let printed = scratch.out(&format!("model --data a.ttl {option}"));
        assert!(printed.contains("[[kind.field]]") && !printed.contains("urn:keysparq"), "{printed}");
        scratch.write("a.toml", &printed);
        let (first, again) = (open(&scratch, "a.ttl", model), open(&scratch, "a.ttl", Some("a.toml")));
        assert_eq!(again.warnings(), first.warnings());
        for (words, _) in cases(data) {
            assert_eq!(
                sentences(&again, words).first(),
                sentences(&first, words).first(),
                "{words}\n{printed}"
            );
        }
    }
}

#[test]
fn text_from_the_data_stays_in_its_comment_or_string() {
    let scratch = Scratch::new();
    let text = r#""a\n[[kind]]\r\"\"\" ''' \\ \u001B[2J\u007F\u0085 z""#;
    let data =
        format!(":a a :C ; rdfs:label {text} ; :p {text} . :C rdfs:label {text} . :p rdfs:label {text} .");
    scratch.write("a.ttl", &format!("{PREFIXES}{data}"));
    let printed = scratch.out("model --data a.ttl");
    assert_eq!(printed.parse::<toml::Table>().unwrap()["kind"].as_array().unwrap().len(), 1);
    scratch.write("a.toml", &printed);
    let all = printed
        + &scratch.out("model --data a.ttl --model a.toml --check --strict")
        + &scratch.out("model --data a.ttl --brief");
    assert!(!all.contains(|letter: char| letter.is_control() && letter != '\n'), "{all}");
}

#[test]
fn a_check_says_what_each_part_finds() {
    let (scratch, command) = (league(), "model --data league.ttl --check --model");
    let report = scratch.out(&format!("{command} league.toml --strict"));
    assert!(report.contains("line 48: the kind \"club\": 2 things: \"Harbour Rovers\""), "{report}");
    let report: Value =
        serde_json::from_str(&scratch.out(&format!("{command} league.toml -f json"))).unwrap();
    assert_eq!(
        (&report["parts"][1]["things"], &report["parts"][1]["samples"][0]),
        (&json!(5), &json!("Ada Lindqvist"))
    );

    scratch.write("empty.toml", "[[kind]]\nname = 'ghost'\nwhere = '?x a :Ghost'");
    assert!(
        scratch
            .out(&format!("{command} empty.toml"))
            .contains("warning: it finds nothing: the data has no <http://example.org/Ghost>")
    );
    assert_eq!(scratch.run(&format!("{command} empty.toml --strict")).status, 2);
    assert!(scratch.error("model --check").contains("--model"));

    let windows = format!("\u{feff}{}", MODEL.replace('\n', "\r\n"));
    for bytes in [
        Vec::new(),
        windows.clone().into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ] {
        std::fs::write(scratch.path("a.toml"), bytes).unwrap();
        scratch.out(&format!("{command} a.toml --strict"));
    }
}

#[test]
fn a_fault_names_its_part_and_its_line() {
    let scratch = league();
    scratch.write("config.toml", "sparql.time_ms = 1000");
    for (line, cause) in [
        ("where = '?x a nope:A'", "the kind \"a\": the prefix `nope:` is not declared"),
        ("where = '?x a a a'", "SPARQL syntax error"),
        ("where = '?y a :Org'", "it must bind ?x"),
        ("where = 'SERVICE <urn:elsewhere> { ?x a :Org }'", "SERVICE"),
        ("where = '?x ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?n ?o'", "more than"),
        (
            "field = [{ name = 'b', where = '?x :t ?v' }]\nwhere = '?x a :Org'",
            "the field \"b\" of \"a\": it must bind ?value",
        ),
        ("is_a = 'a'\nwhere = '?x a :Org'", "wider than itself"),
        ("is_a = 'b'\nwhere = '?x a :Org'", "no kind called \"b\""),
        ("wher = '?x a :Org'", "unknown field `wher`"),
        ("where = '?x a :Org", "TOML parse error"),
    ] {
        scratch.write("a.toml", &format!("[[kind]]\nname = 'a'\n{line}"));
        let arguments = "--data league.ttl --model a.toml --config config.toml";
        let (check, refusal) = (
            scratch.run(&format!("model --check {arguments}")),
            scratch.error(&format!("search {arguments} a")),
        );
        assert!(
            refusal.contains("a.toml") && refusal.contains("line 3") && refusal.contains(cause),
            "{refusal}"
        );
        assert!(check.status == 2 && (check.out + &check.err).contains("line 3"), "{line}");
    }
}

#[test]
fn a_brief_has_the_format_and_a_profile_and_nothing_hidden() {
    let scratch = league();
    scratch.write(
        "more.ttl",
        &format!("{PREFIXES}:batch a :Column ; rdfs:label 'batch' . :Agent :has :batch ."),
    );
    scratch.write("a.toml", "properties.hidden = ['http://example.org/batch']");
    let brief = scratch.out("model --data league.ttl --data more.ttl --config a.toml --brief");
    assert!(brief.contains("### ?x a :Link \"link\": 5 things\n"), "{brief}");
    assert!(brief.contains("- :pos (5) → IRI; all values: :p1, :p2\n"), "{brief}");
    assert!(!brief.contains("batch") && !brief.contains("seven"), "{brief}");

    scratch.write("a.toml", brief.split("```toml").nth(1).unwrap().split("```").next().unwrap());
    assert!(scratch.out("model --data league.ttl --model a.toml --check").contains(" 0 errors"));
}

#[test]
fn a_brief_and_a_printed_model_stay_short_on_a_wide_graph() {
    let (scratch, long) = (Scratch::new(), "word ".repeat(40));
    let facts =
        |n: usize| String::from_iter((0..12).map(|m| format!("; :property{} '{long}' ", (n + m) % 50)));
    let things = String::from_iter(
        (0..1000).map(|n| format!(":e{n} a :Class{n} ; rdfs:label 'e{n}' {} .\n", facts(n))),
    );
    scratch.write("a.ttl", &format!("{PREFIXES}{things}"));
    let brief = scratch.out("model --data a.ttl --brief");
    assert!((30_000..60_000).contains(&brief.len()) && brief.contains(" more classes"), "{}", brief.len());
    let printed = scratch.out("model --data a.ttl");
    assert!(printed.len() < 300_000 && printed.contains("smaller kinds"), "{}", printed.len());
}

#[test]
fn shacl_shapes_are_a_model() {
    let (scratch, store) = (league(), store());
    let engine = open(&scratch, "league.ttl", Some("shapes.ttl"));
    assert_eq!(engine.warnings(), [""; 0]);
    for (words, expected) in [
        ("goalkeepers team Harbour Rovers", "ada"),
        ("Spieler", "ada bo cy di"),
        ("teams in town Torino", "united"),
    ] {
        assert_eq!(focus(&best(&engine, words)), expected, "{words}");
        assert_answers(&store, &best(&engine, words));
    }
    assert_eq!(engine.card("http://example.org/ada", None).unwrap().unwrap().label, "Lindqvist");
    assert!(search(&engine, "uploads").suggestions.iter().all(|found| focus(found) != "log1"));
    assert!(sentences(&engine, "batch").is_empty());
    assert!(
        scratch
            .out("model --data league.ttl --model shapes.ttl --check")
            .contains("shape \"team\" of <http://example.org/shapes/Player>")
    );
    for (old, new, cause) in [
        ("sh:path :g ;", "", "shape \"gender\" of <http://example.org/shapes/Player>: it has no sh:path"),
        (
            "sh:path :t ;",
            "sh:path _:loop ] . _:loop sh:inversePath _:loop . s:Team sh:property [",
            "shapes/Team>",
        ),
        (
            "e:pos e:p1",
            "e:pos",
            "shape <http://example.org/shapes/Keeper>: the kind \"goalkeeper\": SPARQL syntax error",
        ),
        ("sh:target", "sh:other", "no shape has a sh:targetClass"),
    ] {
        scratch.write("a.ttl", &SHAPES.replace(old, new));
        let refusal = scratch.error("search --data league.ttl --model a.ttl a");
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn mcp_offers_the_brief_and_where_it_is_allowed_the_check() {
    let ask = |server: &Server, method: &str, params: Value| {
        let call = json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}).to_string();
        server.send("POST", "/mcp", &crate::mcp::HEADERS, call.as_bytes()).json()
    };
    let check = |server: &Server, model: &str| {
        ask(server, "tools/call", json!({"name": "check_model", "arguments": {"model": model}}))
    };
    let scratch = league();
    let closed = scratch.serve("league.ttl", "");
    assert_eq!(ask(&closed, "prompts/list", json!({}))["result"]["prompts"][0]["name"], "write_model");
    let prompt = ask(&closed, "prompts/get", json!({"name": "write_model"}));
    assert_eq!(
        prompt["result"]["messages"][0]["content"]["text"],
        scratch.out("model --data league.ttl --brief")
    );
    assert!(!ask(&closed, "tools/list", json!({})).to_string().contains("check_model"));
    assert!(check(&closed, MODEL)["error"].is_object());

    let open = scratch.serve("league.ttl", "server.check_models = true");
    assert_eq!(check(&open, MODEL)["result"]["structuredContent"]["faults"], 0);
    assert_eq!(
        check(&open, &MODEL.replace("ex:Org", "nope:Org"))["result"]["structuredContent"]["faults"],
        1
    );
    for (model, cause) in [("main = ", "line 1"), (&"#".repeat(300_000), "256 KB")] {
        let result = &check(&open, model)["result"];
        assert!(result["isError"] == true && result["content"].to_string().contains(cause), "{result}");
    }

    let hasty =
        scratch.serve("league.ttl", "sparql.time_ms = 200\n[server]\ncheck_models = true\ntimeout_ms = 500");
    let slow = |n| {
        format!(
            "[[kind]]\nname = 'a'\nwhere = '?x ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?n ?o BIND({n} AS ?p)'\n"
        )
    };
    let call = json!({"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": "check_model", "arguments": {"model": String::from_iter((0..2000).map(slow))}}});
    assert!(
        hasty
            .send("POST", "/mcp", &crate::mcp::HEADERS, call.to_string().as_bytes())
            .body
            .contains("timeout_ms")
    );
    hasty.await_metric("keysparq_jobs{queue=\"sparql\"} 0");
}

#[test]
fn a_topic_is_sought_in_the_names_of_a_written_field_s_subjects() {
    let scratch = Scratch::new();
    let data = "@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
        :a a :Reel ; :card [ :filedUnder :t1 ] . :b a :Reel ; :card [ :filedUnder :t2 ] . :c a :Reel ; :card [ :filedUnder :t3 ] .
        :t1 rdfs:label 'Sailing barges' . :t2 rdfs:label 'Barges on canals' . :t3 rdfs:label 'Steam trains' .";
    let model = "[[kind]]\nname = 'film'\nwhere = '?x a :Reel'\n\
        field = [{ name = 'heading', role = 'topic', where = '?x :card/:filedUnder ?value FILTER(isIRI(?value))' }]";
    std::fs::write(scratch.path("data.ttl"), data).unwrap();
    std::fs::write(scratch.path("model.toml"), model).unwrap();
    let mut options = OpenOptions::default();
    (options.config.model, options.config.limits.deadline_ms) = (Some(scratch.path("model.toml")), 600_000);
    let (found, store) = (
        best(&Engine::open(&[scratch.path("data.ttl")], &options).unwrap(), "films about barges"),
        Store::new().unwrap(),
    );
    store.load_from_slice(RdfFormat::Turtle, data).unwrap();
    assert_eq!((&*found.description, &*focus(&found)), ("Films whose heading name contains “barges”", "a b"));
    assert_answers(&store, &found);
}

#[test]
fn a_model_can_state_a_position() {
    let scratch = Scratch::new();
    let pumps = ":a a :Pump ; rdfs:label 'Ash' ; :p 60.0 ; :q 10.0 . :b a :Pump ; rdfs:label 'Beech' ; :p 60.01 ; :q 10.0 .
                 :c a :Pump ; rdfs:label 'Cork' ; :p 61.0 ; :q 10.5 .";
    scratch.write("pumps.ttl", &format!("{PREFIXES}{pumps}"));
    let fields = "{ name = 'p', role = 'latitude' }, { name = 'q', role = 'longitude' }";
    scratch.write("own.toml", &format!("[[kind]]\nname = 'pump'\nfield = [{fields}]"));
    let found = |model| focus(&best(&open(&scratch, "pumps.ttl", model), "pump nearest to Ash"));
    assert_eq!(found(Some("own.toml")), "b");
    assert_ne!(found(None), "b");
}
