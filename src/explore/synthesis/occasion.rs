//! The search for one guard: the weakest if that is in reach, and otherwise one that suffices.

use super::arena::Arena;
use super::envelope::Envelope;
use super::modes::before_extremes;
use super::steps::{Action, Step, flattened, program, rewritten};
use crate::cancel::Stopped;
use crate::syntax::{Comparison, Connective, Formula, FormulaKind, Quantifier, Term, Var, VarSet};

/// The work spent on the weakest guard, and on each guess at another. One that takes more is too long to read.
const WEAKEST: u64 = 600_000;
const GUESS: u64 = 200_000;

/// An action at the place of its guard.
pub struct Occasion<'a> {
    pub arena: &'a Arena<'a>,
    pub action: &'a Action,
    pub rest: Vec<Step>,
    pub facts: Vec<Formula>,
    /// The variables that the guard may read, unless it may read all.
    pub visible: Option<VarSet>,
}

impl Occasion<'_> {
    /// A short formula in the visible variables that holds where `claim` does, whatever the others are.
    fn condition(&self, claim: Formula, budget: u64) -> Result<Option<Formula>, Stopped> {
        let is_hidden =
            |var: &Var| self.visible.as_ref().is_some_and(|visible| !var.is_constant() && !visible.contains(var));
        let (unseen, seen): (Vec<_>, Vec<_>) =
            self.facts.iter().cloned().partition(|fact| fact.free().iter().any(is_hidden));
        let claim = Formula::all(unseen).implies(claim);
        let hidden: VarSet = claim.free().iter().filter(|var| is_hidden(var)).cloned().collect();
        self.arena.simplified_where(&self.arena.bound(Quantifier::Forall, &hidden, &claim), &seen, budget)
    }

    fn implies(&self, condition: &Formula, conclusion: &Formula) -> Result<bool, Stopped> {
        self.arena.implies(&Formula::all(self.facts.clone()).and(condition.clone()), conclusion)
    }

    fn leads_to(&self, condition: &Formula, post: &Formula) -> Result<bool, Stopped> {
        self.implies(condition, &self.arena.before(&self.rest, post)?)
    }

    pub fn weakest(&self, envelope: &Formula) -> Result<Option<Formula>, Stopped> {
        let always = Formula::constant(true);
        if self.leads_to(&always, envelope)? {
            return Ok(Some(always));
        }
        let Some(guess) = self.condition(before_extremes(self.arena, &self.rest, envelope)?, WEAKEST)? else {
            return Ok(None);
        };
        let is_guessed = flattened(&self.rest).iter().any(|step| matches!(step, Step::Any(_)));
        if !is_guessed || self.leads_to(&guess, envelope)? {
            return Ok(Some(guess));
        }
        self.condition(self.arena.before(&self.rest, envelope)?, GUESS)
    }

    /// That the cycle stays in one part of the envelope, or that the action starts a plan.
    pub fn sufficient(&self, envelope: &Envelope) -> Result<Formula, Stopped> {
        let mut ways = Vec::new();
        for part in disjuncts(&envelope.states) {
            let conditions =
                part.conjuncts().iter().map(|demand| self.meeting(demand)).collect::<Result<Vec<_>, _>>()?;
            ways.extend(conditions.into_iter().collect::<Option<Vec<_>>>().map(Formula::all));
        }
        for piece in &envelope.pieces {
            let Some(mode) = piece.mode.as_ref().filter(|mode| mode.actions.contains(&self.action.index)) else {
                continue;
            };
            let values = mode.values.iter().filter(|(var, _)| self.action.picked().contains(var));
            let values = values.map(|(var, value)| Comparison::Equal.of(Term::var(var), value.clone()));
            let planned = Formula::all(values.chain([piece.states.clone()]));
            if self.leads_to(&planned, &envelope.states)? {
                ways.extend(self.condition(planned, GUESS)?);
            }
        }
        let mut index = 0;
        while index < ways.len() {
            let way = ways.remove(index);
            if !self.implies(&way, &Formula::any(ways.clone()))? {
                ways.insert(index, way);
                index += 1;
            }
        }
        let union = Formula::any(ways);
        Ok(self.condition(union.clone(), GUESS)?.unwrap_or(union))
    }

    /// Steps that let the environment choose again what it has chosen already, and perhaps what the action has picked.
    fn chosen_again(&self, picks_too: bool) -> Vec<Step> {
        let (sketch, mut steps) = (self.arena.sketch, Vec::new());
        for step in flattened(&sketch.cycle) {
            let (Step::Any(var) | Step::Pick(var)) = step else { continue };
            let is_range = |fact: &&Formula| {
                fact.free().contains(var) && !fact.free().without(&VarSet::of(var)).intersects(&sketch.written)
            };
            let range = Formula::all(self.facts.iter().filter(is_range).cloned());
            if !range.is_constant(true) && (picks_too || matches!(step, Step::Any(_))) {
                steps.extend([Step::Any(var.clone()), Step::Given(range)]);
            }
        }
        steps
    }

    /// The first of ever coarser guesses that is enough for `demand` to hold after the cycle.
    fn meeting(&self, demand: &Formula) -> Result<Option<Formula>, Stopped> {
        let (arena, period) = (self.arena, self.arena.sketch.period());
        let unconfined = rewritten(&self.rest, &|step| match step {
            Step::Evolve(ode) => {
                let bound = ode
                    .domain
                    .conjuncts()
                    .into_iter()
                    .filter(|part| period.as_ref().is_some_and(|period| period.bound == *part));
                vec![Step::Evolve(ode.with_domain(Formula::all(bound)))]
            }
            _ => vec![step.clone()],
        });
        let at_end =
            period.map(|period| Comparison::Equal.of(Term::var(&period.clock), period.length).implies(demand.clone()));
        let [unseen, unchosen] =
            [false, true].map(|picks_too| [self.chosen_again(picks_too), unconfined.clone()].concat());
        let mut guesses = vec![(&self.rest, demand), (&unconfined, demand)];
        guesses
            .extend(at_end.iter().flat_map(|at_end| [(&unconfined, at_end), (&unseen, at_end), (&unchosen, at_end)]));
        guesses.push((&unchosen, demand));
        guesses.dedup_by_key(|(steps, post)| (program(steps, &[]), *post));
        for (steps, post) in guesses {
            if let Some(condition) = self.condition(before_extremes(arena, steps, post)?, GUESS)?
                && self.leads_to(&condition, demand)?
            {
                return Ok(Some(condition));
            }
        }
        Ok(None)
    }
}

fn disjuncts(formula: &Formula) -> Vec<Formula> {
    match formula.kind() {
        FormulaKind::Binary(Connective::Or, left, right) => [disjuncts(left), disjuncts(right)].concat(),
        _ => vec![formula.clone()],
    }
}
