//! A finished query, and the texts that ask an endpoint for its count and its first rows.

use crate::ingest::endpoint::{Row, digits, split_prologue, unrounded};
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
        self.sparql.lines().last().is_some_and(|line| line.starts_with("ORDER BY"))
    }

    /// The text after the prologue, and its `ORDER BY` apart.
    fn parts(&self) -> (&str, &str) {
        let body = split_prologue(&self.sparql).1;
        body.rsplit_once('\n').filter(|_| self.is_ordered()).unwrap_or((body, ""))
    }

    pub(super) fn counted(&self) -> usize {
        COUNTED_ROWS.max(self.rows)
    }

    /// A branch of a union, whose one row has `?_counted`, `?_rows` and `?_values`.
    pub(super) fn count_branch(&self, place: usize) -> String {
        let (body, focus, most) = (self.parts().0, &self.variables[0], self.counted() + 1);
        format!(
            "{{ SELECT ({place} AS ?_counted) (COUNT(*) AS ?_rows) (COUNT(DISTINCT ?{focus}) AS ?_values) \
             WHERE {{ {{ {body} LIMIT {most} }} }} }}"
        )
    }

    /// A branch with the first rows and `?_query`. A union keeps no order, so ordered rows have none.
    pub(super) fn rows_branch(&self, place: usize) -> Option<String> {
        let binds: String = self.digits().map(|digits| format!(" BIND{digits}")).collect();
        (!self.is_ordered() && self.rows > 0).then(|| {
            format!("{{ {{ {} LIMIT {} }} BIND({place} AS ?_query){binds} }}", self.parts().0, self.rows)
        })
    }

    /// A whole query for the first rows, in their order.
    pub(super) fn rows_query(&self) -> String {
        let (prologue, (body, order)) = (split_prologue(&self.sparql).0, self.parts());
        let digits = self.digits().collect::<Vec<_>>().join(" ");
        // An order may use variables that are not projected, and a projection cannot use its own aggregates.
        let body = if body.starts_with("SELECT DISTINCT") {
            body.replacen(" WHERE ", &format!(" {digits} WHERE "), 1)
        } else {
            format!("SELECT ?{} {digits} WHERE {{ {{ {body} }} }}", self.variables.join(" ?"))
        };
        format!("{prologue}{body}\n{order}\nLIMIT {}", self.rows)
    }

    fn digits(&self) -> impl Iterator<Item = String> {
        self.numeric.iter().map(|&place| digits(&self.variables[place], &digits_column(place)))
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
