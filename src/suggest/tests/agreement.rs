//! Every query's text, run on a plain Oxigraph store, gives the answers that the evaluator reports: whether sets are
//! listed or symbolic, and with or without a written model.

use super::*;
use crate::query::{Namer, Output};
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxigraph::store::Store;
use oxrdf::Term;

/// The same words, for kinds and fields that take patterns.
const MODEL: &str = r#"
[[kind]]
name = "planet"
where = "{ ?x a :Planet } UNION { ?x :partOf [ a :Comet ] }"
label = "?x rdfs:label ?name BIND(CONCAT(STR(?name), ' P') AS ?label)"
field = [
  { name = "owner", where = "?x :owner/:owner ?value" },
  { name = "weight", where = "?x :weight ?kilos BIND(2 * ?kilos AS ?value)" },
  { name = "length", where = "?x :length ?text BIND(xsd:decimal(?text) AS ?value)" },
]

[[kind]]
name = "comet"
where = "?x :visits [] FILTER NOT EXISTS { ?x a :Ship }"
is_a = "planet"

[[kind]]
name = "ship"
where = "?x a :Ship"
field = [
  { name = "owner", where = "?value :owner ?x" },
  { name = "visits", where = "?x :visits ?value FILTER(?x != ?value)" },
  { name = "weight", where = "{ SELECT ?x (MAX(?kilos) AS ?value) { ?x :weight ?kilos } GROUP BY ?x }" },
]
"#;

impl World {
    fn store(&self) -> Store {
        let (store, terms) = (Store::new().unwrap(), &self.graph.terms);
        for subject in (0..terms.first_literal().0).map(crate::graph::TermId) {
            for (predicate, objects) in self.graph.edges(subject, false) {
                for &object in objects {
                    let (subject, predicate) = (terms.term(subject), terms.term(predicate));
                    let triple = oxrdf::Triple::from_terms(subject, predicate, terms.term(object)).unwrap();
                    store.insert(&triple.in_graph(oxrdf::GraphName::DefaultGraph)).unwrap();
                }
            }
        }
        store
    }
}

/// A term as text, with numbers by value.
fn plain(term: Option<&Term>) -> String {
    let Some(term) = term else { return String::new() };
    match term {
        Term::Literal(literal) if literal.value().parse::<f64>().is_ok() => {
            format!("{:.6}", literal.value().parse::<f64>().unwrap())
        }
        _ => term.to_string(),
    }
}

#[test]
fn a_plain_store_gives_the_reported_answers() {
    let patterns = [
        "N N",
        "C R N",
        "A of N",
        "C R C R",
        "C with most C",
        "C with fewest R",
        "top 2 heaviest C",
        "shortest C that R N",
        "C without R",
        "C not R N",
        "C except N",
        "C R N or N",
        "C or C",
        "C with A over 3",
        "C with A between 2 and 4",
        "C before 2002",
        "C since february 2001",
        "latest C",
        "C heavier than N",
        "how many C R N",
        "total A of C",
        "average A of C",
        "number of C per C",
        "average A per C",
        "is N a C",
        "C containing N",
        "N in french",
        "C with more than 1 R",
        "C with fewer than 2 C",
        "C that R the C with most R",
        "C that R their R",
        "A and date of C",
        "C and their R , A",
        "C sorted by A descending",
        "C in alphabetical order",
        "second heaviest C",
        "minimum and maximum A of C",
        "total A and number of C for each R",
        "average A for each C sorted",
        "number of C per month",
        "C with average A over 2",
        "R with at least 2 C",
        "most common A",
        "C with A above the average",
        "C with weight greater than length",
        "difference between weight and length of C",
        "ratio of weight to length",
        "range of date",
        "percentage of C per R",
        "percentage of C R N",
        "C whose label starts with z",
        "C that R both N and N",
        "A without C N",
    ];
    let (mut features, mut tables) = (BTreeSet::new(), 0);
    for seed in 0..8 * patterns.len() {
        let rng = &mut Rng::with_seed(seed as u64);
        let world = World::modelled(&random_turtle(rng, 9), (seed >= 4 * patterns.len()).then_some(MODEL));
        let (store, query) = (world.store(), random_query(rng, &[patterns[seed % patterns.len()]]));
        world.explore(&query, Scoring::Default, [4096, 1][seed / patterns.len() % 2], |space| {
            for Candidate { query: found, .. } in top(space, 6, 300).0 {
                let written = Namer {
                    graph: &world.graph,
                    summary: &world.summary,
                    language: "en",
                    phrases: Default::default(),
                }
                .write(&found);
                let context = format!("seed {seed}, {query}:\n{}", written.sparql);
                let all = [
                    "ASK",
                    "AVG",
                    "COUNT",
                    "EXISTS",
                    "LANG",
                    "LIMIT",
                    "MAX",
                    "OPTIONAL",
                    "REGEX",
                    "SUBSTR",
                    "SUM",
                    "UNION",
                    "+ ",
                    "Type ",
                    "OFFSET",
                    "GROUP BY",
                    "FLOOR",
                    "100.0 *",
                    "STRSTARTS",
                    "COALESCE",
                    " / IF(",
                    "BIND(2 * ",
                    "(MAX(?kilos",
                    "BOUND(",
                ];
                features.extend(all.into_iter().filter(|feature| written.sparql.contains(feature)));
                let parsed = SparqlEvaluator::new()
                    .parse_query(&written.sparql)
                    .unwrap_or_else(|error| panic!("{error}: {context}"));
                match parsed.on_store(&store).execute().unwrap() {
                    QueryResults::Boolean(verdict) => {
                        assert!(
                            matches!(found.output, Output::Ask) && verdict != found.node.is_empty(),
                            "{context}"
                        );
                    }
                    QueryResults::Solutions(solutions) => {
                        let row = |row: oxigraph::sparql::QuerySolution| {
                            written.variables.iter().map(|name| plain(row.get(name.as_str()))).collect()
                        };
                        let expected: Vec<Vec<String>> =
                            solutions.map(|solution| row(solution.unwrap())).collect();
                        let ours = space.evaluator.rows(&found, 100_000);
                        let row = |row: &Vec<crate::query::Cell>| {
                            row.iter().map(|cell| plain(cell.term(&world.graph).as_ref())).collect()
                        };
                        let rows: Vec<Vec<String>> = ours.rows.iter().map(row).collect();
                        if let Output::Layout(layout) = &found.output {
                            if rows.is_empty() {
                                continue; // It is not offered.
                            }
                            // Rows that tie may come in any order, and either may be cut off.
                            let keys =
                                |rows: &[Vec<String>]| {
                                    let places = layout
                                        .columns
                                        .iter()
                                        .enumerate()
                                        .filter(|column| column.1.order.is_some());
                                    Vec::from_iter(places.flat_map(|(place, _)| {
                                        rows.iter().map(move |row| row[place].clone())
                                    }))
                                };
                            let is_text = |key: &String| key.starts_with('"') && !key.starts_with("\"2");
                            assert!(
                                keys(&rows) == keys(&expected) || keys(&rows).iter().any(is_text),
                                "{rows:?} {expected:?} {context}"
                            );
                            assert_eq!(rows.len(), expected.len(), "{context}");
                            tables += 1;
                            if layout.limit.is_some() {
                                continue;
                            }
                        }
                        assert_eq!(BTreeSet::from_iter(&rows), BTreeSet::from_iter(&expected), "{context}");
                        let focus = expected.iter().map(|row| &row[0]).filter(|cell| !cell.is_empty());
                        assert_eq!(ours.count, BTreeSet::from_iter(focus).len(), "{context}");
                    }
                    QueryResults::Graph(_) => panic!("{context}"),
                }
            }
        });
    }
    assert!(features.len() == 24 && tables > 300, "{tables} tables, {features:?}");
}
