//! Follows a differential equation up to the boundary of its domain.

use std::cell::RefCell;
use std::ops::ControlFlow;

use super::estimate::Estimate;
use super::flow::{Care, EXACT_DEGREE, Equation, Flow};
use super::kink::Kink;
use super::path::{Path, SHADOW_SHARE};
use super::watch::{Moment, Patrol};
use crate::cancel::{Cancel, Stopped};
use crate::floating::{Demand, Outcome, Step, System, integrate};

/// Why an integration ended.
#[derive(Clone, Copy, PartialEq)]
pub enum Limit {
    Horizon,
    Boundary,
    /// The variable in this slot grows without bound.
    BlowUp(usize),
    /// The rate of the variable in this slot has no value.
    Undefined(usize),
    /// The integrator ran out of steps.
    Steps,
}

/// A path, as far as it goes.
pub struct Course<'a> {
    pub path: Path<'a>,
    pub end: Moment,
    pub limit: Limit,
}

/// The flow, with values for the variables that do not evolve.
struct Placed<'a> {
    flow: &'a Flow,
    state: RefCell<Vec<f64>>,
    /// Those that no step may jump over.
    kinks: Vec<Kink<'a>>,
}

impl<'a> Placed<'a> {
    fn new(flow: &'a Flow, state: impl Iterator<Item = f64>, care: Care) -> Self {
        Self {
            flow,
            state: RefCell::new(state.collect()),
            kinks: if care == Care::Close { flow.kinks() } else { vec![] },
        }
    }

    fn start(&self) -> Vec<f64> {
        self.flow.slots().map(|slot| self.state.borrow()[slot]).collect()
    }

    fn evaluate<T>(&self, values: &[f64], on_state: impl FnOnce(&[f64]) -> T) -> T {
        let mut state = self.state.borrow_mut();
        self.flow.slots().zip(values).for_each(|(slot, value)| state[slot] = *value);
        on_state(&state)
    }
}

impl System for Placed<'_> {
    fn rates(&self, values: &[f64], rates: &mut [f64]) {
        self.evaluate(values, |state| {
            rates.iter_mut().zip(&self.flow.equations).for_each(|(rate, equation)| *rate = equation.rate.value(state));
        });
    }

    fn noise(&self, values: &[f64]) -> Vec<f64> {
        let state: Vec<_> = self.evaluate(values, |state| state.iter().copied().map(Estimate::rounded).collect());
        let noise = |equation: &Equation| Some(equation.rate.evaluate(&state).error).filter(|error| error.is_finite());
        self.flow.equations.iter().map(|equation| noise(equation).unwrap_or(0.0)).collect()
    }

    fn overlooked(&self, step: &Step) -> Option<f64> {
        self.kinks.iter().filter_map(|kink| self.flow.skipped_case(*kink, step, &self.state.borrow())).reduce(f64::min)
    }
}

impl Flow {
    /// Follows the equations from `start`, which lies in the domain, for at most `horizon`.
    pub fn follow(&self, start: &[Estimate], horizon: f64, care: Care, cancel: &Cancel) -> Result<Course<'_>, Stopped> {
        let (mut path, mut end) = (Path::new(self, start, care), Moment { time: 0.0, state: start.to_vec() });
        if let Some(equation) = self.equations.iter().find(|one| !one.rate.evaluate(start).value.is_finite()) {
            let is_overflow = equation.rate.evaluate(start).value.is_infinite();
            let limit = if is_overflow { Limit::BlowUp(equation.slot) } else { Limit::Undefined(equation.slot) };
            return Ok(Course { path, end, limit });
        } else if horizon <= 0.0 {
            return Ok(Course { path, end, limit: Limit::Horizon });
        }
        // Rounding errors grow with the step, so even a distant horizon is approached from a short one.
        let first_step = (horizon / 64.0).min(1.0);
        let demand = Demand { accuracy: care.accuracy(), floor: care.floor(), first_step, horizon };
        let system = Placed::new(self, start.iter().map(|number| number.value), care);
        let (mut patrol, mut exit) = (Patrol::default(), Ok(None));
        let outcome = integrate(&system, &system.start(), demand, |step| {
            if step.at(step.to).any(|value| value.abs() > care.ceiling()) {
                return ControlFlow::Break(());
            }
            path.push(step);
            exit = cancel.spend(4 + self.equations.len() as u64).and_then(|()| patrol.exit(&path, cancel));
            if matches!(exit, Ok(None)) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        let exit = exit?;
        let reached = path.steps.last().map_or(0.0, |step| step.to);
        let (time, limit) = match (&exit, outcome) {
            (Some(exit), _) => (exit.time, Limit::Boundary),
            (None, Outcome::Horizon) => (horizon, Limit::Horizon),
            (None, Outcome::OutOfSteps) => (reached, Limit::Steps),
            (None, Outcome::Halted | Outcome::Stuck) => (reached, self.breakdown(&path, reached, care)),
        };
        if care == Care::Close && time > 0.0 && self.equations.iter().any(|one| one.degree > EXACT_DEGREE) {
            self.add_shadow(&mut path, time, demand, cancel)?;
        }
        let rest = path.resting_state(time);
        end = exit.unwrap_or_else(|| Moment { time, state: rest.clone() });
        end.state.iter_mut().zip(rest).for_each(|(number, rest)| number.error = number.error.max(rest.error));
        Ok(Course { path, end, limit })
    }

    fn add_shadow(&self, path: &mut Path<'_>, until: f64, demand: Demand, cancel: &Cancel) -> Result<(), Stopped> {
        let system =
            Placed::new(self, path.start.iter().map(|number| number.value + number.error / SHADOW_SHARE), Care::Close);
        integrate(&system, &system.start(), Demand { accuracy: 10.0 * demand.accuracy, ..demand }, |step| {
            let is_enough = step.to >= until || cancel.spend(1).is_err();
            path.shadow.push(step);
            if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        cancel.spend(1)
    }

    /// Why the integrator could not go on from the state at `time`.
    fn breakdown(&self, path: &Path<'_>, time: f64, care: Care) -> Limit {
        let state = path.at(time);
        let growth = |slot: usize| state[slot].abs() / path.start[slot].value.abs().clamp(1.0, care.ceiling() / 1e6);
        let largest = self.slots().max_by(|one, other| growth(*one).total_cmp(&growth(*other)));
        // A rate that is about to lose its value has lost it a moment later. NaN sorts above every number.
        let mut ahead = state.clone();
        self.equations.iter().for_each(|equation| ahead[equation.slot] += 1e-6 * equation.rate.value(&state));
        let speed =
            |equation: &&Equation| (equation.rate.value(&state).abs() + equation.rate.value(&ahead).abs()).abs();
        match (largest, self.equations.iter().max_by(|one, other| speed(one).total_cmp(&speed(other)))) {
            (Some(slot), _) if growth(slot) > 1e3 => Limit::BlowUp(slot),
            (_, Some(fastest)) => Limit::Undefined(fastest.slot),
            _ => Limit::Steps,
        }
    }
}

impl Course<'_> {
    /// The moment at `time`, from which a run can go on.
    pub fn moment(&self, time: f64) -> Moment {
        if time < self.end.time { Moment { time, state: self.path.resting_state(time) } } else { self.end.clone() }
    }
}
