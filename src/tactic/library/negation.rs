use crate::syntax::{Position, Sequent};
use crate::tactic::{Engine, Failure, Outcome};
pub fn push(_: &Engine<'_>, _: &Sequent, _: &Position) -> Outcome {
    Err(Failure::needs("x"))
}
