use super::ODE_INV;
use crate::kernel::ode::Evolution;
use crate::syntax::{Place, Sequent};
use crate::tactic::library::differential::{DC, DW_PLUS};
use crate::tactic::{Derivation, Engine, Failure, Outcome, Value, automation};

/// Closes a goal with a differential equation at `place`.
pub fn prove(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let position = place.top();
    let mut derivation = Derivation::start(goal);
    for hint in Evolution::to_prove(goal, place)?.ode.hints.0.iter().filter(|_| engine.hints) {
        let cut = derivation.then(|goal| {
            let premises = engine.call(&DC, vec![Value::Formulas(vec![hint.clone()])], goal, Some(&position))?;
            premises.on(1, |goal| engine.at(&ODE_INV, goal, &position))
        });
        derivation = Failure::caught(cut)?.unwrap_or(derivation);
    }
    derivation.then(|goal| {
        engine.race([&DW_PLUS, &ODE_INV], |engine, tactic| {
            engine.at(tactic, goal, &position)?.then(|goal| automation::prove(engine, goal))
        })
    })
}
