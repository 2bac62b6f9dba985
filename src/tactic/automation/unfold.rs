//! Taking formulas apart where that needs no insight and loses nothing.

use crate::syntax::Connective::{And, Equiv, Imply, Or};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Formula, FormulaKind, Modality, Place, Position, ProgramKind, Quantifier, Sequent};
use crate::tactic::library::{differential, equations, loops, programs, propositional, quantifiers};
use crate::tactic::{Declaration, Derivation, Engine, Failure, Outcome};

/// From this many assumptions on, their equations are inlined if that halves them, at this cost for each.
const MANY_ASSUMPTIONS: usize = 64;
const INLINING_BUDGET: u64 = 2_000;

/// The tactic that belongs to the outermost operator at `position`.
pub fn natural_step(goal: &Sequent, position: &Position) -> Option<&'static Declaration> {
    use {programs as p, propositional as logic};
    let formula = goal.at(position)?;
    let by_side = |left, right| position.is_top().then_some(if position.place.side == Left { left } else { right });
    match formula.exposed() {
        FormulaKind::Not(_) => by_side(&logic::NOT_L, &logic::NOT_R),
        FormulaKind::Binary(And, ..) => by_side(&logic::AND_L, &logic::AND_R),
        FormulaKind::Binary(Or, ..) => by_side(&logic::OR_L, &logic::OR_R),
        FormulaKind::Binary(Imply, ..) => by_side(&logic::IMPLY_L, &logic::IMPLY_R),
        FormulaKind::Binary(Equiv, ..) => by_side(&logic::EQUIV_L, &logic::EQUIV_R),
        FormulaKind::Quantified(Quantifier::Forall, ..) => by_side(&quantifiers::ALL_L_KEEP, &quantifiers::ALL_R),
        FormulaKind::Quantified(Quantifier::Exists, ..) => by_side(&quantifiers::EXISTS_L, &quantifiers::EXISTS_R),
        FormulaKind::Modal(modality, program, _) => {
            let (in_box, in_diamond) = match program.exposed() {
                ProgramKind::Assign(..) => (&p::ASSIGN_B, &p::ASSIGN_D),
                ProgramKind::Random(_) => (&p::RANDOM_B, &p::RANDOM_D),
                ProgramKind::Test(_) => (&p::TEST_B, &p::TEST_D),
                ProgramKind::Sequence(..) => (&p::COMPOSE_B, &p::COMPOSE_D),
                ProgramKind::Choice(..) => (&p::CHOICE_B, &p::CHOICE_D),
                ProgramKind::Dual(_) => (&p::DUAL_DIRECT_B, &p::DUAL_DIRECT_D),
                ProgramKind::Ode(_) => (&differential::SOLVE, &differential::SOLVE),
                ProgramKind::Loop(..) if position.is_top() && position.place.side == Right => {
                    (&loops::LOOP, &loops::CON)
                }
                ProgramKind::Loop(..) => (&p::ITERATE_B, &p::ITERATE_D),
                ProgramKind::Abstract(_) | ProgramKind::Defined(_) => return None,
            };
            Some(if *modality == Modality::Box { in_box } else { in_diamond })
        }
        _ => None,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// A connective whose rule has one premise.
    Linear,
    /// A connective whose rule has two.
    Branching,
    /// A quantifier that can be skolemised.
    Skolem,
    /// A modality whose program is not a loop, a differential equation or undefined.
    Discrete,
    Other,
}

pub fn shape(place: Place, formula: &Formula) -> Shape {
    match (place.side, formula.exposed()) {
        (_, FormulaKind::Not(_))
        | (Left, FormulaKind::Binary(And, ..))
        | (Right, FormulaKind::Binary(Or | Imply, ..)) => Shape::Linear,
        (_, FormulaKind::Binary(..)) => Shape::Branching,
        (Left, FormulaKind::Quantified(Quantifier::Exists, ..))
        | (Right, FormulaKind::Quantified(Quantifier::Forall, ..)) => Shape::Skolem,
        (_, FormulaKind::Modal(_, program, _)) => match program.exposed() {
            ProgramKind::Loop(..) | ProgramKind::Ode(_) | ProgramKind::Abstract(_) => Shape::Other,
            _ => Shape::Discrete,
        },
        _ => Shape::Other,
    }
}

/// Closes a trivial goal, or takes the natural step at the formula with the lowest rank.
pub fn next_step(
    engine: &Engine<'_>,
    goal: &Sequent,
    rank: fn(Place, &Formula) -> Option<u8>,
) -> Result<Option<Derivation>, Failure> {
    if propositional::close(goal).is_some() {
        return engine.plain(&propositional::ID, goal).map(Some);
    }
    let mut ranked: Vec<_> =
        goal.compound().filter_map(|(place, formula)| Some((rank(place, formula)?, place.top()))).collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    for (_, position) in ranked {
        let step = natural_step(goal, &position).map(|tactic| engine.at(tactic, goal, &position));
        if let Some(Some(next)) = step.map(Failure::caught).transpose()? {
            return with_fewer_equations(engine, goal, next).map(Some);
        }
    }
    Ok(None)
}

/// A long run of assignments leaves an equation for each, and every later step would pay for all of them.
fn with_fewer_equations(engine: &Engine<'_>, before: &Sequent, next: Derivation) -> Outcome {
    let [goal] = next.goals() else { return Ok(next) };
    let count = goal.left.len();
    let is_due = count >= MANY_ASSUMPTIONS && count.is_power_of_two() && count > before.left.len();
    if !is_due || goal.iter().all(|(_, formula)| formula.is_first_order()) {
        return Ok(next);
    }
    match engine.attempt(INLINING_BUDGET * count as u64, |engine| engine.plain(&equations::INLINE, goal))? {
        Some(inlined) if inlined.goals().iter().all(|goal| goal.left.len() <= count / 2) => {
            next.then(|_| Ok(inlined.clone()))
        }
        _ => Ok(next),
    }
}

fn decompose(engine: &Engine<'_>, goal: &Sequent, rank: fn(Place, &Formula) -> Option<u8>) -> Outcome {
    engine.saturate(goal, &|goal| next_step(engine, goal, rank))
}

pub fn prop(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    decompose(engine, goal, |place, formula| match shape(place, formula) {
        Shape::Linear => Some(0),
        Shape::Branching => Some(if place.side == Right { 1 } else { 2 }),
        _ => None,
    })
}

/// It splits only conjunctions with a modality, and leaves the definitions of arithmetic facts folded.
pub fn unfold(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    decompose(engine, goal, |place, formula| match shape(place, formula) {
        _ if matches!(formula.kind(), FormulaKind::Defined(_)) && formula.is_first_order() => None,
        // Conclusions come first, which leaves the assumptions in KeYmaera X's order.
        Shape::Linear | Shape::Skolem | Shape::Discrete => Some(if place.side == Right { 0 } else { 3 }),
        Shape::Branching if matches!(formula.exposed(), FormulaKind::Binary(And, ..)) && !formula.is_first_order() => {
            Some(2)
        }
        _ => None,
    })
}
