//! The features of a query's own form and of its answers, whatever words led to it.

use crate::graph::{Step, TermId};
use crate::language::LABEL_WORDS;
use crate::query::{Aggregate, Constraint, Edge, Layout, Node, Plan, Query, Shape};
use crate::ranking::features::{ColumnJob, ColumnSort, ConstraintSort as Sort, Feature as F, Features, Form};
use crate::suggest::space::Space;
use crate::summary::{ClassId, Role, Unit};

/// All that a query names of the schema.
#[derive(Default)]
pub(super) struct Named {
    pub properties: Vec<TermId>,
    pub classes: Vec<ClassId>,
}

pub(super) fn number(count: usize) -> f64 {
    count as f64
}

pub(super) fn shape(space: &Space, query: &Query, features: &mut Features) -> Named {
    let (mut named, mut open) = (Named::default(), vec![(&*query.node, 0)]);
    let mut depth = 0;
    while let Some((node, level)) = open.pop() {
        depth = depth.max(level);
        for constraint in &node.constraints {
            features.add(F::Has(sort_of(space, constraint)), 1);
            open.extend(constraint.nodes().into_iter().map(|below| (&**below, level + 1)));
            match constraint {
                Constraint::Class(class) => named.classes.push(*class),
                Constraint::Edge(edge) => named.properties.push(edge.path.steps[0].predicate),
                Constraint::Not { node } => features.add(F::NegatedParts, number(node.constraints.len())),
                Constraint::Measure { figure, .. } | Constraint::Rank { figure, .. } => {
                    named.properties.extend(figure.route.iter().map(|edge| edge.path.steps[0].predicate))
                }
                _ => {}
            }
            features.add(F::BackwardEdges, constraint.edge().is_some_and(|edge| edge.path.steps[0].inverse));
        }
    }
    features.add(F::Depth, depth);
    // The columns of a plan with several levels are those of its first.
    let first = |plan: &Plan| Plan { stages: plan.stages[..1].to_vec(), ..plan.clone() }.layout();
    query
        .output
        .plan()
        .and_then(|plan| plan.layout().or_else(|| first(plan)))
        .inspect(|layout| columns(space, layout, features));
    let routes = query.output.plan().map_or(&[][..], |plan| &plan.routes);
    features.add(F::Form(form(query.output.shape())), 1);
    named.properties.extend(routes.iter().flatten().map(|edge| edge.path.steps[0].predicate));
    root(space, &query.node, features);
    properties(space, &named.properties, features);
    named
}

/// Of two properties that would do, people mostly mean the one with the shorter label, which more things have.
fn properties(space: &Space, used: &[TermId], features: &mut Features) {
    let labels = || used.iter().map(|&term| &space.summary.property(term).label);
    let has = |words: &[String]| {
        labels().any(|label| label.split(' ').any(|word| words.iter().any(|own| own == word)))
    };
    features.add(F::LabelLength, number(labels().map(|label| label.split(' ').count()).max().unwrap_or(0)));
    features.add(F::Starts, has(&LABEL_WORDS.starts));
    features.add(F::Ends, has(&LABEL_WORDS.ends));
    let coverage = |&term: &TermId| {
        let owners = space.graph.sources(Step::forward(term));
        let kind = space.summary.kind_id(*owners.get(owners.len() / 2)?)?;
        Some((owners.len() as f32 / space.summary.extent(kind).len().max(1) as f32).min(1.0))
    };
    features.add_extremes(F::Coverage, used.iter().filter_map(coverage));
}

pub(super) fn form(shape: Shape) -> Form {
    match shape {
        Shape::List => Form::List,
        Shape::Verdict => Form::Verdict,
        Shape::Count => Form::Count,
        Shape::Total => Form::Total,
        Shape::PerThing => Form::Table,
        Shape::Table => Form::Layout,
    }
}

fn sort_of(space: &Space, constraint: &Constraint) -> Sort {
    match constraint {
        Constraint::Class(_) => Sort::Class,
        Constraint::OneOf(terms) if terms.len() > 1 => Sort::Choice,
        Constraint::OneOf(_) => Sort::Constant,
        Constraint::Text { .. } => Sort::Text,
        Constraint::Compare { .. } => Sort::Comparison,
        Constraint::Edge(edge) if edge.node.constraints.is_empty() => Sort::FreeEdge,
        Constraint::Edge(edge) if is_topic(space, edge) => Sort::Topic,
        Constraint::Edge(Edge { path, .. }) if space.graph.shortcut(path.steps[0].predicate).is_some() => {
            Sort::Shortcut
        }
        Constraint::Edge(_) => Sort::Edge,
        Constraint::Not { .. } => Sort::Negation,
        Constraint::Either { .. } => Sort::Union,
        Constraint::Measure { .. } => Sort::Measure,
        Constraint::Rank { .. } => Sort::Rank,
        _ => Sort::Other,
    }
}

fn is_topic(space: &Space, edge: &Edge) -> bool {
    matches!(edge.node.constraints[..], [Constraint::Text { .. }])
        && edge.path.steps.iter().all(|step| space.summary.property(step.predicate).topic)
}

fn root(space: &Space, node: &Node, features: &mut Features) {
    let Some(&member) = node.members.first() else { return features.add(F::RootEmpty, 1) };
    features.add(F::RootSize, number(node.size).ln_1p());
    features.add(F::RootBranches, number(node.edges().count()));
    let Some(kind) = space.summary.kind_id(member) else {
        let property = node.edges().next().map(|edge| space.summary.property(edge.path.steps[0].predicate));
        features.add(F::RootKey, property.is_some_and(|property| property.is_key()));
        features.add(F::RootFigure, property.is_some_and(|property| property.scale.is_some()));
        features.add(
            F::RootTime,
            property.and_then(|property| property.scale).is_some_and(|scale| scale.unit != Unit::Number),
        );
        features.add(F::RootLength, number(space.graph.terms.size(member)).ln_1p());
        return features.add(F::RootRole(property.map_or(Role::Plain, |property| property.role)), 1);
    };
    features.add(F::RootShare, number(node.size) / number(space.summary.extent(kind).len()));
    features.add(F::RootNamed, space.summary.names(space.graph, member).next().is_some());
    features.add(F::RootPeople, space.summary.bit(member).meets(space.grammar.people));
    let class = node.class().map_or(space.summary.class(kind), |class| space.summary.class(class));
    features.add(F::RootProminence, class.prominence);
    features.add(F::RootBehind, class.behind);
    features.add(F::RootClassed, node.class().is_some());
    features.add(F::RootMixed, space.summary.common_class(&node.members).is_none());
    features.add(F::RootMiddle, space.summary.middles.has(member));
    features.add(F::RootBare, space.graph.fan(member, false).next().is_none());
    features.add(F::RootPlace, space.summary.bit(member).meets(space.grammar.places));
    features.add(F::RootAgent, space.summary.bit(member).meets(space.grammar.agents));
    let incoming = || space.graph.fan(member, true);
    features.add(F::RootCategory, incoming().any(|(term, _)| space.summary.property(term).classifies));
    features.add(F::RootCited, number(incoming().map(|edge| edge.1).sum()).ln_1p());
    features.add(F::RootDegree, number(space.graph.degree(member)).ln_1p());
}

fn columns(space: &Space, layout: &Layout, features: &mut Features) {
    let is_grouped = layout.columns.iter().any(|column| column.figure.is_some());
    for (place, column) in layout.columns.iter().enumerate() {
        let last = column
            .route
            .last()
            .map(|edge| (edge.path.steps[0], space.summary.property(edge.path.steps[0].predicate)));
        let is_value = last.is_some_and(|(step, _)| {
            space.graph.sources(step.reversed()).first().is_some_and(|&end| space.graph.terms.is_literal(end))
        });
        let sort = match column.figure {
            Some(figure) => ColumnSort::Figure(figure),
            None if is_grouped && is_value => ColumnSort::GroupValue,
            None if is_grouped => ColumnSort::GroupThing,
            None if is_value => ColumnSort::Value,
            None => ColumnSort::Thing,
        };
        let roles = [
            (ColumnJob::Asked, !column.aside),
            (ColumnJob::Aside, column.aside),
            (ColumnJob::First, place == 0),
            (ColumnJob::Sorted, column.order.is_some()),
            (ColumnJob::Tested, !column.tests.is_empty()),
        ];
        for (role, _) in roles.into_iter().filter(|role| role.1) {
            features.add(F::Columns(role), 1);
            features.add(F::ColumnsOf(role, sort), 1);
            features
                .add(F::KeyColumns(role), is_value && last.is_some_and(|(_, property)| property.is_key()));
            features.add(F::ColumnHops(role), number(column.route.len() - usize::from(is_value)));
        }
        features.add(F::CountedValues, is_value && column.figure == Some(Aggregate::Count));
        features.add(F::NamePartColumns, last.is_some_and(|(_, property)| property.role == Role::NamePart));
        features.add(F::NameColumns, last.is_some_and(|(_, property)| property.role == Role::Name));
        features.add(F::CalculatedColumns, column.with.is_some() || column.part.is_some());
    }
    features.add(F::Slice, layout.limit.unwrap_or(0));
}
