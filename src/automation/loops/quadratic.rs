//! Quadratic Lyapunov functions for sampled feedback: a level set is fitted to simulated rounds, and its
//! counterexamples to induction become further samples.

use dashu::rational::RBig;

use super::selection::{Breach, breach};
use super::simulation::{Simulation, fails, holds, last_on_way};
use super::widening::roundest;
use crate::automation::ode::fit::Fit;
use crate::automation::ode::integrals::monomials;
use crate::cancel::{Cancel, Stopped};
use crate::floating::Approximate;
use crate::numeric::Condition;
use crate::polynomial::{Polynomial, Symbols, Variable};
use crate::syntax::Comparison::LessEqual;
use crate::syntax::{Formula, Term};

/// The arithmetic cannot check a function of more variables.
const MOST_VARIABLES: usize = 5;

/// How often the fit is improved, and how often in a row the samples may stay unseparated.
const FITS: usize = 60;
const MOST_MISFITS: usize = 5;

/// The counterexamples wanted for one improvement, and the rounds that are tried for each.
const COUNTEREXAMPLES: usize = 6;
const TRIALS: usize = 1_500;

/// How many of the reached states the level set is fitted around at first.
const FIRST_SAMPLES: usize = 100;

/// Which terms the function has besides a constant.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// The products of two distances from where the runs settle.
    Centred,
    General,
}

pub struct Lyapunov<'a> {
    pub simulation: &'a mut Simulation,
    /// The slots of its variables.
    pub slots: Vec<usize>,
    /// What seems to hold anyway.
    pub context: &'a Condition,
    pub post: &'a Condition,
}

impl Lyapunov<'_> {
    /// A bound on a quadratic function that seems to be kept and to imply the postcondition. `leeway` is the λ with
    /// which the fit of each round begins.
    pub fn level_set(&mut self, form: Form, leeway: f64, cancel: &Cancel) -> Result<Option<Formula>, Stopped> {
        if self.slots.len() > MOST_VARIABLES {
            return Ok(None);
        }
        let mut fit = Fit::new(self.basis(form, cancel)?, &[]);
        let reached = &self.simulation.reached;
        reached.iter().step_by(1 + reached.len() / FIRST_SAMPLES).for_each(|state| fit.inside(state));
        let mut misfits = 0;
        for _ in 0..FITS {
            misfits = if fit.improve(cancel)? { 0 } else { misfits + 1 };
            let function = fit.rounded();
            let level_set = self.formula(&function);
            let Some(inside) = self.simulation.condition(&level_set).filter(|_| misfits <= MOST_MISFITS) else { break };
            let value = Approximate::of(&function);
            let escaped = self.simulation.reached.iter().filter(|state| !holds(&inside, state));
            if let Some(furthest) = escaped.max_by(|one, other| value.at(one).total_cmp(&value.at(other))) {
                fit.inside(furthest);
                continue;
            }
            for count in 0..COUNTEREXAMPLES {
                let (assumed, claimed) = ([self.context, &inside], [self.post, &inside]);
                let trials = if count == 0 { TRIALS } else { TRIALS / 30 };
                match breach(self.simulation, &assumed, &claimed, trials, cancel)? {
                    None if count == 0 => return Ok(Some(level_set)),
                    None => break,
                    Some(Breach { from, to }) if fails(&inside, &to) => fit.step(&from, &to, leeway),
                    Some(Breach { to, .. }) => self.exclude(&mut fit, &to),
                }
            }
        }
        Ok(None)
    }

    /// Fits the point at which the way from a reached state to the `unsafe_state` leaves the postcondition.
    fn exclude(&self, fit: &mut Fit, unsafe_state: &[f64]) {
        let safe = &self.simulation.reached[self.simulation.reached.len() / 4];
        fit.outside(&last_on_way(safe, unsafe_state, &|state| holds(self.post, state)));
    }

    /// In coordinates in which the runs are about the unit ball.
    fn basis(&self, form: Form, cancel: &Cancel) -> Result<Vec<Polynomial>, Stopped> {
        let symbols: Vec<_> = self.slots.iter().map(|slot| *slot as Variable).collect();
        let wanted = monomials(&symbols, 2).into_iter().filter(|it| form == Form::General || it.total_degree() != 1);
        let mut basis: Vec<_> = wanted.map(Polynomial::monomial).collect();
        for &(slot, range) in self.simulation.moving.iter().filter(|(slot, _)| self.slots.contains(slot)) {
            let mut values: Vec<_> = self.simulation.reached.iter().map(|state| state[slot]).collect();
            values.sort_by(f64::total_cmp);
            let [low, high] =
                [(1, -0.05), (7, 0.05)].map(|(eighth, room)| values[eighth * values.len() / 8] + room * range);
            let centre = roundest(low, high).unwrap_or_default();
            let scale = RBig::from(2).pow(-range.log2().clamp(-30.0, 30.0).round() as isize);
            let local = (&Polynomial::variable(slot as Variable) - &Polynomial::constant(centre)).scale(&scale);
            let moved = basis.iter().map(|entry| entry.substitute(slot as Variable, &local, cancel));
            basis = moved.collect::<Result<_, _>>()?;
        }
        Ok(basis)
    }

    /// `function<=0`, with its constant on the right.
    fn formula(&self, function: &Polynomial) -> Formula {
        let mut symbols = Symbols::default();
        self.simulation.layout().vars.iter().for_each(|var| _ = symbols.variable(var));
        let constant = function.constant_term();
        LessEqual.of(symbols.term(&(function - &Polynomial::constant(constant.clone()))), Term::rational(&-constant))
    }
}
