//! Turns the pages of one result, in as many tries as it takes, and passes each row on once.

use super::{Fault, Row, Session, Table};
use rustc_hash::FxHashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::Ordering;

/// A page that is refused is asked for again at a quarter of its size, down to this.
const SMALLEST_PAGE: usize = 50;

pub(super) struct Reading<'a> {
    session: &'a Session<'a>,
    pub columns: Vec<String>,
    sink: &'a mut dyn FnMut(Vec<Row>),
    /// For each row, the last try that met it.
    seen: FxHashMap<[u64; 2], u8>,
    tries: u8,
}

/// How far one try has come.
struct Try {
    /// The rows that the whole result should have, and the distinct ones so far.
    total: usize,
    sent: usize,
    /// The rows that a page is asked for, and the most that one had.
    size: usize,
    longest: usize,
}

fn fingerprint(row: impl Hash) -> [u64; 2] {
    [0u8, 1].map(|seed| {
        let mut hasher = DefaultHasher::new();
        (seed, &row).hash(&mut hasher);
        hasher.finish()
    })
}

impl<'a> Reading<'a> {
    pub fn new(session: &'a Session, columns: &[impl AsRef<str>], sink: &'a mut dyn FnMut(Vec<Row>)) -> Self {
        let columns = columns.iter().map(|name| name.as_ref().to_owned()).collect();
        Self { session, columns, sink, seen: FxHashMap::default(), tries: 0 }
    }

    /// The distinct rows of all tries.
    pub fn met(&self) -> usize {
        self.seen.len()
    }

    /// One try, with queries that between them should have `total` rows. Gives its distinct rows.
    pub fn read(&mut self, queries: impl Iterator<Item = String>, total: usize) -> Result<usize, Fault> {
        let size = if self.session.in_one_page { total + 1 } else { self.session.client.settings.page_rows };
        let (mut queries, mut this) = (queries.peekable(), Try { total, sent: 0, size, longest: 0 });
        self.tries += 1;
        let mut is_part = false;
        while let Some(query) = queries.next().filter(|_| !is_part || this.sent < total) {
            is_part |= queries.peek().is_some();
            self.turn_pages(&query, is_part, &mut this)?;
        }
        Ok(this.sent)
    }

    /// The length of a part is not known, so its first short page is its last.
    fn turn_pages(&mut self, query: &str, is_part: bool, this: &mut Try) -> Result<(), Fault> {
        let (session, total, mut offset) = (self.session, this.total, 0);
        loop {
            let size = this.size;
            let ask = || page(session, &format!("{query} LIMIT {size} OFFSET {offset}"), total);
            let may_shrink = size > SMALLEST_PAGE;
            let page = match if may_shrink && !session.in_one_page { ask() } else { session.insisting(ask) } {
                Err(Fault::Refused(_)) if may_shrink => {
                    this.size = (size / 4).max(SMALLEST_PAGE);
                    continue;
                }
                page => page?,
            };
            this.sent += self.take(&page);
            let length = page.rows.len();
            offset += length;
            // A count that is too low shows in a further page, so a full page is never the last.
            let is_short = length < size && (length < this.longest || this.longest == 0 && offset == total);
            this.longest = this.longest.max(length);
            if length == 0 || offset > total || is_short && (is_part || offset == total) {
                return Ok(());
            }
        }
    }

    /// Passes on the rows that no try has met, and gives the number that this one has not.
    fn take(&mut self, page: &Table) -> usize {
        // Virtuoso counts rows as different if one spells out `xsd:string` and the other does not.
        let typed = |row| page.typed_strings.range((row, 0)..(row + 1, 0)).map(|cell| cell.1);
        let mut sent = 0;
        let new = page.project(&self.columns).enumerate().filter(|(n, row)| {
            let met = self.seen.insert(fingerprint((row, Vec::from_iter(typed(*n)))), self.tries);
            sent += usize::from(met != Some(self.tries));
            met.is_none()
        });
        (self.sink)(new.map(|(_, row)| row).collect());
        self.session.client.typed_strings.fetch_or(!page.typed_strings.is_empty(), Ordering::Relaxed);
        sent
    }
}

/// A kept page is used only while the whole result has the same length.
fn page(session: &Session, query: &str, total: usize) -> Result<Table, Fault> {
    let Some(journal) = session.journal else { return session.reply(query) };
    let key = format!("{} {} {total} {query}", session.client.url, session.client.dataset);
    if let Some(table) = journal.read(&key).and_then(|body| session.parse(&body)) {
        return Ok(table);
    }
    let (table, body) = session.reply_with_body(query)?;
    journal.write(&key, &body).map(|()| table)
}
