//! What a running tactic can see besides its goal.

use super::{Declaration, Derivation, Failure, Invocation, Outcome, Step, Value};
use crate::cancel::Cancel;
use crate::error::Error;
use crate::kernel::Proof;
use crate::parse::Scope;
use crate::syntax::{Position, Sequent, Side};

/// Finds the lemma of a given name, and proves it.
pub type Lemmas<'a> = &'a dyn Fn(&str, &Cancel) -> Result<Proof, Failure>;

/// The next step on a goal, if there is one.
type Saturation<'a> = &'a dyn Fn(&Sequent) -> Result<Option<Derivation>, Failure>;

#[derive(Clone)]
pub struct Engine<'a> {
    pub scope: &'a Scope,
    pub cancel: Cancel,
    /// Whether the automation may read `@invariant` annotations.
    pub hints: bool,
    pub lemmas: Lemmas<'a>,
    /// Shows the user what `print` says.
    pub print: &'a dyn Fn(&str, &Sequent),
}

/// The first budget of a strategy that has rivals, and by how much it grows in each round.
const FIRST_BUDGET: u64 = 100_000;
const BUDGET_GROWTH: u64 = 8;

impl<'a> Engine<'a> {
    /// An engine that knows no lemmas and prints nothing.
    pub fn new(scope: &'a Scope, cancel: &Cancel) -> Self {
        let lemmas = &|name: &str, _: &Cancel| Err(Error::new(format!("there is no lemma \"{name}\" here")).into());
        Self { scope, cancel: cancel.clone(), hints: true, lemmas, print: &|_, _| {} }
    }

    /// Runs a tactic from the library and records it as a step, so that it can be shown as a script.
    pub fn call(
        &self,
        tactic: &'static Declaration,
        values: Vec<Value>,
        goal: &Sequent,
        position: Option<&Position>,
    ) -> Outcome {
        Ok(self.run(tactic, &values, goal, position)?.as_step(Step::Chosen(tactic, values, position.cloned())))
    }

    /// [`Self::call`] for a tactic that takes only a position.
    pub fn at(&self, tactic: &'static Declaration, goal: &Sequent, position: &Position) -> Outcome {
        self.call(tactic, vec![], goal, Some(position))
    }

    /// [`Self::call`] for a tactic that takes nothing.
    pub fn plain(&self, tactic: &'static Declaration, goal: &Sequent) -> Outcome {
        self.call(tactic, vec![], goal, None)
    }

    /// Runs a tactic from the library without recording a step.
    pub fn run(&self, tactic: &Declaration, values: &[Value], goal: &Sequent, position: Option<&Position>) -> Outcome {
        self.cancel.spend(5)?;
        let position = position.cloned().unwrap_or_else(|| Side::Right.at(0).top());
        (tactic.run)(&Invocation { engine: self, goal, values, position })
    }

    /// Runs `work` for about `budget` microseconds. `None` means that the budget ran out.
    pub fn limited<T>(
        &self,
        budget: u64,
        work: impl FnOnce(&Self) -> Result<T, Failure>,
    ) -> Result<Option<T>, Failure> {
        let result =
            self.cancel.within(budget, |cancel| match work(&Self { cancel: cancel.clone(), ..self.clone() }) {
                Err(Failure::Stopped(stopped)) => Err(stopped),
                other => Ok(other),
            });
        result?.transpose()
    }

    /// The result of `work`, unless it does not apply or runs out of `budget`.
    pub fn attempt<T>(
        &self,
        budget: u64,
        work: impl FnOnce(&Self) -> Result<T, Failure>,
    ) -> Result<Option<T>, Failure> {
        Ok(Failure::caught(self.limited(budget, work))?.flatten())
    }

    /// Tries `work` on each option under growing budgets, so that a hopeless one cannot starve the rest.
    /// If none succeeds, the first refusal is returned.
    pub fn race<O>(&self, options: impl IntoIterator<Item = O>, work: impl Fn(&Self, &O) -> Outcome) -> Outcome {
        let (mut options, mut budget, mut refusal): (Vec<_>, _, _) =
            (options.into_iter().collect(), FIRST_BUDGET, None);
        while !options.is_empty() {
            let (mut unfinished, mut remaining) = (Vec::new(), options.into_iter().peekable());
            while let Some(option) = remaining.next() {
                let is_alone = unfinished.is_empty() && remaining.peek().is_none();
                match if is_alone {
                    work(self, &option).map(Some)
                } else {
                    self.limited(budget, |engine| work(engine, &option))
                } {
                    Ok(Some(derivation)) => return Ok(derivation),
                    Ok(None) => unfinished.push(option),
                    Err(failure) if failure.is_recoverable() => refusal = refusal.or(Some(failure)),
                    Err(failure) => return Err(failure),
                }
            }
            (options, budget) = (unfinished, budget.saturating_mul(BUDGET_GROWTH));
        }
        Err(refusal.unwrap_or_else(|| Failure::because("nothing applies here")))
    }

    /// Applies `step` to the goal and to what comes of it, until it answers `None` everywhere.
    pub fn saturate(&self, goal: &Sequent, step: Saturation<'_>) -> Outcome {
        self.saturate_then(goal, step, &|goal| Ok(Derivation::start(goal)))
    }

    /// Like [`Self::saturate`], and hands each goal that remains to `last` at once, so that open goals do not pile up.
    pub fn saturate_then(&self, goal: &Sequent, step: Saturation<'_>, last: &dyn Fn(&Sequent) -> Outcome) -> Outcome {
        let mut derivation = Derivation::start(goal);
        while let [only] = derivation.goals() {
            self.cancel.spend(1)?;
            let Some(next) = step(only)? else { return derivation.then(last) };
            derivation = derivation.then(|_| Ok(next.clone()))?;
        }
        derivation.then(|goal| self.saturate_then(goal, step, last))
    }
}
