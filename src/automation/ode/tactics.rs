//! `ODE`: solving, or searching for invariants in a box and for variants in a diamond.

use super::liveness;
use super::search::{self, annotate, enrich, hints};
use crate::kernel::ode::Evolution;
use crate::syntax::{Modality, Place, Sequent};
use crate::tactic::library::differential::SOLVE;
use crate::tactic::{Engine, Failure, Outcome, tactics};

tactics! {
    ODE = "ODE" | "pegasus" (Position) "Proves a property of a differential equation, with its annotations or with invariants that it finds."
        example "x>0 ==> [{x'=x}]x>0" by "ODE(1)" => |call| call.search(|engine| ode(engine, call.goal, call.place()?));
}

/// What `ODE` may spend on closing a goal whose postcondition has a modality.
const NESTED_BUDGET: u64 = 2_000_000;

/// Closes a goal with a differential equation at `place`.
pub fn prove(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    match Evolution::at(goal, place)?.modality {
        Modality::Box => search::prove(engine, goal, place),
        Modality::Diamond => liveness::prove(engine, goal, place),
    }
}

/// If it cannot close a goal with a nested modality, it leaves it with invariants in the domain.
fn ode(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    match Evolution::to_prove(goal, place) {
        Ok(evolution) if !evolution.post.is_first_order() => {
            match engine.attempt(NESTED_BUDGET, |engine| prove(engine, goal, place))? {
                Some(closed) => Ok(closed),
                None => annotate(engine, goal, place)?.then(|goal| enrich(engine, goal, place)),
            }
        }
        _ => {
            let is_annotated = !hints(engine, goal, place)?.is_empty();
            let Some(solved) = Failure::caught(engine.at(&SOLVE, goal, &place.top()))? else {
                return prove(engine, goal, place);
            };
            engine.race([!is_annotated, is_annotated], |engine, solves| match solves {
                true => solved.then(|goal| engine.prove(goal)),
                false => prove(engine, goal, place),
            })
        }
    }
}
