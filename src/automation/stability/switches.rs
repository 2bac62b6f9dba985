//! What must hold at the end of a way through the controller: the set of the next mode, or the postcondition.

use super::claim::sides;
use super::dwell::{Decay, Energy};
use super::levels::{Plan, Shape, Trap};
use super::questions::{Questions, at_most, have, nonnegative, requiring};
use crate::automation::distinct::distinct;
use crate::syntax::{Sequent, Substitute, Term, Var};
use crate::tactic::{Derivation, Failure, Outcome};

pub struct Switches<'a> {
    pub questions: &'a Questions<'a>,
    pub plan: &'a Plan<'a>,
}

/// Where the way that is being followed began.
#[derive(Clone)]
pub struct Source<'a> {
    /// The mode, unless it was the start.
    pub trap: Option<&'a Trap<'a>>,
    /// The new names of the values that the variables had there.
    renamed: Vec<(Var, Term)>,
}

impl<'a> Source<'a> {
    pub fn at(trap: Option<&'a Trap<'a>>) -> Self {
        Self { trap, renamed: vec![] }
    }

    /// The value that `term` had there.
    fn former(&self, term: &Term) -> Result<Term, Failure> {
        Ok(term.substitute(&self.renamed)?)
    }

    /// This source, once `var` has been overwritten in the step from `before` to `after`.
    pub fn overwriting(&self, var: &Var, before: &Sequent, after: &Sequent) -> Self {
        let mut source = self.clone();
        if let Some(old) = after.mentioned().without(&before.mentioned()).iter().next()
            && !self.renamed.iter().any(|(known, _)| known == var)
        {
            source.renamed.push((var.clone(), Term::var(old)));
        }
        source
    }
}

impl<'a> Switches<'a> {
    /// Shows that `now` is at most the energy that the `last` mode ended with.
    ///
    /// A weight is least at one of the timer's limits, which parts a question about time from one about the state.
    fn after_dwelling(&self, goal: &Sequent, now: &Term, last: &Energy, source: &Source<'a>) -> Outcome {
        let Some(Decay { timer, weight, .. }) = &last.decay else { return self.questions.concretely(goal) };
        let [time, function, final_weight] =
            [&Term::var(timer), &last.function, weight].map(|term| source.former(term));
        let (time, function, final_weight) = (time?, function?, final_weight?);
        let compared = goal.left.iter().filter_map(sides).flat_map(|(small, great)| [(small, great), (great, small)]);
        for (_, limit) in distinct(compared.filter(|(own, _)| **own == time)) {
            let least = weight.substitute(&[(timer.clone(), limit.clone())])?;
            let steps =
                [at_most(&least, &final_weight), at_most(now, &(function.clone() * least)), nonnegative(&function)];
            let shown = steps.iter().try_fold(Derivation::start(goal), |done, step| {
                done.then(|goal| have(goal, step, |goal| self.questions.concretely(goal)))
            });
            let closed = shown.and_then(|shown| {
                shown.then(|goal| self.questions.abstractly(goal, &[], &[now, &function, &final_weight]))
            });
            if let Some(closed) = Failure::caught(closed)? {
                return Ok(closed);
            }
        }
        self.questions.concretely(goal)
    }

    /// Assumes that `now` is at most `before`, unless the two are the same.
    fn no_more(&self, done: Derivation, now: &Term, before: &Term, condition: impl FnOnce() -> String) -> Outcome {
        if now == before {
            return Ok(done);
        }
        requiring(
            done.then(|goal| have(goal, &at_most(now, before), |goal| self.questions.concretely(goal))),
            condition,
        )
    }

    /// Assumes that `norm` is still within the bounds of the start.
    fn near_start(&self, done: Derivation, norm: &Term, source: &Source<'a>) -> Outcome {
        let claim = self.plan.claim;
        self.no_more(done, norm, &claim.after_jumps(source.former(&claim.start.norm)?), || {
            format!("`{norm}` must be small at first if `{}` is", claim.start.norm)
        })
    }

    /// Shows that a way ends within the set of the mode that it enters.
    pub fn enter(&self, goal: &Sequent, trap: &Trap<'_>, source: &Source<'a>) -> Outcome {
        let (claim, energy, mode) = (self.plan.claim, trap.energy, &trap.energy.mode);
        let (norm, is_local) = (&claim.target.norm, matches!(self.plan.shape, Shape::Local { .. }));
        let mut done = Derivation::start(goal);
        let (former, laws) = if let Some(Trap { energy: last, .. }) = source.trap {
            let (former_value, former_norm) = (source.former(&last.value)?, source.former(norm)?);
            let switch = format!("the switch from {} to {mode}", last.mode);
            if energy.value != former_value {
                let no_higher = at_most(&energy.value, &former_value);
                let shown = have(goal, &no_higher, |goal| self.after_dwelling(goal, &energy.value, last, source));
                done = requiring(shown, || match energy.decay {
                    Some(_) => format!("the dwell times must make up for {switch}"),
                    None => format!("{switch} must not increase the Lyapunov function"),
                })?;
            }
            if is_local {
                done = self.no_more(done, norm, &former_norm, || format!("{switch} must not increase the norm"))?;
            }
            ([former_value, former_norm], vec![])
        } else {
            done = self.no_more(done, &energy.value, &energy.on_entry, || "the timer must start at 0".into())?;
            done = self.near_start(done, &claim.start.norm, source)?;
            if is_local {
                done = self.near_start(done, norm, source)?;
            }
            ([source.former(&claim.start.norm)?, source.former(norm)?], trap.laws.iter().collect())
        };
        let opaque = [self.plan.opaque(energy), former.iter().collect()].concat();
        let shown = done.then(|goal| self.questions.abstractly(goal, &laws, &opaque));
        self.on_time(shown)
    }

    /// Shows the postcondition.
    pub fn conclude(&self, goal: &Sequent, source: &Source<'a>) -> Outcome {
        let claim = self.plan.claim;
        let norm = &claim.target.norm;
        let Some(trap) = source.trap else {
            let former = source.former(&claim.start.norm)?;
            let opaque: Vec<_> = [norm, &former].into_iter().chain(&claim.clock).collect();
            let start = Derivation::start(goal);
            let near = if claim.clock.is_some() { start } else { self.near_start(start, norm, source)? };
            return self.on_time(near.then(|goal| self.questions.abstractly(goal, &[], &opaque)));
        };
        let former_norm = source.former(norm)?;
        let near = self.no_more(Derivation::start(goal), norm, &former_norm, || {
            format!("the assignments after {} must not increase the norm", trap.energy.mode)
        })?;
        let former =
            self.plan.opaque(trap.energy).into_iter().map(|term| source.former(term)).collect::<Result<Vec<_>, _>>()?;
        let (laws, opaque): (Vec<_>, Vec<_>) = (trap.laws.iter().collect(), former.iter().chain([norm]).collect());
        self.on_time(near.then(|goal| self.questions.abstractly_at(goal, &laws, &source.renamed, &opaque)))
    }

    /// Once the concrete conditions hold, an abstract step can fail only for what the program does to the clock.
    fn on_time(&self, outcome: Outcome) -> Outcome {
        match &self.plan.claim.clock {
            Some(clock) => Failure::caught(outcome)?.ok_or_else(|| {
                Failure::because(format!("the clock `{clock}` must start at 0, and not be assigned later"))
            }),
            None => outcome,
        }
    }
}
