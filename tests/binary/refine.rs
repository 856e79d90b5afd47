//! Promises: a suggestion's graph rebuilds to the same query; every option has the answers that it counts,
//! and its SPARQL gives them; and no body, however damaged, causes a panic or SPARQL that does not parse.

use crate::library::{self, top};
use fastrand::Rng;
use keysparq::{Answers, Engine, OpenOptions, RefineRequest, Refined, SearchRequest, Suggestion};
use serde_json::{Value, from_value, json};
use std::collections::HashSet;
use std::sync::LazyLock;

static DEMO: LazyLock<Engine> = LazyLock::new(|| {
    let mut options = OpenOptions::default();
    options.config.limits.deadline_ms = 600_000;
    options.config.sparql.time_ms = 600_000;
    Engine::open(&[], &options).unwrap()
});

static SUGGESTIONS: LazyLock<Vec<Suggestion>> = LazyLock::new(|| {
    let case = |line| serde_json::from_str::<Value>(line).unwrap()["query"].as_str().unwrap().to_owned();
    let search = |query| DEMO.search(&top(2, query)).unwrap().suggestions;
    include_str!("../../datasets/institute.cases.jsonl").lines().map(case).flat_map(search).collect()
});

fn refine(graph: &Value, edit: &Value) -> Refined {
    let request = from_value(json!({"graph": graph, "edit": edit})).unwrap();
    DEMO.refine(&request).unwrap_or_else(|error| panic!("{error}: {edit} on {}", graph["pattern"]))
}

fn options(request: Value) -> Vec<Value> {
    let found = DEMO.refinements(&from_value(request).unwrap()).unwrap();
    found.options.iter().map(|option| json!(option)).collect()
}

/// The distinct values of the node that the pattern begins with, if it has a column.
fn members(suggestion: &Suggestion, answers: &Answers) -> Option<HashSet<String>> {
    let Answers::Rows { variables, rows } = answers else { return None };
    let column = variables.iter().position(|name| *name == suggestion.graph.nodes[0].id)?;
    Some(rows.iter().map(|row| row[column].as_ref().unwrap().to_string()).collect())
}

#[test]
fn a_graph_rebuilds_to_the_same_query() {
    for suggestion in SUGGESTIONS.iter() {
        let again = refine(&json!(suggestion.graph), &Value::Null).suggestion;
        assert_eq!((&again.sparql, again.count.value), (&suggestion.sparql, suggestion.count.value));
        assert_eq!(json!(again.graph), json!(suggestion.graph));
    }
}

#[test]
fn every_option_has_the_answers_that_it_counts() {
    let (mut rng, mut groups) = (Rng::with_seed(5), HashSet::new());
    for suggestion in SUGGESTIONS.iter() {
        let mut graph = json!(suggestion.graph);
        for _ in 0..3 {
            let at = rng.choice(graph["nodes"].as_array().unwrap()).unwrap()["at"].clone();
            let mut offered = options(json!({"graph": graph, "at": at}));
            let follows: Vec<_> =
                offered.iter().filter(|option| option["group"] == "follow").cloned().collect();
            if let Some(follow) = rng.choice(&follows) {
                offered.extend(options(
                    json!({"graph": graph, "at": at, "path": follow["edit"]["constraints"][0]["path"]}),
                ));
            }
            rng.shuffle(&mut offered);
            let mut seen = HashSet::new();
            offered.retain(|option| seen.insert(option["group"].to_string()));
            let Some(option) = rng.choice(&offered) else { break };
            groups.insert(option["group"].to_string());
            let Refined { suggestion: after, truncated, .. } = refine(&graph, &option["edit"]);
            graph = json!(after.graph);
            if let Some(run) = members(&after, &DEMO.sparql(&after.sparql).unwrap()) {
                assert_eq!(option["count"]["value"], run.len(), "{}", after.sparql);
                assert!(truncated || Some(run) == members(&after, &after.answers), "{}", after.sparql);
            }
        }
    }
    assert_eq!(groups.len(), 11, "{groups:?}");
}

#[test]
fn a_superlative_follows_its_node_and_a_sort_reads_numbers() {
    let engine = library::engine(
        r#":a a :Town ; :in :north ; :size "9" . :b a :Town ; :in :north ; :size "10" . :c a :Town ; :in :south ; :size "70" .
           :d a :Town ; :in :south ."#,
        "",
    );
    let path = |name: &str| json!({"steps": [format!("http://example.org/{name}")]});
    let town = json!({"type": "class", "iri": "http://example.org/Town"});
    let north = json!({"type": "edge", "path": path("in"), "node": {"constraints": [{"type": "one_of", "terms": ["<http://example.org/north>"]}]}});
    let figure = json!({"of": "value", "route": [{"path": path("size")}]});
    let largest = json!({"type": "rank", "figure": figure, "comparison": "at_least", "n": 1, "among": {"constraints": [north, town]}});
    let names = |constraints: Value, edit: Value| {
        let request =
            from_value(json!({"graph": {"pattern": {"constraints": constraints}}, "edit": edit})).unwrap();
        let Answers::Rows { rows, .. } = engine.refine(&request).unwrap().suggestion.answers else {
            panic!()
        };
        rows.iter()
            .map(|row| row[0].as_ref().unwrap().to_string().replace("<http://example.org/", ""))
            .collect::<String>()
    };
    assert_eq!(names(json!([north, town, largest]), Value::Null), "b>");
    assert_eq!(names(json!([north, town, largest]), json!({"op": "remove", "at": [0]})), "c>");
    let sorted = json!({"op": "add", "at": [], "constraints": [{"type": "column", "path": path("size"), "order": "ascending"}]});
    assert_eq!(names(json!([town]), sorted), "a>b>c>d>");
}

#[test]
fn the_first_rows_of_a_sort_are_those_of_the_whole_sort() {
    let rng = &mut Rng::with_seed(1);
    let thing = |n: usize| {
        let values = (0..rng.usize(..3)).map(|_| {
            let (number, language) = (rng.u8(..90), ["", "@en"][rng.usize(..2)]);
            format!(
                "; :size '{number}' ; :mass {number}.5 ; :motto '{}x{number}'{language} ",
                rng.alphabetic()
            )
        });
        format!(":e{n} a :{} {}. ", ["Town", "Town", "Farm"][n % 3], String::from_iter(values))
    };
    let engine = library::engine(&String::from_iter((0..120).map(thing)), "");
    for (name, order) in itertools::iproduct!(["size", "mass", "motto"], ["ascending", "descending"]) {
        let column = json!({"type": "column", "path": {"steps": [format!("http://example.org/{name}")]}, "order": order});
        let constraints = json!([{"type": "class", "iri": "http://example.org/Town"}, column]);
        let keys = |rows: usize| {
            let request = json!({"graph": {"pattern": {"constraints": constraints}}, "rows": rows});
            let refined = engine.refine(&from_value(request).unwrap()).unwrap();
            let Answers::Rows { rows, .. } = refined.suggestion.answers else { panic!() };
            (Vec::from_iter(rows.into_iter().map(|row| row[1].clone())), refined.truncated)
        };
        let all = keys(1000).0;
        for rows in [1, 7, 30, 70] {
            assert_eq!(keys(rows), (all[..rows].to_vec(), true), "{name} {order}");
        }
    }
}

#[test]
fn a_word_can_be_given_another_meaning() {
    let engine = library::engine(
        r#":a a :Town ; rdfs:label "Avon" ; :in :x . :b a :River ; rdfs:label "Avon" ; :in :y . :x a :Shire . :y a :Shire ."#,
        "",
    );
    let graph = engine.search(&SearchRequest::new("shire avon")).unwrap().suggestions.remove(0).graph;
    let request = json!({"graph": graph, "word": {"query": "shire avon", "start": 6, "end": 10}});
    let options = engine.refinements(&from_value(request).unwrap()).unwrap().options;
    for (label, shire) in
        [("Avon (town)", "<http://example.org/x>"), ("Avon (river)", "<http://example.org/y>")]
    {
        let edit = options.iter().find(|option| option.label == label).map(|option| option.edit.clone());
        let after =
            engine.refine(&RefineRequest::new(graph.clone(), Some(edit.unwrap()))).unwrap().suggestion;
        assert_eq!(
            (members(&after, &after.answers).unwrap(), &*after.matches[1].text),
            ([shire.into()].into(), "avon")
        );
    }
}

#[test]
fn a_pattern_that_would_take_too_much_work_is_refused() {
    let path = json!({"steps": ["http://example.org/ontology#cites"]});
    let edge = json!({"type": "edge", "path": path});
    let figure = json!({"of": "count", "route": [{"path": path}]});
    let measure = json!({"type": "measure", "figure": figure, "comparison": "above", "limit": 0});
    let cases = [
        (vec![edge; 101], "202 constraints"),
        (vec![measure; 8], "8 constraints that rank"),
        (vec![json!({"type": "text", "words": [vec!["a"; 501]], "phrase": false})], "501 spellings"),
        (vec![json!({"type": "edge", "path": {"steps": path["steps"], "repeat": 1}})], "hierarchy"),
    ];
    for (constraints, cause) in cases {
        let request = from_value(json!({"graph": {"pattern": {"constraints": constraints}}})).unwrap();
        let refusal = DEMO.refine(&request).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

/// Every value inside a document, with its pointer and the key that it stands under.
fn parts(value: &Value, pointer: String, key: &str, found: &mut Vec<(String, String, Value)>) {
    match value {
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(n, item)| parts(item, format!("{pointer}/{n}"), &format!("{key}[]"), found)),
        Value::Object(fields) => {
            fields.iter().for_each(|(name, item)| parts(item, format!("{pointer}/{name}"), name, found))
        }
        _ => {}
    }
    found.push((pointer, key.into(), value.clone()));
}

#[test]
fn no_body_causes_a_panic_or_sparql_that_does_not_parse() {
    let (mut rng, mut bodies, mut pool) = (Rng::with_seed(9), Vec::new(), Vec::new());
    for suggestion in SUGGESTIONS.iter() {
        let whole = json!(suggestion.graph);
        let graph = json!({"pattern": whole["pattern"], "output": whole["output"]});
        let at = &rng.choice(&suggestion.graph.nodes).unwrap().at;
        let edit =
            rng.choice(options(json!({"graph": graph, "at": at}))).map(|option| option["edit"].clone());
        bodies.push(json!({"graph": graph, "edit": edit, "rows": 3}));
    }
    let pin =
        json!({"start": 0, "end": 4, "iri": "http://www.w3.org/2000/01/rdf-schema#label", "value": true});
    bodies.push(
        json!({"graph": {"pattern": {}}, "edit": {"op": "meaning", "query": "aifb é", "meanings": [pin]}}),
    );
    bodies.iter().for_each(|body| parts(body, String::new(), "", &mut pool));
    let odd = json!([
        "",
        "^",
        "\"} #",
        "a)|(",
        "<x> }",
        "_:b",
        "\\u0022",
        "é\n",
        "2020\"",
        0,
        1,
        -1,
        1e300,
        u64::MAX,
        [],
        [[]],
        {},
        null
    ]);
    let (mut answered, mut refused) = (0, 0);
    for _ in 0..3000 {
        let mut body = rng.choice(&bodies).unwrap().clone();
        for _ in 0..rng.usize(1..3) {
            let mut own = Vec::new();
            parts(&body, String::new(), "", &mut own);
            let (pointer, key, _) = rng.choice(own).unwrap();
            let alike: Vec<_> = pool.iter().filter(|part| part.1 == key).map(|part| &part.2).collect();
            let new = rng
                .choice(alike)
                .filter(|_| rng.u8(..3) > 0)
                .or(rng.choice(odd.as_array().unwrap()))
                .unwrap();
            match (body.pointer_mut(&pointer).unwrap(), new) {
                (Value::Array(items), Value::Array(more)) if rng.bool() => items.extend(more.iter().cloned()),
                (part, _) => *part = new.clone(),
            }
        }
        let Ok(request) = from_value::<RefineRequest>(body.clone()) else { continue };
        if rng.u8(..10) == 0 {
            _ = DEMO.refinements(&keysparq::RefinementsRequest::new(
                request.graph.clone(),
                vec![rng.usize(..3); rng.usize(..3)],
            ));
        }
        match DEMO.refine(&request) {
            Ok(Refined { suggestion, .. }) => {
                let parsed = spargebra::SparqlParser::new().parse_query(&suggestion.sparql);
                assert!(parsed.is_ok(), "{body}\n{}", suggestion.sparql);
                answered += 1;
            }
            Err(keysparq::Error::Request(cause)) if !cause.starts_with("SPARQL syntax") => refused += 1,
            Err(other) => panic!("{other}: {body}"),
        }
    }
    assert!(answered > 300 && refused > 300, "{answered} answered, {refused} refused");
}

#[test]
fn a_nested_plan_is_answered_and_an_unsound_one_refused() {
    let iri = |name: &str| format!("http://example.org/ontology#{name}");
    let graph = |stages: Value| {
        let route = |name| json!([{"path": {"steps": [iri(name)]}}]);
        let plan = json!({"routes": [[], route("country"), route("population")], "stages": stages});
        json!({"pattern": {"constraints": [{"type": "class", "iri": iri("City")}]}, "output": {"plan": plan}})
    };
    let columns = json!({"columns": [{"value": 0}, {"value": 1}, {"value": 2}]});
    let best =
        json!({"against": {"column": 2, "comparison": "at_least", "figure": "maximum", "within": [1]}});
    let largest = refine(&graph(json!([columns, best])), &Value::Null).suggestion;
    assert_eq!(
        (&*largest.description, largest.count.value),
        ("Cities, with their country and population, with the highest population for each country", 10)
    );
    assert_eq!(refine(&json!(largest.graph), &Value::Null).suggestion.sparql, largest.sparql);

    let plain = refine(&graph(json!([columns])), &Value::Null).suggestion;
    assert!(json!(plain.graph)["output"]["layout"].is_object());

    let summed = |column| json!([columns, {"columns": [{"figure": ["sum", column]}]}]);
    for stages in
        [json!([]), json!([best]), summed(1), summed(3), json!([columns, {"sort": [[3, "ascending"]]}])]
    {
        let request = from_value(json!({"graph": graph(stages)})).unwrap();
        assert!(matches!(DEMO.refine(&request), Err(keysparq::Error::Request(_))));
    }
}
