//! Why `auto` left a goal open, and what to try next.

use std::fmt;

use serde_json::{Value, json};

use super::Notes;
use crate::cancel::{Cancel, Stopped};
use crate::explore::{Refutation, refute};
use crate::syntax::{Formula, FormulaKind, Modality, ProgramKind, Sequent, Side};
use crate::tactic::Attempted;

/// What may be spent on one search for a counterexample.
const REFUTING_BUDGET: u64 = 500_000;

pub enum Diagnosis {
    False(Refutation),
    /// The best candidate for the invariant of a loop, and a round that breaks it, if one was found.
    Unkept(Attempted, Option<Refutation>),
    /// `auto` did as much work as it does without a time limit.
    TooHard,
    /// No invariant of the differential equation at this position was found.
    Evolution(String),
}

fn counterexample(goal: &Sequent, cancel: &Cancel) -> Result<Option<Refutation>, Stopped> {
    Ok(cancel.within(REFUTING_BUDGET, |cancel| refute(&goal.formula(), cancel))?.flatten())
}

impl Notes {
    /// There is none for a goal that `auto` has not left open, or of which there is nothing to say.
    pub fn diagnosis(&self, goal: &Sequent, cancel: &Cancel) -> Result<Option<Diagnosis>, Stopped> {
        let Some(gave_up) = self.gave_up(goal) else { return Ok(None) };
        if let Some(refutation) = counterexample(goal, cancel)? {
            return Ok(Some(Diagnosis::False(refutation)));
        }
        if let Some(candidate) = self.candidate(Some(goal)) {
            let breach = counterexample(&candidate.step, cancel)?;
            return Ok(Some(Diagnosis::Unkept(candidate, breach)));
        }
        let is_evolution = |formula: &Formula| {
            matches!(formula.exposed(), FormulaKind::Modal(Modality::Box, program, _)
                if matches!(program.exposed(), ProgramKind::Ode(_)))
        };
        let evolution = goal.on(Side::Right).find(|(_, formula)| is_evolution(formula));
        Ok(evolution
            .map(|(place, _)| Diagnosis::Evolution(place.to_string()))
            .or(gave_up.then_some(Diagnosis::TooHard)))
    }

    /// For a search that was stopped: how far it had come with a loop.
    pub fn interim(&self, cancel: &Cancel) -> Option<Diagnosis> {
        let candidate = self.candidate(None)?;
        let breach = counterexample(&candidate.step, cancel).ok().flatten();
        Some(Diagnosis::Unkept(candidate, breach))
    }
}

impl Diagnosis {
    fn next_step(&self) -> String {
        match self {
            Self::False(_) => {
                "if this goal comes from an invariant or a cut, change that; otherwise change the model".into()
            }
            Self::Unkept(Attempted { invariant, .. }, Some(_)) => format!(
                "add what rules out those initial values, as in `@invariant({invariant} & ...)`; \
                 `discover --invariant \"{invariant}\"` says what each branch lacks"
            ),
            Self::Unkept(Attempted { invariant, place, .. }, None) => {
                format!("`loop(\"{invariant}\", {place}); doall(auto)` leaves the branches that were not proved")
            }
            Self::TooHard => {
                "hide the assumptions that do not matter, `cut` in a lemma, or allow more time with `--timeout`".into()
            }
            Self::Evolution(place) => {
                format!(
                    "cut in an invariant with `dC(\"...\", {place})`, or annotate the equation with `@invariant(...)`"
                )
            }
        }
    }

    pub fn json(&self) -> Value {
        let (finding, candidate, run) = match self {
            Self::False(run) => ("false", None, Some(run)),
            Self::Unkept(candidate, run) => ("no loop invariant", Some(candidate.invariant.to_string()), run.as_ref()),
            Self::TooHard => ("too hard", None, None),
            Self::Evolution(_) => ("no differential invariant", None, None),
        };
        let run = run.map(Refutation::json);
        json!({ "finding": finding, "candidate": candidate, "counterexample": run, "next": self.next_step() })
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let indented = |run: &Refutation| {
            run.to_string().lines().map(|line| format!("  {line}").trim_end().to_owned() + "\n").collect::<String>()
        };
        match self {
            Self::False(run) => write!(out, "This goal is false.\n{}", indented(run))?,
            Self::Unkept(Attempted { invariant, .. }, run) => {
                writeln!(out, "No loop invariant was found. The best candidate is `{invariant}`.")?;
                match run {
                    Some(run) => write!(out, "This branch breaks it, from this state:\n{}", indented(run))?,
                    None => writeln!(out, "No round was found that breaks it, but its proof did not go through.")?,
                }
            }
            Self::TooHard => {
                writeln!(out, "`auto` gave up: this goal needs more work than it does without a time limit.")?
            }
            Self::Evolution(_) => {
                writeln!(out, "No invariant of the differential equation was found that implies the postcondition.")?;
            }
        }
        writeln!(out, "Next: {}.", self.next_step())
    }
}
