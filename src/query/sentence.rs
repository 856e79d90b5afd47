//! A query as an English sentence.

use super::nouns::{Label, plural};
use super::{Comparison, Constraint, Edge, Measure, Namer, Node, Output, Query, Reading, Test};
use crate::graph::{Path, Repeat};
use crate::summary::Unit;
use crate::text::{Amount, Wording, wordnet};

#[derive(Clone, Copy, PartialEq)]
enum Number {
    One,
    Many,
}

impl Number {
    fn pick<'a>(self, one: &'a str, many: &'a str) -> &'a str {
        if self == Self::One { one } else { many }
    }
}

fn with_article(noun: &str) -> String {
    if noun.ends_with("ware") || noun.ends_with("equipment") {
        return format!("some {noun}");
    }
    let vowel = noun.starts_with(['a', 'e', 'i', 'o']) || noun.starts_with('u') && !noun.starts_with("uni");
    format!("{} {noun}", if vowel { "an" } else { "a" })
}

impl Namer<'_> {
    pub fn sentence(&self, query: &Query) -> String {
        let things = self.phrase(&query.node, None, Number::Many);
        let sentence = match &query.output {
            Output::Select => match self.name(&query.node) {
                Some(_) if query.node.class().is_some() => {
                    format!("the {} {things}", self.noun(&query.node, None))
                }
                _ => things,
            },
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
            Output::Total(measure) if measure.route.is_empty() => format!("the number of {things}"),
            Output::Total(measure) => format!("the {} of {things}", self.measure(measure)),
            Output::Table(measure) => {
                let one = self.phrase(&query.node, None, Number::One);
                let group = ["a ", "an ", "the "]
                    .iter()
                    .find_map(|article| one.strip_prefix(article))
                    .unwrap_or(&one);
                format!("the {} for each {group}", self.measure(measure))
            }
        };
        let mut letters = sentence.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
    }

    /// One constraint as a relative clause.
    pub fn describe(&self, constraint: &Constraint) -> String {
        self.clause(constraint, Number::One, false)
    }

    /// A noun phrase for a node.
    fn phrase(&self, node: &Node, path: Option<&Path>, number: Number) -> String {
        let name = self.name(node);
        let number = if name.is_some() { Number::One } else { number };
        let mut rest: Vec<_> = (node.constraints.iter().enumerate())
            .filter(|&(place, constraint)| {
                let is_noun = matches!(constraint, Constraint::Class(class) if Some(*class) == node.class());
                !is_noun && name.as_ref().is_none_or(|name| name.0 != place)
            })
            .map(|(_, constraint)| constraint)
            .collect();
        // Short clauses first, so that a long one cannot swallow them.
        rest.sort_by_key(|constraint| match constraint {
            Constraint::Edge(edge) => {
                1 + edge.node.edges().map(|edge| 1 + edge.node.edges().count()).sum::<usize>()
            }
            Constraint::Language(_) | Constraint::Compare(..) | Constraint::Text(..) => 0,
            _ => 9,
        });
        let noun = self.noun(node, path);
        let nouns = if number == Number::Many && node.size > 1 { plural(&noun) } else { noun.clone() };
        let owner = rest.iter().position(|constraint| {
            matches!(constraint, Constraint::Edge(edge) if edge.path.steps[0].inverse && edge.path.repeat == Repeat::Once
                && matches!(self.property(edge.path.steps[0]), Label::Noun(label) if label == noun))
        });
        let (head, mark) = match (name, owner.map(|place| (place, rest[place]))) {
            (Some((_, name)), _) => (name, ", "),
            (_, Some((place, Constraint::Edge(edge)))) => {
                rest.remove(place);
                let article = if node.size == 1 || number == Number::Many {
                    format!("the {nouns}")
                } else {
                    with_article(&noun)
                };
                (format!("{article} of {}", self.phrase(&edge.node, Some(&edge.path), number)), ", ")
            }
            _ if number == Number::Many => (plural(&noun), " "),
            _ => (with_article(&noun), " "),
        };
        let is_person = wordnet::is_a(noun.rsplit(' ').next().unwrap_or(&noun), "person");
        let clause = |constraint: &&Constraint| {
            let clause = self.clause(constraint, number, false);
            clause
                .strip_prefix("that ")
                .filter(|_| is_person)
                .map_or_else(|| clause.clone(), |rest| format!("who {rest}"))
        };
        let clauses: Vec<_> = rest.iter().map(clause).collect();
        if clauses.is_empty() { head } else { format!("{head}{mark}{}", clauses.join(" and ")) }
    }

    fn clause(&self, constraint: &Constraint, number: Number, negated: bool) -> String {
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
            Constraint::Text(wording, _) => format!("{not}containing {}", quoted(wording)),
            Constraint::Language(tag) => format!("{not}in the language “{tag}”"),
            Constraint::Compare(scale, test) => format!("{not}{}", comparison(test, scale.unit)),
            Constraint::Edge(edge) => self.edge(edge, number, negated),
            Constraint::Not(node) => all(node, !negated),
            Constraint::Either(a, b) => {
                format!("{} {} {}", all(a, negated), if negated { "and" } else { "or" }, all(b, negated))
            }
            Constraint::Cycle(route, path) => {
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
            Constraint::Measured { measure, test, among } => {
                let (what, up) = (self.measure(measure), test.comparison.is_upward());
                let with = if negated { "without" } else { "with" };
                let [best, better] = match (measure.reading.scale().unit, up) {
                    (Unit::Number, true) => ["highest", "higher"],
                    (Unit::Number, false) => ["lowest", "lower"],
                    (_, true) => ["latest", "later"],
                    (_, false) => ["earliest", "earlier"],
                };
                match among {
                    None => {
                        format!("whose {what} is {not}{}", comparison(test, measure.reading.scale().unit))
                    }
                    Some((other, _)) if test.comparison.is_strict() => {
                        format!(
                            "{with} {} {what} than {}",
                            with_article(better),
                            self.phrase(other, None, Number::Many)
                        )
                    }
                    Some((_, 1)) => format!("{with} the {best} {what}"),
                    Some((_, n)) => format!("{not}among the {n} with the {best} {what}"),
                }
            }
        }
    }

    fn edge(&self, edge: &Edge, number: Number, negated: bool) -> String {
        let Edge { path, node } = edge;
        let not = if negated { " not" } else { "" };
        let be = format!("{}{not}", number.pick("is", "are"));
        let filters =
            |constraint: &Constraint| matches!(constraint, Constraint::Compare(..) | Constraint::Language(_));
        let other = match &node.constraints[..] {
            [_, ..] if node.constraints.iter().all(filters) => {
                let mut filters: Vec<_> = node.constraints.iter().collect();
                filters.sort_by_key(
                    |filter| matches!(filter, Constraint::Compare(_, test) if !test.comparison.is_upward()),
                );
                filters.iter().map(|c| self.clause(c, Number::One, false)).collect::<Vec<_>>().join(" and ")
            }
            _ => self.phrase(node, Some(path), Number::One),
        };
        let depth = if path.repeat == Repeat::Once { "" } else { ", at any depth," };
        match (self.property(path.steps[0]), path.steps[0].inverse, &node.constraints[..]) {
            (Label::Noun(noun), false, []) => {
                format!("{} {}", if negated { "without" } else { "with" }, with_article(noun))
            }
            (Label::Noun(noun), false, [Constraint::Text(wording, _)]) => {
                let nouns: Vec<_> = path
                    .steps
                    .iter()
                    .map(|step| self.summary.property(step.predicate).label.as_str())
                    .collect();
                let mut nouns = if nouns.len() == 1 { vec![noun] } else { nouns };
                nouns.dedup();
                format!(
                    "whose {} {} {}",
                    nouns.join(" or "),
                    if negated { "lacks" } else { "contains" },
                    quoted(wording)
                )
            }
            (Label::Noun(noun), false, _)
                if depth.is_empty() && other.starts_with(&format!("{} ", with_article(noun))) =>
            {
                format!("{} {other}", if negated { "without" } else { "with" })
            }
            (Label::Noun(noun), false, _) => format!("whose {noun}{depth} is{not} {other}"),
            (Label::Noun(noun), true, _) => format!("that {be}{depth} the {noun} of {other}"),
            (Label::Complement(words), false, _) => format!("that {be}{depth} {words} {other}"),
            (Label::Complement(words), true, _) => format!("that {other} is{not}{depth} {words}"),
            (Label::Verb(words), inverse, _) => {
                let (verb, rest) = words.split_at(words.find(' ').unwrap_or(words.len()));
                let base = wordnet::infinitive(verb).unwrap_or_else(|| verb.into());
                let verb = match (negated, inverse || number == Number::One) {
                    (true, true) => format!("does not {base}{rest}"),
                    (true, false) => format!("do not {base}{rest}"),
                    (false, true) => words.to_owned(),
                    (false, false) => format!("{base}{rest}"),
                };
                if inverse {
                    format!("that {other}{depth} {verb}")
                } else {
                    format!("that{depth} {verb} {other}")
                }
            }
        }
    }

    fn measure(&self, measure: &Measure) -> String {
        let Some(last) = measure.route.last() else { return "number".into() };
        let mut nouns: Vec<_> =
            measure.route.iter().map(|edge| self.noun(&edge.node, Some(&edge.path))).collect();
        nouns.dedup();
        nouns.retain(|noun| noun != "thing");
        match measure.reading {
            Reading::Value(_) => nouns.join(" "),
            Reading::Sum(_) => format!("total {}", nouns.join(" ")),
            Reading::Average(_) => format!("average {}", nouns.join(" ")),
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
    let space = if words.iter().all(|word| word.starts_with(crate::text::is_unspaced)) { "" } else { " " };
    format!("“{}”", words.join(if wording.phrase { space } else { "” and “" }))
}

pub(crate) fn comparison(test: &Test, unit: Unit) -> String {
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
