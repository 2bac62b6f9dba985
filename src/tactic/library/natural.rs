//! The step that belongs to a formula's outermost operator.

use super::{differential, loops, programs, propositional, quantifiers};
use crate::syntax::Connective::{And, Equiv, Imply, Or};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{FormulaKind, Modality, Position, ProgramKind, Quantifier, Sequent};
use crate::tactic::Declaration;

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
