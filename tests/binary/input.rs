//! Untidy files, databases and XML, from the command line to a query that runs elsewhere.

use crate::harness::{PREFIXES, Scratch};
use oxigraph::io::RdfFormat;
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxigraph::store::Store;
use serde_json::Value;
use std::collections::BTreeSet;

/// The answers that the first suggestion has on a plain store that holds the export.
fn answers(scratch: &Scratch, data: &str, words: &str) -> Vec<String> {
    let reply = scratch.out(&format!("search --data {data} -k 1 --format json {words}"));
    let suggestion = &serde_json::from_str::<Value>(&reply).unwrap()["suggestions"][0];
    let store = Store::new().unwrap();
    store.load_from_slice(RdfFormat::NTriples, &scratch.out(&format!("export --data {data}"))).unwrap();
    let query = SparqlEvaluator::new().parse_query(suggestion["sparql"].as_str().unwrap()).unwrap();
    let Ok(QueryResults::Solutions(rows)) = query.on_store(&store).execute() else { panic!("{suggestion}") };
    rows.map(|row| row.unwrap()[suggestion["focus"].as_str().unwrap()].to_string()).collect()
}

#[test]
fn standard_input_may_be_compressed() {
    let scratch = Scratch::new();
    let text = std::fs::read(scratch.path("books.ttl")).unwrap();
    std::fs::write(scratch.path("packed"), zstd::encode_all(&text[..], 1).unwrap()).unwrap();
    let input = std::fs::File::open(scratch.path("packed")).unwrap();
    let output = scratch.command("export --data -").stdin(input).output().unwrap();
    assert_eq!(String::from_utf8(output.stdout).unwrap(), scratch.out("export --data books.ttl"));
    assert!(scratch.error("export --data -").contains("standard input: the file is empty"));
}

#[test]
fn repaired_iris_work_in_a_suggestion_and_strict_refuses_them() {
    let scratch = Scratch::new();
    let data =
        ":dune a <http://example.org/old|book> ; <http://example.org/written by> <http://example.org/100%> .
        <http://example.org/100%> rdfs:label 'Herbert' . <http://example.org/old|book> rdfs:label 'book' .
        :emma a <http://example.org/old|book> ; <http://example.org/written by> [ rdfs:label 'Austen' ] .";
    scratch.write("a.ttl", &format!("{PREFIXES}{data}"));
    assert_eq!(answers(&scratch, "a.ttl", "books herbert"), ["<http://example.org/dune>"]);
    assert!(scratch.run("summary --data a.ttl").err.contains("invalid IRIs repaired: 7"));
    assert!(scratch.error("summary --strict --data a.ttl").contains("a.ttl: line 2: "));
}

#[test]
fn a_suggestion_with_repaired_terms_has_the_same_answers_on_the_files_as_they_are() {
    let scratch = Scratch::new();
    let data = format!(
        "{PREFIXES} @prefix odd: <http://example.org/far|off/> .
        :a a <http://example.org/tall|ship> ; rdfs:label 'Albatross'@de-x ; :port <http://example.org/Wick|Bay> ; :crew 3 .
        :b a <http://example.org/tall|ship> ; rdfs:label 'Petrel'@de-x, 'Petrel'@fr ; :port odd:Sule ; :crew 5 .
        :c a <http://example.org/tall|ship> ; rdfs:label 'Tern' ; :port :Ely ; :crew 8 ;
           <http://example.org/built|by> :yard ; :flag 'crimson'^^<http://example.org/a|colour> .
        :d a :Raft ; rdfs:label 'Albatross'@fr ; :port :Ely ; :crew 1 . :yard rdfs:label 'Fenn' ."
    );
    scratch.write("a.ttl", &data);
    scratch.out("index --data a.ttl --out a.index");
    let server = scratch.serve("a.index", "limits.deadline_ms = 600000\nsparql.time_ms = 600000");
    let theirs = Store::new().unwrap();
    theirs.load_from_slice(oxigraph::io::RdfParser::from_format(RdfFormat::Turtle).lenient(), &data).unwrap();
    for (words, crews) in [
        ("crew of ship albatross", "3"),
        ("crew of petrel", "5"),
        ("crew of ships", "3 5 8"),
        ("crew of ships with port wick bay", "3"),
        ("crew of ships with port sule", "5"),
        ("crew of ships with port sule or ely", "5 8"),
        ("crew of ships except albatross", "5 8"),
        ("crew of ships built by fenn", "8"),
        ("crew of ships with flag crimson", "8"),
    ] {
        let best = server.search(words).json()["suggestions"][0].take();
        let (sparql, focus) = (best["sparql"].as_str().unwrap(), best["focus"].as_str().unwrap());
        let query = SparqlEvaluator::new().parse_query(sparql).unwrap();
        let Ok(QueryResults::Solutions(rows)) = query.on_store(&theirs).execute() else { panic!("{sparql}") };
        let there =
            rows.map(|row| row.unwrap()[focus].to_string().split('"').nth(1).unwrap_or_default().to_owned());
        let ours = server.sparql(sparql).json()["results"]["bindings"].take();
        let here =
            ours.as_array().unwrap().iter().map(|row| row[focus]["value"].as_str().unwrap().to_owned());
        for found in [BTreeSet::from_iter(there), BTreeSet::from_iter(here)] {
            assert_eq!(Vec::from_iter(found).join(" "), crews, "{words}: {sparql}");
        }
        assert!(words != "crew of petrel" || sparql.contains("\"Petrel\"@fr"), "{sparql}");
    }
}

#[test]
fn either_form_of_an_accent_finds_the_other() {
    let scratch = Scratch::new();
    for (stored, typed) in [("Bronte\u{308}", "Brontë"), ("Brontë", "Bronte\u{308}")] {
        let data = format!(":villette a :Book ; :author '{stored}' . :emma a :Book ; :author 'Austen' .");
        scratch.write("a.ttl", &format!("{PREFIXES}{data}"));
        assert_eq!(answers(&scratch, "a.ttl", &format!("books {typed}")), ["<http://example.org/villette>"]);
    }
}

#[test]
fn subclass_cycles_lists_and_annotations_do_not_disturb_a_search() {
    let scratch = Scratch::new();
    let data = ":Novel rdfs:subClassOf :Book . :Book rdfs:subClassOf :Novel .
        :dune a :Novel ; :author :herbert {| :source 'catalogue' |} ; :parts (:one :two) .
        :emma a :Book ; :author :austen .";
    scratch.write("a.ttl", &format!("{PREFIXES}{data}"));
    assert_eq!(answers(&scratch, "a.ttl", "books herbert"), ["<http://example.org/dune>"]);
}

#[test]
fn a_search_passes_through_a_link_table() {
    let scratch = Scratch::new();
    let sql = r#"CREATE TABLE writer (id INTEGER PRIMARY KEY, "full name");
        CREATE TABLE book (isbn TEXT PRIMARY KEY, title);
        CREATE TABLE wrote (who REFERENCES writer, what REFERENCES book, PRIMARY KEY (who, what));
        INSERT INTO writer VALUES (1, 'Frank Herbert'), (2, 'Jane Austen');
        INSERT INTO book VALUES ('a 1', 'Dune'), ('a 2', 'Emma');
        INSERT INTO wrote VALUES (1, 'a 1'), (2, 'a 2');"#;
    rusqlite::Connection::open(scratch.path("a.db")).unwrap().execute_batch(sql).unwrap();
    assert_eq!(answers(&scratch, "a.db", "books austen"), ["<http://example.org/base/book/isbn=a%202>"]);
}

#[test]
fn a_search_follows_a_reference_in_xml() {
    let scratch = Scratch::new();
    let xml = "<library><writer id='w1'><name>Frank Herbert</name></writer>
        <writer id='w2'><name>Jane Austen</name></writer>
        <book by='w1'><title>Dune</title></book><book by='w2'><title>Emma</title></book></library>";
    scratch.write("a.xml", xml);
    assert_eq!(answers(&scratch, "a.xml", "books austen"), ["<http://example.org/base/f0/book/7>"]);
}

#[test]
fn a_database_reads_as_its_owners_think_of_it() {
    let scratch = Scratch::new();
    let sql = "CREATE TABLE dept (dept_id INTEGER PRIMARY KEY, dept_name TEXT);
        CREATE TABLE Student (StuID INTEGER PRIMARY KEY, LName TEXT, Fname TEXT, dept_id INT, credits INT);
        CREATE VIEW finalists AS SELECT LName, credits FROM Student WHERE credits > 100;
        INSERT INTO dept VALUES (1, 'Botany'), (2, 'Optics');
        INSERT INTO Student VALUES (71, 'Voss', 'Ada', 1, 120), (72, 'Quill', 'Ben', 2, 30), (73, 'Reed', 'Cy', 1, 60);";
    rusqlite::Connection::open(scratch.path("a.db")).unwrap().execute_batch(sql).unwrap();
    let open = |config: &str| {
        let mut options = keysparq::OpenOptions::default();
        options.config = toml::from_str(&format!("[limits]\ndeadline_ms = 600000\n{config}")).unwrap();
        keysparq::Engine::open(&[scratch.path("a.db")], &options).unwrap()
    };
    let (engine, with_views) = (open(""), open("[input]\nviews = true"));
    let all = |engine, words| crate::library::search(engine, words).suggestions;
    let first = |engine, words| crate::library::focus(&all(engine, words)[0]);
    assert_eq!(first(&engine, "last names of students in the Botany department"), "Reed Voss");
    assert_eq!(first(&engine, "student id of Ben Quill"), "72");
    assert!(engine.triples().all(|triple| !triple.predicate.as_str().contains("ref-")));
    assert!(all(&engine, "total student id").iter().all(|found| crate::library::focus(found) != "216"));
    assert_eq!(first(&with_views, "credits of finalists"), "120");
    assert_eq!(with_views.triples().count(), engine.triples().count() + 3);
}

#[test]
fn an_untidy_table_gives_the_triples_of_the_clean_one() {
    let scratch = Scratch::new();
    let triples = |text: &str| {
        scratch.write("kilns.csv", text);
        let mut lines = Vec::from_iter(scratch.out("export --data kilns.csv").lines().map(str::to_owned));
        lines.sort();
        lines
    };
    let clean = triples(
        "id,name,volume,lit,postcode\n1,\"Ash, Old\",1200.5,2021-03-25,01234\n2,Birch,3,2020-01-05,55555\n",
    );
    assert_eq!(clean.len(), 12);
    for part in ["\"1200.5\"^^<http://www.w3.org/2001/XMLSchema#decimal>", "\"2021-03-25\"^^", "\"01234\" ."]
    {
        assert!(clean.iter().any(|line| line.contains(part)), "{part}");
    }
    for untidy in [
        "\u{feff}Kilns of the valley;;\r\n;;\r\nid;name;volume;lit;postcode\r\n1;Ash, Old;1.200,5;25.3.2021;01234\r\n\r\n2; Birch ;3;5.1.2020;55555",
        ",name,id,volume,lit,postcode\n,\"Ash, Old\",1.0,1.2005E+03,25 Mar 2021,01234\n,Birch,2.0,3,\"January 5, 2020\",55555\n",
        "id;name;volume;lit;postcode\n1;Ash, Old;1 200,5;25. März 2021;01234\n2;Birch;３;5 janvier 2020;55555\nTotal;;1 203,5;;\n",
        "id\tname\tvolume\tlit\tpostcode\n1\tAsh, Old\t1,200.5\t3/25/2021\t01234\n2\tBirch\t3\t1/5/2020\t55555\n",
    ] {
        assert_eq!(triples(untidy), clean);
    }
    scratch.write("open.csv", "id,name\n1,\"Ash\n2,Birch\n");
    assert!(scratch.error("export --data open.csv").contains("line 2: a quotation mark is never closed"));
    scratch.write("small.toml", "[input]\ntable_mb = 0");
    assert!(scratch.error("export --data kilns.csv --config small.toml").contains("input.table_mb"));
}

#[test]
fn a_folder_of_tables_and_a_workbook_are_databases() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("shop")).unwrap();
    scratch.write("shop/potters.csv", "id,name\n1,Ines Vale\n2,Otto Lund\n");
    scratch.write("shop/jugs.tsv", "id\tname\tpotter_id\n7\tHeron\t2\n8\tMoth\t1\n");
    let workbook = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/shop.xlsx");
    std::fs::copy(workbook, scratch.path("shop.xlsx")).unwrap();
    for data in ["shop", "shop.xlsx"] {
        let answers = scratch.out(&format!("search --data {data} --format csv jugs by otto lund"));
        assert!(answers.contains("jugs/id=7") && !answers.contains("jugs/id=8"), "{answers}");
    }
    assert!(
        scratch
            .out("export --data shop.xlsx")
            .contains("\"2021-03-25\"^^<http://www.w3.org/2001/XMLSchema#date>")
    );
}

#[test]
fn json_ld_needs_no_copy_of_the_context_of_schema_org() {
    let scratch = Scratch::new();
    scratch.write(
        "a.jsonld",
        r#"{"@context": "https://schema.org/", "id": "urn:a", "type": "Jug", "url": "https://example.org/"}"#,
    );
    let triples = scratch.out("export --data a.jsonld");
    assert!(
        triples.contains("<http://schema.org/Jug>")
            && triples.contains("<http://schema.org/url> <https://example.org/>")
    );
}
