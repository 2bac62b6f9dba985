//! Bounds that hold only because a cycle is short. A margin need not be kept: it is enough that it shrinks no faster
//! than would use it up by the deadline.

use super::deadline::Deadline;
use super::history::initially;
use super::shape::{margin, positive};
use super::steps::{conclude, cut_invariant};
use crate::kernel::ode::Evolution;
use crate::syntax::Comparison::GreaterEqual;
use crate::syntax::{Formula, Place, Sequent, Term};
use crate::tactic::library::initial::old;
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// What may be spent on one cut.
const CUT_BUDGET: u64 = 100_000;

/// For a strict comparison, the margin would be used up only after this share of a cycle more.
const GRACE: (u32, u32) = (1, 100);

/// Closes the goal by cutting in each part of the postcondition, or else the chord from its margin down to 0.
pub fn prove(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let Evolution { ode, post, .. } = Evolution::to_prove(goal, place)?;
    let deadline = Deadline::of(ode).ok_or(Failure::needs("a limit on time"))?;
    let clock = Term::var(&deadline.clock);
    let mut done = cut_invariant(engine, goal, place, &GreaterEqual.of(clock.clone(), old(clock.clone())))?;
    let parts = positive(post, &engine.cancel)?.conjuncts().into_iter();
    let mut pending: Vec<_> = parts.filter(|part| part.free().intersects(&ode.evolving())).collect();
    let mut is_growing = true;
    while std::mem::take(&mut is_growing) {
        for part in std::mem::take(&mut pending) {
            let chord = margin(&part).map(|(margin, is_strict)| {
                let grace = deadline.limit.clone() * Term::integer(GRACE.0) / Term::integer(GRACE.1);
                let end = if is_strict { deadline.limit.clone() + grace } else { deadline.limit.clone() };
                let left = |now: Term| end.clone() - now;
                GreaterEqual
                    .of(margin.clone() * left(old(clock.clone())), initially(ode, &margin) * left(clock.clone()))
            });
            match first_cut(engine, &done, place, [part.clone()].into_iter().chain(chord))? {
                Some(longer) => (done, is_growing) = (longer, true),
                None => pending.push(part),
            }
        }
    }
    done.then(|goal| conclude(engine, goal, place))
}

/// `done` with the first of the `facts` that is an invariant.
fn first_cut(
    engine: &Engine<'_>,
    done: &Derivation,
    place: Place,
    facts: impl Iterator<Item = Formula>,
) -> Result<Option<Derivation>, Failure> {
    for fact in facts {
        let cut = |engine: &Engine<'_>| done.then(|goal| cut_invariant(engine, goal, place, &fact));
        if let Some(longer) = engine.attempt(CUT_BUDGET, cut)? {
            return Ok(Some(longer));
        }
    }
    Ok(None)
}
