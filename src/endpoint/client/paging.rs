//! Results of any length. One is accepted only if its distinct rows are as many as the endpoint counts, so
//! no cap on rows, unmarked partial result or unsteady order can shorten it unseen.

use super::{Fault, Row, Session, Table, number};
use rustc_hash::FxHashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::Ordering;

/// A page that is refused is asked for again at a quarter of its size, down to this.
const SMALLEST_PAGE: usize = 50;
/// A result is read with its repeats if they make it no more than this many times as long.
const MOST_REPEATS: usize = 4;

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

fn fingerprint(row: impl Hash) -> [u64; 2] {
    [0u8, 1].map(|seed| {
        let mut hasher = DefaultHasher::new();
        (seed, &row).hash(&mut hasher);
        hasher.finish()
    })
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
    pub fn each_page(
        &self,
        select: &str,
        columns: &[impl AsRef<str>],
        sink: &mut dyn FnMut(Vec<Row>),
    ) -> Result<(), Fault> {
        let (total, (prologue, body)) = (self.count(select)?, split_prologue(select));
        let names = names(columns);
        // Sorting is slow, so it is the second try. Virtuoso pages past its limit on sorted rows only if
        // the sort is in a subquery.
        let sorted = format!(
            "SELECT {names} WHERE {{ {{ SELECT {names} WHERE {{ {{ {body} }} }} ORDER BY {names} }} }}"
        );
        let mut size = if self.in_one_page { total + 1 } else { self.client.settings.page_rows };
        // For each row, the last try that met it.
        let (mut seen, mut tries) = (FxHashMap::default(), 0u8);
        // Gives the distinct rows of this try, and those of all so far.
        let mut read = |query: &str, length: usize, size: &mut usize| {
            let mut sent = 0;
            tries += 1;
            self.turn_pages(&format!("{prologue}{query}"), length, size, &mut |page| {
                // Virtuoso counts rows as different if one spells out `xsd:string` and the other does not.
                let typed = |row| page.typed_strings.range((row, 0)..(row + 1, 0)).map(|cell| cell.1);
                let new = page.project(columns).enumerate().filter(|(n, row)| {
                    let met = seen.insert(fingerprint((row, Vec::from_iter(typed(*n)))), tries);
                    sent += usize::from(met != Some(tries));
                    met.is_none()
                });
                sink(new.map(|(_, row)| row).collect());
                self.client.typed_strings.fetch_or(!page.typed_strings.is_empty(), Ordering::Relaxed);
            })?;
            Ok((sent, seen.len()))
        };
        // An engine skips plain rows at next to no cost, but for `DISTINCT` it must remember each that it skips.
        let mut plain = 0;
        if let Some(rest) = body.strip_prefix("SELECT DISTINCT ").filter(|_| total > size) {
            let query = format!("SELECT {rest}");
            let found = self.count(&format!("{prologue}{query}")).and_then(|length| {
                if length <= MOST_REPEATS * total {
                    read(&query, length, &mut size.clone())
                } else {
                    Ok((0, 0))
                }
            });
            plain = match found {
                Ok((sent, _)) if sent == total => return Ok(()),
                Err(Fault::Refused(_)) => 0,
                found => found?.0,
            };
        }
        let mut sent = 0;
        for query in [body, &sorted] {
            let (own, all) = read(query, total, &mut size)?;
            // An engine's `DISTINCT` may take two spellings of one value as equal, and so give fewer than the plain rows.
            if all == total || own == total && all == plain {
                return Ok(());
            }
            sent = all;
        }
        self.journal.inspect(|journal| journal.clear());
        let start: String = body.chars().take(200).collect();
        Err(Fault::Fatal(format!(
            "counts {total} rows and sent {sent}: it cuts results short, or its data is changing ({start})"
        )))
    }

    /// Reads a result that should have `total` rows, in pages of `size`, which shrinks if they are refused.
    fn turn_pages(
        &self,
        query: &str,
        total: usize,
        size: &mut usize,
        take: &mut dyn FnMut(&Table),
    ) -> Result<(), Fault> {
        let (mut offset, mut longest) = (0, 0);
        loop {
            let ask = || self.page(&format!("{query} LIMIT {size} OFFSET {offset}"), total);
            let may_shrink = *size > SMALLEST_PAGE;
            let page = match if may_shrink && !self.in_one_page { ask() } else { self.insisting(ask) } {
                Err(Fault::Refused(_)) if may_shrink => {
                    *size = (*size / 4).max(SMALLEST_PAGE);
                    continue;
                }
                page => page?,
            };
            take(&page);
            let length = page.rows.len();
            offset += length;
            // A count that is too low shows in a further page, so a full page is never the last.
            let is_last = offset == total && length < *size && (longest == 0 || length < longest);
            if length == 0 || offset > total || is_last {
                return Ok(());
            }
            longest = longest.max(length);
        }
    }

    /// A kept page is used only while the whole result has the same length.
    fn page(&self, query: &str, total: usize) -> Result<Table, Fault> {
        let Some(journal) = self.journal else { return self.reply(query) };
        let key = format!("{} {} {total} {query}", self.client.url, self.client.dataset);
        if let Some(table) = journal.read(&key).and_then(|body| self.parse(&body)) {
            return Ok(table);
        }
        let (table, body) = self.reply_with_body(query)?;
        journal.write(&key, &body).map(|()| table)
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
