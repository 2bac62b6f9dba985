//! What several runs of one script share, and how far the latest has come.
//!
//! A rehearsal is a run whose searches may do only so much work. Beyond that they set their goals aside, which shows
//! cheaply whether the rest of the script fits its goals.

use std::cell::{Cell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Derivation;
use crate::syntax::Sequent;

/// A goal, and where the step that met it starts in the script.
type Search = (usize, Sequent);

#[derive(Default)]
pub struct Trial {
    /// In a rehearsal, the work that searches may still do.
    allowance: Cell<Option<u64>>,
    step: Cell<usize>,
    passed: RefCell<FxHashSet<usize>>,
    has_set_aside: Cell<bool>,
    /// `None` for a search that has outrun a rehearsal.
    searches: RefCell<FxHashMap<Search, Option<Derivation>>>,
}

impl Trial {
    /// Begins a rehearsal or, with no `allowance`, a full run.
    pub fn begin(&self, allowance: Option<u64>) {
        self.allowance.set(allowance);
        self.passed.take();
        self.has_set_aside.set(false);
    }

    /// How many different steps of the script have applied.
    pub fn progress(&self) -> usize {
        self.passed.borrow().len()
    }

    pub fn has_set_aside(&self) -> bool {
        self.has_set_aside.get()
    }

    pub(super) fn enter(&self, step: usize) {
        self.step.set(step);
    }

    pub(super) fn pass(&self, step: usize) {
        self.passed.borrow_mut().insert(step);
    }

    fn search(&self, goal: &Sequent) -> Search {
        (self.step.get(), goal.clone())
    }

    /// What the present step has made of `goal` in an earlier run.
    pub(super) fn recall(&self, goal: &Sequent) -> Option<Derivation> {
        self.searches.borrow().get(&self.search(goal))?.clone()
    }

    pub(super) fn remember(&self, goal: &Sequent, result: &Derivation) {
        self.searches.borrow_mut().insert(self.search(goal), Some(result.clone()));
    }

    /// In a rehearsal, what the present step may spend on `goal`.
    pub(super) fn allowance(&self, goal: &Sequent) -> Option<u64> {
        let is_too_hard = || self.searches.borrow().contains_key(&self.search(goal));
        self.allowance.get().map(|left| if is_too_hard() { 0 } else { left })
    }

    pub(super) fn charge(&self, work: u64) {
        self.allowance.set(self.allowance.get().map(|left| left.saturating_sub(work)));
    }

    pub(super) fn set_aside(&self, goal: &Sequent) -> Derivation {
        self.has_set_aside.set(true);
        self.searches.borrow_mut().insert(self.search(goal), None);
        Derivation::start(goal).arranged(vec![])
    }
}
