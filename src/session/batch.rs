//! Running a task's tactics to the end, and proving the lemmas that they use.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::PathBuf;

use super::Task;
use super::ending::Ending;
use super::fitting::{Fitting, Print, Run};
use super::lemmas::{Lemma, Lemmas};
use super::repairs::Repaired;
use super::tree::ROOT;
use crate::automation::{TACTICS, engine};
use crate::cancel::Cancel;
use crate::error::Error;
use crate::fault::contained;
use crate::kernel::Proof;
use crate::limits;
use crate::parse::{Model, Script, Tactic, TacticKind};
use crate::syntax::Sequent;
use crate::tactic::{BRIDLE, Clue, Conventions, Definitions, Derivation, Engine, Failure, Outcome, Remark, Trial};

/// Mends a script that does not prove its task.
pub type Repairer = fn(&Task, &Tactic, &Trial, Settings<'_>, &Cancel) -> Result<Repaired, Failure>;

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    /// Where the tasks of one batch keep the lemmas that they prove. Without it, each proves its own.
    pub lemmas: Option<&'a Lemmas>,
    /// Whether the automation may read `@invariant` annotations.
    pub hints: bool,
    /// Shows the user what `print` says.
    pub print: &'a (dyn Fn(&str, &Sequent) + Sync),
    /// Hears what the searches are doing, and what they have found.
    pub remark: &'a (dyn Fn(Remark<'_>) + Sync),
    /// Why a lemma may not be used, if it may not.
    pub objection: &'a (dyn Fn(&Task) -> Option<&'static str> + Sync),
    pub repair: Option<Repairer>,
}

impl Default for Settings<'_> {
    fn default() -> Self {
        Self { lemmas: None, hints: true, print: &|_, _| {}, remark: &|_| {}, objection: &|_| None, repair: None }
    }
}

/// What one run of a tactic can draw on.
#[derive(Clone, Copy)]
pub(super) struct Conditions<'a> {
    pub settings: Settings<'a>,
    pub trial: Option<&'a Trial>,
    pub clues: &'a [Clue],
}

impl<'a> From<Settings<'a>> for Conditions<'a> {
    fn from(settings: Settings<'a>) -> Self {
        Self { settings, trial: None, clues: &[] }
    }
}

/// What came of a task.
pub struct Attempt {
    pub ending: Ending,
    /// The name of the script that the ending is about.
    pub script: String,
    pub conventions: &'static Conventions,
    /// How the script was mended, if it had to be.
    pub repaired: Option<Repaired>,
}

/// The share of the time left that a script gets while others, or its repair, wait: it must not starve them.
const SHARE: f64 = 0.5;

/// Tries the task's scripts until one proves it, and then their repairs. Otherwise the first one's ending is reported.
pub fn attempt(task: &Task, settings: Settings<'_>, cancel: &Cancel) -> Attempt {
    Prover::new(settings.into()).attempt(task, cancel)
}

impl Task {
    /// The scripts in order, each with a token that ends with its share of the time.
    pub fn turns(&self, cancel: &Cancel) -> impl Iterator<Item = (&Script, Cancel)> {
        let share = |index| if index + 1 < self.scripts.len() { cancel.with_share(SHARE) } else { cancel.clone() };
        self.scripts.iter().enumerate().map(move |(index, script)| (script, share(index)))
    }

    /// Runs `tactic` on the open goals of `state`, with this task's names and lemmas.
    pub(super) fn run(
        &self,
        tactic: &Tactic,
        state: &Derivation,
        definitions: &mut Definitions,
        conditions: Conditions<'_>,
        cancel: &Cancel,
    ) -> Outcome {
        Prover::new(conditions).run(
            self,
            tactic,
            state,
            definitions,
            (conditions.trial, conditions.settings.print),
            cancel,
        )
    }

    /// `script`, opened with the conventions under which it gets furthest. What that has proved stays in `trial`.
    pub(super) fn fitted(
        &self,
        script: &Tactic,
        trial: &Trial,
        settings: Settings<'_>,
        cancel: &Cancel,
    ) -> Result<Tactic, Error> {
        let (model, quiet) = (self.model()?, Settings { print: &|_, _| {}, ..settings });
        let best = || Prover::new(quiet.into()).fit(self, model, script, trial, cancel).conventions;
        self.conventions.unwrap_or_else(best).opening(model, script).inspect(|_| trial.begin(None))
    }
}

struct Prover<'a> {
    settings: Settings<'a>,
    clues: &'a [Clue],
    own_lemmas: Lemmas,
    /// Why lemmas are not proved. A script asks again under each of the conventions.
    unproved: RefCell<HashMap<(PathBuf, usize), String>>,
    /// The tasks that are waiting for a lemma, outermost first.
    running: RefCell<Vec<(PathBuf, usize)>>,
}

impl<'a> Prover<'a> {
    fn new(Conditions { settings, clues, .. }: Conditions<'a>) -> Self {
        Self {
            settings,
            clues,
            own_lemmas: Lemmas::default(),
            unproved: RefCell::default(),
            running: RefCell::default(),
        }
    }

    fn attempt(&self, task: &Task, cancel: &Cancel) -> Attempt {
        let unscripted = |ending| Attempt { ending, script: String::new(), conventions: &BRIDLE, repaired: None };
        let model = match &task.entry().model {
            Ok(model) => model,
            Err(error) => return unscripted(Ending::Faulty(error.clone())),
        };
        if let Err(blank) = task.model() {
            return unscripted(Ending::Stuck(blank, Box::new(Sequent::goal(model.problem.clone()))));
        }
        let own_time = if self.settings.repair.is_some() { cancel.with_share(SHARE) } else { cancel.clone() };
        let mut failed = Vec::new();
        for (script, share) in task.turns(&own_time) {
            let trial = Trial::default();
            let (ending, conventions) =
                match script.tactic.as_ref().map(|tactic| self.fit(task, model, tactic, &trial, &share)) {
                    Ok(Run { ending, conventions, .. }) => (ending, conventions),
                    Err(error) => (Ending::Faulty(error.clone()), &BRIDLE),
                };
            let is_final = matches!(ending, Ending::Proved(_))
                || (matches!(ending, Ending::Stopped(_)) && cancel.check().is_err());
            let attempt = Attempt { ending, script: script.name.clone(), conventions, repaired: None };
            if is_final {
                return attempt;
            }
            failed.push((attempt, trial));
        }
        let mut turns = task.turns(cancel).zip(&failed);
        let repaired =
            turns.find_map(|((script, share), (attempt, trial))| self.repair(task, script, attempt, trial, &share));
        let untouched = || unscripted(Ending::Open(Derivation::start(&Sequent::goal(model.problem.clone()))));
        repaired.or_else(|| failed.into_iter().next().map(|(attempt, _)| attempt)).unwrap_or_else(untouched)
    }

    fn fit(&self, task: &Task, model: &Model, script: &Tactic, trial: &Trial, cancel: &Cancel) -> Run {
        let start = Derivation::start(&Sequent::goal(model.problem.clone()));
        let run = &|tactic: &Tactic, print: Print<'_>, cancel: &Cancel| {
            self.run(task, tactic, &start, &mut Definitions::new(&BRIDLE), (Some(trial), print), cancel)
        };
        Fitting { task, model, script, trial, print: self.settings.print, run }.best(cancel)
    }

    /// The proof that comes of mending `script`, if that is asked for and finishes it.
    fn repair(
        &self,
        task: &Task,
        script: &Script,
        failed: &Attempt,
        trial: &Trial,
        cancel: &Cancel,
    ) -> Option<Attempt> {
        let (repair, model) = (self.settings.repair?, task.model().ok()?);
        // Of a script that cannot be read, only the hints are kept.
        let unread = || Tactic::new(TacticKind::Sequence(vec![]), script.span.clone());
        let tactic = failed.conventions.opening(model, &script.tactic.clone().unwrap_or_else(|_| unread())).ok()?;
        let (waiting, outer) = (self.running.borrow().clone(), self.settings.objection);
        let objection = &|lemma: &Task| match waiting.contains(&lemma.identity()) {
            true => Some("depends on itself"),
            false => outer(lemma),
        };
        let mut repaired =
            contained(|| repair(task, &tactic, trial, Settings { objection, ..self.settings }, cancel)).ok()?.ok()?;
        let derivation = repaired.tree.derivation(ROOT).ok().filter(|whole| whole.proof().proves(&model.problem))?;
        if let Err(error) = &script.tactic {
            repaired.blame(error);
        }
        let (ending, script) = (Ending::Proved(derivation), script.name.clone());
        Some(Attempt { ending, script, conventions: failed.conventions, repaired: Some(repaired) })
    }

    fn run(
        &self,
        task: &Task,
        tactic: &Tactic,
        state: &Derivation,
        definitions: &mut Definitions,
        (trial, print): (Option<&Trial>, Print<'_>),
        cancel: &Cancel,
    ) -> Outcome {
        let scope = &task.entry().model.as_ref().map_err(Error::clone)?.scope;
        let lemmas = &|name: &str, cancel: &Cancel| self.lemma(task, name, cancel);
        let Settings { hints, remark, .. } = self.settings;
        let engine = Engine { hints, lemmas, print, remark, trial, clues: self.clues, ..engine(scope, cancel) };
        let waiting = self.running.borrow().len();
        let outcome = contained(|| TACTICS.interpret(&engine, tactic, state, definitions));
        self.running.borrow_mut().truncate(waiting);
        outcome?
    }

    fn lemma(&self, user: &Task, name: &str, cancel: &Cancel) -> Result<Proof, Failure> {
        let lemmas = self.settings.lemmas.unwrap_or(&self.own_lemmas);
        let (user, wanted, archives) = (user.clone(), name.to_owned(), lemmas.archives().to_vec());
        let task = cancel.waiting_for(move || user.lemma(&wanted, &archives))??;
        if let Some(reason) = (self.settings.objection)(&task) {
            return Err(Failure::because(format!("the lemma \"{name}\" {reason}")));
        }
        let (identity, unproved) =
            (task.identity(), |why: &str| Failure::because(format!("the lemma \"{name}\" is not proved: {why}")));
        if let Some(proof) = lemmas.get(name, &task) {
            return Ok(proof);
        }
        if let Some(why) = self.unproved.borrow().get(&identity) {
            return Err(unproved(why));
        }
        if self.running.borrow().len() >= limits::NESTING {
            return Err(Error::new(format!("lemmas use lemmas more than {} deep", limits::NESTING)).into());
        }
        if self.running.borrow().contains(&identity) {
            return Err(Error::new(format!("the lemma \"{name}\" depends on itself")).into());
        }
        self.running.borrow_mut().push(identity.clone());
        let Attempt { ending, script, repaired, .. } = self.attempt(&task, cancel);
        self.running.borrow_mut().pop();
        let why = match ending {
            Ending::Proved(derivation) => {
                return Ok(lemmas.keep(name, Lemma { task, script, proof: derivation.proof().clone(), repaired }));
            }
            Ending::Open(_) => "goals stay open".to_owned(),
            Ending::Stuck(error, _) => error.to_string(),
            Ending::Faulty(error) => return Err(error.into()),
            Ending::Stopped(stopped) => return Err(stopped.into()),
        };
        cancel.check()?;
        Err(unproved(self.unproved.borrow_mut().entry(identity).or_insert(why)))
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
