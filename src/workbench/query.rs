//! The SPARQL of a suggestion, taken apart so that it can become a kind's pattern or a case's answer.

use super::refusal::Refusal;
use itertools::Itertools;
use oxrdf::Variable;
use std::collections::BTreeMap;

/// A query, and the variable whose values are its answers.
pub(super) struct Selection<'a> {
    pub prefixes: BTreeMap<String, String>,
    body: &'a str,
    focus: Variable,
}

impl<'a> Selection<'a> {
    pub fn new(sparql: &'a str, focus: &str) -> Result<Self, Refusal> {
        let focus = Variable::new(focus)
            .map_err(|_| Refusal::Invalid(format!("{focus:?} is not a variable's name")))?;
        let declaration = |text: &'a str| {
            let (prefix, rest) = text.strip_prefix("PREFIX ")?.split_once(':')?;
            let (namespace, rest) = rest.trim_start().strip_prefix('<')?.split_once('>')?;
            Some((prefix.trim(), namespace, rest.trim_start()))
        };
        let (mut prefixes, mut body) = (BTreeMap::new(), sparql.trim());
        while let Some((prefix, namespace, rest)) = declaration(body) {
            prefixes.insert(prefix.to_owned(), namespace.to_owned());
            body = rest;
        }
        Ok(Self { prefixes, body, focus })
    }

    /// Binds `?x` to the answers.
    pub fn pattern(&self) -> String {
        let Self { body, focus, .. } = self;
        let bind = if focus.as_str() == "x" { String::new() } else { format!("BIND({focus} AS ?x)\n") };
        format!("{{ {body} }}\n{bind}")
    }

    /// A query that gives the answers and no other column.
    pub fn answers(&self) -> String {
        let prologue =
            self.prefixes.iter().map(|(prefix, iri)| format!("PREFIX {prefix}: <{iri}>\n")).join("");
        format!("{prologue}SELECT DISTINCT {} WHERE {{ {} }}", self.focus, self.body)
    }
}
