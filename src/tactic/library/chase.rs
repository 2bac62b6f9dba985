//! Rewriting the programs inside a formula into arithmetic, by equivalences alone.

use super::assignments::{LARGEST_VALUE, quantified_equation, substitute, substitute_under};
use super::facts::is_folded;
use super::natural::natural_step;
use super::negation;
use super::shape::{Shape, shape};
use super::solution::has_polynomial_solution;
use super::{programs, propositional};
use crate::kernel::Proof;
use crate::kernel::context::context_at;
use crate::syntax::Side::Right;
use crate::syntax::{Formula, FormulaKind, Position, ProgramKind, Sequent};
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// A step costs as much as its position is deep, so a formula deeper than this is first shortened from the front.
const DEEP: usize = 100;

/// Which differential equations are replaced by their solutions.
#[derive(Clone, Copy, PartialEq)]
pub enum Solving {
    None,
    /// Their solutions keep a goal decidable.
    Polynomial,
    All,
}

/// Works from the inside out, where substitution is always possible. Loops stay.
pub fn chase(engine: &Engine<'_>, goal: &Sequent, position: &Position, solving: Solving) -> Outcome {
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
    let applies = match program.exposed() {
        ProgramKind::Ode(ode) if solving == Solving::Polynomial => has_polynomial_solution(engine, ode)?,
        ProgramKind::Ode(_) => solving == Solving::All,
        _ => shape(position.place, &formula) == Shape::Discrete,
    };
    inside(vec![vec![1]])?.then(|goal| {
        // `assignb` would rename outside this formula, which then would not be replaced by an equivalent one.
        let is_equation = matches!(program.exposed(), ProgramKind::Assign(..)) && substitute(goal, position).is_none();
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
        ProgramKind::Assign(..) if substitute(goal, position).is_some() => natural_step(goal, position),
        // An equation for a value that has grown too large lets the rest start afresh.
        ProgramKind::Assign(_, value) if value.size() > LARGEST_VALUE => Some(&programs::ASSIGN_EQUALITY),
        _ => None,
    };
    Ok(tactic.map(|tactic| Failure::caught(engine.at(tactic, goal, position))).transpose()?.flatten())
}

/// Rewrites from the outside in, and goes on only into the parts that an axiom has produced.
pub fn along_axioms(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    let Some((rewritten, parts)) = axiom_at(engine, goal, position)? else { return Ok(Derivation::start(goal)) };
    parts.iter().try_fold(rewritten, |done, path| done.then(|goal| along_axioms(engine, goal, &position.inside(path))))
}

/// A rewritten goal, and the paths of the parts to go on with.
type Rewritten = (Derivation, Vec<Vec<usize>>);

fn axiom_at(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Result<Option<Rewritten>, Failure> {
    engine.cancel.spend(1)?;
    let formula = context_at(goal, position)?.formula;
    let program = match formula.kind() {
        FormulaKind::Modal(_, program, _) => program.kind(),
        FormulaKind::Not(denied) => {
            let Some(pushed) = Failure::caught(negation::push(engine, goal, position))? else { return Ok(None) };
            let parts = match denied.kind() {
                FormulaKind::Binary(..) => vec![vec![0], vec![1]],
                FormulaKind::Quantified(..) => vec![vec![0]],
                FormulaKind::Modal(..) => vec![vec![1], vec![]],
                _ => vec![vec![]],
            };
            return Ok(Some((pushed, parts)));
        }
        _ => return Ok(None),
    };
    let parts = match program {
        ProgramKind::Assign(..) => {
            return Ok(match substitute_under(engine.conventions, goal, position) {
                Some(substituted) => Some((substituted, vec![vec![]])),
                None => Failure::caught(quantified_equation(engine.conventions.renaming, goal, position))?
                    .map(|equation| (equation, vec![vec![0, 1]])),
            });
        }
        ProgramKind::Random(_) => vec![vec![0]],
        ProgramKind::Test(_) => vec![vec![1]],
        ProgramKind::Choice(..) => vec![vec![0], vec![1]],
        ProgramKind::Sequence(..) => vec![vec![1], vec![]],
        ProgramKind::Dual(_) => vec![vec![]],
        _ => return Ok(None),
    };
    natural_step(goal, position).map(|tactic| Ok((engine.at(tactic, goal, position)?, parts))).transpose()
}

/// [`along_axioms`] if one fits. Otherwise a rule that does not split, and the same again on what that leaves.
pub fn along_rules(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    let (formula, place) = (context_at(goal, position)?.formula, position.place);
    let chased = along_axioms(engine, goal, position)?;
    let has_rule =
        position.is_top() && !is_folded(&formula) && matches!(shape(place, &formula), Shape::Linear | Shape::Skolem);
    let Some(rule) = natural_step(goal, position).filter(|_| has_rule && chased.is_idle()) else { return Ok(chased) };
    engine.at(rule, goal, position)?.then(|after| {
        formula.subformulas().iter().try_fold(Derivation::start(after), |done, (_, part)| {
            done.then(|goal| match goal.iter().rfind(|(_, other)| *other == part) {
                Some((place, _)) => along_rules(engine, goal, &place.top()),
                None => Ok(Derivation::start(goal)),
            })
        })
    })
}

pub fn reduce(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    chase(engine, goal, position, Solving::Polynomial)
}

/// Like [`first_order`] with the solutions of linear systems too, which may need the `facts`. It has no proof.
pub fn solved(engine: &Engine<'_>, facts: &[Formula], formula: &Formula) -> Result<Formula, Failure> {
    let (goal, position) =
        (Sequent::new(facts.iter().cloned(), [formula.clone().equiv(formula.clone())]), Right.at(0).inside(&[0]));
    Ok(context_at(&chase(engine, &goal, &position, Solving::All)?.goals()[0], &position)?.formula)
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
