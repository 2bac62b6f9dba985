//! One way in which a problem holds for no good reason, and its message.

use std::fmt;

use crate::explore::abbreviation::abbreviated;
use crate::syntax::{FormulaKind, Program, ProgramKind, Var};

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
