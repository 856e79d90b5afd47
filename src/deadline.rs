//! When work must stop: at its deadline, at its limit on memory, or as soon as nobody waits for it.

use crate::memory;
use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

thread_local! {
    static GONE: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

/// Has every deadline on this thread pass when the flag is raised, until another flag takes its place.
pub(crate) fn pass_when(gone: Arc<AtomicBool>) {
    GONE.set(Some(gone));
}

pub(crate) fn has_passed(deadline: Option<Instant>) -> bool {
    GONE.with_borrow(|gone| gone.as_ref().is_some_and(|gone| gone.load(Ordering::Relaxed)))
        || deadline.is_some_and(|deadline| Instant::now() >= deadline)
}

/// The time and memory that some work on this thread may take.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    started: Instant,
    time: Duration,
    /// What the thread held at the start.
    held: isize,
    pub bytes: usize,
}

impl Allowance {
    /// From now on.
    pub fn new(time: Duration, bytes: usize) -> Self {
        Self { started: Instant::now(), time, held: memory::held(), bytes }
    }

    /// The first part of both.
    pub fn share(self, share: f64) -> Self {
        let time = Duration::try_from_secs_f64(self.time.as_secs_f64() * share).unwrap_or(self.time);
        Self { time, bytes: (self.bytes as f64 * share) as usize, ..self }
    }

    pub fn is_spent(&self) -> bool {
        usize::try_from(memory::held().wrapping_sub(self.held)).is_ok_and(|taken| taken > self.bytes)
            || has_passed(self.started.checked_add(self.time))
    }
}

/// Any memory, until a deadline if there is one.
impl From<Option<Instant>> for Allowance {
    fn from(deadline: Option<Instant>) -> Self {
        let left = |deadline: Instant| deadline.saturating_duration_since(Instant::now());
        Self::new(deadline.map_or(Duration::MAX, left), usize::MAX)
    }
}
