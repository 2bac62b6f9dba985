//! The solution of one evolution: its state at any time, with estimates of the errors.

use super::enclosure::Enclosure;
use super::estimate::{Estimate, Grain, MOST_DRIFT, SMALLEST};
use super::flow::{Care, EXACT_DEGREE, Flow};
use super::number::Number;
use crate::floating::{Curve, Method, Step};

/// The second solution is ten times less accurate, so the first is off by less than this part of their distance.
pub const SHADOW_SHARE: f64 = 0.25;

/// The relative error of a curve between the ends of its step, from rounding alone.
const FITTING: f64 = 8.0 * f64::EPSILON;

/// What is known of one variable along one step, besides its curve.
#[derive(Clone, Copy)]
struct Doubt {
    /// The errors at the two ends.
    errors: [f64; 2],
    /// The part of the error that does not grow with the variable.
    inherited: f64,
    size: f64,
    /// The sign that it had when it was last large enough to have one.
    sign: f64,
    grain: Grain,
    /// Whether its rate has been zero all along.
    is_still: bool,
}

pub struct Path<'a> {
    pub flow: &'a Flow,
    pub start: Vec<Estimate>,
    pub steps: Vec<Step>,
    /// For each step, and each variable that evolves.
    doubts: Vec<Vec<Doubt>>,
    /// A less accurate solution from a nearby start, if there is one. It shows how the equations magnify errors.
    pub shadow: Vec<Step>,
    care: Care,
    /// The relative error that the steps so far have piled up.
    drift: f64,
}

impl<'a> Path<'a> {
    pub fn new(flow: &'a Flow, start: &[Estimate], care: Care) -> Self {
        Self { flow, start: start.to_vec(), steps: vec![], doubts: vec![], shadow: vec![], care, drift: 0.0 }
    }

    fn first_doubts(&self) -> Vec<Doubt> {
        let doubt = |slot: usize| {
            let Estimate { value, error, grain } = self.start[slot];
            Doubt { errors: [error; 2], inherited: error, size: value.abs(), sign: value, grain, is_still: true }
        };
        self.flow.slots().map(doubt).collect()
    }

    /// The state at the end of `step`, with the errors that `error` gives for each variable that evolves.
    fn end_of(&self, step: &Step, doubts: &[Doubt], error: impl Fn(&Curve, &Doubt) -> f64) -> Vec<Estimate> {
        let mut end = self.start.clone();
        for ((slot, curve), doubt) in self.flow.slots().zip(&step.curves).zip(doubts) {
            let value = curve.at(1.0);
            let grain = if doubt.grain == Grain::Faint && value == 0.0 { Grain::Blurred } else { doubt.grain };
            end[slot] = Estimate { value, error: error(curve, doubt), grain };
        }
        end
    }

    pub fn push(&mut self, step: Step) {
        let mut doubts = self.doubts.last().cloned().unwrap_or_else(|| self.first_doubts());
        // The accuracy holds between the ends of a step. The end itself is of a higher order, and far better.
        self.drift += step.accuracy / 16.0;
        let truncation = (10.0 * step.accuracy + self.drift).max(self.care.least_error());
        // The implicit method solves for its steps only roughly, which does no harm to a clock.
        let exact_degree = if step.method == Method::Explicit { EXACT_DEGREE } else { 1 };
        let mut end = self.end_of(&step, &doubts, |_, doubt| doubt.errors[1]);
        // Where variables feed each other, only this much of their errors is passed on. More would grow exponentially.
        let fresh = self.end_of(&step, &doubts, |curve, doubt| doubt.errors[1].min(truncation * curve.size()));
        for ((equation, curve), doubt) in self.flow.equations.iter().zip(&step.curves).zip(&mut doubts) {
            let (first, size) = (curve.coefficients[0], curve.size());
            let (error, grain) = if equation.degree <= exact_degree {
                let rate = equation.rate.evaluate(&end);
                doubt.is_still &= rate.value == 0.0 && curve.travel() == 0.0;
                let rounding = if doubt.is_still { 0.0 } else { f64::EPSILON * (size / 2.0 + 4.0 * curve.travel()) };
                doubt.inherited = doubt.errors[1] + rounding + step.length() * rate.error.max(0.0);
                (doubt.inherited, if doubt.grain == Grain::Sharp { rate.grain } else { Grain::Blurred })
            } else {
                doubt.is_still &= size == 0.0;
                doubt.inherited = (doubt.inherited * (size / doubt.size).min(1.0)).max(10.0 * curve.slack);
                // A rate that is mostly noise, such as `x^2+y^2-1` on a circle, adds up to noise.
                let rate = (self.care == Care::Close).then(|| equation.rate.evaluate(&fresh));
                if let Some(rate) = rate.filter(|rate| !rate.has_certain_sign() && rate.error.is_finite()) {
                    doubt.inherited += step.length() * rate.error;
                }
                let own = if doubt.is_still { 0.0 } else { truncation * size.max(self.care.floor()) };
                (doubt.inherited + own, Grain::Blurred)
            };
            if first.abs() >= SMALLEST || doubt.sign == 0.0 {
                doubt.sign = if first == 0.0 { curve.at(1.0) } else { first };
            }
            let is_faint = size < SMALLEST && doubt.sign != 0.0 && self.care == Care::Close;
            doubt.grain = if is_faint || (doubt.grain == Grain::Faint && size <= error) {
                Grain::Faint
            } else if grain == Grain::Sharp {
                Grain::Sharp
            } else {
                Grain::Blurred
            };
            (doubt.errors, doubt.size) = ([doubt.errors[1], error], size);
            end[equation.slot].error = error;
        }
        self.steps.push(step);
        self.doubts.push(doubts);
    }

    /// The indices of the steps that begin before `time`.
    pub fn steps_until(&self, time: f64) -> std::ops::Range<usize> {
        0..self.steps.partition_point(|step| step.from < time)
    }

    fn index(&self, time: f64) -> Option<usize> {
        let last = self.steps.len().checked_sub(1).filter(|_| time > 0.0)?;
        Some(self.steps.partition_point(|step| step.to < time).min(last))
    }

    /// The state, with the errors that the shadow shows held to `most` of each variable's size.
    fn state_within(&self, time: f64, most: f64) -> Vec<Estimate> {
        let mut state = self.start.clone();
        let Some(index) = self.index(time) else { return state };
        let (step, shadow) = (&self.steps[index], Step::covering(&self.shadow, time));
        let fraction = step.fraction(time);
        for (place, (slot, doubt)) in self.flow.slots().zip(&self.doubts[index]).enumerate() {
            let (curve, start) = (&step.curves[place], self.start[slot]);
            let value = curve.at(fraction);
            let mut error = doubt.errors[0] + fraction * (doubt.errors[1] - doubt.errors[0]);
            if !doubt.is_still {
                let travel = curve.travel();
                let fitting = FITTING * (curve.coefficients[0].abs() + travel * (4.0 * fraction).min(1.0));
                // The time is rounded too.
                error += fitting + f64::EPSILON * travel * (time / step.length());
            }
            if let Some(shadow) = shadow {
                let distance = SHADOW_SHARE * (shadow.curves[place].at(shadow.fraction(time)) - value).abs();
                // What has grown back from an underflow is off by any amount.
                error = error.max(if start.grain == Grain::Faint { distance } else { distance.min(most * doubt.size) });
            }
            state[slot] = match doubt.grain {
                Grain::Faint => Estimate { error: error.max(SMALLEST), ..Estimate::faint(value, doubt.sign) },
                grain if doubt.is_still => Estimate { value, error, grain },
                grain => Estimate { value, error, grain }.moved_from(start.value),
            };
        }
        state
    }

    pub fn state(&self, time: f64) -> Vec<Estimate> {
        self.state_within(time, f64::INFINITY)
    }

    /// The state from which a run goes on. After chaos it is one run of many, but its tests must not all be ties.
    pub fn resting_state(&self, time: f64) -> Vec<Estimate> {
        self.state_within(time, MOST_DRIFT)
    }

    /// The values to print.
    pub fn at(&self, time: f64) -> Vec<f64> {
        self.state(time).into_iter().map(Estimate::shown).collect()
    }

    /// The states between two times in the step with this index.
    pub fn enclosure(&self, index: usize, from: f64, to: f64) -> Vec<Enclosure> {
        let step = &self.steps[index];
        let mut state: Vec<_> = self.start.iter().copied().map(Enclosure::constant).collect();
        for ((slot, curve), doubt) in self.flow.slots().zip(&step.curves).zip(&self.doubts[index]) {
            state[slot] = match doubt.grain {
                Grain::Faint => Enclosure::constant(Estimate::faint(0.0, doubt.sign)),
                _ => Enclosure::of(curve, step.fraction(from), step.fraction(to)),
            };
        }
        state
    }
}
