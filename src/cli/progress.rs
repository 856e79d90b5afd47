//! How far a load or a build has come, by phase, with the time left.

use super::terminal;
use crate::engine::{OpenOptions, Phase};
use indicatif::{
    DecimalBytes, HumanDuration, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle,
};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Work that is over sooner than this shows no bar.
const QUIET: Duration = Duration::from_millis(300);
/// The least time between two lines, where there is no terminal to draw a bar on.
const BETWEEN_LINES: Duration = Duration::from_secs(10);
/// Each phase with an estimate of the percentage of a large build's time that it takes.
const PHASES: [(Phase, &str, f64); 5] = [
    (Phase::Reading, "Reading", 40.0),
    (Phase::Sorting, "Sorting", 15.0),
    (Phase::Summarising, "Summarising", 15.0),
    (Phase::Indexing, "Indexing words", 25.0),
    (Phase::Saving, "Saving", 5.0),
];

struct Progress {
    bar: ProgressBar,
    last_line: Mutex<Instant>,
    /// The percentage at which the work began. An upgrade reads nothing.
    start: std::sync::OnceLock<f64>,
}

impl Progress {
    /// `part` is the share of the phase that is done, if that is known.
    fn show(&self, phase: Phase, part: Option<f64>, detail: &str) {
        let (place, elapsed) = (PHASES.iter().take_while(|own| own.0 != phase).count(), self.bar.elapsed());
        let before: f64 = PHASES[..place].iter().map(|own| own.2).sum();
        let (start, done) =
            (*self.start.get_or_init(|| before), before + PHASES[place].2 * part.unwrap_or(0.0));
        let left = Duration::try_from_secs_f64(elapsed.as_secs_f64() * (100.0 - done) / (done - start));
        let left = left.map_or(String::new(), |left| format!(", about {} left", HumanDuration(left)));
        let message = format!("{}{detail} (step {} of {}){left}", PHASES[place].1, place + 1, PHASES.len());
        if console::Term::stderr().is_term() {
            self.bar.set_position(done as u64);
            self.bar.set_message(message);
            if elapsed >= QUIET && self.bar.is_hidden() {
                self.bar.set_draw_target(ProgressDrawTarget::stderr());
                self.bar.enable_steady_tick(Duration::from_millis(100));
            }
        } else {
            let mut last = self.last_line.lock().unwrap_or_else(PoisonError::into_inner);
            if last.elapsed() >= BETWEEN_LINES || phase != Phase::Reading && elapsed >= BETWEEN_LINES {
                *last = Instant::now();
                terminal::note(&message);
            }
        }
    }
}

/// Adds a bar on standard error, which is cleared when the options are dropped.
pub(super) fn with_progress(options: OpenOptions) -> OpenOptions {
    let style = ProgressStyle::with_template("{spinner} {bar:20.cyan/dim} {wide_msg}")
        .expect("the template is valid");
    let bar = ProgressBar::with_draw_target(Some(100), ProgressDrawTarget::hidden());
    let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
    let reading = Arc::new(Progress { bar, last_line: Instant::now().into(), start: Default::default() });
    let later = reading.clone();
    let progress = move |read: u64, total: u64| match total {
        0 => reading.show(Phase::Reading, None, ""),
        _ => {
            let detail = format!(" {} of {}", DecimalBytes(read), DecimalBytes(total));
            reading.show(Phase::Reading, Some((read as f64 / total as f64).min(1.0)), &detail);
        }
    };
    let phase = move |phase| later.show(phase, None, "");
    OpenOptions { progress: Some(Arc::new(progress)), phase: Some(Arc::new(phase)), ..options }
}
