//! The steps of which the searches make their proofs. Each calls declared tactics, so that it shows in a script.

use super::invariance::ODE_INV;
use crate::syntax::{Formula, Place, Sequent};
use crate::tactic::library::arithmetic::QE;
use crate::tactic::library::differential::{DC, DW, DW_PLUS};
use crate::tactic::{Engine, Outcome, Value};

pub fn cut(engine: &Engine<'_>, goal: &Sequent, place: Place, fact: &Formula) -> Outcome {
    engine.call(&DC, vec![Value::Formulas(vec![fact.clone()])], goal, Some(&place.top()))
}

/// Cuts in a fact that is an invariant.
pub fn cut_invariant(engine: &Engine<'_>, goal: &Sequent, place: Place, fact: &Formula) -> Outcome {
    cut(engine, goal, place, fact)?.on(1, |goal| engine.at(&ODE_INV, goal, &place.top()))
}

/// Closes the goal without further cuts.
pub fn conclude(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    engine.race([&DW, &DW_PLUS, &ODE_INV], |engine, tactic| {
        engine.at(tactic, goal, &place.top())?.then(|goal| engine.plain(&QE, goal))
    })
}
