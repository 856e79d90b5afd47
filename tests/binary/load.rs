//! Promise: under many clients, hostile queries and reloads, no reply is wrong or lost.

use crate::harness::{ENDLESS, Scratch, Server, eventually, library, timeless};
use serde_json::Value;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

const CLIENTS: u64 = 64;
const WORDS: [&str; 5] = ["books austen", "dune author", "writer emma", "shelf", "book price"];
const CONFIG: &str = "[limits]\ndeadline_ms = 60000\n[server]\nreload_ms = 20\ntimeout_ms = 600000
                      [sparql]\ntime_ms = 20\nmemory_mb = 16";

fn replies(server: &Server) -> [Value; 5] {
    WORDS.map(|words| timeless(server.search(words).json()))
}

/// Swaps between two versions of an index after each round of requests.
#[test]
fn no_reply_is_wrong_or_lost() {
    let scratch = Scratch::new();
    scratch.write("more.ttl", &(library() + ":lady a :Book ; rdfs:label 'Lady Susan' ; :author :austen ."));
    let versions = ["books.ttl", "more.ttl"];
    let expected = versions.map(|data| replies(&scratch.serve(data, CONFIG)));
    assert_ne!(expected[0], expected[1]);
    scratch.out("index --data books.ttl --out index");
    let server = scratch.serve("index", CONFIG);
    let (answered, stop) = (AtomicUsize::new(0), AtomicBool::new(false));
    let request = |rng: &mut fastrand::Rng| match rng.usize(..40) {
        0 => _ = server.sparql(ENDLESS).refuses(422, "sparql."),
        1 => {
            _ = server
                .sparql("SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i } ORDER BY ?i")
                .refuses(422, "sparql.")
        }
        2 => _ = server.sparql(&"(".repeat(50_000)).refuses(422, "sparql.depth"),
        3 => _ = server.search(&"dune ".repeat(500)).refuses(400, ""),
        4 => assert_eq!(server.get("/health").status, 200),
        pick => {
            let reply = timeless(server.search(WORDS[pick % 5]).json());
            assert!(expected.iter().any(|version| version[pick % 5] == reply), "{reply}");
        }
    };
    std::thread::scope(|scope| {
        let client = |seed| {
            let (request, answered, stop) = (&request, &answered, &stop);
            scope.spawn(move || {
                let mut rng = fastrand::Rng::with_seed(seed);
                while !stop.load(Relaxed) {
                    request(&mut rng);
                    answered.fetch_add(1, Relaxed);
                }
            })
        };
        let clients: Vec<_> = (0..CLIENTS).map(client).collect();
        let round = |round: usize| {
            let (goal, failed) = (answered.load(Relaxed) + 100, || clients.iter().any(|c| c.is_finished()));
            eventually("a round of replies", || (answered.load(Relaxed) >= goal || failed()).then_some(()));
            scratch.out(&format!("index --data {} --out index", versions[round % 2]));
            server.await_log("reloaded", round);
            assert_eq!(replies(&server), expected[round % 2]);
        };
        // The clients must be stopped even if a round fails.
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| (1..=2).for_each(round)));
        stop.store(true, Relaxed);
        outcome.unwrap()
    })
}
