//! Counts the heap memory that each thread holds, so that a query can be stopped at its limit.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;

thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
}

/// The bytes that this thread has allocated, less those that it has freed.
pub(super) fn held() -> isize {
    HELD.get()
}

fn count(bytes: isize) {
    HELD.set(HELD.get().wrapping_add(bytes));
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

// SAFETY: every call goes to the inner allocator unchanged, and counting does not allocate.
unsafe impl<A: GlobalAlloc> GlobalAlloc for Metered<A> {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { self.0.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { self.0.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { self.0.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        unsafe { self.0.realloc(pointer, layout, size) }
    }
}

#[cfg(test)]
#[global_allocator]
static ALLOCATOR: Metered<std::alloc::System> = Metered(std::alloc::System);
