//! When work must stop: at its deadline, or as soon as nobody waits for it.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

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
