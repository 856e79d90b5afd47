//! Counts heap memory: each thread's, so that a query can be stopped at its limit, and once an index build has
//! set a budget, that of the whole process.
//!
//! Past the budget, large blocks lie in a mapped file. Those are the flat arrays of an index, which are mostly
//! written and read in order. What is read at random, such as a hash table, must keep to [`run_size`].

mod spill;

pub(crate) use spill::{bound, run_size};

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;

/// A thread reports to the process's count when it is off by this many bytes.
const UNREPORTED: isize = 1 << 16;

thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
    static REPORTED: Cell<isize> = const { Cell::new(0) };
    static SHARED: Cell<isize> = const { Cell::new(0) };
}

/// The bytes that this thread has allocated, less those that it has freed or [`shared`].
pub(crate) fn held() -> isize {
    HELD.get().wrapping_sub(SHARED.get())
}

/// Builds something that all later requests use, without charging it to the one that happens to need it first.
pub(crate) fn shared<T>(build: impl FnOnce() -> T) -> T {
    let (before, built) = (held(), build());
    SHARED.set(HELD.get().wrapping_sub(before));
    built
}

#[inline]
fn count(bytes: isize) {
    HELD.set(HELD.get().wrapping_add(bytes));
    let change = HELD.get().wrapping_sub(REPORTED.get());
    if change.abs() >= UNREPORTED {
        REPORTED.set(HELD.get());
        spill::report(change);
    }
}

/// An allocator that lets [`Engine::sparql`](crate::Engine::sparql) and [`Engine::search`](crate::Engine::search) keep to
/// their memory limits.
///
/// Without it a query is bound only by its time limit, and a search counts only its queue and its plans for tables.
/// The `keysparq` binary installs it, and a program that takes other people's words or SPARQL should too:
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: keysparq::Metered<std::alloc::System> = keysparq::Metered(std::alloc::System);
/// # fn main() {}
/// ```
#[derive(Debug)]
pub struct Metered<A>(pub A);

// SAFETY: a block goes back to whichever made it: the file, whose blocks are zeroed, aligned and never overlap, or
// the inner allocator. Counting does not allocate.
unsafe impl<A: GlobalAlloc> GlobalAlloc for Metered<A> {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        spill::take(layout).unwrap_or_else(|| {
            count(layout.size() as isize);
            unsafe { self.0.alloc(layout) }
        })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        spill::take(layout).unwrap_or_else(|| {
            count(layout.size() as isize);
            unsafe { self.0.alloc_zeroed(layout) }
        })
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        if !spill::release(pointer, layout) {
            count(-(layout.size() as isize));
            unsafe { self.0.dealloc(pointer, layout) }
        }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let wanted = unsafe { Layout::from_size_align_unchecked(size, layout.align()) };
        if !spill::holds(pointer, layout) && !spill::wants(wanted) {
            count(size as isize - layout.size() as isize);
            return unsafe { self.0.realloc(pointer, layout, size) };
        }
        unsafe {
            let moved = self.alloc(wanted);
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(pointer, size.min(layout.size()));
                self.dealloc(pointer, layout);
            }
            moved
        }
    }
}

#[cfg(test)]
#[global_allocator]
static ALLOCATOR: Metered<std::alloc::System> = Metered(std::alloc::System);

#[test]
fn what_is_shared_is_not_held() {
    let before = held();
    let (own, _others) = (vec![1u8; 1000], shared(|| (vec![1u8; 500], shared(|| vec![1u8; 70]))));
    assert_eq!(held() - before, own.len() as isize);
}
