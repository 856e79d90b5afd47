//! The SPARQL of each [`Aggregate`].

use super::group::APART;
use super::syntax::Syntax;
use super::tree::{Element, Expr, Select, Term, call};
use crate::query::Aggregate;
use crate::summary::Scale;
use itertools::Itertools;

/// A column of the rows that a stage reads.
#[derive(Clone)]
pub(super) struct Source {
    pub variable: Term,
    pub scale: Option<Scale>,
    pub may_lack: bool,
    /// A value is taken once for each binding of these.
    pub holders: Vec<Term>,
}

/// The rows that go into some figures.
#[derive(Default)]
pub(super) struct Rows {
    pub body: Vec<Element>,
    pub sources: Vec<Source>,
    /// The columns that make the groups.
    pub keys: Vec<Source>,
    pub is_sparse: bool,
    /// The joins may repeat a value that is added up.
    pub may_repeat: bool,
    /// For each share in turn, the query for the count that it is part of.
    pub wholes: Vec<Select>,
    /// The subqueries of the figures so far, which are joined to the rows.
    beside: Vec<Element>,
    /// The variables that those figures depend on.
    telling: Vec<Term>,
}

impl Rows {
    pub fn new(body: Vec<Element>, sources: Vec<Source>) -> Self {
        Self { body, sources, ..Self::default() }
    }

    /// What the figures are made over. The elements past the first `patterns` bind values that they need.
    pub fn finished(mut self, patterns: usize) -> Vec<Element> {
        if self.may_repeat {
            let made = self.body[patterns..].iter();
            let made = made
                .filter_map(|element| if let Element::Bind(_, made) = element { Some(made) } else { None });
            let kept = self.keys.iter().map(|key| &key.variable).chain(&self.telling).chain(made);
            let kept = Vec::from_iter(kept.unique().cloned());
            let limit = (!self.beside.is_empty()).then_some(APART);
            self.body = vec![Element::Select(Select { limit, ..Select::distinct(kept, self.body) })];
        }
        self.body.into_iter().chain(self.beside).collect()
    }
}

impl Syntax<'_> {
    /// A figure of one column of some rows.
    pub fn figure(&mut self, own: Aggregate, column: usize, rows: &mut Rows) -> Expr {
        let Source { variable, scale, holders, .. } = rows.sources[column].clone();
        let value = scale
            .filter(|_| !own.counts())
            .map_or(Expr::from(&variable), |scale| self.value(&variable, scale));
        rows.telling.extend(holders.iter().filter(|_| own.adds()).chain([&variable]).cloned());
        match own {
            Aggregate::Share => {
                let whole = rows.wholes.remove(0);
                let all = call!("MAX", &whole.columns[0].0);
                rows.beside.push(Element::Select(whole));
                Expr::decimal(100) * Expr::CountDistinct(variable) / all
            }
            Aggregate::Median => self.median(value, [holders, vec![variable]].concat(), rows),
            _ => plain(own, &variable, value, rows.is_sparse),
        }
    }

    /// SPARQL 1.1 cannot number rows. So each distinct value is paired with all of its group, each of which is one binding
    /// of `held`. A middle one has half of those or more at or below it, and as many at or above it.
    fn median(&mut self, value: Expr, held: Vec<Term>, rows: &mut Rows) -> Expr {
        let (mut body, mut keys) = (rows.body.clone(), Vec::new());
        for key in &rows.keys {
            // A blank would join with any group.
            let filled = key.may_lack.then(|| self.variable("group"));
            let bind = |filled| Element::Bind(call!("COALESCE", &key.variable, "(none)"), filled);
            body.extend(filled.clone().map(bind));
            rows.beside.extend(filled.clone().map(bind));
            keys.push(filled.unwrap_or_else(|| key.variable.clone()));
        }
        let [middle, other, below, above, all, median] =
            ["middle", "other", "below", "above", "all", "midpoint"].map(|name| self.variable(name));
        let values = |name: &Term, held: &[Term]| {
            let mut select = Select::distinct(keys.iter().chain(held).unique().cloned(), body.clone());
            select.columns.push((name.clone(), Some(value.clone())));
            Element::Select(Select { limit: Some(APART), ..select })
        };
        let count = |sign| call!("SUM", call!("IF", Expr::from(&other).is(sign, &middle), 1, 0));
        let counts = [
            (below.clone(), count("<=")),
            (above.clone(), count(">=")),
            (all.clone(), call!("COUNT", &other)),
        ];
        let pairs = vec![values(&middle, &[]), values(&other, &held)];
        let counted = Select::grouped(&[&keys[..], std::slice::from_ref(&middle)].concat(), counts, pairs);
        let is_half = |side: &Term| (Expr::from(2) * side).is(">=", &all);
        let middles = vec![Element::Select(counted), Element::Filter(is_half(&below).and(is_half(&above)))];
        let between = (call!("MIN", &middle) + call!("MAX", &middle)) / Expr::decimal(2);
        rows.beside.push(Element::Select(Select::grouped(&keys, [(median.clone(), between)], middles)));
        call!("MAX", &median)
    }
}

/// A figure that takes no subquery, of the values of the variable `end`. With `is_sparse`, some solutions may lack one,
/// which would make a sum an error.
pub(super) fn plain(figure: Aggregate, end: &Term, value: Expr, is_sparse: bool) -> Expr {
    let sum = |value: Expr| call!("SUM", if is_sparse { call!("COALESCE", value, 0) } else { value });
    match figure {
        Aggregate::Sum => sum(value),
        Aggregate::Average if is_sparse => Expr::decimal(1) * sum(value) / call!("COUNT", end),
        Aggregate::Average => call!("AVG", value),
        Aggregate::Minimum => call!("MIN", value),
        Aggregate::Maximum => call!("MAX", value),
        _ => Expr::CountDistinct(end.clone()),
    }
}
