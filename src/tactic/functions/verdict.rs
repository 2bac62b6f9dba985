//! Closing or refuting a first-order goal, whatever functions it has.

use super::counterexample::{Prover, Refuter};
use super::projection::Projection;
use super::quantifiers::{Grounding, is_hard};
use super::refine::refine;
use super::steps::by_procedure;
use super::substitution::Change;
use crate::arithmetic::{self, Verdict};
use crate::cancel::Stopped;
use crate::kernel::context::unchanged_by;
use crate::syntax::{Comparison, Formula, FormulaKind, Place, Sequent, Term, VarSet};
use crate::tactic::{Engine, Failure, Outcome, Refusal};

/// What may be spent on a sign, and on showing a goal false in one state.
const GLANCE: u64 = 100_000;
/// What instances of assumptions on unknown functions get, before the procedure takes the quantifiers on as well.
const HEAD_START: u64 = 300_000;

/// Closes a goal without modalities.
pub fn close(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    close_or_refute(engine, goal, None)
}

fn close_or_refute(engine: &Engine<'_>, goal: &Sequent, prover: Option<Prover<'_>>) -> Outcome {
    let without_quantifiers = |engine: &Engine<'_>, goal: &Sequent, prover| match goal.has_transcendental() {
        true => refine(engine, goal, &Refuter::new(&engine.cancel, prover)),
        false => by_procedure(engine, goal),
    };
    if !goal.compound().any(|(_, formula)| is_hard(formula)) {
        return without_quantifiers(engine, goal, prover);
    }
    let grounding = Grounding { finish: &|engine, goal| without_quantifiers(engine, goal, None), change: &change_at };
    let by_instances = |engine: &Engine<'_>| grounding.close(engine, goal);
    if goal.has_transcendental() {
        return engine
            .attempt(GLANCE / 10, |engine| by_procedure(engine, goal))?
            .map_or_else(|| by_instances(engine), Ok);
    }
    match engine.limited(HEAD_START, |engine| Failure::caught(by_instances(engine)))? {
        Some(Some(closed)) => Ok(closed),
        Some(None) => by_procedure(engine, goal),
        None => engine.race(
            [true, false],
            |engine, whole| if *whole { by_procedure(engine, goal) } else { by_instances(engine) },
        ),
    }
}

/// Like [`arithmetic::decide`]. It tries harder than [`close`] to confirm a counterexample.
pub fn decide(engine: &Engine<'_>, formula: &Formula) -> Result<Verdict, Stopped> {
    if !formula.has_transcendental() {
        return arithmetic::decide(formula, &engine.cancel);
    }
    let prover = |claim: &Formula| is_valid(engine, &[], claim.clone());
    Ok(match close_or_refute(engine, &Sequent::goal(formula.clone()), Some(&prover)) {
        Ok(_) => Verdict::Valid,
        Err(Failure::Stopped(stopped)) => return Err(stopped),
        Err(Failure::Refused(Refusal::Invalid(counterexample))) => Verdict::Invalid(*counterexample),
        Err(Failure::Refused(Refusal::Violates(reason))) => {
            Verdict::Unknown(reason.split_once(": ").map_or(&*reason, |(_, cause)| cause).to_owned())
        }
        Err(_) => Verdict::Unknown("no law of its functions applies".into()),
    })
}

/// Whether `claim` is quickly seen to follow from the `facts`.
pub fn is_valid(engine: &Engine<'_>, facts: &[Formula], claim: Formula) -> Result<bool, Failure> {
    let goal = Sequent::new(facts.iter().cloned(), [claim]);
    Ok(engine.attempt(GLANCE, |engine| close(engine, &goal))?.is_some())
}

/// The first of `comparisons` in which the `facts` put `term` to 0.
pub fn sign(
    engine: &Engine<'_>,
    facts: &[Formula],
    term: &Term,
    comparisons: &[Comparison],
) -> Result<Option<Comparison>, Failure> {
    for comparison in comparisons {
        let holds = match term.as_rational() {
            Some(number) => comparison.holds(number.cmp(&0.into())),
            None => is_valid(engine, facts, comparison.of(term.clone(), Term::integer(0)))?,
        };
        if holds {
            return Ok(Some(*comparison));
        }
    }
    Ok(None)
}

fn change_at(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Result<Option<Change>, Failure> {
    let FormulaKind::Quantified(_, var, body) = goal.side(place.side)[place.index].exposed() else { return Ok(None) };
    let mut facts = unchanged_by(goal, place, &VarSet::of(var));
    facts.retain(|fact| !fact.has_quantifier());
    let sign = &|facts: &[Formula], term: &Term, comparisons: &[Comparison]| sign(engine, facts, term, comparisons);
    let projection = Projection { sign, guess: &|_, _, _| Ok(None), cancel: &engine.cancel };
    let Some(body) = projection.eliminated(&facts, body)? else { return Ok(None) };
    projection.change(&facts, var, &body, &goal.mentioned())
}
