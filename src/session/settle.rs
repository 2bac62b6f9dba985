//! Proving a task while looking for what speaks against it: a counterexample, or a reason why a proof says nothing.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use super::{Attempt, Ending, Settings, Task, attempt};
use crate::cancel::Cancel;
use crate::error::Error;
use crate::explore::{Refutation, refute};
use crate::fault::contained;
use crate::limits;

/// Most proofs are done by then, and never pay for the search for a counterexample.
const HEAD_START: Duration = Duration::from_millis(150);

/// How long after a proof or the time limit that search is waited for. On a huge problem, it may take seconds to notice.
const GRACE: Duration = Duration::from_millis(250);

/// What a [`Doubt::Slight`] may cost.
const BRIEF_SEARCH: u64 = 200_000;

/// How hard to look for a counterexample.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    /// Someone wrote a script for this problem. If it fails, it is the likelier culprit, and they are waiting to hear.
    Slight,
    Serious,
}

pub struct Objections {
    pub vacuities: Vec<String>,
    pub refutation: Option<Refutation>,
}

/// Tries to prove the task and, unless that succeeds quickly, also to refute it. Only one of the two can succeed, so
/// the result does not depend on which is faster. The error is an internal one in the search for objections.
pub fn settle(
    task: &Task,
    settings: Settings<'_>,
    doubt: Doubt,
    timeout: Option<Duration>,
) -> (Attempt, Result<Objections, Error>) {
    let is_settled = Arc::new(AtomicBool::new(false));
    let token = || {
        let cancel = Cancel::on_flag(Arc::clone(&is_settled));
        timeout.map_or(cancel.clone(), |timeout| cancel.with_timeout(timeout))
    };
    let (proving, refuting) =
        (token(), if doubt == Doubt::Slight { token().with_budget(BRIEF_SEARCH) } else { token() });
    let (busy, finished) = mpsc::channel::<()>();
    let ((warner, warnings), (refuter, refutations)) = (mpsc::channel(), mpsc::channel());
    let (subject, is_refuted) = (task.clone(), Arc::clone(&is_settled));
    let object = move || {
        _ = warner.send(contained(|| subject.vacuities()));
        _ = finished.recv_timeout(HEAD_START);
        _ = refuter.send(contained(|| {
            let model = subject.model().ok().filter(|_| refuting.check().is_ok())?;
            refute(&model.problem, &refuting).ok()?.inspect(|_| is_refuted.store(true, Relaxed))
        }));
    };
    let _ = std::thread::Builder::new().stack_size(limits::STACK_BYTES).spawn(object);
    let attempt = attempt(task, settings, &proving);
    let is_proved = matches!(attempt.ending, Ending::Proved(_));
    is_settled.fetch_or(is_proved || matches!(attempt.ending, Ending::Faulty(_)), Relaxed);
    drop(busy);
    let patience = proving.time_left().map_or(Duration::MAX, |left| left.saturating_add(GRACE));
    let waiting = Instant::now();
    // If the second thread is late, or there was no room for one, a proof still gets its warnings.
    let alone = |_| contained(|| if is_proved { task.vacuities() } else { vec![] });
    let objections = warnings.recv_timeout(patience).unwrap_or_else(alone).and_then(|vacuities| {
        let patience = if is_proved { GRACE } else { patience.saturating_sub(waiting.elapsed()) };
        Ok(Objections { vacuities, refutation: refutations.recv_timeout(patience).unwrap_or(Ok(None))? })
    });
    (attempt, objections)
}
