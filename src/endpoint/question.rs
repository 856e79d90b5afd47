//! A finished query, and the texts that ask an endpoint for its count and its first rows.

use super::client::{Row, split_prologue, unrounded};
use crate::limits::COUNTED_ROWS;

/// A query as the writer gives it, and how many of its rows are wanted.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Question {
    pub sparql: String,
    /// Another text for it, should the endpoint refuse that one.
    pub shorter: Option<String>,
    /// The focus first. An `ASK` has none.
    pub variables: Vec<String>,
    /// The places of the variables that may hold numbers.
    pub numeric: Vec<usize>,
    pub rows: usize,
}

impl Question {
    pub fn is_ordered(&self) -> bool {
        !self.order().is_empty()
    }

    /// The query's own line that begins with a keyword. Those of subqueries are indented.
    fn modifier(&self, keyword: &str) -> Option<&str> {
        self.sparql.lines().find(|line| line.starts_with(keyword))
    }

    fn order(&self) -> &str {
        self.modifier("ORDER BY").unwrap_or_default()
    }

    /// The modifiers that keep the first rows of the query's own slice.
    fn slice(&self, most: usize) -> String {
        let own = self.modifier("LIMIT ").and_then(|line| line["LIMIT ".len()..].parse().ok());
        format!("LIMIT {} {}", most.min(own.unwrap_or(most)), self.modifier("OFFSET").unwrap_or_default())
    }

    /// The query without its prologue, order and slice, with further projections, in a form that can take a `LIMIT`.
    fn select(&self, more: &str) -> String {
        let body = split_prologue(&self.sparql).1;
        let ends = ["\nORDER BY", "\nLIMIT", "\nOFFSET"].iter().filter_map(|modifier| body.find(modifier));
        let body = &body[..ends.min().unwrap_or(body.len())];
        if body.starts_with("SELECT DISTINCT") {
            return body.replacen(" WHERE ", &format!("{more} WHERE "), 1);
        }
        // Virtuoso may apply the limit of a count or sum to the solutions that go into it.
        format!("SELECT ?{}{more} WHERE {{ {{ {body} }} }}", self.variables.join(" ?"))
    }

    pub(super) fn counted(&self) -> usize {
        COUNTED_ROWS.max(self.rows)
    }

    /// A branch of a union, whose one row has `?_counted`, `?_rows` and `?_values`.
    pub(super) fn count_branch(&self, place: usize) -> String {
        let (body, focus, most) = (self.select(""), &self.variables[0], self.slice(self.counted() + 1));
        let order = self.modifier("LIMIT").map_or("", |_| self.order());
        format!(
            "{{ SELECT ({place} AS ?_counted) (COUNT(*) AS ?_rows) (COUNT(DISTINCT ?{focus}) AS ?_values) \
             WHERE {{ {{ {body} {order} {most} }} }} }}"
        )
    }

    /// A branch with the first rows and `?_query`. A union keeps no order, so ordered rows have none.
    pub(super) fn rows_branch(&self, place: usize) -> Option<String> {
        let binds: String = self.digits().map(|digits| format!(" BIND{digits}")).collect();
        let (body, most) = (self.select(""), self.slice(self.rows));
        (!self.is_ordered() && self.rows > 0)
            .then(|| format!("{{ {{ {body} {most} }} BIND({place} AS ?_query){binds} }}"))
    }

    /// A whole query for the first rows, in their order.
    pub(super) fn rows_query(&self) -> String {
        let (prologue, body) =
            (split_prologue(&self.sparql).0, self.select(&String::from_iter(self.digits())));
        format!("{prologue}{body}\n{}\n{}", self.order(), self.slice(self.rows))
    }

    /// Projections of the numbers' text, for [`unrounded`].
    fn digits(&self) -> impl Iterator<Item = String> {
        self.numeric
            .iter()
            .map(|&place| format!(" (STR(?{}) AS ?{})", self.variables[place], digits_column(place)))
    }

    /// The columns of the rows that are asked for.
    pub(super) fn columns(&self) -> Vec<String> {
        self.variables.iter().cloned().chain(self.numeric.iter().copied().map(digits_column)).collect()
    }

    /// Turns a row of [`Self::columns`] into one of the variables.
    pub(super) fn answer(&self, mut row: Row) -> Row {
        for (&place, digits) in self.numeric.iter().zip(row.split_off(self.variables.len())) {
            row[place] = row[place].take().map(|term| unrounded(term, digits));
        }
        row
    }
}

fn digits_column(place: usize) -> String {
    format!("_digits{place}")
}
