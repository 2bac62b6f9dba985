//! The differential equation at a position, and its domain.

use super::arithmetic::qe;
use super::recast::evidently_equivalent;
use crate::kernel::context::{congruent, context_at};
use crate::kernel::ode;
use crate::syntax::{Formula, FormulaKind, Modality, Ode, Place, Position, ProgramKind, Rate, Sequent};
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
    let discharged = |premises: Derivation| premises.on(index, |goal| qe(engine, goal));
    let premises = rule(goal)?;
    let Some(condition) = premises.goals().get(index).map(|premise| premise.right[0].clone()) else {
        return Ok(premises);
    };
    if let Some(direct) = Failure::caught(discharged(premises))? {
        return Ok(direct);
    }
    let invariant =
        |engine: &Engine<'_>| Derivation::by(ode::cut(goal, place, &condition))?.on(1, |goal| engine.prove(goal));
    let unsure =
        || Failure::because(format!("the domain must ensure {condition}, since the evolution is not known to"));
    engine.native().attempt(INVARIANT_BUDGET, invariant)?.ok_or_else(unsure)?.then(|goal| discharged(rule(goal)?))
}

pub fn equation_count(ode: &Ode) -> usize {
    ode.rates.iter().filter(|rate| rate.is_equation()).count()
}

pub fn ghost_equations(added: &Ode) -> Result<&[Rate], Failure> {
    if added.has_inequality() || !added.domain.is_constant(true) {
        return Err(Failure::because("a ghost has an equation and no domain"));
    }
    Ok(&added.rates)
}
