//! Running a task's tactics to the end, and proving the lemmas that they use.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::Task;
use crate::automation::{TACTICS, engine};
use crate::cancel::{Cancel, Stopped};
use crate::error::Error;
use crate::fault::contained;
use crate::kernel::Proof;
use crate::limits;
use crate::parse::{Model, Script, Tactic};
use crate::syntax::Sequent;
use crate::tactic::{BRIDLE, Definitions, Derivation, Engine, Failure, Outcome};

/// Proved lemmas, by their tasks' identity.
#[derive(Default)]
pub struct Lemmas(Mutex<HashMap<(PathBuf, usize), Proof>>);

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    /// Where the tasks of one batch keep the lemmas that they prove. Without it, each proves its own.
    pub lemmas: Option<&'a Lemmas>,
    /// Whether the automation may read `@invariant` annotations.
    pub hints: bool,
    /// Shows the user what `print` says.
    pub print: &'a (dyn Fn(&str, &Sequent) + Sync),
    /// Why a lemma may not be used, if it may not.
    pub objection: &'a (dyn Fn(&Task) -> Option<&'static str> + Sync),
}

impl Default for Settings<'_> {
    fn default() -> Self {
        Self { lemmas: None, hints: true, print: &|_, _| {}, objection: &|_| None }
    }
}

/// What came of a task.
pub struct Attempt {
    pub ending: Ending,
    /// The name of the script that the ending is about.
    pub script: String,
}

pub enum Ending {
    /// The kernel's proof has no premises, and its conclusion is the problem.
    Proved(Derivation),
    /// The script ran to its end and left goals open.
    Open(Derivation),
    /// A tactic did not apply to this goal.
    Stuck(Error, Box<Sequent>),
    /// The model or the script is faulty.
    Faulty(Error),
    Stopped(Stopped),
}

/// The share of the time left that a script gets while others wait: one that never ends must not starve them.
const SHARE: f64 = 0.5;

/// Tries the task's scripts until one proves it. Otherwise the first one's ending is reported.
pub fn attempt(task: &Task, settings: Settings<'_>, cancel: &Cancel) -> Attempt {
    Prover::new(settings).attempt(task, cancel)
}

impl Task {
    /// The scripts in order, each with a token that ends with its share of the time.
    pub fn turns(&self, cancel: &Cancel) -> impl Iterator<Item = (&Script, Cancel)> {
        self.scripts.iter().enumerate().map(move |(index, script)| {
            let left = cancel.time_left().filter(|_| index + 1 < self.scripts.len());
            (script, left.map_or_else(|| cancel.clone(), |left| cancel.with_timeout(left.mul_f64(SHARE))))
        })
    }

    /// Runs `tactic` on the open goals of `state`, with this task's names and lemmas.
    pub(super) fn run(
        &self,
        tactic: &Tactic,
        state: &Derivation,
        definitions: &mut Definitions,
        settings: Settings<'_>,
        cancel: &Cancel,
    ) -> Outcome {
        Prover::new(settings).run(self, tactic, state, definitions, cancel)
    }
}

struct Prover<'a> {
    settings: Settings<'a>,
    own_lemmas: Lemmas,
    /// The tasks that are waiting for a lemma, outermost first.
    running: RefCell<Vec<(PathBuf, usize)>>,
}

impl<'a> Prover<'a> {
    fn new(settings: Settings<'a>) -> Self {
        Self { settings, own_lemmas: Lemmas::default(), running: RefCell::default() }
    }

    fn attempt(&self, task: &Task, cancel: &Cancel) -> Attempt {
        let unscripted = |ending| Attempt { ending, script: String::new() };
        let model = match &task.entry().model {
            Ok(model) => model,
            Err(error) => return unscripted(Ending::Faulty(error.clone())),
        };
        if let Err(blank) = task.model() {
            return unscripted(Ending::Stuck(blank, Box::new(Sequent::goal(model.problem.clone()))));
        }
        let mut first = None;
        for (script, share) in task.turns(cancel) {
            let ending = match &script.tactic {
                Ok(tactic) => self.finish(task, model, tactic, &share),
                Err(error) => Ending::Faulty(error.clone()),
            };
            let is_final = matches!(ending, Ending::Proved(_))
                || (matches!(ending, Ending::Stopped(_)) && cancel.check().is_err());
            let attempt = Attempt { ending, script: script.name.clone() };
            if is_final {
                return attempt;
            }
            first.get_or_insert(attempt);
        }
        first.unwrap_or_else(|| unscripted(Ending::Open(Derivation::start(&Sequent::goal(model.problem.clone())))))
    }

    fn finish(&self, task: &Task, model: &Model, tactic: &Tactic, cancel: &Cancel) -> Ending {
        let goal = Sequent::goal(model.problem.clone());
        match self.run(task, tactic, &Derivation::start(&goal), &mut Definitions::new(&BRIDLE), cancel) {
            Ok(derivation) if derivation.proof().proves(&model.problem) => Ending::Proved(derivation),
            Ok(derivation) => Ending::Open(derivation),
            Err(Failure::Inapplicable(error, goal)) => Ending::Stuck(error, goal),
            Err(Failure::Mistake(error)) => Ending::Faulty(error),
            Err(Failure::Stopped(Stopped::Memory)) => {
                Ending::Faulty(Error::from(Stopped::Memory).at(&task.entry().span))
            }
            Err(Failure::Stopped(stopped)) => Ending::Stopped(stopped),
            Err(Failure::Refused(_)) => {
                Ending::Stuck(tactic.span.error("the kernel refuses this script's result"), Box::new(goal))
            }
        }
    }

    fn run(
        &self,
        task: &Task,
        tactic: &Tactic,
        state: &Derivation,
        definitions: &mut Definitions,
        cancel: &Cancel,
    ) -> Outcome {
        let scope = &task.entry().model.as_ref().map_err(Error::clone)?.scope;
        let lemmas = &|name: &str, cancel: &Cancel| self.lemma(task, name, cancel);
        let engine = Engine { hints: self.settings.hints, lemmas, print: self.settings.print, ..engine(scope, cancel) };
        let waiting = self.running.borrow().len();
        let outcome = contained(|| TACTICS.interpret(&engine, tactic, state, definitions));
        self.running.borrow_mut().truncate(waiting);
        outcome?
    }

    fn lemma(&self, user: &Task, name: &str, cancel: &Cancel) -> Result<Proof, Failure> {
        let (user, wanted) = (user.clone(), name.to_owned());
        let task = cancel.waiting_for(move || user.lemma(&wanted))??;
        if let Some(reason) = (self.settings.objection)(&task) {
            return Err(Failure::because(format!("the lemma \"{name}\" {reason}")));
        }
        let identity = task.identity();
        let proved =
            || self.settings.lemmas.unwrap_or(&self.own_lemmas).0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(proof) = proved().get(&identity) {
            return Ok(proof.clone());
        }
        if self.running.borrow().len() >= limits::NESTING {
            return Err(Error::new(format!("lemmas use lemmas more than {} deep", limits::NESTING)).into());
        }
        if self.running.borrow().contains(&identity) {
            return Err(Error::new(format!("the lemma \"{name}\" depends on itself")).into());
        }
        self.running.borrow_mut().push(identity.clone());
        let ending = self.attempt(&task, cancel).ending;
        self.running.borrow_mut().pop();
        match ending {
            Ending::Proved(derivation) => Ok(proved().entry(identity).or_insert(derivation.proof().clone()).clone()),
            Ending::Open(_) => Err(Failure::because(format!("the lemma \"{name}\" is not proved: goals stay open"))),
            Ending::Stuck(error, _) => Err(Failure::because(format!("the lemma \"{name}\" is not proved: {error}"))),
            Ending::Faulty(error) => Err(error.into()),
            Ending::Stopped(stopped) => Err(stopped.into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Span;
    use crate::session::{Session, explain};

    #[test]
    fn an_internal_fault_costs_one_script_or_one_step() {
        let faulty = Settings { print: &|_, _| panic!("broken"), ..Settings::default() };
        let tactic = |text| Tactic::parse(&Span::new("test", text)).unwrap();
        let (breaking, cancel) = (tactic("implyR(1); (print(\"now\") | skip); QE"), &Cancel::default());
        let mut session = Session::of_formula("test", &Span::new("test", "x>1 -> x>0")).unwrap();

        let mut task = session.task().clone().with_tactic(breaking.clone());
        let Ending::Faulty(error) = attempt(&task, faulty, cancel).ending else { panic!("the fault is hidden") };
        assert_eq!(error.to_string(), "internal error: broken");
        task.scripts.extend(session.task().scripts.clone());
        assert!(matches!(attempt(&task, faulty, cancel).ending, Ending::Proved(_)));

        assert_eq!(explain(session.apply(&breaking, faulty, cancel).unwrap_err()).to_string(), error.to_string());
        assert_eq!(session.tree().steps(), 0);
        assert!(session.apply(&tactic("auto"), faulty, cancel).unwrap() && session.theorem().is_some());
    }
}
