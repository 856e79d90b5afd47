//! An edge of a query as a relative clause: "whose author is Ada", "born in Leeds", "that cite a paper".

use super::sentence::{Number, quoted};
use super::{Constraint, Edge, Namer, Node};
use crate::graph::{Path, Repeat};
use crate::language::{Grammar, LABEL_WORDS, last_word, plural, singular, with_article, wordnet};
use crate::summary::{Hierarchy, Purpose, Unit};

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
                if depth.is_empty() && other.starts_with(&format!("{} ", with_article(noun))) =>
            {
                format!("{} {other}", with(true))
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
        filters.iter().map(|filter| self.describe(filter)).collect::<Vec<_>>().join(" and ")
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
