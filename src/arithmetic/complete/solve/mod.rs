//! The search for a model: cheap exact steps first, then a portfolio under growing budgets.
//!
//! Budgets count work and not time, so a query takes the same path on every run. Every portfolio contains the covering,
//! which is complete, and so every query ends, unless it outgrows the algebra's ceilings.
//!
//! Steps lead to further problems, and so does evaluating a quantifier. All that recursion is in this file.

mod coverings;
mod portfolio;
mod subproblems;

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use self::portfolio::{FIRST_BUDGET, Progress, Step};
use self::subproblems::{omissions, relevant_subsets, substitution_cases};
use super::restore::{original_model, restore};
use super::{covering, intervals};
use crate::algebra::{Point, Real};
use crate::arithmetic::condition::components::components;
use crate::arithmetic::condition::facts::Facts;
use crate::arithmetic::condition::{Atom, Condition};
use crate::arithmetic::identities::products;
use crate::arithmetic::models::evaluate::{complete, evaluate, join, specialised};
use crate::arithmetic::models::{linear, sampling};
use crate::arithmetic::normalise::project::{Projector, Reach};
use crate::arithmetic::normalise::reduce::Reduced;
use crate::arithmetic::normalise::{instances, scaling};
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::Signs;
use crate::syntax::Quantifier;

/// The budget for looking at the atoms alone before a case split.
const GLANCE: u64 = 4000;
const MAX_REMEMBERED: usize = 20_000;

/// A model, in which a variable without a value may have any; or `None` if there is none.
pub type Answer = Result<Option<Point>, Stopped>;

/// Where in the search a problem stands. Steps that were tried higher up are not tried again.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Whole,
    Case,
    Scaled,
    Substituted,
}

#[derive(Default)]
pub struct Solver {
    solved: RefCell<FxHashMap<Condition, Option<Point>>>,
}

impl Solver {
    pub fn solve(&self, condition: &Condition, work: &Work) -> Answer {
        self.staged(condition, Stage::Whole, work)
    }

    fn remembered(&self, condition: &Condition, solve: impl FnOnce() -> Answer) -> Answer {
        if let Condition::Constant(value) = condition {
            return Ok(value.then(Point::default));
        }
        if let Some(known) = self.solved.borrow().get(condition) {
            return Ok(known.clone());
        }
        let answer = solve()?;
        let mut solved = self.solved.borrow_mut();
        if solved.len() >= MAX_REMEMBERED {
            solved.clear();
        }
        solved.insert(condition.clone(), answer.clone());
        Ok(answer)
    }

    fn staged(&self, condition: &Condition, stage: Stage, work: &Work) -> Answer {
        self.remembered(condition, || {
            let reduced = Reduced::new(condition, work)?;
            let parts = components(&reduced.condition);
            let mut point = Point::default();
            let refuted = work.take_turns(parts.len(), |index, work| {
                let model = self.remembered(&parts[index], || self.connected(&parts[index], stage, work))?;
                model.iter().for_each(|model| join(&mut point, model));
                Ok(model.is_none().then_some(()))
            })?;
            refuted.is_none().then(|| original_model(&reduced, point, work)).transpose()
        })
    }

    fn any_case(&self, cases: &[Condition], stage: Stage, work: &Work) -> Answer {
        work.take_turns(cases.len(), |index, work| self.staged(&cases[index], stage, work))
    }

    /// A reduced condition that does not fall into independent parts.
    fn connected(&self, condition: &Condition, stage: Stage, work: &Work) -> Answer {
        use Step::*;
        let (variables, quantified) = (condition.free_variables().len(), condition.has_quantifier());
        if variables == 1 && !quantified {
            return coverings::cover(condition, 0, work);
        }
        if condition.conjuncts().iter().any(|part| part.disjuncts().len() > 1) {
            return match stage {
                Stage::Whole if !quantified => {
                    self.portfolio(condition, &[Split, Sampling, Descent, Covering(0), Reordering], work)
                }
                Stage::Whole if !omissions(condition).is_empty() => self.portfolio(condition, &[Split, Omission], work),
                _ => self.split(condition, stage.max(Stage::Case), work),
            };
        }
        if variables == 0 && matches!(condition, Condition::Quantified(Quantifier::Forall, ..)) {
            return Ok(self.solve(&condition.negated(), work)?.is_none().then(Point::default));
        }
        if quantified {
            return match self.scaled(condition, stage, work)? {
                Some(answer) => Ok(answer),
                None => self.portfolio(
                    condition,
                    &[Instances, Relevant, Projection, Covering(0), Covering(1), Reordering],
                    work,
                ),
            };
        }
        if stage < Stage::Scaled {
            for level in 0..2 {
                if work.attempt(FIRST_BUDGET, |work| products::refutes(condition, level, work))? == Some(true) {
                    return Ok(None);
                }
            }
            if work.attempt(2 * FIRST_BUDGET, |work| intervals::refutes(condition, work))? == Some(true) {
                return Ok(None);
            }
        }
        if condition.facts().all(|atom| atom.polynomial.total_degree() == 1) {
            let Some(point) = linear::find_model(condition, work)? else { return Ok(None) };
            let on_hyperplane = |atom: &&Atom| atom.polynomial.specialise(|x| point.value(x)?.as_rational()).is_zero();
            let Some(atom) = condition.facts().filter(|atom| atom.signs == Signs::NONZERO).find(on_hyperplane) else {
                return Ok(Some(point));
            };
            let sides = [Signs::POSITIVE, Signs::NEGATIVE]
                .map(|side| condition.clone().and(Condition::atom(&atom.polynomial, side)));
            return self.any_case(&sides, stage, work);
        }
        if let Some(answer) = self.scaled(condition, stage.max(Stage::Scaled), work)? {
            return Ok(answer);
        }
        let steps: &[Step] = match stage {
            Stage::Substituted if variables > 2 => &[Covering(0), Substitution, Reordering],
            Stage::Substituted => &[Covering(0), Reordering],
            _ => &[Covering(0), Sampling, Certificate, Descent, Covering(1), Substitution, Relevant, Reordering],
        };
        self.portfolio(condition, steps, work)
    }

    /// Splits a disjunction, but only one that a model of the other conjuncts does not already satisfy. The last is
    /// taken, since that is where the goal stands, unless a small one settles variables of those conjuncts.
    fn split(&self, condition: &Condition, stage: Stage, work: &Work) -> Answer {
        let parts = condition.conjuncts();
        let (mut open, others): (Vec<_>, Vec<_>) =
            (0..parts.len()).partition(|&index| parts[index].disjuncts().len() > 1);
        let core = Condition::all(others.into_iter().map(|index| parts[index].clone()));
        if open.len() > 1 || parts[open[0]].disjuncts().len() > 2 {
            match work.attempt(GLANCE, |work| self.staged(&core, stage, work))? {
                Some(None) => return Ok(None),
                Some(Some(mut point)) => {
                    complete(&mut point, condition.free_variables());
                    let mut failing = Vec::new();
                    for index in open {
                        let satisfied = work.attempt(GLANCE, |work| holds(&parts[index], &point, work))?;
                        failing.extend((satisfied != Some(true)).then_some(index));
                    }
                    if failing.is_empty() {
                        return Ok(Some(point));
                    }
                    open = failing;
                }
                None => {}
            }
        }
        let known = core.free_variables();
        let settles = |index: &&usize| {
            let part = &parts[**index];
            let defines = |case: &Condition| case.facts().any(|atom| atom.signs == Signs::ZERO);
            part.disjuncts().len() == 2
                && part.disjuncts().iter().any(defines)
                && part.free_variables().is_subset(&known)
        };
        let index = open.iter().rfind(settles).unwrap_or(&open[open.len() - 1]);
        self.any_case(&condition.cases(*index).collect::<Vec<_>>(), stage, work)
    }

    /// The answer by way of the condition's scaling symmetries, if it has any.
    fn scaled(&self, condition: &Condition, stage: Stage, work: &Work) -> Result<Option<Option<Point>>, Stopped> {
        let representatives = scaling::representatives(condition, work)?;
        let answer = work.take_turns(representatives.len(), |index, work| {
            let mut point = Point::default();
            representatives[index].iter().for_each(|(x, value)| point.push(*x, Real::Rational(value.clone())));
            let model = self.staged(&specialised(condition, &point, work)?, stage, work)?;
            Ok(model.map(|model| {
                join(&mut point, &model);
                point
            }))
        });
        (!representatives.is_empty()).then_some(answer).transpose()
    }

    fn portfolio(&self, condition: &Condition, steps: &[Step], work: &Work) -> Answer {
        let take = |step, state: &mut usize, budget, work: &Work| self.step(step, state, budget, condition, work);
        portfolio::run(steps, condition.free_variables().len(), work, take)
    }

    /// Runs one step. `state` counts how far it has come in earlier rounds.
    fn step(
        &self,
        step: Step,
        state: &mut usize,
        budget: u64,
        condition: &Condition,
        work: &Work,
    ) -> Result<Progress, Stopped> {
        let conclusive = |answer: Option<Option<Point>>| answer.map_or(Progress::Exhausted, Progress::Decided);
        Ok(match step {
            Step::Covering(attempt) => coverings::with_order(condition, attempt, work)?,
            Step::Reordering => coverings::with_new_orders(condition, state, budget, work)?,
            Step::Certificate => {
                while *state < products::LEVELS {
                    if products::refutes(condition, *state, work)? {
                        return Ok(Progress::Decided(None));
                    }
                    *state += 1;
                }
                Progress::Exhausted
            }
            Step::Sampling => {
                *state += 1;
                conclusive(sampling::moves::find_model(condition, *state as u64, work)?.map(Some))
            }
            Step::Descent => {
                *state += 1;
                conclusive(sampling::descent::find_model(condition, *state as u64, work)?.map(Some))
            }
            Step::Substitution => conclusive(self.substitute(condition, work)?),
            Step::Relevant | Step::Omission => {
                let subsets = if step == Step::Relevant { relevant_subsets(condition) } else { omissions(condition) };
                let refuted = work.take_turns(subsets.len(), |index, work| {
                    Ok(self.staged(&subsets[index], Stage::Case, work)?.is_none().then_some(None))
                });
                conclusive(refuted?)
            }
            Step::Split => Progress::Decided(self.split(condition, Stage::Case, work)?),
            Step::Instances => {
                while let Some(&breadth) = [2, 5].get(*state) {
                    let weakened = instances::weakened(condition, breadth, &mut Facts::default(), work)?;
                    let Some(mut point) = self.solve(&weakened, work)? else { return Ok(Progress::Decided(None)) };
                    complete(&mut point, condition.free_variables());
                    if holds(condition, &point, work)? {
                        return Ok(Progress::Decided(Some(point)));
                    }
                    *state += 1;
                }
                Progress::Exhausted
            }
            Step::Projection => {
                let projector = Projector { reach: Reach::VirtualSubstitution, work };
                let projected = projector.eliminate(condition, &mut Facts::default())?;
                match projected.has_quantifier() {
                    true if projected.size() >= condition.size() => Progress::Exhausted,
                    _ => Progress::Decided(self.solve(&projected, work)?),
                }
            }
        })
    }

    /// The answer by way of virtual substitution, if some variable allows it.
    fn substitute(&self, condition: &Condition, work: &Work) -> Result<Option<Option<Point>>, Stopped> {
        let Some((variable, cases)) = substitution_cases(condition, work)? else { return Ok(None) };
        let mut answer = self.any_case(&cases, Stage::Substituted, work)?;
        if let Some(point) = &mut answer {
            restore(point, variable, &condition.separate(variable).0, work)?;
        }
        Ok(Some(answer))
    }
}

/// The truth value at a point that gives all free variables.
pub fn holds(condition: &Condition, point: &Point, work: &Work) -> Result<bool, Stopped> {
    evaluate(condition, point, has_witness, work)
}

fn has_witness(existential: &Condition, point: &Point, work: &Work) -> Result<bool, Stopped> {
    let closed = specialised(existential, point, work)?;
    if closed.free_variables().is_empty() {
        return Ok(Solver::default().solve(&closed, work)?.is_some());
    }
    Ok(covering::find_model(&closed, point, &[], work)?.is_some())
}
