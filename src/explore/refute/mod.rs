//! Counterexamples. Two searches propose runs, taking turns under growing budgets, and an exact replay accepts or
//! rejects them.
//!
//! A [`Refutation`] comes only from `replay`, or from the arithmetic's own checked counterexample to a first-order
//! formula that the problem implies.

mod instance;
mod interval;
mod paths;
mod replay;
mod report;
mod shrink;
mod taylor;
mod trials;

use dashu::rational::RBig;

use self::instance::Instance;
use self::paths::{Path, Paths};
use self::replay::{Witness, replay};
pub use self::report::Refutation;
use self::shrink::{Shrinker, complexity, simpler};
use self::trials::Trials;
use super::bounded::bounded;
use super::claim::Claim;
use super::reduce::{Search, satisfy};
use super::simplest_near;
use crate::arithmetic::{Counterexample, Value};
use crate::cancel::{Cancel, Stopped};
use crate::syntax::{Expr, Formula, ProgramKind, Substitute, Term, Var};

/// The work of the first pass. Each pass gets twice that of the one before.
const FIRST_PASS: u64 = 24_000;
const PASSES: usize = 6;

/// What even the easiest question to the arithmetic costs.
const SOLVER_START: u64 = 40;

/// The work spent on making a counterexample easier to read.
const POLISH: u64 = 200_000;

/// Looks for a counterexample to `problem`. Finding none shows nothing.
pub fn refute(problem: &Formula, cancel: &Cancel) -> Result<Option<Refutation>, Stopped> {
    let mut reserve = None;
    match search(problem, &mut reserve, cancel) {
        Ok(None) | Err(Stopped::Budget | Stopped::Timeout) if reserve.is_some() => Ok(reserve),
        result => result,
    }
}

/// `reserve` gets a counterexample that rests on an unspecified value, in case there is no better one.
fn search(problem: &Formula, reserve: &mut Option<Refutation>, cancel: &Cancel) -> Result<Option<Refutation>, Stopped> {
    let (instance, concrete) = Instance::of(problem);
    let mut hunts: Vec<_> = Claim::all(&concrete).into_iter().map(Hunt::new).collect();
    for pass in 0..PASSES {
        let effort = FIRST_PASS << pass;
        let share = effort / hunts.iter().filter(|hunt| !hunt.is_over()).count().max(1) as u64;
        for hunt in hunts.iter_mut().filter(|hunt| !hunt.is_over()) {
            if let Some((witness, steps)) = hunt.pass(pass, share, cancel)? {
                let mut shrinker = Shrinker { claim: &hunt.claim, witness, steps };
                if shrinker.shrink(&cancel.with_budget(POLISH)) == Err(Stopped::Interrupted) {
                    return Err(Stopped::Interrupted);
                }
                return Ok(Some(Refutation::of_run(&hunt.claim, &shrinker.witness, shrinker.steps, &instance)));
            }
        }
        // Irrational and unspecified values cannot be replayed, but the arithmetic can check them.
        let unreplayed = hunts.iter().filter_map(|hunt| hunt.unreplayed).min();
        let is_instance = concrete != *problem;
        if let Some(rounds) = unreplayed.or(is_instance.then_some(1)).filter(|_| reserve.is_none())
            && let Some(state) = cancel.within(effort, |cancel| false_state(problem, rounds, effort, cancel))?.flatten()
        {
            let refutation = Refutation::of_state(problem, &state);
            if !state.relies_on_choice() {
                return Ok(Some(refutation));
            }
            *reserve = Some(refutation);
        }
    }
    Ok(None)
}

/// A state in which `problem` is false within so many rounds of its loops.
fn false_state(
    problem: &Formula,
    rounds: usize,
    budget: u64,
    cancel: &Cancel,
) -> Result<Option<Counterexample>, Stopped> {
    let Some(negation) = bounded(&!problem.clone(), rounds, cancel)?.filter(|negation| negation.is_sufficient) else {
        return Ok(None);
    };
    Ok(match satisfy(&negation.formula, budget, cancel)? {
        Search::Found(state) => Some(state),
        Search::Impossible | Search::Unknown => None,
    })
}

type Found = Option<(Witness, Vec<replay::Step>)>;

/// The search for a run that breaks one claim.
struct Hunt {
    claim: Claim,
    paths: Paths,
    /// The paths that the arithmetic has not yet settled.
    open: Vec<Path>,
    trials: Option<Trials>,
    /// Whether the symbolic search sees every run, if it gets to the end.
    is_complete: bool,
    has_loop_in_test: bool,
    /// The fewest rounds of a path that has a solution which the replay did not accept.
    unreplayed: Option<usize>,
}

fn has_loop(expr: &Expr) -> bool {
    expr.contains(&mut |part| matches!(part, Expr::Program(program) if matches!(program.kind(), ProgramKind::Loop(..))))
}

fn rational(value: &Value) -> RBig {
    value.as_rational().cloned().unwrap_or_else(|| simplest_near(value.approximate(), 1e-6))
}

impl Hunt {
    fn new(claim: Claim) -> Self {
        let mut parts = claim.steps.iter().map(Expr::from).chain([(&claim.assumption).into(), (&claim.post).into()]);
        let has_loop_in_test =
            parts.any(|part| part.contains(&mut |inner| matches!(inner, Expr::Formula(_)) && has_loop(inner)));
        let paths = Paths::new(&claim, 0);
        Self { claim, paths, open: Vec::new(), trials: None, is_complete: true, has_loop_in_test, unreplayed: None }
    }

    fn is_over(&self) -> bool {
        self.paths.is_exhausted() && self.open.is_empty() && self.is_complete && !self.has_loop_in_test
    }

    fn pass(&mut self, pass: usize, effort: u64, cancel: &Cancel) -> Result<Found, Stopped> {
        if self.has_loop_in_test {
            (self.paths, self.open) = (Paths::new(&self.claim, [1, 2, 3, 4, 6, 12][pass]), Vec::new());
        }
        let found = cancel.within(effort * 2 / 3, |cancel| self.solve_paths(8 << pass, effort / 2, cancel))?.flatten();
        self.is_complete &= !self.paths.has_skipped_evolution;
        if found.is_some() || self.is_over() {
            return Ok(found);
        }
        Ok(cancel.within(effort / 2, |cancel| self.run_trials(cancel))?.flatten())
    }

    /// Tries the open paths again, and new ones until `most` are open.
    fn solve_paths(&mut self, most: usize, effort: u64, cancel: &Cancel) -> Result<Found, Stopped> {
        let mut index = 0;
        while index < most {
            if index == self.open.len() {
                let Some(path) = self.paths.next(cancel)? else { break };
                self.open.push(path);
            }
            let is_alone = self.open.len() == 1 && self.paths.is_exhausted();
            let budget = if is_alone { effort } else { (effort / most as u64).max(effort / 4 / (index as u64 + 1)) };
            match self.solve(&self.open[index].clone(), budget, cancel)? {
                Some(Some(found)) => return Ok(Some(found)),
                Some(None) => drop(self.open.remove(index)),
                None => index += 1,
            }
        }
        Ok(None)
    }

    /// What the path yields, if that gets settled.
    fn solve(&mut self, path: &Path, budget: u64, cancel: &Cancel) -> Result<Option<Found>, Stopped> {
        cancel.spend(SOLVER_START + path.conditions.len() as u64)?;
        let mut condition = Formula::all(path.conditions.clone());
        for is_exact in [path.throughout.is_empty(), true] {
            let state = match satisfy(&condition, budget, cancel)? {
                Search::Found(state) => tidied(&condition, state, budget, cancel)?,
                Search::Impossible => return Ok(Some(None)),
                Search::Unknown => return Ok(None),
            };
            let value =
                |var: &Var| state.iter().find(|(known, _)| known == var).map_or(RBig::ZERO, |(_, value)| value.clone());
            let witness = path.witness(&self.claim.free(), self.paths.rounds_in_tests, &value);
            if let Some(steps) = replay(&self.claim, &witness, cancel)? {
                return Ok(Some(Some((witness, steps))));
            } else if is_exact {
                break;
            }
            condition = condition.and(Formula::all(path.throughout.clone()));
        }
        self.unreplayed.get_or_insert(path.rounds.max(self.paths.rounds_in_tests));
        self.is_complete = false;
        Ok(Some(None))
    }

    fn run_trials(&mut self, cancel: &Cancel) -> Result<Found, Stopped> {
        if self.trials.is_none() {
            self.trials = Trials::new(&self.claim, cancel);
        }
        while let Some(trials) = &mut self.trials {
            let witness = trials.next(cancel)?;
            if let Some(steps) = replay(&self.claim, &witness, cancel)? {
                return Ok(Some((witness, steps)));
            }
        }
        Ok(None)
    }
}

/// A solution of `condition` in simple numbers: one variable after another is fixed, and the rest are solved for again.
fn tidied(
    condition: &Formula,
    mut state: Counterexample,
    budget: u64,
    cancel: &Cancel,
) -> Result<Vec<(Var, RBig)>, Stopped> {
    let mut vars: Vec<_> = state.values.iter().map(|(var, _)| var.clone()).collect();
    vars.sort_by_key(|var| !var.is_constant());
    let (mut condition, mut fixed) = (condition.clone(), Vec::new());
    let allowance = cancel.with_budget(budget);
    for var in vars {
        let fix = |value: &RBig| {
            condition.substitute(&[(var.clone(), Term::rational(value))]).unwrap_or_else(|_| condition.clone())
        };
        let mut value = state.get(&var).map_or(RBig::ZERO, rational);
        for candidate in simpler(&value).into_iter().filter(|_| complexity(&value) > 2).collect::<Vec<_>>() {
            if allowance.check().is_err() {
                break;
            } else if let Search::Found(better) = satisfy(&fix(&candidate), budget / 4, cancel)?
                && !better.relies_on_choice()
            {
                (value, state) = (candidate, better);
                break;
            }
        }
        condition = fix(&value);
        fixed.push((var, value));
    }
    Ok(fixed)
}
