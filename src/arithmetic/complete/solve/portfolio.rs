//! The steps that may take long, run in rounds under growing budgets until one decides.

use super::{Answer, Solver, Stage};
use crate::algebra::Point;
use crate::arithmetic::certify::products;
use crate::arithmetic::complete::covering;
use crate::arithmetic::condition::Condition;
use crate::arithmetic::condition::facts::Facts;
use crate::arithmetic::models::evaluate::{complete, holds, restore};
use crate::arithmetic::models::sampling;
use crate::arithmetic::normalise::instances;
use crate::arithmetic::normalise::project::{Projector, Reach, cheapest_cases};
use crate::arithmetic::normalise::shortcut::{Occurrences, Shortcut};
use crate::arithmetic::work::{Turn, Work};
use crate::cancel::Stopped;
use crate::polynomial::{Signs, Variable};

/// The budget of a portfolio's first round, and the factor by which it grows.
pub const FIRST_BUDGET: u64 = 2000;
const GROWTH: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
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

impl Solver {
    pub(super) fn portfolio(&self, condition: &Condition, steps: &[Step], work: &Work) -> Answer {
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
                return Err(Stopped::TooLarge);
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
                    _ => Progress::Decided(self.solve(&projected, work)?),
                }
            }
        })
    }

    pub(super) fn cover(&self, condition: &Condition, attempt: usize, work: &Work) -> Answer {
        covering::find_model(condition, &Point::default(), &order(condition, attempt), work)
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
        let mut answer = self.any_case(&cases, Stage::Substituted, work)?;
        if let Some(point) = &mut answer {
            restore(point, variable, &condition.separate(variable).0, work)?;
        }
        Ok(Some(answer))
    }
}

fn order(condition: &Condition, attempt: usize) -> Vec<Variable> {
    covering::order(condition.free_variables().into_iter().collect(), &condition.polynomials(), attempt)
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
