//! Builds a query from its pattern, refusing whatever the SPARQL writer could not write.

use super::refusal;
use super::size::check_size;
use crate::error::Error;
use crate::graph::{Path, Repeat, Set, Step, TermId};
use crate::keywords::KeywordIndex;
use crate::language::{Amount, Words};
use crate::query::{
    ClassName, Condition, Constraint, Edge, Evaluator, Hop, Measure, Node, Output, PathNames, Pattern, Query,
    QueryGraph, Reading, TermNames, Test, Translate, hash,
};
use crate::summary::{ClassId, Magnitude, Scale, Unit};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

pub(crate) struct Builder<'a> {
    pub evaluator: &'a Evaluator<'a>,
    index: &'a KeywordIndex,
    /// The options for one query share most of their constraints.
    built: RefCell<FxHashMap<u64, Constraint>>,
}

impl<'a> Builder<'a> {
    pub fn new(evaluator: &'a Evaluator<'a>, index: &'a KeywordIndex) -> Self {
        Self { evaluator, index, built: RefCell::default() }
    }

    pub fn query(&self, graph: &QueryGraph) -> Result<Query, Error> {
        check_size(graph)?;
        let node = bounded(self.node(&graph.pattern, &[])?)?;
        let mut output = Scope(self, &[]).output(&graph.output)?;
        match &mut output {
            Output::Total(Measure { route, reading: Reading::Count }) if route.is_empty() => {}
            Output::Total(figure) | Output::Table(figure) if matches!(figure.reading, Reading::Value(_)) => {
                return Err(refusal("a total or table needs a count, a sum or an average"));
            }
            Output::Layout(layout) if layout.columns.iter().all(|column| column.aside) => {
                return Err(refusal("a layout needs a column"));
            }
            Output::Layout(layout)
                if !layout.columns.iter().all(|column| column.is_sound(self.evaluator.summary)) =>
            {
                return Err(refusal(
                    "a figure or a calculation needs numbers or dates, a part needs a date, and a test needs a figure and a number",
                ));
            }
            Output::Total(figure) | Output::Table(figure) => *figure = self.measure(figure)?,
            _ => {}
        }
        Ok(Query { node, output })
    }

    /// Lists the constraints of a pattern as its node does, columns last, so that addresses hold for both.
    pub fn align(&self, pattern: &mut Pattern, above: &[TermId]) -> Result<(), Error> {
        let (node, holders) = (self.node(pattern, above)?, self.holders(pattern, above)?);
        let mut placed = Vec::new();
        for mut condition in std::mem::take(&mut pattern.constraints) {
            let shape = self.constraint(&condition, &holders)?.map(|constraint| constraint.shape());
            match &mut condition {
                Condition::Edge(hop) => self.align(&mut hop.node, &forward(&self.path(&hop.path)?))?,
                Condition::Rank { among, .. } => self.align(among, &[])?,
                _ => {}
            }
            let place = node.constraints.iter().position(|constraint| Some(constraint.shape()) == shape);
            placed.push((place.unwrap_or(usize::MAX), condition));
        }
        placed.sort_by_key(|entry| entry.0);
        placed.dedup_by(|a, b| a.0 == b.0 && a.0 != usize::MAX);
        pattern.constraints = placed.into_iter().map(|entry| entry.1).collect();
        Ok(())
    }

    pub fn path(&self, way: &PathNames) -> Result<Path, Error> {
        let unknown =
            || refusal(format!("{} is not a path over the data's properties", serde_json::json!(way)));
        let path = way.path(self.evaluator.graph).ok_or_else(unknown)?;
        // Repeating any other property could walk the whole graph from each member.
        let is_hierarchy = |step: &Step| {
            let mut links = self.evaluator.summary.links().map(|(_, link)| &link.path);
            links.any(|known| known.repeat != Repeat::Once && known.steps.contains(step))
        };
        if path.repeat != Repeat::Once && !path.steps.iter().all(is_hierarchy) {
            return Err(refusal("only the properties of a hierarchy can repeat"));
        }
        Ok(path)
    }

    /// `above` holds the properties whose objects the node's members are.
    pub(super) fn node(&self, pattern: &Pattern, above: &[TermId]) -> Result<Rc<Node>, Error> {
        let holders = self.holders(pattern, above)?;
        let constraints = pattern.constraints.iter().filter_map(|c| self.constraint(c, &holders).transpose());
        let node = self.evaluator.node(constraints.collect::<Result<_, _>>()?, Words::NONE);
        // SPARQL finds the things that count nothing only among those that the node itself lists.
        let admits_zero = |constraint: &Constraint| {
            matches!(constraint, Constraint::Measure { figure, test } | Constraint::Rank { figure, test, .. }
                if figure.reading == Reading::Count && test.passes(Magnitude::Number(0.0)))
        };
        if node.size == Node::UNBOUNDED && node.constraints.iter().any(admits_zero) {
            return Err(refusal("a count that may be zero needs a class, a value or an edge beside it"));
        }
        Ok(node)
    }

    /// The properties that give a node its values, and so say how to read them.
    pub(super) fn holders(&self, pattern: &Pattern, above: &[TermId]) -> Result<Vec<TermId>, Error> {
        let mut holders = above.to_vec();
        for condition in &pattern.constraints {
            if let Condition::Edge(hop) = condition {
                holders.extend(forward(&self.path(&hop.path)?.reversed()));
            }
        }
        Ok(holders)
    }

    pub(super) fn constraint(
        &self,
        condition: &Condition,
        holders: &[TermId],
    ) -> Result<Option<Constraint>, Error> {
        let key = hash((condition, holders));
        if let Some(known) = self.built.borrow().get(&key) {
            return Ok(Some(known.clone()));
        }
        let mut constraint = Scope(self, holders).constraint(condition)?;
        match &mut constraint {
            Constraint::Column { .. } => return Ok(None),
            Constraint::Text { wording, .. } if !wording.is_sound() || holders.is_empty() => {
                return Err(refusal(
                    "a text constraint needs single words, and a property that leads to the text",
                ));
            }
            Constraint::Text { wording, values } => {
                *values = self.index.containing(self.evaluator.graph, wording, holders)
            }
            Constraint::Language { tag }
                if tag.is_empty() || !tag.bytes().all(|b| b.is_ascii_lowercase()) =>
            {
                return Err(refusal(format!("{tag:?} is not a language code such as \"en\"")));
            }
            Constraint::Letters { letters, .. } if letters.is_empty() => {
                return Err(refusal("`letters` is empty"));
            }
            Constraint::Versus { figure, other, .. } => {
                (*figure, *other) = (self.measure(figure)?, self.measure(other)?);
                let is_date = |side: &Measure| side.reading.scale().unit == Unit::Date;
                if [&*figure, &*other].iter().any(|side| !matches!(side.reading, Reading::Value(_)))
                    || is_date(figure) != is_date(other)
                {
                    return Err(refusal("versus needs two numbers or two dates, each as a value"));
                }
            }
            Constraint::Compare { scale, test } => *scale = check_limit(test, self.scale(holders)?)?,
            Constraint::Cycle { route, .. } if route.is_empty() => {
                return Err(refusal("a route needs a step"));
            }
            Constraint::Measure { figure, test } => {
                *figure = self.measure(figure)?;
                check_limit(test, figure.reading.scale())?;
            }
            Constraint::Rank { n, .. } if u32::try_from(*n).is_err() => {
                return Err(refusal("n is too large"));
            }
            Constraint::Rank { figure, test, among, n } => {
                let ranked = self.evaluator.against(
                    self.measure(figure)?,
                    test.comparison,
                    &bounded(among.clone())?,
                    *n,
                );
                constraint = ranked.ok_or_else(|| refusal("nothing is left to rank"))?;
            }
            _ => {}
        }
        self.built.borrow_mut().insert(key, constraint.clone());
        Ok(Some(constraint))
    }

    pub(super) fn edge(&self, hop: &Hop) -> Result<Edge, Error> {
        Scope(self, &[]).edge(hop)
    }

    /// A figure with the scale of the values that it reads.
    fn measure(&self, Measure { route, reading }: &Measure) -> Result<Measure, Error> {
        let last = route.last().ok_or_else(|| refusal("a route needs a step"))?;
        let scale = if *reading == Reading::Count { Scale::COUNT } else { self.scale(&forward(&last.path))? };
        if scale.unit == Unit::Date && !matches!(reading, Reading::Value(_)) {
            return Err(refusal("dates have no sum or average"));
        }
        Ok(self.evaluator.measure(route.clone(), reading.on(scale)))
    }

    pub fn scale(&self, holders: &[TermId]) -> Result<Scale, Error> {
        let scale = holders.iter().find_map(|&predicate| self.evaluator.summary.property(predicate).scale);
        scale
            .ok_or_else(|| refusal("only a property with numbers or dates can be compared, summed or ranked"))
    }
}

/// The properties that a path follows from subject to object.
pub(super) fn forward(path: &Path) -> Vec<TermId> {
    path.steps.iter().filter(|step| !step.inverse).map(|step| step.predicate).collect()
}

fn bounded(node: Rc<Node>) -> Result<Rc<Node>, Error> {
    Some(node)
        .filter(|node| node.size != Node::UNBOUNDED)
        .ok_or_else(|| refusal("the focus needs a class, a value or an edge"))
}

fn check_limit(test: &Test, scale: Scale) -> Result<Scale, Error> {
    let is_date =
        |text: &str| text.len() >= 4 && text.bytes().all(|b| b.is_ascii_digit() || b"-T:".contains(&b));
    match (&test.limit, scale.unit) {
        (Amount::Date(date), Unit::Date) if is_date(date) => Ok(scale),
        (_, Unit::Date) => Err(refusal("the limit must be a date such as \"2020\" or \"2020-03-01\"")),
        (Amount::Number(_), _) => Ok(scale),
        (Amount::Date(_), _) => Err(refusal("the limit must be a number")),
    }
}

/// Finds what the names of a pattern stand for, among the values of some properties.
struct Scope<'a>(&'a Builder<'a>, &'a [TermId]);

impl Translate<Pattern, PathNames, ClassName, TermNames> for Scope<'_> {
    type Node = Rc<Node>;
    type Path = Path;
    type Class = ClassId;
    type Terms = Set;
    type Error = Error;

    fn node(&self, pattern: &Pattern, by: Option<&Path>) -> Result<Rc<Node>, Error> {
        self.0.node(pattern, &by.map_or_else(|| self.1.to_vec(), forward))
    }

    fn path(&self, names: &PathNames) -> Result<Path, Error> {
        self.0.path(names)
    }

    fn class(&self, ClassName { iri }: &ClassName) -> Result<ClassId, Error> {
        let Evaluator { graph, summary, .. } = *self.0.evaluator;
        let class = graph.terms.iri(iri).and_then(|term| summary.class_of(term));
        class.ok_or_else(|| refusal(format!("the data has no class {iri:?}")))
    }

    fn terms(&self, TermNames { terms }: &TermNames) -> Result<Set, Error> {
        let find = |text: &String| {
            let term: Option<oxrdf::Term> =
                match text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')) {
                    Some(iri) => Some(oxrdf::NamedNode::new_unchecked(iri).into()),
                    None => text.parse::<oxrdf::Literal>().ok().map(Into::into),
                };
            let found = term.and_then(|term| self.0.evaluator.graph.terms.find(term.as_ref()));
            found.ok_or_else(|| {
                refusal(format!("{text:?} is not an IRI or literal of the data, in N-Triples syntax"))
            })
        };
        let found: Vec<_> = terms.iter().map(find).collect::<Result<_, _>>()?;
        if found.is_empty() { Err(refusal("one_of needs a term")) } else { Ok(Set::of(found)) }
    }
}
