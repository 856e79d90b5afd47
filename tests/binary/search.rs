//! What a search promises: the paper's examples and the demo's cases come first, a query means the same
//! however it is typed, and a config changes what it says it does.

use crate::harness::{PREFIXES, Scratch};
use crate::library::{Twins, engine, focus, search, top};
use keysparq::{Config, Engine, OpenOptions, SearchRequest};
use oxigraph::io::RdfFormat;
use oxigraph::store::Store;
use serde_json::Value;

const SHOP: &str = r#"
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
    :kettle a :Product ; rdfs:label "Blue Kettle" ; :price 3.5 ; :stock 1000 ; :released "2020-03-25"^^xsd:date ; :maker :acme .
    :lamp a :Product ; rdfs:label "Kettle Lamp, blue" ; :price 12 ; :stock 40 ; :released "2021-11-02"^^xsd:date ; :maker :orbit .
    :mug a :Product ; rdfs:label "O'Neill's Mug", "Tasse"@de ; :price 2 ; :stock 2500 ; :maker :acme ; :P31 :Q7 .
    :acme a :Company ; rdfs:label "Acme" ; :motto "Built to last" . :orbit a :Company ; rdfs:label "Órbita" .
    :Q7 rdfs:label "souvenir" ."#;

fn shop(config: &str) -> Engine {
    let scratch = Scratch::new();
    scratch.write("shop.ttl", &format!("{PREFIXES}{SHOP}"));
    let mut options = OpenOptions::default();
    options.config = toml::from_str(config).unwrap();
    // A debug build on a busy machine must find what a release build does.
    options.config.limits.deadline_ms = 600_000;
    Engine::open(&[scratch.path("shop.ttl")], &options).unwrap()
}

#[track_caller]
fn assert_first(engine: &Engine, cases: &[(&str, &str)]) {
    for (words, expected) in cases {
        let reply = search(engine, words);
        let first = reply.suggestions.first().unwrap_or_else(|| panic!("nothing for {words}"));
        assert_eq!(focus(first), *expected, "{words}: {}", first.description);
    }
}

#[test]
fn the_demo_cases_stay_above_their_floor() {
    let scratch = Scratch::new();
    scratch.write("cases.jsonl", include_str!("../../datasets/institute.cases.jsonl"));
    scratch.write("patient.toml", "limits.deadline_ms = 600000\nsparql.time_ms = 600000");
    let scores: Value =
        serde_json::from_str(&scratch.out("eval --config patient.toml --format json cases.jsonl")).unwrap();
    assert!(scores["mrr"].as_f64().unwrap() >= 0.95, "{scores:#}");
    assert_eq!(scores["faults"], serde_json::json!({}));
    let missed = |query: &str| scores["misses"].as_array().unwrap().iter().any(|miss| miss["query"] == query);
    assert!(!missed("2006 cimiano aifb") && !missed("X-Media Philipp Cimiano publications"), "{scores:#}");
}

/// The ranked sentences of each of the demo's cases, with the SPARQL of the first.
#[test]
fn the_demo_ranks_as_in_its_snapshot() {
    let mut options = OpenOptions::default();
    options.config.limits.deadline_ms = 600_000;
    let (engine, mut snapshot) = (Engine::open(&[], &options).unwrap(), String::new());
    for case in include_str!("../../datasets/institute.cases.jsonl").lines() {
        let case: Value = serde_json::from_str(case).unwrap();
        let reply = engine.search(&SearchRequest::new(case["query"].as_str().unwrap())).unwrap();
        snapshot += &format!("> {}\n", reply.query);
        snapshot.extend(
            reply.suggestions.iter().map(|found| format!("{:.2} {}\n", found.cost, found.description)),
        );
        snapshot += &format!("{}\n\n", reply.suggestions[0].sparql);
    }
    insta::assert_snapshot!("demo", snapshot);
}

#[test]
fn eval_tells_right_from_wrong_and_names_a_bad_case() {
    let scratch = Scratch::new();
    let case = |answer| {
        format!(r#"{{"id": "c", "query": "author of dune", "match": "focus", "answers": ["{answer}"]}}"#)
    };
    scratch.write("cases.jsonl", &format!("{}\n{}\n", case("frank herbert"), case("nobody")));
    assert!(scratch.out("eval --data books.ttl cases.jsonl").starts_with("2 cases: MRR 0.500, first 0.500"));
    scratch.write("cases.jsonl", &format!("{}\n{{\"id\": 1}}\n", case("x")));
    assert!(scratch.error("eval --data books.ttl cases.jsonl").contains("cases.jsonl, line 2"));
}

#[test]
fn a_query_means_the_same_however_it_is_typed() {
    let kettle = [
        "\"blue kettle\"",
        "“Blue Kettle”",
        "«blue kettle»",
        "blue, kettle?!",
        "ＢＬＵＥ ｋｅｔｔｌｅ",
        "blue ketle",
        "blue ket",
        "<http://example.org/kettle>",
        "http://example.org/kettle",
        ":kettle",
        "products with price 3,5",
        "products with stock 1,000",
        "products released 25.3.2020",
        "products released on March 25th, 2020",
        "products released 2020-03-25",
        "products released before 2021",
    ];
    let engine = shop("");
    assert_first(&engine, &kettle.map(|words| (words, "kettle")));
    let others = [
        ("o’neill’s mug", "mug"),
        ("orbita", "orbit"),
        ("O\u{301}rbita", "orbit"),
        (":kettle :maker", "acme"),
        ("products with stock over 1,000", "mug"),
        ("products with price < 3,5", "mug"),
    ];
    assert_first(&engine, &others);
}

#[test]
fn operators_work_in_five_languages() {
    let cases = [
        ("cheapest product", "mug"),
        ("le produit le moins cher", "mug"),
        ("das teuerste Produkt", "lamp"),
        ("¿cuántos productos tiene Acme?", "2"),
        ("самый дорогой продукт", "lamp"),
        ("total stock of acme products", "3500"),
        ("company with the most products", "acme"),
        ("products cheaper than the blue kettle", "mug"),
        ("companies without a motto", "orbit"),
        ("is acme the maker of the blue kettle?", "Boolean(true)"),
        ("is orbita the maker of the blue kettle?", "Boolean(false)"),
    ];
    assert_first(&shop(""), &cases);
}

#[test]
fn a_reply_accounts_for_every_word_and_every_part_of_the_cost() {
    let engine = shop("");
    let reply = search(&engine, "órbita xyzzyq products");
    let first = &reply.suggestions[0];
    assert_eq!((&reply.unmatched, &first.ignored), (&vec!["xyzzyq".to_owned()], &vec!["xyzzyq".to_owned()]));
    let matches: Vec<_> = first.matches.iter().map(|found| (found.start, found.end, found.kind)).collect();
    assert_eq!(matches, [(0, 6, "value"), (14, 22, "class")]);
    for suggestion in &reply.suggestions {
        let parts: f64 = suggestion.explain.iter().flatten().map(|part| part.cost).sum();
        assert!((parts - suggestion.cost).abs() < 0.01, "{}", suggestion.description);
    }
    assert!(search(&engine, "xyzzyq").suggestions.is_empty());
}

#[test]
fn words_that_cannot_be_connected_are_named() {
    let store = Store::new().unwrap();
    let turtle = format!("{PREFIXES} :a rdfs:label 'Zorb' ; :near :b . :c rdfs:label 'Plonk' .");
    store.load_from_slice(RdfFormat::Turtle, &turtle).unwrap();
    let mut request = SearchRequest::new("zorb plonk");
    request.k = 1;
    let reply = Engine::from_store(&store, &Config::default()).unwrap().search(&request).unwrap();
    let other = [("a", "plonk"), ("c", "zorb")].into_iter().find(|own| own.0 == focus(&reply.suggestions[0]));
    assert_eq!(reply.unconnected, [other.unwrap().1]);
}

#[test]
fn a_config_adds_names_types_and_synonyms_and_sets_weights() {
    let engine = shop(
        "synonyms = [['gizmo', 'product'], ['roadrunner', 'Acme']]
         properties = { naming = ['http://example.org/motto'], typing = ['http://example.org/P31'] }
         weights = { name = 7.5 }",
    );
    assert_first(&engine, &[("roadrunner", "acme"), ("gizmos", "kettle lamp mug")]);
    assert!(engine.summary().classes.iter().any(|class| class.label == "souvenir" && class.count == 1));
    assert!(search(&engine, "acme").suggestions[0].labels.values().any(|label| label == "Built to last"));
    let parts = search(&engine, "orbita").suggestions.remove(0).explain.unwrap();
    assert!(parts.iter().any(|part| part.name == "name" && part.cost == 7.5));

    let scratch = Scratch::new();
    scratch.write("old.toml", "weights.few_have = 1");
    let output = scratch.run("search --config old.toml berlin");
    assert!(output.status == 0 && output.err.contains("weights.few_have has no effect"));
    scratch.write("bad.toml", "weights.clas = 1");
    assert!(
        scratch.error("search --config bad.toml --data books.ttl dune").contains("no weight called `clas`")
    );
}

fn first_on_a_store(turtle: &str, words: &str) -> String {
    focus(&Twins::new(turtle, "").search(words).remove(0))
}

#[test]
fn untidy_numbers_count_if_they_are_in_digits() {
    let sizes = ["+3", "4.", ".5", "1e1", "2", "1", "1.5", "0", "-7", "Infinity", "3 / 4"];
    let boxes = sizes.iter().enumerate().map(|(n, size)| format!(":b{n} a :Box ; :size '{size}' . "));
    let turtle: String = boxes.collect();
    assert_eq!(first_on_a_store(&turtle, "boxes with size over 2.5"), "b0 b1 b3");
    assert_eq!(first_on_a_store(&turtle, "box with the largest size"), "b3");
}

#[test]
fn a_class_with_many_subclasses_has_their_instances() {
    let kind = |n| format!(":K{n} rdfs:subClassOf :K{} . :e{n} a :K{n} ; :weight {n} . ", n / 2);
    let turtle =
        (1..250).map(kind).collect::<String>() + ":K0 rdfs:label 'beast' . :r a :Rock ; :weight 999 .";
    assert_eq!(first_on_a_store(&turtle, "beasts with weight over 247"), "e248 e249");
    assert_eq!(first_on_a_store(&turtle, "heaviest beast"), "e249");
}

#[test]
fn words_are_found_in_text_of_any_datatype() {
    let turtle = ":a a :Box ; :note 'un café noir'^^:Markup . :b a :Box ; :note 'Café au lait'@fr .
                  :c a :Box ; :note 'caféine' . :d a :Box ; :note 'tea' .";
    assert_eq!(first_on_a_store(turtle, "boxes with note containing café"), "a b");
}

#[test]
fn a_superlative_ranks_among_the_winners_of_another() {
    let turtle = ":low a :Shelf ; :width 1 . :top a :Shelf ; :width 2 .
                  :a a :Box ; :weight 9 ; :shelf :low . :b a :Box ; :weight 5 ; :shelf :top .
                  :c a :Box ; :weight 3 ; :shelf :top . :d a :Box ; :weight 5 ; :shelf :top .";
    assert_eq!(first_on_a_store(turtle, "heaviest box on the widest shelf"), "b d");
}

#[test]
fn a_reply_says_how_sure_it_is_and_of_which_words() {
    let demo = keysparq::Engine::open(&[], &keysparq::OpenOptions::default()).unwrap();
    let sure = search(&demo, "cities in Germany").suggestions;
    let guess = search(&demo, "shoe size of Priya Raman").suggestions;
    assert!(sure[0].confidence >= 0.8 && sure[0].doubtful.is_empty(), "{}", sure[0].confidence);
    assert!(
        guess[0].confidence < 0.5 && guess[0].doubtful.contains(&"shoe".into()),
        "{}",
        guess[0].confidence
    );
    for words in
        ["cities in Germany", "average salary per institute", "name and budget of projects sorted by budget"]
    {
        let mut request = top(40, words);
        request.explain = true;
        let all = demo.search(&request).unwrap().suggestions;
        assert!(all.iter().map(|found| found.confidence).sum::<f64>() <= 1.0, "{words}");
        assert!(all.is_sorted_by(|a, b| a.cost <= b.cost && a.confidence >= b.confidence), "{words}");
        let explained =
            |found: &keysparq::Suggestion| found.explain.iter().flatten().map(|part| part.cost).sum::<f64>();
        assert!(all.iter().all(|found| (explained(found) - found.cost).abs() < 0.01), "{words}");
        assert_eq!(demo.search(&top(1, words)).unwrap().suggestions[0].sparql, all[0].sparql);
    }
}

#[test]
fn words_that_the_schema_spells_otherwise_find_it() {
    let data = r#":orc a :Monster ; :name "Orc" ; :hp 15 ; :armourClass 13 ; :wgt 90 ; :vocalist :ann .
        :ann :name "Ann" . :u1 :name "Ely University" . :u2 :name "Wick University" . :u3 :name "University of Sule" ."#;
    let engine = engine(data, "[limits]\ndeadline_ms = 600000");
    let cases = [
        ("hit points of orc", "15"),
        ("ac of orc", "13"),
        ("weight of orc", "90"),
        ("soloist of orc", "ann"),
        ("universities", "u1 u2 u3"),
    ];
    for (words, answer) in cases {
        assert_eq!(focus(&search(&engine, words).suggestions[0]), answer, "{words}");
    }
}

#[test]
fn dates_with_the_day_first_are_grouped_by_year_and_month() {
    let twins = crate::library::Twins::new(
        ":a a :Order ; :date '25/03/2020' . :b a :Order ; :date '26/03/2020' . :c a :Order ; :date '14/04/2020' .
         :d a :Order ; :date '30/01/2021' .",
        "",
    );
    for (words, groups) in [("number of orders per year", 2), ("number of orders per month", 3)] {
        let keysparq::Answers::Rows { rows, .. } = &twins.search(words)[0].answers else { panic!("{words}") };
        assert_eq!(rows.len(), groups, "{words}");
    }
}

#[test]
fn words_cross_into_the_language_of_the_graph() {
    let scratch = Scratch::new();
    let mills = r#":noord a :Molen ; rdfs:label "De Noord"@nl ; :hoogte 33 ; :eigenaar :gilde .
        :zwaan a :Molen ; rdfs:label "De Zwaan"@nl ; :hoogte 21 ; :eigenaar :stad .
        :gilde a :Vereniging ; rdfs:label "Het Gilde"@nl . :stad a :Gemeente ; rdfs:label "Schiedam"@nl ."#;
    scratch.write("mills.ttl", &format!("{PREFIXES}{mills}"));
    let engine = crate::tables::open(&scratch, "mills.ttl", "");
    let cases = [
        ("owner of De Zwaan", "stad"),
        ("hoeveel molens zijn er", "2"),
        ("hoogste molen", "noord"),
        ("Quem é o proprietário de Zwaan?", "stad"),
        ("altezza di Zwaan", "21"),
    ];
    assert_first(&engine, &cases);
}

#[test]
fn the_far_side_of_a_hub_is_narrowed_before_it_is_joined() {
    let ship = |n| {
        format!(":s{n} a :Ship ; :port :p{} . :c{n} a :Crane ; :quay :p{} ; :colour 'c{n}x' .", n % 2, n % 2)
    };
    let turtle =
        String::from_iter((0..120).map(ship)) + ":c0 rdfs:label 'Goliath' . :p0 a :Port . :p1 a :Port .";
    let best = Twins::new(&turtle, "").search("ships in the port of Goliath").remove(0);
    assert_eq!(best.count.value, 60);
    assert!(best.sparql.contains("{ SELECT DISTINCT ?port"), "{}", best.sparql);
}

#[test]
fn only_a_single_edge_is_excluded_row_by_row() {
    let turtle = ":a a :Ship ; :port :p . :b a :Ship ; :port :q . :c a :Ship .
        :p a :Port ; :country 'Chile' . :q a :Port ; :country 'Togo' .";
    let sparql = |words| Twins::new(turtle, "").search(words).remove(0).sparql;
    assert!(sparql("ships without a port").contains("NOT EXISTS"));
    assert!(sparql("ships without a port in Chile").contains("MINUS"));
}

#[test]
fn a_verb_with_no_passive_stays_active() {
    let turtle = ":a a :Storm ; :occurredAt :p . :b a :Storm ; :occurredAt :q .
        :p a :Town ; rdfs:label 'Sule' . :q a :Town ; rdfs:label 'Eastby' .";
    assert_eq!(
        search(&engine(turtle, ""), "storms Sule").suggestions[0].description,
        "Storms that occurred at Sule"
    );
}

#[test]
fn a_missing_link_is_not_worded_as_one_to_something_else() {
    let turtle = ":a a :Clerk ; :hasManager :m . :b a :Clerk . :m a :Manager .";
    let all = search(&engine(turtle, ""), "clerks without a manager").suggestions;
    assert_eq!(focus(&all[0]), "b");
    assert!(all.iter().all(|found| !found.description.contains("is not a manager")));
}

#[test]
fn a_superlative_with_no_noun_offers_the_figure_and_what_has_it() {
    let turtle = ":a a :Ship ; :budget 400 . :b a :Ship ; :budget 200 .";
    let all = Vec::from_iter(Twins::new(turtle, "").search("highest budget").iter().map(focus));
    assert!(["400", "a"].iter().all(|wanted| all.iter().any(|found| found == wanted)), "{all:?}");
}
