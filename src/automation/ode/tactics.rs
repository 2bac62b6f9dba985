//! `ODE`: solving, or searching for invariants in a box and for variants in a diamond.

use super::ghosts::REDUCE;
use super::liveness;
use super::search::{self, annotate, enrich, hints};
use super::transcendental::{by_closed_form, is_called_for};
use crate::kernel::ode::Evolution;
use crate::syntax::{Modality, Place, Sequent};
use crate::tactic::library::differential::SOLVE;
use crate::tactic::library::solution::has_polynomial_solution;
use crate::tactic::{Engine, Failure, Outcome, tactics};

tactics! {
    ODE = "ODE" | "pegasus" (Position) "Proves a property of a differential equation, with its annotations or with invariants that it finds."
        example "x>0 ==> [{x'=x}]x>0" by "ODE(1)" => |call| call.search(|engine| ode(engine, call.goal, call.place()?));
}

/// What `ODE` may spend on closing a goal whose postcondition has a modality.
const NESTED_BUDGET: u64 = 2_000_000;

/// What a polynomial goal may spend on other arguments, once the usual ones have failed.
const LAST_BUDGET: u64 = 500_000;

/// Closes a goal with a differential equation at `place`.
pub fn prove(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let Evolution { modality, post, .. } = Evolution::at(goal, place)?;
    let unsolved = |engine: &Engine<'_>| match modality {
        Modality::Box => search::prove(engine, goal, place),
        Modality::Diamond => liveness::prove(engine, goal, place),
    };
    if modality == Modality::Box && post.is_first_order() {
        // That search tries a solution itself.
        return unsolved(engine);
    }
    let position = &place.top();
    // Without equations that nothing reads, their singularities are no longer in the way.
    let reduced = |engine: &Engine<'_>| match engine.at(&REDUCE, goal, position)? {
        smaller if smaller.is_idle() => Err(Failure::needs("an equation that nothing reads")),
        smaller => smaller.then(|goal| engine.prove(goal)),
    };
    let otherwise = |engine: &Engine<'_>| {
        engine.race(
            [true, false],
            |engine, solves| if *solves { by_closed_form(engine, goal, place) } else { reduced(engine) },
        )
    };
    if is_called_for(goal, place) {
        return engine
            .race([false, true], |engine, is_plain| if *is_plain { unsolved(engine) } else { otherwise(engine) });
    }
    match unsolved(engine) {
        Err(failure) if failure.is_recoverable() => engine.attempt(LAST_BUDGET, otherwise)?.ok_or(failure),
        outcome => outcome,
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
            let solved = has_polynomial_solution(engine, Evolution::at(goal, place)?.ode)?
                .then(|| engine.at(&SOLVE, goal, &place.top()));
            let Some(solved) = solved.map(Failure::caught).transpose()?.flatten() else {
                return prove(engine, goal, place);
            };
            engine.race([!is_annotated, is_annotated], |engine, solves| match solves {
                true => solved.then(|goal| engine.prove(goal)),
                false => prove(engine, goal, place),
            })
        }
    }
}
