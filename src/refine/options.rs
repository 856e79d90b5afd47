//! The edits that may make sense at one address of a query. Whether they leave answers is checked later.

use super::edit::{Proposal, bare};
use super::facets::{Facet, Facets};
use super::{Change, layouts};
use crate::graph::{Path, Set, TermId};
use crate::language::folded_words;
use crate::limits::FACET_SAMPLE;
use crate::query::{
    Comparison, Condition, Figure, Form, Hop, Namer, Order, PathNames, Pattern, QueryGraph, Reading, Test,
};
use crate::rebuild::{Builder, Refusal, forward};
use crate::summary::{Scale, Unit};

pub(crate) struct Proposer<'a> {
    builder: &'a Builder<'a>,
    facets: Facets<'a>,
    graph: &'a QueryGraph,
    proposals: Vec<Proposal>,
}

/// A node that edges lead to from the focus.
struct Place<'a> {
    at: &'a [usize],
    pattern: &'a Pattern,
    /// What it stands for in the answers, or in the first of them.
    values: Set,
    /// The properties whose objects those are.
    holders: Vec<TermId>,
}

impl<'a> Proposer<'a> {
    pub fn new(builder: &'a Builder<'a>, namer: Namer<'a>, graph: &'a QueryGraph, filter: &str) -> Self {
        Self { builder, facets: Facets { namer, filter: folded_words(filter) }, graph, proposals: Vec::new() }
    }

    /// The edits for the node or constraint at an address or, with `way`, for one property of that node.
    pub fn propose(mut self, at: &'a [usize], way: Option<&PathNames>) -> Result<Vec<Proposal>, Refusal> {
        let holder = at.split_last().and_then(|(&place, above)| Some((self.place(above)?, place)));
        let holder = holder.filter(|(above, place)| *place < above.pattern.constraints.len());
        match (self.place(at), holder, way) {
            (Some(here), _, Some(way)) => self.property(&here, way, &self.builder.path(way)?),
            (Some(here), holder, None) => {
                self.table(&here);
                holder.into_iter().for_each(|(above, place)| self.constraint(&above, place));
                (0..here.pattern.constraints.len()).for_each(|place| self.constraint(&here, place));
                self.narrowing(&here);
            }
            (None, Some((above, place)), None) => {
                self.constraint(&above, place);
                if let Condition::Column { order, .. } = above.pattern.constraints[place] {
                    self.sorting(at, order);
                }
            }
            _ => return Err(Refusal::NoNode),
        }
        Ok(self.proposals)
    }

    fn place(&self, at: &'a [usize]) -> Option<Place<'a>> {
        let (evaluator, mut pattern, mut above) = (self.builder.evaluator, &self.graph.pattern, Vec::new());
        let mut values = evaluator.first(&*self.builder.node(pattern, &above).ok()?, FACET_SAMPLE).0;
        for &place in at {
            let Condition::Edge(hop) = pattern.constraints.get(place)? else { return None };
            let edge = self.builder.edge(hop).ok()?;
            let ends = evaluator.graph.follow(&values, &edge.path);
            let admitted = ends.iter().copied().filter(|&end| evaluator.admits(&edge.node, end));
            (pattern, values, above) =
                (&hop.node, admitted.take(FACET_SAMPLE).collect(), forward(&edge.path));
        }
        Some(Place { at, pattern, values, holders: self.builder.holders(pattern, &above).ok()? })
    }

    fn offer(&mut self, group: &'static str, label: impl Into<String>, change: Change) {
        self.proposals.push((group, label.into(), change));
    }

    fn add(&mut self, group: &'static str, at: &[usize], facets: impl IntoIterator<Item = Facet>) {
        for (label, constraints) in facets {
            self.offer(group, label, Change::Add { at: at.to_vec(), constraints });
        }
    }

    fn sorting(&mut self, at: &[usize], current: Option<Order>) {
        let orders =
            [(Some(Order::Ascending), "Sort ascending"), (Some(Order::Descending), "Sort descending")];
        for (order, label) in
            orders.into_iter().chain([(None, "Do not sort")]).filter(|entry| entry.0 != current)
        {
            self.offer("sort", label, Change::Sort { at: at.to_vec(), order });
        }
    }

    /// The focus, the columns, the order and the output.
    fn table(&mut self, here: &Place) {
        let (at, listing) = (here.at.to_vec(), self.graph.output == Form::Select);
        let is_literal =
            here.values.first().is_some_and(|&term| self.facets.namer.graph.terms.is_literal(term));
        let is_fixed = is_literal
            && matches!(&here.pattern.constraints[..], [Condition::OneOf(one)] if one.terms.len() == 1);
        if at.is_empty() {
            let count = Form::Total(Figure::new(Vec::new(), Reading::Count));
            for (output, label) in [(count, "Count them"), (Form::Select, "List them")] {
                if output != self.graph.output {
                    self.offer("count", label, Change::Output { output });
                }
            }
            if let Form::Layout(layout) = &self.graph.output {
                self.proposals.extend(layouts::changes(self.builder, self.facets.namer, self.graph, layout));
            }
        } else if !is_fixed {
            self.offer("focus", "Make this the focus", Change::Focus { at: at.clone() });
            if listing {
                let label = if here.pattern.hidden { "Show its column" } else { "Drop its column" };
                self.offer("column", label, Change::Hide { at: at.clone(), hidden: !here.pattern.hidden });
            }
        }
        if listing && is_literal && !is_fixed {
            self.sorting(&at, here.pattern.order);
        }
    }

    fn constraint(&mut self, holder: &Place, place: usize) {
        let at = [holder.at, &[place]].concat();
        let condition = &holder.pattern.constraints[place];
        if let Ok(Some(constraint)) = self.builder.constraint(condition, &holder.holders) {
            let words = self.facets.namer.describe(&constraint);
            self.offer("remove", words.clone(), Change::Remove { at: at.clone() });
            self.offer("negate", words, Change::Negate { at });
        } else if let Condition::Column { path, .. } = condition
            && let Ok(path) = self.builder.path(path)
        {
            let label = self
                .facets
                .namer
                .phrases
                .say("Drop the column {0}", &[&self.facets.namer.reached_noun(&path)]);
            self.offer("column", label, Change::Remove { at });
        }
    }

    /// The relations, classes and values of the node itself.
    fn narrowing(&mut self, here: &Place) {
        let follow = |(label, path): (String, Path)| {
            let path = PathNames::of(self.facets.namer.graph, &path);
            (label, vec![Condition::Edge(Hop { path, node: Pattern::default() })])
        };
        let relations: Vec<_> = self.facets.relations(&here.values).into_iter().map(follow).collect();
        self.add("follow", here.at, relations);
        self.add("class", here.at, self.facets.classes(&here.values));
        if let Ok(scale) = self.builder.scale(&here.holders) {
            self.add("range", here.at, self.facets.ranges(&here.values, scale));
        }
        if here.values.len() > 1 && !here.at.is_empty() {
            self.add("value", here.at, self.facets.values(&here.values));
        }
    }

    fn property(&mut self, here: &Place, way: &PathNames, path: &Path) {
        let (graph, at) = (self.facets.namer.graph, here.at);
        let hop = |constraints: Vec<Condition>| Hop { path: way.clone(), node: constraints.into() };
        let edge = |constraints| vec![Condition::Edge(hop(constraints))];
        let column = |order| vec![Condition::Column { path: way.clone(), order }];
        let reached = here.values.iter().take_while(|_| self.builder.evaluator.step());
        let ends: Vec<_> =
            reached.flat_map(|&term| graph.reach(term, path).into_owned()).take(20 * FACET_SAMPLE).collect();
        let scale = self.builder.scale(&forward(path)).ok();

        self.add("follow", at, [("Follow".into(), edge(Vec::new()))]);
        self.add("negate", at, [("Has none".into(), vec![Condition::Not { node: edge(Vec::new()).into() }])]);
        if self.graph.output == Form::Select {
            let is_its_column =
                |known: &Condition| matches!(known, Condition::Column { path, .. } if path == way);
            if !here.pattern.constraints.iter().any(is_its_column) {
                self.add("column", at, [("Add as a column".into(), column(None))]);
                if ends.first().is_some_and(|&end| graph.terms.is_literal(end)) {
                    let orders =
                        [("Sort ascending", Order::Ascending), ("Sort descending", Order::Descending)];
                    self.add("sort", at, orders.map(|(label, order)| (label.into(), column(Some(order)))));
                }
            }
        }
        if at.is_empty() && here.values.len() > 1 {
            self.figures(here, &hop(Vec::new()), scale.map(|scale| scale.unit));
            self.proposals.extend(layouts::additions(
                &self.graph.output,
                &hop(Vec::new()),
                scale.map(|scale| scale.unit),
            ));
        }
        let wrapped =
            |facets: Vec<Facet>| facets.into_iter().map(|(label, constraints)| (label, edge(constraints)));
        self.add("range", at, wrapped(scale.map_or(Vec::new(), |scale| self.facets.ranges(&ends, scale))));
        self.add("value", at, wrapped(self.facets.values(&ends)));
    }

    /// Superlatives and aggregates over one property of the focus.
    fn figures(&mut self, here: &Place, hop: &Hop, unit: Option<Unit>) {
        let figure = |reading| Figure::new(vec![hop.clone()], reading);
        let (of, labels) = match unit {
            None => (Reading::Count, ["Has the most", "Has the fewest"]),
            Some(Unit::Number) => (Reading::Value(Scale::default()), ["Highest", "Lowest"]),
            Some(_) => (Reading::Value(Scale::default()), ["Latest", "Earliest"]),
        };
        for (label, comparison) in labels.into_iter().zip([Comparison::AtLeast, Comparison::AtMost]) {
            let among = bare(&here.pattern.constraints).into();
            self.add(
                "rank",
                &[],
                [(
                    label.into(),
                    vec![Condition::Rank {
                        figure: figure(of),
                        test: Test::unranked(comparison),
                        among,
                        n: 1,
                    }],
                )],
            );
        }
        let outputs = match unit {
            None => vec![("Count for each", Form::Table(figure(Reading::Count)))],
            Some(Unit::Number) => {
                vec![
                    ("Sum", Form::Total(figure(Reading::Sum(Scale::default())))),
                    ("Average", Form::Total(figure(Reading::Average(Scale::default())))),
                ]
            }
            Some(_) => Vec::new(),
        };
        outputs.into_iter().for_each(|(label, output)| self.offer("count", label, Change::Output { output }));
    }
}
