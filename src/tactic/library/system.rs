//! The differential equation at a position, and its domain.

use super::arithmetic::qe;
use super::recast::evidently_equivalent;
use crate::kernel::context::{congruent, context_at};
use crate::kernel::ode;
use crate::syntax::{Formula, FormulaKind, Modality, Ode, Place, Position, ProgramKind, Sequent};
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// What may be spent on proving that a denominator stays away from zero.
const INVARIANT_BUDGET: u64 = 3_000_000;

pub fn system_at(goal: &Sequent, position: &Position) -> Result<(Modality, Ode, Formula), Failure> {
    if let FormulaKind::Modal(modality, program, post) = context_at(goal, position)?.formula.exposed()
        && let ProgramKind::Ode(ode) = program.exposed()
    {
        return Ok((*modality, ode.clone(), post.clone()));
    }
    Err(Failure::needs("a modality with a differential equation"))
}

/// After a cut of C into the missing domain of the system at `position`, makes that domain `true&C`.
pub fn keep_true_domain(goal: &Sequent, position: &Position) -> Outcome {
    let domain = Formula::constant(true).and(system_at(goal, position)?.1.domain);
    Derivation::by(congruent(goal, &position.inside(&[0, 1]), &domain))?.on(1, evidently_equivalent)
}

/// Applies `rule` to the system at `place`, and proves the side condition that is its premise number `index`, if it has
/// one. A condition that the domain does not ensure is first proved to be an invariant, and cut in.
pub fn with_condition(
    engine: &Engine<'_>,
    goal: &Sequent,
    place: Place,
    index: usize,
    rule: impl Fn(&Sequent) -> Outcome,
) -> Outcome {
    let discharged = |goal: &Sequent| rule(goal)?.on(index, |goal| qe(engine, goal));
    let Some(condition) = rule(goal)?.goals().get(index).map(|premise| premise.right[0].clone()) else {
        return rule(goal);
    };
    if let Some(direct) = Failure::caught(discharged(goal))? {
        return Ok(direct);
    }
    let invariant =
        |engine: &Engine<'_>| Derivation::by(ode::cut(goal, place, &condition))?.on(1, |goal| engine.prove(goal));
    let unsure =
        || Failure::because(format!("the domain must ensure {condition}, since the evolution is not known to"));
    engine.native().attempt(INVARIANT_BUDGET, invariant)?.ok_or_else(unsure)?.then(discharged)
}
