//! The step of a run that follows a differential equation: how long it lasts, and what is seen on the way.

use super::{ATTEMPTS, Runner, Step};
use crate::cancel::Stopped;
use crate::numeric::Condition;
use crate::numeric::course::{Course, Limit};
use crate::numeric::draw::round_between;
use crate::numeric::estimate::{Estimate, snapped};
use crate::numeric::finish::Finish;
use crate::numeric::flow::{Care, Flow};
use crate::numeric::journal::{Decision, Sample};
use crate::numeric::machine::{END, Label};
use crate::numeric::pace::Ending;
use crate::numeric::path::Path;
use crate::numeric::watch::Moment;
use crate::syntax::Program;

impl Runner<'_> {
    pub(super) fn evolve(
        &mut self,
        flow: &Flow,
        in_loop: bool,
        next: Label,
        statement: &Program,
    ) -> Result<Step, Stopped> {
        if !flow.domain.may_hold(&self.here.state) {
            return Ok(Step::Fail);
        }
        let is_shared = next != END && self.pace.longest < 1.0 && self.here.attempt == 0;
        let share = self.pace.time
            / if !is_shared {
                1.0
            } else if in_loop {
                4.0
            } else {
                2.0
            };
        let horizon = share.min(self.pace.left(self.here.time));
        let course = flow.follow(&self.here.state, horizon, self.pace.care, self.cancel)?;
        let path = &course.path;
        self.cancel.spend(10 + 4 * path.steps.len() as u64)?;
        self.toil = if self.pace.care == Care::Close { path.steps.len() } else { 0 };
        let Some(stop) = self.stop(&course, next)? else {
            if course.limit == Limit::Horizon && !is_shared {
                self.advance(path, course.end.clone());
                return Ok(Step::Stop(Ending::OutOfTime));
            }
            self.allow_retry(None, 2);
            self.here.state = course.end.state;
            return Ok(Step::On(next));
        };
        self.allow_retry(None, ATTEMPTS);
        let duration = stop.time;
        if self.ends_in_violation(path, duration, next)? {
            return Ok(Step::Stop(Ending::Violated));
        }
        self.run.decisions.push(Decision::Number(duration));
        self.advance(path, stop);
        let var = |slot: usize| self.machine.layout.vars[slot].clone();
        Ok(match course.limit {
            _ if duration < course.end.time => Step::On(next),
            Limit::BlowUp(slot) => Step::Stop(Ending::BlowUp(var(slot), statement.clone())),
            Limit::Undefined(slot) => Step::Stop(Ending::Undefined(var(slot), statement.clone())),
            Limit::Steps => Step::Stop(Ending::TooFine(statement.clone())),
            Limit::Horizon if next == END => Step::Stop(Ending::OutOfTime),
            Limit::Horizon | Limit::Boundary => Step::On(next),
        })
    }

    /// Moves to the first violation that stopping within `duration` leads to, if there is one.
    fn ends_in_violation(&mut self, path: &Path<'_>, duration: f64, next: Label) -> Result<bool, Stopped> {
        // A quick run is replayed from its decisions, and those on the way to the end would be missing.
        let is_watched = self.pace.care == Care::Close || self.machine.may_end(next);
        let Some(finish) = is_watched.then(|| Finish::from(self.machine, next)).flatten() else { return Ok(false) };
        let Some((first, end)) = path.violation(duration, finish, self.cancel)? else {
            if self.looks_for_doubt() {
                self.run.doubt = path.doubt(duration, finish).map(|time| self.here.time + time);
            }
            return Ok(false);
        };
        // A later moment, if the violation lasts until then, shows it more clearly than the first.
        let later = [0.5, 0.1, 0.01].map(|fraction| round_between(first.time, duration, fraction));
        let shown = later.into_iter().find(|time| finish.bad_end(&path.state(*time), Condition::fails).is_some());
        self.run.decisions.push(Decision::Number(shown.unwrap_or(first.time)));
        self.advance(path, first);
        if !self.machine.may_end(next) {
            self.here.state = end.into_iter().map(Estimate::tidied).collect();
        }
        Ok(true)
    }

    /// A moment after which the tests that follow can pass.
    fn stop(&mut self, course: &Course<'_>, next: Label) -> Result<Option<Moment>, Stopped> {
        let (ahead, longest) = (self.machine.ahead(next), course.end.time);
        let passes = |time: &f64| ahead.can_pass(&course.moment(*time).state);
        let in_full = next == END || longest == 0.0 || (self.here.attempt == 0 && self.rng.f64() < self.pace.longest);
        let wish = if in_full { longest } else { round_between(0.0, longest, self.rng.f64()) };
        if passes(&wish) {
            return Ok(Some(course.moment(wish)));
        }
        let mut zeros = Vec::new();
        for step in course.path.steps_until(longest) {
            zeros.extend(course.path.zeros(step, longest, &ahead, self.cancel)?);
        }
        let even = (0..=32).map(|part| longest * f64::from(part) / 32.0);
        let mut times: Vec<_> = even.chain(zeros.iter().map(|zero| zero.time)).filter(passes).collect();
        if times.is_empty() {
            times = zeros.windows(2).map(|pair| pair[0].time.midpoint(pair[1].time)).filter(passes).collect();
        }
        let time = if in_full { times.into_iter().reduce(f64::max) } else { self.rng.choice(times) };
        // A zero is only known so well, which makes the other variables less certain.
        let zero = zeros.into_iter().find(|zero| Some(zero.time) == time && zero.time < longest);
        let event = zero.and_then(|zero| course.path.event(zero, &ahead));
        Ok(time.map(|time| event.map_or_else(|| course.moment(time), |event| Moment { time, state: event.state })))
    }

    /// Moves along `path` to `end`, recording states.
    fn advance(&mut self, path: &Path<'_>, mut end: Moment) {
        self.record(false);
        let (start, duration) = (self.here.time, end.time);
        if self.pace.samples > 0 && duration > 0.0 {
            let by_time = (self.pace.samples as f64 * duration / self.pace.time).ceil() as usize;
            let count = match self.run.rounds {
                _ if self.run.is_crowded() => by_time,
                0 => by_time.next_multiple_of(50),
                _ => by_time.max(4),
            };
            for time in (1..count).map(|index| duration * index as f64 / count as f64) {
                self.run.samples.push(Sample { time: start + time, state: path.at(time), is_event: false });
            }
        }
        path.flow.slots().for_each(|slot| end.state[slot] = end.state[slot].tidied());
        (self.here.time, self.here.state) = (snapped(start + duration), end.state);
        self.record(true);
    }
}
