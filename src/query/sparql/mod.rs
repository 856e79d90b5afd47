//! Writes a query as plain SPARQL 1.1, with the selective patterns first, and draws it on the way.

mod classes;
mod figures;
mod group;
mod shortcuts;

use super::layout::arrange;
use super::syntax::{Syntax, containing};
use super::{Constraint, Edge, Evaluator, Namer, Node, Output, Query, QueryGraph};
use crate::graph::{Path, Step};
use crate::limits::LISTED_TEXT;
use group::{Group, block, excluding, subquery};

pub(crate) struct Written {
    pub sparql: String,
    /// For an endpoint, the text with the values that have some words in place of a filter for those words.
    /// A filter makes an engine read every value of a property.
    pub listed: Option<String>,
    /// The projected variables without their `?`, focus first.
    pub variables: Vec<String>,
    pub drawing: QueryGraph,
}

struct Writer<'a> {
    namer: Namer<'a>,
    syntax: Syntax<'a>,
    drawing: QueryGraph,
    /// The places of the constraints that are being written, from the root down.
    at: Vec<usize>,
    /// Whether this is the text of [`Written::listed`].
    lists_text: bool,
}

impl Namer<'_> {
    pub fn write(self, query: &Query) -> Written {
        self.write_as(query, QueryGraph::of(self, query))
    }

    /// With the columns and order of `drawing`, whose pattern must list the constraints as the query does.
    pub fn write_as(self, query: &Query, drawing: QueryGraph) -> Written {
        let is_remote = self.graph.origin.is_some() && self.graph.remote.is_view();
        let listed = is_remote.then(|| self.write_text(query, drawing.clone(), true).sparql);
        let written = self.write_text(query, drawing, false);
        Written { listed: listed.filter(|listed| *listed != written.sparql), ..written }
    }

    fn write_text(self, query: &Query, drawing: QueryGraph, lists_text: bool) -> Written {
        let syntax = Syntax::new(self);
        let mut writer = Writer { namer: self, syntax, drawing, at: Vec::new(), lists_text };
        let mut group = Group::default();
        let root = writer.variable(&query.node, None);
        group.columns.push(root.clone());
        writer.node(&query.node, &root, None, &mut group);
        // The nodes of a total or table lie past the root's constraints.
        writer.at.push(usize::MAX);
        let (head, variables, lines, tail) = match &query.output {
            Output::Select => {
                let (mut columns, mut lines) = (group.columns.clone(), group.lines());
                let order = arrange(self, &mut writer.syntax, &mut writer.drawing, &mut columns, &mut lines);
                (format!("SELECT DISTINCT {} WHERE ", columns.join(" ")), columns, lines, order)
            }
            Output::Ask => ("ASK ".into(), Vec::new(), group.lines(), String::new()),
            Output::Total(measure) => {
                if measure.route.is_empty() {
                    writer.count_once(&query.node, &root, &mut group);
                }
                let (figure, projection, lines) = writer.aggregate(&root, measure, group, false, false);
                (format!("SELECT {projection} WHERE "), vec![figure], lines, String::new())
            }
            Output::Table(measure) => {
                let (figure, projection, lines) = writer.aggregate(&root, measure, group, true, false);
                let tail = format!("\nGROUP BY {root}\nORDER BY DESC({figure})");
                (format!("SELECT {projection} {root} WHERE "), vec![figure, root], lines, tail)
            }
        };
        let body: String = lines.iter().map(|line| format!("  {line}\n")).collect();
        Written {
            sparql: format!("{}{head}{{\n{body}}}{tail}", writer.syntax.prologue()),
            listed: None,
            variables: variables.iter().map(|variable| variable[1..].to_owned()).collect(),
            drawing: writer.drawing.finished(),
        }
    }
}

impl Writer<'_> {
    fn variable(&mut self, node: &Node, path: Option<&Path>) -> String {
        let variable = self.syntax.variable(&self.namer.noun(node, path));
        self.drawing.add_node(self.namer, &variable[1..], node, path, &self.at);
        variable
    }

    /// Runs `write` for patterns that repeat others, and so are not drawn.
    fn undrawn<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let drawing = std::mem::take(&mut self.drawing);
        let written = write(self);
        self.drawing = drawing;
        written
    }

    fn group(&mut self, node: &Node, variable: &str) -> Group {
        let mut group = Group::default();
        self.node(node, variable, None, &mut group);
        group
    }

    fn group_without(&mut self, node: &Node, variable: &str, omit: impl Fn(&Constraint) -> bool) -> Group {
        let mut group = Group::default();
        for constraint in node.constraints.iter().filter(|constraint| !omit(constraint)) {
            self.constraint(node, constraint, variable, &mut group);
        }
        group
    }

    /// The lines of one side of a union, or of what is excluded. Virtuoso loses or refuses such a branch if
    /// it lists its own variable's values, unless they stand in a subquery.
    fn branch(&mut self, node: &Node, variable: &str) -> Vec<String> {
        let enclose = |line: String| match line.starts_with(&format!("VALUES {variable} ")) {
            true => subquery(&format!("DISTINCT {variable}"), vec![line], ""),
            false => vec![line],
        };
        self.group(node, variable).lines().into_iter().flat_map(enclose).collect()
    }

    fn node(&mut self, node: &Node, variable: &str, arrival: Option<&Path>, group: &mut Group) {
        for (place, constraint) in node.constraints.iter().enumerate() {
            if matches!(constraint, Constraint::Class(class) if self.is_idle(*class, node, arrival)) {
                continue;
            }
            self.at.push(place);
            self.constraint(node, constraint, variable, group);
            self.at.pop();
        }
    }

    fn constraint(&mut self, node: &Node, constraint: &Constraint, variable: &str, group: &mut Group) {
        match constraint {
            Constraint::Class(class) => self.class(*class, variable, group),
            Constraint::OneOf(terms) => group.patterns.push(self.syntax.values(variable, terms)),
            Constraint::Text(wording, values) => {
                let terms = &self.namer.graph.terms;
                let strings = values.iter().all(|&value| terms.is_string(value));
                let bytes = || values.iter().map(|&value| terms.text(value).len() + 20).sum::<usize>();
                if self.lists_text && strings && (1..=LISTED_TEXT).contains(&bytes()) {
                    return group.patterns.push(self.syntax.values(variable, values));
                }
                let literal = (!self.always_literal(node)).then(|| format!("FILTER(isLiteral({variable}))"));
                group.filters.extend(literal.into_iter().chain([containing(variable, wording, strings)]));
                group.filters.extend(self.syntax.indexed(variable));
            }
            Constraint::Language(tag) => {
                group.filters.push(format!(
                    "FILTER(LANGMATCHES(LANG({variable}), {}))",
                    oxrdf::Literal::from(tag.as_str())
                ));
            }
            Constraint::Compare(scale, test) => {
                group.filters.push(self.syntax.compared(variable, *scale, test, None));
            }
            Constraint::Iri => group.filters.push(format!("FILTER(isIRI({variable}))")),
            Constraint::Edge(edge) => _ = self.edge(variable, edge, group, true),
            Constraint::Not(other) => match other.constants() {
                Some(terms) => group
                    .filters
                    .push(format!("FILTER({variable} NOT IN ({}))", self.syntax.terms(terms, ", "))),
                None => {
                    let first = self.drawing.edges.len();
                    let lines = self.branch(other, variable);
                    self.drawing.edges[first..].iter_mut().for_each(|edge| edge.negated ^= true);
                    group.filters.extend(excluding(variable, lines));
                }
            },
            Constraint::Either(a, b) => {
                group.patterns.extend(block("", self.branch(a, variable), ""));
                group.patterns.extend(block("UNION ", self.branch(b, variable), ""));
            }
            Constraint::Cycle(route, path) => {
                let (_, end) = self.route(variable, route, group);
                group.patterns.extend(self.syntax.patterns(variable, path, &end, false));
                self.drawing.add_edge(self.namer, &variable[1..], path, &end[1..]);
            }
            Constraint::Measured { measure, test, among } => {
                self.measured(node, variable, measure, test, among.as_ref(), group)
            }
        }
    }

    /// Whether the properties that lead to a node's text have no IRIs, which `STR` would turn into text.
    fn always_literal(&self, node: &Node) -> bool {
        let (graph, Some(&example)) = (self.namer.graph, node.members.first()) else { return false };
        let mut objects = graph.steps(example).map(|(step, _)| graph.sources(Step::backward(step.predicate)));
        objects.all(|objects| graph.terms.is_literal(objects[0]))
    }

    /// Leaves out the members that are another IRI for an earlier one.
    fn count_once(&mut self, node: &Node, variable: &str, group: &mut Group) {
        let (repeats, path) = Evaluator::new(self.namer.graph, self.namer.summary, None).repeats(node);
        if repeats > 0 {
            let other = self.syntax.variable("same");
            let mut lines = vec![self.syntax.pattern(variable, &path, &other)];
            lines.extend(self.undrawn(|writer| writer.branch(node, &other)));
            lines.push(format!(
                "FILTER(isIRI({variable}) && isIRI({other}) && STR({other}) < STR({variable}))"
            ));
            group.filters.extend(block("MINUS ", lines, ""));
        }
    }

    /// Writes an edge and all below it, and returns what stands for its end.
    fn edge(&mut self, from: &str, edge: &Edge, group: &mut Group, projected: bool) -> String {
        let Edge { path, node } = edge;
        let end = self.variable(node, Some(path));
        self.drawing.add_edge(self.namer, &from[1..], path, &end[1..]);
        if let Some(literal) = node.inlined(&self.namer.graph.terms).filter(|_| projected) {
            let object = match self.syntax.spellings(literal).as_slice() {
                [spelling] => spelling.clone(),
                _ => {
                    group.patterns.push(self.syntax.values(&end, &[literal]));
                    end
                }
            };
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
        let from_leaves =
            projected && is_selective && (opens || node.size <= 10 && self.namer.name(node).is_some());
        let (pattern, mut below) = (
            self.syntax.patterns(from, path, &end, from_leaves),
            Group { bound: !from_leaves, ..Group::default() },
        );
        self.node(node, &end, Some(path), &mut below);
        let place = if from_leaves { below.patterns.len() } else { 0 };
        below.patterns.splice(place..place, pattern);
        group.patterns.append(&mut below.patterns);
        group.filters.append(&mut below.filters);
        group.ranks.append(&mut below.ranks);
        group.columns.extend([end.clone()].into_iter().chain(below.columns).filter(|_| projected));
        end
    }

    /// Writes a route, and returns its last two variables.
    fn route(&mut self, from: &str, route: &[Edge], group: &mut Group) -> (String, String) {
        let start = (from.to_owned(), from.to_owned());
        route.iter().fold(start, |(_, here), edge| (here.clone(), self.edge(&here, edge, group, false)))
    }
}
