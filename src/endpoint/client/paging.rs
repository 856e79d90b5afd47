//! Results of any length. One is accepted only if its distinct rows are as many as the endpoint counts, so
//! no cap on rows, unmarked partial result or unsteady order can shorten it unseen.

use super::{Fault, Reading, Row, Session, Table, number};

/// Takes the new rows of each page.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(Vec<Row>);

/// What a `SELECT` projects, and the names of those columns.
#[derive(Clone, Copy)]
pub(crate) struct Projection(pub &'static str, pub &'static [&'static str]);

/// A query's `PREFIX` and `BASE` declarations, and the rest.
pub(crate) fn split_prologue(query: &str) -> (&str, &str) {
    let mut rest = query;
    loop {
        rest = rest.trim_start();
        let begins =
            |word: &str| rest.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        let end = if begins("#") {
            rest.find('\n')
        } else {
            rest.find('>').filter(|_| begins("prefix") || begins("base"))
        };
        match end {
            Some(end) => rest = &rest[end + 1..],
            None => return query.split_at(query.len() - rest.len()),
        }
    }
}

fn names(columns: &[impl AsRef<str>]) -> String {
    columns.iter().map(|name| format!("?{}", name.as_ref())).collect::<Vec<_>>().join(" ")
}

impl Session<'_> {
    /// The number of rows that a `SELECT` has.
    pub fn count(&self, select: &str) -> Result<usize, Fault> {
        let (prologue, body) = split_prologue(select);
        let query = format!("{prologue}SELECT (COUNT(*) AS ?_rows) WHERE {{ {{ {body}\n}} }}");
        let table = self.insisting(|| self.with_text().reply(&query))?;
        match table.rows.first().and_then(|row| number(row.first()?)) {
            Some(count) => Ok(count),
            None => Err(Fault::Refused("gave no number when asked for a count".into())),
        }
    }

    /// Whether the graphs have no triple.
    pub fn is_empty(&self) -> Result<bool, Fault> {
        Ok(self.insisting(|| self.reply("SELECT ?p WHERE { ?s ?p ?o } LIMIT 1"))?.rows.is_empty())
    }

    /// All rows of a `SELECT` that repeats none, with these columns.
    pub fn any_rows(&self, select: &str, columns: &[impl AsRef<str>]) -> Result<Vec<Row>, Fault> {
        let (prologue, body) = split_prologue(select);
        self.rows(&format!("{prologue}SELECT {} WHERE {{ {{ {body}\n}} }}", names(columns)), columns)
    }

    /// The same for one that can take a `LIMIT` at its end. Virtuoso may ignore an `OFFSET` on a subquery,
    /// which costs a second reading.
    pub fn rows(&self, select: &str, columns: &[impl AsRef<str>]) -> Result<Vec<Row>, Fault> {
        let mut all = Vec::new();
        self.each_page(select, columns, &mut |rows| all.extend(rows))?;
        Ok(all)
    }

    /// Passes each row of such a `SELECT` to `sink` once.
    pub fn each_page(&self, select: &str, columns: &[impl AsRef<str>], sink: Sink) -> Result<(), Fault> {
        self.read_on(Reading::new(self, columns, sink), select, None)
    }

    /// Passes each solution of a pattern to `sink` once. With their repeats, they should be `length`.
    pub fn each_solution(
        &self,
        projection: Projection,
        pattern: &str,
        length: usize,
        sink: Sink,
    ) -> Result<(), Fault> {
        self.each_solution_in_parts(projection, pattern, length, [pattern.to_owned()].into_iter(), sink)
    }

    /// The same from `parts`, patterns that between them should have those solutions. They are read without `DISTINCT`,
    /// for which an engine must remember each row that it skips.
    pub fn each_solution_in_parts(
        &self,
        Projection(projection, columns): Projection,
        pattern: &str,
        length: usize,
        parts: impl Iterator<Item = String>,
        sink: Sink,
    ) -> Result<(), Fault> {
        let mut reading = Reading::new(self, columns, sink);
        let plain =
            match reading.read(parts.map(|part| format!("SELECT {projection} WHERE {{ {part} }}")), length) {
                Ok(sent) if sent == length => return Ok(()),
                Err(Fault::Refused(_)) => None,
                sent => Some(sent?),
            };
        self.read_on(reading, &format!("SELECT DISTINCT {projection} WHERE {{ {pattern} }}"), plain)
    }

    /// Reads until it has the rows that a `SELECT` counts. An earlier try without `DISTINCT` may have found `plain` rows.
    fn read_on(&self, mut reading: Reading, select: &str, plain: Option<usize>) -> Result<(), Fault> {
        let (total, (prologue, body), names) =
            (self.count(select)?, split_prologue(select), names(&reading.columns));
        if plain == Some(total) {
            return Ok(());
        }
        // Sorting is slow, so it is the second try. Virtuoso pages past its limit on sorted rows only if
        // the sort is in a subquery.
        let sorted = format!(
            "SELECT {names} WHERE {{ {{ SELECT {names} WHERE {{ {{ {body} }} }} ORDER BY {names} }} }}"
        );
        for query in [body, &sorted] {
            let own = reading.read([format!("{prologue}{query}")].into_iter(), total)?;
            // An engine's `DISTINCT` may take two spellings of one value as equal, and so give fewer than the plain rows.
            if reading.met() == total || own == total && plain == Some(reading.met()) {
                return Ok(());
            }
        }
        self.journal.inspect(|journal| journal.clear());
        let (sent, start) = (reading.met(), String::from_iter(body.chars().take(200)));
        Err(Fault::Fatal(format!(
            "counts {total} rows and sent {sent}: it cuts results short, or its data is changing ({start})"
        )))
    }

    /// The whole result of any `SELECT` or `ASK`, in its order if one reply holds it.
    pub fn whole(&self, query: &str) -> Result<Table, Fault> {
        let mut table = self.reply(query)?;
        if table.verdict.is_none() && table.rows.len() != self.count(query)? {
            table.rows = self.any_rows(query, &table.variables)?;
        }
        Ok(table)
    }
}

#[test]
fn a_prologue_ends_at_the_first_other_word() {
    let query = "# a > b\nprefix a: <x#>BASE <y>\n SELECT * { ?s a:b <c> }";
    assert_eq!(split_prologue(query).1, "SELECT * { ?s a:b <c> }");
    assert_eq!(split_prologue("ASK { <é> }"), ("", "ASK { <é> }"));
}
