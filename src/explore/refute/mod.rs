//! Counterexamples. Two searches propose runs, taking turns under growing budgets, and an exact replay accepts or
//! rejects them.
//!
//! A [`Refutation`] comes only from `replay`, or from the arithmetic's own checked counterexample to a first-order
//! formula that the problem implies.

mod hunt;
mod instance;
mod paths;
mod replay;
mod report;
mod shrink;
mod trials;

use self::hunt::{Hunt, PASSES};
use self::instance::Instance;
pub use self::report::Refutation;
use self::shrink::Shrinker;
use super::bounded::bounded;
use super::queries::{Search, satisfy};
use crate::arithmetic::Counterexample;
use crate::cancel::{Cancel, Stopped};
use crate::numeric::claim::Claim;
use crate::syntax::Formula;

/// The work of the first pass. Each pass gets twice that of the one before.
const FIRST_PASS: u64 = 24_000;

/// The work spent on making a counterexample easier to read.
const POLISH: u64 = 200_000;

/// Looks for a counterexample to `problem`. Finding none shows nothing.
pub fn refute(problem: &Formula, cancel: &Cancel) -> Result<Option<Refutation>, Stopped> {
    let mut reserve = None;
    match search(problem, &mut reserve, cancel) {
        Ok(None) | Err(Stopped::Budget | Stopped::TooLarge | Stopped::Timeout) if reserve.is_some() => Ok(reserve),
        result => result,
    }
}

/// `reserve` gets a counterexample that rests on an unspecified value, in case there is no better one.
fn search(problem: &Formula, reserve: &mut Option<Refutation>, cancel: &Cancel) -> Result<Option<Refutation>, Stopped> {
    let (instance, concrete) = Instance::of(problem);
    let mut hunts: Vec<_> =
        Claim::all(&concrete).into_iter().map(Claim::with_irrational_starts).map(Hunt::new).collect();
    for pass in 0..PASSES {
        let effort = FIRST_PASS << pass;
        let share = effort / hunts.iter().filter(|hunt| !hunt.is_over()).count().max(1) as u64;
        for hunt in hunts.iter_mut().filter(|hunt| !hunt.is_over()) {
            if let Some((witness, steps)) = hunt.pass(pass, share, cancel)? {
                let mut shrinker = Shrinker { claim: &hunt.claim, witness, steps };
                if shrinker.shrink(&cancel.with_budget(POLISH)) == Err(Stopped::Interrupted) {
                    return Err(Stopped::Interrupted);
                }
                return Ok(Some(Refutation::of_run(&hunt.claim, &shrinker.witness, shrinker.steps, &instance)));
            }
        }
        // Irrational and unspecified values cannot be replayed, but the arithmetic can check them.
        let unreplayed = hunts.iter().filter_map(|hunt| hunt.unreplayed).min();
        let is_instance = concrete != *problem;
        if let Some(rounds) = unreplayed.or(is_instance.then_some(1)).filter(|_| reserve.is_none())
            && let Some(state) = cancel.within(effort, |cancel| false_state(problem, rounds, effort, cancel))?.flatten()
        {
            let refutation = Refutation::of_state(problem, &state);
            if !state.relies_on_choice() {
                return Ok(Some(refutation));
            }
            *reserve = Some(refutation);
        }
    }
    Ok(None)
}

/// A state in which `problem` is false within so many rounds of its loops.
fn false_state(
    problem: &Formula,
    rounds: usize,
    budget: u64,
    cancel: &Cancel,
) -> Result<Option<Counterexample>, Stopped> {
    let Some(negation) = bounded(&!problem.clone(), rounds, cancel)?.filter(|negation| negation.is_sufficient) else {
        return Ok(None);
    };
    Ok(match satisfy(&negation.formula, budget, cancel)? {
        Search::Found(state) => Some(state),
        Search::Impossible | Search::Unknown => None,
    })
}
