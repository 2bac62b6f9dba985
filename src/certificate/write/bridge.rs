//! Steps from the goal that a rule gives without definitions to the one that it gave with them.
//!
//! The two say the same, but need not be the same: a fresh name avoids those in annotations and unused arguments, and
//! two facts count as one only if they are folded alike.

use crate::kernel::context::congruent;
use crate::kernel::quantifiers::rename_bound;
use crate::kernel::sequent::{cut, exchange, rename};
use crate::kernel::{Event, Refusal, Ruling, Step};
use crate::syntax::Side::Left;
use crate::syntax::{Formula, FormulaKind, Position, ProgramKind, Sequent, Var};

pub struct Bridge {
    pub steps: Vec<Step>,
    /// The second premises of the steps. Each is an identity or arithmetic.
    pub side_goals: Vec<Sequent>,
    goal: Sequent,
}

impl Bridge {
    pub fn between(actual: Sequent, wanted: &Sequent) -> Result<Self, Refusal> {
        let mut bridge = Self { steps: vec![], side_goals: vec![], goal: actual };
        if bridge.goal != *wanted {
            bridge.rename_free(wanted)?;
            bridge.repeat_facts(wanted)?;
            wanted.iter().try_for_each(|(place, formula)| bridge.reshape(&place.top(), formula))?;
        }
        if bridge.goal == *wanted { Ok(bridge) } else { Err(Refusal::Needs("the same goals without definitions")) }
    }

    fn take(&mut self, ruling: Ruling) -> Result<(), Refusal> {
        let proof = ruling?;
        let Event::Rule(step, _) = &proof.record().event else { unreachable!("a rule was applied") };
        self.steps.push(step.clone());
        self.goal = proof.premises()[0].clone();
        self.side_goals.extend_from_slice(&proof.premises()[1..]);
        Ok(())
    }

    /// One rule brings in at most one free variable.
    fn rename_free(&mut self, wanted: &Sequent) -> Result<(), Refusal> {
        let only_in = |one: &Sequent, other: &Sequent| one.free().without(&other.free()).iter().next().map(Var::base);
        match (only_in(&self.goal, wanted), only_in(wanted, &self.goal)) {
            (Some(old), Some(new)) => self.take(rename(&self.goal, &old, &new)),
            _ => Ok(()),
        }
    }

    fn repeat_facts(&mut self, wanted: &Sequent) -> Result<(), Refusal> {
        for (place, fact) in wanted.on(Left) {
            let is_missing = self.goal.left.len() < wanted.left.len() && self.goal.get(place) != Some(fact);
            if is_missing && self.goal.left.contains(fact) {
                let last = self.goal.next_place(Left);
                self.take(cut(&self.goal, fact))?;
                self.take(exchange(&self.goal, last, place.index))?;
            }
        }
        Ok(())
    }

    /// Makes the formula at `position` the `wanted` one, from the outside in.
    fn reshape(&mut self, position: &Position, wanted: &Formula) -> Result<(), Refusal> {
        let Some(actual) = self.goal.at(position).filter(|actual| actual != wanted) else { return Ok(()) };
        if let (Some(old), Some(new)) = (bound_by(&actual), bound_by(wanted))
            && old != new
        {
            self.take(rename_bound(&self.goal, position, new))?;
        }
        let is_flat = |formula: &Formula| formula.is_first_order() && !formula.has_quantifier();
        if is_flat(&actual) && is_flat(wanted) {
            return self.take(congruent(&self.goal, position, wanted));
        }
        wanted.subformulas().iter().try_for_each(|(path, part)| self.reshape(&position.inside(path), part))
    }
}

fn bound_by(formula: &Formula) -> Option<&Var> {
    match formula.kind() {
        FormulaKind::Quantified(_, var, _) => Some(var),
        FormulaKind::Modal(_, program, _) => {
            if let ProgramKind::Assign(var, _) = program.kind() {
                Some(var)
            } else {
                None
            }
        }
        _ => None,
    }
}
