//! Writes a query as plain SPARQL 1.1, with the selective patterns first, and draws it on the way.

use super::layout::arrange;
use super::syntax::{Syntax, containing, readable};
use super::{Constraint, Edge, Measure, Namer, Node, Output, Query, QueryGraph, Reading, Test};
use crate::graph::{Path, Repeat, Step};
use crate::limits::{LISTED_TEXT, LISTED_VALUES, RANKED_IN_PLACE};
use crate::summary::{ClassId, Magnitude, Scale};
use std::rc::Rc;

pub(crate) struct Written {
    pub sparql: String,
    /// For an endpoint, the text with the values that have some words in place of a filter for those words.
    /// A filter makes an engine read every value of a property.
    pub listed: Option<String>,
    /// The projected variables without their `?`, focus first.
    pub variables: Vec<String>,
    pub drawing: QueryGraph,
}

/// The lines between a pair of braces.
#[derive(Default)]
struct Group {
    patterns: Vec<String>,
    /// Filters and `MINUS`, which need the patterns before them.
    filters: Vec<String>,
    /// The subqueries that find the best of many values, and the filters that compare with them.
    ranks: Vec<String>,
    columns: Vec<String>,
    /// A pattern above has bound the variable that these are about.
    bound: bool,
}

impl Group {
    fn lines(self) -> Vec<String> {
        let lines = [self.patterns, self.filters].concat();
        if self.ranks.is_empty() { lines } else { [apart("*", lines), self.ranks].concat() }
    }
}

fn block(before: &str, lines: Vec<String>, after: &str) -> Vec<String> {
    match &lines[..] {
        [line] if before.len() + line.len() + after.len() < 90 => {
            vec![format!("{before}{{ {line} }}{after}")]
        }
        _ => {
            let inner = lines.iter().map(|line| format!("  {line}"));
            [format!("{before}{{")].into_iter().chain(inner).chain([format!("}}{after}")]).collect()
        }
    }
}

fn subquery(projection: &str, lines: Vec<String>, modifiers: &str) -> Vec<String> {
    block(&format!("{{ SELECT {projection} WHERE "), lines, &format!("{modifiers} }}"))
}

/// A subquery that must be answered on its own: a limit, here one that no result reaches, keeps joins out.
/// Otherwise Virtuoso loses rows of a repeated path, and finds a greatest value anew for each solution.
fn apart(variables: &str, lines: Vec<String>) -> Vec<String> {
    subquery(&format!("DISTINCT {variables}"), lines, &format!(" LIMIT {}", i32::MAX))
}

/// Leaves out the values of a variable that match some lines. Engines disagree on what `EXISTS` does with
/// `VALUES` and subqueries, and it runs once for each solution, which is slow unless a short pattern starts at
/// the variable. `MINUS` has neither fault, but needs a pattern that binds the variable.
fn excluding(variable: &str, lines: Vec<String>) -> Vec<String> {
    let opens = |line: &String, words: &[&str]| words.iter().any(|word| line.trim_start().starts_with(word));
    let minus = lines.first().filter(|first| !opens(first, &["FILTER", "MINUS"])).is_some_and(|first| {
        lines.len() > 3
            || first.split(' ').all(|word| word != variable)
            || lines.iter().any(|line| opens(line, &["VALUES", "{ SELECT", "MINUS"]))
    });
    block(if minus { "MINUS " } else { "FILTER NOT EXISTS " }, lines, "")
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
        writer.node(&query.node, &root, &mut group);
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
        self.node(node, variable, &mut group);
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

    fn node(&mut self, node: &Node, variable: &str, group: &mut Group) {
        for (place, constraint) in node.constraints.iter().enumerate() {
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
                group.patterns.push(self.syntax.pattern(variable, path, &end));
                self.drawing.add_edge(self.namer, &variable[1..], path, &end[1..]);
            }
            Constraint::Measured { measure, test, among } => {
                let is_dear = matches!(measure.reading, Reading::Value(_))
                    && among.as_ref().is_some_and(|(among, _)| among.size > RANKED_IN_PLACE);
                let limit = among.as_ref().map(|(among, n)| {
                    let lines = if is_dear { &mut group.ranks } else { &mut group.patterns };
                    self.undrawn(|writer| writer.limit(measure, test, among, *n, lines))
                });
                let (figure, scale) = match measure.reading {
                    Reading::Value(scale) => (self.route(variable, &measure.route, group).1, scale),
                    _ => {
                        // The subquery needs the node's own patterns to know the members that count nothing.
                        let optional =
                            measure.reading == Reading::Count && test.passes(Magnitude::Number(0.0));
                        let inner = self.undrawn(|writer| {
                            writer.group_without(node, variable, |other| {
                                matches!(other, Constraint::Measured { .. })
                                    || !optional && measure.implies(other)
                            })
                        });
                        let (figure, projection, lines) =
                            self.aggregate(variable, measure, inner, true, optional);
                        group.patterns.extend(subquery(
                            &format!("{variable} {projection}"),
                            lines,
                            &format!(" GROUP BY {variable}"),
                        ));
                        (figure, Scale::COUNT)
                    }
                };
                let filters = if is_dear { &mut group.ranks } else { &mut group.filters };
                filters.push(self.syntax.compared(&figure, scale, test, limit.as_deref()));
                group.columns.push(figure);
            }
        }
    }

    /// Whether the properties that lead to a node's text have no IRIs, which `STR` would turn into text.
    fn always_literal(&self, node: &Node) -> bool {
        let (graph, Some(&example)) = (self.namer.graph, node.members.first()) else { return false };
        let mut objects =
            graph.edges(example, true).map(|(predicate, _)| graph.sources(Step::backward(predicate)));
        objects.all(|objects| graph.terms.is_literal(objects[0]))
    }

    /// Subclasses are listed where they can be, which engines answer faster than a path.
    fn class(&mut self, id: ClassId, variable: &str, group: &mut Group) {
        let (graph, summary, class) = (self.namer.graph, self.namer.summary, self.namer.summary.class(id));
        let path = |predicates: &[_], repeat| Path {
            repeat,
            ..Path::any_of(predicates.iter().copied().map(Step::forward))
        };
        let (typing, above) =
            (path(&class.typing, Repeat::Once), path(&summary.schema.subclass, Repeat::Any));
        if !class.inherited {
            let class = self.syntax.terms(class.term.as_slice(), "");
            return group.patterns.push(self.syntax.pattern(variable, &typing, &class));
        }
        let is_used = |term| typing.steps.iter().any(|step| graph.count(term, step.reversed()) > 0);
        let below = graph.follow(class.term.as_slice(), &above.reversed()).filter(is_used);
        let kind = self.syntax.variable(&format!("{} type", class.label));
        if below.len() > LISTED_VALUES || !below.iter().all(|&term| graph.terms.is_iri(term)) {
            let class = self.syntax.terms(class.term.as_slice(), "");
            group.patterns.extend(apart(&kind, vec![self.syntax.pattern(&kind, &above, &class)]));
        } else if self.at.len() == 1 && group.patterns.is_empty() {
            // The classes lead only if nothing more selective does.
            group.patterns.push(self.syntax.values(&kind, &below));
        } else {
            group.filters.push(format!("FILTER({kind} IN ({}))", self.syntax.terms(&below, ", ")));
        }
        group.patterns.push(self.syntax.pattern(variable, &typing, &kind));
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
            group.patterns.push(self.syntax.pattern(from, path, &object));
            return object;
        }
        // A branch is written from its leaves only if it opens the group or is a few named things, so that
        // an engine that follows the written order meets no large cross product.
        let opens = !group.bound && group.patterns.is_empty();
        let is_selective = node.size < self.namer.graph.sources(path.steps[0].reversed()).len();
        let from_leaves =
            projected && is_selective && (opens || node.size <= 10 && self.namer.name(node).is_some());
        let (pattern, mut below) =
            (self.syntax.pattern(from, path, &end), Group { bound: !from_leaves, ..Group::default() });
        self.node(node, &end, &mut below);
        below.patterns.insert(if from_leaves { below.patterns.len() } else { 0 }, pattern);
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

    /// The same for a measure, keeping only the values that can be read.
    fn values(&mut self, from: &str, measure: &Measure, group: &mut Group) -> (String, String) {
        let (holder, end) = self.route(from, &measure.route, group);
        group.filters.extend(readable(&end, measure.reading.scale()).map(|test| format!("FILTER({test})")));
        (holder, end)
    }

    /// The variable for a count, sum or average over `group`, its projection, and the lines below it.
    fn aggregate(
        &mut self,
        from: &str,
        measure: &Measure,
        mut group: Group,
        each: bool,
        optional: bool,
    ) -> (String, String, Vec<String>) {
        let mut way = Group::default();
        let (holder, end) = self.values(from, measure, if optional { &mut way } else { &mut group });
        if optional {
            group.patterns.extend(block("OPTIONAL ", way.lines(), ""));
        }
        let (word, function) = match measure.reading {
            Reading::Sum(_) => ("total", "SUM"),
            Reading::Average(_) => ("average", "AVG"),
            _ => {
                let figure = self.syntax.variable("count");
                return (figure.clone(), format!("(COUNT(DISTINCT {end}) AS {figure})"), group.lines());
            }
        };
        let figure = self.syntax.variable(word);
        let projection =
            format!("({function}({}) AS {figure})", self.syntax.value(&end, measure.reading.scale()));
        let key = if each && holder != from { format!("{from} ") } else { String::new() };
        (figure, projection, subquery(&format!("DISTINCT {key}{holder} {end}"), group.lines(), ""))
    }

    /// Writes the subquery for the n-th best measure among a node's members, and returns its variable.
    fn limit(
        &mut self,
        measure: &Measure,
        test: &Test,
        among: &Rc<Node>,
        n: usize,
        outer: &mut Vec<String>,
    ) -> String {
        let up = test.comparison.is_upward();
        let (best, worst, order) = if up { ("MAX", "MIN", "DESC") } else { ("MIN", "MAX", "ASC") };
        let member = self.variable(among, None);
        let optional = measure.reading == Reading::Count
            && (!up || test.passes(Magnitude::Number(0.0)) || test.comparison.is_strict());
        let mut group = self.group_without(among, &member, |other| !optional && measure.implies(other));
        let limit = self.syntax.variable(if n > 1 { "limit" } else { best });
        let (figure, projection, lines) = match measure.reading {
            Reading::Value(scale) => {
                let end = self.values(&member, measure, &mut group).1;
                let figure = if n > 1 { self.syntax.variable(best) } else { limit.clone() };
                let projection = format!("({best}({}) AS {figure})", self.syntax.value(&end, scale));
                if n == 1 {
                    outer.extend(subquery(&projection, group.lines(), ""));
                    return limit;
                }
                (figure, projection, group.lines())
            }
            _ => self.aggregate(&member, measure, group, true, optional),
        };
        let cut = if n > 1 { format!(" ORDER BY {order}({figure}) LIMIT {n}") } else { String::new() };
        let each = subquery(&format!("{member} {projection}"), lines, &format!(" GROUP BY {member}{cut}"));
        outer.extend(subquery(
            &format!("({}({figure}) AS {limit})", if n > 1 { worst } else { best }),
            each,
            "",
        ));
        limit
    }
}
