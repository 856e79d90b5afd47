//! What is certain is repaired, the rest is skipped, both are reported, and a strict load refuses both.

use super::*;

/// Reads `line` between two good ones, as line 2 of N-Triples and of Turtle.
#[track_caller]
fn check(line: &str, triples: &[&str], cause: &str) {
    let (before, after) = LINES.split_once('\n').unwrap();
    for (name, line_end) in [("a.nt", "\n"), ("a.ttl", "\n"), ("a.nt", "\r"), ("a.ttl", "\r\n")] {
        let text = [before, line, after].join(line_end);
        load(name, &text)
            .gives(&[&TRIPLES, triples].concat())
            .warns(&format!(": 1\n  {name}: line 2: "))
            .warns(cause);
        refuses(name, &text, &strict(), "line 2: ");
    }
}

#[test]
fn invalid_iris_are_percent_encoded() {
    for (written, repaired) in
        [("a b", "a%20b"), ("a|b", "a%7Cb"), ("{a}", "%7Ba%7D"), ("5%", "5%25"), ("a#b#c%20", "a#b%23c%20")]
    {
        check(
            &format!("<http://e/s> <http://e/p> <http://e/{written}> ."),
            &[&format!(":s :p :{repaired}")],
            "IRIs repaired",
        );
        let body = format!(
            "<rdf:Description rdf:about='http://e/s'>\n<p rdf:resource='http://e/{written}'/></rdf:Description>"
        );
        load("a.rdf", rdf_xml("", &body)).gives(&[&format!(":s :p :{repaired}")]).warns("line 3: ");
        let json = format!(r#"{{"@id": "http://e/s", "http://e/p": {{"@id": "http://e/{written}"}}}}"#);
        load("a.jsonld", json).gives(&[&format!(":s :p :{repaired}")]).warns("IRIs repaired: 1");
    }
    check("<http://e/s> <http://e/p> <http://e:port/> .", &[], "is not an IRI");
    load("a.ttl", "@prefix : <http://e/a b/> . :s :p :o .")
        .gives(&[":a%20b/s :a%20b/p :a%20b/o"])
        .warns("repaired: 1");
    load("a.nt", "<s> <http://e/p> <http://e/o> .").gives(&["~s :p :o"]).warns("repaired: 1");
}

#[test]
fn bad_language_tags_are_mended_or_dropped() {
    check(
        "<http://e/s> <http://e/p> \"me@a_b\"@en_US .",
        &[":s :p \"me@a_b\"@en-us"],
        "\"en_US\" is not a language tag",
    );
    check("<http://e/s> <http://e/p> \"x\"@americanenglish .", &[":s :p \"x\""], "language tags repaired");
    let body = "<rdf:Description rdf:about='http://e/s' xml:lang='en_US'><p>x</p><q xml:lang=''>y</q></rdf:Description>";
    load("a.rdf", rdf_xml("", body)).gives(&[":s :p \"x\"@en-us", ":s :q \"y\""]).warns("repaired: 1");
}

#[test]
fn ill_typed_literals_are_kept() {
    for (value, name) in [
        ("many", "integer"),
        ("3,5", "decimal"),
        ("inf", "double"),
        ("2021-02-30", "date"),
        ("yes", "boolean"),
    ] {
        let line =
            format!("<http://e/s> <http://e/p> \"{value}\"^^<http://www.w3.org/2001/XMLSchema#{name}> .");
        check(&line, &[&format!(":s :p \"{value}\"^^xsd:{name}")], &format!("is not an xsd:{name}"));
    }
    load("a.ttl", "<a> <b> 123456789012345678901234567890, -.5, 1e3, true .").silently();
}

#[test]
fn a_bad_line_costs_only_itself() {
    for line in [
        "<http://e/s> <http://e/p> .",
        "<http://e/s> <http://e/p> \"no closing quote .",
        "<http://e/s> <http://e/p> <http://e/no-bracket .",
        "<http://e/s> <http://e/p> \"C:\\data\" .",
        "<http://e/s> <http://e/p> \"\\U12\" .",
        "<http://e/s> <http://e/p> \"say \"hi\" now\" .",
        "it's garbage .",
    ] {
        check(line, &[], "broken statements skipped");
    }
}

#[test]
fn places_in_a_large_dump_are_exact_and_the_first_ones() {
    let line = |number: usize| {
        format!(
            "<http://e/s{number}> <http://e/p> {} .\n",
            if number.is_multiple_of(5000) { "?" } else { "_:b" }
        )
    };
    let text: String = (1..=20_000).map(line).collect();
    for name in ["a.nt", "a.ttl"] {
        let loaded = load(name, &text)
            .warns("skipped: 4\n")
            .warns("line 5000: ")
            .warns("line 10000: ")
            .warns("line 15000: ");
        assert!(
            loaded.triples.len() == 19_996 && loaded.triples.iter().all(|triple| triple.ends_with("_:_b"))
        );
        refuses(name, &text, &strict(), "line 5000: ");
    }
}

#[test]
fn a_well_known_prefix_need_not_be_declared() {
    let text = "<http://e/s> rdfs:label 'a' .\n<http://e/s> mine:label 'b' .";
    load("a.ttl", text)
        .gives(&[":s rdfs:label \"a\""])
        .warns("line 1: rdfs: is not declared")
        .warns("line 2: The prefix mine:");
    refuses("a.ttl", text, &strict(), "line 1: rdfs:");
    let body = "<rdf:Description rdf:about='http://e/s'><rdfs:label>a</rdfs:label></rdf:Description>";
    load("a.rdf", rdf_xml("", body)).gives(&[":s rdfs:label \"a\""]).warns("line 2: rdfs: is not declared");
}

#[test]
fn turtle_slips_are_reported() {
    load("a.ttl", "<s> <p> \"two\nlines\" .")
        .gives(&["~s ~p \"two\\nlines\""])
        .warns("line 1: a string of several lines");
    load("a.ttl", format!("@prefix x: <x>\n{CLEAN}")).gives(&TRIPLES).warns("line 1: unfinished");
    load("a.ttl", format!("{CLEAN}:cut :off :her")).gives(&TRIPLES).warns("line 4: unfinished");
    load("a.trig", "x:s x:p x:o { <s> <p> <o> }").gives(&["~s ~p ~o"]).warns("only a graph's name");
    load("a.trig", "<g> { <s> <p> <o> .\n").gives(&["~s ~p ~o"]).warns("the file ends inside a graph");
    load("a.ttl", format!("\u{FEFF}{CLEAN}\u{FEFF}{CLEAN}")).gives(&TRIPLES).silently();
}

#[test]
fn a_broken_element_costs_only_itself_and_a_cut_file_its_end() {
    let body = "<A rdf:about='http://e/a'/>\n<A rdf:ID='1 2'/>\n<A rdf:about='http://e/b?x&y'/>";
    load("a.rdf", rdf_xml("", body))
        .gives(&[":a rdf:type :A", ":b?x&y rdf:type :A"])
        .warns("line 3: 1 2 is not")
        .warns("line 4: a bare &");
    let text = rdf_xml("", "<A rdf:about='http://e/a'/>\n<A rdf:about='http://e/b'><p>cut here</p></A>");
    load("a.rdf", text.split_once("here").unwrap().0)
        .gives(&[":a rdf:type :A"])
        .warns("line 3: the file ends inside");
    load("a.rdf", text.replace("</p>", "</q>")).gives(&[":a rdf:type :A"]).warns("read only in part");
    refuses("a.jsonld", "{\"@id\": \"http://e/a\",\n\"http://e/p\" 1}", &Options::default(), "line 2: ");
}

#[test]
fn messages_cannot_steer_a_terminal() {
    load("a.nt", "<http://e/s> <http://e/p> <http://e/\x1B[2J> .").warns("\\u{1b}[2J");
}
