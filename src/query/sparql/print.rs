//! Prints the syntax tree. Every bracket and escape of a query's text comes from here.

use super::tree::{Element, Expr, Select, Term, Verb};
use crate::graph::Repeat;
use itertools::Itertools;
use oxrdf::Literal;
use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

/// A block of one line stays on that line, if it is shorter than this.
const LINE: usize = 90;

fn bracketed(inner: &impl Display, is_needed: bool) -> String {
    if is_needed { format!("({inner})") } else { inner.to_string() }
}

impl Display for Term {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Variable(name) => write!(out, "?{name}"),
            Self::Constant(term) => term.fmt(out),
            Self::Prefixed(prefix, name) => write!(out, "{prefix}:{name}"),
            Self::Typed(text, datatype) => write!(out, "{}^^{datatype}", Literal::from(&**text)),
            Self::Number(digits) => digits.fmt(out),
            Self::Triple(terms) => write!(out, "<<( {} )>>", terms.iter().format(" ")),
        }
    }
}

impl Display for Verb {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let part = |verb: &Self| {
            bracketed(verb, matches!(verb, Self::Sequence(all) | Self::Either(all) if all.len() > 1))
        };
        match self {
            Self::Term(term) => term.fmt(out),
            Self::Type => out.write_str("a"),
            Self::Inverse(verb) => write!(out, "^{}", part(verb)),
            Self::Repeated(verb, repeat) => {
                write!(out, "{}{}", part(verb), if *repeat == Repeat::Any { '*' } else { '+' })
            }
            Self::Sequence(verbs) => verbs.iter().map(part).format("/").fmt(out),
            Self::Either(verbs) => verbs.iter().format("|").fmt(out),
        }
    }
}

impl Expr {
    /// How tightly it holds together.
    fn binding(&self) -> u8 {
        match self {
            Self::Binary(_, "||", _) | Self::Written(_) => 0,
            Self::Binary(_, "&&", _) => 1,
            Self::Binary(_, "+" | "-", _) => 3,
            Self::Binary(_, "*" | "/", _) => 4,
            Self::Binary(..) | Self::Among(..) => 2,
            _ => 5,
        }
    }
}

impl Display for Expr {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let (own, side) = (self.binding(), |side: &Self, least| bracketed(side, side.binding() < least));
        match self {
            Self::Term(term) => term.fmt(out),
            Self::Call(name, arguments) => write!(out, "{name}({})", arguments.iter().format(", ")),
            Self::Named(function, arguments) => write!(out, "{function}({})", arguments.iter().format(", ")),
            Self::CountDistinct(variable) => write!(out, "COUNT(DISTINCT {variable})"),
            // Comparisons do not chain, and the grouping of `&&` or of `||` makes no difference.
            Self::Binary(left, operator, right) => {
                let (left, right) =
                    (side(left, own + u8::from(own == 2)), side(right, own + u8::from(own >= 2)));
                write!(out, "{left} {operator} {right}")
            }
            Self::Among(value, word, terms) => {
                write!(out, "{} {word} ({})", side(value, 3), terms.iter().format(", "))
            }
            Self::Written(text) => text.fmt(out),
        }
    }
}

impl Select {
    fn head(&self) -> String {
        let column = |(variable, expression): &(Term, Option<Expr>)| match expression {
            Some(expression) => format!("({expression} AS {variable})"),
            None => variable.to_string(),
        };
        let columns =
            if self.columns.is_empty() { "*".into() } else { self.columns.iter().map(column).join(" ") };
        format!("SELECT {}{columns} WHERE ", if self.distinct { "DISTINCT " } else { "" })
    }

    fn modifiers(&self, separator: char) -> String {
        let mut keys =
            self.order.iter().map(|(key, order)| format!("{}({key})", ["ASC", "DESC"][*order as usize]));
        let parts = [
            ("GROUP BY", self.group.iter().join(" ")),
            ("ORDER BY", keys.join(" ")),
            ("LIMIT", self.limit.iter().join("")),
            ("OFFSET", if self.offset > 0 { self.offset.to_string() } else { String::new() }),
        ];
        let parts = parts.iter().filter(|part| !part.1.is_empty());
        parts.map(|(word, text)| format!("{separator}{word} {text}")).collect()
    }

    /// As a whole query, or as the `ASK` for whether it has a solution.
    pub fn print(&self, prefixes: &BTreeMap<String, String>, asks: bool) -> String {
        let prologue = prefixes.iter().map(|(prefix, iri)| format!("PREFIX {prefix}: <{iri}>\n")).join("");
        let body = self.body.iter().flat_map(Element::lines).map(|line| format!("  {line}\n")).join("");
        format!(
            "{prologue}{}{{\n{body}}}{}",
            if asks { "ASK ".into() } else { self.head() },
            self.modifiers('\n')
        )
    }
}

impl Element {
    pub fn lines(&self) -> Vec<String> {
        match self {
            Self::Triple { subject, verb, object } => vec![format!("{subject} {verb} {object} .")],
            Self::Written(lines) => lines.clone(),
            Self::Values(variable, terms) => {
                vec![format!("VALUES {variable} {{ {} }}", terms.iter().format(" "))]
            }
            Self::Filter(test) => vec![format!("FILTER({test})")],
            Self::Bind(value, variable) => vec![format!("BIND({value} AS {variable})")],
            Self::Optional(body) => block("OPTIONAL ", body, ""),
            Self::Union(branches) => {
                let openings = std::iter::once("").chain(std::iter::repeat("UNION "));
                openings.zip(branches).flat_map(|(opening, body)| block(opening, body, "")).collect()
            }
            Self::Minus(body) => block("MINUS ", body, ""),
            Self::NotExists(body) => block("FILTER NOT EXISTS ", body, ""),
            Self::Select(select) => block(
                &format!("{{ {}", select.head()),
                &select.body,
                &format!("{} }}", select.modifiers(' ')),
            ),
        }
    }
}

fn block(before: &str, body: &[Element], after: &str) -> Vec<String> {
    match &Vec::from_iter(body.iter().flat_map(Element::lines))[..] {
        [line] if before.len() + line.len() + after.len() < LINE => {
            vec![format!("{before}{{ {line} }}{after}")]
        }
        lines => {
            let inner = lines.iter().map(|line| format!("  {line}"));
            [format!("{before}{{")].into_iter().chain(inner).chain([format!("}}{after}")]).collect()
        }
    }
}
