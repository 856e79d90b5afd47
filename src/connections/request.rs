//! Runs one search for connections and presents what it finds.

use super::reply::{
    Connection, ConnectionEdge, ConnectionKeyword, ConnectionNode, ConnectionShape, ConnectionWork,
    ConnectionsReply,
};
use super::{
    ConnectionLimits, ConnectionMethod as Method, ConnectionPlan as Plan, DataGraph, Fact, Found, Keyword,
    MOST_KEYWORDS, Piece, Task, Tree,
};
use crate::dataset::{Dataset, milliseconds};
use crate::error::Error;
use crate::graph::TermId;
use crate::keywords;
use crate::limits::check;
use crate::query::{Evaluator, Namer};
use std::collections::HashMap;
use std::time::{Duration, Instant};

/// A search for the facts that connect some things.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ConnectionsRequest {
    /// Up to eight keywords: names, words, classes or `property:value`.
    pub query: String,
    /// The most connections to return.
    pub k: usize,
    /// By default `rank-join`, and then `bidirectional` if that finds nothing.
    pub method: Option<Method>,
    /// The order in which the method works.
    pub plan: Plan,
    /// Accept connections that lack some keywords. It needs `networks`, and makes that the default.
    pub any: bool,
    /// Return every connection, whatever `k` is. It needs `networks`, and makes that the default.
    pub all: bool,
    /// The language tag in which labels are wanted.
    pub lang: Option<String>,
}

impl ConnectionsRequest {
    /// The ten best connections, by the default method.
    pub fn new(query: impl Into<String>) -> Self {
        Self {
            query: query.into(),
            k: 10,
            method: None,
            plan: Plan::Auto,
            any: false,
            all: false,
            lang: None,
        }
    }

    /// The method to try first, if the options suit it.
    fn first_method(&self) -> Result<Method, Error> {
        let options = [
            (self.any, "any", Method::Networks, "networks"),
            (self.all, "all", Method::Networks, "networks"),
            (matches!(self.plan, Plan::Sparse | Plan::Pipelined), "this plan", Method::Networks, "networks"),
            (self.plan == Plan::Unranked, "this plan", Method::RankJoin, "rank-join"),
        ];
        let mut given = options.iter().filter(|option| option.0);
        let method = self.method.or(given.clone().next().map(|option| option.2)).unwrap_or(Method::RankJoin);
        match given.find(|option| option.2 != method) {
            Some((_, option, _, name)) => Err(Error::Request(format!("{option} needs the method {name}"))),
            None => Ok(method),
        }
    }
}

impl Dataset {
    pub fn connections(
        &self,
        data: &DataGraph,
        limits: &ConnectionLimits,
        request: &ConnectionsRequest,
    ) -> Result<ConnectionsReply, Error> {
        let started = Instant::now();
        let mut method = request.first_method()?;
        check("k", request.k, self.limits.k)?;
        let typed = self.read(&request.query)?;
        let mut words = self.index.keywords(&self.graph, &self.summary, &self.synonyms, &typed);
        let reading = started.elapsed();

        let mut keywords = Vec::new();
        words.found.retain(|found| {
            let keyword = Keyword::new(&data.links, found.entities.iter().map(|e| (e.entity, e.relevance)));
            let is_linked = !keyword.is_empty();
            if is_linked {
                keywords.push(keyword)
            } else {
                words.unmatched.push(found.text.clone())
            }
            is_linked
        });
        check("the number of keywords", keywords.len(), MOST_KEYWORDS)?;

        // One more than may be shown tells whether all have been.
        let k = if request.all { limits.results.saturating_add(1) } else { request.k };
        let time = Duration::from_millis(self.limits.deadline_ms).mul_f64(0.9).saturating_sub(reading);
        let attempt = |method, time: Duration| {
            data.prepare(method);
            let begun = Instant::now();
            let task = Task { keywords: &keywords, k, method, plan: request.plan, any: request.any, limits };
            (data.search(task, begun.checked_add(time)), begun.elapsed())
        };
        let has_fallback =
            request.method.is_none() && request.plan == Plan::Auto && method == Method::RankJoin;
        let (mut found, mut searching) = attempt(method, if has_fallback { time / 3 * 2 } else { time });
        if has_fallback && found.trees.is_empty() && k > 0 && !keywords.is_empty() {
            method = Method::Bidirectional;
            let (further, taken) = attempt(method, time.saturating_sub(searching));
            (found, searching) = (Found { steps: found.steps + further.steps, ..further }, searching + taken);
        }
        let too_many = request.all && found.trees.len() == k && found.trees.pop().is_some();

        let namer = self.namer_for(request.lang.as_deref(), &typed);
        let presenter = Presenter { namer, keywords: &words.found };
        let (connections, shapes) = presenter.present(data, &found.trees);
        let describe = |keyword: &keywords::Keyword| ConnectionKeyword {
            text: keyword.text.clone(),
            matches: keyword.entities.len(),
        };
        Ok(ConnectionsReply {
            query: request.query.clone(),
            method,
            complete: found.complete && !too_many,
            keywords: words.found.iter().map(describe).collect(),
            unmatched: words.unmatched,
            connections,
            shapes,
            work: ConnectionWork { plan: found.plan, steps: found.steps, search_ms: milliseconds(searching) },
            took_ms: milliseconds(started.elapsed()),
        })
    }
}

struct Presenter<'a> {
    namer: Namer<'a>,
    keywords: &'a [keywords::Keyword],
}

impl Presenter<'_> {
    fn present(&self, data: &DataGraph, trees: &[(f64, Tree)]) -> (Vec<Connection>, Vec<ConnectionShape>) {
        let Namer { graph, summary, .. } = self.namer;
        let evaluator = Evaluator::new(graph, summary, None);
        let (mut connections, mut shapes, mut places) = (Vec::new(), Vec::new(), HashMap::new());
        for (rank, (score, tree)) in (1..).zip(trees) {
            let piece = Piece::new(graph, summary, &data.links, self.keywords, tree);
            let query = piece.query(&evaluator, self.keywords);
            let shape = *places.entry(query.node.shape).or_insert_with(|| {
                let (description, sparql) = (self.namer.sentence(&query), self.namer.write(&query).sparql);
                shapes.push(ConnectionShape { description, sparql, ranks: Vec::new() });
                shapes.len() - 1
            });
            shapes[shape].ranks.push(rank);
            let facts = piece.links.iter().map(|link| link.1.iter().map(|&fact| self.edge(fact)));
            connections.push(Connection {
                rank,
                score: (score * 1e6).round() / 1e6,
                shape,
                nodes: piece.entities.iter().map(|&entity| self.node(entity)).collect(),
                edges: facts.clone().flat_map(|facts| facts.take(1)).collect(),
                also: facts.flat_map(|facts| facts.skip(1)).collect(),
            });
        }
        (connections, shapes)
    }

    fn id(&self, term: TermId) -> String {
        self.namer.graph.terms.public_id(term)
    }

    fn node(&self, entity: TermId) -> ConnectionNode {
        let matched = self.keywords.iter().filter(|keyword| keyword.get(entity).is_some());
        let class = self.namer.summary.kind(entity).filter(|kind| kind.term.is_some());
        ConnectionNode {
            id: self.id(entity),
            label: self.namer.label(entity),
            class: class.map(|class| class.label.clone()),
            keywords: matched.map(|keyword| keyword.text.clone()).collect(),
        }
    }

    fn edge(&self, fact: Fact) -> ConnectionEdge {
        let [source, predicate, target] = fact.map(|term| self.id(term));
        ConnectionEdge {
            source,
            predicate,
            label: self.namer.summary.property(fact[1]).label.clone(),
            target,
        }
    }
}
