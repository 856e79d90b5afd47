//! Promises: the command and the route agree, and the config's rates hold for files and saved indexes.

use crate::harness::{Scratch, timeless};
use crate::library;
use keysparq::{Combine, EntitiesReply, EntitiesRequest, EntityMethod, Error, SearchRequest};
use serde_json::Value;

#[test]
fn the_command_and_the_route_give_the_same_entities_with_reasons() {
    let scratch = Scratch::new();
    let server = scratch.serve("books.ttl", "");
    for method in ["authority", "nearby"] {
        let arguments = format!("entities --data books.ttl --method {method} writer emma");
        let text = scratch.out(&arguments);
        assert!(text.starts_with("1. Jane Austen") && text.contains("“emma”: Emma –author→ it"), "{text}");
        let printed: Value =
            serde_json::from_str(&scratch.out(&format!("{arguments} --format json"))).unwrap();
        assert_eq!(printed["entities"][0]["id"], "http://example.org/austen");
        let reply = server.get(&format!("/api/entities?q=writer+emma&method={method}")).json();
        assert_eq!(timeless(reply), timeless(printed));
    }
    server.get("/api/entities?q=emma&method=best").refuses(400, "authority, nearby");
    assert_eq!(scratch.run("entities --data books.ttl zzyzzx").status, 1);
}

#[test]
fn configured_rates_hold_for_files_and_saved_indexes() {
    let scratch = Scratch::new();
    scratch.write("closed.toml", "[authority.rates]\n'http://example.org/author' = { forward = 0.0 }");
    scratch.out("index --data books.ttl --out plain");
    scratch.out("index --data books.ttl --config closed.toml --out closed");
    let finds_author = |data: &str| scratch.out(&format!("entities --data {data} emma")).contains("Austen");
    assert!(finds_author("books.ttl") && finds_author("plain"));
    for data in ["books.ttl --config closed.toml", "plain --config closed.toml", "closed"] {
        assert!(!finds_author(data), "{data}");
    }
    scratch.write("wild.toml", "[authority]\ndamping = 1.5");
    assert!(scratch.error("entities --data plain --config wild.toml emma").contains("damping"));
    scratch.write("typo.toml", "[authority.rates]\n'http://example.org/autor' = { forward = 0.1 }");
    assert!(scratch.run("entities --data books.ttl --config typo.toml emma").err.contains("autor"));
}

const LIBRARY: &str = r#"
    :cube a :Paper ; :title "The Data Cube" ; :author :gray .
    :a a :Paper ; :title "Fast OLAP" ; :cites :cube ; :author :ann .
    :b a :Paper ; :title "OLAP Views" ; :cites :cube, :a ; :author :ann .
    :c a :Paper ; :title "Sparse OLAP" ; :cites :cube ; :author :ann, :bob .
    :d a :Paper ; :title "Cheap OLAP" ; :cites :cube .
    :e a :Paper ; :title "Gardening" ; :author :eve ; :cites :f, :g, :h, :i, :j, :k ; :pages 9 .
    :gray a :Person ; :name "Jim Gray" . :ann a :Person ; :name "Ann Lee" .
    :bob a :Person ; :name "Bob Roy" . :eve a :Person ; :name "Eve Fox" ."#;

fn search(query: &str, change: impl FnOnce(&mut EntitiesRequest)) -> Result<EntitiesReply, Error> {
    let mut request = EntitiesRequest::new(query);
    change(&mut request);
    library::engine(LIBRARY, "").entities(&request)
}

fn labels(reply: &EntitiesReply) -> Vec<&str> {
    reply.entities.iter().map(|entity| &*entity.label).collect()
}

#[test]
fn what_the_matches_cite_comes_first_without_the_word() {
    let reply = search("olap", |_| ()).unwrap();
    assert_eq!(reply.entities[0].label, "The Data Cube");
    assert!(reply.entities[0].why.ends_with("–cites→ it, with 3 more that match"), "{reply:?}");
    assert!(!labels(&reply).contains(&"Gardening"));
}

#[test]
fn a_class_chooses_the_sort_of_the_results() {
    for method in [EntityMethod::Authority, EntityMethod::Nearby] {
        let reply = search("olap person", |request| request.method = method).unwrap();
        assert_eq!((reply.sort.as_deref(), labels(&reply)[0]), (Some("person"), "Ann Lee"));
        assert!(reply.entities.iter().all(|entity| entity.class.as_deref() == Some("person")));
    }
    assert_eq!(labels(&search("papers", |request| request.k = 1).unwrap()), ["The Data Cube"]);
}

#[test]
fn words_that_nothing_joins_fall_back_to_or_and_say_so() {
    for method in [EntityMethod::Authority, EntityMethod::Nearby] {
        let reply = search("gardening olap xqzzy", |request| request.method = method).unwrap();
        assert_eq!((reply.combine, &reply.unmatched[..]), (Combine::Or, &["xqzzy".to_owned()][..]));
        assert!(labels(&reply).contains(&"Gardening"));
        let strict = search("gardening olap", |r| (r.method, r.combine) = (method, Some(Combine::And)));
        assert!(strict.unwrap().entities.is_empty());
        for (query, k) in [("", 5), ("xqzzy", 5), ("olap", 0)] {
            assert!(search(query, |r| (r.method, r.k) = (method, k)).unwrap().entities.is_empty());
        }
    }
}

#[test]
fn pairs_must_suit_the_method_and_the_keywords() {
    let nearby = |pairs| search("olap gray", |r| (r.method, r.pairs) = (EntityMethod::Nearby, Some(pairs)));
    assert_eq!(nearby(4).unwrap().entities[0].reasons.len(), 4);
    assert!(nearby(1).is_err() && nearby(usize::MAX).is_err());
    assert!(search("olap", |request| request.pairs = Some(2)).is_err());
}

#[test]
fn answers_come_in_the_order_of_authority_and_not_of_degree() {
    let reply = library::engine(LIBRARY, "").search(&SearchRequest::new("papers")).unwrap();
    let rows = &serde_json::to_value(&reply.suggestions[0].answers).unwrap()["results"]["bindings"];
    assert_eq!(rows[0][&reply.suggestions[0].focus]["value"], "http://example.org/cube");
}
