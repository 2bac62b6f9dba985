//! How long a run lasts, and how it ends.

use super::flow::Care;
use crate::syntax::{Program, Var};

/// The rounds of a loop in which no time can pass, unless a number is given.
pub const TIMELESS_ROUNDS: usize = 100;

/// Progress is judged over this many rounds. Chance hardly makes so many idle ones in a row.
const WINDOW: usize = 1000;

/// A run that would need more rounds than this to use up its time is given up. They take a few minutes.
const MOST_ROUNDS: usize = 10_000_000;

/// In an inner loop, this many decisions count as a round.
const DECISIONS_PER_ROUND: usize = 1000;

#[derive(Clone, Copy)]
pub enum Rounds {
    AtMost(usize),
    /// As many as it takes to reach the time limit, unless time stands still or crawls.
    WhileTimePasses,
}

/// How long a run lasts, and how bold it is.
#[derive(Clone, Copy)]
pub struct Pace {
    pub time: f64,
    pub rounds: Rounds,
    /// The chance that an evolution lasts as long as it can.
    pub longest: f64,
    /// The chance that a draw lands on a bound.
    pub edge: f64,
    /// How many failed tests a run may meet without getting any further.
    pub patience: usize,
    /// About how many states to record along the evolutions.
    pub samples: usize,
    pub care: Care,
}

pub enum Ending {
    Finished,
    OutOfTime,
    OutOfRounds,
    /// The last `rounds` rounds took only so much `time`.
    Stalled {
        rounds: usize,
        time: f64,
    },
    Violated,
    /// No way was found past this statement. `true` if the run may end where its last round did.
    Blocked(Program, bool),
    BlowUp(Var, Program),
    Undefined(Var, Program),
    TooFine(Program),
}

/// Says whether a loop may have another round.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    /// The rounds since the window began, and the time at which it did.
    rounds: usize,
    since: f64,
}

impl Pace {
    /// What is left of the time. A sum of durations may miss the limit by its rounding errors.
    pub fn left(&self, time: f64) -> f64 {
        if time >= self.time * (1.0 - 1e-10) { 0.0 } else { self.time - time }
    }
}

impl Progress {
    /// For the outermost loop, which has had `rounds` rounds.
    pub fn of_outer(&mut self, pace: &Pace, time: f64, rounds: usize) -> Option<Ending> {
        self.round(pace, time, WINDOW, |most| rounds >= most)
    }

    /// For a loop that cannot be left yet. It may well count for long between two evolutions, so its window is wider.
    pub fn of_inner(&mut self, pace: &Pace, time: f64, decisions: usize) -> Option<Ending> {
        self.round(pace, time, TIMELESS_ROUNDS * WINDOW, |most| decisions > most.saturating_mul(DECISIONS_PER_ROUND))
    }

    fn round(&mut self, pace: &Pace, time: f64, window: usize, exceeds: impl Fn(usize) -> bool) -> Option<Ending> {
        if pace.left(time) == 0.0 {
            return Some(Ending::OutOfTime);
        } else if let Rounds::AtMost(most) = pace.rounds {
            return exceeds(most).then_some(Ending::OutOfRounds);
        }
        if self.rounds == window {
            let passed = time - self.since;
            if passed * (MOST_ROUNDS as f64) < pace.time * window as f64 {
                return Some(Ending::Stalled { rounds: window, time: passed.max(0.0) });
            }
            self.rounds = 0;
        }
        if self.rounds == 0 {
            self.since = time;
        }
        self.rounds += 1;
        None
    }
}
