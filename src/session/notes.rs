//! What the searches of one step or one entry have remarked.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::syntax::{Formula, Sequent};
use crate::tactic::{Attempted, Derivation, Remark, Step, Tree, Value};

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
    found: Vec<Formula>,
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
            Remark::Found(invariant) if !record.found.contains(invariant) => record.found.push(invariant.clone()),
            Remark::Found(_) => {}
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

    /// The loop invariants that a search found and that the `derivation` uses, outermost first.
    pub fn invariants(&self, derivation: impl FnOnce() -> Option<Derivation>) -> Vec<Formula> {
        let (found, mut used) = (locked(&self.record).found.clone(), Vec::new());
        let mut pending: Vec<_> = (!found.is_empty()).then(derivation).flatten().iter().map(Derivation::tree).collect();
        while let Some(tree) = pending.pop() {
            let Tree::Step(step, inner, later) = tree else { continue };
            pending.extend(later.into_iter().rev());
            match step {
                Step::Chosen("loop", values, _) => {
                    let is_used =
                        |it: &&Formula| values.contains(&Value::Formula((*it).clone())) && !used.contains(*it);
                    used.extend(found.iter().find(is_used).cloned());
                }
                _ => pending.push(inner.tree()),
            }
        }
        used
    }
}
