//! Entities by authority beside power iteration, and the enhanced tree search beside the basic one.

use crate::dataset::Dataset;
use crate::report::{Report, Times, time};
use anyhow::Result;
use keysparq::{EntitiesReply, EntitiesRequest, EntityMethod};

/// Power iteration is too slow to run on graphs larger than the baselines take.
pub fn authority(data: &Dataset, report: &mut Report) -> Result<()> {
    let (times, ours) = search(data, EntityMethod::Authority, false)?;
    let theirs = data.suits_baselines().then(|| search(data, EntityMethod::Authority, true)).transpose()?;
    let beside = |cell: &dyn Fn(&[EntitiesReply]) -> String| {
        theirs.as_ref().map_or("not run".into(), |theirs| cell(&theirs.1))
    };
    let agreement = |theirs: &[EntitiesReply]| {
        let found = ours.iter().zip(theirs).filter(|(_, expected)| !expected.entities.is_empty());
        let shares: Vec<_> = found.map(|(found, expected)| in_common(found, expected)).collect();
        let mean = 10.0 * shares.iter().sum::<f64>() / shares.len() as f64;
        let good = shares.iter().filter(|&&share| share >= 0.9).count();
        format!("{mean:.1} ({good} of {})", shares.len())
    };
    let cells = [
        ("Whole search", time(times.median())),
        ("95th percentile", time(times.percentile(95))),
        ("Ranking alone", time(ranking_time(&ours))),
        ("Power iteration alone", beside(&|theirs| time(ranking_time(theirs)))),
        ("Whole search faster", beside(&|theirs| format!("{:.1}×", ranking_time(theirs) / times.median()))),
        ("Same of ten (queries with 9 or more)", beside(&agreement)),
    ];
    report.row("Entities by authority, medians", data, cells);
    Ok(())
}

pub fn nearby(data: &Dataset, report: &mut Report) -> Result<()> {
    let (times, enhanced) = search(data, EntityMethod::Nearby, false)?;
    let (basic_times, basic) = search(data, EntityMethod::Nearby, true)?;
    let saving = |amount: &dyn Fn(&EntitiesReply) -> f64| {
        let total = |replies: &[EntitiesReply]| replies.iter().map(amount).sum::<f64>();
        format!("{:.0}%", 100.0 * (1.0 - total(&enhanced) / total(&basic)))
    };
    let cells = [
        ("Whole search", time(times.median())),
        ("With the basic scan", time(basic_times.median())),
        ("Cut short", format!("{} of {}", enhanced.iter().filter(|r| !r.complete).count(), enhanced.len())),
        ("Entries saved", saving(&|reply| reply.effort.steps as f64)),
        ("Scan time saved", saving(&|reply| reply.effort.time.as_secs_f64())),
    ];
    report.row("Nearby entities: medians, and the enhanced scan's savings in total", data, cells);
    Ok(())
}

fn search(data: &Dataset, method: EntityMethod, basic: bool) -> Result<(Times, Vec<EntitiesReply>)> {
    let engine = data.engine()?;
    let search = |query: &String| {
        let mut request = EntitiesRequest::new(query);
        (request.method, request.basic) = (method, basic);
        Ok(engine.entities(&request)?)
    };
    // The searches before a baseline have brought the data into memory.
    if basic { Times::of(data.some_queries(50), search) } else { Times::warm(data.some_queries(50), search) }
}

/// The median, without matching the keywords or presenting the results.
fn ranking_time(replies: &[EntitiesReply]) -> f64 {
    Times::new(replies.iter().map(|reply| reply.effort.time.as_secs_f64()).collect()).median()
}

fn in_common(found: &EntitiesReply, expected: &EntitiesReply) -> f64 {
    let shared = expected.entities.iter().filter(|e| found.entities.iter().any(|entity| entity.id == e.id));
    shared.count() as f64 / expected.entities.len() as f64
}
