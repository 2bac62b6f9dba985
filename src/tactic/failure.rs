//! The ways in which a tactic can fail.

use crate::arithmetic::Counterexample;
use crate::cancel::Stopped;
use crate::error::Error;
use crate::kernel;
use crate::kernel::procedure::Unproved;
use crate::syntax::{Clash, Sequent};

#[derive(Debug)]
pub enum Failure {
    /// It does not apply here. Putting that into words waits for the interpreter, since search ignores most refusals.
    Refused(Refusal),
    /// A refusal in words, with the goal that it was about.
    Inapplicable(Error, Box<Sequent>),
    /// A mistake in the script, such as a misspelt name, that trying something else must not hide.
    Mistake(Error),
    Stopped(Stopped),
}

#[derive(Debug)]
pub enum Refusal {
    /// The formula is not of this shape.
    Needs(&'static str),
    /// A side condition fails.
    Violates(String),
    /// The arithmetic found the goal false.
    Invalid(Box<Counterexample>),
}

impl Failure {
    pub fn because(reason: impl Into<String>) -> Self {
        Self::Refused(Refusal::Violates(reason.into()))
    }

    pub fn needs(shape: &'static str) -> Self {
        Self::Refused(Refusal::Needs(shape))
    }

    /// Whether `|`, `?` and `*` may go on after it.
    pub fn is_recoverable(&self) -> bool {
        matches!(self, Self::Refused(_) | Self::Inapplicable(..))
    }

    /// Turns "does not apply" into `None`.
    pub fn caught<T>(result: Result<T, Self>) -> Result<Option<T>, Self> {
        match result {
            Err(failure) if failure.is_recoverable() => Ok(None),
            other => other.map(Some),
        }
    }
}

impl From<kernel::Refusal> for Failure {
    fn from(refusal: kernel::Refusal) -> Self {
        match refusal {
            kernel::Refusal::Needs(shape) => Self::needs(shape),
            kernel::Refusal::Violates(reason) => Self::because(reason),
            kernel::Refusal::Stopped(stopped) => stopped.into(),
        }
    }
}

impl From<Unproved> for Failure {
    fn from(unproved: Unproved) -> Self {
        match unproved {
            Unproved::Invalid(counterexample) => Self::Refused(Refusal::Invalid(counterexample)),
            Unproved::Unknown(reason) => Self::because(format!("the arithmetic cannot decide this goal: {reason}")),
            Unproved::Stopped(stopped) => stopped.into(),
        }
    }
}

impl From<Clash> for Failure {
    fn from(clash: Clash) -> Self {
        Self::because(clash.to_string())
    }
}

impl From<Stopped> for Failure {
    fn from(stopped: Stopped) -> Self {
        match stopped {
            // A search must drop this way, and not try it again with more budget.
            Stopped::TooLarge => Self::because(stopped.to_string()),
            _ => Self::Stopped(stopped),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Mistake(error)
    }
}
