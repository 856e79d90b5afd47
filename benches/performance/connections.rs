//! The methods of `connections` beside each other, on keywords drawn from entities that lie close together.

use crate::dataset::Dataset;
use crate::report::{Report, Times, ratio, size, time};
use crate::sampled;
use anyhow::Result;
use keysparq::ConnectionMethod::{self, Backward, Bidirectional, Networks, RankJoin, Steiner};
use keysparq::ConnectionPlan::{self, Auto, Pipelined, Sparse, Unranked};
use keysparq::{ConnectionsReply, ConnectionsRequest, Engine};
use oxrdf::{Term, vocab::rdf};
use std::collections::HashMap;
use std::time::Instant;

/// For each number of keywords.
const QUERIES: usize = 15;

/// Some keywords, and the entities that they were drawn from.
struct Query {
    text: String,
    entities: Vec<String>,
}

/// One method's replies to some queries.
struct Run(Vec<ConnectionsReply>);

impl Run {
    fn new(
        engine: &Engine,
        queries: &[Query],
        method: ConnectionMethod,
        plan: ConnectionPlan,
    ) -> Result<Self> {
        let ask = |query: &Query| {
            let mut request = ConnectionsRequest::new(&query.text);
            (request.method, request.plan) = (Some(method), plan);
            engine.connections(&request)
        };
        queries.first().map(ask).transpose()?;
        Ok(Self(queries.iter().map(ask).collect::<Result<_, _>>()?))
    }

    fn seconds(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|reply| reply.work.search_ms / 1e3)
    }

    fn mean(&self) -> f64 {
        self.seconds().sum::<f64>() / self.0.len() as f64
    }

    fn median(&self) -> f64 {
        Times::new(self.seconds().collect()).median()
    }

    fn count(&self, holds: impl Fn(usize, &ConnectionsReply) -> bool) -> String {
        let count = self.0.iter().enumerate().filter(|(place, reply)| holds(*place, reply)).count();
        format!("{count}/{}", self.0.len())
    }
}

pub fn run(data: &Dataset, report: &mut Report) -> Result<()> {
    if !data.suits_baselines() {
        return Ok(());
    }
    let engine = data.engine()?;
    let queries = queries(engine);
    if queries.is_empty() {
        return Ok(());
    }
    let run = |method, plan| Run::new(engine, &queries, method, plan);
    let unstored = run(RankJoin, Auto)?;
    let started = Instant::now();
    let cover = engine.build_cover();
    let cells = [
        ("Build", time(started.elapsed().as_secs_f64())),
        ("Size", size(cover.bytes as f64)),
        ("Unpruned paths", cover.unpruned_paths.to_string()),
        ("Kept", cover.paths.to_string()),
        ("Stored", cover.stored_paths.to_string()),
        ("Kept / unpruned", ratio(cover.paths as f64 / cover.unpruned_paths as f64)),
    ];
    report.row("The 2-hop cover", data, cells);

    let (ranked, bidirectional, hybrid) =
        (run(RankJoin, Auto)?, run(Bidirectional, Auto)?, run(Networks, Auto)?);
    let (sparse, pipelined) = (run(Networks, Sparse)?, run(Networks, Pipelined)?);
    for (name, run) in [
        ("rank-join", &ranked),
        ("rank-join, no stored cover", &unstored),
        ("rank-join, unranked", &run(RankJoin, Unranked)?),
        ("steiner", &run(Steiner, Auto)?),
        ("backward", &run(Backward, Auto)?),
        ("bidirectional", &bidirectional),
        ("networks, Hybrid", &hybrid),
        ("networks, Sparse", &sparse),
        ("networks, Global Pipelined", &pipelined),
    ] {
        let has_origin = |place: usize, reply: &ConnectionsReply| {
            let ids =
                reply.connections.iter().map(|found| Vec::from_iter(found.nodes.iter().map(|node| &node.id)));
            ids.into_iter().any(|ids| queries[place].entities.iter().all(|entity| ids.contains(&entity)))
        };
        let cells = [
            ("Method", name.to_owned()),
            ("Median", time(run.median())),
            ("Mean", time(run.mean())),
            (
                "Median reply",
                time(Times::new(run.0.iter().map(|reply| reply.took_ms / 1e3).collect()).median()),
            ),
            ("Complete", run.count(|_, reply| reply.complete)),
            ("Found any", run.count(|_, reply| !reply.connections.is_empty())),
            ("Origin in top 10", run.count(has_origin)),
        ];
        report.row("Connections", data, cells);
    }
    let all = ("2 to 4".to_owned(), 0..queries.len());
    for (keywords, part) in (0..3).map(|n| ((n + 2).to_string(), n * QUERIES..(n + 1) * QUERIES)).chain([all])
    {
        let [fast, slow] = [&ranked, &bidirectional].map(|run| Run(run.0[part.clone()].to_vec()));
        let cells = [
            ("Keywords", keywords),
            ("rank-join, mean", time(fast.mean())),
            ("bidirectional, mean", time(slow.mean())),
            ("Faster by means", ratio(slow.mean() / fast.mean())),
            ("Faster by medians", ratio(slow.median() / fast.median())),
        ];
        report.row("Rank join beside bidirectional search", data, cells);
    }
    let faster: Vec<_> = sparse.seconds().zip(pipelined.seconds()).map(|(s, p)| (s.min(p), p < s)).collect();
    let cells = [
        ("Chose Global Pipelined", hybrid.count(|_, reply| reply.work.plan == Pipelined)),
        ("Chose the faster", hybrid.count(|place, reply| (reply.work.plan == Pipelined) == faster[place].1)),
        ("Mean", time(hybrid.mean())),
        (
            "Mean of a perfect choice",
            time(faster.iter().map(|best| best.0).sum::<f64>() / faster.len() as f64),
        ),
    ];
    report.row("Hybrid's choice", data, cells);
    Ok(())
}

/// Queries of two, then three, then four keywords, or none if the graph has too few linked names. Each
/// keyword is a short name or one word of a long one, up to three random links from an earlier keyword.
fn queries(engine: &Engine) -> Vec<Query> {
    let (mut numbers, mut entities) = (HashMap::new(), Vec::<(String, Vec<String>, Vec<usize>)>::new());
    let mut number = |term: Term, entities: &mut Vec<_>| {
        *numbers.entry(term).or_insert_with_key(|term| {
            entities.push((term.to_string().trim_matches(['<', '>']).to_owned(), Vec::new(), Vec::new()));
            entities.len() - 1
        })
    };
    for triple in engine.triples().filter(|triple| triple.predicate != rdf::TYPE) {
        if !triple.object.is_literal() {
            let (a, b) = (number(triple.subject.into(), &mut entities), number(triple.object, &mut entities));
            entities[a].2.push(b);
            entities[b].2.push(a);
        } else if let Some((subject, name)) = sampled::name(triple) {
            let subject = number(subject, &mut entities);
            entities[subject].1 = name;
        }
    }
    let mut rng = fastrand::Rng::with_seed(1);
    let mut draw = |keywords: usize| {
        let mut chosen = vec![rng.choice(0..entities.len())?];
        while chosen.len() < keywords {
            let from = *rng.choice(&chosen)?;
            chosen.push((0..rng.usize(1..=3)).try_fold(from, |at, _| rng.choice(&entities[at].2).copied())?);
        }
        let mut words = Vec::new();
        for name in chosen.iter().map(|&entity| &entities[entity].1) {
            let long: Vec<_> = name.iter().filter(|word| word.len() > 4).collect();
            let word = if name.len() > 3 { rng.choice(long)?.clone() } else { name.join(" ") };
            if word.is_empty() || words.contains(&word) {
                return None;
            }
            words.push(word);
        }
        let text = format!("\"{}\"", words.join("\" \""));
        Some(Query { text, entities: chosen.iter().map(|&entity| entities[entity].0.clone()).collect() })
    };
    let sizes = (2..=4).flat_map(|keywords| [keywords; QUERIES]);
    sizes.map(|keywords| (0..1000).find_map(|_| draw(keywords))).collect::<Option<_>>().unwrap_or_default()
}
