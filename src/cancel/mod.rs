//! The one token that every long loop polls: Ctrl-C, time limits, work budgets and the end of memory.
//!
//! A budget counts work and not time, so a search that gives up does so at the same point on every run.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

mod control_group;
mod memory;
mod stopped;

pub use memory::{is_memory_running_out, reserve_memory, resident_bytes};
pub use stopped::Stopped;

/// In this time a thread can fill a few tens of megabytes.
const WATCH_PERIOD: Duration = Duration::from_millis(10);

/// The clock is read once in this many units of work.
const CLOCK_PERIOD: u64 = 256;

#[derive(Clone, Debug, Default)]
pub struct Cancel {
    interrupted: Arc<AtomicBool>,
    deadline: Option<Instant>,
    spent: Arc<AtomicU64>,
    /// The value of `spent` at which the budget ends.
    limit: Option<u64>,
}

impl Cancel {
    /// A token that stops when `flag` is raised.
    pub fn on_flag(flag: Arc<AtomicBool>) -> Self {
        Self { interrupted: flag, ..Self::default() }
    }

    /// This token, also stopping after `timeout`.
    pub fn with_timeout(&self, timeout: Duration) -> Self {
        let deadline = Instant::now().checked_add(timeout).into_iter().chain(self.deadline).min();
        Self { deadline, ..self.clone() }
    }

    /// This token, also stopping after this share of the time that is left.
    pub fn with_share(&self, share: f64) -> Self {
        self.time_left().map_or_else(|| self.clone(), |left| self.with_timeout(left.mul_f64(share)))
    }

    /// How long until the time limit, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// This token, also stopping after `units` more work. A unit is roughly a microsecond.
    pub fn with_budget(&self, units: u64) -> Self {
        let limit = self.spent.load(Relaxed).saturating_add(units);
        Self { limit: Some(self.limit.map_or(limit, |outer| outer.min(limit))), ..self.clone() }
    }

    /// This token with a count of its own and no budget. It is for work whose result is remembered, so that it makes no
    /// difference to a search whether that has been done before.
    pub fn off_the_books(&self) -> Self {
        Self { spent: Arc::default(), limit: None, ..self.clone() }
    }

    /// The result of `work`, unless it needs more than `budget` or grows too large.
    /// The end of an outer budget is not caught.
    pub fn within<T>(&self, budget: u64, work: impl FnOnce(&Self) -> Result<T, Stopped>) -> Result<Option<T>, Stopped> {
        match work(&self.with_budget(budget)) {
            Err(Stopped::Budget | Stopped::TooLarge) => self.check().map(|()| None),
            result => result.map(Some),
        }
    }

    /// The result of `work` that cannot poll, such as reading a file, unless the time limit comes first.
    /// The work is then left to end by itself.
    pub fn waiting_for<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Result<T, Stopped> {
        if self.deadline.is_some() { self.watching(u64::MAX, work) } else { Ok(work()) }
    }

    /// The same, also unless the process comes to use more than `most_bytes` of memory.
    pub fn watching<T: Send + 'static>(
        &self,
        most_bytes: u64,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Stopped> {
        let (busy, finished) = mpsc::channel::<()>();
        let worker = std::thread::Builder::new().stack_size(crate::limits::STACK_BYTES).spawn(move || {
            let _busy = busy;
            work()
        });
        let worker = worker.map_err(|_| Stopped::Memory)?;
        let pause = || self.time_left().map_or(WATCH_PERIOD, |left| left.min(WATCH_PERIOD));
        while finished.recv_timeout(pause()) == Err(mpsc::RecvTimeoutError::Timeout) {
            if self.time_left() == Some(Duration::ZERO) {
                return Err(Stopped::Timeout);
            } else if most_bytes < u64::MAX && resident_bytes() > most_bytes {
                return Err(Stopped::Memory);
            }
        }
        Ok(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    }

    /// The work done so far under this token and its relatives.
    pub fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }

    /// Accounts for `units` of work, and says whether to stop.
    pub fn spend(&self, units: u64) -> Result<(), Stopped> {
        let before = self.spent.fetch_add(units, Relaxed);
        let after = before.saturating_add(units);
        if before / CLOCK_PERIOD != after / CLOCK_PERIOD {
            return self.check();
        }
        Ok(())
    }

    /// Says whether to stop, reading the clock.
    pub fn check(&self) -> Result<(), Stopped> {
        if self.interrupted.load(Relaxed) {
            Err(Stopped::Interrupted)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stopped::Timeout)
        } else if self.limit.is_some_and(|limit| self.spent.load(Relaxed) > limit) {
            Err(Stopped::Budget)
        } else if is_memory_running_out() {
            Err(Stopped::Memory)
        } else {
            Ok(())
        }
    }
}
