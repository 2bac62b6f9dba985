//! Proving properties of differential equations without solving them.

use super::automation;
use super::declaration::tactics;
use super::library::differential::{DC, DI_CLOSE, DW_PLUS};
use super::{Derivation, Engine, Failure, Outcome, Value};
use crate::kernel::ode::Evolution;
use crate::syntax::{Place, Sequent};

tactics! {
    ODE = "ODE" (Position) "Proves a property of a differential equation, with its annotations."
        example "x>0 ==> [{x'=x}]x>0" by "ODE(1)" => |call| prove(call.engine, call.goal, call.place()?);
}

/// Closes a goal with a differential equation at `place`.
pub fn prove(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let position = place.top();
    let mut derivation = Derivation::start(goal);
    for hint in Evolution::to_prove(goal, place)?.ode.hints.0.iter().filter(|_| engine.hints) {
        let cut = derivation.then(|goal| {
            let premises = engine.call(&DC, vec![Value::Formulas(vec![hint.clone()])], goal, Some(&position))?;
            premises.on(1, |goal| engine.at(&DI_CLOSE, goal, &position))
        });
        derivation = Failure::caught(cut)?.unwrap_or(derivation);
    }
    derivation.then(|goal| {
        engine.race([&DW_PLUS, &DI_CLOSE], |engine, tactic| {
            engine.at(tactic, goal, &position)?.then(|goal| automation::prove(engine, goal))
        })
    })
}
