//! Sets the allocator for speed while a build has memory to spare, and for thrift when it has not.
//!
//! Huge pages, and freed memory that is kept for the next use, save a large build most of its time in the kernel. But
//! both count against its budget, and would be most of a small build's memory.

use std::time::Duration;

/// `mi_option_purge_delay`, which the bindings do not name, and its value for speed, in milliseconds.
const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;
const KEPT_MS: std::ffi::c_long = 100;
/// A build that has less memory than this in use is a small one.
const SMALL: usize = 48 << 20;
/// The time between two looks at the memory in use, and more than it can grow by in that time.
const BETWEEN_LOOKS: Duration = Duration::from_millis(10);
const GROWTH: usize = 256 << 20;

/// From now on. With no budget, or where the memory in use cannot be seen, it is thrifty throughout.
pub(super) fn keep_within(budget: Option<usize>) {
    set(false);
    let Some(spare) = budget.and_then(|budget| (budget / 4 * 3).checked_sub(GROWTH)) else { return };
    let watch = move || {
        let mut is_quick = false;
        while let Some(bytes) = in_use() {
            // The gap between the two bounds keeps it from switching back and forth.
            let has_spare = if is_quick { bytes < spare } else { (SMALL..spare / 4 * 3).contains(&bytes) };
            if std::mem::replace(&mut is_quick, has_spare) != has_spare {
                set(has_spare);
            }
            std::thread::sleep(BETWEEN_LOOKS);
        }
        set(false);
    };
    // Without the thread, the build is only slower.
    _ = std::thread::Builder::new().name("memory".into()).spawn(watch);
}

fn set(is_quick: bool) {
    #[cfg(target_os = "linux")]
    {
        _ = rustix::thread::disable_transparent_huge_pages(!is_quick);
    }
    // SAFETY: both calls may be made at any time, on any thread. The first gives back what was kept.
    unsafe {
        libmimalloc_sys::mi_collect(!is_quick);
        libmimalloc_sys::mi_option_set(PURGE_DELAY, if is_quick { KEPT_MS } else { 0 });
    }
}

/// The bytes of anonymous memory that the process has.
fn in_use() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("RssAnon:")?.strip_suffix("kB"))?;
    kilobytes.trim().parse::<usize>().ok()?.checked_mul(1024)
}
