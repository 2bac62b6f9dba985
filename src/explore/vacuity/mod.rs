//! The ways in which a problem can hold for no good reason: its assumptions contradict each other, or its program
//! cannot move.
//!
//! Each finding is proved, by the arithmetic, of a superset of the reachable states. The search is brief, so silence
//! shows nothing.

mod clock;
mod reach;
mod state;
#[cfg(test)]
mod tests;

use std::fmt;

use self::reach::Reach;
use super::abbreviated;
use super::queries::{Search, satisfy};
use crate::cancel::Cancel;
use crate::syntax::{Connective, Formula, FormulaKind, Program, ProgramKind, Quantifier, Var};

/// What may be spent on finding the assumptions contradictory.
const ASSUMPTIONS_BUDGET: u64 = 20_000;

/// More findings than this are most likely the same slip.
const MOST_FINDINGS: usize = 8;

/// The characters of a statement that a message quotes.
const QUOTED: usize = 100;

#[derive(Clone, PartialEq)]
pub enum Vacuity {
    Assumptions,
    /// A test that no run passes.
    Test(Program),
    /// An evolution whose domain is false whenever a run comes to it.
    Domain(Program),
    /// An evolution that leaves its domain at once.
    Instant(Program),
    /// A clock that runs into a bound, and that nothing in its loop sets back. Every evolution of the loop has one.
    Clock(Var),
}

impl fmt::Display for Vacuity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quoted = |program| abbreviated(program, QUOTED);
        match self {
            Self::Assumptions => write!(out, "the assumptions contradict each other, so the problem holds vacuously"),
            Self::Test(test) => {
                write!(out, "the test `{}` can never pass, so its branch is never taken", quoted(test))?;
                // That is how an `else` reads, for which nobody has typed a test.
                if let ProgramKind::Test(condition) = test.kind()
                    && let FormulaKind::Not(opposite) = condition.kind()
                {
                    write!(out, ": `{}` always holds there", abbreviated(opposite, QUOTED))?;
                }
                Ok(())
            }
            Self::Domain(ode) => write!(out, "the domain of `{}` is false at the start, so it never runs", quoted(ode)),
            Self::Instant(ode) => write!(out, "the domain of `{}` ends at once, so no time passes in it", quoted(ode)),
            Self::Clock(clock) => {
                write!(out, "the clock `{clock}` is never reset in its loop and has a bound, so time stops there")
            }
        }
    }
}

pub fn vacuities(problem: &Formula) -> Vec<Vacuity> {
    if has_contradictory_assumptions(problem) {
        return vec![Vacuity::Assumptions];
    }
    let mut distinct = Vec::new();
    for finding in Reach::findings(problem) {
        if distinct.len() < MOST_FINDINGS && !distinct.contains(&finding) {
            distinct.push(finding);
        }
    }
    distinct
}

fn has_contradictory_assumptions(problem: &Formula) -> bool {
    let (mut assumptions, mut rest) = (Vec::new(), problem);
    while let FormulaKind::Quantified(Quantifier::Forall, _, body) = rest.exposed() {
        rest = body;
    }
    while let FormulaKind::Binary(Connective::Imply, assumed, claim) = rest.exposed() {
        assumptions.extend(assumed.conjuncts().into_iter().filter(Formula::is_first_order));
        rest = claim;
    }
    !assumptions.is_empty()
        && matches!(satisfy(&Formula::all(assumptions), ASSUMPTIONS_BUDGET, &Cancel::default()), Ok(Search::Impossible))
}
