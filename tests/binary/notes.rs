//! A suggestion says what its answers leave out or assume, and an operator stays with the field that it was typed for.

use crate::harness::{PREFIXES, Scratch};
use serde_json::{Value, json};

const HUTS: &str = r#"
    :alder a :Hut ; rdfs:label "Alder" ; :valley :east ; :height "1200" ; :beds "8 to 12" ; :rooms 3 ;
        :opened "1950-06-01" ; :fee "1.250" ; :occupancy "80%" ; :warden "Ines" .
    :birch a :Hut ; rdfs:label "Birch" ; :valley :east ; :height "about 1900" ; :beds "20 to 30" ; :rooms 14 ;
        :opened "1971-02-11" ; :fee "980" ; :occupancy "9%" ; :warden "Olaf" .
    :cedar a :Hut ; rdfs:label "Cedar" ; :valley :east ; :height "2100" ; :beds "4 to 6" ; :rooms 12 ;
        :opened "spring 1988" ; :fee "12.500" ; :occupancy "62,5 %" ; :warden "Ruth" .
    :fir a :Hut ; rdfs:label "Fir" ; :valley :west ; :height "800" ; :beds "10 to 14" ; :rooms 5 ;
        :opened "1990-09-09" ; :fee "75" ; :occupancy "100%" ; :warden "Emil" .
    :larch a :Hut ; rdfs:label "Larch" ; :valley :west ; :height "950" ; :beds "6 to 9" ; :rooms 2 ;
        :opened "2001-07-30" ; :fee "40" ; :occupancy "45%" ; :warden "Sven" .
    :oak a :Hut ; rdfs:label "Oak" ; :valley :west ; :height "1500" ; :beds "2 to 3" ; :rooms 1 ;
        :opened "2005-01-20" ; :fee "60" ; :occupancy "full" ; :warden "Tara" .
    :east a :Valley ; rdfs:label "Eastdale" . :west a :Valley ; rdfs:label "Westdale" ."#;

fn huts() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("huts.ttl", &format!("{PREFIXES}{HUTS}"));
    scratch.write("patient.toml", "limits.deadline_ms = 600000");
    scratch
}

fn suggestions(scratch: &Scratch, words: &str) -> Vec<Value> {
    let reply = scratch.out(&format!("search -d huts.ttl --config patient.toml --format json {words}"));
    serde_json::from_str::<Value>(&reply).unwrap()["suggestions"].as_array().unwrap().clone()
}

#[test]
fn a_note_counts_the_values_that_a_query_meets_and_cannot_read() {
    let height = "1 value of height cannot be read as a number, and does not count: “about 1900”.";
    let cases = [
        ("total height of huts", vec![height]),
        ("huts with height over 1000", vec![height]),
        ("huts with height between 900 and 2000", vec![height]),
        ("hut with the greatest height", vec![height]),
        ("huts sorted by height", vec![height]),
        ("average height per valley", vec![height]),
        ("valleys with huts with height over 2000", vec![height]),
        ("huts in Eastdale with height over 1000", vec![height]),
        ("huts in Westdale with height over 900", vec![]),
        ("total height of huts in Westdale", vec![]),
        ("height of huts", vec![]),
        ("huts with more than 4 rooms", vec![]),
        (
            "huts opened after 1960",
            vec!["1 value of opened cannot be read as a date, and does not count: “spring 1988”."],
        ),
        ("total fee of huts", vec!["The values of fee can be read in two ways. “1.250” is taken for 1.25."]),
        (
            "huts sorted by beds",
            vec![
                "The values of beds are sorted as text, since “10 to 14” cannot be read as a number or a date.",
            ],
        ),
        (
            "huts in Westdale with height over 900 m",
            vec![
                "The data states no unit for height that “m” converts to, so the number is compared as typed.",
            ],
        ),
    ];
    let scratch = huts();
    for (words, notes) in cases {
        let first = &suggestions(&scratch, words)[0];
        assert_eq!(first["notes"], json!(notes), "{words}: {}", first["description"]);
    }
}

#[test]
fn an_operator_that_its_field_cannot_take_goes_to_no_other() {
    let scratch = huts();
    let cases = [
        ("huts with beds over 10", "“over 10” is not applied, since the values of beds"),
        ("how many huts have beds over 10", "“over 10” is not applied, since the values of beds"),
        ("huts whose warden is over 10", "“over 10” is not applied, since the values of warden"),
    ];
    for (words, note) in cases {
        for found in suggestions(&scratch, words) {
            assert!(
                found["notes"][0].as_str().is_some_and(|own| own.starts_with(note)),
                "{words}: {found:#}"
            );
            assert!(found["ignored"].as_array().unwrap().contains(&json!("over")), "{words}: {found:#}");
        }
    }
}

#[test]
fn percentages_are_numbers_here_and_in_the_sparql() {
    let scratch = huts();
    let words = "search -d huts.ttl --config patient.toml --format csv huts with occupancy over 50";
    let found = scratch.run(words);
    let mut names =
        Vec::from_iter(found.out.lines().skip(1).filter_map(|row| row.split(',').next()?.rsplit('/').next()));
    names.sort_unstable();
    assert_eq!(names, ["alder", "cedar", "fir"]);
    assert!(found.err.contains("1 value of occupancy cannot be read as a number"), "{}", found.err);
    assert_eq!(suggestions(&scratch, "huts with occupancy over 50")[0]["count"]["value"], 3);
}

#[test]
fn the_command_and_a_refinement_show_the_notes() {
    let scratch = huts();
    let text = scratch.out("search -d huts.ttl --config patient.toml total height of huts");
    assert!(text.contains("note: 1 value of height cannot be read"), "{text}");
    let server = scratch.serve("huts.ttl", "limits.deadline_ms = 600000");
    let graph = &suggestions(&scratch, "total height of huts")[0]["graph"];
    let body = json!({"graph": graph, "lang": "de"}).to_string();
    let refined =
        server.send("POST", "/api/refine", &[("Content-Type", "application/json")], body.as_bytes()).json();
    assert_eq!(
        refined["notes"],
        json!(["1 Wert von height ist nicht als Zahl lesbar und zählt nicht mit: „about 1900“."])
    );
}

#[test]
fn a_note_says_that_a_wikibase_date_is_less_exact_than_it_looks() {
    let date = |hut: &str, date: &str, precision: u8| {
        let date = format!("'{date}T00:00:00Z'^^<http://www.w3.org/2001/XMLSchema#dateTime>");
        format!(
            ":{hut} a :Hut ; rdfs:label '{hut}' ; :opened {date} . [] w:timeValue {date} ; w:timePrecision {precision} . "
        )
    };
    let notes = |precision| {
        let (scratch, huts) =
            (huts(), date("alder", "1950-01-01", precision) + &date("birch", "1971-02-11", 11));
        scratch.write("huts.ttl", &format!("{PREFIXES}@prefix w: <http://wikiba.se/ontology#> . {huts}"));
        suggestions(&scratch, "huts opened before 1960")[0]["notes"].take()
    };
    let vague = notes(9);
    assert!(
        vague[0]
            .as_str()
            .is_some_and(|note| note.contains("only known to the month") && note.contains("1950")),
        "{vague}"
    );
    assert_eq!(notes(11), json!([]));
}
