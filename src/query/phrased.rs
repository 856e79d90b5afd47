//! A query in a language other than English, from the phrases of its [`Phrasebook`].
//!
//! The gender and the forms of a graph's nouns are unknown. So they stand as the graph has them, in phrases
//! that need no agreement, and brackets show what belongs to what.

use super::{
    Aggregate, Comparison, Constraint, Edge, Measure, Namer, Node, Output, Place, Plan, Query, Shape, Test,
};
use crate::graph::{Path, Repeat, Step, TermId};
use crate::language::{Amount, Grammar};
use crate::summary::{ClassId, Encoding, Hierarchy, Scale, Unit};

#[derive(Clone, Copy)]
pub(super) struct Phrased<'a>(pub Namer<'a>);

impl<'a> Namer<'a> {
    /// What a property is called in the language of the sentences.
    pub fn field_name(self, predicate: TermId) -> String {
        Phrased(self).property(Step::forward(predicate))
    }

    pub fn test(self, test: &Test, unit: Unit) -> String {
        match &test.limit {
            Amount::Number(minutes) if unit == Unit::Clock => {
                let time = format!("{:02}:{:02}", minutes.div_euclid(60.0), minutes.rem_euclid(60.0));
                self.compared(
                    test.comparison,
                    if test.comparison.is_strict() { unit } else { Unit::Number },
                    &time,
                )
            }
            Amount::Number(limit) => self.compared(test.comparison, unit, &limit.to_string()),
            limit if let Some(year) = limit.year_bc() => {
                self.compared(test.comparison, unit, &self.phrases.say("{0} BC", &[&year.abs().to_string()]))
            }
            Amount::Date(limit) => self.compared(test.comparison, unit, limit),
        }
    }

    /// The same, with the unit to which values that carry their own were converted.
    pub fn limited(self, test: &Test, scale: Scale) -> String {
        let unit = scale.encoding.and_then(Encoding::unit);
        self.test(test, scale.unit) + &unit.map_or(String::new(), |unit| format!(" {unit}"))
    }

    pub(super) fn compared(self, comparison: Comparison, unit: Unit, limit: &str) -> String {
        let [number, time] = match comparison {
            Comparison::Above => ["over {0}", "after {0}"],
            Comparison::AtLeast => ["at least {0}", "in or after {0}"],
            Comparison::Equal => ["{0}", "in {0}"],
            Comparison::AtMost => ["at most {0}", "in or before {0}"],
            Comparison::Below => ["under {0}", "before {0}"],
        };
        self.phrases.say(if unit == Unit::Number { number } else { time }, &[limit])
    }

    pub(super) fn phrased(self) -> Option<Phrased<'a>> {
        (!self.phrases.is_english()).then_some(Phrased(self))
    }

    /// "a, b and c".
    pub(super) fn all(self, parts: impl Iterator<Item = String>) -> String {
        let mut parts = Vec::from_iter(parts);
        if let Some(phrased) = self.phrased() {
            return phrased.all(parts);
        }
        let last = parts.pop().unwrap_or_default();
        if parts.is_empty() { last } else { self.phrases.say("{0} and {1}", &[&parts.join(", "), &last]) }
    }
}

pub(super) fn superlative(unit: Unit, comparison: Comparison) -> &'static str {
    let phrases = match unit {
        Unit::Number => ["with the lowest {0}", "with the highest {0}"],
        _ => ["with the earliest {0}", "with the latest {0}"],
    };
    phrases[usize::from(comparison.is_upward())]
}

impl Phrased<'_> {
    fn say(self, phrase: &str, parts: &[&str]) -> String {
        self.0.phrases.say(phrase, parts)
    }

    fn joined(self, phrase: &str, parts: impl IntoIterator<Item = String>) -> String {
        parts.into_iter().reduce(|all, next| self.say(phrase, &[&all, &next])).unwrap_or_default()
    }

    pub fn all(self, parts: impl IntoIterator<Item = String>) -> String {
        self.joined("{0} and {1}", parts)
    }

    fn quoted(self, text: &str) -> String {
        self.say("“{0}”", &[text])
    }

    /// The name that the graph gives a class or property in this language.
    fn own_name(self, term: TermId) -> Option<String> {
        let Namer { graph, summary, language, .. } = self.0;
        let is_own = |name| graph.terms.language(name).is_some_and(|tag| tag.get(..2) == language.get(..2));
        (term.index() < graph.terms.len() && summary.names(graph, term).any(is_own))
            .then(|| self.0.label(term))
    }

    /// The name that a written model gives it.
    fn written(self, names: &std::collections::BTreeMap<String, String>) -> Option<String> {
        names.iter().find(|(tag, _)| tag.get(..2) == self.0.language.get(..2)).map(|(_, name)| name.clone())
    }

    fn class(self, id: ClassId) -> String {
        let class = self.0.summary.class(id);
        self.written(&class.names)
            .or_else(|| self.own_name(class.term?))
            .unwrap_or_else(|| class.label.clone())
    }

    fn property(self, step: Step) -> String {
        let property = self.0.summary.property(step.predicate);
        self.written(&property.names)
            .or_else(|| self.own_name(property.named_by))
            .unwrap_or_else(|| self.0.plain_label(step))
    }

    pub fn noun(self, node: &Node, path: Option<&Path>) -> String {
        let english = self.0.noun(node, path);
        let own = node.edges().map(|edge| edge.path.steps[0]);
        let mut steps = path.map(|path| path.steps[0]).into_iter().chain(own);
        let by_step = steps.find(|&step| self.0.plain_label(step) == english).map(|step| self.property(step));
        let by_members = || Some(self.class(self.0.summary.common_class(&node.members)?));
        let by_class = node.class().map(|class| self.class(class));
        let noun = by_class.or(by_step).or_else(|| by_members().filter(|_| self.0.category(node).is_none()));
        noun.unwrap_or_else(|| self.say(&english, &[]))
    }

    pub fn sentence(self, Query { node, output }: &Query) -> String {
        let things = || self.phrase(node, None, false);
        match output {
            Output::Plan(plan) => self.0.planned(node, plan),
            Output::Ask => self.say("is there: {0}?", &[&things()]),
            _ if things() == self.noun(node, None) => self.say("{0}: all", &[&things()]),
            _ => things(),
        }
    }

    /// For a plan that is one figure.
    pub fn measured(self, node: &Node, plan: &Plan) -> String {
        let (things, noun) = (self.phrase(node, None, false), self.noun(node, None));
        let figure = self.figure(plan.columns()[0].figure(), &plan.routes[0]);
        let each = self.say("{0} for each {1}", &[&figure, &noun]);
        match plan.shape() {
            Shape::Count => self.say("number of {0}", &[&things]),
            Shape::PerThing if things == noun => each,
            Shape::PerThing => self.say("{0}, for: {1}", &[&each, &things]),
            _ => self.say("{0}, for: {1}", &[&figure, &things]),
        }
    }

    /// A node's name or noun, with its clauses. Those of an `inner` one are in brackets.
    pub fn phrase(self, node: &Node, path: Option<&Path>, inner: bool) -> String {
        let name = self.0.name(node);
        let mut rest = self.0.beyond_head(node, name.as_ref());
        let noun = self.noun(node, path);
        let is_owner = |constraint: &&Constraint| {
            matches!(constraint, Constraint::Edge(Edge { path, node }) if !node.constraints.is_empty()
                && path.steps[0].inverse && path.repeat == Repeat::Once && self.property(path.steps[0]) == noun)
        };
        let owner = rest.iter().position(is_owner).filter(|_| name.is_none()).map(|place| rest.remove(place));
        let head = match (name, owner) {
            (Some((_, name)), _) => name,
            (_, Some(Constraint::Edge(edge))) => {
                self.say("{0} of {1}", &[&noun, &self.phrase(&edge.node, Some(&edge.path), true)])
            }
            _ => noun,
        };
        match self.all(rest.into_iter().map(|constraint| self.clause(constraint))) {
            clauses if clauses.is_empty() => head,
            clauses if inner => format!("{head} ({clauses})"),
            clauses => self.say("{0} {1}", &[&head, &clauses]),
        }
    }

    pub fn clause(self, constraint: &Constraint) -> String {
        let clauses = |node: &Node| {
            let all = self.all(node.constraints.iter().map(|constraint| self.clause(constraint)));
            if node.constraints.len() > 1 { format!("({all})") } else { all }
        };
        match constraint {
            _ if let Some(kin) = self.0.kinship(constraint) => {
                format!("({})", self.say(kin.phrase, &[&self.phrase(kin.origin, None, true)]))
            }
            Constraint::Class(class) => self.say("of the kind {0}", &[&self.class(*class)]),
            Constraint::OneOf(terms) => {
                let names = self.joined("{0} or {1}", terms.iter().take(3).map(|&term| self.0.label(term)));
                let names = match terms.len() {
                    ..=3 => names,
                    all => self.say("{0} or {1} more", &[&names, &(all - 3).to_string()]),
                };
                self.say("namely {0}", &[&names])
            }
            Constraint::Text { wording, .. } => {
                let words = Vec::from_iter(wording.words.iter().filter_map(|forms| forms.first().cloned()));
                let words = if wording.phrase { vec![words.join(" ")] } else { words };
                self.say("containing {0}", &[&self.all(words.iter().map(|word| self.quoted(word)))])
            }
            Constraint::Letters { letters, place } => {
                let phrase = match place {
                    Place::Start => "starting with {0}",
                    Place::End => "ending with {0}",
                    _ => "containing {0}",
                };
                self.say(phrase, &[&self.quoted(letters)])
            }
            Constraint::Language { tag } => self.say("in the language {0}", &[&self.quoted(tag)]),
            Constraint::Compare { scale, test } => self.0.limited(test, *scale),
            Constraint::Iri => self.say("with an address", &[]),
            Constraint::Edge(edge) => self.edge(edge, false),
            Constraint::Not { node } => match &node.constraints[..] {
                [Constraint::Edge(edge)] => self.edge(edge, true),
                _ if self.0.name(node).is_some() => self.say("except {0}", &[&self.phrase(node, None, true)]),
                _ => self.say("except {0}", &[&clauses(node)]),
            },
            Constraint::Either { left, right } => self.say("{0} or {1}", &[&clauses(left), &clauses(right)]),
            Constraint::Cycle { route, path } => {
                let ways = Vec::from_iter(route.iter().map(|edge| self.property(edge.path.steps[0])));
                let ways = [self.property(path.steps[0]), ways.join(" → ")].map(|way| self.quoted(&way));
                self.say("linked to the same thing by {0} and by {1}", &[&ways[0], &ways[1]])
            }
            Constraint::Column { path, .. } => self.say("with {0}", &[&self.property(path.steps[0])]),
            Constraint::Measure { figure, test } if figure.only_shows(test) => {
                self.say("with {0}", &[&self.measure(figure)])
            }
            Constraint::Measure { figure, test } => self.say(
                "with {0} {1}",
                &[&self.measure(figure), &self.0.test(test, figure.reading.scale().unit)],
            ),
            Constraint::Spatial { relation, other, .. } => self.0.spatial(*relation, other),
            Constraint::Versus { figure, comparison, other } => {
                self.versus(figure, *comparison, &self.measure(other))
            }
            Constraint::Rank { figure, test, among, n } => self.rank(figure, test.comparison, among, *n),
        }
    }

    fn edge(self, Edge { path, node }: &Edge, negated: bool) -> String {
        let (step, is_open) = (path.steps[0], node.constraints.is_empty());
        let (label, end) = (self.property(step), self.phrase(node, Some(path), true));
        let is_filter = |constraint: &Constraint| {
            use Constraint::{Compare, Language, Letters, Text};
            matches!(constraint, Compare { .. } | Language { .. } | Letters { .. } | Text { .. })
        };
        let end = match node.constraints.iter().all(is_filter) {
            true if !is_open => self.all(node.constraints.iter().map(|filter| self.clause(filter))),
            _ => end,
        };
        let is_noun = matches!(self.0.property(step), Grammar::Noun(_));
        let clause = match (self.0.hierarchy(path).filter(|_| !is_open), path.repeat) {
            (Some(Hierarchy { downward, of_kinds: true }), repeat) => {
                let phrase = match (downward, repeat) {
                    (false, Repeat::Once) => "directly under {0}",
                    (false, Repeat::OnceOrMore) => "anywhere under {0}",
                    (false, Repeat::Any) => "at or under {0}",
                    (true, Repeat::Once) => "directly above {0}",
                    (true, _) => "anywhere above {0}",
                };
                self.say(phrase, &[&end])
            }
            (_, Repeat::Once) if is_noun && !step.inverse => {
                // "With author (with name …)", where the end goes by the property's own noun.
                let end =
                    end.strip_prefix(&format!("{label} (")).map_or(end.clone(), |rest| format!("({rest}"));
                let phrases =
                    if is_open { ["with {0}", "without {0}"] } else { ["with {0} {1}", "without {0} {1}"] };
                return self.say(phrases[usize::from(negated)], &[&label, &end]);
            }
            (_, repeat) => {
                let clause = match (is_noun && step.inverse, step.inverse) {
                    (true, _) => self.say(if is_open { "as {0}" } else { "as {0} of {1}" }, &[&label, &end]),
                    (_, true) => self.say("reached by {0} from {1}", &[&self.quoted(&label), &end]),
                    _ => self.say("linked by {0} to {1}", &[&self.quoted(&label), &end]),
                };
                if repeat == Repeat::Once { clause } else { self.say("{0}, at any depth", &[&clause]) }
            }
        };
        if negated { self.say("except {0}", &[&clause]) } else { clause }
    }

    fn versus(self, figure: &Measure, comparison: Comparison, other: &str) -> String {
        let test = self.0.compared(comparison, figure.reading.scale().unit, other);
        self.say("with {0} {1}", &[&self.measure(figure), &test])
    }

    fn rank(self, figure: &Measure, comparison: Comparison, among: &Node, n: usize) -> String {
        let what = self.measure(figure);
        let phrase = match n {
            0 if comparison.is_upward() => "with {0} above the average",
            0 => "with {0} below the average",
            _ if comparison.is_strict() => {
                let other = self.say("{0} of {1}", &[&what, &self.phrase(among, None, true)]);
                return self.versus(figure, comparison, &other);
            }
            _ => superlative(figure.reading.scale().unit, comparison),
        };
        let best = self.say(phrase, &[&what]);
        if n > 1 { self.say("{0}: the first {1}", &[&best, &n.to_string()]) } else { best }
    }

    /// The end of a route, by way of what lies before it.
    pub fn route(self, route: &[Edge]) -> Option<String> {
        let mut nouns =
            Vec::from_iter(route.iter().map(|edge| self.phrase(&edge.node, Some(&edge.path), true)));
        nouns.dedup();
        nouns.into_iter().reduce(|owner, own| self.say("{0} of {1}", &[&own, &owner]))
    }

    fn measure(self, measure: &Measure) -> String {
        self.0
            .gauge_title(measure)
            .unwrap_or_else(|| self.figure(measure.reading.aggregate(), &measure.route))
    }

    pub fn figure(self, figure: Option<Aggregate>, route: &[Edge]) -> String {
        match (figure, self.route(route)) {
            (_, None) => self.say("number", &[]),
            (None, Some(what)) => what,
            (Some(figure), Some(what)) => self.say(figure.words().1, &[&what]),
        }
    }
}
