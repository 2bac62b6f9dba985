//! The steps that take a proof of `⟨α⟩P` along one path of α.

use super::drift::{Drift, Stretch, remember};
use super::paths::Path;
use super::setting::Setting;
use crate::syntax::{Connective, FormulaKind, Modality, Place, ProgramKind, Sequent, Term};
use crate::tactic::library::discrete::{OR_R_FIRST, OR_R_SECOND};
use crate::tactic::library::natural::natural_step;
use crate::tactic::library::quantifiers::EXISTS_R;
use crate::tactic::library::solution::has_polynomial_solution;
use crate::tactic::{Derivation, Engine, Failure, Outcome, Value};

/// Closes a goal with `⟨body⟩P` at `place` by this run.
pub fn follow(setting: &Setting<'_>, path: &Path, goal: &Sequent, place: Place) -> Outcome {
    let (engine, mut done, mut witnesses) = (setting.engine, Derivation::start(goal), Vec::new());
    for witness in &path.witnesses {
        // On the way, the variables lose the values that they had at the start.
        if witness.free().intersects(setting.body.written()) {
            let ghost = done.goals()[0].mentioned().fresh("chosen");
            done = done.then(|goal| remember(engine, goal, place, witness, &ghost))?;
            witnesses.push(Term::var(&ghost));
        } else {
            witnesses.push(witness.clone());
        }
    }
    done.then(|goal| decide(engine, goal, place, &path.turns, &witnesses))
}

/// Takes the formula at `place` apart with the decisions that are left, and proves the arithmetic that comes of it.
fn decide(engine: &Engine<'_>, goal: &Sequent, place: Place, turns: &[bool], witnesses: &[Term]) -> Outcome {
    let position = place.top();
    let formula = goal.get(place).filter(|formula| !formula.is_first_order());
    let Some((formula, tactic)) = formula.zip(natural_step(goal, &position)) else { return engine.prove(goal) };
    let own_program = match formula.exposed() {
        FormulaKind::Modal(Modality::Diamond, program, _) => Some(program.exposed()),
        _ => None,
    };
    let (step, turns, witnesses) = match (formula.exposed(), own_program, turns, witnesses) {
        (FormulaKind::Binary(Connective::Or, ..), _, [is_left, later @ ..], _) => {
            (engine.at(if *is_left { &OR_R_FIRST } else { &OR_R_SECOND }, goal, &position)?, later, witnesses)
        }
        (_, Some(ProgramKind::Ode(ode)), [is_upward, later_turns @ ..], [duration, length, later @ ..])
            if !has_polynomial_solution(engine, ode)? =>
        {
            let stretch = Stretch { is_upward: *is_upward, length: length.clone(), duration: duration.clone() };
            let drift = Drift::of(ode).ok_or(Failure::needs("one equation beside a clock"))?;
            (drift.cover(engine, goal, place, &stretch)?, later_turns, later)
        }
        (_, Some(ProgramKind::Random(_) | ProgramKind::Ode(_)), _, [witness, later @ ..]) => {
            let values = vec![Value::Absent, Value::Term(witness.clone())];
            let quantified = engine.at(tactic, goal, &position)?;
            (quantified.then(|goal| engine.call(&EXISTS_R, values.clone(), goal, Some(&position)))?, turns, later)
        }
        _ => (engine.at(tactic, goal, &position)?, turns, witnesses),
    };
    step.then(|goal| decide(engine, goal, place, turns, witnesses))
}
