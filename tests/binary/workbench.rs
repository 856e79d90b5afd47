//! `keysparq model --edit`: each mend is tried, saved and followed by the search; files keep their comments and
//! others' edits; and only the workbench's own page gets in.

use crate::harness::{PREFIXES, Reply, Scratch, encode};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use ureq::http::Request;

const MUSEUM: &str = include_str!("../../datasets/museum/collection.ttl");
const EX: &str = "http://example.org/museum/terms#";
const FILES: &str = "--data museum.ttl --model model.toml";

struct Workbench {
    process: Child,
    url: String,
    key: String,
}

fn museum() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("museum.ttl", MUSEUM);
    // No test may depend on how fast the machine is.
    scratch.write("slow.toml", "limits.deadline_ms = 60000");
    scratch
}

fn read(scratch: &Scratch, name: &str) -> String {
    std::fs::read_to_string(scratch.path(name)).unwrap()
}

fn named(name: &str) -> Value {
    json!({ "name": name })
}

fn add_word(kind: &str, word: &str) -> Value {
    json!({ "do": "edit", "kind": named(kind), "add": { "also": [word] } })
}

fn edit_field(kind: &str, field: &str, key: &str, value: Value) -> Value {
    json!({ "do": "edit", "kind": named(kind), "field": named(field), key: value })
}

fn find<'a>(parts: &'a Value, name: &str) -> Option<&'a Value> {
    parts.as_array().unwrap().iter().find(|part| part["name"] == name)
}

fn kind<'a>(state: &'a Value, name: &str) -> &'a Value {
    find(&state["outline"]["kinds"], name).unwrap_or_else(|| panic!("no {name} in {state}"))
}

/// A part as the page sends it back.
fn seen(part: &Value) -> Value {
    json!({ "name": part["name"], "where": part["where"], "written": part["written"] })
}

impl Workbench {
    fn start(scratch: &Scratch, arguments: &str) -> Self {
        let config = if arguments.contains("--config") { "" } else { "--config slow.toml" };
        let mut command = scratch.command(&format!("model --edit --port 0 {config} {arguments}"));
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let address = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let (url, key) = address.split_once("/#").unwrap();
        Self { process, url: url.into(), key: key.into() }
    }

    fn send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &str) -> Reply {
        let agent: ureq::Agent =
            ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build().into();
        let request = Request::builder().method(method).uri(format!("{}{path}", self.url));
        let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let reply = match body {
            "" => agent.run(request.body(()).unwrap()),
            _ => agent.run(request.body(body).unwrap()),
        };
        let (head, mut body) = reply.unwrap().into_parts();
        Reply { status: head.status.as_u16(), headers: head.headers, body: body.read_to_string().unwrap() }
    }

    fn call(&self, method: &str, route: &str, body: &str) -> Reply {
        self.send(
            method,
            &format!("/api/{route}"),
            &[("Authorization", &format!("Bearer {}", self.key))],
            body,
        )
    }

    fn get(&self, route: &str) -> Value {
        self.call("GET", route, "").json()
    }

    fn post(&self, route: &str, body: Value) -> Reply {
        self.call("POST", route, &body.to_string())
    }

    fn mend(&self, mend: Value) -> Value {
        self.post("mend", mend).json()
    }

    fn search(&self, words: &str) -> Value {
        self.get(&format!("search?q={}", encode(words)))
    }

    fn best(&self, words: &str) -> Value {
        self.search(words)["suggestions"][0].take()
    }

    fn pin(&self, phrase: &str, words: &str) -> Reply {
        let best = self.best(words);
        self.post(
            "mend",
            json!({ "do": "pin", "phrase": phrase, "sparql": best["sparql"], "focus": best["focus"] }),
        )
    }
}

impl Drop for Workbench {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

#[test]
fn mends_are_saved_at_once_and_search_as_the_saved_file_does() {
    let scratch = museum();
    let bench = Workbench::start(&scratch, FILES);
    let state = bench.get("state");
    let object = kind(&state, "object");
    assert_eq!((&object["things"], &object["samples"][0]), (&json!(16), &json!("Ferry at Dawn")));
    assert_eq!(find(&object["fields"], "obj code").unwrap()["samples"], json!(["K10", "K20", "K30"]));
    assert_eq!(bench.get(&format!("state?revision={}", state["revision"])), Value::Null);
    assert!(!scratch.path("model.toml").exists());
    assert_eq!(bench.search("paintings by Vera Lind")["unmatched"], json!(["paintings"]));

    let pattern = "?x ex:objCode 'K10'";
    bench.mend(json!({ "do": "add_kind", "name": "painting", "where": pattern, "is_a": named("object") }));
    bench.mend(json!({ "do": "edit", "kind": named("object"), "set": { "name": "artwork" }, "add": { "also": ["piece"] } }));
    bench.mend(edit_field("artwork", "dim1", "set", json!({ "name": "height", "unit": "cm" })));
    bench.mend(edit_field("artwork", "insured value", "hide", json!(true)));
    bench.mend(json!({ "do": "synonyms", "words": ["storeroom", "Depot"] }));
    assert_eq!(
        read(&scratch, "model.toml"),
        r#"# A semantic model for keysparq. What it leaves out stays as it is inferred.
keep_rest = true
synonyms = [["storeroom", "Depot"]]

[prefixes]
ex = "http://example.org/museum/terms#"

[[kind]]
name = "artwork"
where = "?x a ex:Object"
also = ["piece"]

[[kind.field]]
name = "height"
where = "?x ex:dim1 ?value"
unit = "cm"

[[kind.field]]
name = "insured value"
where = "?x ex:insuredValue ?value"
hide = true

[[kind]]
name = "painting"
where = "?x ex:objCode 'K10'"
is_a = "artwork"
"#
    );
    for (words, count) in
        [("paintings by Vera Lind", 3), ("paintings taller than 1 m", 2), ("pieces in the storeroom", 5)]
    {
        let best = bench.best(words);
        assert_eq!(best["count"]["value"], count, "{words}");
        let printed = scratch.out(&format!("search {FILES} --config slow.toml --format json {words}"));
        let printed = &serde_json::from_str::<Value>(&printed).unwrap()["suggestions"][0];
        assert!(
            ["sparql", "description", "confidence"].iter().all(|key| best[key] == printed[key]),
            "{words}"
        );
    }
    assert!(!bench.search("insured value of Market Day").to_string().contains("insuredValue"));
    bench.mend(edit_field("artwork", "insured value", "hide", json!(false)));
    assert!(bench.best("insured value of Market Day").to_string().contains("insuredValue"));
}

#[test]
fn a_walk_along_the_links_makes_a_field() {
    let scratch = museum();
    let bench = Workbench::start(&scratch, FILES);
    let link =
        |name: &str, backwards: bool| json!({ "property": format!("{EX}{name}"), "backwards": backwards });
    let walk = |links: Value| bench.post("walk", json!({ "kind": named("person"), "links": links }));
    let start = walk(json!([])).json();
    assert!(start["next"].as_array().unwrap().iter().any(|turn| turn["link"] == link("carriedOutBy", true)));
    let end =
        walk(json!([link("carriedOutBy", true), link("production", true), link("location", false)])).json();
    assert_eq!(end["path"], "^ex:carriedOutBy/^ex:production/ex:location");
    assert_eq!((&end["things"], &end["values"]), (&json!(4), &json!(3)));
    assert_eq!(walk(json!([link("location", false)])).json()["things"], 0);
    walk(json!([link("nowhere", false)])).refuses(400, "the data has no property");
    walk(json!(vec![link("location", false); 9])).refuses(400, "the limit is 8");

    let pattern = format!("?x {} ?value", end["path"].as_str().unwrap());
    let state =
        bench.mend(json!({ "do": "add_field", "kind": named("person"), "name": "venue", "where": pattern, "also": ["whereabouts"] }));
    assert_eq!(find(&kind(&state, "person")["fields"], "venue").unwrap()["things"], 4);
    assert!(bench.best("whereabouts of Vera Lind")["description"].as_str().unwrap().contains("venue"));
    // A hidden field of the file's own has no part in the engine, and must still be there to be shown again.
    let state = bench.mend(edit_field("person", "venue", "hide", json!(true)));
    assert_eq!(find(&kind(&state, "person")["fields"], "venue").unwrap()["hidden"], true);
}

#[test]
fn a_pinned_phrase_gives_its_query_alone_and_within_other_words() {
    let scratch = museum();
    let bench = Workbench::start(&scratch, FILES);
    bench.pin("total", "how many objects").refuses(400, "must list some things");
    bench.pin("galleries", "rooms").refuses(400, "add the phrase to that kind's words");
    bench.pin("how many objects", "objects in the Depot").refuses(400, "would still be read in another way");
    bench.pin("room", "objects in the Depot").refuses(409, "is taken");
    assert!(!scratch.path("model.toml").exists());
    let state = bench.pin("highlights", "objects in the Harbour Room").json();
    assert_eq!(bench.best("highlights")["count"]["value"], 5);
    assert!(
        scratch
            .out(&format!("search {FILES} --config slow.toml -k 1 highlights by Vera Lind"))
            .contains("2 answers")
    );
    bench.mend(json!({ "do": "remove", "kind": seen(kind(&state, "highlights")) }));
    assert_eq!(bench.search("highlights")["unmatched"], json!(["highlights"]));
}

#[test]
fn kept_cases_are_scored_before_and_after_as_eval_scores_them() {
    let scratch = museum();
    let bench = Workbench::start(&scratch, FILES);
    assert_eq!(bench.get("score")["cases"], json!([]));
    let (depot, count) = (bench.best("objects in the Depot"), bench.best("how many objects"));
    let case =
        json!({ "query": "objects in the quorble", "sparql": depot["sparql"], "focus": depot["focus"] });
    bench.post("case", case.clone()).json();
    bench.post("case", case).refuses(409, "is a case already");
    bench.post("case", json!({ "query": "how many objects", "sparql": count["sparql"] })).json();
    bench.post("case", json!({ "query": "number of rooms", "answers": ["3"] })).json();
    bench.post("case", json!({ "query": "none" })).refuses(400, "either a query or some answers");
    bench.post("case", json!({ "query": "bad", "sparql": "SELECT" })).refuses(400, "case bad");
    bench
        .post("case", json!({ "query": "empty", "sparql": "SELECT ?x { ?x a 1 }" }))
        .refuses(400, "no answers");
    bench.mend(json!({ "do": "synonyms", "words": ["quorble", "Depot"] }));

    let score = bench.get("score");
    assert_eq!(
        score["cases"][0],
        json!({ "query": "objects in the quorble", "before": null, "after": 1, "fault": null })
    );
    for (model, when, mrr) in [("", "before", "0.667"), ("--model model.toml", "after", "1.000")] {
        assert_eq!(format!("{:.3}", score[when].as_f64().unwrap()), mrr);
        let printed = scratch.out(&format!("eval --data museum.ttl --config slow.toml {model} cases.jsonl"));
        assert!(printed.starts_with(&format!("3 cases: MRR {mrr}")), "{printed}");
    }
    // Another's line, with no line break after it and a faulty query, is kept, and does not stop the rest.
    let theirs = read(&scratch, "cases.jsonl")
        + r#"{"id": "theirs", "query": "rooms", "match": "focus", "gold": "?"}"#;
    scratch.write("cases.jsonl", &theirs);
    bench.post("case", json!({ "query": "Market Day", "answers": ["Market Day"] })).json();
    assert!(read(&scratch, "cases.jsonl").starts_with(&format!("{theirs}\n{{")));
    let score = bench.get("score");
    assert!(score["after"] == 0.8 && score["cases"][3]["fault"].is_string(), "{score}");
    scratch.write("cases.jsonl", MUSEUM);
    bench.post("case", json!({ "query": "rooms", "answers": ["Depot"] })).refuses(400, "cases.jsonl, line 1");
    assert_eq!(read(&scratch, "cases.jsonl"), MUSEUM);
}

#[test]
fn the_failed_searches_of_a_server_are_listed_until_they_are_mended() {
    let scratch = museum();
    assert_eq!(Workbench::start(&scratch, FILES).get("failures"), Value::Null);
    let server = scratch.serve("museum.ttl", "limits.deadline_ms = 60000\nserver.log = 'searches.jsonl'");
    (0..2).for_each(|_| _ = server.search("objects in the quorble").json());
    for route in ["mend", "case", "undo", "repeat"] {
        server.send("POST", &format!("/api/{route}"), &[], b"{}").refuses(404, "no such route");
    }
    let bench = Workbench::start(&scratch, &format!("{FILES} --config config.toml"));
    let report = crate::harness::eventually("the log", || {
        Some(bench.get("failures")).filter(|report| report["searches"] == 2)
    });
    assert_eq!(
        (&report["failures"][0]["words"], &report["failures"][0]["times"]),
        (&json!("quorble"), &json!(2))
    );
    bench.mend(json!({ "do": "synonyms", "words": ["quorble", "Depot"] }));
    let report = bench.get("failures");
    assert_eq!((&report["failures"], &report["mended"]), (&json!([]), &json!(2)));
}

const COMMENTED: &str = r#"# Our model.
main   = 'object'  # what most people want
keep_rest = true

[[kind]]  # the collection
name = 'object'  # as the registrar says
also = [
  'piece',  # from the shop
  'item',  # from the stores
]
field = [{ name = "dim1", unit = "cm" }]

# Only oils so far.
[[kind]]
name = "painting"
is_a = "Object"
where = "?x ex:objCode 'K10' # not a TOML comment"

[[kind]]
name = "room"

# Ask the curators.
[[kind.field]]
name = "exhibit"  # backwards
where = "?value ex:location ?x"

# The end.
"#;

const MENDED: &str = r#"# Our model.
main   = "artwork"  # what most people want
keep_rest = true

[prefixes]
ex = "http://example.org/museum/terms#"

[[kind]]  # the collection
name = "artwork"  # as the registrar says
also = [
  'piece',  # from the shop
  'item',  # from the stores
  "work",
]
field = [{ name = "height", unit = "cm", where = "?x ex:dim1 ?value" }, { name = "obj code", where = "?x ex:objCode ?value", hide = true }]
where = "?x a ex:Object"

# Only oils so far.
[[kind]]
name = "painting"
is_a = "artwork"
where = "?x ex:objCode 'K10' # not a TOML comment"

[[kind]]
name = "room"

# The end.

# Ask the curators.
# backwards
"#;

#[test]
fn a_file_keeps_its_comments_its_layout_and_its_line_ends() {
    let as_windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    for (before, after) in
        [(COMMENTED.to_owned(), MENDED.to_owned()), (as_windows(COMMENTED), as_windows(MENDED))]
    {
        let scratch = museum();
        scratch.write("model.toml", &before);
        let bench = Workbench::start(&scratch, FILES);
        bench.mend(json!({ "do": "edit", "kind": named("object"), "set": { "name": "artwork" }, "add": { "also": ["work", "item"] } }));
        bench.mend(edit_field("artwork", "dim1", "set", named("height")));
        let state = bench.mend(edit_field("artwork", "obj code", "hide", json!(true)));
        let exhibit = seen(find(&kind(&state, "room")["fields"], "exhibit").unwrap());
        let state = bench.mend(json!({ "do": "remove", "kind": named("room"), "field": exhibit }));
        assert_eq!(read(&scratch, "model.toml"), after);

        let changes = state["changes"].as_array().unwrap();
        bench.post("undo", json!({ "id": changes[1]["id"] })).refuses(409, "only the last change");
        changes.iter().for_each(|change| _ = bench.post("undo", json!({ "id": change["id"] })).json());
        assert_eq!(read(&scratch, "model.toml"), before);
        assert_eq!(kind(&bench.get("state"), "object")["things"], 16);
    }
}

#[test]
fn a_new_kind_takes_no_field_from_one_whose_tables_are_mixed() {
    let scratch = museum();
    let mixed = "[[kind]]\nname = 'object'\n[[kind.field]]\nname = 'dim1'\n[kind.names]\nde = 'Ding'\n[[kind.field]]\nname = 'location'\n";
    scratch.write("model.toml", mixed);
    Workbench::start(&scratch, FILES).mend(add_word("room", "hall"));
    let file: toml::Table = read(&scratch, "model.toml").parse().unwrap();
    assert_eq!(file["kind"][0], mixed.parse::<toml::Table>().unwrap()["kind"][0]);
}

#[test]
fn anothers_change_is_kept_and_a_clash_is_refused() {
    let scratch = museum();
    let bench = Workbench::start(&scratch, FILES);
    let state = bench.mend(edit_field("object", "dim1", "set", json!({ "unit": "cm" })));
    let stale = seen(find(&kind(&state, "object")["fields"], "dim1").unwrap());
    let theirs = read(&scratch, "model.toml").replace("\"cm\"", "\"mm\" # measured again")
        + "\n[[kind]]\nname = 'gallery'\nwhere = '?x a ex:Room'\n";
    scratch.write("model.toml", &theirs);

    bench.post("undo", json!({ "id": state["changes"][0]["id"] })).refuses(409, "changed elsewhere");
    let clash = json!({ "do": "edit", "kind": named("object"), "field": stale, "set": { "unit": "m" } });
    bench.post("mend", clash).refuses(409, r#"has been set to "mm" elsewhere"#);
    bench
        .post("mend", json!({ "do": "remove", "kind": named("object"), "field": stale }))
        .refuses(409, "elsewhere");
    bench.post("mend", add_word("room", "hall")).refuses(409, "no kind “room”");
    assert_eq!(read(&scratch, "model.toml"), theirs);
    bench.mend(add_word("gallery", "hall"));
    let both = theirs + "also = [\"hall\"]\n";
    assert_eq!(read(&scratch, "model.toml"), both);

    scratch.write("model.toml", "[[kind]\n");
    let state = bench.get("state");
    assert!(state["fault"].as_str().unwrap().contains("line 1") && kind(&state, "gallery")["things"] == 3);
    bench.post("mend", add_word("object", "piece")).refuses(409, "correct the file first");
    assert_eq!(read(&scratch, "model.toml"), "[[kind]\n");
    scratch.write("model.toml", &both);
    assert_eq!(bench.mend(add_word("object", "piece"))["fault"], Value::Null);
}

#[test]
fn changes_that_an_older_copy_overwrites_are_noticed_and_can_be_made_again() {
    let scratch = museum();
    let bench = Workbench::start(&scratch, FILES);
    let lost = |state: Value| {
        let changes = state["changes"].as_array().unwrap().iter().rev();
        Vec::from_iter(changes.filter(|change| change["lost"] == true).map(|change| change["id"].clone()))
    };
    bench.mend(add_word("room", "hall"));
    let in_an_editor = read(&scratch, "model.toml");
    bench.mend(add_word("object", "piece"));
    bench.mend(json!({ "do": "edit", "kind": named("object"), "set": named("artwork") }));
    assert!(lost(bench.mend(json!({ "do": "edit", "kind": named("person"), "hide": true }))).is_empty());
    let ours = read(&scratch, "model.toml");

    scratch.write("model.toml", &format!("# Saved from an editor.\n{in_an_editor}"));
    let ids = lost(bench.get("state"));
    assert_eq!(ids.len(), 3);
    ids.iter().for_each(|id| _ = bench.post("repeat", json!({ "id": id })).json());
    assert_eq!(read(&scratch, "model.toml"), format!("# Saved from an editor.\n{ours}"));
    let state = bench.get("state");
    assert!(lost(state.clone()).is_empty());
    assert_eq!(lost(bench.post("undo", json!({ "id": state["changes"][0]["id"] })).json()), ids[2..]);
}

#[test]
fn two_workbenches_on_one_file_lose_nothing() {
    let scratch = museum();
    let benches = ["a", "b"].map(|name| (name, Workbench::start(&scratch, FILES)));
    std::thread::scope(|scope| {
        for (name, bench) in &benches {
            // Each attempt that fails is due to a save by the other, so four leave room for one that succeeds.
            scope.spawn(move || (0..4).for_each(|n| _ = bench.mend(add_word("room", &format!("{name}{n}")))));
        }
    });
    let text = read(&scratch, "model.toml");
    assert!(
        ["a0", "a1", "a2", "a3", "b0", "b1", "b2", "b3"].iter().all(|word| text.contains(word)),
        "{text}"
    );
    assert_eq!(text.matches("[[kind]]").count(), 1);
}

#[test]
fn a_faulty_mend_saves_nothing_and_odd_text_stays_text() {
    let scratch = museum();
    let bench = Workbench::start(&scratch, FILES);
    let field = |pattern: &str| json!({ "do": "add_field", "kind": named("object"), "name": "new", "where": pattern });
    for (mend, cause) in [
        (field("?x ex:dim1"), "it must bind ?value"),
        (field("?x ex:dim2 ?value"), "the data has no <http://example.org/museum/terms#dim2>"),
        (json!({ "do": "add_kind", "name": "new", "where": "?x ex:objCode 'K3'" }), "it finds nothing"),
        (add_word("room", " "), "needs a letter or a digit"),
        (add_word("room", "two\nlines"), "on one line"),
        (edit_field("object", "dim1", "set", json!({ "role": "colour" })), "unknown variant `colour`"),
        (edit_field("object", "dim1", "set", json!({ "size": "1" })), "`size` is not one of"),
        (edit_field("object", "dim1", "set", json!({})), "nothing was changed"),
        (json!({ "do": "synonyms", "words": ["a", "a"] }), "two different"),
        (json!({ "do": "pin", "phrase": "p", "sparql": "ASK {}", "focus": "a b" }), "not a variable's name"),
        (json!({ "do": "dance" }), "unknown variant `dance`"),
    ] {
        bench.post("mend", mend).refuses(400, cause);
    }
    bench.call("POST", "mend", "{").refuses(400, "EOF");
    bench.call("GET", "search", "").refuses(400, "missing field `q`");
    bench.call("GET", "nothing", "").refuses(404, "no such route");
    assert!(!scratch.path("model.toml").exists());

    let odd = r#"a "] hide = true # ''' \ <b>"#;
    bench.mend(add_word("room", odd));
    bench.post("mend", add_word("room", odd)).refuses(409, "says that already");
    let file: toml::Table = read(&scratch, "model.toml").parse().unwrap();
    assert_eq!(json!(file["kind"]), json!([{ "name": "room", "where": "?x a ex:Room", "also": [odd] }]));
}

#[test]
fn namesakes_and_shared_fields_are_told_apart() {
    let scratch = museum();
    let things = r#"@prefix old: <http://example.org/old/> .
        :a a :Book ; rdfs:label "Dune" ; :size 1 ; old:size 70 ; :year 1965 .
        :b a :Film ; rdfs:label "Alien" ; :year 1979 . :c a :Song ; rdfs:label "Help" ; :year 1964 .
        :d rdfs:label "Ash" ; :girth 3 . :e rdfs:label "Elm" ; :girth 4 ."#;
    scratch.write("things.ttl", &format!("{PREFIXES}{things}"));
    let bench = Workbench::start(&scratch, "--data things.ttl --model model.toml");
    let fields = |state: &Value, name| {
        let mut names = Vec::from_iter(
            kind(state, name)["fields"]
                .as_array()
                .unwrap()
                .iter()
                .map(|field| field["name"].as_str().unwrap().to_owned()),
        );
        names.sort();
        names.join(" ")
    };
    bench.post("mend", edit_field("book", "size", "hide", json!(true))).refuses(409, "several fields");
    let untyped = named("thing with girth");
    let state = bench.mend(json!({ "do": "edit", "kind": untyped, "set": named("tree") }));
    assert_eq!(
        (fields(&state, "tree"), find(&state["outline"]["kinds"], "thing with girth")),
        ("girth".into(), None)
    );
    let old = json!({ "name": "size", "where": "?x old:size ?value" });
    bench.mend(json!({ "do": "edit", "kind": named("book"), "field": old, "set": named("pages") }));
    let state = bench.mend(edit_field("song", "year", "set", named("recorded")));
    assert_eq!(
        ["book", "film", "song"].map(|name| fields(&state, name)),
        ["pages size year", "year", "recorded"]
    );
    let mut everywhere = edit_field("book", "year", "set", named("released"));
    everywhere["everywhere"] = true.into();
    let state = bench.mend(everywhere);
    assert_eq!(
        ["book", "film", "song"].map(|name| fields(&state, name)),
        ["pages released size", "released", "recorded"]
    );
}

#[test]
fn only_its_own_page_with_the_key_gets_in() {
    let scratch = museum();
    let (bench, other) = (Workbench::start(&scratch, FILES), Workbench::start(&scratch, FILES));
    let port = bench.url.strip_prefix("http://127.0.0.1:").unwrap();
    let (key, others_key) = (format!("Bearer {}", bench.key), format!("Bearer {}", other.key));
    let (key, mend) = (("Authorization", &*key), add_word("room", "hall").to_string());
    let (rebound, lookalike) = (format!("rebound.example:{port}"), format!("127.0.0.1.example:{port}"));
    for (headers, cause) in [
        (&[][..], "key"),
        (&[("Authorization", "Bearer ")], "key"),
        (&[("Authorization", &others_key)], "key"),
        (&[key, ("Origin", "https://site.example")], "other sites"),
        (&[key, ("Origin", "null")], "other sites"),
        (&[key, ("Origin", &other.url)], "other sites"),
        (&[key, ("Host", &lookalike)], "only as 127.0.0.1"),
        (&[key, ("Host", &rebound), ("Origin", &format!("http://{rebound}"))], "only as 127.0.0.1"),
    ] {
        for (method, path, body) in [
            ("POST", "/api/mend", &*mend),
            ("POST", "/%61pi/mend", &mend),
            ("OPTIONS", "/api/mend", ""),
            ("GET", "/api/state", ""),
        ] {
            let reply = bench.send(method, path, headers, body);
            assert_eq!(reply.refuses(403, cause).header("Access-Control-Allow-Origin"), "");
        }
    }
    assert!(!scratch.path("model.toml").exists());
    bench.send("GET", "/", &[("Host", &rebound)], "").refuses(403, "only as 127.0.0.1");
    let page = bench.send("GET", "/", &[], "");
    assert!(page.status == 200 && page.header("Content-Security-Policy").contains("frame-ancestors 'none'"));
    bench
        .send(
            "POST",
            "/api/mend",
            &[key, ("Host", "localhost:9000"), ("Origin", "http://localhost:9000")],
            &mend,
        )
        .json();
}

#[cfg(unix)]
#[test]
fn saving_keeps_a_link_and_permissions_and_reports_a_failure() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = museum();
    let set_mode =
        |mode| std::fs::set_permissions(scratch.path("real.toml"), PermissionsExt::from_mode(mode)).unwrap();
    scratch.write("real.toml", "keep_rest = true\n");
    set_mode(0o640);
    symlink("real.toml", scratch.path("model.toml")).unwrap();
    let bench = Workbench::start(&scratch, &format!("{FILES} --cases missing/cases.jsonl"));
    bench.mend(add_word("room", "hall"));
    assert!(scratch.path("model.toml").is_symlink() && read(&scratch, "real.toml").contains("hall"));
    assert_eq!(scratch.path("real.toml").metadata().unwrap().permissions().mode() & 0o777, 0o640);

    set_mode(0o440);
    bench.post("mend", add_word("room", "zaal")).refuses(500, "model.toml cannot be saved: it is read-only");
    bench
        .post("case", json!({ "query": "rooms", "answers": ["Depot"] }))
        .refuses(500, "cases.jsonl cannot be saved");
    let state = bench.get("state");
    assert_eq!(
        (&kind(&state, "room")["also"], state["changes"].as_array().unwrap().len()),
        (&json!(["hall"]), 1)
    );
}

#[test]
fn it_starts_from_the_model_of_an_index_and_refuses_what_it_cannot_edit() {
    let scratch = museum();
    scratch.write("first.toml", COMMENTED);
    scratch.write("private.toml", "properties.hidden = ['ex:insuredValue']");
    scratch.out("index --data museum.ttl --model first.toml --config private.toml --out museum.index");
    let state = Workbench::start(&scratch, "--data museum.index --model model.toml")
        .mend(add_word("painting", "oil"));
    assert!(kind(&state, "painting")["things"] == 7 && !state.to_string().contains("insured"));
    assert_eq!(read(&scratch, "model.toml").replace("also = [\"oil\"]\n", ""), COMMENTED);

    scratch.write("faulty.toml", "[[kind]]\nname = 'nothing'");
    for (arguments, cause) in [
        ("", "give --model FILE"),
        ("--model shapes.ttl", "the workbench edits TOML"),
        ("--model faulty.toml", "faulty.toml, line 2"),
        ("--model new.toml --cases new.toml", "a file each"),
        ("--model model.toml --check", "cannot be used with"),
    ] {
        let message = scratch.error(&format!("model --data museum.ttl --edit --port 0 {arguments}"));
        assert!(message.contains(cause), "{message}");
    }
}
