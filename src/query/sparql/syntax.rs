//! The pieces of SPARQL text. Every IRI, literal and regular expression is escaped here.

use super::tree::{Element, Term};
use crate::graph::{Path, Repeat, Step, TermId};
use crate::keywords::Wording;
use crate::language::{Amount, folded_words, is_unspaced};
use crate::notation::Notation;
use crate::query::{Namer, Place, Test};
use crate::summary::{Scale, Unit};
use oxrdf::Literal;
use oxrdf::vocab::{rdf, xsd};
use std::collections::{BTreeMap, HashMap};

pub(super) struct Syntax<'a> {
    pub namer: Namer<'a>,
    /// The prefixes that it may use, and those that it has used, with their namespaces.
    pub declared: &'a BTreeMap<String, String>,
    pub prefixes: BTreeMap<String, String>,
    /// The names of the variables, each with the heading of its column.
    pub variables: HashMap<String, String>,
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
        }
    }

    pub fn prologue(&self) -> String {
        self.prefixes.iter().map(|(prefix, namespace)| format!("PREFIX {prefix}: <{namespace}>\n")).collect()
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

    pub fn iri(&mut self, iri: &str) -> String {
        let (namespace, name) = iri.split_at(iri.rfind(['/', '#']).map_or(0, |cut| cut + 1));
        let usable =
            |prefix: &str| is_simple(prefix) && prefix.chars().next().is_none_or(char::is_alphabetic);
        let known = self.declared.iter().rev().find(|(prefix, known)| *known == namespace && usable(prefix));
        match known.filter(|_| is_simple(name)) {
            Some((prefix, _)) => {
                self.prefixes.insert(prefix.clone(), namespace.to_owned());
                format!("{prefix}:{name}")
            }
            None => format!("<{iri}>"),
        }
    }

    pub fn term(&mut self, term: TermId) -> Term {
        match self.namer.graph.terms.term(term) {
            oxrdf::Term::NamedNode(iri) => Term::Iri(self.iri(iri.as_str())),
            oxrdf::Term::Literal(literal) => Term::Literal(match (literal.language(), literal.datatype()) {
                (Some(_), _) | (_, xsd::STRING) => literal.to_string(),
                (_, xsd::INTEGER) if literal.value().parse::<u64>().is_ok() => literal.value().to_owned(),
                (_, datatype) => {
                    format!("{}^^{}", Literal::from(literal.value()), self.iri(datatype.as_str()))
                }
            }),
            other => Term::Iri(other.to_string()),
        }
    }

    /// The ways in which the graph's store may have a term.
    pub fn spellings(&mut self, term: TermId) -> Vec<Term> {
        let (graph, mut spellings) = (self.namer.graph, vec![self.term(term)]);
        let is_plain = graph.terms.is_string(term) && graph.terms.language(term).is_none();
        if is_plain && graph.origin.as_ref().is_some_and(|origin| origin.typed_strings) {
            spellings.push(Term::Literal(format!("{}^^{}", spellings[0], self.iri(xsd::STRING.as_str()))));
        }
        spellings
    }

    pub fn terms(&mut self, terms: &[TermId]) -> Vec<Term> {
        terms.iter().flat_map(|&term| self.spellings(term)).collect()
    }

    pub fn values(&mut self, variable: &Term, terms: &[TermId]) -> Element {
        Element::Values(variable.clone(), self.terms(terms))
    }

    /// A filter for text in the languages that were indexed, unless all were.
    pub fn indexed(&self, variable: &Term) -> Option<Element> {
        self.namer.graph.origin.as_ref()?.language_test(&variable.to_string()).map(Element::Filter)
    }

    fn step(&mut self, step: Step) -> String {
        let is_type = self.namer.graph.terms.text(step.predicate) == rdf::TYPE.as_str();
        format!(
            "{}{}",
            if step.inverse { "^" } else { "" },
            if is_type { "a".into() } else { self.term(step.predicate).to_string() }
        )
    }

    pub fn path(&mut self, path: &Path) -> String {
        let steps = path.steps.iter().map(|&step| self.step(step)).collect::<Vec<_>>().join("|");
        let repeat = ["", "+", "*"][path.repeat as usize];
        let bare = path.steps.len() == 1 || path.repeat == Repeat::Once;
        if bare { format!("{steps}{repeat}") } else { format!("({steps}){repeat}") }
    }

    /// A triple pattern over stated properties, turned so that its first property runs forwards.
    pub fn pattern(&mut self, from: &Term, path: &Path, to: &Term) -> Element {
        match path.steps[0].inverse {
            true => Element::Triple {
                subject: to.clone(),
                path: self.path(&path.reversed()),
                object: from.clone(),
            },
            false => Element::Triple { subject: from.clone(), path: self.path(path), object: to.clone() },
        }
    }

    /// A variable's value as it is compared.
    pub fn value(&mut self, variable: &Term, scale: Scale) -> String {
        let text = match (scale.notation.marks(), scale.notation.pattern()) {
            _ if scale.notation == Notation::Percent => {
                format!("REPLACE(REPLACE(STR({variable}), \"[ %]\", \"\"), \",\", \".\")")
            }
            (Some([group, point]), _) => {
                format!("REPLACE(REPLACE(STR({variable}), \"[{group}]\", \"\"), \"[{point}]\", \".\")")
            }
            (_, Some(date)) => {
                let fields = if scale.notation == Notation::DayFirst { "$3-0$2-0$1" } else { "$3-0$1-0$2" };
                format!(
                    "REPLACE(REPLACE(STR({variable}), \"{date}\", \"{fields}\"), \"-0([0-9]{{2}})\", \"-$1\")"
                )
            }
            _ => format!("STR({variable})"),
        };
        match scale.unit {
            Unit::Date => text,
            _ if scale.typed => variable.to_string(),
            _ => format!("{}({text})", self.iri(xsd::DOUBLE.as_str())),
        }
    }

    /// The same, with no value if it cannot be read. One cast that fails can fail the whole query on Virtuoso, and
    /// only `IF` keeps it from being tried.
    pub fn guarded(&mut self, variable: &Term, scale: Scale) -> String {
        let value = self.value(variable, scale);
        match readable(variable, scale) {
            Some(readable) => format!("IF({readable}, {value}, {})", self.variable("unbound")),
            None => value,
        }
    }

    /// A filter on a variable's value, against a limit of its own or the variable that holds one.
    pub fn compared(&mut self, variable: &Term, scale: Scale, test: &Test, limit: Option<&Term>) -> Element {
        let value = self.value(variable, scale);
        Element::Filter(match (readable(variable, scale), scale.unit) {
            (None, _) => comparison(&value, test, limit),
            (Some(readable), Unit::Date) => format!("{readable} && {}", comparison(&value, test, limit)),
            (Some(_), _) => comparison(&self.guarded(variable, scale), test, limit),
        })
    }
}

/// A test for the values that can be read, unless all can.
pub(super) fn readable(variable: &Term, scale: Scale) -> Option<String> {
    const NUMBER: &str = "^[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]+)?$";
    (!scale.clean).then(|| match (scale.unit, scale.notation.pattern()) {
        (_, Some(pattern)) => format!("REGEX(STR({variable}), \"{pattern}\")"),
        (Unit::Date, _) => format!("isLiteral({variable}) && REGEX(STR({variable}), \"^[0-9]{{4}}\")"),
        _ => format!("REGEX(STR({variable}), \"{NUMBER}\")"),
    })
}

fn comparison(value: &str, test: &Test, limit: Option<&Term>) -> String {
    let sign = test.comparison.sign();
    match (&test.limit, limit) {
        (Amount::Number(_), Some(limit)) => format!("{value} {sign} {limit}"),
        (Amount::Date(_), Some(limit)) => format!("SUBSTR({value}, 1, STRLEN({limit})) {sign} {limit}"),
        (Amount::Number(number), None) if number.abs() >= 1e15 || number.abs() < 1e-9 && *number != 0.0 => {
            format!("{value} {sign} {number:e}")
        }
        (Amount::Number(number), None) => format!("{value} {sign} {number}"),
        (Amount::Date(date), None) => {
            format!("SUBSTR({value}, 1, {}) {sign} {}", date.chars().count(), Literal::from(date.as_str()))
        }
    }
}

/// A filter for text with some words. Spellings are runs of letters or digits, so they need no escapes.
///
/// `REGEX` takes only `strings`, so other literals need `STR`. Virtuoso matches the result of `STR` byte by
/// byte, and that of `SUBSTR` by character.
pub(super) fn containing(variable: &Term, wording: &Wording, strings: bool) -> Element {
    let text = if strings { variable.to_string() } else { format!("SUBSTR(STR({variable}), 1)") };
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
        format!("REGEX({text}, {}, \"i\")", Literal::from(regex))
    };
    let size = if wording.phrase { wording.words.len() } else { 1 };
    Element::Filter(wording.words.chunks(size).map(regex).collect::<Vec<_>>().join(" && "))
}

/// A filter for a literal with some letters in it. `SUBSTR` is there for Virtuoso, as in [`containing`].
pub(super) fn having_letters(variable: &Term, letters: &str, place: Place) -> Element {
    let (function, letters) =
        (["STRSTARTS", "STRENDS", "CONTAINS"][place as usize], Literal::from(letters.to_lowercase()));
    Element::Filter(format!(
        "isLiteral({variable}) && {function}(LCASE(SUBSTR(STR({variable}), 1)), {letters})"
    ))
}
