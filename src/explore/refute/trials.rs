//! The numerical search: random runs that favour bounds. It reaches the long runs and the unsolvable equations that the
//! symbolic search does not. If there are many constants, few draws suit them all, so the start of the run that came
//! nearest to a violation is varied.

use crate::explore::queries::reducer;
use dashu::rational::RBig;
use fastrand::Rng;

use super::replay::Witness;
use crate::cancel::{Cancel, Stopped};
use crate::enclosure::Precision;
use crate::explore::fraction::simplest_near;
use crate::numeric::claim::{Claim, drawing_order};
use crate::numeric::{Care, Decision, Ending, Estimate, Journal, Machine, Pace, Rounds, Runner, Sample};
use crate::syntax::Var;

/// So many trials are drawn afresh before any is varied. Their numbers are of one size, which is easier to read.
const FRESH_TRIALS: usize = 64;

/// How often a violation with more rounds than are easy to read is varied in the hope of fewer.
const SHORTENINGS: usize = 100;
const READABLE_ROUNDS: usize = 4;

pub struct Trials {
    machine: Machine,
    free: Vec<Var>,
    rng: Rng,
    count: usize,
    /// The least share of its margin that a run had left, and where that run started.
    nearest: Option<(f64, Vec<Estimate>)>,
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
        Some(Self {
            machine: Machine::new(claim, &free, &reducer(cancel)).ok()?,
            free,
            rng: Rng::with_seed(0),
            count: 0,
            nearest: None,
        })
    }

    /// The next run that seems to break the claim. Only `cancel` ends a search that finds none.
    pub fn next(&mut self, cancel: &Cancel) -> Result<Witness, Stopped> {
        loop {
            self.count += 1;
            // Most runs are short. Like Luby's restarts, one in 2^k is 2^k times as long.
            let length = 1 << self.count.trailing_zeros().min(9);
            let time = [2.0, 8.0, 32.0][self.rng.usize(..3)] * f64::from(length);
            let rounds = Rounds::AtMost(4 * length as usize);
            let pace = Pace { time, rounds, longest: 0.75, edge: 0.4, patience: 24, samples: 0, care: Care::Quick };
            let Some(start) = self.start(pace, cancel)? else { continue };
            let (run, ending) = Runner::new(&self.machine, start.clone(), pace, &mut self.rng, cancel).run()?;
            if matches!(ending, Ending::Violated) {
                let (start, run) = self.shortened(start, run, pace, cancel);
                return Ok(self.witness(&start, run));
            }
            let share = self.margin_left(&run);
            if self.nearest.as_ref().is_none_or(|(least, _)| share <= *least) {
                self.nearest = Some((share, start));
            }
        }
    }

    /// The shortest violation among variations of this one. In a long run, most rounds are idle ones that chance put there.
    fn shortened(
        &mut self,
        mut start: Vec<Estimate>,
        mut run: Journal,
        pace: Pace,
        cancel: &Cancel,
    ) -> (Vec<Estimate>, Journal) {
        for _ in 0..SHORTENINGS {
            if run.rounds <= READABLE_ROUNDS || self.count <= FRESH_TRIALS {
                break;
            }
            let pace = Pace { rounds: Rounds::AtMost(run.rounds - 1), longest: 0.95, ..pace };
            if let Ok(Some(other)) = Runner::new(&self.machine, start.clone(), pace, &mut self.rng, cancel).vary()
                && let Ok((shorter, Ending::Violated)) =
                    Runner::new(&self.machine, other.clone(), pace, &mut self.rng, cancel).run()
            {
                (start, run) = (other, shorter);
            }
        }
        (start, run)
    }

    fn witness(&self, start: &[Estimate], run: Journal) -> Witness {
        let value = |var: &Var| Some((var.clone(), exact(start[self.machine.layout.find(var)?].value)));
        let decided = |decision| match decision {
            Decision::Branch(first) => Decision::Branch(first),
            Decision::Number(number) => Decision::Number(exact(number)),
        };
        let decisions = run.decisions.into_iter().map(decided).collect();
        Witness {
            start: self.free.iter().filter_map(value).collect(),
            decisions,
            rounds: 0,
            precision: Precision::COARSE,
        }
    }

    fn start(&mut self, pace: Pace, cancel: &Cancel) -> Result<Option<Vec<Estimate>>, Stopped> {
        match self.nearest.as_ref().filter(|_| self.count > FRESH_TRIALS && self.rng.usize(..3) > 0) {
            Some((_, start)) => Runner::new(&self.machine, start.clone(), pace, &mut self.rng, cancel).vary(),
            None => {
                let unset = vec![Estimate::UNSET; self.machine.layout.vars.len()];
                Runner::new(&self.machine, unset, pace, &mut self.rng, cancel).set_up()
            }
        }
    }

    /// The least that a comparison of the postcondition kept of the gap that it had at the start.
    fn margin_left(&self, run: &Journal) -> f64 {
        let gaps = |sample: &Sample| {
            let mut gaps = Vec::new();
            self.machine.post.append_gaps(&sample.state, &mut gaps);
            gaps
        };
        let first = run.samples.first().map(gaps).unwrap_or_default();
        let shares =
            run.samples.iter().flat_map(|sample| gaps(sample).into_iter().zip(&first).map(|(now, first)| now / first));
        shares.filter(|share| *share > 0.0).fold(1.0, f64::min)
    }
}
