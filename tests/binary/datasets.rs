//! Several data sets in one server: each has its own routes, settings and fate, and none shows through another.

use crate::harness::{PREFIXES, Reply, Scratch, Server, encode, timeless};
use serde_json::{Value, json};

const PETS: &str = ":rex a :Dog ; rdfs:label \"Rex\" ; :chip \"secret\" . :tom a :Cat ; rdfs:label \"Tom\" .";
const BOTH: &str = "--dataset books=books.ttl --dataset pets=pets.ttl";
const SERVE: &str = "serve --bind 127.0.0.1:0 --log-format json --config config.toml";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("pets.ttl", &format!("{PREFIXES}{PETS}"));
    scratch
}

fn serve(scratch: &Scratch, arguments: &str, config: &str) -> Server {
    scratch.write("config.toml", &format!("{config}\n[limits]\ndeadline_ms = 60000"));
    let server = Server::start(scratch.command(&format!("{SERVE} {arguments}")));
    server.await_log("ready", 1);
    server
}

fn with(server: &Server, token: &str, path: &str) -> Reply {
    server.send("GET", path, &[("Authorization", &format!("Bearer {token}"))], &[])
}

/// One field of each data set in a reply.
fn each(reply: Reply, field: &str) -> Value {
    reply.json()["datasets"].as_array().unwrap().iter().map(|set| set[field].clone()).collect()
}

#[test]
fn each_has_all_routes_under_its_name_as_if_it_were_alone() {
    let scratch = scratch();
    let alone = scratch.serve("books.ttl", "[limits]\ndeadline_ms = 60000");
    let server = serve(&scratch, &format!("{BOTH} --path-prefix /portal"), "");
    let api = server.get("/books/openapi.json").json();
    assert_eq!(api["servers"][0]["url"], "/portal/books");
    for path in api["paths"].as_object().unwrap().keys().filter(|path| !path.contains('{')) {
        assert_eq!(server.get(&format!("/books{path}")).status, alone.get(path).status, "{path}");
    }
    let search = "/api/search?q=books+by+austen";
    assert_eq!(timeless(server.get(&format!("/books{search}")).json()), timeless(alone.get(search).json()));
    let has_rex = |name| {
        let ask = encode("ASK { <http://example.org/rex> ?p ?o }");
        server.get(&format!("/{name}/sparql?query={ask}")).json()["boolean"] == true
    };
    assert_eq!(["books", "pets"].map(has_rex), [false, true]);
    assert!(server.get("/pets/reconcile").body.contains(&format!("{}/pets/", server.url)));
    assert_eq!(server.get("/pets?q=rex").body, alone.get("/").body);
    assert_ne!(server.get("/").body, alone.get("/").body);
    server.get("/pets/nowhere").refuses(404, "/portal/pets/openapi.json");
    server.get("/petsitter/").refuses(404, "/portal/openapi.json");
    alone.get("/api/datasets").refuses(404, "no such route");

    let root = server.get("/openapi.json");
    let api = root.json();
    assert!(api["paths"].as_object().unwrap().keys().all(|path| server.get(path).status != 404));
    for reference in root.body.split("\"$ref\":\"#").skip(1).filter_map(|rest| rest.split('"').next()) {
        assert!(api.pointer(reference).is_some(), "{reference}");
    }
}

#[test]
fn each_has_its_own_model_config_and_page_and_keeps_what_the_top_hides() {
    let scratch = scratch();
    std::fs::create_dir(scratch.path("etc")).unwrap();
    scratch.write("etc/model.toml", "[[kind]]\nname = 'dog'\nalso = ['zorblat']");
    scratch.write("etc/logo.svg", "<svg/>");
    scratch.write("etc/books.toml", "[limits]\nk = 2\n[page]\ntitle = 'Library'");
    let config = "
        properties.hidden = [':chip', ':phone']
        page = { title = 'Portal', colour = '#112233', examples = ['top'] }
        [datasets.books]
        data = ['../books.ttl']
        config = 'books.toml'
        [datasets.pets]
        data = '../pets.ttl'
        model = 'model.toml'
        page = { sparql = false, logo = 'logo.svg' }";
    scratch.write("etc/portal.toml", config);
    let server = Server::start(scratch.command(&SERVE.replace("config.toml", "etc/portal.toml")));
    server.await_log("ready", 1);

    assert_eq!(each(server.get("/api/search?q=zorblats"), "unmatched"), json!([[], ["zorblats"]]));
    server.get("/books/api/search?q=dune&k=3").refuses(400, "limit");
    server.get("/pets/api/search?q=rex&k=3").json();
    let page = |path| {
        let page = server.get(&format!("{path}/api/page")).json();
        json!([page["title"], page["colour"], page["sparql"]])
    };
    let expected = [
        json!(["Portal", "#112233", true]),
        json!(["Library", null, true]),
        json!(["pets", "#112233", false]),
    ];
    assert_eq!(["", "/books", "/pets"].map(page), expected);
    assert_eq!(server.get("/pets/logo").body, "<svg/>");
    assert!(!server.get("/pets/api/examples").body.contains("\"top\""));
    for (name, shown, hidden) in [("books", "Dune", "classified"), ("pets", "Rex", "secret")] {
        let all = server.get(&format!("/{name}/sparql?query={}", encode("SELECT * { ?s ?p ?o }"))).body;
        assert!(all.contains(shown) && !all.contains(hidden), "{all}");
    }
}

#[test]
fn a_token_opens_only_its_own_data_set() {
    let scratch = scratch();
    let config = "datasets.pets.token = 'woof'\ndatasets.staff = { data = 'books.ttl', token = 'key' }";
    let server = serve(&scratch, BOTH, config);
    let paths = [
        "/pets/api/summary",
        "/%70ets/api/summary",
        "/pets/metrics",
        "/text2sparql?dataset=pets&question=dogs",
    ];
    for path in paths {
        server.get(path).refuses(401, "token");
        with(&server, "key", path).refuses(401, "token");
        assert_eq!(with(&server, "woof", path).status, 200, "{path}");
    }
    server.get("/books/../pets/api/summary").refuses(404, "no such route");
    assert_eq!(server.get("/pets").status, 200);
    for path in ["/api/datasets", "/api/search?q=dogs"] {
        assert_eq!(each(server.get(path), "name"), json!(["books"]));
        assert_eq!(each(with(&server, "key", path), "name"), json!(["books", "staff"]));
        with(&server, "wrong", path).refuses(401, "token");
    }
    for path in ["/", "/metrics", "/books/metrics", "/openapi.json", "/text2sparql?dataset=x&question=y"] {
        assert!(!server.get(path).body.contains("pets"), "{path}");
    }
    assert!(with(&server, "woof", "/metrics").body.contains("dataset=\"pets\""));
}

#[test]
fn the_servers_token_guards_those_without_their_own_and_all_metrics() {
    let server = serve(&scratch(), &format!("{BOTH} --token master"), "datasets.pets.token = 'woof'");
    for path in ["/api/datasets", "/api/search?q=dune", "/books/api/summary", "/metrics"] {
        server.get(path).refuses(401, "token");
    }
    with(&server, "master", "/pets/api/summary").refuses(401, "token");
    with(&server, "woof", "/metrics").refuses(401, "token");
    assert_eq!(each(with(&server, "master", "/api/datasets"), "name"), json!(["books"]));
    assert_eq!(each(with(&server, "woof", "/api/datasets"), "name"), json!(["pets"]));
    let metrics = with(&server, "master", "/metrics").body;
    let triples = Vec::from_iter(metrics.lines().filter(|line| line.contains("keysparq_triples")).skip(2));
    assert_eq!(triples, ["keysparq_triples{dataset=\"books\"} 137", "keysparq_triples{dataset=\"pets\"} 5"]);
}

#[test]
fn the_root_says_which_can_answer_and_each_keeps_its_own_log() {
    let scratch = scratch();
    let server = serve(&scratch, BOTH, "[server]\nlog = 'log.jsonl'\nworkers = 1\nqueue = 1");
    let reply = server.search("dogs").json();
    let [pets, books] = [0, 1].map(|place| &reply["datasets"][place]);
    assert_eq!(
        json!([pets["path"], pets["can_answer"], pets["description"], pets["count"]["value"]]),
        json!(["/pets/", true, "Dogs", 1])
    );
    assert_eq!(
        json!([books["can_answer"], books["unmatched"], books["error"]]),
        json!([false, ["dogs"], null])
    );
    assert_eq!(each(server.search("books by austen"), "name"), json!(["books", "pets"]));
    assert_eq!(each(server.search("zzyzx"), "can_answer"), json!([false, false]));
    server.search(&"a".repeat(2000)).refuses(400, "limit");
    server.get("/api/search").refuses(400, "q is missing");

    server.get("/pets/api/search?q=cats").json();
    let totals = ["log", "log.books", "log.pets"].map(|file| scratch.out(&format!("report {file}.jsonl")));
    let totals = totals.each_ref().map(|text| text.lines().next().unwrap());
    assert_eq!(totals, ["3 searches, 1 failed", "0 searches, 0 failed", "1 search, 0 failed"]);
    server.await_metric("keysparq_searches_total{outcome=\"found\",dataset=\"pets\"} 1");
    server.await_metric("keysparq_searches_total{outcome=\"found\"} 2");
}

#[test]
fn a_client_has_one_rate_limit_for_all() {
    let server = serve(&scratch(), BOTH, "server.requests_per_minute = 1");
    let paths = ["/books/api/summary", "/pets/api/summary", "/api/datasets"];
    assert_eq!(paths.map(|path| server.get(path).status), [200, 429, 429]);
}

#[test]
fn text2sparql_asks_the_data_set_that_it_names() {
    let server = serve(&scratch(), BOTH, "datasets.books.iri = 'http://example.org/library/'");
    let ask = |at: &str, dataset: &str, question: &str| {
        server.get(&format!("{at}/text2sparql?dataset={}&question={question}", encode(dataset)))
    };
    for (at, dataset, question, class) in [
        ("", "books", "writers", "Writer"),
        ("", "http://example.org/library", "writers", "Writer"),
        ("", "http://example.org/2025/pets/", "dogs", "Dog"),
        ("/pets", "http://example.org/other", "dogs", "Dog"),
    ] {
        let reply = ask(at, dataset, question).json();
        assert!(reply["dataset"] == dataset && reply["query"].as_str().unwrap().contains(class), "{reply}");
    }
    ask("", "http://example.org/books", "writers").refuses(404, "try http://example.org/library/, pets");
    ask("/pets", "books", "writers").refuses(400, "another data set");
    server.get("/text2sparql?question=dogs").refuses(400, "dataset is missing");
}

#[test]
fn one_that_fails_leaves_the_others_up_and_is_tried_again() {
    let scratch = scratch();
    let config = "server.reload_ms = 10\ndatasets.books.reload_ms = 0";
    let server = serve(&scratch, &format!("{BOTH} --dataset late=late.ttl"), config);
    assert_eq!(each(server.get("/api/datasets"), "status"), json!(["ready", "failed", "ready"]));
    assert_eq!(server.get("/health").json()["status"], "degraded");
    assert!(!server.get("/late/health").refuses(503, "cannot be opened").body.contains("late.ttl"));
    let reply = server.search("dogs").json();
    assert!(
        reply["datasets"][0]["can_answer"] == true && reply["datasets"][2]["error"].is_string(),
        "{reply}"
    );
    server.await_metric("keysparq_loaded{dataset=\"late\"} 0");
    // No file has changed.
    let again = server.await_log("the data cannot be opened", 2);
    assert!(again["dataset"] == "late" && again["cause"].as_str().unwrap().contains("late.ttl"), "{again}");

    for file in ["books.ttl", "pets.ttl", "late.ttl"] {
        scratch.write(file, &format!("{PREFIXES}:a a :Bird ."));
    }
    server.await_log("reloaded", 2);
    assert_eq!(each(server.get("/api/datasets"), "triples"), json!([137, 1, 1]));
    assert_eq!(server.get("/health").json()["status"], "ok");
}

#[test]
fn a_log_in_a_folder_of_data_causes_no_reload() {
    let scratch = scratch();
    let server = serve(
        &scratch,
        "--dataset all=. --dataset clock=missing.ttl",
        "server = { log = 'log', reload_ms = 2 }",
    );
    server.get("/all/api/search?q=dogs").json();
    server.search("dogs").json();
    // The other's retries show that many checks have passed.
    let tries = server.get("/clock/metrics").body;
    let tries =
        tries.lines().find_map(|line| line.strip_prefix("keysparq_reloads_total")?.rsplit(' ').next());
    server.await_log("the data cannot be opened", tries.map_or(0, |count| count.parse().unwrap()) + 3);
    assert!(!server.get("/all/metrics").body.contains("keysparq_reloads_total"));
}

#[test]
fn one_that_is_slow_to_load_holds_up_no_other() {
    let scratch = scratch();
    scratch.write("config.toml", "");
    let mut command = scratch.command(&format!("{SERVE} --dataset a=- --dataset books=books.ttl"));
    command.stdin(std::process::Stdio::piped());
    let mut server = Server::start(command);
    server.await_log("loaded", 1);
    assert_eq!(each(server.get("/api/datasets"), "status"), json!(["loading", "ready"]));
    assert_eq!([server.get("/health").status, server.get("/books/health").status], [503, 200]);
    let text = format!("{PREFIXES}{PETS}");
    std::io::Write::write_all(&mut server.process.stdin.take().unwrap(), text.as_bytes()).unwrap();
    assert_eq!(server.await_log("ready", 1)["datasets"], 2);
    assert_eq!(server.get("/health").status, 200);
}

#[test]
fn what_cannot_be_served_is_refused_at_the_start() {
    let scratch = scratch();
    scratch.write("own.toml", "server.token = 'lost'");
    let refuses = |arguments: &str, config: &str, cause: &str| {
        scratch.write("config.toml", config);
        let error = scratch.error(&format!("{SERVE} {arguments}"));
        assert!(error.contains(cause), "{arguments} {config}: {error}");
    };
    let api = scratch.serve("books.ttl", "").get("/openapi.json").json();
    let routes = api["paths"].as_object().unwrap().keys().filter_map(|path| path.split('/').nth(1));
    for name in routes.chain(["assets", "logo", "API", "a/b", "..", "{x}", "é", &"a".repeat(65)]) {
        refuses(&format!("--dataset {name}=books.ttl"), "", "name");
    }
    for (arguments, config, cause) in [
        ("--dataset books.ttl", "", "NAME=PATH"),
        ("--dataset a=", "", "no data"),
        ("", "datasets.a.data = ''", "no data"),
        ("", "datasets.a.data = 7", "a list of paths"),
        ("", "datasets.a.tokn = 'x'", "tokn"),
        ("--dataset a=books.ttl --dataset a=pets.ttl", "", "twice"),
        ("--dataset a=books.ttl --dataset A=pets.ttl", "", "capitals"),
        ("--dataset a=- --dataset b=-", "", "standard input"),
        ("--dataset a=books.ttl --data pets.ttl", "", "cannot be used with"),
        ("--data pets.ttl", "datasets.a.data = 'books.ttl'", "give the data a name"),
        ("--dataset all=. --dataset pets=pets.ttl", "datasets.pets.token = 'x'", "without its token"),
        ("--dataset a=none.ttl --dataset b=none.ttl", "", "none of the data sets can be opened"),
        (BOTH, "datasets.pet.token = 'x'", "\"pet\": it has no data"),
        ("--dataset a=books.ttl --model b", "datasets.a.model = 'c'", "a model of its own"),
        (BOTH, "model = 'model.toml'", "fits one data set"),
        (BOTH, "datasets.pets.config = 'own.toml'", "belong in the server's config"),
        (BOTH, "datasets.pets.token = ''", "\"pets\": the token"),
        (BOTH, "datasets.pets.page.titel = 'x'", "titel"),
        (BOTH, "datasets.pets.page.colour = 'red'", "\"pets\": page.colour"),
        (BOTH, "datasets = { pets.log = 'x', books.picks = 'x' }", "named twice"),
        (BOTH, "datasets = { pets.iri = 'urn:x', books.iri = 'urn:x' }", "same `iri`"),
    ] {
        refuses(arguments, config, cause);
    }
}
