//! An index before an endpoint must do what the same triples do locally. The endpoint here is an engine
//! behind a socket that cuts every reply short in silence; `tests/endpoint.sh` uses real servers.

use crate::library::{self, top};
use keysparq::{
    Answers, Config, ConnectionsRequest, EndpointSource, Engine, Error, OpenOptions, SearchRequest,
};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, channel};

const ROW_CAP: usize = 23;
/// Whether the endpoint was sent a filter for the word "salt".
static ASKED_REGEX: AtomicBool = AtomicBool::new(false);

/// Untyped things, a subclass, an inverse, events, and a relation that joins several classes and blank nodes.
fn library() -> Engine {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut turtle = String::from(":Novel rdfs:subClassOf :Book . :club :likes :p1, :b2 . ");
    for n in 0..30 {
        let (class, author, town) = (["Book", "Novel"][n % 2], rng.usize(..8), rng.usize(..3));
        turtle += &format!(
            ":b{n} a :{class} ; rdfs:label 'Tale{n}' ; :pages {} ; :author :p{author} . :p{author} :wrote :b{n} .
             :p{} :likes :b{n}, :t{town} . :t{town} a :Town ; rdfs:label '{}' . ",
            100 + n,
            n % 8,
            ["Ostwick", "Brume", "Carrow"][town],
        );
    }
    for (n, name) in ["Abara", "Birk", "Corvin", "Dace", "Elmund", "Fenn", "Garro", "Hale"].iter().enumerate()
    {
        turtle += &format!(":p{n} a :Person ; rdfs:label '{name}' ; :home :t{} . ", n % 3);
        turtle +=
            &format!(":p{n} :birth :e{n} . :e{n} a :Birth ; :place :t{} ; :year {} . ", n / 3, 1950 + n);
    }
    library::engine(&(turtle + ":p0 :likes [ a :Poem ; :pages 1 ] . :b1 :blurb 'salt air'@en, 'old salt' . :b2 :blurb 'salt mine'@en-gb .
         :b3 :blurb 'salt og sand'@da . :b4 :blurb 'dry land'@en ."), "limits.deadline_ms = 600000")
}

/// Sees each query, and may give the status of a refusal.
type Guard = Box<dyn FnMut(&str) -> Option<u16> + Send>;

fn respond(engine: &Engine, stream: &TcpStream, cap: usize, guard: &mut Guard) -> std::io::Result<()> {
    let (mut reader, mut length) = (BufReader::new(stream), 0);
    for line in reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()) {
        length = line.strip_prefix("content-length: ").map_or(length, |value| value.parse().unwrap());
    }
    let mut form = vec![0; length];
    reader.read_exact(&mut form)?;
    let query = percent_encoding::percent_decode(&form["query=".len()..]).decode_utf8().unwrap();
    let (status, body) = match guard(&query).map_or_else(|| Ok(engine.sparql(&query)), Err) {
        Err(status) => (status, "<h1>Down</h1>".into()),
        Ok(Ok(mut answers)) => {
            if let Answers::Rows { rows, .. } = &mut answers {
                rows.truncate(cap);
            }
            (200, serde_json::to_string(&answers)?)
        }
        Ok(Err(error)) => (400, error.to_string()),
    };
    write!(
        reader.get_mut(),
        "HTTP/1.1 {status} -\r\nconnection: close\r\ncontent-length: {}\r\n\r\n{body}",
        body.len()
    )
}

fn serve(engine: Engine, cap: usize, mut guard: Guard) -> EndpointSource {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let source = EndpointSource::new(format!("http://{}/", listener.local_addr().unwrap()));
    std::thread::spawn(move || {
        listener.incoming().flatten().for_each(|stream| _ = respond(&engine, &stream, cap, &mut guard));
    });
    source
}

/// The library's endpoint, and a switch that takes it down.
fn endpoint() -> (EndpointSource, Arc<AtomicBool>) {
    let down = Arc::new(AtomicBool::new(false));
    let switch = down.clone();
    let guard = move |query: &str| {
        ASKED_REGEX.fetch_or(query.contains("REGEX") && query.contains("salt"), Ordering::Relaxed);
        down.load(Ordering::Relaxed).then_some(503)
    };
    (serve(library(), ROW_CAP, Box::new(guard)), switch)
}

/// An endpoint with the usual cap on rows, and the queries that it is sent.
fn recorded(engine: Engine, refuses: fn(&str) -> bool) -> (EndpointSource, Receiver<String>) {
    let (record, queries) = channel();
    let guard =
        move |query: &str| record.send(query.to_owned()).ok().filter(|()| refuses(query)).map(|()| 500);
    (serve(engine, 10_000, Box::new(guard)), queries)
}

/// Reports of a few sorts, each by one of 200 people. All titles have "survey", and every eleventh report has no class.
fn archive(reports: usize) -> Engine {
    let person = |n: usize| {
        format!(
            ":p{n} a :Person ; rdfs:label 'Name{}' . ",
            ["Abara", "Birk"].get(n).map_or(n.to_string(), |name| format!(" {name}"))
        )
    };
    let report = |n| {
        let class = if n % 11 == 0 { String::new() } else { format!("a :Sort{} ;", n % 7) };
        format!(":r{n} {class} :title 'Survey of the shore at post {n}' ; :author :p{} . ", n * 7 % 200)
    };
    library::engine(
        &String::from_iter((0..200).map(person).chain((0..reports).map(report))),
        "limits.deadline_ms = 600000\nsparql.time_ms = 600000",
    )
}

fn patient() -> Config {
    let mut config = Config::default();
    (config.limits.deadline_ms, config.endpoint.deadline_ms, config.endpoint.retries) = (600_000, 600_000, 0);
    config
}

fn found(engine: &Engine, words: &str) -> Vec<(String, usize)> {
    let reply = engine.search(&top(3, words)).unwrap();
    assert!(
        reply.complete && !reply.suggestions.is_empty(),
        "{words}: {:?} requests",
        reply.endpoint_requests
    );
    reply.suggestions.into_iter().map(|found| (found.description, found.count.value)).collect()
}

#[test]
fn a_saved_index_searches_as_the_triples_do_without_holding_the_relations() {
    let ((source, down), folder, local) = (endpoint(), tempfile::tempdir().unwrap(), library());
    Engine::from_endpoint(&source, &patient()).unwrap().save(folder.path()).unwrap();
    let mut options = OpenOptions::default();
    options.config = patient();
    let remote = Engine::open(&[folder.path().into()], &options).unwrap();

    let summary = |engine: &Engine| {
        let mut summary = engine.summary();
        summary.prefixes.clear();
        serde_json::to_value(summary).unwrap()
    };
    assert_eq!(summary(&remote), summary(&local));
    assert!(remote.triples().all(|triple| !triple.predicate.as_str().ends_with("author")));
    for words in ["books abara", "novels brume", "person with most books", "how many books", "birk corvin"] {
        assert_eq!(found(&remote, words), found(&local, words));
    }
    assert_eq!(found(&remote, "people born in brume")[0], ("People born in Brume".into(), 3));
    assert!(matches!(remote.connections(&ConnectionsRequest::new("abara")), Err(Error::Request(_))));

    down.store(true, Ordering::Relaxed);
    assert_eq!(found(&remote, "books abara"), found(&local, "books abara"));
    let error = remote.search(&SearchRequest::new("town hale")).unwrap_err();
    assert_eq!(error.to_string(), "the SPARQL endpoint answered 503: Down");
}

#[test]
fn text_is_sought_in_the_chosen_languages_however_it_is_asked_for() {
    let mut source = endpoint().0;
    source.languages = vec!["en".into(), "tlh".into()];
    let remote = Engine::from_endpoint(&source, &patient()).unwrap();
    assert_eq!(remote.warnings(), ["no text has the language \"tlh\""]);
    let first =
        remote.search(&SearchRequest::new("books with blurb containing salt")).unwrap().suggestions.remove(0);
    assert!(first.sparql.contains("REGEX") && !ASKED_REGEX.load(Ordering::Relaxed));
    let Answers::Rows { rows, .. } = remote.sparql(&first.sparql).unwrap() else { panic!() };
    assert_eq!((first.count.value, rows.len()), (2, 3), "{}", first.sparql);
}

#[test]
fn a_copy_has_every_triple_and_no_endpoint() {
    let mut source = endpoint().0;
    source.copy = true;
    let copy = Engine::from_endpoint(&source, &patient()).unwrap();
    let named = |engine: &Engine| {
        Vec::from_iter(engine.triples().map(|t| t.to_string()).filter(|t| !t.contains("_:")))
    };
    assert_eq!((named(&copy), copy.triple_count()), (named(&library()), library().triple_count()));
    assert_eq!(copy.endpoint(), None);
}

#[test]
fn a_live_copy_suggests_alone_and_has_the_endpoint_answer() {
    let ((mut source, down), folder) = (endpoint(), tempfile::tempdir().unwrap());
    (source.copy, source.live) = (true, true);
    Engine::from_endpoint(&source, &patient()).unwrap().save(folder.path()).unwrap();
    let mut options = OpenOptions::default();
    options.config = patient();
    let open = |options: &OpenOptions| Engine::open(&[folder.path().into()], options).unwrap();
    let best = open(&options).search(&top(1, "books by abara")).unwrap().suggestions.remove(0);
    let chosen = keysparq::RefineRequest::new(best.graph, None);
    assert_eq!(open(&options).refine(&chosen).unwrap().suggestion.count.value, best.count.value);

    down.store(true, Ordering::Relaxed);
    assert_eq!(found(&open(&options), "books by abara"), found(&library(), "books by abara"));
    assert!(matches!(open(&options).refine(&chosen), Err(Error::Endpoint(_))));
    options.config.endpoint.live = Some(false);
    assert!(open(&options).refine(&chosen).is_ok());
}

#[test]
fn relations_of_many_pages_are_tallied_from_their_edges() {
    let indexed = |page_rows| {
        let mut config = patient();
        config.endpoint.page_rows = page_rows;
        let engine = Engine::from_endpoint(&endpoint().0, &config).unwrap();
        // These depend on `wrote` being found to be the inverse of `author`.
        let costs = engine
            .search(&top(10, "who wrote tale3"))
            .unwrap()
            .suggestions
            .into_iter()
            .map(|found| (found.sparql, found.cost));
        (serde_json::json!(engine.summary()), found(&engine, "person with most books"), Vec::from_iter(costs))
    };
    assert_eq!(indexed(5), indexed(10_000));
}

#[test]
fn inverses_are_one_link_though_only_one_of_them_is_copied() {
    // An index holds the edges of a property that is called a name.
    let towns = String::from_iter((0..9).map(|n| {
        let town = n % 3;
        format!(
            ":p{n} a :Person ; rdfs:label 'Name{n}' ; :townName :t{town} .
                 :t{town} a :Town ; rdfs:label 'Burg{town}' ; :resident :p{n} . "
        )
    }));
    let local = || library::engine(&towns, "limits.deadline_ms = 600000");
    let remote = Engine::from_endpoint(&recorded(local(), |_| false).0, &patient()).unwrap();
    let is_copied = |name| remote.triples().any(|triple| triple.predicate.as_str().ends_with(name));
    assert!(is_copied("townName") && !is_copied("resident"));
    let suggested = |engine: &Engine, words| {
        Vec::from_iter(
            engine
                .search(&top(10, words))
                .unwrap()
                .suggestions
                .into_iter()
                .map(|found| (found.sparql, found.cost)),
        )
    };
    for words in ["name4 burg1", "town name4"] {
        assert_eq!(suggested(&remote, words), suggested(&local(), words), "{words}");
    }
}

#[test]
fn a_choice_of_languages_keeps_what_is_said_about_triples() {
    let local = library::engine(":a :knows :b ~ :claim {| :source 'letter'@en, 'Brief'@de |} .", "");
    let mut source = recorded(local, |_| false).0;
    (source.copy, source.languages) = (true, vec!["en".into()]);
    let copy = Engine::from_endpoint(&source, &patient()).unwrap();
    assert_eq!(copy.triples().filter(|triple| triple.object.is_triple()).count(), 1);
    assert_eq!(copy.triple_count(), 3);
}

#[test]
fn a_property_that_cannot_be_paged_far_is_read_in_parts() {
    let is_deep = |query: &str| {
        query.rsplit_once("OFFSET ").is_some_and(|end| end.1.parse().is_ok_and(|rows: u32| rows > 200))
    };
    let ((mut source, queries), mut config, local) =
        (recorded(archive(600), is_deep), patient(), archive(600));
    config.endpoint.page_rows = 20;
    let remote = Engine::from_endpoint(&source, &config).unwrap();
    assert_eq!(serde_json::json!(remote.summary().relations), serde_json::json!(local.summary().relations));
    source.copy = true;
    assert!(Engine::from_endpoint(&source, &config).unwrap().triples().eq(local.triples()));
    // One probe for each of the three large properties, in each build.
    assert_eq!(queries.try_iter().filter(|query| is_deep(query)).count(), 6);
}

#[test]
fn a_search_fetches_few_edges_and_lists_only_the_values_that_it_needs() {
    let ((source, queries), local) = (recorded(archive(21_000), |_| false), archive(21_000));
    let remote = Engine::from_endpoint(&source, &patient()).unwrap();
    queries.try_iter().for_each(drop);
    assert_eq!(found(&remote, "survey by abara"), found(&local, "survey by abara"));
    let sent = String::from_iter(queries.try_iter());
    let named = sent.matches("<http://example.org/r").count();
    assert!(!sent.contains("REGEX") && named < 1500, "{named} records in {sent:.2000}");

    // Too many values to list or to test: the endpoint confirms the rows that are shown.
    let [ours, theirs] = [&remote, &local]
        .map(|engine| engine.search(&top(1, "title containing survey")).unwrap().suggestions.remove(0));
    assert!(ours.sparql.contains("REGEX") && !queries.try_iter().any(|query| query.contains("REGEX")));
    assert_eq!(
        (ours.answers, ours.count.value, ours.count.exact),
        (theirs.answers, theirs.count.value, false)
    );
}
