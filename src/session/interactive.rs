//! One problem being proved step by step, with unlimited undo and redo.
//!
//! A tactic that fails changes nothing. A script that is stepped through lies ahead on the redo stack.

use std::path::Path;
use std::sync::Arc;

use super::comments::Comments;
use super::paths::named_files;
use super::stepper::Stepper;
use super::tree::{NodeId, ProofTree};
use super::{Settings, Task};
use crate::cancel::Cancel;
use crate::error::{Error, Span};
use crate::kernel::Proof;
use crate::parse::{Model, Scope, Tactic, Undeclared, beside};
use crate::syntax::Sequent;
use crate::tactic::Failure;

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
        self.advance(&task, &task.scripts[0].tactic.clone()?, settings, cancel)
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
            self.run(task, tactic, usize::MAX, settings, cancel, &mut |_, id, _| _ = first.get_or_insert(id));
        result?;
        let has_changed = first.is_some() || tree.named.len() != self.tree().named.len();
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
        let mut moments = Vec::new();
        let watch = &mut |tree: &ProofTree, id, span: &Span| {
            moments.push(Moment { tree: tree.clone(), cause: Some((span.clone(), Some(id))) });
        };
        let (tree, result) = self.run(&self.task, script, most.unwrap_or(usize::MAX), settings, cancel, watch);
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
        settings: Settings<'_>,
        cancel: &Cancel,
        watch: &mut dyn FnMut(&ProofTree, NodeId, &Span),
    ) -> (ProofTree, Result<(), Failure>) {
        let (origin, tree) = (task.origin.as_path().into(), self.tree().clone());
        let mut stepper = Stepper { task, origin, settings, cancel, tree, steps_left, watch };
        let result = stepper.start(tactic);
        if let Err(Failure::Inapplicable(_, stuck)) = &result {
            let tree = &mut stepper.tree;
            let index = tree.open().iter().position(|id| tree.node(*id).goal == **stuck);
            tree.set_focus(index.unwrap_or(tree.focus()));
        }
        (stepper.tree, result)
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

/// Why a step failed, in words.
pub fn explain(failure: Failure) -> Error {
    match failure {
        Failure::Inapplicable(error, _) | Failure::Mistake(error) => error,
        Failure::Stopped(stopped) => stopped.into(),
        Failure::Refused(_) => Error::new("the kernel refuses this step"),
    }
}

fn shift(from: &mut Vec<Moment>, now: &mut Moment, to: &mut Vec<Moment>, count: usize) -> usize {
    let count = count.min(from.len());
    to.extend(from.drain(from.len() - count..).rev().map(|next| std::mem::replace(now, next)));
    count
}
