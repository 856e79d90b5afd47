//! Connections through the command, the route and the library: real triples, shapes whose queries find them,
//! honest limits, and the examples of the papers.

use crate::harness::Scratch;
use crate::library::{engine, store};
use clap::ValueEnum;
use keysparq::{ConnectionMethod, ConnectionPlan, ConnectionsReply, ConnectionsRequest, Engine, OpenOptions};
use oxigraph::sparql::{QueryResults, SparqlEvaluator};

#[test]
fn the_command_draws_trees_from_files_and_from_a_saved_cover() {
    let scratch = Scratch::new();
    scratch.out("index --data books.ttl --cover --out saved");
    for data in ["books.ttl", "saved"] {
        let text = scratch.out(&format!("connections --data {data} emma persuasion"));
        let tree =
            "  1. Emma (book)\n       ─author→ Jane Austen (writer)\n         ←author─ Persuasion (book)\n";
        assert!(text.ends_with(tree), "{text}");
    }
    assert_eq!(scratch.run("connections --data books.ttl emma dune").status, 1);
    assert!(scratch.error("connections --method steiner --any emma").contains("networks"));
}

#[test]
fn the_route_gives_nodes_and_edges() {
    let scratch = Scratch::new();
    let server = scratch.serve("books.ttl", "");
    let reply = server.get("/api/connections?q=dune+herbert&k=1&method=bidirectional&lang=de").json();
    let best = &reply["connections"][0];
    assert_eq!(best["nodes"][0]["label"], "Der Wüstenplanet");
    assert_eq!(best["edges"][0]["source"], best["nodes"][0]["id"]);
    assert_eq!(best["edges"][0]["predicate"], "http://example.org/author");
    assert_eq!(best["edges"][0]["target"], "http://example.org/herbert");
    let answers = server.sparql(reply["shapes"][0]["sparql"].as_str().unwrap()).json();
    assert_eq!(answers["results"]["bindings"].as_array().unwrap().len(), 1);
    server.get("/api/connections?q=dune&method=best").refuses(400, "rank-join");
    server.get("/api/connections?q=dune&k=1000").refuses(400, "limit");
}

/// The local names of each connection's nodes.
fn names(reply: &ConnectionsReply) -> Vec<String> {
    let names = |connection: &keysparq::Connection| {
        connection.nodes.iter().map(|node| node.id.rsplit('/').next().unwrap()).collect::<Vec<_>>().join(" ")
    };
    reply.connections.iter().map(names).collect()
}

fn ask(engine: &Engine, query: &str, change: impl FnOnce(&mut ConnectionsRequest)) -> ConnectionsReply {
    let mut request = ConnectionsRequest::new(query);
    change(&mut request);
    engine.connections(&request).unwrap()
}

const CLUB: &str = r#"
    :ada a :Person ; :name "Ada Quill" ; :memberOf :chess, :choir ; :wrote :p1, :p2 .
    :bo a :Person ; :name "Bo \"Rook\" Vane" ; :memberOf :chess, :choir ; :livesIn [ :in :ely ] .
    :chess a :Club ; :name "Chess" ; :member :ada, :bo . :choir a :Club ; :name "Choir" ; :member :ada, :bo .
    :p1 a :Paper ; :title "Tidal mills" . :p2 a :Paper ; :title "Tidal clocks of old" .
    :ely a :Town ; :name "Ely" . :cy a :Person ; :name "Cyrus" ."#;

#[test]
fn a_property_and_its_inverse_give_one_connection_and_like_ones_share_a_shape() {
    let engine = engine(CLUB, "");
    for &method in ConnectionMethod::value_variants() {
        let reply = ask(&engine, "ada quill vane xqzzy", |r| r.method = Some(method));
        let mut found = names(&reply);
        found.sort();
        assert_eq!(found, ["ada chess bo", "ada choir bo"], "{method:?}");
        assert_eq!((&reply.shapes[0].ranks[..], reply.connections[0].also.len()), (&[1, 2][..], 2));
        assert!(reply.complete && reply.unmatched == ["xqzzy"] && reply.keywords[0].text == "ada quill");
    }
    assert_eq!(ask(&engine, "tidal ada", |_| ()).shapes[0].ranks, [1, 2]);
}

#[test]
fn the_query_of_a_shape_finds_each_of_its_connections_on_another_engine() {
    let (engine, store) = (engine(CLUB, ""), store(CLUB));
    let queries =
        ["tidal ely", "rook clubs", "wrote:mills chess", "person:bo choir tidal", "member ely", "ada"];
    for (query, &method) in
        queries.iter().flat_map(|q| ConnectionMethod::value_variants().iter().map(move |m| (q, m)))
    {
        let reply = ask(&engine, query, |r| r.method = Some(method));
        assert!(reply.unmatched.is_empty(), "{query}");
        assert!(!reply.connections.is_empty() || *query == "tidal ely", "{query} {method:?}");
        for connection in &reply.connections {
            let sparql = &reply.shapes[connection.shape].sparql;
            let results = SparqlEvaluator::new().parse_query(sparql).unwrap().on_store(&store).execute();
            let Ok(QueryResults::Solutions(rows)) = results else { panic!("{sparql}") };
            let mut rows =
                rows.map(|row| row.unwrap().iter().map(|cell| cell.1.to_string()).collect::<Vec<_>>());
            let iris = || connection.nodes.iter().filter(|node| !node.id.starts_with("_:"));
            assert!(rows.any(|row| iris().all(|node| row.contains(&format!("<{}>", node.id)))), "{sparql}");
        }
    }
}

#[test]
fn the_default_goes_further_than_rank_join_and_never_through_a_class() {
    let engine = engine(CLUB, "");
    let reply = ask(&engine, "mills ely", |_| ());
    assert_eq!((reply.method, reply.connections[0].edges.len()), (ConnectionMethod::Bidirectional, 5));
    assert_eq!(ask(&engine, "mills chess", |_| ()).method, ConnectionMethod::RankJoin);
    for query in ["cyrus ada", "", "the", "xqzzy"] {
        let reply = ask(&engine, query, |_| ());
        assert!(reply.connections.is_empty() && reply.complete, "{query}");
    }
}

#[test]
fn limits_are_reported_and_wrong_options_refused() {
    for config in ["connections.steps = 3", "limits.deadline_ms = 0"] {
        let engine = engine(CLUB, config);
        for &method in ConnectionMethod::value_variants() {
            assert!(!ask(&engine, "ada vane", |r| r.method = Some(method)).complete, "{config} {method:?}");
        }
    }
    for (most, complete) in [(1, false), (2, true)] {
        let reply = ask(&engine(CLUB, &format!("connections.results = {most}")), "ada vane", |r| {
            (r.all, r.k) = (true, 0)
        });
        assert_eq!((reply.connections.len(), reply.complete), (most, complete));
    }
    let engine = engine(CLUB, "");
    let refusal = |query, change: fn(&mut ConnectionsRequest)| {
        let mut request = ConnectionsRequest::new(query);
        change(&mut request);
        engine.connections(&request).unwrap_err().to_string()
    };
    assert_eq!(
        refusal("ada", |r| (r.any, r.method) = (true, Some(ConnectionMethod::Steiner))),
        "any needs the method networks"
    );
    assert!(refusal("ada", |r| (r.all, r.plan) = (true, ConnectionPlan::Unranked)).contains("rank-join"));
    assert!(refusal("ada bo chess choir mills ely cyrus clocks town", |_| ()).contains("is 9"));
    assert!(Engine::from_store(&store(CLUB), &toml::from_str("connections.length = 9").unwrap()).is_err());
}

#[test]
fn a_cover_is_saved_on_request_and_gives_the_same_connections() {
    let (engine, folder) = (engine(CLUB, ""), tempfile::tempdir().unwrap());
    let expected = names(&ask(&engine, "tidal vane chess", |_| ()));
    assert!(!expected.is_empty());
    let mut sizes = Vec::new();
    for with_cover in [false, true] {
        if with_cover {
            assert!(engine.build_cover().stored_paths > 0);
        }
        let size = engine.save(folder.path().join("index")).unwrap();
        let opened = Engine::open(&[folder.path().join("index")], &OpenOptions::default()).unwrap();
        assert_eq!(opened.save(folder.path().join("again")).unwrap(), size, "the cover is read back");
        sizes.push(size);
        assert_eq!(names(&ask(&opened, "tidal vane chess", |_| ())), expected);
    }
    assert!(sizes[0] < sizes[1]);
}

#[test]
fn maxtor_netvista_ranks_as_in_the_dissertation() {
    let engine = engine(
        r#":c1 a :Complaint ; :product :p1 ; :by :u1 ; :text "the drive died within days of light work in my Netvista tower" .
           :c2 a :Complaint ; :product :p2 ; :by :u2 ; :text "smoke came out of a cheap Netvista, perhaps from the drive" .
           :c3 a :Complaint ; :product :p2 ; :by :u3 ; :text "Netvista hangs beside Maxtor disk" .
           :p1 a :Product ; :maker "Maxtor" ; :model "Q7" . :p2 a :Product ; :maker "Acme" ; :model "Netvista" .
           :p3 a :Product ; :maker "Volta" ; :model "Surge" .
           :u1 a :Customer ; :name "Ida" . :u2 a :Customer ; :name "Olaf" . :u3 a :Customer ; :name "Pia" ."#,
        "",
    );
    for plan in [ConnectionPlan::Auto, ConnectionPlan::Sparse, ConnectionPlan::Pipelined] {
        let reply = ask(&engine, "Maxtor Netvista", |r| {
            (r.method, r.plan) = (Some(ConnectionMethod::Networks), plan)
        });
        assert_eq!(names(&reply), ["c3", "c3 p2", "p1 c1"]);
    }
    let either = names(&ask(&engine, "Maxtor Netvista", |r| r.any = true));
    assert!(["c3", "p1", "p2", "c2"].iter().all(|alone| either.contains(&(*alone).into())), "{either:?}");
}

#[test]
fn a_result_that_only_some_join_orders_find_is_found_in_every_keyword_order() {
    // Mary and Malta are each two links from Steve, so a plan that joins them first finds nothing.
    let engine = engine(
        r#":mary :name "Mary" ; :knows :ben . :steve :name "Steve" ; :knows :ben ; :worksAt :firm .
           :firm :locatedIn :malta . :malta :name "Malta" ."#,
        "connections.length = 2",
    );
    let found = |query| ask(&engine, query, |r| r.method = Some(ConnectionMethod::RankJoin)).connections;
    assert!(found("mary malta").is_empty());
    for query in ["mary malta steve", "malta steve mary", "steve mary malta"] {
        assert_eq!(found(query).iter().map(|connection| connection.nodes.len()).collect::<Vec<_>>(), [5]);
    }
}
