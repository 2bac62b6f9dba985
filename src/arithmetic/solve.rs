//! The search for a model: cheap exact steps first, then a portfolio under growing budgets.
//!
//! Budgets count work and not time, so a query takes the same path on every run. Every portfolio contains the covering,
//! which is complete, and so every query ends, unless it outgrows the algebra's ceilings.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::condition::{Atom, Condition, Junction};
use super::facts::Facts;
use super::model::{complete, holds, join, restore, specialised};
use super::project::{Projector, Reach, cheapest_cases};
use super::reduce::{Reduced, components};
use super::shortcut::{Occurrences, Shortcut};
use super::signs::Signs;
use super::work::{Turn, Work};
use super::{certificate, covering, instances, intervals, linear, sampling, scaling};
use crate::algebra::{Point, Real, Variable};
use crate::cancel::Stopped;
use crate::syntax::Quantifier;

/// The budget of a portfolio's first round, and the factor by which it grows.
const FIRST_BUDGET: u64 = 2000;
const GROWTH: u64 = 4;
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

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    Certificate,
    Sampling,
    Descent,
    /// The covering, under the variable order with this number.
    Covering(usize),
    /// The covering, under orders not tried before.
    Reordering,
    Substitution,
    Relevant,
    Split,
    Instances,
    Projection,
}

impl Step {
    /// Its part of a round, for a problem with so many variables.
    fn share(self, variables: usize) -> u64 {
        match self {
            Self::Split | Self::Instances | Self::Projection => 8,
            Self::Relevant => 4,
            Self::Covering(0) if variables <= 2 => 16,
            Self::Covering(_) if variables <= 3 => 3,
            _ => 1,
        }
    }
}

enum Progress {
    Decided(Option<Point>),
    /// More budget may help.
    Undecided,
    Exhausted,
}

#[derive(Default)]
pub struct Solver {
    solved: RefCell<FxHashMap<Condition, Option<Point>>>,
    /// Whether some refutation rests on more than rewriting and certificates.
    used_procedure: Cell<bool>,
}

impl Solver {
    pub fn solve(&self, condition: &Condition, work: &Work) -> Answer {
        self.staged(condition, Stage::Whole, work)
    }

    pub fn used_procedure(&self) -> bool {
        self.used_procedure.get()
    }

    fn trusted(&self, answer: Answer) -> Answer {
        self.used_procedure.set(self.used_procedure.get() || matches!(answer, Ok(None)));
        answer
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
            refuted.is_none().then(|| reduced.restore(point, work)).transpose()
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
            return self.cover(condition, 0, work);
        }
        if condition.conjuncts().iter().any(|part| part.disjuncts().len() > 1) {
            return match stage {
                Stage::Whole if !quantified => {
                    self.portfolio(condition, &[Split, Sampling, Descent, Covering(0), Reordering], work)
                }
                _ => self.split(condition, stage.max(Stage::Case), work),
            };
        }
        if variables == 0 && matches!(condition, Condition::Quantified(Quantifier::Forall, ..)) {
            return self.trusted(Ok(self.solve(&condition.negated(), work)?.is_none().then(Point::default)));
        }
        if quantified {
            return match self.scaled(condition, stage, work)? {
                Some(answer) => self.trusted(Ok(answer)),
                None => self.portfolio(
                    condition,
                    &[Instances, Relevant, Projection, Covering(0), Covering(1), Reordering],
                    work,
                ),
            };
        }
        if stage < Stage::Scaled {
            for level in 0..2 {
                if work.attempt(FIRST_BUDGET, |work| certificate::refutes(condition, level, work))? == Some(true) {
                    return Ok(None);
                }
            }
            if work.attempt(2 * FIRST_BUDGET, |work| intervals::refutes(condition, work))? == Some(true) {
                return self.trusted(Ok(None));
            }
        }
        if condition.facts().all(|atom| atom.polynomial.total_degree() == 1) {
            let Some(point) = linear::find_model(condition, work)? else { return self.trusted(Ok(None)) };
            let on_hyperplane = |atom: &&Atom| atom.polynomial.specialise(|x| point.value(x)?.as_rational()).is_zero();
            let Some(atom) = condition.facts().filter(|atom| atom.signs == Signs::NONZERO).find(on_hyperplane) else {
                return Ok(Some(point));
            };
            let sides = [Signs::POSITIVE, Signs::NEGATIVE]
                .map(|side| condition.clone().and(Condition::atom(&atom.polynomial, side)));
            return self.any_case(&sides, stage, work);
        }
        if let Some(answer) = self.scaled(condition, stage.max(Stage::Scaled), work)? {
            return self.trusted(Ok(answer));
        }
        let steps: &[Step] = match stage {
            Stage::Substituted if variables > 2 => &[Covering(0), Substitution, Reordering],
            Stage::Substituted => &[Covering(0), Reordering],
            _ => &[Covering(0), Sampling, Certificate, Descent, Covering(1), Substitution, Relevant, Reordering],
        };
        self.portfolio(condition, steps, work)
    }

    fn portfolio(&self, condition: &Condition, steps: &[Step], work: &Work) -> Answer {
        let mut steps: Vec<_> = steps.iter().map(|&step| (step, 0)).collect();
        let (mut budget, variables) = (FIRST_BUDGET, condition.free_variables().len());
        loop {
            let mut remaining = Vec::new();
            for (step, mut state) in steps {
                let run = |work: &Work| self.step(step, &mut state, budget, condition, work);
                match work.turn(budget.saturating_mul(step.share(variables)), run)? {
                    Turn::Ended(Progress::Decided(answer)) => return Ok(answer),
                    Turn::Ended(Progress::Exhausted) | Turn::TooLarge => {}
                    Turn::Ended(Progress::Undecided) | Turn::Unfinished => remaining.push((step, state)),
                }
            }
            // The covering was too large under the best orders, and there is no end to the others.
            if remaining.iter().all(|entry| entry.0 == Step::Reordering) {
                return Err(Stopped::Budget);
            }
            (steps, budget) = (remaining, budget.saturating_mul(GROWTH));
        }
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
            Step::Covering(attempt) => {
                if attempt > 0 && order(condition, attempt) == order(condition, 0) {
                    return Ok(Progress::Exhausted);
                }
                Progress::Decided(self.cover(condition, attempt, work)?)
            }
            Step::Reordering => {
                for _ in 0..2 {
                    *state += 1;
                    if order(condition, *state + 1) != order(condition, 0)
                        && let Some(answer) =
                            work.attempt(budget / 2, |work| self.cover(condition, *state + 1, work))?
                    {
                        return Ok(Progress::Decided(answer));
                    }
                }
                Progress::Undecided
            }
            Step::Certificate => {
                while *state < certificate::LEVELS {
                    if certificate::refutes(condition, *state, work)? {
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
            Step::Relevant => {
                let subsets = relevant_subsets(condition);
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
                    _ => Progress::Decided(self.trusted(self.solve(&projected, work))?),
                }
            }
        })
    }

    fn cover(&self, condition: &Condition, attempt: usize, work: &Work) -> Answer {
        self.trusted(covering::find_model(condition, &Point::default(), &order(condition, attempt), work))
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
        self.any_case(&cases(condition, *index), stage, work)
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

    /// The answer by way of virtual substitution, if some variable allows it.
    fn substitute(&self, condition: &Condition, work: &Work) -> Result<Option<Option<Point>>, Stopped> {
        let (variables, facts) = (condition.free_variables(), Facts::of(condition));
        let mut choice = None;
        for &variable in &variables {
            let (own, rest) = condition.separate(variable);
            let ends = Occurrences { variable, condition: &own, facts: &facts, work }.eliminate(Shortcut::EndPoints)?;
            choice = choice.or(ends.map(|ends| (variable, vec![rest.and(ends)])));
        }
        if choice.is_none()
            && let Some((cases, rest)) = cheapest_cases(variables.into_iter(), condition, &mut Facts::default(), work)?
        {
            let all = cases.iter(work).map(|case| Ok(rest.clone().and(case?))).collect::<Result<_, Stopped>>()?;
            choice = Some((cases.variable, all));
        }
        let Some((variable, cases)) = choice else { return Ok(None) };
        let mut answer = self.trusted(self.any_case(&cases, Stage::Substituted, work))?;
        if let Some(point) = &mut answer {
            restore(point, variable, &condition.separate(variable).0, work)?;
        }
        Ok(Some(answer))
    }
}

fn order(condition: &Condition, attempt: usize) -> Vec<Variable> {
    covering::order(condition.free_variables().into_iter().collect(), &condition.polynomials(), attempt)
}

/// The condition with each disjunct in turn for the conjunct at `index`.
fn cases(condition: &Condition, index: usize) -> Vec<Condition> {
    let parts = condition.conjuncts();
    let others = [&parts[..index], &parts[index + 1..]].concat();
    parts[index].parts(Junction::Or).iter().map(|case| Condition::all(others.iter().chain([case]).cloned())).collect()
}

/// Parts of the conjunction that may be contradictory on their own: for each of the largest conjuncts, those over its
/// variables, and those that equations tie to them too.
fn relevant_subsets(condition: &Condition) -> Vec<Condition> {
    let mut goals: Vec<_> = condition.conjuncts().iter().collect();
    goals.sort_by_cached_key(|part| (part.has_quantifier(), part.size()));
    let mut subsets = Vec::new();
    for goal in goals.into_iter().rev().take(3) {
        let own = goal.free_variables();
        let equations = condition.facts().filter(|atom| atom.signs == Signs::ZERO);
        let tied = equations.flat_map(|atom| atom.polynomial.variables()).chain(own.iter().copied()).collect();
        for variables in [own, tied] {
            let inside = |part: &&Condition| part.free_variables().is_subset(&variables);
            let subset = Condition::all(condition.conjuncts().iter().filter(inside).cloned());
            if subset != *condition && !subsets.contains(&subset) {
                subsets.push(subset);
            }
        }
    }
    subsets
}
