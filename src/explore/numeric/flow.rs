//! Integrates a differential equation up to the boundary of its domain, and finds moments along the way.
//!
//! The integrator is Dormand and Prince's, and Radau IIA takes over on stiff equations. Both give a dense output, on
//! which moments are located by bisection.

use ivp::methods::{DOPRI5, RADAU};
use ivp::prelude::{ControlFlag, DenseSegment, FirstOrderSystem, MatrixStorage, Status, StepInterpolant};
use ivp::solout::SolOut;

use super::{Condition, Layout, Quantity, ROUNDING};
use crate::cancel::{Cancel, Stopped};
use crate::error::Error;
use crate::syntax::Ode;

/// The integrator's tolerance, relative and absolute.
const ACCURACY: f64 = 1e-11;

/// A value this large has blown up.
pub const ENORMOUS: f64 = 1e100;

/// Conditions are looked at this many times in each step of the integrator.
const LOOKS: u32 = 4;

/// The domain is followed more closely than tests are, so that a test finds the state on the boundary.
const BOUNDARY: f64 = 1e-13;

/// The number without the noise in its last digits.
pub fn snapped(value: f64) -> f64 {
    let scale = 10_f64.powf(10.0 - value.abs().max(1.0).log10().ceil());
    let round = (value * scale).round() / scale + 0.0;
    if (round - value).abs() * scale < 0.02 { round } else { value }
}

pub struct Flow {
    rates: Vec<(usize, Quantity)>,
    pub domain: Condition,
}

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

/// A solution from time 0 to `duration`.
pub struct Path<'a> {
    flow: &'a Flow,
    start: Vec<f64>,
    segments: Vec<DenseSegment>,
    pub duration: f64,
    pub limit: Limit,
}

struct System<'a>(&'a Flow, &'a [f64]);

impl FirstOrderSystem for System<'_> {
    fn derivative(&self, _: f64, values: &[f64], rates: &mut [f64]) {
        let state = self.0.placed(self.1, values);
        rates.iter_mut().zip(&self.0.rates).for_each(|(rate, (_, term))| *rate = term.value(&state));
    }
}

struct Recorder<'a, 'b> {
    path: Path<'a>,
    cancel: &'b Cancel,
    stopped: Result<(), Stopped>,
}

impl SolOut for Recorder<'_, '_> {
    fn solout(
        &mut self,
        from: f64,
        to: &mut f64,
        values: &mut [f64],
        step: Option<&StepInterpolant<'_>>,
    ) -> ControlFlag {
        let Some(step) = step else { return ControlFlag::Continue };
        let path = &mut self.path;
        if values.iter().any(|value| value.is_nan() || value.abs() > ENORMOUS) {
            return ControlFlag::Interrupt;
        }
        path.segments.push(step.to_segment());
        path.duration = *to;
        let domain = &path.flow.domain;
        if let Some((inside, _)) = path.failure(from, *to, domain, &|state| domain.truth(state, BOUNDARY) != Some(true))
        {
            (path.duration, path.limit) = (inside, Limit::Boundary);
            return ControlFlag::Interrupt;
        }
        self.stopped = self.cancel.spend(4 + values.len() as u64);
        if self.stopped.is_err() { ControlFlag::Interrupt } else { ControlFlag::Continue }
    }
}

impl Flow {
    /// `ode` has equations only.
    pub fn new(ode: &Ode, layout: &mut Layout, cancel: &Cancel) -> Result<Self, Error> {
        let rates = ode.rates.iter().map(|rate| Ok((layout.slot(&rate.var), layout.quantity(&rate.term)?)));
        Ok(Self { rates: rates.collect::<Result<_, Error>>()?, domain: layout.condition(&ode.domain, cancel)? })
    }

    fn placed(&self, start: &[f64], values: &[f64]) -> Vec<f64> {
        let mut state = start.to_vec();
        self.rates.iter().zip(values).for_each(|((slot, _), value)| state[*slot] = *value);
        state
    }

    /// Follows the equations from `start`, which lies in the domain, for at most `horizon`.
    pub fn integrate(&self, start: &[f64], horizon: f64, cancel: &Cancel) -> Result<Path<'_>, Stopped> {
        let empty =
            || Path { flow: self, start: start.to_vec(), segments: vec![], duration: 0.0, limit: Limit::Horizon };
        if let Some((slot, _)) = self.rates.iter().find(|(_, rate)| !rate.value(start).is_finite()) {
            return Ok(Path { limit: Limit::Undefined(*slot), ..empty() });
        }
        if horizon <= ROUNDING {
            return Ok(empty());
        }
        let values: Vec<_> = self.rates.iter().map(|(slot, _)| start[*slot]).collect();
        let (system, accuracy) = (System(self, start), || ACCURACY.into());
        let mut recorder = Recorder { path: empty(), cancel, stopped: Ok(()) };
        let explicit = DOPRI5 { max_step: Some(horizon / 8.0), first_step: Some(horizon / 64.0), ..DOPRI5::default() };
        let result = explicit.solve(&system, 0.0, &values, horizon, accuracy(), accuracy(), Some(&mut recorder));
        let mut status = result.map(|result| result.status).ok();
        if matches!(status, Some(Status::ProbablyStiff | Status::NeedLargerNMax)) {
            recorder.path = empty();
            let result = RADAU { mass_storage: MatrixStorage::Identity, ..RADAU::default() }.solve(
                &system,
                0.0,
                &values,
                horizon,
                accuracy(),
                accuracy(),
                Some(&mut recorder),
            );
            status = result.map(|result| result.status).ok();
        }
        recorder.stopped?;
        let mut path = recorder.path;
        if path.limit == Limit::Horizon && status != Some(Status::Success) {
            path.limit = if status == Some(Status::NeedLargerNMax) { Limit::Steps } else { path.breakdown() };
        }
        Ok(path)
    }
}

/// The last time at which `is_past` does not hold and the first at which it does.
fn bisect(mut before: f64, mut after: f64, is_past: impl Fn(f64) -> bool) -> (f64, f64) {
    for _ in 0..52 {
        let middle = before.midpoint(after);
        *(if is_past(middle) { &mut after } else { &mut before }) = middle;
    }
    (before, after)
}

impl Path<'_> {
    pub fn at(&self, time: f64) -> Vec<f64> {
        let index = self.segments.partition_point(|segment| segment.bounds().1 < time);
        match self.segments.get(index).or(self.segments.last()) {
            Some(segment) if time > 0.0 => {
                let mut values = vec![0.0; self.flow.rates.len()];
                segment.interpolate(time, &mut values);
                self.flow.placed(&self.start, &values)
            }
            _ => self.start.clone(),
        }
    }

    /// The state at which to go on after `time`: without noise, if that keeps it in the domain.
    pub fn end_state(&self, time: f64) -> Vec<f64> {
        let state = self.at(time);
        let mut round = state.clone();
        self.flow.rates.iter().for_each(|(slot, _)| round[*slot] = snapped(round[*slot]));
        if self.flow.domain.truth(&round, BOUNDARY) == Some(true) { round } else { state }
    }

    /// Why the integrator could not go on from the last state.
    fn breakdown(&self) -> Limit {
        let state = self.at(self.duration);
        let growth = |slot: usize| state[slot].abs() / self.start[slot].abs().max(1.0);
        let slots = self.flow.rates.iter().map(|(slot, _)| *slot);
        let largest = slots.max_by(|one, other| growth(*one).total_cmp(&growth(*other)));
        // A rate that is about to lose its value has lost it a moment later. NaN sorts above every number.
        let ahead: Vec<_> =
            self.flow.rates.iter().map(|(slot, rate)| state[*slot] + 1e-6 * rate.value(&state)).collect();
        let ahead = self.flow.placed(&state, &ahead);
        let speed = |(_, rate): &&(usize, Quantity)| {
            [&state, &ahead].map(|state| rate.value(state).abs()).iter().sum::<f64>().abs()
        };
        let fastest = self.flow.rates.iter().max_by(|one, other| speed(one).total_cmp(&speed(other)));
        match (largest, fastest) {
            (Some(slot), _) if growth(slot) > 1e3 => Limit::BlowUp(slot),
            (_, Some((slot, _))) => Limit::Undefined(*slot),
            _ => Limit::Steps,
        }
    }

    /// The times in `from..to` at which one of the `gaps` clearly changes its sign, ascending.
    pub fn crossings(&self, from: f64, to: f64, gaps: &dyn Fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
        let (before, after) = (gaps(&self.at(from)), gaps(&self.at(to)));
        let crosses = |index: &usize| {
            before[*index] * after[*index] < 0.0 && before[*index].abs().min(after[*index].abs()) > 1e-6
        };
        let locate = |index: usize| bisect(from, to, |time| gaps(&self.at(time))[index] * before[index] <= 0.0).1;
        let mut times: Vec<_> = (0..before.len()).filter(crosses).map(locate).collect();
        times.sort_by(f64::total_cmp);
        times
    }

    /// The times just before and at the first failure of `condition` in one step of the integrator.
    fn failure(&self, from: f64, to: f64, condition: &Condition, fails: &dyn Fn(&[f64]) -> bool) -> Option<(f64, f64)> {
        let gaps = |state: &[f64]| {
            let mut gaps = Vec::new();
            condition.gaps(state, &mut gaps);
            gaps
        };
        let mut good = from;
        for look in 1..=LOOKS {
            let end = from + (to - from) * f64::from(look) / f64::from(LOOKS);
            // Between two looks it may fail and recover, but only where a gap is zero or between two such moments.
            let mut moments = self.crossings(good, end, &gaps);
            moments.push(end);
            let mut touch = None;
            for moment in moments {
                if let Some(bad) = [good.midpoint(moment), moment].into_iter().find(|time| fails(&self.at(*time))) {
                    return Some(touch.unwrap_or_else(|| bisect(good, bad, |time| fails(&self.at(time)))));
                }
                if touch.is_some() {
                    return touch;
                }
                if moment < end && condition.truth(&self.at(moment), ROUNDING) == Some(false) {
                    touch = Some((good.max(moment - 1e-7), moment));
                }
                good = moment;
            }
        }
        None
    }

    /// The first time up to `until` at which `condition` fails. Near-misses count only if `fails` says so.
    pub fn first_failure(&self, until: f64, condition: &Condition, fails: &dyn Fn(&[f64]) -> bool) -> Option<f64> {
        if fails(&self.start) {
            return Some(0.0);
        }
        let steps = self.segments.iter().map(DenseSegment::bounds).take_while(|(from, _)| *from < until);
        steps.into_iter().find_map(|(from, to)| self.failure(from, to.min(until), condition, fails)).map(|(_, bad)| bad)
    }

    /// How many steps the integrator took.
    pub fn steps(&self) -> usize {
        self.segments.len()
    }
}
