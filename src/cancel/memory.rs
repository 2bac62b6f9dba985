//! Noticing that memory is about to run out, while a step can still fail and leave the proof as it was.
//!
//! It reads Linux's accounts of the process. Elsewhere it never objects.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant};

use super::control_group;
use super::stopped::Stopped;

/// How often the accounts are read.
const PERIOD: Duration = Duration::from_millis(10);

/// What is left unused. The allocator takes address space in steps of half this.
const RESERVE: u64 = 128 << 20;

/// Stacks fill the address space too, so a process with less than this in use is not the one to blame.
const HARMLESS: u64 = 64 << 20;

/// Bytes by each measure that can be capped.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Bytes {
    address_space: u64,
    data: u64,
    resident: u64,
}

struct Watch {
    next_look: Instant,
    /// Freed memory stays with the process, so after an objection only growth beyond this counts.
    forgiven: u64,
}

static CEILING: LazyLock<Bytes> = LazyLock::new(ceiling);

/// The memory that the process has in use, or 0 if that is not known.
pub fn resident_bytes() -> u64 {
    usage().map_or(0, |usage| usage.resident)
}

/// For work that takes this many bytes and cannot poll.
pub fn reserve_memory(bytes: usize) -> Result<(), Stopped> {
    let fits = |usage: Bytes| !usage.is_near(*CEILING, bytes as u64);
    if (bytes as u64) < RESERVE / 4 || usage().is_none_or(fits) { Ok(()) } else { Err(Stopped::Memory) }
}

pub fn is_memory_running_out() -> bool {
    static WATCH: LazyLock<Mutex<Watch>> =
        LazyLock::new(|| Mutex::new(Watch { next_look: Instant::now() + PERIOD, forgiven: HARMLESS }));
    let (Ok(mut watch), now) = (WATCH.try_lock(), Instant::now()) else { return false };
    if now < watch.next_look {
        return false;
    }
    watch.next_look = now + PERIOD;
    usage().is_some_and(|usage| watch.objects(usage, *CEILING))
}

impl Bytes {
    fn is_near(self, ceiling: Self, more: u64) -> bool {
        let is_near = |used: u64, most: u64| used.saturating_add(more) > most.saturating_sub(RESERVE.max(most / 8));
        is_near(self.address_space, ceiling.address_space)
            || is_near(self.data, ceiling.data)
            || is_near(self.resident, ceiling.resident)
    }
}

impl Watch {
    fn objects(&mut self, usage: Bytes, ceiling: Bytes) -> bool {
        let is_tight = usage.is_near(ceiling, 0);
        let objects = is_tight && usage.resident > self.forgiven;
        if objects {
            self.forgiven = usage.resident + RESERVE / 128;
        } else if !is_tight {
            self.forgiven = HARMLESS;
        }
        objects
    }
}

/// The first word after `label` at the start of a line, if it is a number.
fn figure(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

fn usage() -> Option<Bytes> {
    let status = read_to_string("/proc/self/status").ok()?;
    let bytes = |label| figure(&status, label).map(|kilobytes| kilobytes << 10);
    Some(Bytes { address_space: bytes("VmSize:")?, data: bytes("VmData:")?, resident: bytes("VmRSS:")? })
}

/// What `ulimit`, the control groups and the machine allow.
fn ceiling() -> Bytes {
    let read = |path: &str, label| figure(&read_to_string(path).ok()?, label);
    let limit = |label| read("/proc/self/limits", label).unwrap_or(u64::MAX);
    let physical = [
        control_group::memory_limit(Path::new("/")),
        read("/proc/meminfo", "MemTotal:").map(|kilobytes| kilobytes << 10),
    ];
    let resident = physical.into_iter().flatten().min().unwrap_or(u64::MAX);
    Bytes { address_space: limit("Max address space"), data: limit("Max data size"), resident }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_objects_near_a_ceiling_and_again_only_after_growth() {
        let ceiling = Bytes { address_space: 1_000 << 20, data: u64::MAX, resident: 4_000 << 20 };
        let mut watch = Watch { next_look: Instant::now(), forgiven: HARMLESS };
        for (address_space, resident, objects) in [
            (800, 500, false),
            (950, 20, false),
            (950, 500, true),
            (950, 500, false),
            (950, 510, true),
            (500, 100, false),
            (950, 400, true),
            (0, 3_600, true),
        ] {
            let usage = Bytes { address_space: address_space << 20, data: 0, resident: resident << 20 };
            assert_eq!(watch.objects(usage, ceiling), objects, "{usage:?}");
        }
    }

    #[test]
    fn an_unlimited_resource_has_no_figure() {
        let limits = "Max data size  unlimited  unlimited  bytes\nMax address space  1024  unlimited  bytes\n";
        assert_eq!((figure(limits, "Max data size"), figure(limits, "Max address space")), (None, Some(1024)));
    }
}
