//! The steps that take a proof of `⟨α⟩P` along one path of α.

use super::paths::Path;
use super::setting::Setting;
use crate::syntax::{Connective, FormulaKind, Modality, Place, ProgramKind, Sequent, Term};
use crate::tactic::library::discrete::{OR_R_FIRST, OR_R_SECOND};
use crate::tactic::library::equations::DISCRETE_GHOST;
use crate::tactic::library::natural::natural_step;
use crate::tactic::library::quantifiers::EXISTS_R;
use crate::tactic::{Derivation, Engine, Failure, Outcome, Value};

/// Closes a goal with `⟨body⟩P` at `place` by this run.
pub fn follow(setting: &Setting<'_>, path: &Path, goal: &Sequent, place: Place) -> Outcome {
    let (engine, mut done, mut witnesses) = (setting.engine, Derivation::start(goal), Vec::new());
    for witness in &path.witnesses {
        // On the way, the variables lose the values that they had at the start.
        if witness.free().intersects(setting.body.written()) {
            let ghost = done.goals()[0].mentioned().fresh("chosen");
            let values = vec![Value::Term(witness.clone()), Value::Variable(ghost.clone())];
            done = done.then(|goal| engine.call(&DISCRETE_GHOST, values.clone(), goal, Some(&place.top())))?;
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
    match (formula.exposed(), turns) {
        (FormulaKind::Binary(Connective::Or, ..), [is_left, later @ ..]) => {
            let option = engine.at(if *is_left { &OR_R_FIRST } else { &OR_R_SECOND }, goal, &position)?;
            option.then(|goal| decide(engine, goal, place, later, witnesses))
        }
        (FormulaKind::Modal(Modality::Diamond, program, _), _)
            if matches!(program.exposed(), ProgramKind::Random(_) | ProgramKind::Ode(_)) =>
        {
            let (witness, later) = witnesses.split_first().ok_or(Failure::needs("a witness"))?;
            let values = vec![Value::Absent, Value::Term(witness.clone())];
            engine
                .at(tactic, goal, &position)?
                .then(|goal| engine.call(&EXISTS_R, values.clone(), goal, Some(&position)))?
                .then(|goal| decide(engine, goal, place, turns, later))
        }
        _ => engine.at(tactic, goal, &position)?.then(|goal| decide(engine, goal, place, turns, witnesses)),
    }
}
