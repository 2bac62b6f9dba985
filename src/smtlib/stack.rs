//! The assertion stack. Each `check-sat` translates the assertions afresh, so `pop` only shortens lists.

use super::signature::{Mark, Signature};
use super::term::Term;
use crate::parse::smtlib::{Cause, Place};

pub struct Assertion {
    pub formula: Term,
    pub text: Box<str>,
    /// Its name in an unsat core.
    pub label: Option<Box<str>>,
}

/// An assertion that may have a meaning, and was left out.
#[derive(Clone, Copy)]
struct Gap {
    place: Place,
    cause: Cause,
}

/// What there was before a `push`, which may have added any number of levels.
#[derive(Clone, Copy, Default)]
struct Before {
    levels: u64,
    signature: Mark,
    assertions: usize,
    gap: Option<Gap>,
}

#[derive(Default)]
pub struct Stack {
    pub signature: Signature,
    pub assertions: Vec<Assertion>,
    /// The first one.
    gap: Option<Gap>,
    levels: u64,
    pushes: Vec<Before>,
}

impl Stack {
    pub fn levels(&self) -> u64 {
        self.levels
    }

    /// Adds levels until there are so many.
    pub fn push_to(&mut self, levels: u64) {
        if levels > self.levels {
            let (signature, assertions) = (self.signature.mark(), self.assertions.len());
            self.pushes.push(Before { levels: self.levels, signature, assertions, gap: self.gap });
            self.levels = levels;
        }
    }

    /// Removes levels until there are so many.
    pub fn pop_to(&mut self, levels: u64) {
        while self.levels > levels
            && let Some(before) = self.pushes.pop()
        {
            self.restore(before);
        }
        self.push_to(levels);
    }

    /// Removes everything but the global declarations.
    pub fn clear(&mut self) {
        self.pushes.clear();
        self.restore(Before::default());
    }

    fn restore(&mut self, before: Before) {
        self.signature.pop(before.signature);
        self.assertions.truncate(before.assertions);
        (self.levels, self.gap) = (before.levels, before.gap);
    }

    pub fn leave_out(&mut self, place: Place, cause: Cause) {
        self.gap.get_or_insert(Gap { place, cause });
    }

    /// Why a model of the assertions need not be one of what the script said, if that is so.
    pub fn omission(&self) -> Option<String> {
        match self.gap {
            Some(Gap { place, cause: Cause::OutOfTime }) => {
                Some(format!("the time limit ran out before the assertion at {place} was read"))
            }
            Some(Gap { place, .. }) => Some(format!("the assertion at {place} is not supported")),
            None => self.signature.recursion().map(|place| format!("the definition at {place} is not supported")),
        }
    }
}
