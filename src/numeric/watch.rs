//! Watches a condition along a path: the domain for its boundary, and the postcondition for its first violation.
//!
//! Between two zeros of its gaps a condition keeps its truth, so it is probed at each zero and once between them.

use super::Condition;
use super::estimate::{Estimate, Reading};
use super::finish::Finish;
use super::gaps::Gaps;
use super::path::Path;
use super::zeros::Zero;
use crate::cancel::{Cancel, Stopped};

/// A time on a path, with the state there.
#[derive(Clone)]
pub struct Moment {
    pub time: f64,
    pub state: Vec<Estimate>,
}

#[derive(Clone, Copy)]
enum Probe {
    At(Zero),
    /// A time next to a zero. A tie there may be due to that zero, so it is no equality.
    Beside(f64),
    /// The end of a step. A tie there may be one that lasts.
    Apart(f64),
}

/// The last time at which `is_past` does not hold and the first at which it does. Halving the bits of the times, which
/// are not negative, finds 1e-30 as well as 1.
fn bisect(before: f64, after: f64, is_past: impl Fn(f64) -> bool) -> (f64, f64) {
    let (mut before, mut after) = (before.to_bits(), after.to_bits());
    while before + 1 < after {
        let middle = before.midpoint(after);
        *(if is_past(f64::from_bits(middle)) { &mut after } else { &mut before }) = middle;
    }
    (f64::from_bits(before), f64::from_bits(after))
}

impl Path<'_> {
    fn probes(&self, step: usize, until: f64, condition: &impl Gaps, cancel: &Cancel) -> Result<Vec<Probe>, Stopped> {
        let (mut last, end, mut probes) = (self.steps[step].from, self.steps[step].to.min(until), Vec::new());
        for zero in self.zeros(step, until, condition, cancel)? {
            probes.extend((last < zero.time).then(|| Probe::Beside(last.midpoint(zero.time))));
            probes.push(Probe::At(zero));
            last = zero.time;
        }
        if last < end {
            probes.extend((!probes.is_empty()).then(|| Probe::Beside(last.midpoint(end))));
            probes.push(Probe::Apart(end));
        }
        Ok(probes)
    }

    fn blurred(&self, mut state: Vec<Estimate>) -> Vec<Estimate> {
        self.flow.slots().for_each(|slot| state[slot] = state[slot].blurred());
        state
    }

    /// Whether each tie in the `state` at `time` is also one at the far end of the step, and so no mere touch.
    fn ties_last(&self, step: usize, time: f64, state: &[Estimate], of: &impl Gaps) -> bool {
        let (step, here) = (&self.steps[step], of.gaps(state));
        let far = if step.fraction(time) < 0.5 { step.to } else { step.from };
        let is_tie = |gap: &Estimate| gap.may_be_zero();
        !here.iter().any(is_tie)
            || here.iter().zip(of.gaps(&self.state(far))).all(|(here, afar)| !is_tie(here) || is_tie(&afar))
    }

    /// The first moment up to `until` from which a run can finish in a certain violation, and the state in which it does.
    pub fn violation(
        &self,
        until: f64,
        finish: Finish<'_>,
        cancel: &Cancel,
    ) -> Result<Option<(Moment, Vec<Estimate>)>, Stopped> {
        let bad_end = |time: f64, state: Vec<Estimate>| {
            finish.bad_end(&state, Condition::fails).map(|end| (Moment { time, state }, end))
        };
        if let Some(found) = bad_end(0.0, self.start.clone()) {
            return Ok(Some(found));
        }
        let mut good = 0.0;
        for step in self.steps_until(until) {
            for probe in self.probes(step, until, &finish, cancel)? {
                let time = match probe {
                    Probe::Beside(time) | Probe::Apart(time) => time,
                    Probe::At(zero) => match self.event(zero, &finish).and_then(|it| bad_end(zero.time, it.state)) {
                        Some(found) => return Ok(Some(found)),
                        None => zero.time,
                    },
                };
                let at = |time: f64| {
                    let state = self.state(time);
                    let is_sharp = matches!(probe, Probe::Apart(_)) && self.ties_last(step, time, &state, &finish);
                    bad_end(time, if is_sharp { state } else { self.blurred(state) })
                };
                if at(time).is_some() {
                    return Ok(at(bisect(good, time, |time| at(time).is_some()).1));
                }
                good = time;
            }
        }
        Ok(None)
    }

    /// About the first time up to `until` from which a run seems to finish in a violation.
    pub fn doubt(&self, until: f64, finish: Finish<'_>) -> Option<f64> {
        let seems_bad = |time: f64| finish.bad_end(&self.blurred(self.state(time)), Condition::seems_to_fail).is_some();
        let step = self.steps[self.steps_until(until)].iter().find(|step| seems_bad(step.to.min(until)))?;
        Some(bisect(step.from, step.to.min(until), seems_bad).1)
    }
}

/// Follows the domain as a path grows.
#[derive(Default)]
pub struct Patrol {
    /// The last probe that was in the domain or on its boundary, and the state there if it was a zero.
    inside: f64,
    boundary: Option<Vec<Estimate>>,
}

impl Patrol {
    /// The last moment in the domain, if the newest step of `path` leaves it.
    pub fn exit(&mut self, path: &Path<'_>, cancel: &Cancel) -> Result<Option<Moment>, Stopped> {
        let domain = &path.flow.domain;
        let holds = |state: &[Estimate]| domain.holds(state, Reading::Likely) == Some(true);
        for probe in path.probes(path.steps.len() - 1, f64::INFINITY, domain, cancel)? {
            let (time, event) = match probe {
                Probe::At(zero) => (zero.time, path.event(zero, domain)),
                Probe::Beside(time) | Probe::Apart(time) => (time, None),
            };
            let state = match event {
                // The boundary of `x<1` is not in the domain.
                Some(event) if domain.fails(&event.state) => {
                    let time = (time - event.lead).max(0.0);
                    return Ok(Some(Moment { time, state: path.blurred(path.resting_state(time)) }));
                }
                Some(event) => event.state,
                None => path.blurred(path.state(time)),
            };
            if !domain.may_hold(&state) {
                return Ok(Some(self.boundary.take().map_or_else(
                    || {
                        let (time, _) = bisect(self.inside, time, |time| !holds(&path.state(time)));
                        Moment { time, state: path.blurred(path.resting_state(time)) }
                    },
                    |state| Moment {
                        time: self.inside,
                        state: if self.inside > 0.0 { state } else { path.start.clone() },
                    },
                )));
            } else if matches!(probe, Probe::At(_)) {
                (self.inside, self.boundary) = (time, Some(state));
            } else if domain.holds(&state, Reading::Certain).is_some() || (self.boundary.is_none() && holds(&state)) {
                (self.inside, self.boundary) = (time, None);
            }
        }
        Ok(None)
    }
}
