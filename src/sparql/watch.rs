//! Stops a running query at its deadline, at its memory limit, or when its caller has gone.
//!
//! Oxigraph's joins, sorts and groups collect errors and read on, so an error cannot stop them.
//! Instead, whatever the evaluator does with a term calls [`tick`], which unwinds the query's
//! thread. That thread shares nothing mutable, so nothing is left half done.

use super::{Refusal, SparqlLimits};
use std::cell::{Cell, OnceCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Room for the recursion of the parser and planner on the largest query that is let in. Only the
/// pages that are touched take memory.
const STACK_BYTES: usize = 64 << 20;
/// The steps between two looks at the clock.
const STEPS: usize = 64;

struct Watch {
    started: Instant,
    time_ms: u64,
    memory_mb: usize,
    cancel: Arc<AtomicBool>,
}

thread_local! {
    static WATCH: OnceCell<Watch> = const { OnceCell::new() };
    static STEPS_LEFT: Cell<usize> = const { Cell::new(0) };
}

/// Runs `work` on a thread of its own, until it ends or a [`tick`] finds a limit passed.
pub(super) fn run<T: Send>(
    limits: &SparqlLimits,
    cancel: &Arc<AtomicBool>,
    work: impl FnOnce() -> Result<T, Refusal> + Send,
) -> Result<T, Refusal> {
    let (time_ms, memory_mb) = (limits.time_ms, limits.memory_mb);
    let watch = Watch { started: Instant::now(), time_ms, memory_mb, cancel: cancel.clone() };
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().name("sparql".into()).stack_size(STACK_BYTES);
        let thread = builder.spawn_scoped(scope, || {
            WATCH.with(|cell| _ = cell.set(watch));
            work()
        });
        thread.map_err(Refusal::NoThread)?.join().unwrap_or_else(|cause| match cause.downcast() {
            Ok(refusal) => Err(*refusal),
            Err(_) => Err(Refusal::Crashed),
        })
    })
}

/// Accounts for some steps of work, each about as long as copying a term.
#[inline]
pub(super) fn tick(steps: usize) {
    match STEPS_LEFT.get().checked_sub(steps) {
        Some(left) => STEPS_LEFT.set(left),
        None => look(),
    }
}

/// Accounts for work on a text of this length.
pub(super) fn tick_text(bytes: usize) {
    tick(1 + bytes / 64);
}

#[cold]
fn look() {
    STEPS_LEFT.set(STEPS);
    WATCH.with(|watch| match watch.get() {
        Some(watch) if watch.cancel.load(Ordering::Relaxed) => stop(Refusal::Cancelled),
        Some(watch) if watch.started.elapsed() >= Duration::from_millis(watch.time_ms) => {
            stop(Refusal::limit("time_ms", format!("the query ran for more than {} ms", watch.time_ms)))
        }
        Some(watch) if (crate::memory::held().max(0) as usize) >> 20 >= watch.memory_mb => {
            stop(Refusal::limit("memory_mb", format!("the query needs more than {} MB", watch.memory_mb)))
        }
        _ => {}
    });
}

/// Ends the query from within the evaluator. Unlike a panic, this prints nothing.
pub(super) fn stop(refusal: Refusal) -> ! {
    std::panic::resume_unwind(Box::new(refusal))
}
