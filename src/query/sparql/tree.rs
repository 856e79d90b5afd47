//! The syntax tree of a SPARQL query, and its printer. Its leaves are text that `syntax` has escaped.

use std::fmt;

#[derive(Clone, PartialEq)]
pub(super) enum Term {
    Variable(String),
    Iri(String),
    Literal(String),
}

pub(super) enum Element {
    Triple {
        subject: Term,
        path: String,
        object: Term,
    },
    /// The lines of a pattern of the semantic model.
    Written(Vec<String>),
    Values(Term, Vec<Term>),
    Filter(String),
    Bind(String, Term),
    Optional(Vec<Element>),
    Union(Vec<Vec<Element>>),
    Minus(Vec<Element>),
    NotExists(Vec<Element>),
    Select(Select),
}

#[derive(Default)]
pub(super) struct Select {
    pub distinct: bool,
    /// Each variable, with the expression that defines it if no pattern does. With none, all are projected.
    pub columns: Vec<(Term, Option<String>)>,
    pub body: Vec<Element>,
    pub group: Vec<Term>,
    pub order: Vec<String>,
    pub limit: Option<usize>,
    pub offset: usize,
}

impl Term {
    /// A variable without its `?`, or a constant as it is written.
    pub fn name(&self) -> &str {
        let (Self::Variable(text) | Self::Iri(text) | Self::Literal(text)) = self;
        text
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}{}", if matches!(self, Self::Variable(_)) { "?" } else { "" }, self.name())
    }
}

pub(super) fn joined<T: ToString>(items: &[T], separator: &str) -> String {
    items.iter().map(T::to_string).collect::<Vec<_>>().join(separator)
}

impl Select {
    pub fn distinct(variables: impl IntoIterator<Item = Term>, body: Vec<Element>) -> Self {
        Self {
            distinct: true,
            columns: variables.into_iter().map(|term| (term, None)).collect(),
            body,
            ..Self::default()
        }
    }

    fn head(&self) -> String {
        let column = |(variable, expression): &(Term, Option<String>)| match expression {
            Some(expression) => format!("({expression} AS {variable})"),
            None => variable.to_string(),
        };
        let columns = if self.columns.is_empty() {
            vec!["*".into()]
        } else {
            self.columns.iter().map(column).collect()
        };
        format!("SELECT {}{} WHERE ", if self.distinct { "DISTINCT " } else { "" }, columns.join(" "))
    }

    fn modifiers(&self, separator: char) -> String {
        let parts = [
            ("GROUP BY", joined(&self.group, " ")),
            ("ORDER BY", self.order.join(" ")),
            ("LIMIT", joined(self.limit.as_slice(), "")),
            ("OFFSET", if self.offset > 0 { self.offset.to_string() } else { String::new() }),
        ];
        parts
            .iter()
            .filter(|part| !part.1.is_empty())
            .map(|(word, text)| format!("{separator}{word} {text}"))
            .collect()
    }

    /// As a whole query, or as the `ASK` for whether it has a solution.
    pub fn print(&self, asks: bool) -> String {
        let body: String =
            self.body.iter().flat_map(Element::lines).map(|line| format!("  {line}\n")).collect();
        format!("{}{{\n{body}}}{}", if asks { "ASK ".into() } else { self.head() }, self.modifiers('\n'))
    }
}

impl Element {
    /// The elements directly within it.
    pub fn children(&self) -> Vec<&Self> {
        match self {
            Self::Optional(body)
            | Self::Minus(body)
            | Self::NotExists(body)
            | Self::Select(Select { body, .. }) => body.iter().collect(),
            Self::Union(branches) => branches.iter().flatten().collect(),
            _ => Vec::new(),
        }
    }

    pub fn lines(&self) -> Vec<String> {
        match self {
            Self::Triple { subject, path, object } => vec![format!("{subject} {path} {object} .")],
            Self::Written(lines) => lines.clone(),
            Self::Values(variable, terms) => vec![format!("VALUES {variable} {{ {} }}", joined(terms, " "))],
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

/// A block of one line stays on that line, if it is shorter than this.
const LINE: usize = 90;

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
