//! Proving a task while looking for what speaks against it: a counterexample, or a reason why a proof says nothing.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use super::{Attempt, Ending, Settings, Task, attempt};
use crate::cancel::Cancel;
use crate::error::Error;
use crate::explore::{Refutation, refute};
use crate::fault::contained;
use crate::limits;

/// Most proofs are done by then, and never pay for the search for a counterexample.
const HEAD_START: Duration = Duration::from_millis(150);

/// What a [`Doubt::Slight`] may cost.
const BRIEF_SEARCH: u64 = 200_000;

/// How hard to look for a counterexample.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    /// Someone wrote a script for this problem. If it fails, it is the likelier culprit, and they are waiting to hear.
    Slight,
    Serious,
}

#[derive(Default)]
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
    let refuting = if doubt == Doubt::Slight { token().with_budget(BRIEF_SEARCH) } else { token() };
    let (proving, is_settled) = (token(), &is_settled);
    let problem = task.model().ok().map(|model| &model.problem);
    let (busy, finished) = mpsc::channel::<()>();
    let object = move || {
        let vacuities = task.vacuities();
        let _ = finished.recv_timeout(HEAD_START);
        let refutation = refuting.check().and_then(|()| problem.map_or(Ok(None), |problem| refute(problem, &refuting)));
        Objections { vacuities, refutation: refutation.ok().flatten().inspect(|_| is_settled.store(true, Relaxed)) }
    };
    std::thread::scope(|scope| {
        let objector =
            std::thread::Builder::new().stack_size(limits::STACK_BYTES).spawn_scoped(scope, || contained(object));
        let attempt = attempt(task, settings, &proving);
        let needs_no_refutation = matches!(attempt.ending, Ending::Proved(_) | Ending::Faulty(_));
        is_settled.fetch_or(needs_no_refutation, Relaxed);
        drop(busy);
        // Where there is no room for a second thread, a proof still gets its warnings.
        let alone = || contained(|| Objections { vacuities: task.vacuities(), refutation: None });
        (attempt, objector.ok().and_then(|objector| objector.join().ok()).unwrap_or_else(alone))
    })
}
