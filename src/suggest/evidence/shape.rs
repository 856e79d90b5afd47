//! The features of a query's own form and of its answers, whatever words led to it.

use crate::graph::TermId;
use crate::query::{Aggregate, Constraint, Edge, Layout, Node, Output, Query};
use crate::ranking::Features;
use crate::suggest::Space;
use crate::summary::{ClassId, Role};

/// All that a query names of the schema.
#[derive(Default)]
pub(super) struct Named {
    pub properties: Vec<TermId>,
    pub classes: Vec<ClassId>,
}

pub(super) fn add(features: &mut Features, name: impl ToString, amount: impl Into<f64>) {
    let amount = amount.into() as f32;
    if amount != 0.0 && amount.is_finite() {
        *features.entry(name.to_string()).or_default() += amount;
    }
}

pub(super) fn number(count: usize) -> f64 {
    count as f64
}

impl Space<'_> {
    pub(super) fn shape(&self, query: &Query, features: &mut Features) -> Named {
        let (mut named, mut open) = (Named::default(), vec![(&*query.node, 0)]);
        let mut depth = 0;
        while let Some((node, level)) = open.pop() {
            depth = depth.max(level);
            for constraint in &node.constraints {
                add(features, format_args!("has.{}", self.sort_of(constraint)), 1);
                open.extend(constraint.nodes().into_iter().map(|below| (&**below, level + 1)));
                match constraint {
                    Constraint::Class(class) => named.classes.push(*class),
                    Constraint::Edge(edge) => named.properties.push(edge.path.steps[0].predicate),
                    Constraint::Not { node } => {
                        add(features, "has.negated_parts", number(node.constraints.len()))
                    }
                    _ => {}
                }
            }
        }
        add(features, "depth", depth);
        let (form, routes) = match &query.output {
            Output::Select | Output::Focus => ("list", Vec::new()),
            Output::Ask => ("verdict", Vec::new()),
            Output::Total(figure) => {
                (if figure.route.is_empty() { "count" } else { "total" }, vec![&figure.route])
            }
            Output::Table(figure) => ("table", vec![&figure.route]),
            Output::Layout(layout) => {
                self.layout(layout, features);
                ("layout", layout.columns.iter().map(|column| &column.route).collect())
            }
        };
        add(features, format_args!("form.{form}"), 1);
        named.properties.extend(routes.into_iter().flatten().map(|edge| edge.path.steps[0].predicate));
        self.root(&query.node, features);
        named
    }

    fn sort_of(&self, constraint: &Constraint) -> &'static str {
        match constraint {
            Constraint::Class(_) => "class",
            Constraint::OneOf(terms) if terms.len() > 1 => "choice",
            Constraint::OneOf(_) => "constant",
            Constraint::Text { .. } => "text",
            Constraint::Compare { .. } => "comparison",
            Constraint::Edge(edge) if edge.node.constraints.is_empty() => "free_edge",
            Constraint::Edge(edge) if self.is_topic(edge) => "topic",
            Constraint::Edge(Edge { path, .. }) if self.graph.shortcut(path.steps[0].predicate).is_some() => {
                "shortcut"
            }
            Constraint::Edge(_) => "edge",
            Constraint::Not { .. } => "negation",
            Constraint::Either { .. } => "union",
            Constraint::Measure { .. } => "measure",
            Constraint::Rank { .. } => "rank",
            _ => "other",
        }
    }

    fn is_topic(&self, edge: &Edge) -> bool {
        matches!(edge.node.constraints[..], [Constraint::Text { .. }])
            && edge.path.steps.iter().all(|step| self.summary.property(step.predicate).topic)
    }

    fn root(&self, node: &Node, features: &mut Features) {
        let Some(&member) = node.members.first() else { return add(features, "root.empty", 1) };
        add(features, "root.size", number(node.size).ln_1p());
        add(features, "root.branches", number(node.edges().count()));
        let Some(kind) = self.summary.kind_id(member) else {
            let property =
                node.edges().next().map(|edge| self.summary.property(edge.path.steps[0].predicate));
            add(features, "root.key", property.is_some_and(|property| property.is_key()));
            add(features, "root.figure", property.is_some_and(|property| property.scale.is_some()));
            return add(
                features,
                format!("root.{:?}", property.map_or(Role::Plain, |property| property.role)).to_lowercase(),
                1,
            );
        };
        add(features, "root.share", number(node.size) / number(self.summary.extent(kind).len()));
        add(features, "root.named", self.summary.names(self.graph, member).next().is_some());
        add(features, "root.people", self.summary.bit(member).meets(self.grammar.people));
        let class = node.class().map_or(self.summary.class(kind), |class| self.summary.class(class));
        add(features, "root.prominence", class.prominence);
        add(features, "root.behind", class.behind);
        add(features, "root.classed", node.class().is_some());
        add(features, "root.mixed", self.summary.common_class(&node.members).is_none());
        add(features, "root.middle", self.summary.middles.has(member));
        add(features, "root.bare", self.graph.fan(member, false).next().is_none());
        add(features, "root.degree", number(self.graph.degree(member)).ln_1p());
    }

    fn layout(&self, layout: &Layout, features: &mut Features) {
        let is_grouped = layout.columns.iter().any(|column| column.figure.is_some());
        for (place, column) in layout.columns.iter().enumerate() {
            let last = column
                .route
                .last()
                .map(|edge| (edge.path.steps[0], self.summary.property(edge.path.steps[0].predicate)));
            let is_value = last.is_some_and(|(step, _)| {
                self.graph
                    .sources(step.reversed())
                    .first()
                    .is_some_and(|&end| self.graph.terms.is_literal(end))
            });
            let sort = match column.figure {
                Some(figure) => format!("{figure:?}").to_lowercase(),
                None => format!(
                    "{}{}",
                    if is_grouped { "group_" } else { "" },
                    if is_value { "value" } else { "thing" }
                ),
            };
            let roles = [
                ("asked", !column.aside),
                ("aside", column.aside),
                ("first", place == 0),
                ("sorted", column.order.is_some()),
                ("tested", !column.tests.is_empty()),
            ];
            for (role, _) in roles.into_iter().filter(|role| role.1) {
                add(features, format_args!("column.{role}"), 1);
                add(features, format_args!("column.{role}.{sort}"), 1);
                add(
                    features,
                    format_args!("column.{role}.key"),
                    is_value && last.is_some_and(|(_, property)| property.is_key()),
                );
                add(
                    features,
                    format_args!("column.{role}.hops"),
                    number(column.route.len() - usize::from(is_value)),
                );
            }
            add(features, "column.counted_value", is_value && column.figure == Some(Aggregate::Count));
            add(
                features,
                "column.name_parts",
                last.is_some_and(|(_, property)| property.role == Role::NamePart),
            );
            add(features, "column.names", last.is_some_and(|(_, property)| property.role == Role::Name));
            add(features, "column.calculated", column.with.is_some() || column.part.is_some());
        }
        add(features, "slice", layout.limit.unwrap_or(0));
    }
}
