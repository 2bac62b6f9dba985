//! Finding the differential equation at a position.

use crate::kernel::context::context_at;
use crate::syntax::{Formula, FormulaKind, Modality, Ode, Position, ProgramKind, Sequent};
use crate::tactic::Failure;

pub fn system_at(goal: &Sequent, position: &Position) -> Result<(Modality, Ode, Formula), Failure> {
    if let FormulaKind::Modal(modality, program, post) = context_at(goal, position)?.formula.exposed()
        && let ProgramKind::Ode(ode) = program.exposed()
    {
        return Ok((*modality, ode.clone(), post.clone()));
    }
    Err(Failure::needs("a modality with a differential equation"))
}
