//! The steps that may take long, run in rounds under growing budgets until one decides.

use crate::algebra::Point;
use crate::arithmetic::work::{Turn, Work};
use crate::cancel::Stopped;

/// The budget of a portfolio's first round, and the factor by which it grows.
pub const FIRST_BUDGET: u64 = 2000;
const GROWTH: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Certificate,
    Sampling,
    Descent,
    /// The covering, under the variable order with this number.
    Covering(usize),
    /// The covering, under orders not tried before.
    Reordering,
    Substitution,
    Relevant,
    Split,
    /// The split, with one large disjunction left out.
    Omission,
    Instances,
    Projection,
}

impl Step {
    /// Its part of a round, for a problem with so many variables.
    fn share(self, variables: usize) -> u64 {
        match self {
            Self::Split | Self::Instances | Self::Projection => 8,
            Self::Relevant => 4,
            // It has at most a third of the cases of the split, and so is likelier to end first.
            Self::Omission => 32,
            Self::Covering(0) if variables <= 2 => 16,
            Self::Covering(_) if variables <= 3 => 3,
            _ => 1,
        }
    }
}

pub enum Progress {
    Decided(Option<Point>),
    /// More budget may help.
    Undecided,
    Exhausted,
}

/// The first decision that one of the steps comes to. `take` runs a step with its state, which starts at 0 and is kept
/// between rounds, and with the budget of the round.
pub fn run(
    steps: &[Step],
    variables: usize,
    work: &Work,
    take: impl Fn(Step, &mut usize, u64, &Work) -> Result<Progress, Stopped>,
) -> Result<Option<Point>, Stopped> {
    let mut steps: Vec<_> = steps.iter().map(|&step| (step, 0)).collect();
    let mut budget = FIRST_BUDGET;
    loop {
        let mut remaining = Vec::new();
        for (step, mut state) in steps {
            match work
                .turn(budget.saturating_mul(step.share(variables)), |work| take(step, &mut state, budget, work))?
            {
                Turn::Ended(Progress::Decided(answer)) => return Ok(answer),
                Turn::Ended(Progress::Exhausted) | Turn::TooLarge => {}
                Turn::Ended(Progress::Undecided) | Turn::Unfinished => remaining.push((step, state)),
            }
        }
        // The covering was too large under the best orders, and there is no end to the others.
        if remaining.iter().all(|entry| entry.0 == Step::Reordering) {
            return Err(Stopped::TooLarge);
        }
        (steps, budget) = (remaining, budget.saturating_mul(GROWTH));
    }
}
