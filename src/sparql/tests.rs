//! Promises: the answers are those of a plain Oxigraph store, and no query outlasts its limits.

use super::*;
use oxigraph::io::RdfFormat;
use oxigraph::sparql::{QueryResults as StoreResults, SparqlEvaluator};
use oxigraph::store::Store;
use oxrdf::Term;

const PREFIX: &str = "PREFIX : <http://example.org/> ";

fn numbers(count: usize) -> Graph {
    Graph::from_turtle(&(0..count).map(|n| format!(":s{n} :p {n} ; :next :s{} .", n + 1)).collect::<String>())
}

fn rows(graph: &Graph, sparql: &str) -> Vec<Vec<Option<Term>>> {
    match select(graph, &format!("{PREFIX}{sparql}"), &SparqlLimits::default()).expect(sparql) {
        Answers::Rows { rows, .. } => rows,
        Answers::Boolean(_) => panic!("not a table"),
    }
}

fn refusal(sparql: &str, change: impl FnOnce(&mut SparqlLimits)) -> String {
    let mut limits = SparqlLimits::default();
    change(&mut limits);
    let sparql = format!("{PREFIX}{sparql}");
    respond(&numbers(300), &sparql, &[], WHOLE, &limits, &Arc::default()).map(|_| ()).unwrap_err().to_string()
}

fn random_pattern(rng: &mut fastrand::Rng, depth: u8) -> String {
    let mut pick = |options: &[&'static str]| options[rng.usize(..options.len())];
    let subject = pick(&["?a", "?b", "?c", ":n0", ":absent"]);
    let predicate = pick(&[":p0", ":p1", "?p", ":p0+", "^:p1", "(:p0|:p1)", ":p0/:p1", "!:p0"]);
    let triple = format!("{subject} {predicate} {} .", pick(&["?a", "?b", "?c", ":n1", "1", "'x'"]));
    if depth == 0 {
        return triple;
    }
    let (left, right) = (random_pattern(rng, depth - 1), random_pattern(rng, depth - 1));
    match rng.u8(..10) {
        0 => format!("{left} OPTIONAL {{ {right} }}"),
        1 => format!("{{ {left} }} UNION {{ {right} }}"),
        2 => format!("{left} MINUS {{ {right} }}"),
        3 => format!("{left} FILTER NOT EXISTS {{ {right} }}"),
        4 => format!("{left} VALUES ?a {{ :n0 UNDEF :absent }}"),
        5 => format!("{left} FILTER REGEX(REPLACE(CONCAT(STR(?a), '!'), 'n', 'm'), 'm[01]!')"),
        6 => format!("{left} {{ SELECT ?a (COUNT(DISTINCT *) AS ?c) {{ {right} }} GROUP BY ?a }}"),
        7 => format!("{{ {{}} UNION {{}} }} {{ SELECT ?b {{ {right} }} ORDER BY STR(?a) }}"),
        _ => format!("{left} {right}"),
    }
}

#[test]
fn answers_equal_those_of_a_store() {
    let (mut rng, mut with_answers) = (fastrand::Rng::with_seed(4), 0);
    for _ in 0..20 {
        let objects = [":n0", ":n1", ":n2", ":n3", "1", "'x'", "'x'@en"];
        let mut triple = || format!(":n{} :p{} {} .", rng.u8(..4), rng.u8(..2), objects[rng.usize(..7)]);
        let turtle: String = (0..14).map(|_| triple()).collect();
        let (graph, store) = (Graph::from_turtle(&turtle), Store::new().unwrap());
        store.load_from_slice(RdfFormat::Turtle, &format!("{PREFIX}{turtle}")).unwrap();
        for _ in 0..20 {
            let sparql = format!("SELECT ?a ?b ?c ?p {{ {} }}", random_pattern(&mut rng, 2));
            let query = SparqlEvaluator::new().parse_query(&format!("{PREFIX}{sparql}")).unwrap();
            let Ok(StoreResults::Solutions(expected)) = query.on_store(&store).execute() else { panic!() };
            let mut expected: Vec<_> = expected.map(|row| format!("{:?}", row.unwrap().values())).collect();
            let mut found: Vec<_> = rows(&graph, &sparql).iter().map(|row| format!("{row:?}")).collect();
            expected.sort();
            found.sort();
            assert_eq!(found, expected, "{sparql} on {turtle}");
            with_answers += usize::from(!found.is_empty());
        }
    }
    assert!(with_answers > 100);
}

#[test]
fn computed_sort_keys_order_rows_and_stay_out_of_them() {
    let graph = numbers(200);
    let top = rows(&graph, "SELECT * { [] :p ?n } ORDER BY (-?n) LIMIT 1");
    assert_eq!(top, [[Some(oxrdf::Literal::from(199).into())]]);
    assert_eq!(rows(&graph, "SELECT ?n { [] :p ?n } ORDER BY RAND()").len(), 200);
}

#[test]
fn each_form_is_written_in_the_format_asked_for() {
    let graph = numbers(1);
    let ask = |sparql: &str, accept: &[&str]| {
        let accept: Vec<_> = accept.iter().map(|media_type| media_type.to_string()).collect();
        respond(
            &graph,
            &format!("{PREFIX}{sparql}"),
            &accept,
            WHOLE,
            &SparqlLimits::default(),
            &Arc::default(),
        )
        .map(|(media_type, body)| format!("{media_type} {}", String::from_utf8(body).unwrap()))
    };
    let csv = ask("SELECT ?n { ?s :p ?n }", &["text/html", "text/csv"]).unwrap();
    assert_eq!(csv, "text/csv; charset=utf-8 n\r\n0\r\n");
    assert_eq!(
        ask("ASK { ?s :p 0 }", &[]).unwrap(),
        r#"application/sparql-results+json {"head":{},"boolean":true}"#
    );
    assert!(ask("DESCRIBE :s0", &[]).unwrap().starts_with("text/turtle <http://example.org/s0>"));
    assert!(matches!(ask("CONSTRUCT WHERE { ?s ?p ?o }", &["text/csv"]), Err(Refusal::Format(_))));
}

/// Each of these would run for hours. Most never read the graph.
#[test]
fn endless_queries_stop_at_the_deadline() {
    let values: String = (0..12).map(|n| format!("VALUES ?v{n} {{ 1 2 3 4 5 6 7 8 9 }}")).collect();
    let empty_rows = format!("VALUES () {{ {} }}", "()".repeat(200));
    let patterns = [
        "?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?n ?o".to_string(),
        values,
        empty_rows.repeat(6),
        "{ {} UNION {} }".repeat(40),
        "{ SELECT ?none { ?s ?p ?o } }".repeat(6),
        format!(
            "{0} FILTER NOT EXISTS {{ {0} FILTER NOT EXISTS {{ {0} {0} {0} FILTER(RAND() > 1) }} }}",
            empty_rows
        ),
        (0..190).map(|n| format!("?a ?p{n} ?b{n} .")).collect(),
        "?a :next* ?b . ?c :next* ?d . ?e :next* ?f".to_string(),
    ];
    for pattern in patterns {
        let cause = refusal(&format!("SELECT (COUNT(*) AS ?rows) {{ {pattern} }}"), |l| l.time_ms = 30);
        assert!(cause.contains("sparql.time_ms"), "{pattern}: {cause}");
    }
}

#[test]
fn sorts_groups_and_results_stop_at_their_size() {
    let product = "{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }";
    for sparql in [
        format!("SELECT * {product} ORDER BY ?a"),
        format!("SELECT (COUNT(DISTINCT *) AS ?n) {product}"),
        format!("SELECT (GROUP_CONCAT('x'; SEPARATOR='{}') AS ?n) {product}", "-".repeat(9999)),
    ] {
        assert!(refusal(&sparql, |limits| limits.memory_mb = 2).contains("sparql.memory_mb"));
    }
    assert!(refusal(&format!("SELECT * {product}"), |l| l.result_mb = 1).contains("sparql.result_mb"));
}

#[test]
fn text_cannot_grow_without_bound() {
    let doubling: String = (0..60).map(|n| format!("BIND(CONCAT(?t{n}, ?t{n}) AS ?t{})", n + 1)).collect();
    let long = "a".repeat(100_000);
    for pattern in [
        format!("BIND('x' AS ?t0) {doubling}"),
        format!("BIND(REPLACE('{long}', 'a', '{long}') AS ?t)"),
        format!("FILTER REGEX('{long}', '(a{{150}}){{150}}b')"),
    ] {
        assert!(refusal(&format!("SELECT * {{ {pattern} }}"), |_| ()).contains("string function"));
    }
}

#[test]
fn a_cancelled_query_stops() {
    let cancel = Arc::new(AtomicBool::new(true));
    let result = respond(&numbers(9), "SELECT * { ?s ?p ?o }", &[], WHOLE, &SparqlLimits::default(), &cancel);
    assert!(matches!(result, Err(Refusal::Cancelled)));
}

#[test]
fn text_that_would_overwhelm_the_parser_or_planner_is_refused() {
    let deep = "(".repeat(100_000);
    let nested =
        |open: &str, core: &str, close: &str, n| format!("{}{core}{}", open.repeat(n), close.repeat(n));
    for (pattern, cause) in [
        (format!("FILTER {deep}"), "sparql.depth"),
        ("{".repeat(100_000), "sparql.depth"),
        (format!("FILTER(1<'x>'&&{deep}'"), "nested calls"),
        (format!("FILTER(1<{deep}>"), "nested calls"),
        (format!(r#"VALUES ?x {{ """ " }} FILTER{deep} \q """"#), "nested calls"),
        ("?s ?p [".repeat(100_000), "nested calls"),
        ("<<".repeat(100_000), "nested calls"),
        (format!("FILTER({}1)", "!".repeat(100_000)), "nested calls"),
        (format!("FILTER({})", nested("REGEX(", "1", ", 1)", 40)), "nested calls"),
        (format!("FILTER({})", nested(":f(", "%", ")", 40)), "nested calls"),
        (format!("FILTER({}1)", "1+".repeat(100_000)), "too many operators"),
        (format!("FILTER({}1)", "1+".repeat(49_000)), "chains more"),
        (format!("?s {}:p ?o", ":p|".repeat(49_000)), "chains more"),
        (format!("FILTER({})", nested("(", "?x", " IN (1,2,3,4))", 30)), "parts"),
        (nested("?s ?p ?o OPTIONAL {", "", "}", 30), "sparql.patterns"),
        (format!("?s ?p ({})", "1 ".repeat(500)), "sparql.patterns"),
    ] {
        let found = refusal(&format!("SELECT * {{ {pattern} }}"), |_| ());
        assert!(found.contains(cause), "{}: {found}", &pattern[..40]);
    }
}

/// Planning these would take minutes, and could not be stopped.
#[test]
fn a_join_too_large_to_plan_runs_as_written() {
    let graph = Graph::from_turtle(":s0 :next :s1 . :s1 :next :s0 .");
    let chain = |length| (0..length).map(|n| format!("?a{n} :next ?a{} .", n + 1)).collect::<String>();
    assert_eq!(rows(&graph, &format!("SELECT ?a1 {{ :s0 :next ?a0 . {} }}", chain(194))).len(), 1);
    let wide: String = (0..1500).map(|n| format!("?v{n} ")).collect();
    let sparql =
        format!("SELECT ?a1 {{ VALUES (?a0 {wide}) {{ (:s0 {}) }} {} }}", "1 ".repeat(1500), chain(55));
    assert_eq!(rows(&graph, &sparql).len(), 1);
}

#[test]
fn brackets_in_strings_comments_and_iris_do_not_count() {
    let (graph, open) = (numbers(2), "(".repeat(200));
    let iris = "(<http://example.org/a#(> <http://example.org/b#'>)".repeat(200);
    let sparql = format!(
        "SELECT * {{ # {open}\n VALUES (?a ?b) {{ {iris} }} FILTER(1<2 && '{open}' != '''{open}x''') }}"
    );
    assert_eq!(rows(&graph, &sparql).len(), 200);
    let nested = format!("SELECT * {{ {} ?s :p ?o {} }}", "{".repeat(60), "}".repeat(60));
    assert_eq!(rows(&graph, &nested).len(), 2);
    assert_eq!(
        rows(&graph, &format!("SELECT * {{ ?s :p ?o FILTER({}?o = 1) }}", "?o = 7 || ".repeat(900))).len(),
        1
    );
}

#[test]
fn nothing_is_written_or_fetched() {
    assert!(refusal("INSERT DATA { :a :b :c }", |_| ()).contains("read-only"));
    assert!(refusal("SELECT * FROM :g { ?s ?p ?o }", |_| ()).contains("FROM"));
    for pattern in ["SERVICE SILENT <urn:x> { ?s ?p ?o }", "FILTER EXISTS { SERVICE <urn:x> { ?s ?p ?o } }"] {
        assert!(refusal(&format!("ASK {{ {pattern} }}"), |_| ()).contains("SERVICE"));
    }
}
