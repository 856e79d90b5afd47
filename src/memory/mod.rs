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
}

/// The bytes that this thread has allocated, less those that it has freed.
pub(crate) fn held() -> isize {
    HELD.get()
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

/// An allocator that lets [`Engine::sparql`](crate::Engine::sparql) keep to its memory limit.
///
/// Without it a query is still bound by its time limit. The `keysparq` binary installs it, and a
/// program that runs other people's SPARQL should too:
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
