//! The ways in which a script can end.

use crate::cancel::Stopped;
use crate::error::{Error, Span};
use crate::parse::Tactic;
use crate::syntax::{Formula, Sequent};
use crate::tactic::{Derivation, Failure, Outcome};

pub enum Ending {
    /// The kernel's proof has no premises, and its conclusion is the problem.
    Proved(Derivation),
    /// The script ran to its end and left goals open.
    Open(Derivation),
    /// A tactic did not apply to this goal.
    Stuck(Error, Box<Sequent>),
    /// The model or the script is faulty.
    Faulty(Error),
    Stopped(Stopped),
}

impl Ending {
    /// What it means that `script` had this outcome on the problem of the entry at `entry`.
    pub(super) fn of(outcome: Outcome, problem: &Formula, script: &Tactic, entry: &Span) -> Self {
        match outcome {
            Ok(derivation) if derivation.proof().proves(problem) => Self::Proved(derivation),
            Ok(derivation) => Self::Open(derivation),
            Err(Failure::Inapplicable(error, goal)) => Self::Stuck(error, goal),
            Err(Failure::Mistake(error)) => Self::Faulty(error),
            Err(Failure::Stopped(Stopped::Memory)) => Self::Faulty(Error::from(Stopped::Memory).at(entry)),
            Err(Failure::Stopped(stopped)) => Self::Stopped(stopped),
            Err(Failure::Refused(_)) => {
                let refused = script.span.error("the kernel refuses this script's result");
                Self::Stuck(refused, Box::new(Sequent::goal(problem.clone())))
            }
        }
    }
}

/// Why a step failed, in words.
pub fn explain(failure: Failure) -> Error {
    match failure {
        Failure::Inapplicable(error, _) | Failure::Mistake(error) => error,
        Failure::Stopped(stopped) => stopped.into(),
        Failure::Refused(_) => Error::new("the kernel refuses this step"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_goal_that_is_set_aside_is_not_proved() {
        let (problem, span) = (crate::parse::formula("x>0"), Span::new("test", "skip"));
        let rehearsed = Derivation::start(&Sequent::goal(problem.clone())).arranged(vec![]);
        assert!(rehearsed.is_closed());
        assert!(matches!(Ending::of(Ok(rehearsed), &problem, &Tactic::parse(&span).unwrap(), &span), Ending::Open(_)));
    }
}
