//! Builds a query from its pattern, refusing whatever the SPARQL writer could not write.

mod refusal;
mod size;

pub(crate) use refusal::Refusal;

use crate::graph::{Path, Repeat, Set, Step, TermId};
use crate::keywords::KeywordIndex;
use crate::language::{Amount, Words};
use crate::query::{
    ClassName, Column, Condition, Constraint, Edge, Evaluator, Form, Gauge, Hop, Measure, Node, Output,
    PathNames, Pattern, Plan, Query, QueryGraph, Reading, TermNames, Test, Translate, hash,
};
use crate::summary::{ClassId, Magnitude, Scale, Unit};
use rustc_hash::FxHashMap;
use size::check_size;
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

    pub fn query(&self, graph: &QueryGraph) -> Result<Query, Refusal> {
        check_size(graph)?;
        let node = bounded(self.node(&graph.pattern, &[])?)?;
        Ok(Query { node, output: self.output(&graph.output)? })
    }

    fn output(&self, form: &Form) -> Result<Output, Refusal> {
        let (scope, evaluator) = (Scope(self, &[]), self.evaluator);
        let plan = match form {
            Form::Select => return Ok(Output::Select),
            Form::Focus => return Ok(Output::Focus),
            Form::Ask => return Ok(Output::Ask),
            Form::Total(Measure { route, reading: Reading::Count, .. }) if route.is_empty() => {
                return Ok(Output::count());
            }
            Form::Total(figure) | Form::Table(figure) => {
                let aggregate = figure.reading.aggregate();
                let aggregate = aggregate.ok_or(Refusal::NoFigure)?;
                let route = self.measure(&scope.figure(figure)?)?.route;
                Plan::measuring(aggregate, route, matches!(form, Form::Table(_)))
            }
            Form::Layout(layout) if layout.columns.iter().all(|column| column.aside) => {
                return Err(Refusal::NoColumn);
            }
            Form::Layout(layout) if !layout.columns.iter().all(Column::is_well_formed) => {
                return Err(Refusal::Unsound);
            }
            Form::Layout(layout) => scope.plan(&layout.clone().into())?,
            Form::Plan(plan) => scope.plan(plan)?,
        };
        if plan.is_sound(evaluator.summary) { Ok(Output::Plan(plan)) } else { Err(Refusal::Unsound) }
    }

    /// Lists the constraints of a pattern as its node does, columns last, so that addresses hold for both.
    pub fn align(&self, pattern: &mut Pattern, above: &[TermId]) -> Result<(), Refusal> {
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

    pub fn path(&self, way: &PathNames) -> Result<Path, Refusal> {
        let unknown = || Refusal::UnknownPath(serde_json::json!(way));
        let path = way.path(self.evaluator.graph).ok_or_else(unknown)?;
        // Repeating any other property could walk the whole graph from each member.
        let is_hierarchy = |step: &Step| {
            let mut links = self.evaluator.summary.links().map(|(_, link)| link);
            let mut lineages =
                self.evaluator.summary.schema.lineages.iter().flat_map(|lineage| &lineage.up.steps);
            links.any(|known| {
                (known.path.repeat != Repeat::Once || known.hierarchy.is_some())
                    && known.path.steps.contains(step)
            }) || lineages.any(|known| known.predicate == step.predicate)
        };
        if path.repeat != Repeat::Once && !path.steps.iter().all(is_hierarchy) {
            return Err(Refusal::Repeats);
        }
        Ok(path)
    }

    /// `above` holds the properties whose objects the node's members are.
    pub fn node(&self, pattern: &Pattern, above: &[TermId]) -> Result<Rc<Node>, Refusal> {
        let holders = self.holders(pattern, above)?;
        let constraints = pattern.constraints.iter().filter_map(|c| self.constraint(c, &holders).transpose());
        let node = self.evaluator.node(constraints.collect::<Result<_, _>>()?, Words::NONE);
        // SPARQL finds the things that count nothing only among those that the node itself lists.
        let admits_zero = |constraint: &Constraint| {
            matches!(constraint, Constraint::Measure { figure, test } | Constraint::Rank { figure, test, .. }
                if figure.reading == Reading::Count && test.passes(Magnitude::Number(0.0)))
        };
        if node.size == Node::UNBOUNDED && node.constraints.iter().any(admits_zero) {
            return Err(Refusal::UnboundedCount);
        }
        Ok(node)
    }

    /// The properties that give a node its values, and so say how to read them.
    pub fn holders(&self, pattern: &Pattern, above: &[TermId]) -> Result<Vec<TermId>, Refusal> {
        let mut holders = above.to_vec();
        for condition in &pattern.constraints {
            if let Condition::Edge(hop) = condition {
                holders.extend(forward(&self.path(&hop.path)?.reversed()));
            }
        }
        Ok(holders)
    }

    pub fn constraint(
        &self,
        condition: &Condition,
        holders: &[TermId],
    ) -> Result<Option<Constraint>, Refusal> {
        let key = hash((condition, holders));
        if let Some(known) = self.built.borrow().get(&key) {
            return Ok(Some(known.clone()));
        }
        let mut constraint = Scope(self, holders).constraint(condition)?;
        match &mut constraint {
            Constraint::Column { .. } => return Ok(None),
            Constraint::Text { wording, .. } if !wording.is_sound() || holders.is_empty() => {
                return Err(Refusal::Text);
            }
            Constraint::Text { wording, values } => {
                *values = self.index.containing(self.evaluator.graph, wording, holders)
            }
            Constraint::Language { tag }
                if tag.is_empty() || !tag.bytes().all(|b| b.is_ascii_lowercase()) =>
            {
                return Err(Refusal::Language(tag.clone()));
            }
            Constraint::Letters { letters, .. } if letters.is_empty() => {
                return Err(Refusal::NoLetters);
            }
            Constraint::Versus { figure, other, .. } => {
                (*figure, *other) = (self.measure(figure)?, self.measure(other)?);
                let is_date = |side: &Measure| side.reading.scale().unit == Unit::Date;
                if [&*figure, &*other].iter().any(|side| !matches!(side.reading, Reading::Value(_)))
                    || is_date(figure) != is_date(other)
                {
                    return Err(Refusal::Versus);
                }
            }
            Constraint::Compare { scale, test } => *scale = check_limit(test, self.scale(holders)?)?,
            Constraint::Spatial { route, other, .. } => {
                self.evaluator
                    .point(route)
                    .and(self.evaluator.point(&other.route))
                    .ok_or(Refusal::NoPosition)?;
                bounded(other.node.clone())?;
            }
            Constraint::Cycle { route, .. } if route.is_empty() => {
                return Err(Refusal::NoStep);
            }
            Constraint::Measure { figure, test } => {
                *figure = self.measure(figure)?;
                check_limit(test, figure.reading.scale())?;
            }
            Constraint::Rank { n, .. } if u32::try_from(*n).is_err() => {
                return Err(Refusal::LargeRank);
            }
            Constraint::Rank { figure, test, among, n } => {
                let ranked = self.evaluator.against(
                    self.measure(figure)?,
                    test.comparison,
                    &bounded(among.clone())?,
                    *n,
                );
                constraint = ranked.ok_or(Refusal::Unranked)?;
            }
            _ => {}
        }
        self.built.borrow_mut().insert(key, constraint.clone());
        Ok(Some(constraint))
    }

    pub fn edge(&self, hop: &Hop) -> Result<Edge, Refusal> {
        Scope(self, &[]).edge(hop)
    }

    /// A figure with the scale of the values that it reads.
    fn measure(&self, measure @ Measure { route, reading, from }: &Measure) -> Result<Measure, Refusal> {
        let last = route.last().ok_or(Refusal::NoStep)?;
        if from.is_some() != matches!(reading, Reading::Distance(_)) {
            return Err(Refusal::NoPosition);
        } else if reading.gauge().is_some() {
            let origin = from.as_ref().map_or(Some([0.0; 2]), |from| self.evaluator.position(from));
            let (point, origin) = self.evaluator.point(route).zip(origin).ok_or(Refusal::NoPosition)?;
            return Ok(Measure { reading: reading.with(Gauge::new(point, origin)), ..measure.clone() });
        }
        let scale = if *reading == Reading::Count { Scale::COUNT } else { self.scale(&forward(&last.path))? };
        if scale.unit == Unit::Date && !matches!(reading, Reading::Value(_)) {
            return Err(Refusal::AddedDates);
        }
        Ok(Measure::new(self.evaluator.opened(route.clone(), reading.aggregate()), reading.on(scale)))
    }

    pub fn scale(&self, holders: &[TermId]) -> Result<Scale, Refusal> {
        let scale = holders.iter().find_map(|&predicate| self.evaluator.summary.property(predicate).scale);
        scale.ok_or(Refusal::NoScale)
    }
}

/// The properties that a path follows from subject to object.
pub(crate) fn forward(path: &Path) -> Vec<TermId> {
    path.steps.iter().filter(|step| !step.inverse).map(|step| step.predicate).collect()
}

fn bounded(node: Rc<Node>) -> Result<Rc<Node>, Refusal> {
    Some(node).filter(|node| node.size != Node::UNBOUNDED).ok_or(Refusal::Unbounded)
}

fn check_limit(test: &Test, scale: Scale) -> Result<Scale, Refusal> {
    let is_date =
        |text: &str| text.len() >= 4 && text.bytes().all(|b| b.is_ascii_digit() || b"-T:".contains(&b));
    match (&test.limit, scale.unit) {
        (Amount::Date(date), Unit::Date) if is_date(date) => Ok(scale),
        (_, Unit::Date) => Err(Refusal::NoDate),
        (Amount::Number(_), _) => Ok(scale),
        (Amount::Date(_), _) => Err(Refusal::NoNumber),
    }
}

/// Finds what the names of a pattern stand for, among the values of some properties.
struct Scope<'a>(&'a Builder<'a>, &'a [TermId]);

impl Translate<Pattern, PathNames, ClassName, TermNames> for Scope<'_> {
    type Node = Rc<Node>;
    type Path = Path;
    type Class = ClassId;
    type Terms = Set;
    type Error = Refusal;

    fn node(&self, pattern: &Pattern, by: Option<&Path>) -> Result<Rc<Node>, Refusal> {
        self.0.node(pattern, &by.map_or_else(|| self.1.to_vec(), forward))
    }

    fn path(&self, names: &PathNames) -> Result<Path, Refusal> {
        self.0.path(names)
    }

    fn class(&self, ClassName { iri }: &ClassName) -> Result<ClassId, Refusal> {
        let Evaluator { graph, summary, .. } = *self.0.evaluator;
        let class = graph.terms.iri(iri).and_then(|term| summary.class_of(term));
        class.ok_or_else(|| Refusal::UnknownClass(iri.clone()))
    }

    fn terms(&self, TermNames { terms }: &TermNames) -> Result<Set, Refusal> {
        let find = |text: &String| {
            let term: Option<oxrdf::Term> =
                match text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')) {
                    Some(iri) => Some(oxrdf::NamedNode::new_unchecked(iri).into()),
                    None => text.parse::<oxrdf::Literal>().ok().map(Into::into),
                };
            let found = term.and_then(|term| self.0.evaluator.graph.terms.find(term.as_ref()));
            found.ok_or_else(|| Refusal::UnknownTerm(text.clone()))
        };
        let found: Vec<_> = terms.iter().map(find).collect::<Result<_, _>>()?;
        if found.is_empty() { Err(Refusal::NoTerm) } else { Ok(Set::of(found)) }
    }
}
