//! The kind of a formula's outermost operator.

use crate::syntax::Connective::{And, Imply, Or};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Formula, FormulaKind, Place, ProgramKind, Quantifier};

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
