//! A [`Plan`] in words, in any language: the heading of each column, and the sentence for the whole.

use super::phrased::superlative;
use super::plan::Scales;
use super::sentence::Number;
use super::{Aggregate, Arithmetic, Comparison, Edge, Expression, Namer, Node, Plan, Shape, Stage};
use crate::language::plural;
use crate::summary::{Scale, Unit};

impl Namer<'_> {
    /// "age", "department name".
    fn route_title(self, node: &Node, route: &[Edge]) -> String {
        if let Some(phrased) = self.phrased() {
            return phrased.route(route).unwrap_or_else(|| phrased.noun(node, None));
        }
        let nouns = Vec::from_iter(route.iter().map(|edge| self.noun(&edge.node, Some(&edge.path))));
        let is_value = |edge: &Edge| {
            let ends = self.graph.sources(edge.path.steps[0].reversed());
            ends.first().is_some_and(|&end| self.graph.terms.is_literal(end))
        };
        match &nouns[..] {
            [] => self.noun(node, None),
            [.., owner, own] if route.last().is_some_and(is_value) && !own.contains(owner) => {
                format!("{owner} {own}")
            }
            [.., own] => own.clone(),
        }
    }

    /// "number of students", given the headings of the columns that it is made of.
    pub(super) fn heading(self, column: &Expression, inputs: &[String], scales: &Scales) -> String {
        let (noun, say) = (&inputs[column.input()], |phrase, parts: &[&str]| self.phrases.say(phrase, parts));
        match column {
            Expression::Value(_) => noun.clone(),
            Expression::Figure(figure, _) if figure.counts() && self.phrases.is_english() => {
                say(figure.words().1, &[&plural(noun)])
            }
            Expression::Figure(Aggregate::Sum, _) if noun.starts_with("total") => {
                say("sum of the {0}", &[noun])
            }
            Expression::Figure(figure, _) => say(figure.words().1, &[noun]),
            Expression::Part(part, _) => say(
                ["year of the {0}", "month of the {0}", "decade of the {0}", "century of the {0}"]
                    [*part as usize],
                &[noun],
            ),
            Expression::Calculation(operation, left, right) => {
                let phrase = match operation {
                    Arithmetic::Years => "years from the {1} to the {0}",
                    _ if left.is_date(scales) => "days from the {1} to the {0}",
                    Arithmetic::Difference => "{0} minus {1}",
                    Arithmetic::Ratio => "{0} divided by {1}",
                };
                say(phrase, &[&self.heading(left, inputs, scales), &self.heading(right, inputs, scales)])
            }
        }
    }

    /// For each stage, the headings of its columns and how they are read.
    pub(super) fn headed(self, node: &Node, plan: &Plan) -> Vec<(Vec<String>, Vec<Option<Scale>>)> {
        let routes = plan.routes.iter().map(|route| self.route_title(node, route)).collect();
        let next = |table: &mut (Vec<_>, Vec<_>), stage: &Stage| {
            if let Stage::Columns(columns) = stage {
                let each = |column| (self.heading(column, &table.0, &table.1), column.scale(&table.1));
                *table = columns.iter().map(each).unzip();
            }
            Some(table.clone())
        };
        plan.stages.iter().scan((routes, plan.scales(self.summary)), next).collect()
    }

    /// Those of a plan's last columns.
    pub fn headings(self, node: &Node, plan: &Plan) -> Vec<String> {
        let mut headings = self.headed(node, plan).pop().unwrap_or_default().0;
        if let Some((figure, route)) = plan.measure() {
            headings[0] = self.figure_title(Some(figure), route);
        }
        headings
    }

    pub(super) fn planned(self, node: &Node, plan: &Plan) -> String {
        if plan.shape() != Shape::Table {
            return self.phrased().map_or_else(|| self.measured(node, plan), |own| own.measured(node, plan));
        }
        let say = |phrase, parts: &[&str]| self.phrases.say(phrase, parts);
        let mut sentence = String::new();
        for (stage, (headings, scales)) in plan.stages.iter().zip(self.headed(node, plan)) {
            let unit = |column: usize| scales[column].map(|scale| scale.unit);
            let listed = |places: &mut dyn Iterator<Item = usize>| {
                self.all(places.map(|place| headings[place].clone()))
            };
            let for_each = |what: String, groups: String| match (what.is_empty(), groups.is_empty()) {
                (false, false) => say("{0} for each {1}", &[&what, &groups]),
                _ => what + &groups,
            };
            sentence = match *stage {
                Stage::Columns(ref columns) => {
                    let [figures, groups] = [true, false].map(|wanted| {
                        listed(
                            &mut (0..columns.len())
                                .filter(|&place| columns[place].figure().is_some() == wanted),
                        )
                    });
                    match (self.phrased(), sentence.is_empty()) {
                        (_, false) => say("the {0}, from {1}", &[&for_each(figures, groups), &sentence]),
                        (Some(own), _) => say(
                            "{0}, for: {1}",
                            &[&for_each(figures, groups), &own.phrase(node, None, false)],
                        ),
                        (None, _) => self.opening(node, plan, &headings, &figures, &groups),
                    }
                }
                Stage::Filter { column, ref test } => {
                    let unit = unit(column).filter(|&unit| unit == Unit::Date).unwrap_or_default();
                    say("{0}, where the {1} is {2}", &[&sentence, &headings[column], &self.test(test, unit)])
                }
                Stage::Against { column, comparison, figure, ref within } => {
                    let (own, unit) = (&headings[column], unit(column).unwrap_or_default());
                    let groups = listed(&mut within.iter().copied());
                    match (figure, comparison) {
                        (Aggregate::Maximum, Comparison::AtLeast)
                        | (Aggregate::Minimum, Comparison::AtMost) => {
                            let best = say(superlative(unit, comparison), &[own]);
                            format!("{sentence}, {}", for_each(best, groups))
                        }
                        _ => {
                            let limit = for_each(say("the {0}", &[&say(figure.words().1, &[own])]), groups);
                            say(
                                "{0}, where the {1} is {2}",
                                &[&sentence, own, &self.compared(comparison, unit, &limit)],
                            )
                        }
                    }
                }
                Stage::Sort(ref keys) => keys.iter().fold(sentence, |sentence, &(column, order)| {
                    let ways = match unit(column) {
                        Some(Unit::Number) => ["by {0}, lowest first", "by {0}, highest first"],
                        Some(_) => ["by {0}, earliest first", "by {0}, latest first"],
                        None => ["by {0}, A to Z", "by {0}, Z to A"],
                    };
                    format!("{sentence}, {}", say(ways[order as usize], &[&headings[column]]))
                }),
                Stage::Slice { offset, limit } => {
                    let phrase = match (offset, limit) {
                        (0, Some(1)) => "{0}: the first",
                        (_, Some(1)) => "{0}: number {1}",
                        (0, Some(_)) => "{0}: the first {1}",
                        (_, Some(_)) => "{0}: numbers {1} to {2}",
                        (_, None) => "{0}: from number {1}",
                    };
                    let [first, last] =
                        [1, limit.unwrap_or(0)].map(|n| (u64::from(offset) + u64::from(n)).to_string());
                    say(
                        phrase,
                        &[&sentence, if offset == 0 && limit.is_some() { &last } else { &first }, &last],
                    )
                }
            };
        }
        sentence
    }

    fn figure_title(self, figure: Option<Aggregate>, route: &[Edge]) -> String {
        self.phrased().map_or_else(|| self.figure(figure, route), |other| other.figure(figure, route))
    }

    /// For a plan that is one figure.
    fn measured(&self, node: &Node, plan: &Plan) -> String {
        let figure = self.figure(plan.columns()[0].figure(), &plan.routes[0]);
        let bare = |number, articles: &[&str]| {
            let phrase = self.phrase(node, None, number);
            articles.iter().find_map(|article| phrase.strip_prefix(article)).unwrap_or(&phrase).to_owned()
        };
        match plan.shape() {
            Shape::Count => format!("the number of {}", bare(Number::Many, &["all ", "the "])),
            Shape::PerThing => format!("the {figure} for each {}", bare(Number::One, &["a ", "an ", "the "])),
            _ => {
                let whose = self.observed(node).unwrap_or_else(|| format!("of {}", bare(Number::Many, &[])));
                format!("the {figure} {whose}")
            }
        }
    }

    /// For the first stage of a table, given the headings of all its columns, of its figures and of its groups.
    fn opening(&self, node: &Node, plan: &Plan, headings: &[String], figures: &str, groups: &str) -> String {
        let (things, noun) = (self.phrase(node, None, Number::Many), self.noun(node, None));
        let is_last = !plan.stages[1..].iter().any(|stage| matches!(stage, Stage::Columns(_)));
        let is_focus = |place: usize| plan.routes[plan.columns()[place].input()].is_empty();
        let asked =
            (0..headings.len()).filter(|place| !(is_focus(*place) || is_last && plan.aside.contains(place)));
        match self.all(asked.map(|place| headings[place].clone())) {
            _ if matches!(plan.columns(), [Expression::Figure(Aggregate::Share, _)]) => {
                format!("{things}, as a percentage of all {}", plural(&noun))
            }
            _ if groups.is_empty() => format!("the {figures} of {things}"),
            values if figures.is_empty() && values.is_empty() => things,
            values if figures.is_empty() && is_focus(0) => format!("{things}, with their {values}"),
            values if figures.is_empty() => format!("the {values} of {things}"),
            _ if figures.contains(&things) || groups == noun && node.constraints.len() == 1 => {
                format!("the {figures} for each {groups}")
            }
            _ => format!("the {figures} for each {groups}, among {things}"),
        }
    }
}
