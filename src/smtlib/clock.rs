//! The time limit. It is for each answer, and covers the commands that lead up to it, but no waiting.

use std::cell::Cell;
use std::time::{Duration, Instant};

use crate::cancel::Cancel;

/// How long past the limit terms are still checked, so that a short script loses none to a short limit.
const GRACE: Duration = Duration::from_millis(250);

pub struct Clock {
    limit: Option<Duration>,
    /// When the work since the last answer would have started, had there been no waiting.
    start: Cell<Instant>,
}

impl Clock {
    pub fn start(limit: Option<Duration>) -> Self {
        Self { limit, start: Cell::new(Instant::now()) }
    }

    pub(super) fn restart(&self) {
        self.start.set(Instant::now());
    }

    /// Stands still during `wait`.
    pub(super) fn paused<T>(&self, wait: impl FnOnce() -> T) -> T {
        let before = Instant::now();
        let result = wait();
        self.start.set(self.start.get() + before.elapsed());
        result
    }

    /// The token for a search or an evaluation.
    pub(super) fn for_answer(&self, cancel: &Cancel) -> Cancel {
        self.until(self.limit, cancel)
    }

    /// The token for checking an assertion or a definition. Its work does not count towards a search's budgets.
    pub(super) fn for_checking(&self) -> Cancel {
        self.until(self.limit.map(|limit| limit.saturating_add(GRACE)), &Cancel::default())
    }

    fn until(&self, limit: Option<Duration>, cancel: &Cancel) -> Cancel {
        match limit {
            Some(limit) => cancel.with_timeout(limit.saturating_sub(self.start.get().elapsed())),
            None => cancel.clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_counts_until_the_next_answer_and_waiting_does_not() {
        let (limit, nap) = (Duration::from_secs(3600), Duration::from_millis(20));
        let clock = Clock::start(Some(limit));
        let start = clock.start.get();
        clock.paused(|| std::thread::sleep(nap));
        assert!(clock.start.get() >= start + nap);
        std::thread::sleep(nap);
        assert!(clock.for_answer(&Cancel::default()).time_left().unwrap() <= limit - nap);
        clock.restart();
        assert!(clock.start.get() >= start + 2 * nap);
    }

    #[test]
    fn an_assertion_that_there_was_no_time_for_is_never_taken_as_satisfied() {
        let limit = Duration::from_secs(20);
        let overdue = Clock { limit: Some(limit), start: Cell::new(Instant::now() - limit - GRACE) };
        let script = "(push) (assert false) (check-sat) (check-sat) (get-info :reason-unknown) (pop) (check-sat)";
        let responses = crate::smtlib::responses(script, &overdue, &Cancel::default());
        let reason = "(:reason-unknown \"the time limit ran out before the assertion at line 1 column 8 was read\")";
        let texts: Vec<_> = responses.iter().map(|response| &response.text).collect();
        assert_eq!(texts, ["unknown", "unknown", reason, "sat"]);
    }
}
