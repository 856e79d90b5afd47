//! Makes the small parts of the syntax tree: variables, terms, paths, and the tests of values.

use super::tree::{Element, Expr, Term, Verb, call};
use crate::graph::{Path, Repeat, Step, TermId};
use crate::keywords::Wording;
use crate::language::{Amount, folded_words, is_unspaced};
use crate::notation::Notation;
use crate::query::plan::made;
use crate::query::{Namer, Place, Test};
use crate::summary::{Encoding, HEAD, Scale, Unit};
use itertools::Itertools;
use oxrdf::NamedNode;
use oxrdf::vocab::{rdf, xsd};
use regex::Regex;
use std::collections::{BTreeMap, HashMap};
use std::ops::Add;

pub(super) struct Syntax<'a> {
    pub namer: Namer<'a>,
    /// The prefixes that it may use, and those that it has used, with their namespaces.
    pub declared: &'a BTreeMap<String, String>,
    pub prefixes: BTreeMap<String, String>,
    /// The names of the variables, each with the heading of its column.
    pub variables: HashMap<String, String>,
    /// The text must also run on the store that the data came from, whose terms are not repaired.
    pub is_portable: bool,
}

pub(super) fn strings<'t>(texts: impl Iterator<Item = &'t str>) -> Vec<Term> {
    texts.unique().map(Term::text).collect()
}

fn is_simple(name: &str) -> bool {
    let inner = |letter: char| letter.is_ascii_alphanumeric() || matches!(letter, '_' | '-');
    name.chars().all(inner) && !name.starts_with('-')
}

impl<'a> Syntax<'a> {
    pub fn new(namer: Namer<'a>) -> Self {
        Self {
            namer,
            declared: &namer.summary.schema.prefixes,
            prefixes: BTreeMap::new(),
            variables: HashMap::new(),
            is_portable: true,
        }
    }

    /// A new variable, named after some words.
    pub fn variable(&mut self, words: &str) -> Term {
        let mut name = String::new();
        for word in folded_words(words).iter().filter(|word| word.is_ascii()).take(3) {
            name += &if name.is_empty() { word.clone() } else { word[..1].to_uppercase() + &word[1..] };
        }
        if !name.starts_with(char::is_alphabetic) {
            name.insert(0, 'x');
        }
        let mut names =
            (1..).map(|number| if number == 1 { name.clone() } else { format!("{name}{number}") });
        let name = names.find(|name| !self.variables.contains_key(name)).unwrap_or_default();
        self.variables.insert(name.clone(), words.to_owned());
        Term::Variable(name)
    }

    pub fn iri(&mut self, iri: &str) -> Term {
        let (namespace, name) = iri.split_at(iri.rfind(['/', '#']).map_or(0, |cut| cut + 1));
        let usable =
            |prefix: &str| is_simple(prefix) && prefix.chars().next().is_none_or(char::is_alphabetic);
        let known = self.declared.iter().rev().find(|(prefix, known)| *known == namespace && usable(prefix));
        match known.filter(|_| is_simple(name)) {
            Some((prefix, _)) => {
                self.prefixes.insert(prefix.clone(), namespace.to_owned());
                Term::Prefixed(prefix.clone(), name.to_owned())
            }
            None => Term::Constant(NamedNode::new_unchecked(iri).into()),
        }
    }

    pub fn term(&mut self, term: TermId) -> Term {
        match self.namer.graph.terms.term(term) {
            oxrdf::Term::NamedNode(iri) => self.iri(iri.as_str()),
            oxrdf::Term::Literal(literal) => match (literal.language(), literal.datatype()) {
                (Some(_), _) | (_, xsd::STRING) => Term::Constant(literal.into()),
                (_, xsd::INTEGER) if literal.value().parse::<u64>().is_ok() => {
                    Term::Number(literal.value().into())
                }
                (_, datatype) => Term::Typed(literal.value().into(), self.iri(datatype.as_str()).into()),
            },
            other => Term::Constant(other),
        }
    }

    /// The ways in which the graph's store may have a term.
    pub fn spellings(&mut self, term: TermId) -> Vec<Term> {
        let (graph, mut spellings) = (self.namer.graph, vec![self.term(term)]);
        let is_plain = graph.terms.is_string(term) && graph.terms.language(term).is_none();
        if is_plain && graph.origin.as_ref().is_some_and(|origin| origin.typed_strings) {
            spellings.push(Term::Typed(graph.terms.text(term).into(), self.iri(xsd::STRING.as_str()).into()));
        }
        spellings
    }

    pub fn terms(&mut self, terms: &[TermId]) -> Vec<Term> {
        terms.iter().flat_map(|&term| self.spellings(term)).collect()
    }

    pub fn is_nameable(&self, term: TermId) -> bool {
        !self.is_portable || self.namer.graph.is_nameable(term)
    }

    /// A test that a variable is a term, in its repaired form or its old one.
    pub fn by_text(&self, variable: &Term, term: TermId) -> Expr {
        let graph = self.namer.graph;
        let forms =
            |own: &str| strings([own].into_iter().chain(graph.repairs.of(term).map(|was| -> &str { was })));
        let oxrdf::Term::Literal(literal) = graph.terms.term(term) else {
            return call!("isIRI", variable).and(call!("STR", variable).among(forms(graph.terms.text(term))));
        };
        let rest = match graph.terms.is_string(term) {
            true => {
                call!("LCASE", call!("LANG", variable)).among(forms(literal.language().unwrap_or_default()))
            }
            false => call!("STR", call!("DATATYPE", variable)).among(forms(literal.datatype().as_str())),
        };
        call!("isLiteral", variable).and(call!("STR", variable).is("=", literal.value())).and(rest)
    }

    /// A filter for text in the languages that were indexed, unless all were.
    pub fn indexed(&self, variable: &Term) -> Option<Element> {
        Some(Element::Filter(Expr::Written(
            self.namer.graph.origin.as_ref()?.language_test(&variable.to_string())?,
        )))
    }

    pub fn verb(&mut self, path: &Path) -> Verb {
        let step = |step: &Step| {
            let is_type = self.namer.graph.terms.text(step.predicate) == rdf::TYPE.as_str();
            let verb = if is_type { Verb::Type } else { Verb::Term(self.term(step.predicate)) };
            if step.inverse { Verb::Inverse(verb.into()) } else { verb }
        };
        let steps =
            path.steps.iter().map(step).exactly_one().unwrap_or_else(|all| Verb::Either(all.collect()));
        if path.repeat == Repeat::Once { steps } else { Verb::Repeated(steps.into(), path.repeat) }
    }

    /// A triple pattern over stated properties, turned so that its first property runs forwards.
    pub fn pattern(&mut self, from: &Term, path: &Path, to: &Term) -> Element {
        if path.repeat == Repeat::Once && !path.steps.iter().all(|step| self.is_nameable(step.predicate)) {
            return self.pattern_by_text(from, &path.steps, to);
        }
        let (subject, path, object) =
            if path.steps[0].inverse { (to, &path.reversed(), from) } else { (from, path, to) };
        Element::Triple { subject: subject.clone(), verb: self.verb(path), object: object.clone() }
    }

    /// A single edge over any of some steps, with a variable for each property that cannot be named.
    fn pattern_by_text(&mut self, from: &Term, steps: &[Step], to: &Term) -> Element {
        let branch = |&step: &Step| {
            if self.is_nameable(step.predicate) {
                return vec![self.pattern(from, &step.into(), to)];
            }
            let (property, [subject, object]) = (
                self.variable("property"),
                if step.inverse { [to, from] } else { [from, to] }.map(Term::clone),
            );
            let test = Element::Filter(self.by_text(&property, step.predicate));
            vec![Element::Triple { subject, verb: Verb::Term(property), object }, test]
        };
        match steps.iter().map(branch).exactly_one() {
            Ok(only) => Element::Written(only.iter().flat_map(Element::lines).collect()),
            Err(branches) => Element::Union(branches.collect()),
        }
    }

    /// A variable's value as it is compared.
    pub fn value(&mut self, variable: &Term, scale: Scale) -> Expr {
        if let Some(encoding) = scale.encoding {
            return self.decoded(variable, encoding);
        }
        let text = plainly(call!("STR", variable), scale.notation);
        match scale.unit {
            _ if scale.is_instant() => variable.into(),
            Unit::Date if scale != made(Unit::Date) => text,
            _ if scale.typed => variable.into(),
            _ => self.double(text),
        }
    }

    /// A date as text, with no value if it cannot be read.
    pub fn date(&mut self, variable: &Term, scale: Scale) -> Expr {
        let date = self.guarded(variable, scale);
        if scale.is_instant() { call!("STR", date) } else { date }
    }

    pub fn integer(&mut self, value: Expr) -> Expr {
        Expr::Named(self.iri(xsd::INTEGER.as_str()), vec![value])
    }

    pub fn double(&mut self, value: Expr) -> Expr {
        Expr::Named(self.iri(xsd::DOUBLE.as_str()), vec![value])
    }

    fn decoded(&mut self, variable: &Term, encoding: Encoding) -> Expr {
        let recipe = encoding.recipe();
        let term = |(pattern, factor): &(Regex, f64)| {
            let number = self.double(plainly(
                call!("REPLACE", head(variable), pattern.as_str(), "$2"),
                encoding.notation(),
            ));
            let number = if *factor == 1.0 { number } else { number * *factor };
            if recipe.terms.len() == 1 {
                number
            } else {
                call!("IF", call!("REGEX", head(variable), pattern.as_str()), number, 0)
            }
        };
        let sum = recipe.terms.iter().map(term).reduce(Add::add).unwrap_or(0.into());
        if recipe.divisor == 1.0 { sum } else { sum / recipe.divisor }
    }

    /// The same, with no value if it cannot be read. One cast that fails can fail the whole query on Virtuoso, and
    /// only `IF` keeps it from being tried.
    pub fn guarded(&mut self, variable: &Term, scale: Scale) -> Expr {
        let value = self.value(variable, scale);
        match readable(variable, scale) {
            Some(readable) => call!("IF", readable, value, &self.variable("unbound")),
            None => value,
        }
    }

    /// A filter on a variable's value, against a limit of its own or the variable that holds one.
    pub fn compared(&mut self, variable: &Term, scale: Scale, test: &Test, limit: Option<&Term>) -> Element {
        Element::Filter(match readable(variable, scale).filter(|_| scale.unit == Unit::Date) {
            _ if scale.is_instant() && limit.is_none() => match test.limit.year_bc() {
                Some(year) => call!("YEAR", self.guarded(variable, scale)).is(test.comparison.sign(), year),
                None => comparison(self.date(variable, scale), test, None),
            },
            Some(readable) => readable.and(comparison(self.value(variable, scale), test, limit)),
            None => comparison(self.guarded(variable, scale), test, limit),
        })
    }
}

/// A number or date in some notation, as XML Schema would write it.
fn plainly(text: Expr, notation: Notation) -> Expr {
    let replaced = |[a, b, c, d]: [&str; 4]| call!("REPLACE", call!("REPLACE", text.clone(), a, b), c, d);
    match (notation.marks(), notation.pattern()) {
        _ if notation == Notation::Percent => replaced(["[ %]", "", ",", "."]),
        (Some([group, point]), _) => replaced([&format!("[{group}]"), "", &format!("[{point}]"), "."]),
        (_, Some(date)) => {
            let fields = if notation == Notation::DayFirst { "$3-0$2-0$1" } else { "$3-0$1-0$2" };
            replaced([&date, fields, "-0([0-9]{2})", "-$1"])
        }
        _ => text,
    }
}

/// As much of a text as an encoding reads.
fn head(variable: &Term) -> Expr {
    call!("SUBSTR", call!("STR", variable), 1, HEAD as f64)
}

/// A test for the values that can be read, unless all can.
pub(super) fn readable(variable: &Term, scale: Scale) -> Option<Expr> {
    let matches = |pattern: &str| call!("REGEX", call!("STR", variable), pattern);
    (!scale.clean).then(|| match (scale.unit, scale.notation.pattern()) {
        _ if let Some(encoding) = scale.encoding => {
            call!("isLiteral", variable).and(call!("REGEX", head(variable), encoding.recipe().whole.as_str()))
        }
        _ if scale.is_instant() => call!("isLiteral", variable),
        (_, Some(pattern)) => matches(&pattern),
        (Unit::Date, _) => call!("isLiteral", variable).and(matches("^[0-9]{4}")),
        _ => matches("^[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]+)?$"),
    })
}

fn comparison(value: Expr, test: &Test, limit: Option<&Term>) -> Expr {
    let sign = test.comparison.sign();
    match (&test.limit, limit) {
        (Amount::Number(_), Some(limit)) => value.is(sign, limit),
        (Amount::Number(number), None) => value.is(sign, *number),
        (Amount::Date(_), Some(limit)) => call!("SUBSTR", value, 1, call!("STRLEN", limit)).is(sign, limit),
        (Amount::Date(date), None) => {
            call!("SUBSTR", value, 1, date.chars().count() as f64).is(sign, &**date)
        }
    }
}

/// A filter for text with some words. Spellings are runs of letters or digits, so they need no escapes.
///
/// `REGEX` takes only `strings`, so other literals need `STR`. Virtuoso matches the result of `STR` byte by
/// byte, and that of `SUBSTR` by character.
pub(super) fn containing(variable: &Term, wording: &Wording, strings: bool) -> Element {
    let text = if strings { variable.into() } else { call!("SUBSTR", call!("STR", variable), 1) };
    let other = |spellings: &[String]| match spellings.first() {
        Some(word) if word.starts_with(is_unspaced) => None,
        Some(word) if word.starts_with(char::is_numeric) => Some(r"\P{N}"),
        Some(word) if word.chars().all(|letter| letter < '\u{590}' && letter.is_alphabetic()) => {
            Some(r"\P{L}")
        }
        _ => Some(r"[^\p{L}\p{M}]"),
    };
    let regex = |words: &[Vec<String>]| {
        let mut regex = other(&words[0]).map_or(String::new(), |other| format!("(^|{other})"));
        for (place, spellings) in words.iter().enumerate() {
            if place > 0 {
                let must_part = other(spellings).is_some() && other(spellings) == other(&words[place - 1]);
                regex += if must_part { r"[^\p{L}\p{N}]+" } else { r"[^\p{L}\p{N}]*" };
            }
            regex += &if spellings.len() == 1 {
                spellings[0].clone()
            } else {
                format!("({})", spellings.join("|"))
            };
        }
        regex.extend(other(&words[words.len() - 1]).map(|other| format!("({other}|$)")));
        call!("REGEX", text.clone(), &*regex, "i")
    };
    let size = if wording.phrase { wording.words.len() } else { 1 };
    Element::Filter(
        wording.words.chunks(size).map(regex).reduce(Expr::and).unwrap_or(call!("isLiteral", variable)),
    )
}

/// A filter for a literal with some letters in it. `SUBSTR` is there for Virtuoso, as in [`containing`].
pub(super) fn having_letters(variable: &Term, letters: &str, place: Place) -> Element {
    let text = call!("LCASE", call!("SUBSTR", call!("STR", variable), 1));
    let test = call!(["STRSTARTS", "STRENDS", "CONTAINS"][place as usize], text, &*letters.to_lowercase());
    Element::Filter(call!("isLiteral", variable).and(test))
}
