//! Promises: a saved index answers as its files do, or says why it cannot; a build destroys nothing.

use crate::harness::{PREFIXES, Scratch, timeless};
use keysparq::{Engine, OpenOptions, SearchRequest};
use std::fs;
use std::path::{Path, PathBuf};

fn data_file(index: &Path) -> PathBuf {
    let mut files = fs::read_dir(index).unwrap().map(|entry| entry.unwrap().path());
    files.find(|path| path.extension().is_some_and(|extension| extension == "bin")).unwrap()
}

fn open(path: PathBuf) -> Engine {
    let mut options = OpenOptions::default();
    options.config.limits.deadline_ms = 600_000;
    Engine::open(&[path], &options).unwrap()
}

/// Checks that two engines agree, and tells whether the words found anything.
fn assert_same(a: &Engine, b: &Engine, words: &str) -> bool {
    let reply = |engine: &Engine| engine.search(&SearchRequest::new(words)).unwrap();
    let [first, second] = [a, b].map(|engine| timeless(serde_json::json!(reply(engine))));
    assert_eq!(first, second, "{words}");
    let Some(sparql) = first["suggestions"][0]["sparql"].as_str() else { return false };
    assert_eq!(a.sparql(sparql).unwrap(), b.sparql(sparql).unwrap());
    true
}

#[test]
fn results_equal_those_from_the_files_on_random_graphs() {
    let words = ["oak", "elm", "river", "stone", "amber", "Zürich", "running", "1999"];
    let schema = ["Tree", "Town", "Mill", "near", "owner", "note"];
    let (scratch, mut rng, mut found) = (Scratch::new(), fastrand::Rng::with_seed(4), 0);
    for _ in 0..8 {
        let mut turtle = String::from(PREFIXES);
        for _ in 0..rng.usize(1..60) {
            let [a, b] =
                [(); 2].map(|()| format!("{}:n{}", if rng.u8(..6) == 0 { "_" } else { "" }, rng.u8(..9)));
            let [x, y] = [(); 2].map(|()| words[rng.usize(..words.len())]);
            turtle += &match rng.u8(..6) {
                0 => format!("{a} a :{} .", schema[rng.usize(..3)]),
                1 => format!("{a} rdfs:label '{x}' ."),
                2 => format!("{a} :note '{x} {y}'@en , {} .", rng.u16(1995..2005)),
                _ => format!("{a} :{} {b} .", schema[rng.usize(3..5)]),
            };
        }
        scratch.write("random.ttl", &turtle);
        let loaded = open(scratch.path("random.ttl"));
        loaded.save(scratch.path("index")).unwrap();
        let saved = open(scratch.path("index"));
        assert!(saved.warnings().is_empty() && saved.triples().eq(loaded.triples()));
        assert_eq!(serde_json::json!(saved.summary()), serde_json::json!(loaded.summary()));
        let all = [&words[..], &schema, &["rivr", "runs"]].concat();
        for _ in 0..10 {
            let query: Vec<_> = (0..rng.u8(1..4)).map(|_| all[rng.usize(..all.len())]).collect();
            found += usize::from(assert_same(&loaded, &saved, &query.join(" ")));
        }
    }
    assert!(found > 30, "only {found} queries found anything");
}

/// `docs/index-format.md` says how the fixture was made.
#[test]
fn an_index_of_format_1_opens() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let (loaded, saved) = (open(fixtures.join("format-1.ttl")), open(fixtures.join("format-1")));
    let [loaded_graph, saved_graph] = [&loaded, &saved].map(|engine| {
        let mut graph: oxrdf::Graph = engine.triples().collect();
        graph.canonicalize(oxrdf::graph::CanonicalizationAlgorithm::Unstable);
        graph
    });
    assert_eq!(saved_graph, loaded_graph);
    let first = saved.search(&SearchRequest::new("bridges danube")).unwrap().suggestions.remove(0);
    assert_eq!((&*first.description, first.count.value), ("Bridges that cross Danube", 2));
}

#[test]
fn an_endpoint_index_of_format_1_opens() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let engines = ["format-1.ttl", "format-1-endpoint"].map(|name| open(fixtures.join(name)));
    assert!(engines[1].endpoint().is_some());
    let [loaded, saved] = engines.map(|engine| {
        let mut summary = engine.summary();
        summary.prefixes.clear();
        serde_json::to_value(summary).unwrap()
    });
    assert_eq!(saved, loaded);
}

#[test]
fn a_damaged_or_newer_index_is_refused() {
    let scratch = Scratch::new();
    scratch.out("index --data books.ttl --out index");
    assert!(scratch.out("search --data index books austen").contains("Emma"));
    let (data, refusal) = (data_file(&scratch.path("index")), || scratch.error("search --data index dune"));
    let mut bytes = fs::read(&data).unwrap();
    bytes[100] ^= 1;
    fs::write(&data, &bytes).unwrap();
    assert!(refusal().contains("checksums"));
    fs::write(&data, &bytes[..500]).unwrap();
    assert!(refusal().contains("500 bytes"));
    fs::remove_file(&data).unwrap();
    assert!(refusal().contains("missing"));
    scratch.write("index/keysparq-index.json", r#"{"format": 2}"#);
    assert!(refusal().contains("format 2"));
    scratch.out("index --data books.ttl --out index");
    scratch.out("search --data index dune");
}

#[test]
fn text_that_is_not_utf8_is_damage_even_under_sound_checksums() {
    let scratch = Scratch::new();
    scratch.out("index --data books.ttl --out index");
    let (data, manifest) = (data_file(&scratch.path("index")), scratch.path("index/keysparq-index.json"));
    let mut bytes = fs::read(&data).unwrap();
    let place = bytes.windows(5).position(|window| window == b"VEmma").unwrap();
    bytes[place + 2] = 0xFF;
    let mut json: serde_json::Value = serde_json::from_slice(&fs::read(&manifest).unwrap()).unwrap();
    json["checksums"] = serde_json::json!([crc32fast::hash(&bytes)]);
    fs::write(&data, bytes).unwrap();
    fs::write(&manifest, json.to_string()).unwrap();
    let refusal = scratch.error("search --data index books austen");
    assert!(refusal.contains("damaged") && refusal.contains("graph.terms"), "{refusal}");
}

#[test]
fn a_build_replaces_nothing_but_an_index_and_only_with_good_data() {
    let scratch = Scratch::new();
    for out in [".", "books.ttl"] {
        assert!(
            scratch.error(&format!("index --data books.ttl --out {out}")).contains("not a keysparq index")
        );
    }
    assert_eq!(fs::read_dir(scratch.path(".")).unwrap().count(), 1);
    scratch.out("index --data books.ttl --out index");
    assert!(scratch.error("index --out index").contains("--data"));
    assert!(scratch.error("index --data absent.ttl --out index").contains("absent.ttl"));
    assert!(scratch.error("search --data index --data books.ttl dune").contains("alone"));
    assert_eq!(scratch.out("export --data index"), scratch.out("export --data books.ttl"));
}

#[test]
fn an_index_honours_the_config_that_it_is_opened_with() {
    let scratch = Scratch::new();
    scratch.write("hide.toml", "[properties]\nhidden = ['http://example.org/phone']");
    scratch.out("index --data books.ttl --out index");
    let output = scratch.run("export --data index --config hide.toml");
    assert!(
        output.out.contains("Dune")
            && !output.out.contains("classified")
            && output.err.contains("keysparq upgrade")
    );
    scratch.out("index --data books.ttl --config hide.toml --out index");
    let bytes = fs::read(data_file(&scratch.path("index"))).unwrap();
    assert!(!bytes.windows(10).any(|window| window == b"classified"));
    for config in ["", "--config hide.toml"] {
        let output = scratch.run(&format!("export --data index {config}"));
        assert!(output.out.contains("Dune") && !output.out.contains("classified") && output.err.is_empty());
    }
}

#[test]
fn servers_share_an_index_and_outlive_a_bad_one() {
    let scratch = Scratch::new();
    scratch.out("index --data books.ttl --out index");
    let servers = [(); 2].map(|()| scratch.serve("index", "[server]\nreload_ms = 10"));
    scratch.write("index/keysparq-index.json", "{");
    for server in &servers {
        server.await_log("the changed data is not usable", 1);
        assert!(server.search("dune").json()["suggestions"][0].is_object());
    }
    scratch.write("new.ttl", &format!("{PREFIXES} :u a :Book ; rdfs:label 'Ulysses' ."));
    scratch.out("index --data new.ttl --out index");
    for server in &servers {
        server.await_metric("keysparq_triples 2");
        assert!(server.search("ulysses").json()["suggestions"][0].is_object());
    }
}

#[test]
fn an_upgrade_keeps_all_of_an_old_index_and_refuses_a_damaged_one() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    for name in ["format-1", "format-1-endpoint"] {
        let scratch = Scratch::new();
        fs::create_dir(scratch.path("index")).unwrap();
        for file in fs::read_dir(fixtures.join(name)).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), scratch.path("index").join(file.file_name())).unwrap();
        }
        let old = scratch.run("summary --data index --format json");
        assert!(
            old.err.contains("keysparq upgrade") && scratch.run("upgrade index").err.contains("Upgraded")
        );
        let new = scratch.run("summary --data index --format json");
        assert_eq!((new.out, &*new.err), (old.out, ""));
        let [before, after] = [fixtures.join(name), scratch.path("index")].map(open);
        assert!(before.triples().eq(after.triples()) && before.endpoint() == after.endpoint());
        assert!(scratch.run("upgrade index").err.contains("up to date"));
        drop(after);

        let data = data_file(&scratch.path("index"));
        let mut bytes = fs::read(&data).unwrap();
        bytes[100] ^= 1;
        fs::write(&data, bytes).unwrap();
        assert!(scratch.error("upgrade index").contains("checksums"));
        assert!(scratch.error("upgrade books.ttl").contains("not a saved index"));
    }
}

#[test]
fn a_build_in_little_memory_gives_the_same_index() {
    let (scratch, mut rng) = (Scratch::new(), fastrand::Rng::with_seed(9));
    // Long addresses make several runs of few triples.
    let space = format!("@prefix long: <http://example.org/{}/> .\n", "shelf".repeat(300));
    let book = |n| {
        format!(
            "long:b{n} a :Book ; rdfs:label 'Tale{n} w{}' ; :cites long:b{} .\n",
            rng.u8(..50),
            rng.u16(..20_000)
        )
    };
    scratch.write("long.ttl", &(PREFIXES.to_owned() + &space + &(0..20_000).map(book).collect::<String>()));
    scratch.out("index --data long.ttl --out roomy");
    scratch.out("index --data long.ttl --out tight --memory 64M");
    let [roomy, tight] = ["roomy", "tight"].map(|name| open(scratch.path(name)));
    assert!(roomy.triples().eq(tight.triples()));
    assert!(
        ["tale77", "books w7", "books that cite tale19999 w3"]
            .iter()
            .all(|words| assert_same(&roomy, &tight, words))
    );
    assert_eq!(fs::read_dir(scratch.path(".")).unwrap().count(), 4);
    assert!(scratch.error("index --data books.ttl --out tight --memory 1M").contains("64M"));
}

#[test]
#[cfg(unix)]
fn damage_that_leaves_no_trace_on_the_file_is_never_served() {
    use std::os::unix::fs::MetadataExt;
    let scratch = Scratch::new();
    let filler = |n| format!("<http://example.org/{n}/{}/x> :part :whole .\n", "shelf".repeat(20_000));
    scratch.write(
        "big.ttl",
        &(PREFIXES.to_owned()
            + ":d a :Book ; rdfs:label 'Dune' ; :note 'Spice' .\n"
            + &String::from_iter((0..180).map(filler))),
    );
    scratch.out("index --data big.ttl --out index");
    assert!(scratch.out("search --data index dune note").contains("Spice"));

    // A failing disk changes bytes and no times, so the manifest is given the new stamp.
    let (data, manifest) = (data_file(&scratch.path("index")), scratch.path("index/keysparq-index.json"));
    let mut bytes = fs::read(&data).unwrap();
    let place = bytes.windows(6).position(|window| window == b"VSpice").unwrap();
    bytes[place + 2] = b'l';
    fs::write(&data, bytes).unwrap();
    let (file, mut json) = (
        fs::metadata(&data).unwrap(),
        serde_json::from_slice::<serde_json::Value>(&fs::read(&manifest).unwrap()).unwrap(),
    );
    assert!(file.len() > 16 << 20);
    json["stamp"] = serde_json::json!((file.ino(), file.ctime(), file.ctime_nsec()));
    fs::write(&manifest, json.to_string()).unwrap();
    for command in ["search --data index dune note", "export --data index", "index --data index --out copy"] {
        assert!(scratch.error(command).contains("checksums"), "{command}");
    }
}
