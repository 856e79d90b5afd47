//! What callers are promised: real triples, shapes whose queries find them, and honest limits.

use super::{ask, engine, names, store};
use crate::connections::{ConnectionMethod, ConnectionPlan, ConnectionsRequest};
use crate::engine::{Engine, OpenOptions};
use clap::ValueEnum;
use oxigraph::sparql::{QueryResults, SparqlEvaluator};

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
    let refusal = |request| engine.connections(&request).unwrap_err().to_string();
    let (usual, method) = (ConnectionsRequest::new("ada"), Some(ConnectionMethod::Steiner));
    assert_eq!(
        refusal(ConnectionsRequest { any: true, method, ..usual.clone() }),
        "any needs the method networks"
    );
    assert!(
        refusal(ConnectionsRequest { all: true, plan: ConnectionPlan::Unranked, ..usual })
            .contains("rank-join")
    );
    assert!(
        refusal(ConnectionsRequest::new("ada bo chess choir mills ely cyrus clocks town")).contains("is 9")
    );
    assert!(Engine::from_store(&store(CLUB), &toml::from_str("connections.length = 9").unwrap()).is_err());
}

#[test]
fn a_cover_is_saved_on_request_and_gives_the_same_connections() {
    let (engine, folder) = (engine(CLUB, ""), tempfile::tempdir().unwrap());
    let expected = names(&ask(&engine, "tidal vane chess", |_| ()));
    assert!(!expected.is_empty());
    for with_cover in [false, true] {
        if with_cover {
            assert!(engine.build_cover().stored_paths > 0);
        }
        engine.save(folder.path()).unwrap();
        let opened = Engine::open(&[folder.path().into()], &OpenOptions::default()).unwrap();
        assert_eq!(opened.data_graph.get().is_some_and(|data| data.cover.get().is_some()), with_cover);
        assert_eq!(names(&ask(&opened, "tidal vane chess", |_| ())), expected);
    }
}
