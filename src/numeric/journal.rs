//! What a run records: its decisions, and as many of its states as are worth keeping.

use super::estimate::{Estimate, Grain};

/// Beyond this many states, which take about 40 MB, rounds are left out evenly.
const MOST_SAMPLES: usize = 200_000;

/// How one nondeterministic step was resolved.
#[derive(Clone, Debug, PartialEq)]
pub enum Decision<N> {
    /// `true` takes the left side of a choice, or another round of a loop.
    Branch(bool),
    /// The value for an `x:=*`, or the duration of an evolution.
    Number(N),
}

#[derive(Clone)]
pub struct Sample {
    pub time: f64,
    pub state: Vec<f64>,
    /// Whether an evolution or a round ends here.
    pub is_event: bool,
}

#[derive(Default)]
pub struct Journal {
    pub samples: Vec<Sample>,
    pub decisions: Vec<Decision<f64>>,
    pub rounds: usize,
    /// The slot of the first variable that underflowed.
    pub faint: Option<usize>,
    /// The first time at which the postcondition seemed false, but the errors were too large to tell.
    pub doubt: Option<f64>,
    /// How often the states were thinned out. Each time, the rounds that are kept move twice as far apart.
    thinnings: u32,
    /// The number of states up to the last round that is kept.
    settled: usize,
}

impl Journal {
    /// Whether there are so many states that those along a short evolution would add nothing to a plot.
    pub fn is_crowded(&self) -> bool {
        self.samples.len() > MOST_SAMPLES / 2
    }

    pub fn record(&mut self, time: f64, state: &[Estimate], is_event: bool) {
        self.faint = self.faint.or_else(|| state.iter().position(|number| number.grain == Grain::Faint));
        let shown = || state.iter().map(|number| number.shown());
        let same = |one: &[f64]| one.iter().zip(shown()).all(|(one, other)| one.to_bits() == other.to_bits());
        match self.samples.last_mut() {
            Some(last) if last.time == time && same(&last.state) => last.is_event |= is_event,
            _ => self.samples.push(Sample { time, state: shown().collect(), is_event }),
        }
    }

    /// Records the state between two rounds of the outermost loop. The run never backs up beyond it.
    pub fn record_round(&mut self, time: f64, state: &[Estimate]) {
        if self.thinnings > 0 {
            self.samples.truncate(self.settled);
        }
        if self.samples.len() > MOST_SAMPLES {
            self.samples.retain(|sample| sample.is_event);
            let per_round = self.samples.len().div_ceil((self.rounds >> self.thinnings) + 1).max(1);
            self.samples = std::mem::take(&mut self.samples).into_iter().step_by(2 * per_round).collect();
            (self.thinnings, self.settled) = (self.thinnings + 1, self.samples.len());
        }
        self.record(time, state, true);
        if self.rounds.trailing_zeros() >= self.thinnings {
            self.settled = self.samples.len();
        }
    }
}
