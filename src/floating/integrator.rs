//! The integrator, over the methods of the `ivp` crate.
//!
//! Those have fixed tolerances and expect values near 1. So a solution is followed in legs of a few steps, and each leg
//! measures every variable in a unit of its own size. That keeps the accuracy relative, from 1e-300 to 1e300.

use std::ops::ControlFlow;

use ivp::methods::{DOPRI5, RADAU};
use ivp::prelude::{ControlFlag, FirstOrderSystem, MatrixStorage, Status, StepInterpolant};
use ivp::solout::SolOut;

use super::step::{Curve, Method, Step};

/// The steps of the first leg and of the longest. Legs double, since sizes change most at the start.
const FIRST_LEG: usize = 8;
const LONGEST_LEG: usize = 256;

/// Stiffness is looked for only this far into a leg: the shorter legs have poor units.
const STIFFNESS_TEST: usize = 100;

/// A leg that tries this many steps is stuck. Shrinking a step over the whole range of `f64` takes about 900.
const MOST_TRIES: usize = 4000;

/// This many steps fit in a few hundred MB. The implicit method gets the last quarter, in case stiffness went unnoticed.
const MOST_STEPS: usize = 400_000;

/// In each quarter of them, errors may be so many times larger. That makes the steps four, and then ten times as long.
const HASTE: [f64; 4] = [1.0, 1e3, 1e5, 1e5];

/// No relative accuracy can be had where `t^6` leaves zero, so a variable at zero counts as this much of the smallest.
const NASCENT: f64 = 1e-30;

/// A first step that moves a variable by this many times its value would round that value away. It is tried again,
/// a thousand times shorter.
const DROWNING: f64 = 1e9;

/// A leg ends when a variable has grown to this many units, long before its square would overflow.
const OUTGROWN: f64 = 1e30;

/// A step that is a smaller part of the time than this has too few digits to be tried.
const SHORTEST: f64 = 1e-13;

pub trait System {
    fn rates(&self, values: &[f64], rates: &mut [f64]);

    /// The rounding errors of the rates. No step is shortened to get below them.
    fn noise(&self, values: &[f64]) -> Vec<f64> {
        vec![0.0; values.len()]
    }

    /// A time within `step` at which the rates may be unlike those at its ends. The step is tried again, up to there.
    fn overlooked(&self, _step: &Step) -> Option<f64> {
        None
    }
}

#[derive(Clone, Copy)]
pub struct Demand {
    /// The error of one step, relative to each variable.
    pub accuracy: f64,
    /// A smaller variable counts as this large.
    pub floor: f64,
    pub first_step: f64,
    pub horizon: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Horizon,
    /// The caller had seen enough.
    Halted,
    /// The solution blows up, or a rate loses its value.
    Stuck,
    OutOfSteps,
}

/// The system in the units of one leg. They are powers of two, so nothing is rounded.
struct Scaled<'a, S> {
    system: &'a S,
    units: &'a [f64],
}

impl<S: System> FirstOrderSystem for Scaled<'_, S> {
    fn derivative(&self, _: f64, scaled: &[f64], rates: &mut [f64]) {
        let values: Vec<_> = scaled.iter().zip(self.units).map(|(value, unit)| value * unit).collect();
        self.system.rates(&values, rates);
        rates.iter_mut().zip(self.units).for_each(|(rate, unit)| *rate /= unit);
    }
}

struct Integration<'a, S, F> {
    system: &'a S,
    demand: Demand,
    on_step: F,
    method: Method,
    time: f64,
    values: Vec<f64>,
    /// The largest size of each variable so far.
    peaks: Vec<f64>,
    stride: f64,
    steps: usize,
    /// Whether the next step replaces one that overlooked something. It is then kept, so that time goes on.
    is_retrying: bool,
    /// Of the current leg: the units, the absolute errors allowed, and the step with which it ends.
    units: Vec<f64>,
    slacks: Vec<f64>,
    last_step: usize,
    outcome: Option<Outcome>,
}

impl<S: System, F: FnMut(Step) -> ControlFlow<()>> SolOut for Integration<'_, S, F> {
    fn solout(&mut self, _: f64, to: &mut f64, end: &mut [f64], dense: Option<&StepInterpolant<'_>>) -> ControlFlag {
        let (from, to) = (self.time, *to);
        let Some(dense) = dense.filter(|_| to > from) else { return ControlFlag::Continue };
        let inner = [0.25, 0.5, 0.75].map(|fraction| {
            let mut values = vec![0.0; end.len()];
            dense.interpolate(from + fraction * (to - from), &mut values);
            values
        });
        let drowns = |((start, end), unit): ((&f64, &f64), &f64)| {
            start.abs() > self.demand.floor && (end * unit).abs() > DROWNING * start.abs()
        };
        if self.steps == 0 && self.values.iter().zip(&*end).zip(&self.units).any(drowns) {
            self.stride = (to - from) / 1e3;
            return ControlFlag::Interrupt;
        }
        let curve = |(index, unit): (usize, &f64)| {
            let [early, middle, late, last] = [&inner[0], &inner[1], &inner[2], &*end].map(|row| row[index] * unit);
            Curve::through([self.values[index], early, middle, late, last], self.slacks[index])
        };
        let accuracy = match self.method {
            Method::Explicit => self.demand.accuracy,
            // That is what Radau IIA makes of the tolerance, and its error between the ends of a step.
            Method::Implicit => self.demand.accuracy.powf(2.0 / 3.0) / 10.0,
        };
        let curves = self.units.iter().enumerate().map(curve).collect();
        let step = Step { from, to, curves, method: self.method, accuracy };
        if !std::mem::take(&mut self.is_retrying)
            && let Some(time) = self.system.overlooked(&step).filter(|time| time - from > SHORTEST * to)
        {
            (self.stride, self.is_retrying) = (time - from, true);
            return ControlFlag::Interrupt;
        }
        for (index, unit) in self.units.iter().enumerate() {
            self.values[index] = end[index] * unit;
            self.peaks[index] = self.peaks[index].max(self.values[index].abs());
        }
        (self.time, self.stride, self.steps) = (to, to - from, self.steps + 1);
        if step.curves.iter().any(|curve| !curve.at(1.0).is_finite()) {
            self.outcome = Some(Outcome::Stuck);
        } else if (self.on_step)(step).is_break() {
            self.outcome = Some(Outcome::Halted);
        }
        if self.outcome.is_some() || self.steps == self.last_step || end.iter().any(|value| value.abs() > OUTGROWN) {
            ControlFlag::Interrupt
        } else {
            ControlFlag::Continue
        }
    }
}

/// What the error of a step is compared with.
#[derive(Clone, Copy, PartialEq)]
enum Yardstick {
    Present,
    /// The largest size so far. It gets a variable past a kink at zero, where its present size would allow no step.
    Peak,
}

impl<S: System, F: FnMut(Step) -> ControlFlow<()>> Integration<'_, S, F> {
    /// Picks the units and the slacks of a leg, and returns its absolute tolerances, in those units.
    fn measure(&mut self, yardstick: Yardstick) -> Vec<f64> {
        let Demand { accuracy, floor, .. } = self.demand;
        let mut rates = vec![0.0; self.values.len()];
        self.system.rates(&self.values, &mut rates);
        // Until a step has been taken, the stride may be far too long to say anything about a variable.
        let reach = |value: f64| if self.steps > 0 || value == 0.0 { self.stride } else { 0.0 };
        let sizes: Vec<_> =
            self.values.iter().zip(rates).map(|(value, rate)| value.abs().max(rate.abs() * reach(*value))).collect();
        let smallest = sizes.iter().copied().filter(|size| *size > 0.0).reduce(f64::min).unwrap_or(1.0);
        let largest = self.peaks.iter().chain(&sizes).copied().fold(smallest, f64::max);
        let mut tolerances = Vec::with_capacity(sizes.len());
        for (index, noise) in self.system.noise(&self.values).into_iter().enumerate() {
            let (value, peak) = (self.values[index], self.peaks[index]);
            let slack = match yardstick {
                Yardstick::Present => (noise * reach(value)).max(0.0).min(accuracy * largest),
                Yardstick::Peak => accuracy * if peak > 0.0 { peak } else { largest },
            };
            let size = if sizes[index] > 0.0 { sizes[index] } else { smallest };
            let unit = size.max(slack / accuracy).max(floor).log2().floor().min(1023.0).exp2();
            let least = if value == 0.0 { floor.max(NASCENT * smallest) } else { floor };
            (self.units[index], self.slacks[index]) = (unit, slack);
            // A tolerance that underflows would turn the error of a constant into 0/0.
            tolerances.push((slack / unit).max(accuracy * (least / unit)).max(f64::MIN_POSITIVE));
        }
        tolerances
    }

    fn leg(&mut self, steps: usize, yardstick: Yardstick) -> Option<Status> {
        let absolute = self.measure(yardstick).into();
        let (Demand { accuracy, horizon, .. }, units) = (self.demand, self.units.clone());
        let start: Vec<_> = self.values.iter().zip(&units).map(|(value, unit)| value / unit).collect();
        let (scaled, relative) = (Scaled { system: self.system, units: &units }, vec![accuracy; units.len()].into());
        let (first_step, max_step) = (Some(self.stride.min((horizon - self.time) / 2.0)), Some(horizon / 8.0));
        self.last_step = self.steps + steps;
        let result = match self.method {
            Method::Explicit => {
                DOPRI5 { first_step, max_step, max_steps: MOST_TRIES, stiff_test: STIFFNESS_TEST, ..DOPRI5::default() }
                    .solve(&scaled, self.time, &start, horizon, relative, absolute, Some(self))
            }
            Method::Implicit => {
                let mass_storage = MatrixStorage::Identity;
                RADAU { first_step, max_step, max_steps: MOST_TRIES, mass_storage, ..RADAU::default() }.solve(
                    &scaled,
                    self.time,
                    &start,
                    horizon,
                    relative,
                    absolute,
                    Some(self),
                )
            }
        };
        result.ok().map(|result| result.status)
    }
}

/// Follows `system` from `start` at time 0, and hands each step to `on_step`.
pub fn integrate(
    system: &impl System,
    start: &[f64],
    demand: Demand,
    on_step: impl FnMut(Step) -> ControlFlow<()>,
) -> Outcome {
    let mut integration = Integration {
        system,
        demand,
        on_step,
        method: Method::Explicit,
        time: 0.0,
        values: start.to_vec(),
        peaks: start.iter().map(|value| value.abs()).collect(),
        stride: demand.first_step,
        steps: 0,
        is_retrying: false,
        units: vec![1.0; start.len()],
        slacks: vec![0.0; start.len()],
        last_step: 0,
        outcome: None,
    };
    let (mut steps, mut yardstick) = (FIRST_LEG, Yardstick::Present);
    while integration.steps < MOST_STEPS {
        let status = integration.leg(steps, yardstick);
        if let Some(outcome) = integration.outcome {
            return outcome;
        }
        integration.demand.accuracy = HASTE[(4 * integration.steps / MOST_STEPS).min(3)] * demand.accuracy;
        if status == Some(Status::ProbablyStiff) || integration.steps > MOST_STEPS / 4 * 3 {
            integration.method = Method::Implicit;
        }
        (steps, yardstick) = match status {
            // What is left is too short for a step.
            _ if integration.time >= demand.horizon * (1.0 - 32.0 * f64::EPSILON) => return Outcome::Horizon,
            Some(Status::UserInterrupt) if integration.steps == 0 => (steps, yardstick),
            Some(Status::UserInterrupt | Status::ProbablyStiff) => (LONGEST_LEG.min(2 * steps), Yardstick::Present),
            _ if yardstick == Yardstick::Peak => return Outcome::Stuck,
            // Enough steps to get from the shortest one to an ordinary one.
            _ => {
                integration.stride = integration.stride.max(1e3 * SHORTEST * integration.time);
                (4 * FIRST_LEG, Yardstick::Peak)
            }
        };
    }
    Outcome::OutOfSteps
}

#[cfg(test)]
mod tests {
    use super::*;

    impl System for fn(&[f64]) -> Vec<f64> {
        fn rates(&self, values: &[f64], rates: &mut [f64]) {
            rates.copy_from_slice(&self(values));
        }
    }

    /// The first variable at `time`.
    fn solution(system: fn(&[f64]) -> Vec<f64>, start: &[f64], time: f64) -> f64 {
        let demand = Demand { accuracy: 1e-12, floor: 1e-305, first_step: 0.1, horizon: time + 0.1 };
        let mut steps = Vec::new();
        let outcome = integrate(&system, start, demand, |step| {
            steps.push(step);
            ControlFlow::Continue(())
        });
        assert!(outcome == Outcome::Horizon);
        Step::covering(&steps, time).unwrap().at(time).next().unwrap()
    }

    #[test]
    fn the_accuracy_is_relative_at_every_size() {
        for (found, expected) in [
            (solution(|x| vec![-x[0]], &[1.0], 600.0), (-600.0_f64).exp()),
            (solution(|x| vec![x[0]], &[1e-200], 600.0), 1e-200 * 600.0_f64.exp()),
            (solution(|x| vec![x[1], -x[0]], &[0.0, 1e250], 10.0), 1e250 * 10.0_f64.sin()),
            (solution(|x| vec![x[1].powi(8), 1.0], &[0.0, 0.0], 0.01), 1e-18 / 9.0),
            (solution(|x| vec![(x[1] - 5.0).max(0.0), 1.0], &[0.0, 0.0], 7.0), 2.0),
            (solution(|x| vec![1e9 * (x[1] - x[0]), -x[1]], &[0.0, 1e-100], 3.0), 1e-100 * (-3.0_f64).exp()),
        ] {
            assert!((found / expected - 1.0).abs() < 1e-7, "{found:e} for {expected:e}");
        }
    }
}
