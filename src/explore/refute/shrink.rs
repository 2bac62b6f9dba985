//! Makes a checked counterexample shorter and its numbers simpler. Every change is replayed before it is kept.

use dashu::base::{BitTest, UnsignedAbs};
use dashu::rational::RBig;

use super::replay::{Action, Step, Witness, replay};
use crate::cancel::{Cancel, Stopped};
use crate::numeric::Decision;
use crate::numeric::claim::Claim;

/// How hard a number is to read.
pub fn complexity(number: &RBig) -> usize {
    number.numerator().unsigned_abs().bit_len() + 2 * (number.denominator().bit_len() - 1)
}

/// Numbers to try in place of `number`, simplest first. All are simpler.
pub fn simpler(number: &RBig) -> Vec<RBig> {
    let mut candidates: Vec<RBig> = [0, 1, -1, 2].map(RBig::from).into();
    for unit in [1, 2, 4, 10, 100].map(RBig::from) {
        let scaled = number * &unit;
        candidates.extend([scaled.floor(), scaled.ceil()].map(|whole| RBig::from(whole) / &unit));
    }
    candidates.push((number / RBig::from(2)).trunc().into());
    candidates.retain(|candidate| complexity(candidate) < complexity(number));
    candidates.sort_by_key(|candidate| (complexity(candidate), -candidate.clone()));
    candidates.dedup();
    candidates
}

pub struct Shrinker<'a> {
    pub claim: &'a Claim,
    pub witness: Witness,
    pub steps: Vec<Step>,
}

/// The initial values, and then the numbers that were decided.
fn numbers(witness: &mut Witness) -> impl Iterator<Item = &mut RBig> {
    let decided = witness.decisions.iter_mut().filter_map(|decision| match decision {
        Decision::Number(number) => Some(number),
        Decision::Branch(_) => None,
    });
    witness.start.iter_mut().map(|(_, value)| value).chain(decided)
}

impl Shrinker<'_> {
    /// Goes on until nothing helps. When it is stopped, what it holds is still a counterexample.
    pub fn shrink(&mut self, cancel: &Cancel) -> Result<(), Stopped> {
        while self.drop_rounds(cancel)? | self.simplify_numbers(cancel)? {}
        Ok(())
    }

    fn adopt(&mut self, witness: Witness, cancel: &Cancel) -> Result<bool, Stopped> {
        let Some(steps) = replay(self.claim, &witness, cancel)? else { return Ok(false) };
        (self.witness, self.steps) = (witness, steps);
        Ok(true)
    }

    /// Where each round begins in the decisions, and where they end.
    fn round_starts(&self) -> Vec<usize> {
        let starts = self.steps.iter().filter_map(|(action, _)| match action {
            Action::Round(_, decision) => Some(*decision),
            _ => None,
        });
        starts.chain([self.witness.decisions.len()]).collect()
    }

    fn drop_rounds(&mut self, cancel: &Cancel) -> Result<bool, Stopped> {
        let before = self.round_starts().len();
        let mut count = before / 2;
        while count > 0 {
            let mut first = 0;
            while let Some(starts) = self.round_starts().get(first..=first + count) {
                let mut shorter = self.witness.clone();
                shorter.decisions.drain(starts[0]..starts[count]);
                if !self.adopt(shorter, cancel)? {
                    first += count;
                }
            }
            count /= 2;
        }
        Ok(self.round_starts().len() < before)
    }

    fn simplify_numbers(&mut self, cancel: &Cancel) -> Result<bool, Stopped> {
        let mut has_changed = false;
        let old: Vec<_> = numbers(&mut self.witness).map(|number| number.clone()).collect();
        for (index, number) in old.iter().enumerate().filter(|(_, number)| !number.is_one()) {
            for candidate in simpler(number) {
                let mut changed = self.witness.clone();
                numbers(&mut changed).skip(index).take(1).for_each(|number| *number = candidate.clone());
                if self.adopt(changed, cancel)? {
                    has_changed = true;
                    break;
                }
            }
        }
        Ok(has_changed)
    }
}
