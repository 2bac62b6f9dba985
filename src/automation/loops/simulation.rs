//! Rounds of a loop in floating point: from its start, and from any state that a candidate allows.

use fastrand::Rng;

use super::actions::actions;
use super::subject::Loop;
use crate::automation::ode::deadline::Deadline;
use crate::automation::ode::shape::atoms;
use crate::cancel::{Cancel, Stopped};
use crate::numeric::claim::{Claim, drawing_order, signed};
use crate::numeric::plain::Plain;
use crate::numeric::{Care, Condition, Ending, Estimate, Layout, Machine, Pace, Rounds, Runner};
use crate::syntax::{Expr, Fold, Formula, Program, ProgramKind, Side, Term, Var};
use crate::tactic::{Engine, Failure};

/// How many runs there are, and the rounds of the first. The others are shorter, so that many constants get a turn.
const RUNS: usize = 24;
const LONGEST_RUN: usize = 320;

/// What may be spent on one round, and on compiling a test with a quantifier.
const ROUND_BUDGET: u64 = 20_000;
const TEST_BUDGET: u64 = 200_000;

/// The relative error that a state may have, and by how much it must miss a claim to count as breaking it.
const NOISE: f64 = 1e-10;
const MISS: f64 = 1e-7;

/// How often a step is halved in search of a boundary.
const HALVINGS: i32 = 12;

/// The values of the variables, in the order of a [`Layout`].
pub type State = Vec<f64>;

pub struct Simulation {
    machine: Machine,
    /// The slots of the loop's state, each with the range of its values in the runs.
    pub moving: Vec<(usize, f64)>,
    /// The comparisons by which the controller decides.
    guards: Vec<Condition>,
    /// How long an evolution may last.
    horizon: f64,
    rng: Rng,
    /// The states between the rounds of runs from the start. There is at least one.
    pub reached: Vec<State>,
    /// Whether the constants that the loop reads are the same in all runs.
    pub is_numerical: bool,
}

pub fn holds(condition: &Condition, state: &[f64]) -> bool {
    [0.0, NOISE].into_iter().any(|tolerance| condition.truth(state, tolerance) == Some(true))
}

pub fn fails(condition: &Condition, state: &[f64]) -> bool {
    [0.0, MISS].into_iter().all(|tolerance| condition.truth(state, tolerance) != Some(true))
}

/// Where the straight way from an `allowed` state to another stops being allowed.
pub fn last_on_way(from: &[f64], to: &[f64], allowed: &dyn Fn(&[f64]) -> bool) -> State {
    let at = |share: f64| from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect::<State>();
    let halved =
        |share: f64, halving| Some(share + 0.5_f64.powi(halving)).filter(|it| allowed(&at(*it))).unwrap_or(share);
    at((1..=HALVINGS).fold(0.0, halved))
}

fn has_deadlines(body: &Program) -> bool {
    !Expr::from(body).contains(&mut |expr| {
        matches!(expr, Expr::Program(program)
            if matches!(program.kind(), ProgramKind::Ode(ode) if Deadline::of(ode).is_none()))
    })
}

impl Simulation {
    /// With `body` in place of the loop's own, which may be a game. There is none of what cannot be evaluated.
    pub fn of(engine: &Engine<'_>, subject: &Loop<'_>, body: &Program) -> Result<Option<Self>, Failure> {
        let others = subject.goal.iter().filter(|(place, _)| *place != subject.place);
        let assumption = Formula::all(others.map(|(place, fact)| signed(fact, place.side == Side::Left)));
        // An evolution that ends a program would always last as long as it can.
        let steps = [Plain::within(&subject.goal.formula()).program(body), Program::test(Formula::all([]))];
        let claim = Claim { assumption, steps: steps.into(), post: Formula::constant(true) };
        let drawn = drawing_order(claim.free().union(subject.post.free()).union(subject.body.free()).iter().cloned());
        let reduce = |test: &Formula| match subject.simplified(engine, test, TEST_BUDGET) {
            Err(Failure::Stopped(stopped)) => Err(stopped),
            other => Ok(other.ok().flatten()),
        };
        let machine = Machine::new(&claim, &drawn, &reduce);
        engine.cancel.check()?;
        let Ok(mut machine) = machine else { return Ok(None) };
        let mut slots = |(var, name): &(Var, Var)| (machine.layout.slot(var), machine.layout.slot(name));
        let remembered: Vec<_> = subject.state.iter().map(&mut slots).collect();
        let horizon = if has_deadlines(body) { 1e5 } else { 20.0 };
        let mut simulation = Self {
            machine,
            moving: vec![],
            guards: vec![],
            horizon,
            rng: Rng::with_seed(0),
            reached: vec![],
            is_numerical: false,
        };
        let guards = Formula::all(actions(subject).into_iter().flat_map(|action| action.guards));
        simulation.guards = atoms(&guards).iter().filter_map(|guard| simulation.condition(guard)).collect();
        for run in 0..RUNS {
            let Some(mut state) = simulation.start(&engine.cancel)? else { continue };
            remembered.iter().for_each(|&(slot, name)| state[name] = state[slot]);
            simulation.run(state, LONGEST_RUN / (run + 1), &engine.cancel)?;
        }
        for (slot, _) in remembered {
            let (low, high) = extent(simulation.reached.iter().map(|state| state[slot]));
            simulation.moving.push((slot, if high > low { high - low } else { high.abs().max(1.0) }));
        }
        let constants = body.free().union(subject.post.free()).without(subject.body.written());
        let is_fixed = |slot: usize| simulation.reached.windows(2).all(|pair| pair[0][slot] == pair[1][slot]);
        simulation.is_numerical = constants.iter().filter_map(|var| simulation.layout().find(var)).all(is_fixed);
        Ok((!simulation.reached.is_empty() && !simulation.moving.is_empty()).then_some(simulation))
    }

    pub fn layout(&self) -> &Layout {
        &self.machine.layout
    }

    /// For a formula without `old`. It is `None` if that cannot be evaluated.
    pub fn condition(&self, formula: &Formula) -> Option<Condition> {
        self.layout().clone().condition(formula, &|_| Ok(None)).ok()
    }

    /// The values of `term` in these states.
    pub fn values<'a>(&self, term: &Term, states: impl Iterator<Item = &'a State>) -> Vec<f64> {
        let quantity = self.layout().clone().quantity(term);
        quantity.map_or(vec![], |quantity| states.map(|state| quantity.value(state)).collect())
    }

    /// Whether a run from the start has clearly broken `post`.
    pub fn leaves(&self, post: &Condition) -> bool {
        let blurred = |state: &State| state.iter().map(|value| Estimate::rounded(*value).blurred()).collect::<Vec<_>>();
        self.reached.iter().any(|state| post.seems_to_fail(&blurred(state)))
    }

    fn pace(&self) -> Pace {
        let rounds = Rounds::AtMost(8);
        Pace { time: self.horizon, rounds, longest: 0.7, edge: 0.6, patience: 24, samples: 0, care: Care::Quick }
    }

    fn start(&mut self, cancel: &Cancel) -> Result<Option<State>, Stopped> {
        let (unset, pace) = (vec![Estimate::UNSET; self.layout().vars.len()], self.pace());
        let drawn = cancel
            .within(ROUND_BUDGET, |cancel| Runner::new(&self.machine, unset, pace, &mut self.rng, cancel).set_up());
        Ok(drawn?.flatten().map(|state| state.iter().map(|number| number.value).collect()))
    }

    fn run(&mut self, mut state: State, rounds: usize, cancel: &Cancel) -> Result<(), Stopped> {
        for _ in 0..rounds {
            self.reached.push(state.clone());
            let Some(next) = self.round(&state, cancel)? else { break };
            state = next;
        }
        Ok(())
    }

    /// Where one round from `state` may end.
    pub fn round(&mut self, state: &[f64], cancel: &Cancel) -> Result<Option<State>, Stopped> {
        let (start, pace) = (state.iter().copied().map(Estimate::rounded).collect(), self.pace());
        let run =
            cancel.within(ROUND_BUDGET, |cancel| Runner::new(&self.machine, start, pace, &mut self.rng, cancel).run());
        Ok(match run? {
            Some((mut journal, Ending::Finished)) => journal.samples.pop().map(|sample| sample.state),
            _ => None,
        })
    }

    /// A state that is `allowed`, a few steps from the `last` such or from one that was reached. Steps end at a
    /// boundary if they meet one, now and then at that of a guard too, since that is where an invariant breaks.
    pub fn wander(&mut self, last: Option<State>, allowed: &dyn Fn(&[f64]) -> bool) -> Option<State> {
        let fresh = self.reached[self.rng.usize(..self.reached.len())].clone();
        let mut state = last.filter(|_| self.rng.usize(..6) > 0).or_else(|| allowed(&fresh).then_some(fresh))?;
        for _ in 0..self.rng.usize(1..=3) {
            let target = self.target(&state);
            let heeded = if self.rng.usize(..3) == 0 { &self.guards[..] } else { &[] };
            let decided: Vec<_> = heeded.iter().map(|guard| guard.truth(&state, 0.0)).collect();
            let is_open = |point: &[f64]| {
                allowed(point) && heeded.iter().zip(&decided).all(|(guard, truth)| guard.truth(point, 0.0) == *truth)
            };
            state = if is_open(&target) { target } else { last_on_way(&state, &target, &is_open) };
        }
        Some(state)
    }

    /// `state` with one variable at 0 or at a value that it has had, which suits a mode, or with some moved at random.
    fn target(&mut self, state: &[f64]) -> State {
        let (rng, mut target) = (&mut self.rng, state.to_vec());
        let chosen = self.moving[rng.usize(..self.moving.len())].0;
        match rng.usize(..10) {
            0 => target[chosen] = 0.0,
            1 => target[chosen] = self.reached[rng.usize(..self.reached.len())][chosen],
            kind => {
                let reach = 10_f64.powf(4.0 * rng.f64() - 1.5);
                for (slot, range) in &self.moving {
                    if *slot == chosen || (kind > 5 && rng.bool()) {
                        target[*slot] += (2.0 * rng.f64() - 1.0) * reach * range;
                    }
                }
            }
        }
        target
    }
}

/// The least and the greatest of some values.
pub fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)))
}
