//! A pattern in English. A noun phrase has clauses, and a clause has noun phrases, so these functions call each other.

use super::{Aggregate, Constraint, Edge, Measure, Namer, Node};
use crate::graph::{Path, Repeat};
use crate::keywords::Wording;
use crate::language::{Grammar, LABEL_WORDS, ends_in, last_word, plural, singular, with_article, wordnet};
use crate::summary::{Hierarchy, Purpose, Role, Unit};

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

/// Whether a figure of a node is taken along an edge, and so says that it has one.
fn is_counted(node: &Node, edge: &Constraint) -> bool {
    node.constraints.iter().any(|other| matches!(other, Constraint::Measure { figure, .. } | Constraint::Rank { figure, .. } if figure.implies(edge)))
}

impl Namer<'_> {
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
            // What lies within something has a position.
            let places = |other: &Constraint| {
                matches!((other, constraint), (Constraint::Spatial { route, .. }, Constraint::Edge(edge))
                    if route[0].path == edge.path && edge.node.constraints.is_empty())
            };
            !is_noun && !is_named && self.is_spoken(constraint) && !node.constraints.iter().any(places)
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
            Constraint::Not { node } if self.name(node).is_some() => 0,
            _ => 9,
        });
        let noun = self.noun(node, path);
        let nouns = if number == Number::Many && node.size > 1 { plural(&noun) } else { noun.clone() };
        let owner = rest.iter().position(|constraint| {
            self.kinship(constraint).is_none() && matches!(constraint, Constraint::Edge(edge) if edge.path.steps[0].inverse && edge.path.repeat == Repeat::Once
                && matches!(self.property(edge.path.steps[0]), Grammar::Noun(label) if label == noun || label == plural(&noun)))
        });
        let is_class = || self.summary.classes().any(|(_, class)| singular(&class.label) == noun);
        let (head, mark) = match (name, owner.map(|place| (place, rest[place]))) {
            (Some((_, name)), _) => (name, ", "),
            // "Authors" says that they are the author of something, but "cities" would only name the class.
            (_, Some((place, Constraint::Edge(edge))))
                if edge.node.constraints.is_empty() && (!is_class() || is_counted(node, rest[place])) =>
            {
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
        let whose = |figure, test: String| format!("whose {} is {not}{test}", self.measure(figure));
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
            Constraint::Versus { figure, comparison, other } => {
                let limit = format!("{} {}", number.pick("its", "their"), self.measure(other));
                whose(figure, self.compared(*comparison, figure.reading.scale().unit, &limit))
            }
            Constraint::Spatial { relation, other, .. } => format!("{not}{}", self.spatial(*relation, other)),
            Constraint::Language { tag } => format!("{not}in the language “{tag}”"),
            Constraint::Compare { scale, test } => format!("{not}{}", self.limited(test, *scale)),
            Constraint::Iri => format!("{} an address", if negated { "without" } else { "with" }),
            _ if let Some(kin) = self.kinship(constraint) => {
                let nouns = if number == Number::One { with_article(kin.noun) } else { plural(kin.noun) };
                format!("that {be} {nouns} of {}", self.phrase(kin.origin, None, Number::One))
            }
            Constraint::Edge(edge) => self.edge(edge, number, negated),
            Constraint::Not { node }
                if let Some(name) = self
                    .name(node)
                    .filter(|name| !negated && self.beyond_head(node, Some(name)).is_empty()) =>
            {
                format!("other than {}", name.1)
            }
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
            Constraint::Measure { figure, test } if figure.only_shows(test) && !negated => {
                format!("with {} {}", number.pick("its", "their"), self.measure(figure))
            }
            Constraint::Measure { figure, test } => {
                whose(figure, self.test(test, figure.reading.scale().unit))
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
                    0 => whose(measure, self.compared(test.comparison, Unit::Number, "the average")),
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

    fn measure(&self, measure: &Measure) -> String {
        self.gauge_title(measure).unwrap_or_else(|| self.figure(measure.reading.aggregate(), &measure.route))
    }

    pub(super) fn figure(&self, figure: Option<Aggregate>, route: &[Edge]) -> String {
        let Some(last) = route.last() else { return "number".into() };
        let mut nouns: Vec<_> = route.iter().map(|edge| self.noun(&edge.node, Some(&edge.path))).collect();
        nouns.dedup();
        nouns.retain(|noun| noun != "thing");
        let before = route[..route.len() - 1].iter();
        let values = match before
            .rev()
            .find(|edge| edge.node.constraints.iter().any(|c| !matches!(c, Constraint::Class(_))))
        {
            Some(edge) => {
                let holders = self.phrase(&edge.node, Some(&edge.path), Number::Many);
                format!("{} (in {holders})", self.noun(&last.node, Some(&last.path)))
            }
            None => nouns.join(" "),
        };
        match figure {
            None => values,
            Some(figure) if !figure.counts() => self.phrases.say(figure.words().1, &[&values]),
            Some(figure) => {
                let things = self.phrase(&last.node, Some(&last.path), Number::Many);
                let ways = route
                    .iter()
                    .map(|edge| self.summary.property(edge.path.steps[0].predicate).label.as_str());
                let ways: Vec<_> =
                    ways.filter(|way| !nouns.iter().any(|noun| way.ends_with(noun.as_str()))).collect();
                let by = if ways.is_empty() {
                    String::new()
                } else {
                    format!(" (by “{}”)", ways.join("”, “"))
                };
                self.phrases.say(figure.words().1, &[&things]) + &by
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

/// An edge as a relative clause: "whose author is Ada", "born in Leeds", "that cite a paper".
impl Namer<'_> {
    pub(super) fn edge(&self, edge: &Edge, number: Number, negated: bool) -> String {
        let Edge { path, node } = edge;
        if !self.is_half(path.steps[0], Purpose::Claim) {
            return self.link(path, node, number, negated);
        }
        let statement = self.statement(node);
        let value = statement.value.map_or_else(|| self.anything(), |value| value.node.clone());
        self.link(path, &value, number, negated) + &self.qualified(&statement)
    }

    fn anything(&self) -> std::rc::Rc<Node> {
        super::Evaluator::new(self.graph, self.summary, None).any(Default::default())
    }

    fn link(&self, path: &Path, node: &Node, number: Number, negated: bool) -> String {
        let (step, not) = (path.steps[0], if negated { " not" } else { "" });
        let be = format!("{}{not}", number.pick("is", "are"));
        let with = |present: bool| if present != negated { "with" } else { "without" };
        let is_filter = |constraint: &Constraint| {
            matches!(constraint, Constraint::Compare { .. } | Constraint::Language { .. })
        };
        let is_filtered = !node.constraints.is_empty() && node.constraints.iter().all(is_filter);
        if let Some(observed) = self.observed(node).filter(|_| step.inverse && !negated) {
            return observed;
        }
        let other = if is_filtered { self.filters(node) } else { self.phrase(node, Some(path), Number::One) };
        let (property, grammar) = (self.summary.property(step.predicate), self.property(step));
        let depth = if path.repeat == Repeat::Once { "" } else { ", at any depth," };
        if let Some(Hierarchy { downward, of_kinds: true }) =
            self.hierarchy(path).filter(|_| !node.constraints.is_empty())
        {
            let (far, way) = (
                if depth.is_empty() { "directly" } else { "anywhere" },
                if downward { "above" } else { "under" },
            );
            return format!("{} {far} {way} {other}", not.trim_start()).trim_start().to_owned();
        }
        if let Some(says_yes) = self.verdict(path, node) {
            let be = format!("{}{}", number.pick("is", "are"), if says_yes == negated { " not" } else { "" });
            return match grammar {
                Grammar::Noun(noun) if property.label.starts_with("has ") => {
                    format!("{} {noun}", with(says_yes))
                }
                Grammar::Noun(words) | Grammar::Complement(words) | Grammar::Verb(words) => {
                    format!("that {be} {words}")
                }
            };
        }
        let is_dated = property.scale.is_some_and(|scale| scale.unit != Unit::Number);
        let own = Some(&property.label).filter(|label| is_dated && wordnet::is_past(label));
        let participle = LABEL_WORDS
            .participles
            .get(&property.label)
            .or(own)
            .filter(|_| !step.inverse && depth.is_empty());
        let takes = |words: &&String| match &node.constraints[..] {
            [] | [Constraint::Text { .. } | Constraint::Letters { .. }] => false,
            _ => {
                is_filtered == property.scale.is_some()
                    && (is_filtered || words.ends_with(" in") || *words == "by")
            }
        };
        if let Some(words) = participle.filter(takes) {
            return format!("{not} {words} {other}").trim_start().to_owned();
        }
        match (grammar, step.inverse, &node.constraints[..]) {
            (Grammar::Noun(noun), false, []) => format!("{} {}", with(true), with_article(noun)),
            (_, false, [Constraint::Letters { letters, place }]) => {
                let [verb, base] = [
                    ["starts with", "start with"],
                    ["ends with", "end with"],
                    ["has the letters", "have the letters"],
                ][*place as usize];
                let verb = if negated { format!("does not {base}") } else { verb.into() };
                format!("whose {} {verb} “{letters}”", self.plain_label(step))
            }
            (_, false, [Constraint::Text { wording, .. }]) => {
                let mut nouns: Vec<_> = path.steps.iter().map(|&step| self.plain_label(step)).collect();
                let mut seen = std::collections::HashSet::new();
                nouns.retain(|noun| seen.insert(noun.clone()));
                // "Preferred title" is among the titles.
                nouns.retain(|noun| noun.split_once(' ').is_none_or(|_| !seen.contains(last_word(noun))));
                let last = nouns.pop().unwrap_or_default();
                let nouns = if nouns.is_empty() { last } else { format!("{} or {last}", nouns.join(", ")) };
                format!("whose {nouns} {} {}", if negated { "lacks" } else { "contains" }, quoted(wording))
            }
            (Grammar::Noun(noun), false, _)
                if depth.is_empty()
                    && format!("{other} ").starts_with(&format!("{} ", with_article(noun))) =>
            {
                format!("{} {other}", with(true))
            }
            // "Whose owner is not a company" would say that there is an owner.
            (Grammar::Noun(noun), false, [Constraint::Class(_)]) if negated && depth.is_empty() => {
                format!("without {other} as {noun}")
            }
            (Grammar::Noun(noun), false, _)
                if singular(noun) != noun && !is_filtered && property.scale.is_none() =>
            {
                format!("whose {noun}{depth} {} {other}", if negated { "do not include" } else { "include" })
            }
            (Grammar::Noun(noun), false, _) => format!("whose {noun}{depth} is{not} {other}"),
            (Grammar::Noun(noun), true, []) => {
                format!("that {be} {}", if number == Number::One { with_article(noun) } else { plural(noun) })
            }
            (Grammar::Noun(noun), true, _) => format!("that {be}{depth} the {} of {other}", singular(noun)),
            (Grammar::Complement(words), false, _) => format!("that {be}{depth} {words} {other}"),
            (Grammar::Complement(words), true, _) => format!("that {other} is{not}{depth} {words}"),
            (Grammar::Verb(words), inverse, _) => {
                let (verb, rest) = words.split_at(words.find(' ').unwrap_or(words.len()));
                let base = wordnet::infinitive(verb).unwrap_or_else(|| verb.into());
                let verb = match (negated, verb.ends_with('s'), inverse || number == Number::One) {
                    (true, false, _) => format!("did not {base}{rest}"),
                    (true, true, true) => format!("does not {base}{rest}"),
                    (true, true, false) => format!("do not {base}{rest}"),
                    (false, true, false) => format!("{base}{rest}"),
                    (false, ..) => words.to_owned(),
                };
                if inverse {
                    format!("that {other}{depth} {verb}")
                } else {
                    format!("that{depth} {verb} {other}")
                }
            }
        }
    }

    fn filters(&self, node: &Node) -> String {
        let mut filters: Vec<_> = node.constraints.iter().collect();
        filters.sort_by_key(
            |filter| matches!(filter, Constraint::Compare { test, .. } if !test.comparison.is_upward()),
        );
        filters.iter().map(|filter| self.clause(filter, Number::One, false)).collect::<Vec<_>>().join(" and ")
    }

    /// What the constants at the end of a yes-or-no property say, if they agree.
    fn verdict(&self, path: &Path, node: &Node) -> Option<bool> {
        let (flag, values) =
            (self.summary.property(path.steps[0].predicate).flag.as_ref()?, node.constants()?);
        [false, true]
            .into_iter()
            .find(|&yes| values.iter().all(|value| flag[usize::from(yes)].contains(value)))
    }
}

/// What a query says of a statement.
pub(super) struct Statement<'a> {
    owner: Option<&'a Edge>,
    pub value: Option<&'a Edge>,
    qualifiers: Vec<&'a Constraint>,
}

/// Statements: the nodes that let a graph say more about one of its facts.
impl Namer<'_> {
    pub(super) fn statement<'n>(&self, node: &'n Node) -> Statement<'n> {
        let owner = node.edges().find(|edge| self.is_half(edge.path.steps[0].reversed(), Purpose::Claim));
        let value = node.edges().find(|edge| self.is_half(edge.path.steps[0], Purpose::Value));
        let is_qualifier = |constraint: &&Constraint| match constraint {
            Constraint::Edge(edge) => {
                ![owner, value].into_iter().flatten().any(|half| std::ptr::eq(half, edge))
            }
            other => !matches!(other, Constraint::Class(_)) && self.is_spoken(other),
        };
        Statement { owner, value, qualifiers: node.constraints.iter().filter(is_qualifier).collect() }
    }

    /// The qualifiers, in brackets after a space.
    pub(super) fn qualified(&self, statement: &Statement) -> String {
        let clauses: Vec<_> =
            statement.qualifiers.iter().map(|qualifier| self.clause(qualifier, Number::One, false)).collect();
        if clauses.is_empty() {
            String::new()
        } else {
            format!(" ({})", clauses.join(" and ").replace("whose ", "where the "))
        }
    }

    /// Some observations of a cube, by what picks them out: "where the year is 2020".
    pub(super) fn observed(&self, node: &Node) -> Option<String> {
        self.summary.bit(*node.members.first()?).meets(self.summary.schema.observations).then_some(())?;
        let (columns, mut picking): (Vec<_>, Vec<_>) = node
            .constraints
            .iter()
            .filter(|c| !matches!(c, Constraint::Class(_)))
            .partition(|c| self.column(c).is_some());
        picking.sort_by_key(|constraint| !matches!(constraint, Constraint::Edge(_)));
        let condition = |constraint| {
            let clause = self.clause(constraint, Number::One, false);
            let (opening, rest) = clause.split_once(' ')?;
            Some(match (opening, rest.split_once(' ')?) {
                ("whose", _) => format!("the {rest}"),
                ("with", ("a" | "an", thing)) => format!("the {}", thing.replacen(" whose ", "'s ", 1)),
                ("with", ("the", best)) => {
                    best.split_once(' ').map(|(best, what)| format!("the {what} is {best}"))?
                }
                ("among", _) => format!("it is {clause}"),
                _ => return None,
            })
        };
        let conditions: Vec<_> = picking.into_iter().map(condition).collect::<Option<_>>()?;
        let by: String =
            columns.into_iter().filter_map(|c| self.column(c)).map(|noun| format!(", by {noun}")).collect();
        (!conditions.is_empty()).then(|| format!("where {}{by}", conditions.join(" and ")))
    }

    /// A noun phrase for a node that is a statement, or the value of one.
    pub(super) fn about_statement(&self, node: &Node, number: Number) -> Option<String> {
        let end = |edge: Option<&Edge>| {
            let edge = edge.filter(|edge| !edge.node.constraints.is_empty());
            edge.map(|edge| self.phrase(&edge.node, None, Number::One))
        };
        if let [Constraint::Edge(edge)] = &node.constraints[..]
            && self.is_half(edge.path.steps[0].reversed(), Purpose::Value)
        {
            let statement = self.statement(&edge.node);
            let owner = end(statement.owner).unwrap_or_else(|| "something".into());
            let fact = match self.property(edge.path.steps[0]) {
                Grammar::Noun(noun) => format!("the {noun} of {owner}"),
                Grammar::Verb(words) => format!("what {owner} {words}"),
                Grammar::Complement(words) => format!("what {owner} is {words}"),
            };
            return Some(fact + &self.qualified(&statement));
        }
        let statement = self.statement(node);
        let grammar = self.property(statement.owner.or(statement.value)?.path.steps[0]);
        let owner = end(statement.owner).unwrap_or_else(|| "something".into());
        let is_named = statement.owner.is_some_and(|edge| self.name(&edge.node).is_some());
        let facts = if node.size == 1 || number == Number::One { "the fact" } else { "the facts" };
        let fact = match (grammar, end(statement.value)) {
            (Grammar::Noun(noun), Some(value)) if is_named => format!("{owner}'s {noun} ({value})"),
            (Grammar::Noun(noun), Some(value)) => format!("{facts} that the {noun} of {owner} is {value}"),
            (Grammar::Noun(noun), None) => format!("{facts} about the {noun} of {owner}"),
            (Grammar::Verb(words), value) => {
                format!("{facts} that {owner} {words} {}", value.as_deref().unwrap_or("something"))
            }
            (Grammar::Complement(words), value) => {
                format!("{facts} that {owner} is {words} {}", value.as_deref().unwrap_or("something"))
            }
        };
        Some(fact + &self.qualified(&statement))
    }
}
