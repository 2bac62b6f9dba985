//! One problem being proved step by step, with unlimited undo and redo.
//!
//! A tactic that fails changes nothing. A script that is stepped through lies ahead on the redo stack.

use std::path::Path;
use std::sync::Arc;

use super::batch::Conditions;
use super::comments::Comments;
use super::paths::named_files;
use super::repair::repair;
use super::repairs::{Repair, Repaired};
use super::shorten::shortened;
use super::stepper::Stepper;
use super::tree::{NodeId, ProofTree};
use super::{Settings, Task};
use crate::cancel::Cancel;
use crate::error::{Error, Span};
use crate::kernel::Proof;
use crate::parse::{Model, Scope, Tactic, Undeclared, beside};
use crate::syntax::Sequent;
use crate::tactic::{Conventions, Failure, Trial};

/// What `repair` may spend on finding the conventions that a script was written for.
const FITTING_BUDGET: u64 = 20_000_000;

pub struct Session {
    task: Task,
    model: Model,
    past: Vec<Moment>,
    now: Moment,
    /// The next one is last.
    future: Vec<Moment>,
}

/// A state of the proof, and what led to it.
#[derive(Clone)]
pub struct Moment {
    pub tree: ProofTree,
    /// The tactic that was run, and the node at which its first step was taken.
    pub cause: Option<(Span, Option<NodeId>)>,
}

impl Session {
    pub fn new(task: Task) -> Result<Self, Error> {
        let model = task.model()?.clone();
        let now = Moment { tree: ProofTree::new(Sequent::goal(model.problem.clone())), cause: None };
        Ok(Self { task, model, past: vec![], now, future: vec![] })
    }

    /// A problem that is one formula, whose variables need no declaration.
    pub fn of_formula(name: &str, text: &Span) -> Result<Self, Error> {
        Self::new(Task::of_problem(name, text, Scope::default().into_model(text, Undeclared::Accept)?))
    }

    /// Lets the steps of `script` keep their comments.
    pub fn read_comments(&mut self, script: &Span) {
        self.now.tree.comments = Arc::new(Comments::of(script));
    }

    pub fn task(&self) -> &Task {
        &self.task
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn tree(&self) -> &ProofTree {
        &self.now.tree
    }

    pub fn now(&self) -> &Moment {
        &self.now
    }

    /// What `redo` would lead to, the nearest first.
    pub fn ahead(&self) -> impl ExactSizeIterator<Item = &Moment> {
        self.future.iter().rev()
    }

    pub fn goal(&self) -> Option<&Sequent> {
        Some(&self.tree().node(self.tree().current()?).goal)
    }

    /// The kernel's proof, if it shows that the problem is valid.
    pub fn theorem(&self) -> Option<Proof> {
        let proof = self.tree().open().is_empty().then(|| self.tree().proof())?.ok()?;
        proof.proves(&self.model.problem).then_some(proof)
    }

    /// Runs a tactic on the current goal, as one step for `undo`. Says whether it changed anything.
    pub fn apply(&mut self, tactic: &Tactic, settings: Settings<'_>, cancel: &Cancel) -> Result<bool, Failure> {
        // A typed lemma is looked for beside the script or model, and then in the working folder.
        let text = tactic.span.text();
        let is_beside = named_files(text, ".tac").all(|range| beside(&self.task.origin, &text[range]).exists());
        let task = if is_beside { self.task.clone() } else { self.task.clone().at(Path::new("prompt")) };
        self.advance(&task, tactic, settings, cancel)
    }

    /// Runs the task's first script, as one step for `undo`.
    pub fn apply_script(&mut self, settings: Settings<'_>, cancel: &Cancel) -> Result<bool, Failure> {
        let task = self.task.clone();
        let script = task.fitted(&task.scripts[0].tactic.clone()?, &Trial::default(), settings, cancel)?;
        self.advance(&task, &script, settings, cancel)
    }

    fn advance(
        &mut self,
        task: &Task,
        tactic: &Tactic,
        settings: Settings<'_>,
        cancel: &Cancel,
    ) -> Result<bool, Failure> {
        let mut first = None;
        let (tree, result) =
            self.run(task, tactic, usize::MAX, settings.into(), cancel, &mut |_, id, _| _ = first.get_or_insert(id));
        result?;
        let has_changed = first.is_some()
            || tree.named.len() != self.tree().named.len()
            || tree.conventions() != self.tree().conventions();
        if has_changed {
            self.future.clear();
            self.past
                .push(std::mem::replace(&mut self.now, Moment { tree, cause: Some((tactic.span.clone(), first)) }));
        }
        Ok(has_changed)
    }

    /// Runs a script and puts its steps ahead, for `redo` to take. If it fails, the steps before that are there.
    /// After `most` steps it stops as if it were interrupted.
    pub fn queue(
        &mut self,
        script: &Tactic,
        most: Option<usize>,
        settings: Settings<'_>,
        cancel: &Cancel,
    ) -> Result<(), Failure> {
        let (mut moments, trial) = (Vec::new(), &Trial::default());
        let script = &self.task.fitted(script, trial, settings, cancel)?;
        let conditions = Conditions { trial: Some(trial), ..settings.into() };
        let watch = &mut |tree: &ProofTree, id, span: &Span| {
            moments.push(Moment { tree: tree.clone(), cause: Some((span.clone(), Some(id))) });
        };
        let (tree, result) = self.run(&self.task, script, most.unwrap_or(usize::MAX), conditions, cancel, watch);
        // Tactics may have been named after the last step.
        moments.last_mut().unwrap_or(&mut self.now).tree = tree;
        moments.reverse();
        self.future = moments;
        result
    }

    fn run(
        &self,
        task: &Task,
        tactic: &Tactic,
        steps_left: usize,
        conditions: Conditions<'_>,
        cancel: &Cancel,
        watch: &mut dyn FnMut(&ProofTree, NodeId, &Span),
    ) -> (ProofTree, Result<(), Failure>) {
        let mut stepper = Stepper::new(task, self.tree().clone(), conditions, cancel, watch);
        stepper.steps_left = steps_left;
        let result = stepper.start(tactic);
        if let Err(Failure::Inapplicable(_, stuck)) = &result {
            let tree = &mut stepper.tree;
            let index = tree.open().iter().position(|id| tree.node(*id).goal == **stuck);
            tree.set_focus(index.unwrap_or(tree.focus()));
        }
        (stepper.tree, result)
    }

    /// Runs a script past its failures and closes what it can, as one step for `undo`. Says what it has changed.
    pub fn repair(&mut self, script: &Tactic, settings: Settings<'_>, cancel: &Cancel) -> Result<Vec<Repair>, Failure> {
        let trial = &Trial::default();
        // A search that never ends must not keep the repair from starting.
        let fitted = self.task.fitted(script, trial, settings, &cancel.with_budget(FITTING_BUDGET))?;
        let Repaired { tree, repairs } = repair(&self.task, &fitted, trial, settings, cancel)?;
        self.replace(tree, &script.span);
        Ok(repairs)
    }

    /// Keeps only the steps that `auto` cannot find, as one step for `undo`.
    pub fn shorten(&mut self, command: &Span, settings: Settings<'_>, cancel: &Cancel) -> Result<(), Failure> {
        let unfinished = || Error::new("only a finished proof can be shortened");
        let short = shortened(&self.task, self.tree(), settings, cancel).ok_or_else(unfinished)?;
        cancel.check()?;
        self.replace(short, command);
        Ok(())
    }

    fn replace(&mut self, tree: ProofTree, cause: &Span) {
        self.future.clear();
        self.past.push(std::mem::replace(&mut self.now, Moment { tree, cause: Some((cause.clone(), None)) }));
    }

    /// Chooses the conventions of a proof that has no steps yet. Says whether it had none.
    pub fn start_under(&mut self, conventions: &'static Conventions) -> bool {
        let is_fresh = self.past.is_empty() && self.future.is_empty();
        if is_fresh {
            self.now.tree.definitions.conventions = conventions;
        }
        is_fresh
    }

    /// Takes back up to `count` steps, and says how many there were.
    pub fn undo(&mut self, count: usize) -> usize {
        shift(&mut self.past, &mut self.now, &mut self.future, count)
    }

    pub fn redo(&mut self, count: usize) -> usize {
        shift(&mut self.future, &mut self.now, &mut self.past, count)
    }

    /// Makes the open goal with this index the current one.
    pub fn select(&mut self, index: usize) {
        self.now.tree.set_focus(index);
    }
}

fn shift(from: &mut Vec<Moment>, now: &mut Moment, to: &mut Vec<Moment>, count: usize) -> usize {
    let count = count.min(from.len());
    to.extend(from.drain(from.len() - count..).rev().map(|next| std::mem::replace(now, next)));
    count
}
