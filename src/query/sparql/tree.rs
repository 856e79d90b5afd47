//! The syntax tree of a SPARQL query. It holds text as the data has it: only `print` escapes any.

use crate::graph::Repeat;
use crate::query::Order;
use oxrdf::Literal;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Variable(String),
    /// Written in full.
    Constant(oxrdf::Term),
    Prefixed(String, String),
    /// A text and its datatype.
    Typed(String, Box<Term>),
    Number(String),
    Triple(Box<[Term; 3]>),
}

/// What stands between a subject and an object.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Verb {
    Term(Term),
    Type,
    Inverse(Box<Verb>),
    Repeated(Box<Verb>, Repeat),
    Sequence(Vec<Verb>),
    Either(Vec<Verb>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Expr {
    Term(Term),
    /// A built-in function or aggregate.
    Call(&'static str, Vec<Expr>),
    /// A function with an IRI, such as a cast.
    Named(Term, Vec<Expr>),
    CountDistinct(Term),
    Binary(Box<Expr>, &'static str, Box<Expr>),
    /// With `IN` or `NOT IN`.
    Among(Box<Expr>, &'static str, Vec<Term>),
    /// A whole test, as the graph's origin writes it.
    Written(String),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Element {
    Triple {
        subject: Term,
        verb: Verb,
        object: Term,
    },
    /// The lines of a pattern of the semantic model.
    Written(Vec<String>),
    Values(Term, Vec<Term>),
    Filter(Expr),
    Bind(Expr, Term),
    Optional(Vec<Element>),
    Union(Vec<Vec<Element>>),
    Minus(Vec<Element>),
    NotExists(Vec<Element>),
    Select(Select),
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Select {
    pub distinct: bool,
    /// Each variable, with the expression that defines it if no pattern does. With none, all are projected.
    pub columns: Vec<(Term, Option<Expr>)>,
    pub body: Vec<Element>,
    pub group: Vec<Term>,
    pub order: Vec<(Expr, Order)>,
    pub limit: Option<usize>,
    pub offset: usize,
}

/// A call of a built-in function, with anything that makes an expression.
macro_rules! call {
    ($name:expr $(, $argument:expr)*) => { Expr::Call($name, vec![$(Expr::from($argument)),*]) };
}
pub(super) use call;

impl Term {
    /// A variable without its `?`.
    pub fn name(&self) -> &str {
        if let Self::Variable(name) = self { name } else { "" }
    }

    pub fn text(text: &str) -> Self {
        Self::Constant(Literal::from(text).into())
    }

    pub fn is_literal(&self) -> bool {
        matches!(self, Self::Constant(oxrdf::Term::Literal(_)) | Self::Typed(..) | Self::Number(_))
    }
}

impl From<&Term> for Expr {
    fn from(term: &Term) -> Self {
        Self::Term(term.clone())
    }
}

impl From<&str> for Expr {
    fn from(text: &str) -> Self {
        Self::Term(Term::text(text))
    }
}

/// A whole number is an integer.
impl From<f64> for Expr {
    fn from(number: f64) -> Self {
        let is_far = number.abs() >= 1e15 || number.abs() < 1e-9 && number != 0.0;
        Self::Term(Term::Number(if is_far { format!("{number:e}") } else { number.to_string() }))
    }
}

impl From<i32> for Expr {
    fn from(number: i32) -> Self {
        f64::from(number).into()
    }
}

impl Expr {
    /// Virtuoso divides integers without a remainder, unless one side is this.
    pub fn decimal(whole: u32) -> Self {
        Self::Term(Term::Number(format!("{whole}.0")))
    }

    /// With an operator such as `<` or `&&`.
    pub fn is(self, operator: &'static str, right: impl Into<Self>) -> Self {
        Self::Binary(self.into(), operator, right.into().into())
    }

    pub fn and(self, right: Self) -> Self {
        self.is("&&", right)
    }

    pub fn among(self, terms: Vec<Term>) -> Self {
        Self::Among(self.into(), "IN", terms)
    }
}

macro_rules! arithmetic {
    ($($name:ident $method:ident $sign:literal),*) => {$(
        impl<T: Into<Expr>> std::ops::$name<T> for Expr {
            type Output = Self;

            fn $method(self, right: T) -> Self {
                self.is($sign, right)
            }
        }
    )*};
}
arithmetic!(Add add "+", Sub sub "-", Mul mul "*", Div div "/");

impl Select {
    pub fn distinct(variables: impl IntoIterator<Item = Term>, body: Vec<Element>) -> Self {
        let columns = variables.into_iter().map(|term| (term, None)).collect();
        Self { distinct: true, columns, body, ..Self::default() }
    }

    /// Some aggregates, beside each value of some keys.
    pub fn grouped(
        keys: &[Term],
        figures: impl IntoIterator<Item = (Term, Expr)>,
        body: Vec<Element>,
    ) -> Self {
        let figures = figures.into_iter().map(|(variable, figure)| (variable, Some(figure)));
        let columns = keys.iter().map(|key| (key.clone(), None)).chain(figures).collect();
        Self { columns, body, group: keys.to_vec(), ..Self::default() }
    }
}
