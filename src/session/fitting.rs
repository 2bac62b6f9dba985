//! Finding the conventions that a script was written for.
//!
//! The script is rehearsed under each in turn, which takes little arithmetic, and run in full where it fits its goals.

use std::cell::RefCell;

use super::Task;
use super::ending::Ending;
use crate::cancel::Cancel;
use crate::parse::{Model, Tactic};
use crate::syntax::{Formula, Sequent};
use crate::tactic::{Conventions, Derivation, Outcome, Trial};

/// The work that the searches of one rehearsal may do. Most scripts need less, and are proved by their rehearsal.
const ALLOWANCE: u64 = 300_000;

/// The share of the time left that one run gets while other conventions wait.
const SHARE: f64 = 0.9;

pub type Print<'a> = &'a dyn Fn(&str, &Sequent);

/// One script on one problem.
pub struct Fitting<'a> {
    pub task: &'a Task,
    pub model: &'a Model,
    pub script: &'a Tactic,
    pub trial: &'a Trial,
    pub print: Print<'a>,
    /// Runs a tactic on the problem.
    pub run: &'a dyn Fn(&Tactic, Print<'_>, &Cancel) -> Outcome,
}

pub struct Run {
    pub ending: Ending,
    pub conventions: &'static Conventions,
    progress: usize,
    /// Whether a full run with more time would end in the same way.
    is_final: bool,
    /// What `print` has said, and the user has not seen yet.
    printed: Vec<(String, Sequent)>,
}

impl Fitting<'_> {
    /// The run that proves the problem, or else the one that gets furthest.
    pub fn best(&self, cancel: &Cancel) -> Run {
        if let Some(conventions) = self.task.conventions {
            return self.once(conventions, None, cancel);
        }
        let (mut furthest, mut tried): (Option<Run>, _) = (None, Vec::new());
        for conventions in Conventions::distinct_for(self.model) {
            let mut run = self.once(conventions, Some(ALLOWANCE), &cancel.with_share(SHARE));
            if let Ending::Open(rehearsed) = &run.ending
                && rehearsed.is_closed()
            {
                let questions = set_aside(rehearsed);
                if tried.contains(&questions) {
                    continue;
                }
                tried.push(questions);
                run = Run { progress: run.progress, ..self.once(conventions, None, &cancel.with_share(SHARE)) };
            }
            if matches!(run.ending, Ending::Proved(_)) {
                return self.shown(run);
            }
            if furthest.as_ref().is_none_or(|furthest| run.progress > furthest.progress) {
                furthest = Some(run);
            }
            if cancel.check().is_err() {
                break;
            }
        }
        let furthest = furthest.expect("the first conventions always give a run");
        if furthest.is_final { self.shown(furthest) } else { self.once(furthest.conventions, None, cancel) }
    }

    /// A rehearsal or, with no `allowance`, a full run.
    fn once(&self, conventions: &'static Conventions, allowance: Option<u64>, cancel: &Cancel) -> Run {
        let printed = RefCell::new(Vec::new());
        let keep = |text: &str, goal: &Sequent| printed.borrow_mut().push((text.to_owned(), goal.clone()));
        self.trial.begin(allowance);
        let script = conventions.opening(self.model, self.script).map_err(Into::into);
        let outcome =
            script.and_then(|script| (self.run)(&script, if allowance.is_some() { &keep } else { self.print }, cancel));
        let ending = Ending::of(outcome, &self.model.problem, self.script, &self.task.entry().span);
        let is_final = !self.trial.has_set_aside() && !matches!(ending, Ending::Stopped(_));
        Run { ending, conventions, progress: self.trial.progress(), is_final, printed: printed.into_inner() }
    }

    fn shown(&self, run: Run) -> Run {
        run.printed.iter().for_each(|(text, goal)| (self.print)(text, goal));
        run
    }
}

/// The goals that a rehearsal has left to a full run.
fn set_aside(rehearsed: &Derivation) -> Vec<Formula> {
    rehearsed.proof().premises().iter().map(|goal| goal.formula().unfold(&|_| true)).collect()
}
