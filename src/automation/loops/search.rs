//! The plan for a loop: a glance at the obvious invariants, then those that simulation suggests, then a longer look at
//! whatever is still undecided.

use super::pool::Pool;
use super::quadratic::{Form, Lyapunov};
use super::selection::Selection;
use super::simulation::Simulation;
use super::strategies::strategies;
use super::subject::Loop;
use super::{facts, induction};
use crate::numeric::Condition;
use crate::syntax::{Formula, Place, Sequent};
use crate::tactic::{Derivation, Engine, Failure, Outcome, Remark, functions};

/// What each obvious guess gets at first.
const GLANCE_BUDGET: u64 = 100_000;

/// What may be spent on the candidates, on choosing among them, and on one fit.
const CANDIDATES_BUDGET: u64 = 3_000_000;
const SELECTION_BUDGET: u64 = 4_000_000;
const FIT_BUDGET: u64 = 1_500_000;

/// What an invariant that simulation confirms gets before it has rivals.
const FAVOURITE_BUDGET: u64 = 1_500_000;

/// What may be spent on showing that one candidate is kept.
const CANDIDATE_BUDGET: u64 = 400_000;

/// What all guesses of our own get together in the end.
const LAST_BUDGET: u64 = 25_000_000;

/// The most facts that the best candidate of a report adds to the postcondition.
const MOST_SHOWN: usize = 3;

/// The fits that are tried, each with the λ of [`Lyapunov::level_set`].
const FITS: [(Form, f64); 3] = [(Form::Centred, 0.0), (Form::General, 0.0), (Form::General, -1.0)];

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
    subject: Loop<'a>,
    /// What has not failed yet, the most promising first.
    pending: Vec<Guess>,
}

/// Closes a goal with `[α*]P` at `place`.
pub fn prove_loop(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let subject = Loop::at(engine, goal, place)?;
    let together = (subject.hints.len() > 1).then(|| Formula::all(subject.hints.iter().cloned()));
    let annotated: Vec<_> = together.into_iter().chain(subject.hints.iter().cloned()).collect();
    let mut pending = Vec::new();
    for invariant in annotated.iter().cloned().chain([subject.post.clone(), Formula::all(subject.starting_facts())]) {
        let guess = Guess::Given(invariant);
        pending.extend((!pending.contains(&guess)).then_some(guess));
    }
    pending.extend([Guess::Stated, Guess::LookingAhead]);
    if let Some(closed) = engine.round(&mut pending, GLANCE_BUDGET, |engine, guess| guess.follow(engine, &subject))? {
        return Ok(closed);
    }
    let (hinted, pending): (Vec<_>, _) =
        pending.into_iter().partition(|guess| matches!(guess, Guess::Given(given) if annotated.contains(given)));
    let own_guesses =
        |engine: &Engine<'_>| Search { subject: Loop::at(engine, goal, place)?, pending: pending.clone() }.run(engine);
    engine.race(hinted.iter().map(Some).chain([None]), |engine, hint| match hint {
        Some(hint) => hint.follow(engine, &subject),
        None => own_guesses(engine),
    })
}

/// The same for a loop whose annotation has failed: it looks only for facts to add to that.
pub fn strengthen(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let search = Search { subject: Loop::at(engine, goal, place)?, pending: vec![] };
    let none = || Failure::because("nothing was found that the annotation lacks");
    let (subject, pool) = (&search.subject, Pool::of(engine, &search.subject)?);
    let annotation = Formula::all(subject.hints.iter().cloned());
    let forgotten =
        pool.equations.iter().filter(|fact| !fact.free().without(annotation.free()).intersects(subject.body.written()));
    let kept = induction::largest(engine, subject, &forgotten.cloned().collect::<Vec<_>>(), GLANCE_BUDGET)?;
    let completed =
        |engine: &Engine<'_>| subject.by(engine, &Formula::all([annotation.clone()].into_iter().chain(kept.clone())));
    if !kept.is_empty()
        && let Some(closed) = engine.attempt(FAVOURITE_BUDGET, completed)?
    {
        return Ok(closed);
    }
    let body = strategies(subject.body).pop().ok_or_else(none)?;
    let mut simulation = Simulation::of(engine, subject, &body)?.ok_or_else(none)?;
    let post = simulation.condition(subject.post).filter(|post| !simulation.leaves(post)).ok_or_else(none)?;
    let (invariant, _) = search.select(engine, &mut simulation, &post, &pool)?;
    subject.by(engine, &invariant.ok_or_else(none)?)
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
        self.subject.propose(engine, self.subject.post);
        (engine.remark)(Remark::Trying("collecting candidates for the loop invariant"));
        let pool = engine.attempt(CANDIDATES_BUDGET, |engine| Pool::of(engine, &self.subject))?.unwrap_or_default();
        let mut is_simulated = false;
        for body in strategies(self.subject.body) {
            let simulation = engine.attempt(SELECTION_BUDGET, |engine| Simulation::of(engine, &self.subject, &body))?;
            let Some(mut simulation) = simulation.flatten() else { continue };
            let Some(post) = simulation.condition(self.subject.post) else { continue };
            if !simulation.leaves(&post) {
                is_simulated = true;
                if let Some(closed) = self.by_simulation(engine, &mut simulation, &post, &pool)? {
                    return Ok(closed);
                }
            } else if !self.subject.body.is_game() {
                return Err(Failure::because("a simulated run leaves the postcondition, so it is probably false"));
            }
        }
        if !is_simulated {
            self.pending.insert(0, Guess::Largest(pool.facts));
        }
        let last =
            |engine: &Engine<'_>| engine.race(&self.pending, |engine, guess| guess.follow(engine, &self.subject));
        engine.attempt(LAST_BUDGET, last)?.ok_or_else(|| Failure::because("no loop invariant was found"))
    }

    /// The postcondition with the first of the `survivors` that add something to it.
    fn nearest(&self, engine: &Engine<'_>, survivors: &[Formula]) -> Result<Formula, Failure> {
        let mut parts = vec![self.subject.post.clone()];
        for survivor in survivors.iter().take(4 * MOST_SHOWN) {
            let known = [&self.subject.constants[..], &parts].concat();
            if parts.len() <= MOST_SHOWN && !functions::is_valid(engine, &known, self.subject.named(survivor))? {
                parts.push(survivor.clone());
            }
        }
        Ok(Formula::all(parts))
    }

    /// Tries an invariant that simulation confirms. If its proof is merely long, it stays pending.
    fn favour(&mut self, engine: &Engine<'_>, invariant: Formula) -> Result<Option<Derivation>, Failure> {
        let named = self.subject.named(&invariant);
        let suffices =
            Sequent::new(self.subject.background(&named).into_iter().chain([named]), [self.subject.post.clone()]);
        // Simulation misses a postcondition that fails only on a thin set of states.
        if let Some(None) = engine.limited(GLANCE_BUDGET, |engine| Failure::caught(engine.prove(&suffices)))? {
            return Ok(None);
        }
        self.subject.propose(engine, &invariant);
        let mut favourite = vec![Guess::Given(invariant)];
        self.pending.retain(|guess| *guess != favourite[0]);
        let closed = engine.round(&mut favourite, FAVOURITE_BUDGET, |engine, it| it.follow(engine, &self.subject))?;
        self.pending.splice(..0, favourite);
        Ok(closed)
    }

    /// The invariant that simulation suggests, and the candidates without numerical bounds that seem to hold throughout.
    fn select(
        &self,
        engine: &Engine<'_>,
        simulation: &mut Simulation,
        post: &Condition,
        pool: &Pool,
    ) -> Result<(Option<Formula>, Vec<Formula>), Failure> {
        (engine.remark)(Remark::Trying("sorting out candidates for the loop invariant by simulation"));
        let candidates = pool.candidates(simulation);
        let selected = engine.attempt(SELECTION_BUDGET, |engine| {
            let mut selection = Selection::sieve(simulation, &self.subject, post, candidates, &engine.cancel)?;
            Ok((selection.invariant()?, selection.survivors()))
        })?;
        let (parts, survivors) = selected.unwrap_or_default();
        Ok((parts.filter(|parts| !parts.is_empty()).map(Formula::all), pool.among(&survivors)))
    }

    fn by_simulation(
        &mut self,
        engine: &Engine<'_>,
        simulation: &mut Simulation,
        post: &Condition,
        pool: &Pool,
    ) -> Result<Option<Derivation>, Failure> {
        let (invariant, survivors) = self.select(engine, simulation, post, pool)?;
        self.subject.propose(engine, &self.nearest(engine, &survivors)?);
        let parts = invariant.iter().flat_map(Formula::conjuncts);
        self.pending.insert(0, Guess::Largest(parts.chain(survivors.clone()).collect()));
        if let Some(invariant) = invariant
            && let Some(closed) = self.favour(engine, invariant)?
        {
            return Ok(Some(closed));
        }
        let modes: Vec<_> = pool.modes.iter().cloned().map(Formula::any).filter(|it| survivors.contains(it)).collect();
        let Some(context) = simulation.condition(&Formula::all(modes.clone())).filter(|_| simulation.is_numerical)
        else {
            return Ok(None);
        };
        let continuous = self.subject.vars().filter(|var| modes.iter().all(|mode| !mode.free().contains(var)));
        let slots = continuous.filter_map(|var| simulation.layout().find(var)).collect();
        let mut lyapunov = Lyapunov { simulation, slots, context: &context, post };
        for (form, leeway) in FITS {
            (engine.remark)(Remark::Trying("fitting a quadratic Lyapunov function to simulated rounds"));
            let fitted =
                engine.attempt(FIT_BUDGET, |engine| Ok(lyapunov.level_set(form, leeway, &engine.cancel)?))?;
            if let Some(level_set) = fitted.flatten()
                && let Some(closed) = self.favour(engine, Formula::all(modes.iter().cloned().chain([level_set])))?
            {
                return Ok(Some(closed));
            }
        }
        Ok(None)
    }
}
