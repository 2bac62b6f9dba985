//! Runs a machine once, resolving every choice from a seed and backing up when a test fails.
//!
//! The postcondition is watched wherever the program may end, so a violation is the end of a real run. The outermost loop
//! goes on for as long as the limits allow, and a finished round is never taken back.

use fastrand::Rng;

use super::draw::{Draw, round_between};
use super::flow::{ENORMOUS, Limit, Path, snapped};
use super::machine::{END, Instruction, Label, Machine};
use super::{Flow, ROUNDING};
use crate::cancel::{Cancel, Stopped};
use crate::explore::trace::{Decision, Sample};
use crate::syntax::{Program, Var};

/// How often one draw or one duration is tried before backing up further.
const ATTEMPTS: u32 = 6;

/// The postcondition fails only by more than this, relative to the size of its terms.
const DRIFT: f64 = 1e-6;

/// How long a run lasts, and how bold it is.
#[derive(Clone, Copy)]
pub struct Pace {
    pub time: f64,
    pub rounds: usize,
    /// The chance that an evolution lasts as long as it can.
    pub longest: f64,
    /// The chance that a draw lands on a bound.
    pub edge: f64,
    /// How many failed tests a run may meet without getting any further.
    pub patience: usize,
    /// About how many states to record along the evolutions.
    pub samples: usize,
}

pub enum Ending {
    Finished,
    OutOfTime,
    OutOfRounds,
    Violated,
    /// No way was found past this statement. `true` if the run may end where its last round did.
    Blocked(Program, bool),
    BlowUp(Var, Program),
    Undefined(Var, Program),
    TooFine(Program),
}

#[derive(Default)]
pub struct Run {
    pub samples: Vec<Sample>,
    pub decisions: Vec<Decision<f64>>,
    pub rounds: usize,
}

/// A point to back up to.
#[derive(Clone)]
struct Place {
    label: Label,
    state: Vec<f64>,
    time: f64,
    attempt: u32,
    /// The branch that is left to try.
    branch: Option<bool>,
    recorded: (usize, usize),
}

enum Step {
    On(Label),
    Fail,
    Stop(Ending),
}

pub struct Runner<'a> {
    machine: &'a Machine,
    pace: Pace,
    rng: &'a mut Rng,
    cancel: &'a Cancel,
    here: Place,
    alternatives: Vec<Place>,
    run: Run,
    watching: bool,
}

impl<'a> Runner<'a> {
    pub fn new(machine: &'a Machine, state: Vec<f64>, pace: Pace, rng: &'a mut Rng, cancel: &'a Cancel) -> Self {
        let here = Place { label: machine.start, state, time: 0.0, attempt: 0, branch: None, recorded: (0, 0) };
        Self { machine, pace, rng, cancel, here, alternatives: vec![], run: Run::default(), watching: true }
    }

    /// The state with values drawn so that the assumption holds.
    pub fn set_up(mut self) -> Result<Option<Vec<f64>>, Stopped> {
        (self.here.label, self.watching) = (self.machine.setup, false);
        Ok(matches!(self.execute()?, Ending::Finished).then_some(self.here.state))
    }

    pub fn run(mut self) -> Result<(Run, Ending), Stopped> {
        self.record(true);
        let ending = self.execute()?;
        if !matches!(ending, Ending::Blocked(..)) {
            self.record(true);
        }
        Ok((self.run, ending))
    }

    fn record(&mut self, is_event: bool) {
        let Place { time, state, .. } = &self.here;
        let same = |one: &[f64]| one.iter().zip(state).all(|(one, other)| one.to_bits() == other.to_bits());
        match self.run.samples.last_mut() {
            Some(last) if last.time == *time && same(&last.state) => last.is_event |= is_event,
            _ => self.run.samples.push(Sample { time: *time, state: state.clone(), is_event }),
        }
    }

    fn execute(&mut self) -> Result<Ending, Stopped> {
        let (mut failures, mut furthest, mut round, mut kept) = (0, 0, 0, self.run.samples.len());
        loop {
            self.cancel.spend(1)?;
            let label = self.here.label;
            match self.step()? {
                Step::On(next) => (self.here.label, self.here.attempt, self.here.branch) = (next, 0, None),
                Step::Stop(ending) => return Ok(ending),
                Step::Fail => {
                    failures += 1;
                    // Now and then start the round afresh: the fault may lie with its first choice.
                    if failures % 64 == 0 {
                        self.alternatives.truncate(1);
                    }
                    let Some(place) = self.alternatives.pop().filter(|_| failures <= self.pace.patience) else {
                        self.run.samples.truncate(kept);
                        return Ok(Ending::Blocked(self.machine.code[label].1.clone(), round > 0));
                    };
                    self.run.samples.truncate(place.recorded.0);
                    self.run.decisions.truncate(place.recorded.1);
                    self.here = place;
                }
            }
            if self.run.decisions.len() > furthest {
                (failures, furthest) = (0, self.run.decisions.len());
            }
            if matches!(self.machine.code[label].0, Instruction::Loop { exit: END, .. }) {
                (failures, round, kept) = (0, round + 1, self.run.samples.len());
            }
        }
    }

    fn is_violated(&self, state: &[f64]) -> bool {
        let fails = |tolerance| self.machine.post.truth(state, tolerance) == Some(false);
        self.watching && fails(0.0) && fails(DRIFT)
    }

    /// Remembers to try this instruction again, if attempts are left. The first choice of a round never runs out.
    fn allow_retry(&mut self, branch: Option<bool>, attempts: u32) {
        if self.here.attempt + 1 < attempts || self.alternatives.is_empty() {
            let recorded = (self.run.samples.len(), self.run.decisions.len());
            self.alternatives.push(Place { attempt: self.here.attempt + 1, branch, recorded, ..self.here.clone() });
        }
    }

    fn branch(&mut self, chance: f64, first: Label, second: Label) -> Step {
        let take_first = self.here.branch.unwrap_or_else(|| self.rng.f64() < chance);
        self.allow_retry(Some(!take_first), 2);
        self.run.decisions.push(Decision::Branch(take_first));
        Step::On(if take_first { first } else { second })
    }

    /// The number of branches of the choice at `label`, so that `a ++ b ++ c` treats all three alike.
    fn width(&self, label: Label, choice: Label) -> f64 {
        match self.machine.code[label].0 {
            Instruction::Choice(left, right) if label + 1 == choice => {
                self.width(left, label) + self.width(right, label)
            }
            _ => 1.0,
        }
    }

    fn step(&mut self) -> Result<Step, Stopped> {
        let (machine, label) = (self.machine, self.here.label);
        let (instruction, statement) = &machine.code[label];
        if machine.may_end(label) && self.is_violated(&self.here.state) {
            return Ok(Step::Stop(Ending::Violated));
        }
        Ok(match instruction {
            Instruction::End => Step::Stop(Ending::Finished),
            Instruction::Assign(slot, term, next) => {
                let (value, var) = (term.value(&self.here.state), || machine.layout.vars[*slot].clone());
                if value.is_nan() {
                    return Ok(Step::Stop(Ending::Undefined(var(), statement.clone())));
                } else if value.abs() > ENORMOUS {
                    return Ok(Step::Stop(Ending::BlowUp(var(), statement.clone())));
                }
                self.here.state[*slot] = value;
                Step::On(*next)
            }
            Instruction::Random(slot, next) => {
                self.cancel.spend(20)?;
                let draw =
                    Draw { machine, slot: *slot, next: *next, state: self.here.state.clone(), cancel: self.cancel };
                let spread = [1.0, 1.0, 1.0, 0.1, 10.0, 100.0][(self.here.attempt % ATTEMPTS) as usize];
                let value = draw.value(spread, self.pace.edge, self.rng)?;
                self.allow_retry(None, if value.is_some() { ATTEMPTS } else { 2 });
                // Without a value that passes, any will do to find the test that is in the way.
                self.here.state[*slot] = value.unwrap_or(0.0);
                self.run.decisions.push(Decision::Number(self.here.state[*slot]));
                Step::On(*next)
            }
            Instruction::Test(condition, next) => match condition.truth(&self.here.state, ROUNDING) {
                Some(true) => Step::On(*next),
                _ => Step::Fail,
            },
            Instruction::Choice(left, right) => self.branch(1.0 / (1.0 + self.width(*right, label)), *left, *right),
            Instruction::Loop { body, exit: END } => {
                self.record(true);
                if self.here.time >= self.pace.time - ROUNDING {
                    return Ok(Step::Stop(Ending::OutOfTime));
                } else if self.run.rounds >= self.pace.rounds {
                    return Ok(Step::Stop(Ending::OutOfRounds));
                }
                self.run.rounds += 1;
                self.alternatives.clear();
                self.run.decisions.push(Decision::Branch(true));
                Step::On(*body)
            }
            Instruction::Loop { body, exit } => {
                // A loop that cannot be left yet is a `while`: leaving it would only waste patience.
                if self.here.branch.is_none() && !machine.foresee(*exit, &self.here.state, &mut vec![]) {
                    if self.here.time >= self.pace.time - ROUNDING {
                        return Ok(Step::Stop(Ending::OutOfTime));
                    } else if self.run.decisions.len() > self.pace.rounds.saturating_mul(1000) {
                        return Ok(Step::Stop(Ending::OutOfRounds));
                    }
                    self.run.decisions.push(Decision::Branch(true));
                    return Ok(Step::On(*body));
                }
                self.branch(0.8, *body, *exit)
            }
            Instruction::Evolve { flow, in_loop, next } => self.evolve(flow, *in_loop, *next, statement)?,
        })
    }

    fn evolve(&mut self, flow: &Flow, in_loop: bool, next: Label, statement: &Program) -> Result<Step, Stopped> {
        if flow.domain.truth(&self.here.state, ROUNDING) != Some(true) {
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
        let path = flow.integrate(&self.here.state, share.min(self.pace.time - self.here.time), self.cancel)?;
        self.cancel.spend(10 + 4 * path.steps() as u64)?;
        let Some(mut duration) = self.duration(&path, next) else {
            if path.limit == Limit::Horizon && !is_shared {
                self.follow(&path, path.duration);
                return Ok(Step::Stop(Ending::OutOfTime));
            }
            self.allow_retry(None, 2);
            self.here.state = path.end_state(path.duration);
            return Ok(Step::On(next));
        };
        let post = &self.machine.post;
        let watched = self.machine.may_end(next);
        let violation = watched.then(|| path.first_failure(duration, post, &|state| self.is_violated(state))).flatten();
        self.allow_retry(None, ATTEMPTS);
        // A later moment, if the violation lasts until then, shows it more clearly than the first.
        let mut shown = duration;
        if let Some(first) = violation {
            let later = [0.5, 0.1, 0.01].map(|fraction| round_between(first, duration, fraction));
            shown = later.into_iter().find(|time| self.is_violated(&path.at(*time))).unwrap_or(first);
            duration = first;
        }
        self.run.decisions.push(Decision::Number(shown));
        self.follow(&path, duration);
        let var = |slot: usize| self.machine.layout.vars[slot].clone();
        Ok(match path.limit {
            _ if violation.is_some() => Step::Stop(Ending::Violated),
            _ if duration < path.duration => Step::On(next),
            Limit::BlowUp(slot) => Step::Stop(Ending::BlowUp(var(slot), statement.clone())),
            Limit::Undefined(slot) => Step::Stop(Ending::Undefined(var(slot), statement.clone())),
            Limit::Steps => Step::Stop(Ending::TooFine(statement.clone())),
            Limit::Horizon if next == END => Step::Stop(Ending::OutOfTime),
            Limit::Horizon | Limit::Boundary => Step::On(next),
        })
    }

    /// A duration after which the tests that follow can pass.
    fn duration(&mut self, path: &Path<'_>, next: Label) -> Option<f64> {
        let (machine, longest) = (self.machine, path.duration);
        let passes = |time: &f64| machine.foresee(next, &path.at(*time), &mut vec![]);
        let in_full = next == END || longest == 0.0 || (self.here.attempt == 0 && self.rng.f64() < self.pace.longest);
        let wish = if in_full { longest } else { round_between(0.0, longest, self.rng.f64()) };
        if passes(&wish) {
            return Some(wish);
        }
        let gaps = |state: &[f64]| {
            let mut gaps = Vec::new();
            machine.foresee(next, state, &mut gaps);
            gaps
        };
        let mut times: Vec<_> = (0..=32).map(|part| longest * f64::from(part) / 32.0).collect();
        let crossings: Vec<_> = times.windows(2).flat_map(|pair| path.crossings(pair[0], pair[1], &gaps)).collect();
        times.extend(crossings);
        times.retain(passes);
        if in_full { times.into_iter().reduce(f64::max) } else { self.rng.choice(times) }
    }

    /// Moves along `path`, recording states.
    fn follow(&mut self, path: &Path<'_>, duration: f64) {
        self.record(false);
        let start = self.here.time;
        if self.pace.samples > 0 && duration > 0.0 {
            let by_time = (self.pace.samples as f64 * duration / self.pace.time).ceil() as usize;
            let count = if self.run.rounds == 0 { by_time.next_multiple_of(50) } else { by_time.max(4) };
            for time in (1..count).map(|index| duration * index as f64 / count as f64) {
                self.run.samples.push(Sample { time: start + time, state: path.at(time), is_event: false });
            }
        }
        (self.here.time, self.here.state) = (snapped(start + duration), path.end_state(duration));
        self.record(true);
    }
}
