//! Rewriting the programs inside a formula into arithmetic, by equivalences alone.

use super::shape::{Shape, natural_step, shape};
use super::{programs, propositional};
use crate::kernel::Proof;
use crate::kernel::context::context_at;
use crate::syntax::Side::Right;
use crate::syntax::{Formula, FormulaKind, Position, ProgramKind, Sequent};
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// A step costs as much as its position is deep, so a formula deeper than this is first shortened from the front.
const DEEP: usize = 100;

/// Works from the inside out, where substitution is always possible. Loops stay, and so do ODEs unless `solving`.
pub fn chase(engine: &Engine<'_>, goal: &Sequent, position: &Position, solving: bool) -> Outcome {
    let formula = context_at(goal, position)?.formula;
    if formula.is_first_order() {
        return Ok(Derivation::start(goal));
    }
    if formula.size() > crate::limits::SIZE {
        return Err(Failure::because("the formula grows too large"));
    }
    let inside = |paths: Vec<Vec<usize>>| {
        paths.iter().try_fold(Derivation::start(goal), |done, path| {
            done.then(|goal| chase(engine, goal, &position.inside(path), solving))
        })
    };
    let FormulaKind::Modal(_, program, _) = formula.exposed() else {
        return inside(formula.subformulas().into_iter().map(|(path, _)| path).collect());
    };
    if formula.depth() > DEEP
        && let Some(next) = front_assignment(engine, goal, position)?
    {
        return next.then(|goal| chase(engine, goal, position, solving));
    }
    let applies = shape(position.place, &formula) == Shape::Discrete
        || (solving && matches!(program.exposed(), ProgramKind::Ode(_)));
    inside(vec![vec![1]])?.then(|goal| {
        // `assignb` would rename outside this formula, which then would not be replaced by an equivalent one.
        let is_equation =
            matches!(program.exposed(), ProgramKind::Assign(..)) && programs::substitute(goal, position).is_none();
        let tactic = if is_equation { Some(&programs::ASSIGN_EQUALITY) } else { natural_step(goal, position) };
        let step = tactic.filter(|_| applies).map(|tactic| engine.at(tactic, goal, position));
        match step.map(Failure::caught).transpose()?.flatten() {
            Some(next) => next.then(|goal| chase(engine, goal, position, solving)),
            None => Ok(Derivation::start(goal)),
        }
    })
}

/// Executes the assignment that the program at `position` starts with, unless substituting would capture.
fn front_assignment(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Result<Option<Derivation>, Failure> {
    let formula = context_at(goal, position)?.formula;
    let FormulaKind::Modal(_, program, _) = formula.exposed() else { return Ok(None) };
    let tactic = match program.exposed() {
        ProgramKind::Sequence(first, _) if matches!(first.exposed(), ProgramKind::Assign(..)) => {
            natural_step(goal, position)
        }
        ProgramKind::Assign(..) if programs::substitute(goal, position).is_some() => natural_step(goal, position),
        // An equation for a value that has grown too large lets the rest start afresh.
        ProgramKind::Assign(_, value) if value.size() > programs::LARGEST_VALUE => Some(&programs::ASSIGN_EQUALITY),
        _ => None,
    };
    Ok(tactic.map(|tactic| Failure::caught(engine.at(tactic, goal, position))).transpose()?.flatten())
}

pub fn reduce(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    chase(engine, goal, position, true)
}

/// `formula` with its loop-free, solvable programs rewritten into arithmetic, and the proof of `formula <-> result`.
/// The result has modalities where that was not possible.
pub fn first_order(engine: &Engine<'_>, formula: &Formula) -> Result<(Formula, Proof), Failure> {
    let left = Right.at(0).inside(&[0]);
    let reduced_beside = |other: &Formula| reduce(engine, &Sequent::goal(formula.clone().equiv(other.clone())), &left);
    let result = context_at(&reduced_beside(formula)?.goals()[0], &left)?.formula;
    // Fresh names depend on the free variables of the goal, which the result does not add to.
    let same = reduced_beside(&result)?.rule(|goal| crate::kernel::sequent::connective(goal, Right.at(0)))?;
    Ok((result, same.then(propositional::closing)?.proof().clone()))
}
