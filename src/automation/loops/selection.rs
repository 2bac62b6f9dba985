//! Picks, by simulated counterexamples to induction, a few candidates that together seem to be an invariant.
//!
//! First every candidate that a round breaks gives way, as in Flanagan and Leino's Houdini. Then the postcondition is
//! strengthened by those that are left, each time by one that rules out a state from which it breaks.

use std::collections::VecDeque;

use super::simulation::{Simulation, State, fails, holds};
use super::subject::Loop;
use crate::cancel::{Cancel, Stopped};
use crate::numeric::Condition;
use crate::syntax::Formula;

/// After so many rounds without a counterexample, candidates count as kept: among many, as a few, and in the end.
const SIEVING_TRIALS: usize = 250;
const TRIALS: usize = 600;
const FINAL_TRIALS: usize = 2_500;

/// By how many steps a bound that is wide enough is widened further, if it can be. That leaves the proof some room.
const LOOSENINGS: [usize; 3] = [5, 3, 1];

/// A guess at a part of the invariant, and the ever weaker ones that take its place. It is spent if none is left.
struct Candidate(VecDeque<(Formula, Condition)>);

/// A counterexample to induction.
pub struct Breach {
    pub from: State,
    pub to: State,
}

pub struct Selection<'a> {
    simulation: &'a mut Simulation,
    cancel: &'a Cancel,
    post: &'a Condition,
    /// The most welcome first.
    candidates: Vec<Candidate>,
}

/// A round from where all of `assumed` holds to where a part of `claimed` fails. It may have no effect.
pub fn breach(
    simulation: &mut Simulation,
    assumed: &[&Condition],
    claimed: &[&Condition],
    trials: usize,
    cancel: &Cancel,
) -> Result<Option<Breach>, Stopped> {
    let allowed = |state: &[f64]| assumed.iter().all(|condition| holds(condition, state));
    let is_bad = |state: &[f64]| claimed.iter().any(|condition| fails(condition, state));
    let mut last = None;
    for _ in 0..trials {
        cancel.spend(10 + assumed.len() as u64)?;
        last = simulation.wander(last, &allowed);
        let Some(from) = &last else { continue };
        let end = if is_bad(from) { Some(from.clone()) } else { simulation.round(from, cancel)? };
        if let Some(to) = end.filter(|to| is_bad(to)) {
            return Ok(Some(Breach { from: from.clone(), to }));
        }
    }
    Ok(None)
}

impl<'a> Selection<'a> {
    /// Keeps of the `candidates` what the runs and the counterexamples to induction leave.
    pub fn sieve(
        simulation: &'a mut Simulation,
        subject: &Loop<'_>,
        post: &'a Condition,
        candidates: Vec<Vec<Formula>>,
        cancel: &'a Cancel,
    ) -> Result<Self, Stopped> {
        let compiled = |formula: Formula| simulation.condition(&subject.named(&formula)).map(|it| (formula, it));
        let candidates = candidates.into_iter().map(|it| Candidate(it.into_iter().filter_map(compiled).collect()));
        let mut selection = Self { candidates: candidates.collect(), simulation, cancel, post };
        for state in selection.simulation.reached.clone() {
            selection.admit(&state)?;
        }
        while let Some(Breach { to, .. }) = selection.breach(&selection.standing(), false, SIEVING_TRIALS)? {
            selection.admit(&to)?;
        }
        Ok(selection)
    }

    fn standing(&self) -> Vec<usize> {
        (0..self.candidates.len()).filter(|index| !self.candidates[*index].0.is_empty()).collect()
    }

    fn formulas(&self, chosen: &[usize]) -> Vec<Formula> {
        chosen.iter().map(|index| self.candidates[*index].0[0].0.clone()).collect()
    }

    /// All that seems to hold throughout.
    pub fn survivors(&self) -> Vec<Formula> {
        self.formulas(&self.standing())
    }

    /// Weakens the candidates until they allow `state`.
    fn admit(&mut self, state: &[f64]) -> Result<(), Stopped> {
        for Candidate(guesses) in &mut self.candidates {
            while guesses.front().is_some_and(|(_, condition)| fails(condition, state)) {
                guesses.pop_front();
            }
        }
        self.cancel.spend(1 + self.candidates.len() as u64 / 16)
    }

    fn breach(&mut self, chosen: &[usize], with_post: bool, trials: usize) -> Result<Option<Breach>, Stopped> {
        let assumed: Vec<_> = chosen.iter().map(|index| &self.candidates[*index].0[0].1).collect();
        let claimed: Vec<_> = assumed.iter().copied().chain(with_post.then_some(self.post)).collect();
        breach(self.simulation, &assumed, &claimed, trials, self.cancel)
    }

    /// Adds to the `chosen` candidates until so many rounds break neither them nor the postcondition. That may fail.
    fn complete(&mut self, chosen: &mut Vec<usize>, trials: usize) -> Result<bool, Stopped> {
        while let Some(Breach { from, to }) = self.breach(chosen, true, trials)? {
            let mut others = self.standing().into_iter().filter(|index| !chosen.contains(index));
            match others.find(|index| !holds(&self.candidates[*index].0[0].1, &from)) {
                Some(excluding) => chosen.push(excluding),
                None if fails(self.post, &to) => return Ok(false),
                None => {
                    self.admit(&to)?;
                    chosen.retain(|index| !self.candidates[*index].0.is_empty());
                }
            }
        }
        chosen.sort_unstable();
        Ok(true)
    }

    /// A few candidates that seem to be kept and to imply the postcondition.
    pub fn invariant(&mut self) -> Result<Option<Vec<Formula>>, Stopped> {
        let mut chosen = Vec::new();
        if !self.complete(&mut chosen, TRIALS)? {
            return Ok(None);
        }
        // An early choice may have become needless, and the less welcome ones go first.
        for dropped in chosen.clone().into_iter().rev() {
            let fewer: Vec<_> = chosen.iter().copied().filter(|index| *index != dropped).collect();
            if !fewer.is_empty() && self.breach(&fewer, true, 2 * TRIALS)?.is_none() {
                chosen = fewer;
            }
        }
        chosen.iter().try_for_each(|index| self.loosen(*index, &chosen))?;
        Ok(self.complete(&mut chosen, FINAL_TRIALS)?.then(|| self.formulas(&chosen)))
    }

    /// Goes on to a later guess of a candidate, unless the `chosen` ones then break.
    fn loosen(&mut self, index: usize, chosen: &[usize]) -> Result<(), Stopped> {
        let count = self.candidates[index].0.len();
        for steps in LOOSENINGS.into_iter().filter(|steps| *steps < count) {
            self.candidates[index].0.rotate_left(steps);
            if self.breach(chosen, true, TRIALS)?.is_none() {
                self.candidates[index].0.truncate(count - steps);
                break;
            }
            self.candidates[index].0.rotate_right(steps);
        }
        Ok(())
    }
}
