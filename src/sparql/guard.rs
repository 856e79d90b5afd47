//! Prepares a parsed query for safe evaluation, without changing its answers.
//!
//! The planner cannot be interrupted, so the query's size is bounded first. The evaluator is
//! stopped when it touches a term ([`super::watch`]), so a check is put wherever it could do much
//! without touching one: in joins of empty rows, and in functions that multiply or search text.

use super::dataset::length;
use super::{Refusal, SparqlLimits, watch};
use crate::geometry::{CONTAINS, Shape, WITHIN};
use oxrdf::{Literal, NamedNode, Term, Variable};
use spareval::QueryEvaluator;
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, Expression, Function, GraphPattern, OrderExpression,
    PropertyPathExpression as Path,
};
use std::mem::take;

/// Our function of a term and a length, which gives the term back or, if longer, stops the query.
const AT_MOST: &str = "urn:keysparq:at-most";
/// The longest text that a function may build.
const TEXT_BYTES: usize = 16 << 20;
/// The steps that one match of a regular expression may take at worst.
const REGEX_STEPS: usize = 1 << 30;
/// The states of the largest regular expression that Oxigraph compiles, about.
const REGEX_STATES: usize = 1 << 15;
const EXPRESSIONS: usize = 20_000;
const TREE_DEPTH: usize = 1_000;
/// The work allowed for choosing a join order: a few tenths of a second, or some 60 joined patterns.
const PLANNING: usize = 50_000_000;

/// It has no handler for SERVICE, so it makes no request.
fn evaluator() -> QueryEvaluator {
    let containing = |outer: usize| {
        move |shapes: &[Term]| {
            watch::tick_text(shapes.iter().map(length).sum());
            let shapes: &[Term; 2] = shapes.try_into().ok()?;
            Some(
                Literal::from(Shape::read(&shapes[outer])?.contains(&Shape::read(&shapes[1 - outer])?))
                    .into(),
            )
        }
    };
    let evaluator = QueryEvaluator::new()
        .with_custom_function(NamedNode::new_unchecked(CONTAINS), containing(0))
        .with_custom_function(NamedNode::new_unchecked(WITHIN), containing(1));
    evaluator.with_custom_function(NamedNode::new_unchecked(AT_MOST), |arguments| {
        let [term, Term::Literal(most)] = arguments else { return None };
        watch::tick_text(length(term));
        if length(term) > most.value().parse::<usize>().ok()? {
            let cause =
                format!("a string function was given more than the {} bytes it can take", most.value());
            watch::stop(Refusal::Invalid(cause));
        }
        Some(term.clone())
    })
}

/// Guards a pattern, and gives the evaluator for it.
pub(super) fn apply(pattern: &mut GraphPattern, limits: &SparqlLimits) -> Result<QueryEvaluator, Refusal> {
    let mut guard = Guard { most_patterns: limits.patterns, ..Guard::default() };
    guard.pattern(pattern, Place { depth: 0, copies: 1 })?;
    // At each join the planner tries every pattern, and copies all variables at each earlier join.
    let factors = [guard.joined, guard.joined, guard.patterns, guard.patterns + guard.names];
    let planned = factors.into_iter().fold(1, usize::saturating_mul) <= PLANNING;
    Ok(if planned { evaluator() } else { evaluator().without_optimizations() })
}

#[derive(Default)]
struct Guard {
    most_patterns: usize,
    patterns: usize,
    /// The patterns, with only the larger side of each union.
    joined: usize,
    /// The uses of variables, those with long names counted several times.
    names: usize,
    expressions: usize,
    keys: usize,
}

/// Where a part stands: how deep, and how many times the planner may copy or revisit it.
#[derive(Clone, Copy)]
struct Place {
    depth: usize,
    copies: usize,
}

impl Place {
    fn below(self) -> Result<Self, Refusal> {
        match self.depth < TREE_DEPTH {
            true => Ok(Self { depth: self.depth + 1, ..self }),
            false => Err(Refusal::Invalid(format!("the query chains more than {TREE_DEPTH} operators"))),
        }
    }

    fn times(self, factor: usize) -> Self {
        Self { copies: self.copies.saturating_mul(factor.max(1)), ..self }
    }
}

/// What is certain about the rows of a pattern.
#[derive(Default)]
struct Rows {
    at_most_one: bool,
    bound: Vec<Variable>,
}

impl Rows {
    /// Whether there may be many rows with no term in them.
    fn are_loose(&self) -> bool {
        !self.at_most_one && self.bound.is_empty()
    }
}

impl Guard {
    fn count(&mut self, patterns: usize, place: Place) -> Result<(), Refusal> {
        // The first few copies are free, so that an OPTIONAL within another costs nothing extra.
        let patterns = patterns.saturating_mul(place.copies.div_ceil(4));
        self.patterns = self.patterns.saturating_add(patterns);
        self.joined = self.joined.saturating_add(patterns);
        if self.patterns > self.most_patterns {
            let cause =
                format!("the query has more than {} patterns, nested ones counted again", self.most_patterns);
            return Err(Refusal::limit("patterns", cause));
        }
        Ok(())
    }

    fn pattern(&mut self, pattern: &mut GraphPattern, place: Place) -> Result<Rows, Refusal> {
        use GraphPattern::*;
        let place = place.below()?;
        let mut bound = Vec::new();
        if let Bgp { .. } | Path { .. } = pattern {
            pattern.on_in_scope_variable(|variable| bound.push(variable.clone()));
        }
        let named = match &*pattern {
            Values { variables, .. } | Project { variables, .. } | Group { variables, .. } => variables,
            Extend { variable, .. } => std::slice::from_ref(variable),
            _ => &bound,
        };
        self.names += named.iter().map(|variable| 1 + variable.as_str().len() / 32).sum::<usize>();
        let mut watched = false;
        let mut join = |left: Rows, right: Rows, optional: bool| {
            watched = left.are_loose() || right.are_loose();
            let bound = if optional { left.bound } else { [left.bound, right.bound].concat() };
            Rows { at_most_one: left.at_most_one && right.at_most_one, bound }
        };
        let rows = match pattern {
            Service { .. } => {
                return Err(Refusal::Invalid("SERVICE is not available: no request is made".into()));
            }
            Bgp { patterns } => {
                self.count(patterns.len().max(1), place)?;
                Rows { at_most_one: patterns.is_empty(), bound }
            }
            Path { path, .. } => {
                self.count(steps(path, place)?, place)?;
                Rows { at_most_one: false, bound }
            }
            Values { variables, bindings } => {
                self.count(1, place)?;
                let filled = |column: &usize| bindings.iter().all(|row| row[*column].is_some());
                bound.extend((0..variables.len()).filter(filled).map(|column| variables[column].clone()));
                watched = bound.is_empty();
                Rows { at_most_one: bindings.len() <= 1, bound }
            }
            Join { left, right } | Lateral { left, right } => {
                join(self.pattern(left, place)?, self.pattern(right, place)?, false)
            }
            LeftJoin { left, right, expression } => {
                expression.iter_mut().try_for_each(|condition| self.expression(condition, place))?;
                join(self.pattern(left, place)?, self.pattern(right, place.times(2))?, true)
            }
            Minus { left, right } => join(self.pattern(left, place)?, self.pattern(right, place)?, true),
            Union { left, right } => {
                let (before, left) = (self.joined, self.pattern(left, place)?);
                let with_left = std::mem::replace(&mut self.joined, before);
                let mut right = self.pattern(right, place)?;
                self.joined = self.joined.max(with_left);
                right.bound.retain(|variable| left.bound.contains(variable));
                Rows { at_most_one: false, ..right }
            }
            Filter { inner, expr: expression } | Extend { inner, expression, .. } => {
                self.expression(expression, place)?;
                self.pattern(inner, place)?
            }
            OrderBy { inner, expression: keys } => {
                let rows = self.pattern(inner, place)?;
                for OrderExpression::Asc(key) | OrderExpression::Desc(key) in keys {
                    self.sort_key(key, inner, place)?;
                }
                rows
            }
            Project { inner, variables } => {
                let mut rows = self.pattern(inner, place)?;
                rows.bound.retain(|variable| variables.contains(variable));
                rows
            }
            Group { inner, variables, aggregates } => {
                for (_, aggregate) in aggregates {
                    self.aggregate(aggregate, place)?;
                }
                let mut rows = self.pattern(inner, place)?;
                rows.bound.retain(|variable| variables.contains(variable));
                Rows { at_most_one: variables.is_empty(), ..rows }
            }
            Graph { inner, .. } | Distinct { inner } | Reduced { inner } | Slice { inner, .. } => {
                self.pattern(inner, place)?
            }
        };
        if watched {
            // The slice keeps the planner from moving the check or reordering joins across it.
            let inner = Slice { inner: Box::new(take(pattern)), start: 0, length: Some(usize::MAX) };
            *pattern =
                Filter { expr: at_most(Literal::from(true).into(), TEXT_BYTES), inner: Box::new(inner) };
        }
        Ok(rows)
    }

    /// Has a computed key worked out once for each row. The evaluator would do so at each
    /// comparison, and a sort by `RAND()` would then panic on finding no consistent order.
    fn sort_key(
        &mut self,
        key: &mut Expression,
        rows: &mut GraphPattern,
        place: Place,
    ) -> Result<(), Refusal> {
        self.count(1, place)?;
        self.expression(key, place)?;
        if !matches!(key, Expression::Variable(_)) {
            self.keys += 1;
            let variable = Variable::new_unchecked(format!("sort key {}", self.keys));
            let expression = std::mem::replace(key, variable.clone().into());
            *rows = GraphPattern::Extend { inner: Box::new(take(rows)), variable, expression };
        }
        Ok(())
    }

    fn aggregate(&mut self, aggregate: &mut AggregateExpression, place: Place) -> Result<(), Refusal> {
        let AggregateExpression::FunctionCall { name, expr, .. } = aggregate else { return Ok(()) };
        self.expression(expr, place)?;
        if let AggregateFunction::GroupConcat { .. } = name {
            limit(expr, TEXT_BYTES);
        }
        Ok(())
    }

    fn expression(&mut self, expression: &mut Expression, place: Place) -> Result<(), Refusal> {
        use Expression::*;
        let place = place.below()?;
        let size = match expression {
            Literal(literal) => 1 + literal.value().len() / 256,
            NamedNode(iri) => 1 + iri.as_str().len() / 256,
            _ => 1,
        };
        self.expressions = self.expressions.saturating_add(size.saturating_mul(place.copies));
        if self.expressions > EXPRESSIONS {
            return Err(Refusal::Invalid(format!(
                "the query's expressions have more than {EXPRESSIONS} parts"
            )));
        }
        let mut all =
            |parts: &mut [&mut Expression]| parts.iter_mut().try_for_each(|e| self.expression(e, place));
        match expression {
            NamedNode(_) | Literal(_) | Variable(_) | Bound(_) => Ok(()),
            UnaryPlus(a) | UnaryMinus(a) | Not(a) => all(&mut [a]),
            Or(a, b) | And(a, b) | Equal(a, b) | SameTerm(a, b) => all(&mut [a, b]),
            Greater(a, b) | GreaterOrEqual(a, b) | Less(a, b) | LessOrEqual(a, b) => all(&mut [a, b]),
            Add(a, b) | Subtract(a, b) | Multiply(a, b) | Divide(a, b) => all(&mut [a, b]),
            If(a, b, c) => all(&mut [a, b, c]),
            Coalesce(list) => all(&mut Vec::from_iter(list)),
            In(a, list) => {
                all(&mut Vec::from_iter(&mut *list))?;
                self.expression(a, place.times(list.len()))
            }
            Exists(pattern) => self.pattern(pattern, place.times(2)).map(drop),
            FunctionCall(function, arguments) => {
                all(&mut Vec::from_iter(&mut *arguments))?;
                if let Function::Regex | Function::Replace = function {
                    // A regular expression is compiled before the first row, and can take a megabyte.
                    self.expressions += EXPRESSIONS / 200;
                }
                limit_arguments(function, arguments);
                Ok(())
            }
        }
    }
}

fn limit_arguments(function: &Function, arguments: &mut [Expression]) {
    match (function, arguments) {
        (Function::Concat, parts) => {
            let share = TEXT_BYTES / parts.len().max(1);
            parts.iter_mut().for_each(|part| limit(part, share));
        }
        (Function::Regex, [text, regex, ..]) => limit(text, REGEX_STEPS / states(regex)),
        (Function::Replace, [text, regex, replacement, ..]) => {
            let growth = match replacement {
                Expression::Literal(literal) => literal.value().len(),
                _ => {
                    limit(replacement, TEXT_BYTES.isqrt());
                    TEXT_BYTES.isqrt()
                }
            };
            // Each match may search to the end of the text again.
            let searchable = (REGEX_STEPS / states(regex) * 8).isqrt();
            limit(text, searchable.min(TEXT_BYTES / (growth + 1)));
        }
        _ => {}
    }
}

/// An upper bound on the states of a regular expression: its length times its repetition counts.
fn states(regex: &Expression) -> usize {
    let Expression::Literal(regex) = regex else { return REGEX_STATES };
    let counts = regex.value().split('{').skip(1).filter_map(|rest| {
        rest.split('}').next()?.split(',').filter_map(|count| count.trim().parse::<usize>().ok()).max()
    });
    counts
        .fold(regex.value().len() + 1, |states, count| states.saturating_mul(count.max(1)))
        .min(REGEX_STATES)
}

fn steps(path: &Path, place: Place) -> Result<usize, Refusal> {
    let place = place.below()?;
    Ok(match path {
        Path::NamedNode(_) | Path::NegatedPropertySet(_) => 1,
        Path::Sequence(a, b) => steps(a, place)? + steps(b, place)?,
        Path::Alternative(a, b) => steps(a, place)?.max(steps(b, place)?),
        Path::Reverse(a) | Path::ZeroOrMore(a) | Path::OneOrMore(a) | Path::ZeroOrOne(a) => steps(a, place)?,
    })
}

fn at_most(expression: Expression, bytes: usize) -> Expression {
    let function = Function::Custom(NamedNode::new_unchecked(AT_MOST));
    Expression::FunctionCall(function, vec![expression, Literal::from(bytes as u64).into()])
}

fn limit(expression: &mut Expression, bytes: usize) {
    *expression = at_most(std::mem::replace(expression, Expression::Coalesce(Vec::new())), bytes);
}
