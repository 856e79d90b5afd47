//! Asks the system which parts of a mapped file this process has read, so that no read need keep a record.

/// For each chunk of `bytes`, whether one of its pages has been read, or was mapped together with one that has. None if
/// the system does not tell. It forgets a page that it drops for want of memory, which is the one unused for longest.
#[cfg(target_os = "linux")]
pub(super) fn touched(bytes: &[u8], chunk: usize) -> Option<Vec<bool>> {
    use std::os::unix::fs::FileExt;
    /// The bits of a page's entry that say "present", and "swapped out or being moved".
    const IN_USE: u64 = 3 << 62;

    let (table, page) = (std::fs::File::open("/proc/self/pagemap").ok()?, rustix::param::page_size());
    let mut entries = Vec::<u64>::new();
    let mut is_touched = |part: &[u8]| {
        let (first, end) = (part.as_ptr().addr() / page, (part.as_ptr().addr() + part.len()).div_ceil(page));
        entries.resize(end - first, 0);
        table
            .read_exact_at(bytemuck::cast_slice_mut(&mut entries), (first * size_of::<u64>()) as u64)
            .ok()?;
        Some(entries.iter().any(|entry| entry & IN_USE != 0))
    };
    // A sandbox may answer with zeros, even for the stack.
    is_touched(std::hint::black_box(&[page as u8])).filter(|&is_told| is_told)?;
    bytes.chunks(chunk).map(is_touched).collect()
}

#[cfg(not(target_os = "linux"))]
pub(super) fn touched(_: &[u8], _: usize) -> Option<Vec<bool>> {
    None
}
