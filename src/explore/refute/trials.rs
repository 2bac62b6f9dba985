//! The numerical search: random runs that favour bounds. It reaches the long runs and the unsolvable equations that the
//! symbolic search does not.

use dashu::rational::RBig;
use fastrand::Rng;

use super::replay::Witness;
use crate::cancel::{Cancel, Stopped};
use crate::explore::claim::{Claim, drawing_order};
use crate::explore::fraction::simplest_near;
use crate::explore::numeric::{Care, Ending, Estimate, Machine, Pace, Rounds, Runner};
use crate::explore::trace::Decision;
use crate::syntax::Var;

/// So many trials start from numbers of one size, which make the counterexample easier to read.
const PLAIN_TRIALS: usize = 32;

pub struct Trials {
    machine: Machine,
    free: Vec<Var>,
    rng: Rng,
    count: usize,
}

/// The simple fraction that `value` stands for, or else its first digits, which keep a duration inside its domain.
fn exact(value: f64) -> RBig {
    let simple = simplest_near(value, 1e-10);
    if *simple.denominator() <= 10_000_u32.into() {
        return simple;
    }
    let scale = 10_f64.powf(4.0 - value.abs().log10().ceil());
    simplest_near((value * scale).trunc() / scale, 1e-14)
}

impl Trials {
    /// There are none for a claim that cannot be evaluated in floating point.
    pub fn new(claim: &Claim, cancel: &Cancel) -> Option<Self> {
        let free = drawing_order(claim.free().iter().cloned());
        Some(Self { machine: Machine::new(claim, &free, cancel).ok()?, free, rng: Rng::with_seed(0), count: 0 })
    }

    /// The next run that seems to break the claim. Only `cancel` ends a search that finds none.
    pub fn next(&mut self, cancel: &Cancel) -> Result<Witness, Stopped> {
        loop {
            self.count += 1;
            // Most runs are short. Like Luby's restarts, one in 2^k is 2^k times as long.
            let length = 1 << self.count.trailing_zeros().min(9);
            let time = [2.0, 8.0, 32.0][self.rng.usize(..3)] * f64::from(length);
            let rounds = Rounds::AtMost(4 * length as usize);
            let pace = Pace {
                time,
                rounds,
                longest: 0.75,
                edge: 0.4,
                faint: 0.0,
                patience: 24,
                samples: 0,
                care: Care::Quick,
            };
            let faint = if self.count > PLAIN_TRIALS && self.rng.bool() { 0.5 } else { 0.0 };
            let unset = vec![Estimate::UNSET; self.machine.layout.vars.len()];
            let Some(start) =
                Runner::new(&self.machine, unset, Pace { faint, ..pace }, &mut self.rng, cancel).set_up()?
            else {
                continue;
            };
            let value = |var: &Var| Some((var.clone(), exact(start[self.machine.layout.find(var)?].value)));
            let values = self.free.iter().filter_map(value).collect();
            if let (run, Ending::Violated) = Runner::new(&self.machine, start, pace, &mut self.rng, cancel).run()? {
                let decided = |decision| match decision {
                    Decision::Branch(first) => Decision::Branch(first),
                    Decision::Number(number) => Decision::Number(exact(number)),
                };
                return Ok(Witness {
                    start: values,
                    decisions: run.decisions.into_iter().map(decided).collect(),
                    rounds: 0,
                });
            }
        }
    }
}
