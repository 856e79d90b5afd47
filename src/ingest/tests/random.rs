//! Seeded checks of the cutting into blocks, against Oxigraph's parser on the whole text.

use super::*;
use fastrand::Rng;
use oxigraph::io::{RdfFormat, RdfParser, RdfSerializer};
use oxrdf::dataset::CanonicalizationAlgorithm::Unstable;
use oxrdf::{Graph, Triple};

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// TriG that is hard to cut: dots, braces, quotes and hashes stand where they do not count.
fn trig(random: &mut Rng, statements: usize) -> String {
    let mut text = "@prefix : <http://e/> . @prefix prefix: <http://e/p#> .\n".to_owned();
    for number in 0..statements {
        let object = pick(
            random,
            &[
                ":a.b",
                ":a\\.",
                ":it\\'s",
                "<http://e/x.#'y>",
                "1.5",
                ".5",
                "7",
                "true",
                "''",
                "\"\"",
                "'a . b'@en",
                "\"} # \\\" . \"",
                "'''é . \r\n'' \" .\n'''",
                "\"\\\\\"",
                "\"\\u00e9€😀\"",
                "'x'^^:t",
                "prefix:x",
            ],
        );
        let subject = match random.usize(..200) {
            0 => format!("[ :n {number} ]"),
            1 => "_:abcdef0123456789abcdef0123456789".to_owned(),
            _ => format!("{}s{number}", pick(random, &[":", "prefix:"])),
        };
        let statement =
            format!("{subject} :p {object}{}", pick(random, &["", " ", " # it's . {\n", "; :q <r>"]));
        text += &match random.usize(..60) {
            0 => format!("GRAPH :g {{ {statement} }}"),
            1 => format!("{{{statement}.}}"),
            2 => format!("PREFIX : <http://e/{number}/> {statement}. "),
            3 => format!("@base <http://e/{number}/>.\n{statement}.\n"),
            _ => format!("{statement}.{}", pick(random, &[" ", "\n", "\r", "\r\n", "# \"\n"])),
        };
    }
    text
}

fn canonical(triples: &[Triple]) -> Graph {
    let mut graph: Graph = triples.iter().collect();
    graph.canonicalize(Unstable);
    graph
}

fn read(name: &str, bytes: &[u8]) -> Vec<Triple> {
    let triples = Mutex::new(Vec::new());
    crate::ingest::read_bytes(name, bytes, &strict(), &|batch| {
        triples.lock().unwrap().extend_from_slice(batch)
    })
    .unwrap();
    triples.into_inner().unwrap()
}

fn written(triples: &[Triple], format: RdfFormat) -> Vec<u8> {
    let mut serializer = RdfSerializer::from_format(format).for_writer(Vec::new());
    triples.iter().for_each(|triple| serializer.serialize_triple(triple).unwrap());
    serializer.finish().unwrap()
}

fn whole(text: &[u8], format: RdfFormat) -> Vec<Triple> {
    let parser = RdfParser::from_format(format).with_base_iri(crate::ingest::DEFAULT_BASE).unwrap();
    parser.for_slice(text).map(|quad| quad.unwrap().into()).collect()
}

#[test]
fn blocks_give_what_one_parser_gives_and_the_same_labels_each_time() {
    let text = trig(&mut Rng::with_seed(3), 20_000);
    let mut expected = whole(text.as_bytes(), RdfFormat::TriG);
    let found = read("a.trig", text.as_bytes());
    assert!(canonical(&found) == canonical(&expected));
    assert!(Graph::from_iter(&found) == Graph::from_iter(&read("a.trig", text.as_bytes())));
    // This writer does not escape a CR, which XML then reads as a line feed.
    expected.truncate(8000);
    expected.retain(|triple| !triple.to_string().contains("\\r"));
    for format in [RdfFormat::NTriples, RdfFormat::RdfXml] {
        assert!(canonical(&read("a", &written(&expected, format))) == canonical(&expected), "{format}");
    }
}

#[test]
fn a_block_may_end_at_any_byte() {
    let text =
        trig(&mut Rng::with_seed(4), 4) + "PREFIX x: <x> :g { x:a :b \"é\"@fr {| :c :d |} }\r\n<a> <b> 'cut";
    let expected = load("a.trig", &text);
    for cut in 0..text.len() {
        let padded = format!("#{}\n{text}", "-".repeat(crate::ingest::text::BLOCK - 2 - cut));
        let found = load("a.trig", padded)
            .warns(&format!("line {}: ", crate::ingest::text::line_breaks(text.as_bytes()) + 2));
        assert_eq!(found.triples.len(), expected.triples.len(), "{cut}");
    }
}

#[test]
fn mangled_files_give_valid_triples_or_an_error_and_lose_nothing_in_silence() {
    let mut random = Rng::with_seed(5);
    let formats =
        [RdfFormat::TriG, RdfFormat::NQuads, RdfFormat::RdfXml, RdfFormat::from_extension("jsonld").unwrap()];
    let rounds = std::env::var("KEYSPARQ_ROUNDS").map_or(2000, |rounds| rounds.parse().unwrap());
    for _ in 0..rounds {
        let (text, format) = (trig(&mut random, 5).into_bytes(), formats[random.usize(..4)]);
        let mut bytes =
            if format == RdfFormat::TriG { text } else { written(&whole(&text, RdfFormat::TriG), format) };
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..bytes.len());
            let piece = pick(
                &mut random,
                &[
                    "", "\"", "'", "<", ">", "\\", "\\u", "&", "{", "}", "\n", ".", "@", "_:", "é", "\0",
                    "<<(", "/",
                ],
            );
            bytes.splice(at..bytes.len().min(at + random.usize(..3)), piece.bytes());
        }
        let name = format!("a.{}", format.file_extension());
        let is_silent =
            try_load(&name, &bytes, &Options::default()).is_ok_and(|loaded| loaded.warnings.is_empty());
        if is_silent && format != RdfFormat::RdfXml {
            let parser =
                RdfParser::from_format(format).lenient().with_base_iri(crate::ingest::DEFAULT_BASE).unwrap();
            let count = parser.for_slice(&bytes).flatten().count();
            assert!(read(&name, &bytes).len() >= count, "{}", String::from_utf8_lossy(&bytes));
        }
    }
}
