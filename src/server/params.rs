//! A request's parameters, with refusals that name the parameter.

use super::Problem;
use actix_web::dev::Payload;
use actix_web::{FromRequest, HttpRequest, web};
use clap::ValueEnum;
use std::future::{Ready, ready};

/// The pairs of a query string or form. A parameter with an empty value counts as not given.
pub(super) struct Params(Vec<(String, String)>);

impl Params {
    pub fn parse(encoded: &str) -> Result<Self, Problem> {
        Ok(Self(web::Query::<Vec<_>>::from_query(encoded).map_err(Problem::bad_request)?.into_inner()))
    }

    pub fn text(&self, name: &str) -> Result<Option<&str>, Problem> {
        let mut values = self.0.iter().filter(|(key, value)| key == name && !value.is_empty());
        match (values.next(), values.next()) {
            (first, None) => Ok(first.map(|(_, value)| value.as_str())),
            _ => Err(Problem::bad_request(format!("the parameter {name} is given more than once"))),
        }
    }

    /// A parameter that must be there, though it may be empty, as a search box can be.
    pub fn required(&self, name: &str) -> Result<&str, Problem> {
        let empty = self.0.iter().any(|(key, _)| key == name).then_some("");
        self.text(name)?
            .or(empty)
            .ok_or_else(|| Problem::bad_request(format!("the parameter {name} is missing")))
    }

    pub fn number(&self, name: &str) -> Result<Option<usize>, Problem> {
        self.parsed(name, |text| text.parse().ok(), || "a whole number, zero or more".into())
    }

    pub fn flag(&self, name: &str) -> Result<bool, Problem> {
        let parse = |text: &str| {
            text.parse().ok().or((text == "1").then_some(true)).or((text == "0").then_some(false))
        };
        Ok(self.parsed(name, parse, || "true or false".into())?.unwrap_or(false))
    }

    /// One of the names that the command line takes for `T`.
    pub fn choice<T: ValueEnum>(&self, name: &str) -> Result<Option<T>, Problem> {
        let names =
            T::value_variants().iter().filter_map(|value| Some(value.to_possible_value()?.get_name().into()));
        let expected = || format!("one of {}", names.collect::<Vec<String>>().join(", "));
        self.parsed(name, |text| T::from_str(text, true).ok(), expected)
    }

    fn parsed<T>(
        &self,
        name: &str,
        parse: impl FnOnce(&str) -> Option<T>,
        expected: impl FnOnce() -> String,
    ) -> Result<Option<T>, Problem> {
        let refusal = || Problem::bad_request(format!("the parameter {name} must be {}", expected()));
        self.text(name)?.map(|text| parse(text).ok_or_else(refusal)).transpose()
    }
}

impl FromRequest for Params {
    type Error = Problem;
    type Future = Ready<Result<Self, Problem>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(Self::parse(request.query_string()))
    }
}
