//! A query as data: nodes and edges to draw it by, and the pattern from which it can be built again.

use super::tree::Translate;
use super::{Condition, Constraint, Form, Namer, Node, Output, Pattern, Query, sentence};
use crate::graph::Path;
use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer, Serialize};
use utoipa::ToSchema;

/// A query as data. Only `pattern` and `output` are read when it is sent back.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct QueryGraph {
    /// One for each variable or constant, focus first.
    #[serde(default, deserialize_with = "ignored")]
    #[schema(required, read_only)]
    pub nodes: Vec<QueryNode>,
    /// One for each triple pattern between them.
    #[serde(default, deserialize_with = "ignored")]
    #[schema(required, read_only)]
    pub edges: Vec<QueryEdge>,
    /// The focus, with the rest of the query below it.
    pub(crate) pattern: Pattern,
    /// What the query returns.
    #[serde(default)]
    pub(crate) output: Form,
    /// The SPARQL is to project no column that is aside.
    #[serde(skip)]
    pub(crate) only_asked: bool,
}

/// With `skip_deserializing`, a field would be missing from the schema.
fn ignored<'de, D: Deserializer<'de>, T>(input: D) -> Result<Vec<T>, D::Error> {
    IgnoredAny::deserialize(input).map(|_| Vec::new())
}

/// A variable or constant of a query.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct QueryNode {
    /// Its variable name.
    pub id: String,
    /// What it stands for.
    pub label: String,
    /// The words fix its value, or its range.
    pub constant: bool,
    /// Its constraints that neither the label nor an edge shows, in words.
    pub notes: Vec<String>,
    /// Its address for edits: a place in one list of constraints after another, from the focus down.
    pub at: Vec<usize>,
}

/// A triple pattern of a query.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct QueryEdge {
    /// The id of its subject.
    pub source: String,
    /// The IRI of its property.
    pub predicate: String,
    /// The property's name.
    pub label: String,
    /// The id of its object.
    pub target: String,
    /// The query asks that there be no such edge.
    pub negated: bool,
    /// An answer need not have it: it is one of two alternatives, or only fills a column.
    pub optional: bool,
}

impl Namer<'_> {
    pub fn form(self, output: &Output) -> Form {
        match output {
            Output::Select => Form::Select,
            Output::Focus => Form::Focus,
            Output::Ask => Form::Ask,
            Output::Plan(plan) => self.plan(plan).map_or_else(|never| match never {}, Form::from),
        }
    }
}

impl QueryGraph {
    /// A query that is yet to be drawn.
    pub(super) fn of(namer: Namer, query: &Query) -> Self {
        let Ok(pattern) = namer.node(&query.node, None);
        Self { pattern, output: namer.form(&query.output), ..Self::default() }
    }

    /// Whether it only lists the things that have some edges, so that further edges take no answer away.
    pub(crate) fn is_plain(&self) -> bool {
        fn is_plain(pattern: &Pattern) -> bool {
            pattern.constraints.iter().all(|condition| match condition {
                Condition::Edge(hop) => is_plain(&hop.node),
                other => matches!(
                    other,
                    Condition::Class(_)
                        | Condition::OneOf(_)
                        | Condition::Text { .. }
                        | Condition::Compare { .. }
                ),
            })
        }
        self.output == Form::Select && is_plain(&self.pattern)
    }

    pub(super) fn add_node(
        &mut self,
        namer: Namer,
        id: &str,
        node: &Node,
        path: Option<&Path>,
        at: &[usize],
    ) {
        let filter = |constraint: &Constraint| match constraint {
            Constraint::Text { wording, .. } if namer.phrases.is_english() => {
                Some(format!("contains {}", sentence::quoted(wording)))
            }
            Constraint::Compare { scale, test } => Some(namer.limited(test, *scale)),
            Constraint::Text { .. } | Constraint::Letters { .. } => Some(namer.describe(constraint)),
            _ => None,
        };
        let filters: Vec<_> = node.constraints.iter().filter_map(filter).collect();
        let name = node.constants().and_then(|_| namer.name(node));
        let is_unseen = |constraint: &&Constraint| match constraint {
            Constraint::Class(class) => Some(*class) != node.class(),
            Constraint::OneOf(_) => name.is_none(),
            Constraint::Not { node: other } => other.edges().next().is_none(),
            Constraint::Either { left: a, right: b } => {
                a.edges().next().is_none() || b.edges().next().is_none()
            }
            other => matches!(
                other,
                Constraint::Language { .. }
                    | Constraint::Versus { .. }
                    | Constraint::Spatial { .. }
                    | Constraint::Measure { .. }
                    | Constraint::Rank { .. }
            ),
        };
        let notes = node.constraints.iter().filter(is_unseen).map(|unseen| namer.describe(unseen)).collect();
        let constant = name.is_some() || !filters.is_empty();
        let label = match name {
            Some((_, name)) => name,
            None if filters.is_empty() => namer.node_title(node, path),
            None => filters.join(", "),
        };
        self.nodes.push(QueryNode { id: id.to_owned(), label, constant, notes, at: at.to_vec() });
    }

    pub(super) fn add_edge(&mut self, namer: Namer, from: &str, path: &Path, to: &str) {
        let step = path.steps[0];
        let (source, target) = if step.inverse { (to, from) } else { (from, to) };
        self.edges.push(QueryEdge {
            source: source.to_owned(),
            predicate: namer.graph.terms.text(step.predicate).to_owned(),
            label: namer.summary.property(step.predicate).label.clone(),
            target: target.to_owned(),
            negated: false,
            optional: false,
        });
    }

    pub(super) fn add_column(
        &mut self,
        namer: Namer,
        of: &QueryNode,
        place: usize,
        path: &Path,
        id: &str,
        label: String,
    ) {
        let at = [&of.at[..], &[place]].concat();
        self.nodes.push(QueryNode { id: id.to_owned(), label, constant: false, notes: Vec::new(), at });
        self.add_edge(namer, &of.id, path, id);
        self.edges.last_mut().into_iter().for_each(|edge| edge.optional = true);
    }

    /// Gives each node inside a negation, alternative or figure the address of that whole constraint.
    pub(super) fn finished(mut self) -> Self {
        for node in &mut self.nodes {
            let depth = (0..=node.at.len())
                .rfind(|&depth| self.pattern.get(&node.at[..depth]).is_some())
                .unwrap_or(0);
            let holder = self.pattern.get(&node.at[..depth]);
            let inside = node.at.get(depth).and_then(|&place| holder?.constraints.get(place));
            node.at.truncate(depth + usize::from(inside.is_some()));
            if let Some(Condition::Either { .. }) = inside {
                let touching =
                    self.edges.iter_mut().filter(|edge| edge.source == node.id || edge.target == node.id);
                touching.for_each(|edge| edge.optional = true);
            }
        }
        self
    }
}
