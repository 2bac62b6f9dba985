//! What a running tactic can see besides its goal.

use super::{BRIDLE, Conventions, Derivation, Failure, Outcome, Remark, Trial, Value};
use crate::cancel::Cancel;
use crate::error::Error;
use crate::kernel::Proof;
use crate::parse::{Scope, Tactic};
use crate::syntax::{Formula, Place, Sequent, Term};

/// Finds the lemma of a given name, and proves it.
pub type Lemmas<'a> = &'a dyn Fn(&str, &Cancel) -> Result<Proof, Failure>;

/// The next step on a goal, if there is one.
type Saturation<'a> = &'a dyn Fn(&Sequent) -> Result<Option<Derivation>, Failure>;

/// What is built on the library, and what the library may yet call on.
pub struct Automation {
    pub auto: fn(&Engine<'_>, &Sequent) -> Outcome,
    pub prove: fn(&Engine<'_>, &Sequent) -> Outcome,
    /// Facts that hold along the evolution of the box at a place, each provable with those before it in the domain.
    pub invariants: fn(&Engine<'_>, &Sequent, Place) -> Result<Vec<Formula>, Failure>,
    /// Runs a script that a tactic was given as an argument.
    pub script: fn(&Engine<'_>, &Tactic, &Derivation) -> Outcome,
}

/// A step of a script that supplies something, such as an invariant or a witness.
#[derive(Clone, PartialEq)]
pub struct Clue {
    pub tactic: &'static str,
    pub values: Vec<Value>,
}

#[derive(Clone)]
pub struct Engine<'a> {
    pub automation: &'static Automation,
    pub conventions: &'static Conventions,
    pub trial: Option<&'a Trial>,
    /// The formulas that `using` leaves out.
    pub hidden: &'a [Formula],
    /// The term that the step's position points at, inside the comparison that it is given.
    pub aim: Option<&'a Term>,
    /// What the automation may try beside its own guesses, the most promising first.
    pub clues: &'a [Clue],
    pub scope: &'a Scope,
    pub cancel: Cancel,
    /// Whether the automation may read `@invariant` annotations.
    pub hints: bool,
    pub lemmas: Lemmas<'a>,
    /// Shows the user what `print` says.
    pub print: &'a dyn Fn(&str, &Sequent),
    pub remark: &'a dyn Fn(Remark<'_>),
}

/// The first budget of a strategy that has rivals, and by how much it grows in each round.
const FIRST_BUDGET: u64 = 100_000;
const BUDGET_GROWTH: u64 = 8;

impl<'a> Engine<'a> {
    pub fn new(automation: &'static Automation, scope: &'a Scope, cancel: &Cancel) -> Self {
        let lemmas = &|name: &str, _: &Cancel| Err(Error::new(format!("there is no lemma \"{name}\" here")).into());
        Self {
            automation,
            conventions: &BRIDLE,
            trial: None,
            hidden: &[],
            aim: None,
            clues: &[],
            scope,
            cancel: cancel.clone(),
            hints: true,
            lemmas,
            print: &|_, _| {},
            remark: &|_| {},
        }
    }

    /// This engine under Bridle's own conventions, on which every search relies.
    pub fn native(&self) -> Self {
        Self { conventions: &BRIDLE, trial: None, hidden: &[], aim: None, ..self.clone() }
    }

    /// Says what the search is doing, while it does `work`. What the parts of that try goes unsaid.
    pub fn trying<T>(&self, activity: &str, work: impl FnOnce(&Engine<'_>) -> T) -> T {
        (self.remark)(Remark::Trying(activity));
        let remark = &|remark: Remark<'_>| match remark {
            Remark::Trying(_) | Remark::Candidate(_) => {}
            other => (self.remark)(other),
        };
        work(&Engine { remark, ..self.clone() })
    }

    pub fn sees(&self, formula: &Formula) -> bool {
        !self.hidden.iter().any(|hidden| hidden.same_as(formula))
    }

    /// Runs a search that is expected to close `goal`. A rehearsal that cannot afford it sets the goal aside.
    pub fn search(&self, goal: &Sequent, work: impl FnOnce(&Self) -> Outcome) -> Outcome {
        let Some(trial) = self.trial else { return work(&self.native()) };
        if let Some(known) = trial.recall(goal) {
            return Ok(known);
        }
        let before = self.cancel.spent();
        let outcome = match trial.allowance(goal) {
            None => work(&self.native()).map(Some),
            Some(0) => Ok(None),
            Some(budget) => self.native().limited(budget, work),
        };
        trial.charge(self.cancel.spent() - before);
        Ok(outcome?.inspect(|result| trial.remember(goal, result)).unwrap_or_else(|| trial.set_aside(goal)))
    }

    /// Proves what `auto` can, and leaves the rest open.
    pub fn auto(&self, goal: &Sequent) -> Outcome {
        self.search(goal, |engine| (self.automation.auto)(engine, goal))
    }

    /// Proves the goal as `auto` would, or fails.
    pub fn prove(&self, goal: &Sequent) -> Outcome {
        self.search(goal, |engine| (self.automation.prove)(engine, goal))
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

    /// Tries `work` on each of `options` within `budget`. Those that it has run out for stay, for another round.
    pub fn round<O>(
        &self,
        options: &mut Vec<O>,
        budget: u64,
        work: impl Fn(&Self, &O) -> Outcome,
    ) -> Result<Option<Derivation>, Failure> {
        for option in std::mem::take(options) {
            match self.limited(budget, |engine| Failure::caught(work(engine, &option)))? {
                Some(Some(closed)) => return Ok(Some(closed)),
                Some(None) => {}
                None => options.push(option),
            }
        }
        Ok(None)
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
