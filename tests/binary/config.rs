//! Promises: a config may name a property in any usual way, a name that misses is reported, and what is hidden is gone.

use crate::harness::Scratch;
use crate::library;
use keysparq::{Config, Engine};

const STAFF: &str = r#"@prefix hr: <https://hr.example/> . @prefix foaf: <http://xmlns.com/foaf/0.1/> .
    hr:ann hr:isA hr:Clerk ; hr:caption "Quill" ; hr:pay "secret-pay" ; foaf:mbox "secret-box" ; hr:desk hr:d1 .
    hr:Clerk hr:under hr:Worker . hr:d1 hr:wing hr:north ."#;

fn staff() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.ttl", STAFF);
    scratch
}

#[test]
fn each_way_to_name_a_property_hides_it_in_files_and_indexes() {
    let scratch = staff();
    scratch.write("b.ttl", "@prefix hr: <urn:other:> . hr:ben hr:pay 'secret-too' ; hr:age 4 .");
    scratch.write("a.toml", "properties.hidden = ['hr:pay', 'foaf:mbox']");
    scratch.write(
        "b.toml",
        "properties.hidden = ['http://hr.example/pay', '<https://xmlns.com/foaf/0.1/mbox>', 'urn:other:pay']",
    );
    scratch.out("index -d a.ttl -d b.ttl --out open");
    scratch.out("index -d a.ttl -d b.ttl --out shut --config a.toml --strict");
    let kept = String::from_iter(
        scratch.out("export -d open").split_inclusive('\n').filter(|line| !line.contains("secret")),
    );
    for config in ["a.toml", "b.toml"] {
        for data in ["a.ttl -d b.ttl", "open", "shut"] {
            let output = scratch.run(&format!("export --strict --config {config} -d {data}"));
            assert_eq!(
                (&output.out, output.err.is_empty()),
                (&kept, data != "open"),
                "{data}: {}",
                output.err
            );
        }
    }
    scratch.out("upgrade open --config a.toml --strict");
    for file in ["open", "shut"].into_iter().flat_map(|index| std::fs::read_dir(scratch.path(index)).unwrap())
    {
        assert!(!String::from_utf8_lossy(&std::fs::read(file.unwrap().path()).unwrap()).contains("secret"));
    }
}

#[test]
fn every_setting_takes_prefixed_names_and_either_scheme() {
    let scratch = staff();
    let config = "[properties]\nnaming = ['hr:caption']\ntyping = ['http://hr.example/isA']\nsubclass = ['hr:under']\n\
        shortcuts = { quarter = 'hr:desk/<http://hr.example/wing>' }";
    scratch.write("a.toml", config);
    let found = scratch.out("search -d a.ttl --config a.toml --strict -f csv --labels quarter of workers");
    assert!(found.contains("Quill") && found.contains("north"), "{found}");

    scratch.write("b.toml", "[authority.rates]\n':author' = { forward = 0.0 }");
    scratch.out("index -d books.ttl --out index");
    for data in ["books.ttl", "index"] {
        let found = scratch.out(&format!("entities -d {data} --config b.toml --strict emma"));
        assert!(found.contains("Emma") && !found.contains("Austen"), "{found}");
    }
}

#[test]
fn a_name_that_the_data_lacks_is_a_warning_or_under_strict_an_error() {
    let scratch = staff();
    let faults = [
        "properties.hidden: no triple has the property hr:Pay; did you mean <https://hr.example/pay>?",
        "properties.naming: no triple has the property own:tag, and the data declares no prefix own:",
        "properties.typing: no triple has the property hr:t",
        "properties.subclass: no triple has the property hr:s",
        "properties.shortcuts: no triple has the property hr:room",
        "authority.rates: no triple has the property hr:r",
    ];
    let config = "authority.rates.'hr:r' = {}\n[properties]\nhidden = ['hr:Pay']\nnaming = ['own:tag']\n\
        typing = ['hr:t']\nsubclass = ['hr:s']\nshortcuts = { place = '(hr:desk|hr:room)/hr:wing' }";
    scratch.write("a.toml", config);
    for command in ["index -d a.ttl --out index", "summary -d index", "upgrade index"] {
        let command = format!("{command} --config a.toml");
        let (refusal, output) = (scratch.error(&format!("{command} --strict")), scratch.run(&command));
        assert_eq!(output.status, 0);
        assert!(
            faults.iter().all(|fault| refusal.contains(fault) && output.err.contains(fault)),
            "{refusal}"
        );
    }
}

#[test]
fn a_hidden_fact_stays_hidden_where_an_idiom_or_a_model_repeats_it() {
    let scratch = staff();
    let more = r#"@prefix hr: <https://hr.example/> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
        @prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix w: <http://w.example/prop/direct/> .
        hr:pay a rdf:Property . hr:ben hr:pay "secret-noted" {| hr:by hr:ann |} ; hr:age 4 {| hr:by hr:ann |} .
        [] rdf:subject hr:ann ; rdf:predicate hr:pay ; rdf:object "secret-reified" .
        [] rdf:subject hr:ann ; rdf:predicate hr:age ; rdf:object "open-reified" .
        [] owl:annotatedSource hr:ann ; owl:annotatedProperty hr:pay ; owl:annotatedTarget "secret-axiom" .
        hr:ann w:P7 "secret-direct" ; <http://w.example/prop/P7> [ <http://w.example/prop/statement/P7> "secret-claim" ] ."#;
    scratch.write("b.ttl", more);
    scratch.write("m.toml", "kind = [{ name = 'clerk', where = '?x hr:isA hr:Clerk', field = [{ name = 'any', where = '?x ?p ?value' }] }]");
    let config = "model = 'm.toml'\n[properties]\nhidden = ['hr:pay', 'foaf:mbox', 'w:P7']\nshortcuts = { wage = 'hr:pay' }";
    scratch.write("a.toml", config);
    for command in ["export", "model", "model --brief", "model --check", "search -f json any of clerks"] {
        let shown = scratch.out(&format!("{command} -d a.ttl -d b.ttl --config a.toml"));
        assert!(
            !shown.contains("secret") && (command == "export" || !shown.contains("pay")),
            "{command}: {shown}"
        );
        assert!(command != "export" || shown.contains("open-reified") && shown.contains("<<("), "{shown}");
    }
    let store =
        library::store(":a :age 4 {| :by :b |} ; <http://xmlns.com/foaf/0.1/mbox> 'x' {| :by :b |} .");
    let mut config = Config::default();
    config.properties.hidden = vec!["foaf:mbox".into()];
    let engine = Engine::from_store(&store, &config).unwrap();
    assert!(engine.triple_count() == 4 && engine.warnings().is_empty());
}

#[test]
fn a_hidden_column_takes_its_foreign_key_along_and_a_hidden_key_is_reported() {
    let scratch = Scratch::new();
    let sql = "CREATE TABLE ward (a, b, PRIMARY KEY (a, b)); INSERT INTO ward VALUES (1, 2);
        CREATE TABLE guest (mail PRIMARY KEY, \"Birth Day\", a, b, FOREIGN KEY (a, b) REFERENCES ward);
        INSERT INTO guest VALUES ('m', 'secret', 1, 2);";
    rusqlite::Connection::open(scratch.path("a.db")).unwrap().execute_batch(sql).unwrap();
    scratch.write("a.toml", "properties.hidden = ['guest#Birth Day', 'guest:b']");
    assert!(scratch.out("export -d a.db").contains("guest#ref-a;b"));
    let shown = scratch.out("export -d a.db --config a.toml --strict");
    assert!(
        shown.contains("guest#a>") && ["secret", "guest#b", "#ref-"].iter().all(|it| !shown.contains(it)),
        "{shown}"
    );
    scratch.write("a.toml", "properties.hidden = ['guest:mail']");
    assert!(scratch.error("export -d a.db --config a.toml --strict").contains("its table's key"));
}

#[test]
fn an_index_of_an_endpoint_hides_by_the_same_names() {
    let scratch = staff();
    let reified = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    scratch.write(
        "a.ttl",
        &format!("{STAFF} hr:s {reified}predicate> hr:pay ; {reified}object> 'secret-reified' ."),
    );
    let server = scratch.serve("a.ttl", "");
    let index = |hidden: &str, options: &str| {
        scratch.write("a.toml", &format!("properties.hidden = [{hidden}]"));
        scratch.run(&format!(
            "index --endpoint {}/sparql --out index --config a.toml --strict {options}",
            server.url
        ))
    };
    for (hidden, cause) in
        [("'hr:pay'", "declares no prefix hr:"), ("'http://hr.example/pay'", "stay at the endpoint")]
    {
        let output = index(hidden, "");
        assert!(output.status == 2 && output.err.contains(cause), "{}", output.err);
    }
    assert_eq!(index("'foaf:mbox', 'http://hr.example/pay'", "--copy").status, 0);
    let shown = scratch.out("export -d index --config a.toml --strict");
    assert!(shown.contains("Quill") && !shown.contains("secret"), "{shown}");

    // A later config that forgets what was hidden must not open the way to the endpoint.
    assert_eq!(index("'foaf:mbox'", "--live").status, 0);
    let front = scratch
        .serve("index", "endpoint.forward_sparql = true\nproperties.naming = ['https://hr.example/caption']");
    let all = front.sparql("SELECT ?o { ?s ?p ?o }").body;
    assert!(all.contains("Quill") && !all.contains("secret-box"), "{all}");
}
