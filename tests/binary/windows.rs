//! Sorting, filtering and paging apply to the whole answer, however few rows a reply may have.

use crate::harness::Scratch;
use crate::library::{engine, search};
use fastrand::Rng;
use keysparq::{Answers, Refined, Suggestion};
use serde_json::{Value, from_value, json};

/// Each town has a name, and a height in one of two units or none.
fn towns(rng: &mut Rng, count: usize) -> (String, Vec<(String, Option<u32>)>) {
    let towns = Vec::from_iter((0..count).map(|n| {
        (
            format!("{} {n}", ["Åby", "aston", "Bree"][rng.usize(..3)]),
            (n % 7 > 0).then(|| 10 * rng.u32(1..900)),
        )
    }));
    let turtle = towns.iter().enumerate().map(|(n, (name, height))| {
        let height = height.map_or(String::new(), |metres| match metres % 1000 {
            0 => format!("; :height '{} km'", metres / 1000),
            _ => format!("; :height '{metres} m'"),
        });
        format!(":t{n} a :Town ; rdfs:label '{name}' {height} . ")
    });
    (turtle.collect(), towns)
}

fn names(found: &Suggestion) -> Vec<String> {
    let Answers::Rows { rows, .. } = &found.answers else { panic!() };
    let name = |row: &Vec<Option<oxrdf::Term>>| {
        found.labels[row[0].as_ref().unwrap().to_string().trim_matches(['<', '>'])].clone()
    };
    rows.iter().map(name).collect()
}

#[test]
fn a_window_shows_what_sorting_and_filtering_all_rows_gives() {
    let mut rng = Rng::with_seed(1);
    let (turtle, towns) = towns(&mut rng, 1200);
    let engine = engine(&turtle, "limits.deadline_ms = 600000\nsparql.time_ms = 600000");
    let refine = |request: Value| engine.refine(&from_value(request).unwrap()).unwrap();
    let column = json!({"type": "column", "path": {"steps": ["http://example.org/height"]}});
    let list = search(&engine, "towns").suggestions.remove(0).graph;
    let edit = json!({"op": "add", "at": [], "constraints": [column]});
    let table = refine(json!({"graph": list, "edit": edit, "rows": 1})).suggestion.graph;

    for graph in [&list, &table] {
        let page = |offset| names(&refine(json!({"graph": graph, "rows": 500, "offset": offset})).suggestion);
        let mut all = [page(None), page(Some(500)), page(Some(1000))].concat();
        let mut expected = Vec::from_iter(towns.iter().map(|town| town.0.clone()));
        all.sort();
        expected.sort();
        assert_eq!(all, expected);
    }
    let height = |name: &String| towns.iter().find(|town| town.0 == *name).unwrap().1;
    for (filter, kept) in [("", ""), ("ABY", "Åby"), ("ree", "Bree"), ("zzz", "zzz")] {
        let (descending, offset) = (rng.bool(), rng.usize(..420));
        let sort = json!({"by": "height", "order": if descending { "descending" } else { "ascending" }});
        let Refined { suggestion, truncated, .. } =
            refine(json!({"graph": table, "rows": 30, "offset": offset, "sort": sort, "filter": filter}));
        let mut expected =
            Vec::from_iter(towns.iter().filter(|town| town.0.contains(kept)).map(|town| town.1));
        expected.sort_by_key(|height| {
            height.map_or(i64::MAX, |own| i64::from(own) * if descending { -1 } else { 1 })
        });
        assert_eq!((suggestion.total.value, truncated), (expected.len(), expected.len() > offset + 30));
        let shown = Vec::from_iter(names(&suggestion).iter().map(height));
        assert_eq!(shown, Vec::from_iter(expected.into_iter().skip(offset).take(30)), "{filter}");
    }
    let unknown = from_value(json!({"graph": list, "sort": {"by": "depth", "order": "ascending"}})).unwrap();
    assert!(engine.refine(&unknown).unwrap_err().to_string().contains("no variable \"depth\""));
}

#[test]
fn a_search_takes_an_offset() {
    let scratch = Scratch::new();
    let server = scratch.serve("books.ttl", "");
    let first = |more| server.get(&format!("/api/search?q=shelf&k=1&{more}")).json()["suggestions"][0].take();
    let rows = |more| first(more)["answers"]["results"]["bindings"].as_array().unwrap().clone();
    assert_eq!(
        [rows("rows=25"), rows("rows=25&offset=25"), rows("rows=25&offset=50")].concat(),
        rows("rows=99")
    );
    assert_eq!(first("rows=99")["total"], json!({"value": 60, "exact": true}));
}

#[test]
fn a_table_counts_its_rows_beside_its_answers() {
    let ships = ":a a :Ship ; :flag 'Chile' ; :hull 'oak' . :b a :Ship ; :flag 'Chile' ; :hull 'iron' . :c a :Ship ; :flag 'Togo' ; :hull 'oak' .";
    let table = search(&engine(ships, ""), "flag and hull of ships").suggestions.remove(0);
    assert_eq!((table.count.value, table.total.value, table.total.exact), (2, 3, true));
}
