//! The file in which large blocks lie once memory is short. It has no name, so no crash leaves it behind.

use memmap2::{MmapOptions, MmapRaw};
use std::alloc::Layout;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering};

/// The addresses that are set aside for the file. Only the blocks in use take room on disk.
const ADDRESSES: u64 = 1 << 43;
/// The smallest block in the file. All begin at a multiple of it, and so share no page.
const BLOCK: usize = 1 << 16;
/// The percentages of the budget that may be full with a block in memory: one of a 32nd of it or more, and a smaller
/// one. The rest is for blocks that cannot be moved, and for what the allocator wastes.
const ROOM: [usize; 2] = [55, 75];
/// The part of the budget that one run of a sort gets. Its tables may be twice as large for a moment.
const RUNS: usize = 5;

static SPILL: OnceLock<Spill> = OnceLock::new();
static IN_MEMORY: AtomicIsize = AtomicIsize::new(0);

struct Spill {
    budget: usize,
    file: File,
    mapping: MmapRaw,
    used: AtomicUsize,
}

/// Keeps the heap within `budget` bytes from now on, with a file in `folder`, if [`Metered`](super::Metered) is the
/// allocator. If that disk fills, the process ends with an error.
pub(crate) fn bound(budget: usize, folder: &Path) -> io::Result<()> {
    let file = tempfile::tempfile_in(folder)?;
    set_room(&file, 0, BLOCK, true).and_then(|()| set_room(&file, 0, BLOCK, false))?;
    let mapping = MmapOptions::new().len(ADDRESSES.try_into().map_err(io::Error::other)?).map_raw(&file)?;
    _ = SPILL.set(Spill { budget, file, mapping, used: 0.into() });
    Ok(())
}

/// The bytes that may be sorted or hashed at once.
pub(crate) fn run_size() -> usize {
    SPILL.get().map_or(usize::MAX, |spill| spill.budget / RUNS)
}

pub(super) fn report(change: isize) {
    IN_MEMORY.fetch_add(change, Ordering::Relaxed);
}

#[inline]
fn spill_for(layout: Layout) -> Option<&'static Spill> {
    if layout.size() >= BLOCK && layout.align() <= 4096 { SPILL.get() } else { None }
}

/// Whether there is no room for a block in memory.
#[inline]
pub(super) fn wants(layout: Layout) -> bool {
    spill_for(layout).is_some_and(|Spill { budget, .. }| {
        let room = budget / 100 * ROOM[usize::from(layout.size() < budget / 32)];
        (IN_MEMORY.load(Ordering::Relaxed).max(0) as usize).saturating_add(layout.size()) > room
    })
}

#[inline]
pub(super) fn holds(pointer: *mut u8, layout: Layout) -> bool {
    spill_for(layout).is_some_and(|spill| spill.offset(pointer) < spill.mapping.len())
}

/// A zeroed block in the file, if it is wanted there.
#[inline]
pub(super) fn take(layout: Layout) -> Option<*mut u8> {
    spill_for(layout).filter(|_| wants(layout)).and_then(|spill| block(spill, layout))
}

#[cold]
fn block(spill: &Spill, layout: Layout) -> Option<*mut u8> {
    let size = layout.size().next_multiple_of(BLOCK);
    let start = spill.used.fetch_add(size, Ordering::Relaxed);
    if start.checked_add(size)? > spill.mapping.len() {
        return None;
    }
    // Without the room, the first write to the block would be a bus error.
    if let Err(error) = set_room(&spill.file, start, size, true) {
        _ = writeln!(
            io::stderr(),
            "\nerror: no room on the index's disk for what does not fit in memory: {error}"
        );
        std::process::exit(2);
    }
    Some(spill.mapping.as_mut_ptr().wrapping_add(start))
}

/// Frees a block if it is in the file, and says whether it was.
#[inline]
pub(super) fn release(pointer: *mut u8, layout: Layout) -> bool {
    let spill = spill_for(layout).filter(|_| holds(pointer, layout));
    // Its addresses are not used again, so a failure only keeps its room until the process ends.
    spill
        .map(|spill| {
            set_room(&spill.file, spill.offset(pointer), layout.size().next_multiple_of(BLOCK), false)
        })
        .is_some()
}

impl Spill {
    fn offset(&self, pointer: *mut u8) -> usize {
        pointer.addr().wrapping_sub(self.mapping.as_ptr().addr())
    }
}

/// Gives a part of a file its room on disk, or takes that away.
#[cfg(target_os = "linux")]
fn set_room(file: &File, start: usize, size: usize, has_room: bool) -> io::Result<()> {
    use rustix::fs::{FallocateFlags, fallocate};
    let mode = if has_room {
        FallocateFlags::empty()
    } else {
        FallocateFlags::PUNCH_HOLE | FallocateFlags::KEEP_SIZE
    };
    Ok(rustix::io::retry_on_intr(|| fallocate(file, mode, start as u64, size as u64))?)
}

#[cfg(not(target_os = "linux"))]
fn set_room(_: &File, _: usize, _: usize, _: bool) -> io::Result<()> {
    Err(io::Error::new(io::ErrorKind::Unsupported, "that needs Linux"))
}
