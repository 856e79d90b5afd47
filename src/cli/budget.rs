//! `--memory`, for the commands that build an index.

use super::{allocator, terminal};
use std::path::Path;

/// Below this, the parser's buffers and the lexicons alone would pass the figure.
const LEAST: usize = 64 << 20;

#[derive(clap::Args)]
pub(super) struct Budget {
    /// The most memory to use, such as 500M or 4G; the rest goes to the index's disk [default: half of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory: Option<usize>,
}

impl Budget {
    /// Holds this process to the budget, with the disk of `index` for the rest.
    pub fn apply(&self, index: &Path) -> anyhow::Result<()> {
        let bytes = self.memory.or_else(|| Some((of_machine()? / 2).max(LEAST)));
        allocator::keep_within(bytes);
        let Some(bytes) = bytes else { return Ok(()) };
        let index = std::path::absolute(index)?;
        let folder = index.ancestors().find(|folder| folder.is_dir()).unwrap_or(&index);
        if let (Err(error), Some(_)) = (crate::memory::bound(bytes, folder), self.memory) {
            terminal::warning(&format!(
                "--memory is not kept, since nothing can be spilled to {}: {error}",
                folder.display()
            ));
        }
        Ok(())
    }
}

/// The machine's memory, or its container's if that is less.
#[cfg(target_os = "linux")]
fn of_machine() -> Option<usize> {
    let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let own = Path::new("/sys/fs/cgroup")
        .join(groups.lines().find_map(|line| line.strip_prefix("0::/")).unwrap_or(""));
    let files = own
        .ancestors()
        .flat_map(|group| ["memory.max", "memory/memory.limit_in_bytes"].map(|name| group.join(name)));
    let limits = files.filter_map(|file| std::fs::read_to_string(file).ok()?.trim().parse().ok());
    let machine = rustix::system::sysinfo();
    limits.chain([(machine.totalram as usize).saturating_mul(machine.mem_unit as usize)]).min()
}

#[cfg(not(target_os = "linux"))]
fn of_machine() -> Option<usize> {
    None
}

#[derive(Debug, PartialEq, thiserror::Error)]
enum BadSize {
    #[error("a size such as 500M or 4G is needed")]
    Malformed,
    #[error("the least is {}M", LEAST >> 20)]
    Small,
}

fn size(text: &str) -> Result<usize, BadSize> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_lowercase();
    let power = ["", "k", "m", "g", "t"]
        .iter()
        .position(|own| *own == unit.trim_end_matches('b').trim_end_matches('i'));
    let number = number.trim().parse::<f64>().ok();
    let (number, power) = number.zip(power).ok_or(BadSize::Malformed)?;
    Some((number * 1024f64.powi(power as i32)) as usize).filter(|&bytes| bytes >= LEAST).ok_or(BadSize::Small)
}

#[test]
fn sizes_are_read_as_people_write_them() {
    assert_eq!(
        ["1G", "1.5 GiB", "64mb", "134217728"].map(size),
        [1 << 30, 3 << 29, 64 << 20, 1 << 27].map(Ok)
    );
    assert!(["", "G", "4", "1M", "-1G", "1X", "nan"].map(size).iter().all(Result::is_err));
}
