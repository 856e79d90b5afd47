//! A program against the API of the first release. It must go on compiling, and its JSON must go on being read.

use keysparq::*;
use oxrdf::{Term, Triple};
use std::collections::BTreeMap;
use std::num::{NonZeroU32, NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::sync::Arc;

macro_rules! fields {
    ($($name:ident { $($field:ident: $type:ty),* })*) => {
        $(const _: fn($name) = |value| {
            fn shared<T: Clone + Send + Sync>(_: &T) {}
            shared(&value);
            $(let _: $type = value.$field;)*
        };)*
    };
}

fields! {
    AttributeReport { source: String, property: String, label: String, values: &'static str, count: usize }
    AuthoritySettings { damping: f32, global_weight: f32, rates: BTreeMap<String, TransferRates> }
    Card { id: String, label: String, class: Option<String>, facts: Vec<Fact> }
    ClassReport { id: String, label: String, count: usize, untyped: bool, superclasses: Vec<String> }
    Completion { text: String, label: String, kind: &'static str, detail: Option<String> }
    Config { properties: Properties, synonyms: Vec<Vec<String>>, weights: BTreeMap<String, f32>,
        authority: AuthoritySettings, limits: Limits, connections: ConnectionLimits, sparql: SparqlLimits,
        server: ServerSettings, input: InputSettings, endpoint: EndpointSettings }
    Connection { rank: usize, score: f64, shape: usize, nodes: Vec<ConnectionNode>,
        edges: Vec<ConnectionEdge>, also: Vec<ConnectionEdge> }
    ConnectionEdge { source: String, predicate: String, label: String, target: String }
    ConnectionKeyword { text: String, matches: usize }
    ConnectionLimits { length: usize, size: usize, horizon: f64, results: usize, steps: usize }
    ConnectionNode { id: String, label: String, class: Option<String>, keywords: Vec<String> }
    ConnectionShape { description: String, sparql: String, ranks: Vec<usize> }
    ConnectionWork { plan: ConnectionPlan, steps: usize, search_ms: f64 }
    ConnectionsReply { query: String, method: ConnectionMethod, complete: bool, took_ms: f64,
        keywords: Vec<ConnectionKeyword>, unmatched: Vec<String>, connections: Vec<Connection>,
        shapes: Vec<ConnectionShape>, work: ConnectionWork }
    ConnectionsRequest { query: String, k: usize, method: Option<ConnectionMethod>, plan: ConnectionPlan,
        any: bool, all: bool, lang: Option<String> }
    CostPart { name: &'static str, meaning: &'static str, amount: f64, cost: f64 }
    Count { value: usize, exact: bool }
    CoverReport { unpruned_paths: u64, paths: u64, stored_paths: u64, bytes: u64 }
    EndpointSettings { url: Option<String>, ca_file: Option<PathBuf>, deadline_ms: u64,
        timeout_seconds: u64, concurrency: usize, retries: u32, page_rows: usize, search_edges: usize,
        cache_seconds: u64, cache_size: usize, forward_sparql: bool }
    EndpointSource { url: String, graphs: Vec<String>, languages: Vec<String>, properties: Vec<String>,
        copy: bool, journal: Option<PathBuf>, progress: Option<Arc<dyn Fn(u64, u64) + Send + Sync>> }
    EntitiesReply { query: String, method: EntityMethod, combine: Combine, complete: bool, took_ms: f64,
        keywords: Vec<String>, sort: Option<String>, unmatched: Vec<String>, entities: Vec<RankedEntity> }
    EntitiesRequest { query: String, k: usize, method: EntityMethod, combine: Option<Combine>,
        pairs: Option<usize>, lang: Option<String>, basic: bool }
    EntityLink { property: String, label: String, inverse: bool, to: EntityName }
    EntityName { id: String, label: String }
    EntityReason { keyword: String, score: f32, from: EntityName, path: Vec<EntityLink>, others: usize }
    Fact { property: String, label: String, inverse: bool, identifying: bool, count: usize,
        values: Vec<Named> }
    InputSettings { literal_bytes: usize, entity_ratio: u64, decompression_ratio: u64,
        encoding: Option<String>, contexts: BTreeMap<String, PathBuf> }
    Limits { query_length: usize, words: usize, k: usize, rows: usize, deadline_ms: u64, states: usize,
        patience: u64 }
    Named { term: Term, label: String, class: Option<String> }
    OpenOptions { base_iri: Option<String>, strict: bool, config: Config, progress: Option<Arc<dyn Fn(u64,
        u64) + Send + Sync>> }
    Properties { naming: Vec<String>, typing: Vec<String>, subclass: Vec<String>, hidden: Vec<String> }
    QueryEdge { source: String, predicate: String, label: String, target: String, negated: bool,
        optional: bool }
    QueryGraph { nodes: Vec<QueryNode>, edges: Vec<QueryEdge> }
    QueryNode { id: String, label: String, constant: bool, notes: Vec<String>, at: Vec<usize> }
    RankedEntity { id: String, label: String, class: Option<String>, score: f64, why: String,
        reasons: Vec<EntityReason> }
    RefineRequest { graph: QueryGraph, edit: Option<Edit>, rows: Option<usize>, lang: Option<String> }
    Refined { suggestion: Suggestion, truncated: bool }
    Refinement { group: &'static str, label: String, count: Count, edit: Edit }
    Refinements { complete: bool, options: Vec<Refinement> }
    RefinementsRequest { graph: QueryGraph, at: Vec<usize>, filter: String, lang: Option<String> }
    RelationReport { source: String, property: String, label: String, target: String, count: usize }
    SearchReply { query: String, complete: bool, took_ms: f64, suggestions: Vec<Suggestion>,
        unmatched: Vec<String>, unconnected: Vec<String>, endpoint_requests: Option<usize> }
    SearchRequest { query: String, k: usize, rows: usize, lang: Option<String>, scoring: Scoring,
        explain: bool }
    ServerSettings { path_prefix: String, cors_origins: Vec<String>, token: Option<String>,
        requests_per_minute: Option<NonZeroU32>, behind_proxy: bool, workers: Option<NonZeroUsize>,
        queue: NonZeroUsize, body_kb: usize, timeout_ms: NonZeroU64, reload_ms: u64, log_queries: bool }
    SparqlLimits { time_ms: u64, memory_mb: usize, result_mb: usize, depth: usize, patterns: usize }
    Suggestion { rank: usize, cost: f64, description: String, sparql: String, focus: String,
        graph: QueryGraph, matches: Vec<WordMatch>, ignored: Vec<String>, count: Count, answers: Answers,
        labels: BTreeMap<String, String>, explain: Option<Vec<CostPart>> }
    SummaryReport { triples: usize, entities: usize, prefixes: BTreeMap<String, String>,
        classes: Vec<ClassReport>, relations: Vec<RelationReport>, attributes: Vec<AttributeReport> }
    TransferRates { forward: Option<f32>, backward: Option<f32> }
    WordMatch { text: String, start: usize, end: usize, kind: &'static str, label: String }
}

const _: fn(&Engine, &OpenOptions, &EndpointSource, QueryGraph) -> Result<(), Error> =
    |engine, options, source, graph| {
        let _: Engine = Engine::open(&[PathBuf::new()], options)?;
        let _: Engine = Engine::from_store(&oxigraph::store::Store::new().unwrap(), &Config::read("")?)?;
        let _: Engine = Engine::from_endpoint(&EndpointSource::new(""), &Config::default())?;
        source.clear_journal();
        let _: SearchReply = engine.search(&SearchRequest::new(""))?;
        let _: Refinements = engine.refinements(&RefinementsRequest::new(graph.clone(), vec![0]))?;
        let _: Refined = engine.refine(&RefineRequest::new(graph, None::<Edit>))?;
        let _: ConnectionsReply = engine.connections(&ConnectionsRequest::new(""))?;
        let _: usize = engine.entities(&EntitiesRequest::new(""))?.effort.steps;
        let _: (Vec<Completion>, Vec<String>) = (engine.complete("", 1)?, engine.examples());
        let _: (Option<Card>, BTreeMap<String, String>) =
            (engine.card("", Some(""))?, engine.labels(&[], None));
        let _: (SummaryReport, CoverReport, u64) = (engine.summary(), engine.build_cover(), engine.save("")?);
        let _: (&[String], Option<&str>, usize) =
            (engine.warnings(), engine.endpoint(), engine.triple_count());
        let _: Vec<Triple> = engine.triples().collect();
        let _ = (Metered(std::alloc::System), run_command as fn() -> std::process::ExitCode);
        let _ = [Scoring::Default, Scoring::Path, Scoring::Popularity, Scoring::Matching];
        let _ = [ConnectionMethod::RankJoin, ConnectionMethod::Steiner, ConnectionMethod::Backward];
        let _ = [ConnectionMethod::Bidirectional, ConnectionMethod::Networks];
        let _ = [
            ConnectionPlan::Auto,
            ConnectionPlan::Unranked,
            ConnectionPlan::Sparse,
            ConnectionPlan::Pipelined,
        ];
        let _ = ([EntityMethod::Authority, EntityMethod::Nearby], [Combine::And, Combine::Or]);
        let _: [fn(String) -> Error; 5] =
            [Error::Data, Error::Config, Error::Request, Error::Endpoint, Error::Index];
        let _: (fn(String) -> Error, Option<std::path::PathBuf>) =
            (Error::Internal, Config::default().ranker);
        match engine.sparql("")? {
            Answers::Rows { variables, rows } => {
                drop::<(Vec<String>, Vec<Vec<Option<Term>>>)>((variables, rows))
            }
            Answers::Boolean(_) => {}
        }
        Ok(())
    };

/// Each line has a `graph` that the first release gave for the demo, and the count that came with it.
#[test]
fn released_graphs_give_their_answers() {
    let mut options = OpenOptions::default();
    options.config.limits.deadline_ms = 600_000;
    let engine = Engine::open(&[], &options).unwrap();
    for line in include_str!("fixtures/released-graphs.jsonl").lines() {
        let (count, graph): (usize, QueryGraph) = serde_json::from_str(line).unwrap();
        assert_eq!(
            engine.refine(&RefineRequest::new(graph, None)).unwrap().suggestion.count.value,
            count,
            "{line}"
        );
    }
}
