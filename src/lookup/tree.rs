//! One level of a hierarchy, with the way to it from the top.

use crate::dataset::Dataset;
use crate::graph::{Path, Repeat, TermId};
use crate::query::PathNames;
use crate::summary::{Link, Standing};
use serde::Serialize;
use std::cmp::Reverse;
use utoipa::ToSchema;

/// A thesaurus is a graph's content if it holds one in this many of its IRIs and blank nodes.
const CONTENT_SHARE: usize = 4;

/// The place of something in a hierarchy.
#[derive(Default, Serialize, ToSchema)]
pub(crate) struct Level {
    /// From a root down to the thing itself.
    above: Vec<Branch>,
    /// The first of its children or, for no thing, of the roots, by label.
    below: Vec<Branch>,
    /// How many of those there are.
    total: usize,
    /// The way from a thing to its parent, as a query's `graph` writes it.
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<PathNames>,
}

#[derive(Serialize, ToSchema)]
struct Branch {
    id: String,
    label: String,
    /// The number of its children.
    below: usize,
}

impl Dataset {
    /// With no id, the roots of the hierarchy that is the graph's content. None if the data lacks the id.
    pub fn level(&self, id: Option<&str>, lang: Option<&str>) -> Option<Level> {
        let (graph, summary, namer) = (&*self.graph, &self.summary, self.namer(lang));
        let thing = match id {
            Some(id) => Some(self.entity(id)?),
            None => None,
        };
        let next = |term, path: &Path| {
            let is_shown =
                |&end: &TermId| end != term && graph.terms.is_iri(end) && !summary.is_deprecated(graph, end);
            Vec::from_iter(graph.reach(term, path).iter().copied().filter(is_shown))
        };
        let suits = |link: &&Link| match thing {
            Some(thing) => {
                [link.path.clone(), link.path.reversed()].iter().any(|way| !next(thing, way).is_empty())
            }
            None => self.is_content(link),
        };
        let is_upward = |link: &&Link| {
            link.hierarchy.is_some_and(|way| !way.downward)
                && link.path.repeat == Repeat::Once
                && link.standing != Standing::Partial
        };
        let order =
            |link: &&Link| (link.hierarchy.map(|way| way.of_kinds), graph.size(link.step().predicate));
        let Some(link) = summary.schema.links.iter().filter(is_upward).filter(suits).max_by_key(order) else {
            return Some(Level::default());
        };
        let (up, down) = (&link.path, &link.path.reversed());
        let branch = |term| Branch {
            id: graph.terms.public_id(term),
            label: namer.label(term),
            below: next(term, down).len(),
        };
        let mut above = Vec::from_iter(thing);
        while let Some(parent) = above.last().and_then(|&last| {
            next(last, up)
                .into_iter()
                .filter(|parent| !above.contains(parent))
                .min_by_key(|&parent| Reverse(graph.degree(parent)))
        }) {
            above.push(parent);
        }
        let is_root = |&top: &TermId| {
            graph.terms.is_iri(top) && next(top, up).is_empty() && !next(top, down).is_empty()
        };
        let roots = || graph.starts(down).iter().copied().filter(is_root).collect();
        let mut below = thing.map_or_else(roots, |thing| next(thing, down));
        below.sort_by_cached_key(|&term| namer.label(term).to_lowercase());
        Some(Level {
            above: above.into_iter().rev().map(branch).collect(),
            total: below.len(),
            path: Some(PathNames::of(graph, up)),
            below: below.into_iter().take(self.limits.rows).map(branch).collect(),
        })
    }

    /// Whether the things in a hierarchy are what the graph is about, and not just its schema.
    fn is_content(&self, link: &Link) -> bool {
        let schema = &self.summary.schema;
        if schema.subclass.contains(&link.step().predicate) {
            return schema.classes_are_data;
        }
        let members = self.graph.sources(link.step()).len();
        link.hierarchy.is_some_and(|way| way.of_kinds) && members * CONTENT_SHARE >= self.summary.kinds.len()
    }
}
