//! Builds a query from its pattern, refusing whatever the SPARQL writer could not write.

use super::refusal;
use super::size::check_size;
use crate::Error;
use crate::graph::{Path, Repeat, Set, Step, TermId};
use crate::query::{
    Aggregate, Comparison, Condition, Constraint, Edge, Evaluator, Figure, Form, Hop, Limit, Measure, Node,
    Output, Pattern, Query, QueryGraph, Reading, Test, Way, hash,
};
use crate::summary::{ClassId, Magnitude, Scale, Unit};
use crate::text::{Amount, KeywordIndex, Wording, Words};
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
        let node = self.bounded(&graph.pattern)?;
        let output = match &graph.output {
            Form::Select | Form::Focus => Output::Select,
            Form::Ask => Output::Ask,
            Form::Total(Figure { of: Aggregate::Count, route }) if route.is_empty() => {
                Output::Total(Measure { route: Vec::new(), reading: Reading::Count })
            }
            Form::Total(figure) | Form::Table(figure) if figure.of == Aggregate::Value => {
                return Err(refusal("a total or table needs a count, a sum or an average"));
            }
            Form::Total(figure) => Output::Total(self.measure(figure)?),
            Form::Table(figure) => Output::Table(self.measure(figure)?),
        };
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

    pub fn path(&self, way: &Way) -> Result<Path, Error> {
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

    fn bounded(&self, pattern: &Pattern) -> Result<Rc<Node>, Error> {
        let node = Some(self.node(pattern, &[])?).filter(|node| node.size != Node::UNBOUNDED);
        node.ok_or_else(|| refusal("the focus needs a class, a value or an edge"))
    }

    /// `above` holds the properties whose objects the node's members are.
    pub(super) fn node(&self, pattern: &Pattern, above: &[TermId]) -> Result<Rc<Node>, Error> {
        let holders = self.holders(pattern, above)?;
        let constraints = pattern.constraints.iter().filter_map(|c| self.constraint(c, &holders).transpose());
        let node = self.evaluator.node(constraints.collect::<Result<_, _>>()?, Words::NONE);
        // SPARQL finds the things that count nothing only among those that the node itself lists.
        let admits_zero = |constraint: &Constraint| {
            matches!(constraint, Constraint::Measured { measure, test, .. }
                if measure.reading == Reading::Count && test.passes(Magnitude::Number(0.0)))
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
        let Evaluator { graph, summary, .. } = *self.evaluator;
        let constraint = match condition {
            Condition::Column { path, .. } => return self.path(path).map(|_| None),
            Condition::Class { iri } => {
                let term = graph.terms.iri(iri);
                let id = summary.schema.classes.iter().position(|class| term.is_some() && class.term == term);
                Constraint::Class(ClassId(
                    id.ok_or_else(|| refusal(format!("the data has no class {iri:?}")))? as u32,
                ))
            }
            Condition::OneOf { terms } if terms.is_empty() => return Err(refusal("one_of needs a term")),
            Condition::OneOf { terms } => Constraint::OneOf(Set::of(
                terms.iter().map(|term| self.term(term)).collect::<Result<Vec<_>, _>>()?,
            )),
            Condition::Text { words, phrase } => {
                let wording = Wording { words: words.clone(), phrase: *phrase };
                if !wording.is_sound() || holders.is_empty() {
                    return Err(refusal(
                        "a text constraint needs single words, and a property that leads to the text",
                    ));
                }
                let texts = self.index.containing(graph, &wording, holders);
                Constraint::Text(Rc::new(wording), texts)
            }
            Condition::Language { tag } if tag.is_empty() || !tag.bytes().all(|b| b.is_ascii_lowercase()) => {
                return Err(refusal(format!("{tag:?} is not a language code such as \"en\"")));
            }
            Condition::Language { tag } => Constraint::Language(tag.clone()),
            Condition::Compare { comparison, limit } => {
                let scale = self.scale(holders)?;
                Constraint::Compare(scale, test(*comparison, limit, scale)?)
            }
            Condition::Iri => Constraint::Iri,
            Condition::Edge(hop) => Constraint::Edge(self.edge(hop)?),
            Condition::Not { node } => Constraint::Not(self.node(node, holders)?),
            Condition::Either { left, right } => {
                Constraint::Either(self.node(left, holders)?, self.node(right, holders)?)
            }
            Condition::Cycle { route, path } => Constraint::Cycle(self.route(route)?, self.path(path)?),
            Condition::Measure { figure, comparison, limit } => {
                let measure = self.measure(figure)?;
                Constraint::Measured {
                    test: test(*comparison, limit, measure.reading.scale())?,
                    measure,
                    among: None,
                }
            }
            Condition::Rank { n, .. } if u32::try_from(*n).is_err() => return Err(refusal("n is too large")),
            Condition::Rank { figure, comparison, among, n } => {
                let ranked =
                    self.evaluator.against(self.measure(figure)?, *comparison, &self.bounded(among)?, *n);
                ranked.ok_or_else(|| refusal("nothing is left to rank"))?
            }
        };
        self.built.borrow_mut().insert(key, constraint.clone());
        Ok(Some(constraint))
    }

    fn term(&self, text: &str) -> Result<TermId, Error> {
        let terms = &self.evaluator.graph.terms;
        let term: Option<oxrdf::Term> = match text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')) {
            Some(iri) => Some(oxrdf::NamedNode::new_unchecked(iri).into()),
            None => text.parse::<oxrdf::Literal>().ok().map(Into::into),
        };
        let found = term.and_then(|term| terms.find(term.as_ref()));
        found.ok_or_else(|| {
            refusal(format!("{text:?} is not an IRI or literal of the data, in N-Triples syntax"))
        })
    }

    pub(super) fn edge(&self, hop: &Hop) -> Result<Edge, Error> {
        let path = self.path(&hop.path)?;
        Ok(Edge { node: self.node(&hop.node, &forward(&path))?, path })
    }

    fn route(&self, route: &[Hop]) -> Result<Vec<Edge>, Error> {
        if route.is_empty() {
            return Err(refusal("a route needs a step"));
        }
        route.iter().map(|hop| self.edge(hop)).collect()
    }

    fn measure(&self, figure: &Figure) -> Result<Measure, Error> {
        let route = self.route(&figure.route)?;
        let scale = || self.scale(&forward(&route[route.len() - 1].path));
        let reading = match figure.of {
            Aggregate::Count => Reading::Count,
            Aggregate::Value => Reading::Value(scale()?),
            _ if scale()?.unit == Unit::Date => return Err(refusal("dates have no sum or average")),
            Aggregate::Sum => Reading::Sum(scale()?),
            Aggregate::Average => Reading::Average(scale()?),
        };
        Ok(self.evaluator.measure(route, reading))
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

fn test(comparison: Comparison, limit: &Limit, scale: Scale) -> Result<Test, Error> {
    let is_date =
        |text: &str| text.len() >= 4 && text.bytes().all(|b| b.is_ascii_digit() || b"-T:".contains(&b));
    let limit = match (limit, scale.unit) {
        (Limit::Date(date), Unit::Date) if is_date(date) => Amount::Date(date.clone()),
        (_, Unit::Date) => {
            return Err(refusal("the limit must be a date such as \"2020\" or \"2020-03-01\""));
        }
        (Limit::Number(number), _) => Amount::Number(number.as_f64().unwrap_or_default()),
        (Limit::Date(_), _) => return Err(refusal("the limit must be a number")),
    };
    Ok(Test { comparison, limit })
}
