//! The requests of one search or one indexing run: their deadline, their retries and their number.

use super::http::tells_of_time_out;
use super::{Client, Fault, Journal, Table, csv, xml};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

const JSON: &str = "application/sparql-results+json";
const CSV: &str = "text/csv, application/sparql-results+json;q=0.5";
const FIRST_WAIT: Duration = Duration::from_millis(100);
/// An endpoint that asks for a longer wait counts as down.
const LONGEST_WAIT: Duration = Duration::from_secs(900);

/// A query that any endpoint which is up answers at once.
const TRIVIAL: &str = "ASK {}";
/// Further tries of a query that was refused and cannot be made smaller. Few, since each may use up the endpoint's time.
const INSISTENCE: u32 = 2;

#[derive(Clone)]
pub(crate) struct Session<'a> {
    pub client: &'a Client,
    pub deadline: Option<Instant>,
    /// Keeps pages, so that a run that is interrupted need not read them again.
    pub journal: Option<&'a Journal>,
    /// A result is asked for whole, whatever `page_rows` is.
    pub in_one_page: bool,
    accept: &'static str,
    requests: Arc<AtomicUsize>,
}

/// One of the client's places for a request under way.
struct Turn<'a>(&'a Client);

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.0.traffic.lock().unwrap_or_else(PoisonError::into_inner).under_way -= 1;
        self.0.freed.notify_all();
    }
}

impl<'a> Session<'a> {
    pub fn new(client: &'a Client, deadline: Option<Instant>) -> Self {
        Self { client, deadline, journal: None, in_one_page: false, accept: JSON, requests: Arc::default() }
    }

    /// The same session, for results that hold only IRIs and, in variables that begin with `_`, counts. Virtuoso
    /// writes CSV several times faster than JSON, but CSV does not tell one sort of term from another.
    pub fn without_text(&self) -> Self {
        Self { accept: CSV, ..self.clone() }
    }

    pub(super) fn with_text(&self) -> Self {
        Self { accept: JSON, ..self.clone() }
    }

    /// None if the body is not a whole document of results.
    pub(super) fn parse(&self, body: &[u8]) -> Option<Table> {
        let plain = (self.accept == CSV).then(|| csv::parse(body)).flatten();
        plain.or_else(|| Table::from_json(body)).or_else(|| xml::parse(body))
    }

    /// The HTTP requests sent so far.
    pub fn requests(&self) -> usize {
        self.requests.load(Ordering::Relaxed)
    }

    /// One reply. A cap on rows may have cut it short: see [`Self::each_page`].
    pub fn reply(&self, query: &str) -> Result<Table, Fault> {
        self.reply_with_body(query).map(|(table, _)| table)
    }

    /// What `ask` gives, after a few more tries if it is refused: an error such as a 500 may pass. A search has no
    /// time for that.
    pub fn insisting<T>(&self, ask: impl Fn() -> Result<T, Fault>) -> Result<T, Fault> {
        let tries = if self.deadline.is_some() { 0 } else { INSISTENCE.min(self.client.settings.retries) };
        for past in 0..tries {
            match ask() {
                Err(Fault::Refused(_)) => std::thread::sleep(FIRST_WAIT * (1 << past)),
                done => return done,
            }
        }
        ask()
    }

    pub(super) fn reply_with_body(&self, query: &str) -> Result<(Table, Vec<u8>), Fault> {
        let mut tries = 0;
        loop {
            let (cause, asked) = match self.try_once(query) {
                Err(Fault::Unavailable(cause, asked)) => (cause, asked),
                done => return done,
            };
            let (wait, left) = (asked.unwrap_or(FIRST_WAIT * (1 << tries.min(9))), self.time_left()?);
            // A request's own timer may run out a moment before the deadline.
            if left < FIRST_WAIT / 2 {
                return Err(Fault::Late);
            }
            if let Some(asked) = asked {
                let mut traffic = self.client.traffic.lock().unwrap_or_else(PoisonError::into_inner);
                traffic.not_before = traffic.not_before.max(Instant::now() + asked.min(LONGEST_WAIT));
            }
            let is_last = tries == self.client.settings.retries || wait >= left.min(LONGEST_WAIT);
            // Engines answer a query that is too hard as they would when overloaded, so another query must tell.
            if asked.is_none() && (tries == 1 || is_last) && self.with_text().try_once(TRIVIAL).is_ok() {
                return self.try_once(query).map_err(|fault| match fault {
                    Fault::Unavailable(cause, None) => Fault::Refused(cause),
                    other => other,
                });
            }
            if is_last {
                let note = asked.map(|wait| format!(" (it asks for a wait of {} s)", wait.as_secs()));
                return Err(Fault::Unavailable(cause + &note.unwrap_or_default(), asked));
            }
            std::thread::sleep(wait);
            tries += 1;
        }
    }

    fn try_once(&self, query: &str) -> Result<(Table, Vec<u8>), Fault> {
        let turn = self.turn()?;
        let accept = if self.client.garbles_csv.load(Ordering::Relaxed) { JSON } else { self.accept };
        let timeout =
            self.time_left()?.min(Duration::from_secs(self.client.settings.timeout_seconds.min(1 << 30)));
        let body = self
            .client
            .send(query, accept, timeout, &|| _ = self.requests.fetch_add(1, Ordering::Relaxed))?;
        match self.parse(&body) {
            Some(table) => Ok((table, body)),
            // CSV has many dialects. Markup is an error page, and says nothing of them.
            None if accept == CSV && !matches!(body.trim_ascii_start(), [b'{' | b'<', ..]) => {
                self.client.garbles_csv.store(true, Ordering::Relaxed);
                drop(turn);
                self.try_once(query)
            }
            None if body.trim_ascii_start().starts_with(b"{")
                || memchr::memmem::find(&body, b"<sparql").is_some() =>
            {
                Err(match tells_of_time_out(&body) {
                    true => Fault::Refused("ran out of time, and broke off its results".into()),
                    false => Fault::Unavailable("sent results that are cut short or malformed".into(), None),
                })
            }
            None => {
                let cause =
                    format!("sent something other than SPARQL results: {}", self.client.excerpt(&body));
                Err(Fault::Unavailable(cause, None))
            }
        }
    }

    /// Waits for a free place, and for as long as the endpoint asked.
    fn turn(&self) -> Result<Turn<'a>, Fault> {
        let client = self.client;
        let mut traffic = client.traffic.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            let (left, pause) =
                (self.time_left()?, traffic.not_before.saturating_duration_since(Instant::now()));
            if pause >= left {
                return Err(Fault::Unavailable(
                    format!("asks for a wait of {} s", pause.as_secs()),
                    Some(pause),
                ));
            }
            if pause.is_zero() && traffic.under_way < client.settings.concurrency {
                traffic.under_way += 1;
                return Ok(Turn(client));
            }
            let wait = if pause.is_zero() { left.min(LONGEST_WAIT) } else { pause };
            traffic = client.freed.wait_timeout(traffic, wait).unwrap_or_else(PoisonError::into_inner).0;
        }
    }

    fn time_left(&self) -> Result<Duration, Fault> {
        if crate::deadline::has_passed(None) {
            return Err(Fault::Late);
        }
        let left = |deadline: Instant| deadline.checked_duration_since(Instant::now()).ok_or(Fault::Late);
        self.deadline.map_or(Ok(Duration::MAX), left)
    }

    /// Works on several items at once, and starts no more after a fault. The results are in order.
    pub fn each<T: Sync, R: Send>(
        &self,
        items: &[T],
        work: impl Fn(&T) -> Result<R, Fault> + Sync,
    ) -> Result<Vec<R>, Fault> {
        let (next, failed, done) = (AtomicUsize::new(0), AtomicBool::new(false), Mutex::new(Vec::new()));
        let worker = || {
            while !failed.load(Ordering::Relaxed) {
                let place = next.fetch_add(1, Ordering::Relaxed);
                let Some(result) = items.get(place).map(&work) else { break };
                failed.fetch_or(result.is_err(), Ordering::Relaxed);
                done.lock().unwrap_or_else(PoisonError::into_inner).push((place, result));
            }
        };
        std::thread::scope(|scope| {
            for _ in 1..self.client.settings.concurrency.min(items.len()) {
                // With no thread to be had, this one does the work.
                _ = std::thread::Builder::new().spawn_scoped(scope, worker);
            }
            worker();
        });
        let mut done = done.into_inner().unwrap_or_else(PoisonError::into_inner);
        done.sort_by_key(|entry| entry.0);
        done.into_iter().map(|entry| entry.1).collect()
    }
}

/// Asks about some items in one query or, where the endpoint refuses that, about each half.
pub(crate) fn halving<T, R>(
    items: &[T],
    ask: &impl Fn(&[T]) -> Result<Vec<R>, Fault>,
) -> Result<Vec<R>, Fault> {
    match ask(items) {
        Err(Fault::Refused(_)) if items.len() > 1 => {
            let (first, second) = items.split_at(items.len() / 2);
            let mut results = halving(first, ask)?;
            results.extend(halving(second, ask)?);
            Ok(results)
        }
        done => done,
    }
}
