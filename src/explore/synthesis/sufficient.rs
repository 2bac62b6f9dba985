//! A condition that suffices for one box, from the bounds on its evolutions, where the weakest is out of reach.

use super::arena::Arena;
use super::script::Writer;
use super::sketch::Sketch;
use super::theorem::Theorem;
use crate::cancel::{Cancel, Stopped};
use crate::syntax::{Formula, FormulaKind, Modality};

/// The work spent on the elimination.
const ELIMINATION: u64 = 1_000_000;

/// A condition, as `present` writes it, with which the kernel proves `conjecture` from `assumption`.
pub fn sufficient(
    assumption: &Formula,
    conjecture: &Formula,
    present: &dyn Fn(&Formula) -> Result<Formula, Stopped>,
    cancel: &Cancel,
) -> Result<Option<Formula>, Stopped> {
    let [assumption, conjecture] = [assumption, conjecture].map(|formula| formula.unfold(&|_| true));
    let FormulaKind::Modal(Modality::Box, program, post) = conjecture.kind() else { return Ok(None) };
    let sketch = Sketch::of_cycle(assumption.conjuncts(), &conjecture, program, post).ok();
    let Some(sketch) = sketch.filter(|_| !program.is_game() && assumption.is_first_order()) else { return Ok(None) };
    let arena = Arena::new(&sketch, cancel)?;
    let found = arena.simplified_where(&arena.before(&sketch.cycle, post)?, &sketch.assumptions, ELIMINATION)?;
    let Some(condition) = found.filter(|condition| !condition.is_constant(false)) else { return Ok(None) };
    let (condition, proof) = (present(&condition)?, Writer { arena: &arena, guards: &[] }.proof(&sketch.cycle)?);
    let claim = assumption.and(condition.clone()).implies(conjecture.clone());
    let theorem = Theorem::new("Sufficient", "The condition suffices.", claim, format!("implyR(1); {proof}"));
    Ok(theorem.is_proved(cancel)?.then_some(condition))
}
