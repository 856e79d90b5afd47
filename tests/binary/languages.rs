//! Languages that a config adds or that keysparq lacks, and what it says when no reading is sure.

use crate::harness::Scratch;
use crate::library::{engine, focus, search};
use serde_json::{Value, json};

const SWEDISH: &str = "code = 'sv'\nstop = ['av', 'finns', 'det']\noperators.count = ['hur många']\nglossary.'böcker' = ['book']";

#[test]
fn a_config_adds_a_language_without_a_rebuild() {
    let scratch = Scratch::new();
    scratch.write("sv.toml", &format!("\u{feff}{}", SWEDISH.replace('\n', "\r\n")));
    scratch.write("phrases.toml", "'{0} of {1}' = '{0} av {1}'\n'number of {0}' = 'antalet {0}'");
    scratch.write("words.json", r#"{"Search": "Sök"}"#);
    let config = "[languages.sv]\nlexicon = 'sv.toml'\nphrases = 'phrases.toml'\npage = 'words.json'";
    let server = scratch.serve("books.ttl", config);
    let best = server.get("/api/search?q=hur+m%C3%A5nga+b%C3%B6cker+av+austen&lang=sv").json()["suggestions"]
        [0]
    .take();
    let count = &best["answers"]["results"]["bindings"][0][best["focus"].as_str().unwrap()]["value"];
    assert_eq!((count, &best["ignored"]), (&json!("2"), &json!([])));
    assert!(best["description"].as_str().unwrap().starts_with("Antalet"), "{}", best["description"]);
    assert_eq!(server.get("/api/page").json()["languages"], json!(["sv"]));
    assert_eq!(server.get("/assets/words-sv.json").json(), json!({"Search": "Sök"}));
}

#[test]
fn a_faulty_language_file_is_named() {
    let scratch = Scratch::new();
    let faults = [
        ("sv.lexicon", "code = 'da'", "must be \"sv\""),
        ("sv.lexicon", "code = 'sv'\nstopwords = []", "stopwords"),
        ("sv.phrases", "'no such phrase' = 'x'", "no phrase"),
        ("sv.phrases", "'{0} of {1}' = '{0} av'", "placeholders"),
        ("sv.page", "[1]", "own.txt"),
        ("swedish.page", "{}", "two small letters"),
    ];
    for (key, text, cause) in faults {
        scratch.write("own.txt", text);
        scratch.write("bad.toml", &format!("languages.{key} = 'own.txt'"));
        let message = scratch.error("search --config bad.toml --data books.ttl dune");
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_small_words_of_a_language_that_it_lacks_filter_nothing() {
    let note = |n: usize| {
        let (topic, small) = (["zamku", "moście", "rynku"][n % 3], ["przy", "obok"][n % 2]);
        format!(
            ":e{n} a :Photo ; rdfs:label 'Nr {n}' ; :description 'Widok {small} starym {topic} wiosną roku {n}'@pl . "
        )
    };
    let photos = engine(&String::from_iter((0..30).map(note)), "");
    let (plain, wordy) = (search(&photos, "zamku").suggestions, search(&photos, "przy zamku").suggestions);
    assert_eq!((plain[0].count.value, wordy[0].count.value), (10, 10), "{}", wordy[0].description);
}

#[test]
fn the_letters_of_codes_are_no_filler_however_common_they_are() {
    let valve = |n| format!(":v{n} a :Valve ; rdfs:label 'c{n}' ; :serial 'a-{n}-c-{n}-e-7-f-{n}' . ");
    let valves = engine(&String::from_iter((10..50).map(valve)), "");
    assert_eq!(focus(&search(&valves, "valve c46").suggestions[0]), "v46");
}

#[test]
fn a_word_finds_a_field_whose_label_is_in_another_language() {
    let mills = ":a a :Wassermühle ; rdfs:label 'Lindau' ; :baujahr 1790 ; :eigentümer 'Kunz' ; rdfs:comment 'Die Mühle steht an der Aach'@de .
                 :b a :Wassermühle ; rdfs:label 'Ried' ; :baujahr 1820 ; :eigentümer 'Roth' . :c a :Brücke ; rdfs:label 'Steg' .";
    let mills = engine(mills, "");
    let found = ["Mühlen", "proprietor of Ried"].map(|words| focus(&search(&mills, words).suggestions[0]));
    assert_eq!(found, ["a b", "Roth"]);
}

#[test]
fn names_and_topics_are_found_in_chinese_and_japanese() {
    let things = ":a a :Site ; rdfs:label '北京故宫' ; :description '明清两代的皇家宫殿' . :b a :Site ; rdfs:label '金閣寺' ; :description '京都にある禅寺です' .
                  :c a :Site ; rdfs:label '南京城墙' ; :description '明代的都城城墙' .";
    let sites = engine(things, "");
    let found =
        ["故宫", "金閣寺", "皇家宫殿", "禅寺"].map(|words| focus(&search(&sites, words).suggestions[0]));
    assert_eq!(found, ["a", "b", "a", "b"]);
}

fn namesakes(words: &str) -> Value {
    let data = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/rules/namesakes.ttl");
    let output = Scratch::new().command("search -f json --data").args([data, words]).output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn readings_that_differ_in_one_thing_make_a_question() {
    let reply = namesakes("mills Sule");
    let (question, choices) = (&reply["question"], reply["question"]["choices"].as_array().unwrap());
    let labels = Vec::from_iter(choices.iter().map(|choice| choice["label"].as_str().unwrap()));
    assert!(labels.contains(&"the town") && labels.contains(&"the river"), "{question}");
    assert_eq!(question["text"], format!("Sule: {}, or {}?", labels[0], labels[1]));
    for choice in choices {
        let sparql =
            reply["suggestions"][choice["rank"].as_u64().unwrap() as usize - 1]["sparql"].as_str().unwrap();
        assert_eq!(sparql.contains("poweredBy"), choice["label"] == "the river", "{sparql}");
    }
    assert_eq!(namesakes("mills").get("question"), None);
}

#[test]
fn a_missing_fact_gets_the_facts_that_there_are() {
    let notes = &namesakes("High Wheel xqzzy")["suggestions"][0]["notes"];
    assert_eq!(*notes, json!(["Nothing matches “xqzzy”. For High Wheel, the data has: location."]));
}

#[test]
fn the_word_that_is_not_understood_is_the_one_that_is_doubted() {
    let paintings =
        ":a a :Painting ; rdfs:label 'Dawn' ; :artist :x . :b a :Painting ; rdfs:label 'Dusk' ; :artist :x .
                     :x a :Artist ; rdfs:label 'Ida Roos' .";
    let paintings = engine(paintings, "");
    let best = |words| search(&paintings, words).suggestions.remove(0);
    let figure = best("how many visitors");
    assert!(figure.confidence < 0.5 && figure.doubtful == ["visitors"], "{figure:?}");
    assert_eq!(best("which paintings are on display").ignored, ["display"]);
    assert_eq!(best("most expensive painting").doubtful, ["most", "expensive"]);
}

#[test]
fn a_long_name_in_english_does_not_make_the_question_english() {
    let turtle = ":a a :Book ; :publisher :p . :b a :Book ; :publisher :p . :c a :Book ; :publisher :q .
        :p rdfs:label 'Open Green Field Press' . :q rdfs:label 'Moor' .";
    assert_eq!(
        focus(&search(&engine(turtle, ""), "quanti libri ha Open Green Field Press").suggestions[0]),
        "2"
    );
}

#[test]
fn a_word_of_a_kindred_language_is_understood() {
    let turtle =
        ":a a :Window ; :colour 'teal' . :b a :Window ; :colour 'ochre' . :c a :Door ; :colour 'teal' .";
    // The question word is Spanish, and the noun Portuguese.
    assert_eq!(focus(&search(&engine(turtle, ""), "cuántas janelas hay").suggestions[0]), "2");
}
