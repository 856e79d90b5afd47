//! Untidy files, databases and XML, from the command line to a query that runs elsewhere.

use crate::harness::{PREFIXES, Scratch};
use oxigraph::io::RdfFormat;
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxigraph::store::Store;
use serde_json::Value;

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
