//! Writes a query as plain SPARQL 1.1, with the selective patterns first, and draws it on the way.

mod aggregates;
mod arrange;
mod classes;
mod constants;
mod dates;
mod figures;
mod group;
mod parts;
mod places;
mod plan;
mod print;
mod shortcuts;
mod syntax;
mod tree;

pub(crate) use parts::PartWriter;

use super::{Constraint, Edge, Evaluator, Namer, Node, Output, Query, QueryGraph};
use crate::graph::{Path, Repeat, Step, TermId, Terms, common};
use crate::limits::LISTED_TEXT;
use crate::summary::ClassId;
use group::{Group, excluding};
use smallvec::SmallVec;
use std::collections::BTreeMap;
use syntax::{Syntax, containing, having_letters};
use tree::{Element, Expr, Select, Term, call};

/// A step is wide if it leads from each thing to more than so many, on average.
const HUB_FAN: usize = 25;

pub(crate) struct Written {
    pub sparql: String,
    /// The projected variables without their `?`, focus first.
    pub variables: Vec<String>,
    pub headings: BTreeMap<String, String>,
    pub drawing: QueryGraph,
}

struct Writer<'a> {
    namer: Namer<'a>,
    syntax: Syntax<'a>,
    drawing: QueryGraph,
    /// The places of the constraints that are being written, from the root down.
    at: Vec<usize>,
    /// Whether the values that have some words stand in place of a filter for those words.
    lists_text: bool,
    /// The class of each variable whose node has one.
    classes: BTreeMap<String, ClassId>,
}

/// Whether some values are few enough for that.
pub(super) fn can_list(terms: &Terms, values: &[TermId]) -> bool {
    let mut sizes = values.iter().map(|&value| terms.text(value).len() + 20);
    !values.is_empty() && sizes.try_fold(LISTED_TEXT, usize::checked_sub).is_some()
}

impl Namer<'_> {
    pub fn write(self, query: &Query) -> Written {
        self.write_as(query, QueryGraph::of(self, query))
    }

    /// With the columns and order of `drawing`, whose pattern must list the constraints as the query does.
    pub fn write_as(self, query: &Query, drawing: QueryGraph) -> Written {
        self.write_text(query, drawing, false)
    }

    /// The text with values in place of filters for words, where they can be listed.
    pub(super) fn write_listed(self, query: &Query, drawing: QueryGraph) -> String {
        self.write_text(query, drawing, true).sparql
    }

    fn write_text(self, query: &Query, drawing: QueryGraph, lists_text: bool) -> Written {
        let syntax = Syntax::new(self);
        let mut writer =
            Writer { namer: self, syntax, drawing, at: Vec::new(), lists_text, classes: BTreeMap::new() };
        let mut group = Group::default();
        let root = writer.variable(&query.node, None);
        group.columns.push(root.clone());
        writer.node(&query.node, &root, None, &mut group);
        // The nodes of a plan lie past the root's constraints.
        writer.at.push(usize::MAX);
        let select = match &query.output {
            Output::Select | Output::Focus => {
                let mut select = Select::distinct(group.columns.clone(), group.body());
                writer.arrange(&mut select);
                select
            }
            Output::Plan(plan) => writer.plan(&query.node, &root, plan, group),
            Output::Ask => Select { body: group.body(), ..Select::default() },
        };
        let variables = Vec::from_iter(select.columns.iter().map(|column| column.0.name().to_owned()));
        Written {
            headings: writer.headings(query, &variables),
            sparql: select.print(&writer.syntax.prefixes, matches!(query.output, Output::Ask)),
            variables,
            drawing: writer.drawing.finished(),
        }
    }
}

impl Writer<'_> {
    fn variable(&mut self, node: &Node, path: Option<&Path>) -> Term {
        let variable = self.syntax.variable(&self.namer.noun(node, path));
        if !self.namer.phrases.is_english() {
            self.syntax.variables.insert(variable.name().into(), self.namer.node_title(node, path));
        }
        self.drawing.add_node(self.namer, variable.name(), node, path, &self.at);
        self.classes.extend(node.class().map(|class| (variable.name().to_owned(), class)));
        variable
    }

    /// Where two columns would have one heading, each says whose it is.
    fn headings(&self, query: &Query, variables: &[String]) -> BTreeMap<String, String> {
        if let Output::Plan(plan) = &query.output {
            let headings = self.namer.headings(&query.node, plan).into_iter().enumerate();
            let shown = headings.filter(|(place, _)| !self.drawing.only_asked || !plan.aside.contains(place));
            return variables.iter().cloned().zip(shown.map(|(_, heading)| heading)).collect();
        }
        let words = |variable: &String| self.syntax.variables.get(variable).unwrap_or(variable).clone();
        let heading = |variable: &String| {
            let is_shared = variables.iter().filter(|other| words(other) == words(variable)).count() > 1;
            let edge = self.drawing.edges.iter().find(|edge| edge.target == *variable).filter(|_| is_shared);
            let heading = match edge {
                Some(edge) if edge.label.ends_with(&words(variable)) => {
                    self.namer.phrases.say("{0} of {1}", &[&words(variable), &words(&edge.source)])
                }
                Some(edge) => format!("{} ({})", words(variable), edge.label),
                _ => words(variable),
            };
            (variable.clone(), heading)
        };
        variables.iter().map(heading).collect()
    }

    /// Runs `write` for patterns that repeat others, and so are not drawn.
    fn undrawn<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let drawing = std::mem::take(&mut self.drawing);
        let written = write(self);
        self.drawing = drawing;
        written
    }

    fn group(&mut self, node: &Node, variable: &Term) -> Group {
        let mut group = Group::default();
        self.node(node, variable, None, &mut group);
        group
    }

    fn group_without(&mut self, node: &Node, variable: &Term, omit: impl Fn(&Constraint) -> bool) -> Group {
        let mut group = Group::default();
        for constraint in node.constraints.iter().filter(|constraint| !omit(constraint)) {
            self.constraint(node, constraint, variable, None, &mut group);
        }
        group
    }

    /// One side of a union, or of what is excluded. Virtuoso loses or refuses such a branch if
    /// it lists its own variable's values, unless they stand in a subquery.
    fn branch(&mut self, node: &Node, variable: &Term) -> Vec<Element> {
        let enclose = |element| match &element {
            Element::Values(own, _) if own == variable => {
                Element::Select(Select::distinct([own.clone()], vec![element]))
            }
            _ => element,
        };
        self.group(node, variable).body().into_iter().map(enclose).collect()
    }

    fn node(&mut self, node: &Node, variable: &Term, arrival: Option<&Path>, group: &mut Group) {
        for (place, constraint) in node.constraints.iter().enumerate() {
            if matches!(constraint, Constraint::Class(class) if self.is_idle(*class, node, arrival)) {
                continue;
            }
            self.at.push(place);
            self.constraint(node, constraint, variable, arrival, group);
            self.at.pop();
        }
    }

    fn constraint(
        &mut self,
        node: &Node,
        constraint: &Constraint,
        variable: &Term,
        arrival: Option<&Path>,
        group: &mut Group,
    ) {
        match constraint {
            Constraint::Class(class) => {
                let leads = self.at.len() == 1 && group.patterns.is_empty();
                self.syntax.classes(&[*class], variable, leads, group)
            }
            Constraint::OneOf(terms) => group.patterns.push(self.syntax.values(variable, terms)),
            Constraint::Text { wording, values } => {
                let terms = &self.namer.graph.terms;
                let has_strings = |step: &Step| self.namer.summary.property(step.predicate).has_only_strings;
                let strings = arrival.is_some_and(|path| path.steps.iter().all(has_strings))
                    || values.iter().all(|&value| terms.is_string(value));
                if self.lists_text && strings && can_list(terms, values) {
                    return group.patterns.push(self.syntax.values(variable, values));
                }
                let literal =
                    (!self.always_literal(node)).then(|| Element::Filter(call!("isLiteral", variable)));
                group.filters.extend(literal.into_iter().chain([containing(variable, wording, strings)]));
                group.filters.extend(self.syntax.indexed(variable));
            }
            Constraint::Letters { letters, place } => {
                group.filters.push(having_letters(variable, letters, *place))
            }
            Constraint::Versus { figure, comparison, other } => {
                self.versus(variable, [figure, other], *comparison, group)
            }
            Constraint::Spatial { route, relation, other } => {
                self.undrawn(|writer| writer.spatial(variable, route, *relation, other, group))
            }
            Constraint::Language { tag } => {
                group.filters.push(Element::Filter(self.syntax.in_language(variable, tag)))
            }
            Constraint::Compare { scale, test } => {
                group.filters.push(self.syntax.compared(variable, *scale, test, None));
            }
            Constraint::Iri => group.filters.push(Element::Filter(call!("isIRI", variable))),
            Constraint::Edge(edge) => _ = self.edge(variable, edge, group, true),
            Constraint::Not { node: other } => match other.constants() {
                Some(terms) => group.filters.push(Element::Filter(self.syntax.not_among(variable, terms))),
                None => {
                    let first = self.drawing.edges.len();
                    let lines = self.branch(other, variable);
                    self.drawing.edges[first..].iter_mut().for_each(|edge| edge.negated ^= true);
                    group.filters.push(excluding(variable, lines));
                }
            },
            Constraint::Either { left: a, right: b } => {
                group.patterns.push(Element::Union(vec![self.branch(a, variable), self.branch(b, variable)]));
            }
            Constraint::Cycle { route, path } => {
                let (_, end) = self.route(variable, route, group);
                group.patterns.extend(self.syntax.patterns(variable, path, &end, false));
                self.drawing.add_edge(self.namer, variable.name(), path, end.name());
            }
            Constraint::Measure { figure, test } => self.measured(node, variable, figure, test, None, group),
            Constraint::Rank { figure, test, among, n } => {
                self.measured(node, variable, figure, test, Some((among, *n)), group)
            }
            Constraint::Column { .. } => {}
        }
    }

    /// Whether the properties that lead to a node's text have no IRIs, which `STR` would turn into text.
    fn always_literal(&self, node: &Node) -> bool {
        let (graph, Some(&example)) = (self.namer.graph, node.members.first()) else { return false };
        let mut objects = graph.steps(example).map(|(step, _)| graph.sources(Step::backward(step.predicate)));
        objects.all(|objects| graph.terms.is_literal(objects[0]))
    }

    /// Leaves out the members that are another IRI for an earlier one.
    fn count_once(&mut self, node: &Node, variable: &Term, group: &mut Group) {
        let (repeats, path) = Evaluator::new(self.namer.graph, self.namer.summary, None).repeats(node);
        if repeats > 0 {
            let other = self.syntax.variable("same");
            let mut lines = self.syntax.patterns(variable, &path, &other, false);
            lines.extend(self.undrawn(|writer| writer.branch(node, &other)));
            let is_earlier = call!("STR", &other).is("<", call!("STR", variable));
            lines.push(Element::Filter(call!("isIRI", variable).and(call!("isIRI", &other)).and(is_earlier)));
            group.filters.push(Element::Minus(lines));
        }
    }

    /// Writes an edge and all below it, and returns what stands for its end.
    fn edge(&mut self, from: &Term, edge: &Edge, group: &mut Group, projected: bool) -> Term {
        let Edge { path, node } = edge;
        let end = self.variable(node, Some(path));
        self.drawing.add_edge(self.namer, from.name(), path, end.name());
        let (whole, path) = (path, &self.needed(from, edge));
        if let Some(literal) = node.inlined(&self.namer.graph.terms).filter(|_| projected) {
            let object = self.syntax.constant(literal).unwrap_or_else(|| {
                group.patterns.push(self.syntax.values(&end, &[literal]));
                end
            });
            group.patterns.extend(self.syntax.patterns(
                from,
                path,
                &object,
                !group.bound && group.patterns.is_empty(),
            ));
            return object;
        }
        // A branch is written from its leaves only if it opens the group or is a few named things, so that
        // an engine that follows the written order meets no large cross product.
        let opens = !group.bound && group.patterns.is_empty();
        let is_selective = node.size < self.namer.graph.sources(path.steps[0].reversed()).len();
        let is_hub = projected && self.is_hub(edge);
        let from_leaves = is_hub
            || projected && is_selective && (opens || node.size <= 10 && self.namer.name(node).is_some());
        let (pattern, mut below) = (
            self.syntax.patterns(from, path, &end, from_leaves),
            Group { bound: !from_leaves, ..Group::default() },
        );
        self.node(node, &end, Some(path), &mut below);
        if is_hub {
            below = below.enclosed(&end);
        }
        let place = if from_leaves { below.patterns.len() } else { 0 };
        if opens && place == 0 && path.repeat == Repeat::OnceOrMore {
            // Virtuoso refuses a repeated path unless another pattern binds one of its ends.
            let (once, next) = (Path { repeat: Repeat::Once, ..path.clone() }, self.syntax.variable("next"));
            group.patterns.extend(self.syntax.patterns(from, &once, &next, false));
        }
        below.patterns.splice(place..place, pattern);
        group.append(&mut below);
        group.ends.extend(
            [(from.clone(), whole.clone(), end.clone())].into_iter().chain(below.ends).filter(|_| projected),
        );
        group.columns.extend([end.clone()].into_iter().chain(below.columns).filter(|_| projected));
        end
    }

    /// Whether many things lead over an edge to each of its ends, and many others lead on from there. An engine that
    /// joins both before it has narrowed either meets all their pairs.
    fn is_hub(&self, Edge { path, node }: &Edge) -> bool {
        let graph = self.namer.graph;
        let is_wide = |step: Step| graph.size(step.predicate) > HUB_FAN * graph.sources(step).len();
        path.steps.iter().any(|step| is_wide(step.reversed()))
            && node.edges().all(|edge| edge.path.repeat == Repeat::Once)
            && node.edges().any(|edge| edge.path.steps.iter().copied().any(is_wide))
    }

    /// An edge's path without the parts of a field that belong to other kinds than the edge joins.
    fn needed(&self, from: &Term, Edge { path, node }: &Edge) -> Path {
        let Namer { graph, summary, .. } = self.namer;
        let is_met = |step: Step, class: Option<ClassId>| {
            class.is_none_or(|class| common(&graph.sources(step), &summary.extent(class)).next().is_some())
        };
        let is_needed = |step: &Step| {
            !summary.property(step.predicate).is_written
                || is_met(*step, self.classes.get(from.name()).copied())
                    && is_met(step.reversed(), node.class())
                    && (!node.listed
                        || common(&graph.sources(step.reversed()), &node.members).next().is_some())
        };
        let steps: SmallVec<_> =
            path.steps.iter().copied().filter(|_| path.steps.len() > 1).filter(is_needed).collect();
        if steps.is_empty() || path.repeat != Repeat::Once { path.clone() } else { Path { steps, ..*path } }
    }

    /// Writes a route, and returns its last two variables.
    fn route(&mut self, from: &Term, route: &[Edge], group: &mut Group) -> (Term, Term) {
        let start = (from.clone(), from.clone());
        route.iter().fold(start, |(_, here), edge| (here.clone(), self.edge(&here, edge, group, false)))
    }
}
