//! What a search tells whoever waits for it. None of it bears on a proof.

use crate::syntax::{Formula, Place, Sequent};

/// A guess at the invariant of the loop at a place in a goal.
#[derive(Clone)]
pub struct Attempted {
    pub goal: Sequent,
    pub place: Place,
    pub invariant: Formula,
    /// The goal that a round keeps it.
    pub step: Sequent,
}

#[derive(Clone, Copy)]
pub enum Remark<'a> {
    /// What it is doing now.
    Trying(&'a str),
    /// Its best guess so far.
    Candidate(&'a Attempted),
    /// It has closed this goal, which has a loop or an evolution, though perhaps in an attempt that fails elsewhere.
    Closed(&'a Sequent),
    /// `auto` has nothing more to try on this goal.
    LeftOpen(&'a Sequent),
    /// `auto` has done as much work as it does without a time limit.
    GaveUp(&'a Sequent),
}
