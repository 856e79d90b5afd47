//! Keywords to connecting subgraphs: top-k search on the data graph itself.
//!
//! Every method reads the same [`Links`] and [`Keyword`]s, and offers [`Tree`]s to the same list of the
//! best. They differ in what a tree costs and in how they find the cheapest; `docs/connections.md`
//! compares them.

mod banks;
mod budget;
mod cover;
mod links;
mod method;
mod networks;
mod rank_join;
mod reply;
mod request;
mod shape;
mod steiner;
#[cfg(test)]
mod tests;
mod tree;
mod weights;

pub use cover::CoverReport;
pub use method::{ConnectionLimits, ConnectionMethod, ConnectionPlan};
pub use reply::{
    Connection, ConnectionEdge, ConnectionKeyword, ConnectionNode, ConnectionShape, ConnectionWork,
    ConnectionsReply,
};
pub use request::ConnectionsRequest;
pub(crate) use shape::{Fact, Piece};
pub(crate) use tree::{Keyword, Tree};

use crate::graph::{BadSection, Graph, SectionWriter, Sections, TermId};
use crate::summary::Summary;
use budget::Budget;
use cover::Cover;
use links::Links;
use std::sync::OnceLock;
use std::time::Instant;
use tree::{Best, Cost, LINK, Mask, NEVER};
use weights::{Schema, Weights};

/// The exact methods keep a table or an operator for each set of keywords.
pub(crate) const MOST_KEYWORDS: usize = 8;

/// The links in the longest path that the cover stores.
const COVER_DEPTH: usize = 2;

/// One search in progress.
struct Search<'a> {
    links: &'a Links,
    keywords: &'a [Keyword],
    best: Best,
    budget: Budget,
}

impl Search<'_> {
    fn all(&self) -> Mask {
        (1 << self.keywords.len()) - 1
    }
}

/// What to look for, and how.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    /// Up to [`MOST_KEYWORDS`], each with elements.
    pub keywords: &'a [Keyword],
    pub k: usize,
    pub method: ConnectionMethod,
    pub plan: ConnectionPlan,
    /// A result need not have every keyword.
    pub any: bool,
    pub limits: &'a ConnectionLimits,
}

pub(crate) struct Found {
    /// With their scores, highest first.
    pub trees: Vec<(f64, Tree)>,
    /// The plan that ran.
    pub plan: ConnectionPlan,
    pub steps: usize,
    /// The search was not cut short.
    pub complete: bool,
}

/// The data graph, with what each method derives from it when it is first used.
pub(crate) struct DataGraph {
    pub links: Links,
    schema: OnceLock<Schema>,
    weights: OnceLock<Weights>,
    cover: OnceLock<Cover>,
}

impl From<Links> for DataGraph {
    fn from(links: Links) -> Self {
        Self { links, schema: OnceLock::new(), weights: OnceLock::new(), cover: OnceLock::new() }
    }
}

/// Types and ontology are left out: through them, everything is next to everything.
fn is_relation(summary: &Summary, predicate: TermId) -> bool {
    let property = summary.property(predicate);
    (!property.schema || property.purpose == crate::summary::Purpose::Plumbing)
        && !summary.schema.typing.contains(&predicate)
}

impl DataGraph {
    pub fn new(graph: &Graph, summary: &Summary) -> Self {
        let kind =
            |term| summary.kind_id(term).filter(|&kind| !summary.class(kind).schema).map(|kind| kind.0);
        Links::new(graph, |predicate| is_relation(summary, predicate), kind).into()
    }

    fn schema(&self) -> &Schema {
        self.schema.get_or_init(|| Schema::new(&self.links))
    }

    fn weights(&self) -> &Weights {
        self.weights.get_or_init(|| Weights::new(&self.links, self.schema()))
    }

    /// Derives what a method needs, so that no search's deadline has to allow for it.
    pub fn prepare(&self, method: ConnectionMethod) {
        match method {
            ConnectionMethod::RankJoin => {}
            ConnectionMethod::Networks => _ = self.schema(),
            _ => _ = self.weights(),
        }
    }

    pub fn build_cover(&self) -> CoverReport {
        self.cover.get_or_init(|| Cover::new(&self.links, COVER_DEPTH)).report(&self.links)
    }

    /// Saves the cover, if it has been built, with the links whose numbers it uses.
    pub fn save(&self, out: &mut SectionWriter<'_>) -> std::io::Result<()> {
        self.cover.get().map_or(Ok(()), |cover| self.links.save(out).and_then(|()| cover.save(out)))
    }

    /// None if the index was saved without a cover.
    pub fn restore(saved: &Sections) -> Result<Option<Self>, BadSection> {
        if saved.array::<u8>("connections.terms").is_err() {
            return Ok(None);
        }
        let links = Links::restore(saved)?;
        Ok(Some(Self { cover: Cover::restore(saved, &links, COVER_DEPTH)?.into(), ..links.into() }))
    }

    pub fn search(&self, task: Task<'_>, deadline: Option<Instant>) -> Found {
        let Task { keywords, k, method, mut plan, any, limits } = task;
        let by_relevance = method == ConnectionMethod::Networks;
        let horizon = (limits.horizon * f64::from(LINK)).min(NEVER.into()) as Cost;
        let best = Best::new(k, if by_relevance { NEVER } else { horizon });
        let mut search =
            Search { links: &self.links, keywords, best, budget: Budget::new(limits.steps, deadline) };
        match method {
            _ if k == 0 || keywords.is_empty() => {}
            ConnectionMethod::RankJoin => {
                let unstored = Cover::unstored(COVER_DEPTH);
                let cover = self.cover.get().unwrap_or(&unstored);
                rank_join::run(&mut search, cover, limits.length, plan != ConnectionPlan::Unranked);
            }
            ConnectionMethod::Steiner => steiner::run(&mut search, self.weights()),
            ConnectionMethod::Backward => banks::backward(&mut search, self.weights()),
            ConnectionMethod::Bidirectional => banks::bidirectional(&mut search, self.weights()),
            ConnectionMethod::Networks => {
                plan = networks::run(&mut search, self.schema(), k, limits.size, any, plan);
            }
        }
        let score = |cost| if by_relevance { networks::score(cost) } else { tree::score(cost) };
        let trees = search.best.into_ranked().map(|(cost, tree)| (score(cost), tree)).collect();
        Found { trees, plan, steps: search.budget.spent, complete: !search.budget.exhausted }
    }
}
