//! The plan for a loop: a glance at the obvious invariants, then those that simulation suggests, then a longer look at
//! whatever is still undecided.

use super::pool::Pool;
use super::strategies::strategies;
use super::study::{Method, Study};
use super::subject::Loop;
use super::{facts, induction};
use crate::automation::distinct::distinct;
use crate::syntax::{Formula, Place, Sequent};
use crate::tactic::{Derivation, Engine, Failure, Outcome, Remark};

/// What each obvious guess gets at first.
const GLANCE_BUDGET: u64 = 100_000;

/// What may be spent on collecting the candidates.
const CANDIDATES_BUDGET: u64 = 3_000_000;

/// What an invariant that simulation confirms gets before it has rivals.
const FAVOURITE_BUDGET: u64 = 1_500_000;

/// What may be spent on showing that one candidate is kept.
const CANDIDATE_BUDGET: u64 = 400_000;

/// What all guesses of our own get together in the end.
const LAST_BUDGET: u64 = 25_000_000;

#[derive(Clone, PartialEq)]
enum Guess {
    Given(Formula),
    /// The largest inductive set of the stated facts.
    Stated,
    /// The same of these candidates.
    Largest(Vec<Formula>),
    /// The condition under which the postcondition survives a few more rounds.
    LookingAhead,
}

struct Search<'a> {
    subject: &'a Loop<'a>,
    /// What has not failed yet, the most promising first.
    pending: Vec<Guess>,
}

/// Closes a goal with `[α*]P` at `place`.
pub fn prove_loop(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let subject = Loop::at(engine, goal, place)?;
    let together = (subject.hints.len() > 1).then(|| Formula::all(subject.hints.iter().cloned()));
    let annotated: Vec<_> = together.into_iter().chain(subject.hints.iter().cloned()).collect();
    let obvious = annotated.iter().cloned().chain([subject.post.clone(), Formula::all(subject.starting_facts())]);
    let mut pending = distinct(obvious.map(Guess::Given));
    pending.extend([Guess::Stated, Guess::LookingAhead]);
    if let Some(closed) = engine.round(&mut pending, GLANCE_BUDGET, |engine, guess| guess.follow(engine, &subject))? {
        return Ok(closed);
    }
    let (hinted, pending): (Vec<_>, _) =
        pending.into_iter().partition(|guess| matches!(guess, Guess::Given(given) if annotated.contains(given)));
    engine.race(hinted.iter().map(Some).chain([None]), |engine, hint| match hint {
        Some(hint) => hint.follow(engine, &subject),
        None => Search { subject: &subject, pending: pending.clone() }.run(engine),
    })
}

impl Guess {
    fn follow(&self, engine: &Engine<'_>, subject: &Loop<'_>) -> Outcome {
        let by_largest = |candidates: &[Formula], budget| {
            let sieve = |engine: &Engine<'_>| induction::largest(engine, subject, candidates, budget);
            let kept = Formula::all(engine.trying("sorting out candidates for the loop invariant by proof", sieve)?);
            subject.by(engine, &kept)
        };
        match self {
            Self::Given(invariant) => subject.by(engine, invariant),
            Self::Stated => by_largest(&facts::stated(engine, subject)?, u64::MAX),
            Self::Largest(candidates) => by_largest(candidates, CANDIDATE_BUDGET),
            Self::LookingAhead => engine.trying("looking a few rounds ahead for a loop invariant", |engine| {
                induction::looking_ahead(engine, subject)
            }),
        }
    }
}

impl Search<'_> {
    fn run(mut self, engine: &Engine<'_>) -> Outcome {
        let subject = self.subject;
        subject.propose(engine, subject.post);
        (engine.remark)(Remark::Trying("collecting candidates for the loop invariant"));
        let pool = engine.attempt(CANDIDATES_BUDGET, |engine| Pool::of(engine, subject))?.unwrap_or_default();
        let mut is_simulated = false;
        for body in strategies(subject.body) {
            let Some(mut study) = Study::of(engine, subject, &pool, &body)? else { continue };
            if !study.looks_unsafe() {
                is_simulated = true;
                if let Some(closed) = self.by_simulation(engine, &mut study)? {
                    return Ok(closed);
                }
            } else if !subject.body.is_game() {
                return Err(Failure::because("a simulated run leaves the postcondition, so it is probably false"));
            }
        }
        if !is_simulated {
            self.pending.insert(0, Guess::Largest(pool.all_facts()));
        }
        let last = |engine: &Engine<'_>| engine.race(&self.pending, |engine, guess| guess.follow(engine, subject));
        engine.attempt(LAST_BUDGET, last)?.ok_or_else(|| Failure::because("no loop invariant was found"))
    }

    fn by_simulation(&mut self, engine: &Engine<'_>, study: &mut Study<'_>) -> Result<Option<Derivation>, Failure> {
        for method in Method::ALL {
            let invariant = study.suggest(engine, method)?;
            if method == Method::ALL[0] {
                self.subject.propose(engine, &study.nearest(engine)?);
                // Simulation may have missed the states for which another candidate is needed.
                let parts = invariant.iter().flat_map(Formula::conjuncts);
                self.pending.insert(0, Guess::Largest(parts.chain(study.survivors.clone()).collect()));
            }
            let Some(invariant) = invariant else { continue };
            self.subject.propose(engine, &invariant);
            let mut favourite = vec![Guess::Given(invariant)];
            self.pending.retain(|guess| *guess != favourite[0]);
            let closed =
                engine.round(&mut favourite, FAVOURITE_BUDGET, |engine, it| it.follow(engine, self.subject))?;
            if closed.is_some() {
                return Ok(closed);
            }
            // Its proof may merely be long.
            self.pending.splice(..0, favourite);
        }
        Ok(None)
    }
}

/// Closes the goal of a loop whose annotation has failed, by adding facts to that.
pub fn strengthen(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let subject = &Loop::at(engine, goal, place)?;
    let (annotation, pool) = (Formula::all(subject.hints.iter().cloned()), Pool::of(engine, subject)?);
    let is_beside = |fact: &&Formula| !fact.free().without(annotation.free()).intersects(subject.body.written());
    let equations: Vec<_> = pool.equations.iter().filter(is_beside).cloned().collect();
    let kept = induction::largest(engine, subject, &equations, GLANCE_BUDGET)?;
    let completed = Formula::all([annotation].into_iter().chain(kept.clone()));
    if !kept.is_empty()
        && let Some(closed) = engine.attempt(FAVOURITE_BUDGET, |engine| subject.by(engine, &completed))?
    {
        return Ok(closed);
    }
    let none = || Failure::because("nothing was found that the annotation lacks");
    let body = strategies(subject.body).pop().ok_or_else(none)?;
    let mut study = Study::of(engine, subject, &pool, &body)?.filter(|study| !study.looks_unsafe()).ok_or_else(none)?;
    subject.by(engine, &study.suggest(engine, Method::ALL[0])?.ok_or_else(none)?)
}
