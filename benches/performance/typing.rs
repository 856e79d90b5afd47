//! Many visitors who type at once, each keystroke abandoning the search before it, with a reload halfway.

use crate::child::{self, Server};
use crate::dataset::Dataset;
use crate::report::{Report, Times, size, time};
use crate::search;
use anyhow::{Result, ensure};
use std::thread::{scope, sleep};
use std::time::{Duration, Instant};

const VISITORS: u64 = 64;
const SECONDS: usize = 600;
const KEYSTROKE: Duration = Duration::from_millis(200);
/// The time for which a visitor reads the reply to their last keystroke.
const READING: Duration = Duration::from_secs(3);

/// One search in so many is a pasted paragraph, of about so many words.
const PASTED: (usize, usize) = (20, 50);

/// The status of a reply, if the visitor waited for it, and the seconds that a last keystroke waited.
type Keystroke = (Option<u16>, Option<f64>);

pub fn run(data: &Dataset, report: &mut Report) -> Result<()> {
    let (index, queries) = (data.index()?.0, &data.queries);
    let server = &search::serve(&[&"--data", &index])?;
    let end = Instant::now() + Duration::from_secs(SECONDS as u64);
    let (mut memory, mut keystrokes) = (Vec::new(), Vec::new());
    scope(|scope| -> Result<()> {
        let visit = |seed| scope.spawn(move || visit(server, queries, seed, end));
        let visitors = Vec::from_iter((0..VISITORS).map(visit));
        while Instant::now() < end {
            memory.push(server.anonymous_bytes()?);
            if memory.len() == SECONDS / 2 {
                child::keysparq(&[&"index", &"--data", &data.file, &"--out", &index])?;
            }
            sleep(Duration::from_secs(1));
        }
        for visitor in visitors {
            keystrokes.extend(visitor.join().expect("a visitor does not panic")?);
        }
        Ok(())
    })?;
    let left = Instant::now();
    while !server.get("/metrics", &[])?.contains("keysparq_jobs{queue=\"search\"} 0") {}
    let idle_after = left.elapsed().as_secs_f64();
    ensure!(
        server.get("/metrics", &[])?.contains("reloads_total{outcome=\"done\"} 1"),
        "there was no reload"
    );

    let count = |is: fn(Option<u16>) -> bool| keystrokes.iter().filter(|key| is(key.0)).count().to_string();
    let waits = Times::new(keystrokes.iter().filter_map(|key| key.1).collect());
    let peaks =
        memory.chunks(memory.len().div_ceil(5)).map(|part| size(part.iter().copied().fold(0.0, f64::max)));
    let cells = [
        ("Answered", count(|status| status == Some(200))),
        ("Abandoned", count(|status| status.is_none())),
        ("503", count(|status| status == Some(503))),
        ("Other status", count(|status| !matches!(status, None | Some(200 | 503)))),
        ("Last keystroke: median, 95th", format!("{}, {}", time(waits.median()), time(waits.percentile(95)))),
        ("Anonymous memory, by fifths", Vec::from_iter(peaks).join(", ")),
        ("Idle after the last leaves", time(idle_after)),
    ];
    report.row("64 visitors typing for ten minutes", data, cells);
    Ok(())
}

/// The words of several queries in a row.
fn paragraph<'q>(any: impl FnMut() -> &'q String) -> String {
    let words = std::iter::repeat_with(any).flat_map(|query| crate::sampled::words(query));
    Vec::from_iter(words.take(PASTED.1)).join(" ")
}

fn visit(server: &Server, queries: &[String], seed: u64, end: Instant) -> Result<Vec<Keystroke>> {
    let (mut rng, mut keystrokes) = (fastrand::Rng::with_seed(seed), Vec::new());
    let agent: ureq::Agent =
        ureq::Agent::config_builder().proxy(None).http_status_as_error(false).build().into();
    sleep(READING.mul_f64(rng.f64()));
    loop {
        let is_pasted = rng.usize(..PASTED.0) == 0;
        let mut any = || &queries[rng.usize(..queries.len())];
        let query = &if is_pasted { paragraph(any) } else { any().clone() };
        let beginnings = query.char_indices().map(|(place, letter)| &query[..place + letter.len_utf8()]);
        for typed in beginnings.filter(|&typed| !is_pasted || typed == query) {
            let (started, is_last) = (Instant::now(), typed == query);
            if started > end {
                return Ok(keystrokes);
            }
            let request = agent.get(server.url("/api/search")).query("q", typed);
            let reply = request.config().timeout_global((!is_last).then_some(KEYSTROKE)).build().call();
            let status =
                match reply.and_then(|mut reply| reply.body_mut().read_to_vec().map(|_| reply.status())) {
                    Err(ureq::Error::Timeout(_)) => None,
                    status => Some(status?.as_u16()),
                };
            keystrokes.push((status, is_last.then(|| started.elapsed().as_secs_f64())));
            let pause = if is_last { READING } else { KEYSTROKE.saturating_sub(started.elapsed()) };
            sleep(pause.min(end.saturating_duration_since(Instant::now())));
        }
    }
}
