//! What the searches of one step or one entry have remarked.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::found::{Annotation, annotations};
use crate::syntax::Sequent;
use crate::tactic::{Attempted, Derivation, Remark};

/// What a search is doing now, for another thread to show.
#[derive(Clone, Default)]
pub struct Doing(Arc<Mutex<String>>);

#[derive(Default)]
pub struct Notes {
    doing: Doing,
    record: Mutex<Record>,
}

#[derive(Default)]
struct Record {
    /// For each loop, the latest candidate. The loop that was worked on last comes last.
    candidates: Vec<Attempted>,
    has_closed: bool,
    /// The goals that `auto` left open, each with whether it ran out of patience there.
    open: Vec<(Sequent, bool)>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Doing {
    pub fn now(&self) -> String {
        locked(&self.0).clone()
    }

    pub fn set(&self, text: &str) {
        text.clone_into(&mut locked(&self.0));
    }
}

impl Notes {
    pub fn telling(doing: &Doing) -> Self {
        Self { doing: doing.clone(), ..Self::default() }
    }

    pub fn take_down(&self, remark: Remark<'_>) {
        let mut record = locked(&self.record);
        match remark {
            Remark::Trying(text) => self.doing.set(text),
            Remark::Candidate(attempted) => {
                record.candidates.retain(|earlier| earlier.goal != attempted.goal);
                record.candidates.push(attempted.clone());
            }
            Remark::Closed(goal) => {
                record.candidates.retain(|candidate| candidate.goal != *goal);
                record.has_closed = true;
            }
            Remark::LeftOpen(goal) => record.open.push((goal.clone(), false)),
            Remark::GaveUp(goal) => record.open.push((goal.clone(), true)),
        }
    }

    /// Whether `auto` ran out of patience with `goal`, if it left that open.
    pub(super) fn gave_up(&self, goal: &Sequent) -> Option<bool> {
        locked(&self.record).open.iter().rfind(|(open, _)| open == goal).map(|(_, gave_up)| *gave_up)
    }

    /// The best candidate for the loop of `goal`, or with none, for the loop that was worked on last.
    pub(super) fn candidate(&self, goal: Option<&Sequent>) -> Option<Attempted> {
        locked(&self.record).candidates.iter().rfind(|it| goal.is_none_or(|goal| it.goal == *goal)).cloned()
    }

    /// The invariants that `auto` found for the steps of these derivations, which are only made if there may be any.
    pub fn annotations(&self, derivations: impl Iterator<Item = Derivation>) -> Vec<Annotation> {
        let count = if locked(&self.record).has_closed { usize::MAX } else { 0 };
        derivations.take(count).flat_map(|derivation| annotations(&derivation)).collect()
    }
}
