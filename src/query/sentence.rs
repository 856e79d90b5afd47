//! A query as an English sentence.

use super::{Comparison, Constraint, Edge, Measure, Namer, Node, Output, Query, Reading, Test};
use crate::graph::{Path, Repeat};
use crate::keywords::Wording;
use crate::language::{Amount, Grammar, LABEL_WORDS, ends_in, last_word, plural, with_article, wordnet};
use crate::summary::{Role, Unit};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Number {
    One,
    Many,
}

impl Number {
    pub fn pick<'a>(self, one: &'a str, many: &'a str) -> &'a str {
        if self == Self::One { one } else { many }
    }
}

impl Namer<'_> {
    pub(super) fn in_english(&self, query: &Query) -> String {
        let things = self.phrase(&query.node, None, Number::Many);
        match &query.output {
            Output::Select | Output::Focus => match self.name(&query.node) {
                Some(_) if query.node.class().is_some() => {
                    format!("the {} {things}", self.noun(&query.node, None))
                }
                _ => things,
            },
            Output::Layout(layout) => self.table(&query.node, layout),
            Output::Ask => {
                let (one, noun) = (
                    self.phrase(&query.node, None, Number::One),
                    with_article(&self.noun(&query.node, None)),
                );
                match self.name(&query.node).and_then(|(_, name)| Some((one.strip_prefix(&name)?, name))) {
                    Some((clauses, name)) => format!("is {name} {noun}{}?", clauses.trim_start_matches(',')),
                    None => format!("is there {one}?"),
                }
            }
            Output::Total(measure) if measure.route.is_empty() => format!(
                "the number of {}",
                things.strip_prefix("all ").or(things.strip_prefix("the ")).unwrap_or(&things)
            ),
            Output::Total(measure) => {
                let whose = self.observed(&query.node).unwrap_or_else(|| format!("of {things}"));
                format!("the {} {whose}", self.measure(measure))
            }
            Output::Table(measure) => {
                let one = self.phrase(&query.node, None, Number::One);
                let group = ["a ", "an ", "the "]
                    .iter()
                    .find_map(|article| one.strip_prefix(article))
                    .unwrap_or(&one);
                format!("the {} for each {group}", self.measure(measure))
            }
        }
    }

    pub(super) fn is_spoken(&self, constraint: &Constraint) -> bool {
        !constraint.is_formal(self.summary)
    }

    /// The constraints that a node's name or noun does not say, and that need a clause each.
    pub(super) fn beyond_head<'n>(
        &self,
        node: &'n Node,
        name: Option<&(usize, String)>,
    ) -> Vec<&'n Constraint> {
        let said = name.map(|name| name.0).or_else(|| Some(self.category(node)?.0));
        let is_left = |&(place, constraint): &(usize, &Constraint)| {
            let is_noun = matches!(constraint, Constraint::Class(class) if Some(*class) == node.class());
            let is_named = said == Some(place) || self.is_within_name(constraint, name);
            !is_noun && !is_named && self.is_spoken(constraint)
        };
        node.constraints.iter().enumerate().filter(is_left).map(|(_, constraint)| constraint).collect()
    }

    /// Whether a constraint only gives a part of the name by which its node is called.
    fn is_within_name(&self, constraint: &Constraint, name: Option<&(usize, String)>) -> bool {
        let (Constraint::Edge(Edge { path, node }), Some((_, name))) = (constraint, name) else {
            return false;
        };
        self.summary.property(path.steps[0].predicate).role == Role::NamePart
            && node.inlined(&self.graph.terms).is_some_and(|part| name.contains(self.graph.terms.text(part)))
    }

    /// A noun phrase for a node that is only what lies under another in a hierarchy of classes.
    fn kinds(&self, node: &Node, number: Number) -> Option<String> {
        let [Constraint::Edge(edge)] = &node.constraints[..] else { return None };
        let (step, way) = (edge.path.steps[0], self.hierarchy(&edge.path)?);
        let top = Some(&edge.node).filter(|top| !way.downward && !top.constraints.is_empty())?;
        let (top, of_classes) =
            (self.phrase(top, None, Number::One), self.summary.schema.subclass.contains(&step.predicate));
        match edge.path.repeat {
            Repeat::Any => Some(format!("{top} or anything under it")),
            Repeat::OnceOrMore => {
                of_classes.then(|| format!("{} of {top}", number.pick("a kind", "all kinds")))
            }
            Repeat::Once => {
                of_classes.then(|| format!("{} of {top}", number.pick("a direct kind", "direct kinds")))
            }
        }
    }

    /// A noun phrase for a node.
    pub(super) fn phrase(&self, node: &Node, path: Option<&Path>, number: Number) -> String {
        self.phrase_with(node, path, number, &|_| true)
    }

    /// The noun for a property of which a constraint only asks that it has a value.
    pub(super) fn column(&self, constraint: &Constraint) -> Option<&str> {
        let Constraint::Edge(edge) = constraint else { return None };
        let Grammar::Noun(noun) = self.property(edge.path.steps[0]) else { return None };
        (!edge.path.steps[0].inverse && edge.node.constraints.is_empty()).then_some(noun)
    }

    /// What follows the noun for a value: "of Ada", "and width of The Mill", "where the year is 2020".
    fn owned_by(&self, Edge { path, node }: &Edge, number: Number) -> String {
        self.observed(node).unwrap_or_else(|| {
            let column =
                |constraint| self.column(constraint).filter(|_| node.size == 1 || self.name(node).is_some());
            let others: String =
                node.constraints.iter().filter_map(column).map(|noun| format!("and {noun} ")).collect();
            let is_said = |constraint: &Constraint| others.is_empty() || self.column(constraint).is_none();
            format!("{others}of {}", self.phrase_with(node, Some(path), number, &is_said))
        })
    }

    fn phrase_with(
        &self,
        node: &Node,
        path: Option<&Path>,
        number: Number,
        is_said: &dyn Fn(&Constraint) -> bool,
    ) -> String {
        let name = self.name(node);
        if let Some(phrase) = self.kinds(node, number).or_else(|| self.about_statement(node, number)) {
            return phrase;
        }
        let number = if name.is_some() { Number::One } else { number };
        let mut rest = self.beyond_head(node, name.as_ref());
        rest.retain(|constraint| is_said(constraint));
        // Short clauses first, so that a long one cannot swallow them.
        rest.sort_by_key(|constraint| match constraint {
            Constraint::Edge(edge) => {
                1 + edge.node.edges().map(|edge| 1 + edge.node.edges().count()).sum::<usize>()
            }
            Constraint::Language { .. } | Constraint::Compare { .. } | Constraint::Text { .. } => 0,
            _ => 9,
        });
        let noun = self.noun(node, path);
        let nouns = if number == Number::Many && node.size > 1 { plural(&noun) } else { noun.clone() };
        let owner = rest.iter().position(|constraint| {
            matches!(constraint, Constraint::Edge(edge) if edge.path.steps[0].inverse && edge.path.repeat == Repeat::Once
                && matches!(self.property(edge.path.steps[0]), Grammar::Noun(label) if label == noun || label == plural(&noun)))
        });
        let (head, mark) = match (name, owner.map(|place| (place, rest[place]))) {
            (Some((_, name)), _) => (name, ", "),
            (_, Some((place, Constraint::Edge(edge)))) if edge.node.constraints.is_empty() => {
                rest.remove(place);
                (if number == Number::Many { plural(&noun) } else { with_article(&noun) }, " ")
            }
            (_, Some((place, Constraint::Edge(edge)))) => {
                rest.remove(place);
                let article = if node.size == 1 || number == Number::Many {
                    format!("the {nouns}")
                } else {
                    with_article(&noun)
                };
                (format!("{article} {}", self.owned_by(edge, number)), ", ")
            }
            _ if number == Number::Many => (plural(&noun), " "),
            _ => (with_article(&noun), " "),
        };
        let number = if mark == ", " && node.size == 1 { Number::One } else { number };
        let is_person = || wordnet::is_a(last_word(&noun), "person") && !ends_in(&noun, &LABEL_WORDS.sorts);
        let mut is_relative = false;
        let clause = |constraint: &&Constraint| {
            let clause = self.clause(constraint, number, false);
            let clause = match clause.strip_prefix("with ").filter(|_| is_relative) {
                Some(rest) => format!("that {} {rest}", number.pick("has", "have")),
                None => clause,
            };
            is_relative = clause.starts_with("that ") || clause.starts_with("whose ");
            let is_subject = !matches!(constraint, Constraint::Edge(edge)
                if edge.path.steps[0].inverse && !matches!(self.property(edge.path.steps[0]), Grammar::Noun(_)));
            clause
                .strip_prefix("that ")
                .filter(|_| is_subject && is_person())
                .map_or_else(|| clause.clone(), |rest| format!("who {rest}"))
        };
        let clauses: Vec<_> = rest.iter().map(clause).collect();
        if clauses.is_empty() { head } else { format!("{head}{mark}{}", clauses.join(" and ")) }
    }

    pub(super) fn clause(&self, constraint: &Constraint, number: Number, negated: bool) -> String {
        let be = format!("{}{}", number.pick("is", "are"), if negated { " not" } else { "" });
        let all = |node: &Node, negated: bool| {
            let name = self.name(node);
            let shown =
                node.constraints.iter().filter(|c| name.is_none() || !matches!(c, Constraint::Class(_)));
            let clauses: Vec<_> = shown.map(|c| self.clause(c, number, negated)).collect();
            clauses.join(if negated { " or " } else { " and " })
        };
        let not = if negated { "not " } else { "" };
        match constraint {
            Constraint::Class(class) => {
                let label = &self.summary.class(*class).label;
                format!(
                    "that {be} {}",
                    if number == Number::One { with_article(label) } else { plural(label) }
                )
            }
            Constraint::OneOf(terms) => {
                let names: Vec<_> = terms.iter().take(3).map(|&term| self.label(term)).collect();
                let others =
                    if terms.len() > 3 { format!(" or {} more", terms.len() - 3) } else { String::new() };
                format!("{} {}{others}", if negated { "other than" } else { "among" }, names.join(" or "))
            }
            Constraint::Text { wording, .. } => format!("{not}containing {}", quoted(wording)),
            Constraint::Letters { letters, place } => {
                format!(
                    "{not}{} “{letters}”",
                    ["starting with", "ending with", "with the letters"][*place as usize]
                )
            }
            Constraint::Versus { figure, comparison: way, other } => {
                let limit = Amount::Date(format!("{} {}", number.pick("its", "their"), self.measure(other)));
                let test = Test { comparison: *way, limit };
                format!(
                    "whose {} is {not}{}",
                    self.measure(figure),
                    comparison(&test, figure.reading.scale().unit)
                )
            }
            Constraint::Language { tag } => format!("{not}in the language “{tag}”"),
            Constraint::Compare { scale, test } => format!("{not}{}", comparison(test, scale.unit)),
            Constraint::Iri => format!("{} an address", if negated { "without" } else { "with" }),
            Constraint::Edge(edge) => self.edge(edge, number, negated),
            Constraint::Not { node } => all(node, !negated),
            Constraint::Either { left: a, right: b } => {
                format!("{} {} {}", all(a, negated), if negated { "and" } else { "or" }, all(b, negated))
            }
            Constraint::Cycle { route, path } => {
                let (noun, edge) =
                    (self.noun(&route[route.len() - 1].node, Some(path)), &route[route.len() - 1]);
                let label = |path: &Path| &self.summary.property(path.steps[0].predicate).label;
                let ways: Vec<_> = route.iter().map(|edge| label(&edge.path).as_str()).collect();
                let end = if edge.node.constraints.is_empty() {
                    noun
                } else {
                    self.phrase(&edge.node, Some(path), Number::One)
                        .split_once(' ')
                        .map_or(noun, |(_, rest)| rest.to_owned())
                };
                format!(
                    "{not}linked by “{}” and by “{}” to the same {end}",
                    label(path),
                    ways.join("” then “")
                )
            }
            Constraint::Column { path, .. } => format!("with any {}", self.reached_noun(path)),
            Constraint::Measure { figure, test } => {
                format!(
                    "whose {} is {not}{}",
                    self.measure(figure),
                    comparison(test, figure.reading.scale().unit)
                )
            }
            Constraint::Rank { figure: measure, test, among, n } => {
                let (what, up) = (self.measure(measure), test.comparison.is_upward());
                let with = if negated { "without" } else { "with" };
                let [best, better] = match (measure.reading.scale().unit, up) {
                    (Unit::Number, true) => ["highest", "higher"],
                    (Unit::Number, false) => ["lowest", "lower"],
                    (_, true) => ["latest", "later"],
                    (_, false) => ["earliest", "earlier"],
                };
                match n {
                    0 => format!(
                        "whose {what} is {not}{}",
                        comparison(
                            &Test { limit: Amount::Date("the average".into()), ..*test },
                            Unit::Number
                        )
                    ),
                    _ if test.comparison.is_strict() => {
                        format!(
                            "{with} {} {what} than {}",
                            with_article(better),
                            self.phrase(among, None, Number::Many)
                        )
                    }
                    1 => format!("{with} the {best} {what}"),
                    _ => format!("{not}among the {n} with the {best} {what}"),
                }
            }
        }
    }

    pub(super) fn measure(&self, measure: &Measure) -> String {
        let Some(last) = measure.route.last() else { return "number".into() };
        let mut nouns: Vec<_> =
            measure.route.iter().map(|edge| self.noun(&edge.node, Some(&edge.path))).collect();
        nouns.dedup();
        nouns.retain(|noun| noun != "thing");
        let before = measure.route[..measure.route.len() - 1].iter();
        let figure = match before
            .rev()
            .find(|edge| edge.node.constraints.iter().any(|c| !matches!(c, Constraint::Class(_))))
        {
            Some(edge) => {
                let holders = self.phrase(&edge.node, Some(&edge.path), Number::Many);
                format!("{} (in {holders})", self.noun(&last.node, Some(&last.path)))
            }
            None => nouns.join(" "),
        };
        match measure.reading {
            Reading::Value(_) => figure,
            Reading::Sum(_) => format!("total {figure}"),
            Reading::Average(_) => format!("average {figure}"),
            Reading::Count => {
                let things = self.phrase(&last.node, Some(&last.path), Number::Many);
                let ways = measure
                    .route
                    .iter()
                    .map(|edge| self.summary.property(edge.path.steps[0].predicate).label.as_str());
                let ways: Vec<_> =
                    ways.filter(|way| !nouns.iter().any(|noun| way.ends_with(noun.as_str()))).collect();
                let by = if ways.is_empty() {
                    String::new()
                } else {
                    format!(" (by “{}”)", ways.join("”, “"))
                };
                format!("number of {things}{by}")
            }
        }
    }
}

pub(super) fn quoted(wording: &Wording) -> String {
    let words: Vec<&str> =
        wording.words.iter().filter_map(|spellings| Some(spellings.first()?.as_str())).collect();
    let space =
        if words.iter().all(|word| word.starts_with(crate::language::is_unspaced)) { "" } else { " " };
    format!("“{}”", words.join(if wording.phrase { space } else { "” and “" }))
}

pub(super) fn comparison(test: &Test, unit: Unit) -> String {
    let [number, time] = match test.comparison {
        Comparison::Above => ["over ", "after "],
        Comparison::AtLeast => ["at least ", "in or after "],
        Comparison::Equal => ["", "in "],
        Comparison::AtMost => ["at most ", "in or before "],
        Comparison::Below => ["under ", "before "],
    };
    let words = if unit == Unit::Number { number } else { time };
    match &test.limit {
        Amount::Number(limit) => format!("{words}{limit}"),
        Amount::Date(limit) => format!("{words}{limit}"),
    }
}
