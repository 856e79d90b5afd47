//! On small random graphs and queries:
//! - the top-k costs are those of exhaustive enumeration, under each scoring;
//! - a beam never settles for a first query that leaves out a name, unless that is the cheapest of all;
//! - every query's text, run on a plain Oxigraph store, gives the answers that the evaluator reports,
//!   whether sets are listed or symbolic, and with or without a written model;
//! - a search cut short says so.

use super::state::{Draft, State};
use super::*;
use crate::query::{Namer, Output};
use fastrand::Rng;
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxigraph::store::Store;
use oxrdf::Term;
use std::collections::BTreeSet;
use std::rc::Rc;

const NAMES: [&str; 8] =
    ["Zorb", "Quill Vex", "Plonk", "Émix", "Zorb Major", "Krell-7", "Jub \\\"x\\\"", "vex"];

fn random_turtle(rng: &mut Rng, things: usize) -> String {
    let thing = |n: usize| if n == 3 { "_:b".to_owned() } else { format!(":e{n}") };
    let mut turtle = String::from(":Comet rdfs:subClassOf :Planet . ");
    for n in 0..things {
        let mut add =
            |predicate: &str, object: String| turtle += &format!("{} {predicate} {object} . ", thing(n));
        if n != 4 {
            add("a", [":Planet", ":Comet", ":Ship"][n % 3].into());
        }
        add(
            "rdfs:label",
            format!("\"{}\"{}", NAMES[rng.usize(..NAMES.len())], ["", "", "@fr"][rng.usize(..3)]),
        );
        for relation in [":owner", ":visits", ":partOf"] {
            (0..rng.usize(..3)).for_each(|_| add(relation, thing(rng.usize(..things))));
        }
        (0..rng.usize(..3)).for_each(|_| add(":weight", rng.u8(1..6).to_string()));
        let untidy = ["unknown", "Infinity", "3 / 4", "+4.", ".5e1"][rng.usize(..5)];
        let length = if n == 5 { untidy.into() } else { format!("{}.5", rng.u8(1..12)) };
        add(":length", format!("\"{length}\""));
        add(":date", format!("\"200{}-0{}-01\"^^xsd:date", rng.u8(..4), rng.u8(1..4)));
    }
    turtle
}

fn random_query(rng: &mut Rng, patterns: &[&str]) -> String {
    let pattern = patterns[rng.usize(..patterns.len())];
    let word = |slot| match slot {
        "N" => ["zorb", "vex", "plonk", "emix", "quill vex", "krell 7", "jub", "plonkk"][rng.usize(..8)],
        "C" => ["planets", "comet", "ships"][rng.usize(..3)],
        "R" => ["owner", "visits", "part of"][rng.usize(..3)],
        "A" => ["weight", "length"][rng.usize(..2)],
        word => word,
    };
    pattern.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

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

struct World {
    graph: Graph,
    summary: Summary,
    index: KeywordIndex,
}

impl World {
    fn new(turtle: &str) -> Self {
        Self::modelled(turtle, None)
    }

    fn modelled(turtle: &str, model: Option<&str>) -> Self {
        let mut graph = Graph::from_turtle(turtle);
        let summary = Summary::modelled(&mut graph, model);
        Self { index: KeywordIndex::build(&graph, &summary).unwrap(), graph, summary }
    }

    fn explore<T>(&self, query: &str, scoring: Scoring, eager: usize, run: impl FnOnce(&Space) -> T) -> T {
        let typed = Typed::read(query, &self.graph, &self.summary);
        let mut evaluator = Evaluator::new(&self.graph, &self.summary, None);
        evaluator.eager = eager;
        run(&Space::new(
            &evaluator,
            &self.index,
            &Thesaurus::default(),
            &typed,
            scoring,
            &Weights::new(&Default::default()).unwrap(),
        ))
    }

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

fn top(space: &Space, k: usize, states: usize) -> (Vec<Candidate>, bool) {
    top_in_beam(space, k, states, 0)
}

fn top_in_beam(space: &Space, k: usize, states: usize, beam: usize) -> (Vec<Candidate>, bool) {
    let mut found = Vec::new();
    let complete =
        space.search(Budget { states, patience: u64::MAX, beam, last_call: None.into() }, &mut |candidate| {
            found.push(candidate);
            if found.len() < k { Taken::Yes } else { Taken::Last }
        });
    (found, complete)
}

/// The cost of every distinct query up to `most`, with no queue, no lower bound and no state dropped.
fn exhaustive(space: &Space, most: f32) -> Vec<f32> {
    let mut drafts: Vec<Draft> = Vec::new();
    space.seeds(&mut |seed| drafts.push(seed));
    let (mut states, mut candidates) = (Vec::<Rc<State>>::new(), Vec::new());
    let tables = |state: &Rc<State>| {
        let all = space.may_lay_out().then(|| space.tables(state, f32::INFINITY, 0)).into_iter().flatten();
        all.flat_map(|table| space.settled(table)).filter(move |candidate| candidate.cost <= most)
    };
    while let Some(draft) = drafts.pop() {
        let affordable =
            draft.derivation.inherited_cost() + space.weights.cost(&draft.derivation.charges) <= most;
        let Some(state) =
            affordable.then(|| space.realise(draft)).flatten().filter(|state| state.cost <= most)
        else {
            continue;
        };
        candidates.extend(space.finish(&state, most));
        candidates.extend(tables(&state));
        let partners = states.iter().filter(|other| {
            !other.coverage.words.meets(state.coverage.words) && other.cost + state.cost <= most
        });
        space.expand(&state, partners, &mut |draft| drafts.push(draft));
        space.hop(&state, &mut |draft| drafts.push(draft));
        states.push(state);
    }
    candidates.extend(space.whole_classes().iter().flat_map(tables));
    candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let mut distinct = BTreeSet::new();
    candidates
        .iter()
        .filter(|candidate| distinct.insert(candidate.query.answers()))
        .map(|candidate| candidate.cost)
        .collect()
}

#[test]
fn the_top_costs_are_those_of_exhaustive_enumeration() {
    let patterns = [
        "N N",
        "N C",
        "C R N",
        "R of N",
        "N A",
        "C with most C",
        "heaviest C",
        "C without R",
        "N or N",
        "C or C",
        "C R N and N",
        "C heavier than N",
    ];
    let mut compared = 0;
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (world, query) = (World::new(&random_turtle(rng, 7)), random_query(rng, &patterns));
        let scoring =
            [Scoring::Default, Scoring::Default, Scoring::Path, Scoring::Popularity, Scoring::Matching]
                [seed as usize % 5];
        world.explore(&query, scoring, 4096, |space| {
            let (found, complete) = top(space, 4, usize::MAX);
            assert!(complete);
            let Some(last) = found.last() else { return };
            let most = if found.len() < 4 { found[0].cost + space.window() - 1e-3 } else { last.cost + 1e-3 };
            // Enumeration takes too long past a cost of 11, so a dear search is compared in the nearer part of its window.
            let most = if most > 11.0 { found[0].cost + space.window() * 2.0 / 3.0 } else { most };
            if most > 11.0 {
                return;
            }
            // A cost at the very edge of the window may fall on either side.
            let found: Vec<_> =
                found.iter().map(|candidate| candidate.cost).filter(|&cost| cost <= most).collect();
            let expected = exhaustive(space, most);
            let agree = found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-3);
            assert!(
                agree && found.len() == expected.len().min(4),
                "seed {seed}, {query}: {found:?} and {expected:?}"
            );
            compared += 1;
        });
    }
    assert!(compared >= 30, "only {compared} searches were compared");
}

#[test]
fn a_beam_is_lifted_before_it_loses_a_name() {
    let (mut narrowed, cost) = (0, |found: &Candidate| (found.cost * 1e3).round() as i32);
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (world, query) =
            (World::new(&random_turtle(rng, 9)), random_query(rng, &["N N", "C R N", "N A"]));
        world.explore(&query, Scoring::Default, 4096, |space| {
            let (exact, (found, complete)) =
                (top(space, 3, usize::MAX).0, top_in_beam(space, 3, usize::MAX, 1));
            assert!(complete && found.is_empty() == exact.is_empty(), "seed {seed}, {query}");
            assert!(found.is_sorted_by(|a, b| a.cost <= b.cost + 1e-3), "seed {seed}, {query}");
            if let Some((ours, best)) = found.first().zip(exact.first()) {
                let is_best = (ours.cost - best.cost).abs() < 1e-3;
                assert!(is_best || ours.cost > best.cost && !space.is_poor(ours), "seed {seed}, {query}");
            }
            narrowed += usize::from(found.iter().map(cost).ne(exact.iter().map(cost)));
        });
    }
    assert!(narrowed >= 10, "the beam mattered to only {narrowed} searches");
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

#[test]
fn a_relation_word_closes_a_cycle() {
    let world = World::new(
        ":a a :Ship ; :owner :p ; :visits :p . :b a :Ship ; :owner :p ; :visits :q . :c a :Ship ; :owner :q ; :visits :p .
         :d a :Ship ; :owner :q ; :visits :q .",
    );
    world.explore("ships that visit their owner", Scoring::Default, 4096, |space| {
        let ships =
            ["a", "d"].map(|name| world.graph.terms.iri(&format!("http://example.org/{name}")).unwrap());
        assert_eq!(*top(space, 1, usize::MAX).0[0].query.node.members, ships);
    });
}

#[test]
fn a_search_cut_short_gives_its_best_so_far() {
    let world = World::new(&random_turtle(&mut Rng::with_seed(1), 9));
    world.explore("planets ships owner comet", Scoring::Default, 4096, |space| {
        let (found, complete) = top(space, 10, 3);
        assert!(!complete && !found.is_empty());
    });
}

#[test]
fn many_words_are_neither_matched_nor_explored_once_the_time_is_up() {
    let world = World::new(&random_turtle(&mut Rng::with_seed(1), 9));
    let typed = Typed::read(&["zorb major vex, most ships"; 12].join(", "), &world.graph, &world.summary);
    let (synonyms, weights) = (Thesaurus::default(), Weights::new(&Default::default()).unwrap());
    let matched = |deadline: Option<std::time::Instant>| {
        let evaluator = Evaluator::new(&world.graph, &world.summary, deadline);
        let space = Space::new(&evaluator, &world.index, &synonyms, &typed, Scoring::Default, &weights);
        let budget = Budget { states: usize::MAX, patience: u64::MAX, beam: 16, last_call: deadline.into() };
        if deadline.is_some() {
            assert!(!space.search(budget, &mut |_| Taken::Yes) && evaluator.steps() < 100);
        }
        space.matches.values.len()
    };
    assert!(4 * matched(Some(std::time::Instant::now())) < matched(None));
}
