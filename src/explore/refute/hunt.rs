//! The search for a run that breaks one claim: in each pass, paths go to the arithmetic and then random runs are tried.
//!
//! Whatever it returns has been replayed.

use dashu::rational::RBig;

use super::paths::{Path, Paths};
use super::replay::{Step, Witness, confirmed};
use super::shrink::{complexity, simpler};
use super::trials::Trials;
use crate::arithmetic::{Counterexample, Value};
use crate::cancel::{Cancel, Stopped};
use crate::explore::fraction::simplest_near;
use crate::explore::queries::{Search, satisfy};
use crate::numeric::claim::{Claim, drawing_order, has_loop};
use crate::syntax::{Expr, Formula, Substitute, Term, Var};

pub const PASSES: usize = 6;

/// How far each pass unrolls the loops inside tests.
const ROUNDS_IN_TESTS: [usize; PASSES] = [1, 2, 3, 4, 6, 12];

/// Until this pass, another trial is likelier to pay than a finer replay of one that failed.
const FIRST_FINE_PASS: usize = 2;

/// What even the easiest question to the arithmetic costs.
const SOLVER_START: u64 = 40;

type Found = Option<(Witness, Vec<Step>)>;

pub struct Hunt {
    pub claim: Claim,
    paths: Paths,
    /// The paths that the arithmetic has not yet settled.
    open: Vec<Path>,
    trials: Option<Trials>,
    /// Whether the symbolic search sees every run, if it gets to the end.
    is_complete: bool,
    has_loop_in_test: bool,
    /// The fewest rounds of a path that has a solution which the replay did not accept.
    pub unreplayed: Option<usize>,
}

fn rational(value: &Value) -> RBig {
    value.as_rational().cloned().unwrap_or_else(|| simplest_near(value.approximate(), 1e-6))
}

fn has_loop_in_formula(expr: &Expr) -> bool {
    match expr {
        Expr::Program(_) => expr.children().iter().any(has_loop_in_formula),
        _ => has_loop(expr),
    }
}

impl Hunt {
    pub fn new(claim: Claim) -> Self {
        let mut parts = claim.steps.iter().map(Expr::from).chain([(&claim.assumption).into(), (&claim.post).into()]);
        let has_loop_in_test = parts.any(|part| has_loop_in_formula(&part));
        let paths = Paths::new(&claim, 0);
        Self { claim, paths, open: Vec::new(), trials: None, is_complete: true, has_loop_in_test, unreplayed: None }
    }

    pub fn is_over(&self) -> bool {
        self.paths.is_exhausted() && self.open.is_empty() && self.is_complete && !self.has_loop_in_test
    }

    pub fn pass(&mut self, pass: usize, effort: u64, cancel: &Cancel) -> Result<Found, Stopped> {
        if self.has_loop_in_test {
            (self.paths, self.open) = (Paths::new(&self.claim, ROUNDS_IN_TESTS[pass]), Vec::new());
        }
        let found = cancel.within(effort * 2 / 3, |cancel| self.solve_paths(8 << pass, effort / 2, cancel))?.flatten();
        self.is_complete &= !self.paths.has_skipped_evolution;
        if found.is_some() || self.is_over() {
            return Ok(found);
        }
        // Where an equation has no solution, only trials see its runs, and each value that they draw thins their chance.
        let weight = if self.paths.has_skipped_evolution { self.claim.free().iter().count() / 4 } else { 1 };
        Ok(cancel
            .within(effort / 2 * weight.clamp(1, 4) as u64, |cancel| self.run_trials(pass >= FIRST_FINE_PASS, cancel))?
            .flatten())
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
            if let Some(found) = confirmed(&self.claim, witness, self.paths.has_skipped_evolution, cancel)? {
                return Ok(Some(Some(found)));
            } else if is_exact {
                break;
            }
            condition = condition.and(Formula::all(path.throughout.clone()));
        }
        self.unreplayed.get_or_insert(path.rounds.max(self.paths.rounds_in_tests));
        self.is_complete = false;
        Ok(Some(None))
    }

    fn run_trials(&mut self, may_refine: bool, cancel: &Cancel) -> Result<Found, Stopped> {
        if self.trials.is_none() {
            self.trials = Trials::new(&self.claim, cancel);
        }
        while let Some(trials) = &mut self.trials {
            let witness = trials.next(cancel)?;
            if let Some(found) =
                confirmed(&self.claim, witness, may_refine && self.paths.has_skipped_evolution, cancel)?
            {
                return Ok(Some(found));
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
    let vars = drawing_order(state.values.iter().map(|(var, _)| var.clone()));
    let mut fixed: Vec<(Var, RBig)> = Vec::new();
    let allowance = cancel.with_budget(budget);
    for var in vars {
        let fix = |value: &RBig| {
            let values = fixed.iter().map(|(var, value)| (var, value)).chain([(&var, value)]);
            let terms: Vec<_> = values.map(|(var, value)| (var.clone(), Term::rational(value))).collect();
            condition.substitute(&terms).unwrap_or_else(|_| condition.clone())
        };
        let mut value = state.get(&var).map_or(RBig::ZERO, rational);
        for candidate in simpler(&value).into_iter().filter(|_| complexity(&value) > 2).collect::<Vec<_>>() {
            if allowance.check().is_err() {
                break;
            }
            cancel.spend((condition.size() * fixed.len() / 100) as u64)?;
            if let Search::Found(better) = satisfy(&fix(&candidate), budget / 4, cancel)?
                && !better.relies_on_choice()
            {
                (value, state) = (candidate, better);
                break;
            }
        }
        fixed.push((var, value));
    }
    Ok(fixed)
}
