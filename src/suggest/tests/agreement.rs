//! Every query's text, run on a plain Oxigraph store, gives the answers that the evaluator reports: whether sets are
//! listed or symbolic, and with or without a written model. So does that of a random plan, however its stages nest.

use super::*;
use crate::graph::Step;
use crate::language::{Amount, Phrasebook, Words};
use crate::query::{
    Aggregate, Arithmetic, Cell, Comparison, Constraint, DatePart, Declined, Edge, Expression, Form, Namer,
    Order, Output, Plan, Query, Stage, Test,
};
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

    fn namer(&self, language: &'static str) -> Namer<'_> {
        Namer { graph: &self.graph, summary: &self.summary, language, phrases: Phrasebook::of(language) }
    }
}

/// A term as text, with numbers by value.
fn plain(term: Option<&Term>) -> String {
    let Some(term) = term else { return String::new() };
    match term {
        Term::Literal(literal) if literal.value().parse::<f64>().is_ok() => {
            format!("{:.6}", literal.value().parse::<f64>().unwrap()).replace("-0.000000", "0.000000")
        }
        _ => term.to_string(),
    }
}

type Rows = Vec<Vec<String>>;

/// The cells that the last sort of a plan goes by. Texts tie across languages, and unreadable numbers with blanks.
fn sort_keys(plan: &Plan, rows: &Rows) -> Rows {
    let since = plan.stages.iter().rev().take_while(|stage| !matches!(stage, Stage::Columns(_)));
    let mut sorts = since.filter_map(|stage| if let Stage::Sort(keys) = stage { Some(keys) } else { None });
    let keys = sorts.next().map_or(&[][..], |keys| keys);
    let key = |cell: &str| match cell {
        "\"unknown\"" | "inf" | "\"3 / 4\"" => String::new(),
        _ => cell.trim_end_matches("@fr").to_owned(),
    };
    rows.iter().map(|row| keys.iter().map(|&(column, _)| key(&row[column])).collect()).collect()
}

/// Compares the evaluator with a plain store.
struct Judge<'a> {
    world: &'a World,
    store: Store,
    evaluator: &'a Evaluator<'a>,
    context: String,
}

impl Judge<'_> {
    /// The store's rows, of which a yes has one and a no has none, and what to show if they are not ours.
    fn expected(&self, query: &Query) -> (Rows, String) {
        let written = self.world.namer("en").write(query);
        let context = format!("{}:\n{}", self.context, written.sparql);
        let add = |store: SparqlEvaluator, (name, function): (oxrdf::NamedNodeRef, _)| {
            store.with_custom_function(name.into(), function)
        };
        let parsed = spargeo::GEOSPARQL_EXTENSION_FUNCTIONS
            .into_iter()
            .fold(SparqlEvaluator::new(), add)
            .parse_query(&written.sparql);
        let parsed = parsed.unwrap_or_else(|error| panic!("{error}: {context}"));
        let rows = match (parsed.on_store(&self.store).execute().unwrap(), &query.output) {
            (QueryResults::Boolean(verdict), Output::Ask) => vec![Vec::new(); usize::from(verdict)],
            (QueryResults::Solutions(solutions), Output::Select | Output::Focus | Output::Plan(_)) => {
                let cells = |row: oxigraph::sparql::QuerySolution| {
                    written.variables.iter().map(|name| plain(row.get(name.as_str()))).collect()
                };
                solutions.map(|solution| cells(solution.unwrap())).collect()
            }
            _ => panic!("{context}"),
        };
        (rows, context)
    }

    fn texts(&self, rows: &[Vec<Cell>]) -> Rows {
        let text = |cell: &Cell| plain(cell.term(&self.world.graph).as_ref());
        rows.iter().map(|row| row.iter().map(text).collect()).collect()
    }

    fn list(&self, query: &Query) {
        let ((expected, context), ours) = (self.expected(query), self.evaluator.rows(query, 100_000));
        if matches!(query.output, Output::Ask) {
            return assert_eq!(expected.is_empty(), query.node.is_empty(), "{context}");
        }
        assert_eq!(BTreeSet::from_iter(&self.texts(&ours.rows)), BTreeSet::from_iter(&expected), "{context}");
        assert_eq!(ours.count, BTreeSet::from_iter(expected.iter().map(|row| &row[0])).len(), "{context}");
    }

    /// Compares a plan's rows, or else checks the reason for which it gives none. Unless it `is_untied`, either of two
    /// rows that tie may be cut off, so only their number and order are compared.
    fn table(&self, query: &Query, is_untied: bool) -> Result<(), Declined> {
        let (plan, (mut expected, context)) = (query.output.plan().unwrap(), self.expected(query));
        let ours =
            self.evaluator.tabulate(&query.node, plan, 100_000).inspect_err(|reason| match reason {
                // The row that is cut off may be the one with a value.
                Declined::Blanks if !is_untied => {}
                Declined::Blanks => {
                    let is_blank = |column: usize| expected.iter().all(|row| row[column].is_empty());
                    assert!(
                        expected.first().is_none_or(|row| (0..row.len()).any(is_blank)),
                        "{expected:?} {context}"
                    )
                }
                Declined::Nothing => self.nothing(query, plan),
                Declined::Repeats => {
                    let figures =
                        Vec::from_iter(crate::query::leaves(plan.columns()).filter_map(Expression::figure));
                    assert!(figures.len() > 1 && figures.iter().any(|figure| figure.adds()), "{context}")
                }
                Declined::TooLarge => panic!("{context}"),
            })?;
        // By the standard, NaN passes no comparison. Oxigraph takes it to be equal to itself.
        if plan.stages.iter().any(|stage| matches!(stage, Stage::Against { .. }))
            && expected.concat().contains(&"NaN".into())
        {
            return Err(Declined::Nothing);
        }
        let mut rows = self.texts(&ours.rows);
        assert_eq!(sort_keys(plan, &rows), sort_keys(plan, &expected), "{context}");
        if is_untied {
            rows.sort();
            expected.sort();
            assert_eq!(rows, expected, "{context}");
            let focus = expected.iter().map(|row| &row[0]).filter(|cell| !cell.is_empty());
            assert_eq!(ours.count, BTreeSet::from_iter(focus).len(), "{context}");
        }
        Ok(())
    }

    /// The first stage that is said to have nothing to work on gives no rows, or one of zeros and blanks.
    fn nothing(&self, query: &Query, plan: &Plan) {
        let mut beginnings =
            (1..=plan.stages.len()).map(|end| Plan { stages: plan.stages[..end].to_vec(), ..plan.clone() });
        let lacks =
            |plan: &Plan| self.evaluator.tabulate(&query.node, plan, 1).err() == Some(Declined::Nothing);
        let output = Output::Plan(beginnings.find(lacks).unwrap());
        let (rows, context) = self.expected(&Query { output, ..query.clone() });
        let is_void = |cell: &String| ["", "0.000000"].contains(&&**cell);
        assert!(rows.len() <= 1 && rows.iter().flatten().all(is_void), "{rows:?} {context}");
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
        let query = random_query(rng, &[patterns[seed % patterns.len()]]);
        world.explore(&query, Scoring::Default, [4096, 1][seed / patterns.len() % 2], |space| {
            let context = format!("seed {seed}, {query}");
            let judge = Judge { world: &world, store: world.store(), evaluator: space.evaluator, context };
            for Candidate { query: found, .. } in top(space, 6, 300).0 {
                let written = world.namer("en").write(&found);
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
                if found.output.plan().is_none() {
                    judge.list(&found);
                    continue;
                }
                let (untied, ties) = space.evaluator.untied(found.clone());
                if judge.table(&untied, true).is_ok() {
                    tables += usize::from(found.output.layout().is_some());
                    _ = (ties > 0).then(|| judge.table(&found, false));
                }
            }
        });
    }
    assert!(features.len() == 24 && tables > 300, "{tables} tables, {features:?}");
}

fn random_expression(rng: &mut Rng, width: usize, is_figure: bool) -> Expression {
    let leaf = |rng: &mut Rng| match is_figure {
        true => Expression::Figure(*rng.choice(Aggregate::ALL).unwrap(), rng.usize(..width)),
        false => Expression::Value(rng.usize(..width)),
    };
    match rng.u8(..6) {
        0 => Expression::Calculation(Arithmetic::Difference, leaf(rng).into(), leaf(rng).into()),
        1 => Expression::Calculation(Arithmetic::Ratio, leaf(rng).into(), leaf(rng).into()),
        2 if !is_figure => {
            let parts = [DatePart::Year, DatePart::Month, DatePart::Decade, DatePart::Century];
            Expression::Part(parts[rng.usize(..4)], rng.usize(..width))
        }
        3 if !is_figure && rng.bool() => {
            Expression::Calculation(Arithmetic::Years, leaf(rng).into(), leaf(rng).into())
        }
        _ => leaf(rng),
    }
}

/// It need not be sound. A sort has up to `keys` keys.
fn random_stage(rng: &mut Rng, width: usize, is_first: bool, keys: usize) -> Stage {
    use Comparison::*;
    let (column, comparison) = (rng.usize(..width), [Above, AtLeast, Equal, AtMost, Below][rng.usize(..5)]);
    match if is_first { 0 } else { rng.u8(..7) } {
        0 | 1 => {
            let (values, figures) =
                [(0, 1), (0, 2), (1, 1), (1, 1), (1, 2), (2, 1), (2, 0), (3, 0)][rng.usize(..8)];
            Stage::Columns(
                (0..values + figures).map(|place| random_expression(rng, width, place >= values)).collect(),
            )
        }
        2 => {
            let limit =
                if rng.bool() { Amount::Number(rng.u8(1..5).into()) } else { Amount::Date("2001".into()) };
            Stage::Filter { column, test: Test { comparison, limit } }
        }
        3 | 4 => {
            let within = (0..rng.usize(..3)).map(|_| rng.usize(..width)).collect();
            Stage::Against { column, comparison, figure: *rng.choice(Aggregate::ALL).unwrap(), within }
        }
        5 => {
            let key =
                |rng: &mut Rng| (rng.usize(..width), [Order::Ascending, Order::Descending][rng.usize(..2)]);
            Stage::Sort((0..rng.usize(1..=keys)).map(|_| key(rng)).collect())
        }
        _ => Stage::Slice { offset: rng.u32(..2), limit: Some(rng.u32(..4)).filter(|&limit| limit > 0) },
    }
}

fn random_plan(rng: &mut Rng, evaluator: &Evaluator) -> Query {
    let edge = |name: &str| {
        let iri = match name.trim_start_matches('^') {
            "label" => oxrdf::vocab::rdfs::LABEL.as_str().to_owned(),
            name => format!("http://example.org/{name}"),
        };
        let step =
            Step { predicate: evaluator.graph.predicate(&iri).unwrap(), inverse: name.starts_with('^') };
        Edge { path: step.into(), node: evaluator.any(Words::NONE) }
    };
    let ways = [
        "",
        "weight",
        "length",
        "date",
        "label",
        "owner",
        "^visits",
        "owner weight",
        "visits date",
        "^partOf length",
    ];
    let ways = Vec::from_iter((0..4).map(|_| ways[rng.usize(..ways.len())]));
    let routes = ways.iter().map(|way| way.split_whitespace().map(edge).collect()).collect();
    let mut plan = Plan { routes, apart: rng.u8(..5) == 0, stages: Vec::new(), aside: Vec::new() };
    // SPARQL leaves open how one text sorts in two languages, and so when a second key would apply.
    let (length, keys, mut width) =
        (rng.usize(1..6), if ways.contains(&"label") { 1 } else { 2 }, ways.len());
    while plan.stages.len() < length {
        plan.stages.push(random_stage(rng, width, plan.stages.is_empty(), keys));
        match plan.stages.last() {
            _ if !plan.is_sound(evaluator.summary) => _ = plan.stages.pop(),
            Some(Stage::Columns(columns)) => width = columns.len(),
            _ => {}
        }
    }
    let planet = evaluator
        .graph
        .terms
        .iri("http://example.org/Planet")
        .and_then(|term| evaluator.summary.class_of(term));
    let mut constraints = vec![Constraint::Class(planet.unwrap())];
    constraints.extend(rng.bool().then(|| Constraint::Edge(edge(["weight", "owner"][rng.usize(..2)]))));
    Query { node: evaluator.node(constraints, Words::NONE), output: Output::Plan(plan) }
}

#[test]
fn a_plain_store_gives_the_rows_of_a_random_plan() {
    let (mut compared, mut nested) = (0, 0);
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let world = World::new(&random_turtle(rng, 12));
        let evaluator = &Evaluator::new(&world.graph, &world.summary, None);
        let mut judge = Judge { world: &world, store: world.store(), evaluator, context: String::new() };
        for _ in 0..15 {
            let query = evaluator.untied(random_plan(rng, evaluator)).0;
            let (stages, form) =
                (&query.output.plan().unwrap().stages, world.namer("en").form(&query.output));
            assert_eq!(form, serde_json::from_value::<Form>(serde_json::json!(form)).unwrap());
            assert!(!world.namer("de").sentence(&query).contains(" the "));
            judge.context = format!("seed {seed}, {stages:?}, {}", world.namer("en").sentence(&query));
            if judge.table(&query, true).is_ok() {
                compared += 1;
                nested += usize::from(
                    stages[1..]
                        .iter()
                        .any(|stage| matches!(stage, Stage::Columns(_) | Stage::Against { .. })),
                );
            }
        }
    }
    assert!(compared > 350 && nested > 100, "{compared} plans, {nested} of them nested");
}

/// Ships with numbers inside texts, a time in service, and positions. Planets have theirs in well-known text.
fn random_encodings(rng: &mut Rng) -> String {
    let mut turtle = String::new();
    for (n, name) in
        ["Zorb", "Vex", "Plonk", "Émix", "Jub", "Krell", "Quill", "Major", "Minor"].into_iter().enumerate()
    {
        let mut pick =
            |texts: &[String]| format!("\"{}\"", if n == 8 { "tba 1" } else { rng.choice(texts).unwrap() });
        let (a, b) = (n * 7 % 9 + 1, n * 13 % 50 + 10);
        let values = [
            ("price", pick(&[format!("€{a}.{b}0,5"), format!("{b},{a} €")])),
            ("weight", pick(&[format!("{b}0 g"), format!("{a}.5kg")])),
            ("duration", pick(&[format!("PT{b}M"), format!("P1DT{a}H"), format!("PT{a}M{b}S")])),
            ("departure", pick(&[format!("{a}:{b}"), format!("1{a}:{b}:00")])),
            ("date", pick(&[format!("c. 19{b}"), format!("18{b}?"), format!("19{b}-1999")])),
        ];
        turtle += &format!(
            ":e{n} a :{} ; rdfs:label \"{name}\" ; :startYear {} . ",
            ["Ship", "Planet"][n % 2],
            1960 + 5 * n
        );
        turtle.extend(values.map(|(property, value)| format!(":e{n} :{property} {value} . ")));
        turtle.extend(rng.bool().then(|| format!(":e{n} :endYear {} . ", 1965 + 5 * n + rng.usize(..20))));
        let (zone, era) = (["Z", "+09:00", "-05:30"][rng.usize(..3)], ["", "-"][rng.usize(..2)]);
        turtle += &format!(":e{n} :sighted \"2020-01-01T1{}:0{n}:00{zone}\"^^xsd:dateTime . ", rng.u8(..10));
        turtle += &format!(":e{n} :founded \"{era}0{}-03-01\"^^xsd:date . ", rng.u16(100..900));
        let (west, south, side) = (rng.u8(..5), rng.u8(..5), rng.u8(1..9));
        let (east, north) = (west + side, south + side);
        turtle += &format!(
            ":z{n} a :Zone ; rdfs:label \"Zone {n}\" ; :outline \"POLYGON(({west} {south}, {east} {south}, {east} {north}, {west} {north}, {west} {south}))\"^^<http://www.opengis.net/ont/geosparql#wktLiteral> . "
        );
        let (y, x) = (
            format!("{:.3}", rng.f64() - 40.5),
            format!("{:.3}", [179.3, -179.9][rng.usize(..2)] + rng.f64() * 0.6),
        );
        turtle += &match n {
            7 => format!(":e{n} :shape \"POINT EMPTY\" . "),
            _ if n % 2 == 0 => format!(":e{n} :latitude {y} ; :longitude \"{x}\" . "),
            _ if rng.bool() => format!(":e{n} :shape \"POLYGON(({x} {y}, 0 0, 1 1, {x} {y}))\" . "),
            _ => format!(":e{n} :shape \"<http://www.opengis.net/def/crs/EPSG/0/4326> POINT({y} {x})\" . "),
        };
    }
    turtle
}

#[test]
fn a_plain_store_agrees_on_times_places_and_quantities() {
    let patterns = [
        ("C with price over 500", "comparison"),
        ("total price of C", "total"),
        ("C with weight under 2 kg", "comparison"),
        ("heaviest C", "superlative"),
        ("C with duration under 30 minutes", "comparison"),
        ("C with departure after 9:30", "comparison"),
        ("C sorted by departure", "sort"),
        ("C with date in the 20th century", "comparison"),
        ("C in 1985", "during"),
        ("former C", "during"),
        ("C within 60 km of N", "distance"),
        ("nearest C to N", "distance"),
        ("C near N", "distance"),
        ("C north of N", "compass"),
        ("easternmost C", "compass"),
        ("C within 60 km of -40.1, 179.9", "distance"),
        ("zones inside Zone 3", "area"),
        ("zones that contain Zone 5", "area"),
        ("earliest sighted C", "superlative"),
        ("C sorted by sighted", "sort"),
        ("earliest founded C", "superlative"),
        ("C founded before 300 BC", "comparison"),
        ("number of C per decade", "calculation"),
        ("C that lasted more than 9 years", "lasting"),
        ("median weight of C", "figure"),
        ("average ratio of price to weight of C", "figure_of_calculation"),
    ];
    let mut reached = BTreeSet::new();
    for seed in 0..6 * patterns.len() {
        let (rng, (pattern, rule)) = (&mut Rng::with_seed(seed as u64), patterns[seed % patterns.len()]);
        let (world, query) =
            (World::new(&random_encodings(rng)), random_query(rng, &[pattern]).replace("comet", "ships"));
        // With a small `eager`, distances go by the index of positions.
        world.explore(&query, Scoring::Default, [4096, 1][seed / patterns.len() % 2], |space| {
            let context = format!("seed {seed}, {query}");
            let judge = Judge { world: &world, store: world.store(), evaluator: space.evaluator, context };
            for found in top(space, 4, 300).0 {
                let is_compared = match found.query.output.plan() {
                    Some(_) => judge.table(&space.evaluator.untied(found.query.clone()).0, true).is_ok(),
                    None => {
                        judge.list(&found.query);
                        true
                    }
                };
                reached.extend((is_compared && found.derivation.rules().contains(&rule)).then_some(pattern));
            }
        });
    }
    assert_eq!(reached, patterns.map(|pattern| pattern.0).into());
}
