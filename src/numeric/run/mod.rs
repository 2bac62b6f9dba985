//! Runs a machine once, resolving every choice from a seed and backing up when a test fails.
//!
//! The postcondition is watched wherever the program may end, so a violation is the end of a real run. The outermost loop
//! goes on for as long as the limits allow, and a finished round is never taken back.

mod evolve;

use fastrand::Rng;

use super::draw::Draw;
use super::estimate::{Estimate, Reading};
use super::flow::Care;
use super::journal::Journal;
use super::machine::{END, Instruction, Label, Machine};
use super::pace::{Ending, Pace, Progress};
use crate::cancel::{Cancel, Stopped};
use crate::numeric::journal::Decision;

/// How often one draw or one duration is tried before backing up further.
const ATTEMPTS: u32 = 6;

/// The chance that a variation keeps a value.
const KEPT: f64 = 0.75;

/// Every other draw of a variation lands this much nearer to its bound. So a resistance that is only known to be
/// positive can be slight.
const SLIGHT: f64 = 0.01;

/// Integrating for this many steps in vain takes as much patience as a failed test.
const STEPS_PER_FAILURE: usize = 256;

/// A long inner loop keeps at most this many points to back up to, which is far more than patience can use.
const MOST_ALTERNATIVES: usize = 100_000;

/// A point to back up to.
#[derive(Clone)]
struct Place {
    label: Label,
    state: Vec<Estimate>,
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
    run: Journal,
    outer: Progress,
    inner: Progress,
    /// The state at the last head of a loop.
    earlier: Vec<Estimate>,
    /// The steps of the last evolution, unless a work budget already limits them.
    toil: usize,
    watching: bool,
    varying: bool,
}

impl<'a> Runner<'a> {
    pub fn new(machine: &'a Machine, state: Vec<Estimate>, pace: Pace, rng: &'a mut Rng, cancel: &'a Cancel) -> Self {
        let here = Place { label: machine.start, state, time: 0.0, attempt: 0, branch: None, recorded: (0, 0) };
        let (run, earlier) = (Journal::default(), here.state.clone());
        let (outer, inner) = Default::default();
        Self {
            machine,
            pace,
            rng,
            cancel,
            here,
            alternatives: vec![],
            run,
            outer,
            inner,
            earlier,
            toil: 0,
            watching: true,
            varying: false,
        }
    }

    /// The state with values drawn so that the assumption holds.
    pub fn set_up(mut self) -> Result<Option<Vec<Estimate>>, Stopped> {
        (self.here.label, self.watching) = (self.machine.setup, false);
        Ok(matches!(self.execute()?, Ending::Finished).then_some(self.here.state))
    }

    /// Like [`Self::set_up`], but most of the values that the state has stay.
    pub fn vary(mut self) -> Result<Option<Vec<Estimate>>, Stopped> {
        self.varying = true;
        self.set_up()
    }

    /// Whether a variation leaves `slot` as it is.
    fn keeps(&mut self, slot: usize, next: Label) -> bool {
        self.varying
            && self.here.attempt == 0
            && self.here.state[slot].value.is_finite()
            && self.rng.f64() < KEPT
            && self.machine.ahead(next).can_pass(&self.here.state)
    }

    pub fn run(mut self) -> Result<(Journal, Ending), Stopped> {
        self.record(true);
        let ending = self.execute()?;
        if !matches!(ending, Ending::Blocked(..)) {
            self.record(true);
        }
        Ok((self.run, ending))
    }

    fn record(&mut self, is_event: bool) {
        self.run.record(self.here.time, &self.here.state, is_event);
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
                    failures += 1 + std::mem::take(&mut self.toil) / STEPS_PER_FAILURE;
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
                // Only a quick run is replayed, and a close one may have millions of rounds.
                if self.pace.care == Care::Close {
                    self.run.decisions.clear();
                    furthest = 0;
                }
            }
        }
    }

    fn looks_for_doubt(&self) -> bool {
        self.pace.care == Care::Close && self.run.doubt.is_none()
    }

    /// Remembers to try this instruction again, if attempts are left. The first choice of a round never runs out.
    fn allow_retry(&mut self, branch: Option<bool>, attempts: u32) {
        if self.alternatives.len() == MOST_ALTERNATIVES {
            self.alternatives.drain(1..MOST_ALTERNATIVES / 2);
        }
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
        if matches!(instruction, Instruction::Loop { .. }) {
            for (number, earlier) in self.here.state.iter_mut().zip(&mut self.earlier) {
                *number = number.restrained(*earlier);
                *earlier = *number;
            }
        }
        if self.watching && machine.may_end(label) {
            if machine.post.fails(&self.here.state) {
                return Ok(Step::Stop(Ending::Violated));
            } else if self.looks_for_doubt() && machine.post.seems_to_fail(&self.here.state) {
                self.run.doubt = Some(self.here.time);
            }
        }
        Ok(match instruction {
            Instruction::End => Step::Stop(Ending::Finished),
            Instruction::Assign(slot, term, next) => {
                let (new, var) = (term.evaluate(&self.here.state), || machine.layout.vars[*slot].clone());
                if new.value.is_nan() {
                    return Ok(Step::Stop(Ending::Undefined(var(), statement.clone())));
                } else if new.value.abs() > self.pace.care.ceiling() {
                    return Ok(Step::Stop(Ending::BlowUp(var(), statement.clone())));
                }
                self.here.state[*slot] = new.replacing(self.here.state[*slot]);
                Step::On(*next)
            }
            Instruction::Random(slot, next) if self.keeps(*slot, *next) => {
                self.allow_retry(None, ATTEMPTS);
                Step::On(*next)
            }
            Instruction::Random(slot, next) => {
                self.cancel.spend(20)?;
                let (ahead, state) = (machine.ahead(*next), self.here.state.clone());
                let draw = Draw { ahead, slot: *slot, state, cancel: self.cancel };
                let spread = [1.0, 1.0, 1.0, 0.1, 10.0, 100.0][(self.here.attempt % ATTEMPTS) as usize];
                let spread = if self.varying && self.rng.bool() { spread * SLIGHT } else { spread };
                let value = draw.value(spread, self.pace.edge, self.rng)?;
                self.allow_retry(None, if value.is_some() { ATTEMPTS } else { 2 });
                // Without a value that passes, any will do to find the test that is in the way.
                self.here.state[*slot] = value.unwrap_or(Estimate::exact(0.0));
                self.run.decisions.push(Decision::Number(self.here.state[*slot].value));
                Step::On(*next)
            }
            Instruction::Test(condition, next) => match condition.holds(&self.here.state, Reading::Likely) {
                Some(true) => Step::On(*next),
                _ => Step::Fail,
            },
            Instruction::Choice(left, right) => self.branch(1.0 / (1.0 + self.width(*right, label)), *left, *right),
            Instruction::Loop { body, exit: END } => {
                self.run.record_round(self.here.time, &self.here.state);
                if let Some(ending) = self.outer.of_outer(&self.pace, self.here.time, self.run.rounds) {
                    return Ok(Step::Stop(ending));
                }
                self.run.rounds += 1;
                self.alternatives.clear();
                self.run.decisions.push(Decision::Branch(true));
                Step::On(*body)
            }
            Instruction::Loop { body, exit } => {
                // A loop that cannot be left yet is a `while`: leaving it would only waste patience.
                if self.here.branch.is_none() && !machine.ahead(*exit).can_pass(&self.here.state) {
                    if let Some(ending) = self.inner.of_inner(&self.pace, self.here.time, self.run.decisions.len()) {
                        return Ok(Step::Stop(ending));
                    }
                    self.run.decisions.push(Decision::Branch(true));
                    return Ok(Step::On(*body));
                }
                self.branch(0.8, *body, *exit)
            }
            Instruction::Evolve { flow, in_loop, next } => self.evolve(flow, *in_loop, *next, statement)?,
        })
    }
}
