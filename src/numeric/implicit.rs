//! An implicit function in floating point. Its equation is followed once, and further when a value calls for it.

use std::cell::RefCell;
use std::ops::ControlFlow;

use super::elementary::Smooth;
use crate::floating::{Demand, Outcome, Step, System, integrate};
use crate::syntax::Builtin;

/// The solution is taken to end after so many steps.
const MOST_STEPS: usize = 50_000;
/// The error of one step, and that of a value between the ends of a step.
const STEP_ERROR: f64 = 1e-13;
const VALUE_ERROR: f64 = 1e-10;
/// The range over an interval is taken from so many parts of it.
const PARTS: u32 = 8;

/// What is known of the solution in one direction of time.
#[derive(Default)]
struct Half {
    steps: Vec<Step>,
    /// It has been followed for this long, unless it ended earlier.
    horizon: f64,
}

/// The solution forwards and backwards, for the `constants` that it was last asked about.
#[derive(Default)]
pub struct Memory {
    constants: Vec<f64>,
    halves: [Half; 2],
}

/// One variable of a solution, as a function of time.
pub struct Solution<'a> {
    pub index: usize,
    pub constants: Vec<f64>,
    /// The time comes last.
    pub start: Vec<f64>,
    /// Gives NaN where the equation is not smooth.
    pub rates: &'a dyn Fn(&[f64], &mut [f64]),
    pub memory: &'a RefCell<Memory>,
}

struct Directed<'a>(&'a Solution<'a>, f64);

impl System for Directed<'_> {
    fn rates(&self, values: &[f64], rates: &mut [f64]) {
        (self.0.rates)(values, rates);
        rates.iter_mut().for_each(|rate| *rate *= self.1);
    }
}

impl Solution<'_> {
    fn followed(&self, direction: f64, horizon: f64) -> Half {
        let (mut steps, demand) =
            (Vec::new(), Demand { accuracy: STEP_ERROR, floor: 1e-100, first_step: 1e-3, horizon });
        let outcome = integrate(&Directed(self, direction), &self.start, demand, |step| {
            steps.push(step);
            if steps.len() < MOST_STEPS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        Half { steps, horizon: if outcome == Outcome::Horizon { horizon } else { f64::INFINITY } }
    }
}

impl Smooth for Solution<'_> {
    fn at(&self, time: f64) -> f64 {
        let elapsed = time - self.start[self.start.len() - 1];
        if elapsed == 0.0 {
            return self.start[self.index];
        } else if !elapsed.is_finite() || self.start.iter().chain(&self.constants).any(|value| !value.is_finite()) {
            return f64::NAN;
        }
        let mut memory = self.memory.borrow_mut();
        if memory.constants != self.constants {
            *memory = Memory { constants: self.constants.clone(), ..Memory::default() };
        }
        let half = &mut memory.halves[usize::from(elapsed < 0.0)];
        if elapsed.abs() >= half.horizon {
            *half = self.followed(elapsed.signum(), 2.0 * elapsed.abs().max(1.0));
        }
        let step = Step::covering(&half.steps, elapsed.abs());
        step.map_or(f64::NAN, |step| step.curves[self.index].at(step.fraction(elapsed.abs())))
    }

    fn range(&self, low: f64, high: f64) -> (f64, f64) {
        let values: Vec<_> =
            (0..=PARTS).map(|part| self.at(low + (high - low) * f64::from(part) / f64::from(PARTS))).collect();
        if values.iter().any(|value| value.is_nan()) {
            return (f64::NAN, f64::NAN);
        }
        // An extreme between two samples is off by less than their second difference.
        let bend = values.windows(3).map(|near| (near[0] - 2.0 * near[1] + near[2]).abs()).fold(0.0, f64::max);
        let extreme = |pick| values.iter().copied().fold(values[0], pick);
        (extreme(f64::min as fn(f64, f64) -> f64) - bend, extreme(f64::max) + bend)
    }

    fn accuracy(&self) -> f64 {
        VALUE_ERROR
    }

    fn builtin(&self) -> Option<&Builtin> {
        None
    }
}
