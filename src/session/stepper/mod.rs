//! Running a tactic on a proof tree one step at a time.
//!
//! Sequences and branches are taken apart here; everything else is one step, which the interpreter runs.
//! The goals that come out are those that the interpreter would give for the whole.

mod recover;

use std::path::Path;
use std::sync::Arc;

use super::Task;
use super::batch::Conditions;
use super::repairs::Repair;
use super::tree::{NodeId, ProofTree, ROOT};
use crate::automation::{TACTICS, engine};
use crate::cancel::{Cancel, Stopped};
use crate::error::{Error, Span};
use crate::parse::{Tactic, TacticKind};
use crate::syntax::Sequent;
use crate::tactic::{Derivation, Engine, Failure, Outcome, Step, Tree, assign_branches};

/// What one step may cost in a run that goes on past failures. One that needs more is tried again later.
const STEP_BUDGET: u64 = 2_000_000;

type Watch<'a> = &'a mut dyn FnMut(&ProofTree, NodeId, &Span);

pub(super) struct Stepper<'a> {
    task: &'a Task,
    origin: Arc<Path>,
    conditions: Conditions<'a>,
    cancel: &'a Cancel,
    pub tree: ProofTree,
    /// After this many more steps it stops, as if it were interrupted.
    pub steps_left: usize,
    /// Sees the tree after each step, with the node at which the step was taken.
    watch: Watch<'a>,
    /// The failures so far, in a run that goes on past them.
    breaks: Option<Vec<Break>>,
    /// The named tactics that failed as a whole, and are being run step by step.
    opened: Vec<String>,
    /// Whether a branch is being tried on a goal that may not be its own. A failure then ends the try.
    is_matching: bool,
}

/// A step that failed at a node.
pub(super) struct Break {
    pub node: NodeId,
    pub repair: Repair,
    /// The step, if it only ran out of budget.
    pub unfinished: Option<Tactic>,
}

/// The goals that a tactic works on: as the interpreter sees them, and as nodes.
#[derive(Clone)]
struct Front {
    state: Derivation,
    goals: Vec<NodeId>,
}

impl<'a> Stepper<'a> {
    pub fn new(
        task: &'a Task,
        tree: ProofTree,
        conditions: Conditions<'a>,
        cancel: &'a Cancel,
        watch: Watch<'a>,
    ) -> Self {
        let origin = task.origin.as_path().into();
        Self {
            task,
            origin,
            conditions,
            cancel,
            tree,
            steps_left: usize::MAX,
            watch,
            breaks: None,
            opened: vec![],
            is_matching: false,
        }
    }

    /// Runs `script` on the root. A step that fails is aimed anew or left out, and the rest goes on.
    pub fn run_past_failures(&mut self, script: &Tactic) -> Result<Vec<Break>, Failure> {
        self.breaks = Some(vec![]);
        self.run(script, Front { state: Derivation::start(&self.tree.node(ROOT).goal), goals: vec![ROOT] })?;
        Ok(self.breaks.take().unwrap_or_default())
    }

    /// Runs `tactic` on the current goal or, if it starts with `<(...)`, on the goals of the split that it answers.
    pub fn start(&mut self, tactic: &Tactic) -> Result<(), Failure> {
        let known = self.tree.named.iter().map(|(definition, _)| definition).chain([tactic]).cloned().collect();
        TACTICS.check_names(&Tactic::new(TacticKind::Sequence(known), tactic.span.clone()))?;
        let nothing = || tactic.span.error("no goal is open").help("`undo` takes back the last step");
        let current = self.tree.current().ok_or_else(nothing)?;
        let top = leading_branches(tactic).map_or(current, |count| self.split_above(current, count));
        let front = Front { state: self.tree.derivation(top)?, goals: self.tree.open_below(top) };
        let left = self.run(tactic, front)?.goals;
        if let Some(index) =
            left.first().filter(|id| self.tree.current() != Some(**id)).and_then(|id| self.tree.open().index_of(id))
        {
            self.tree.set_focus(index);
        }
        Ok(())
    }

    /// The node above `goal` with `count` open goals below it. Failing that, the nearest with several.
    fn split_above(&self, goal: NodeId, count: usize) -> NodeId {
        let ancestors = std::iter::successors(Some(goal), |id| self.tree.node(*id).parent);
        let mut nearest = None;
        for id in ancestors.filter(|id| self.tree.node(*id).children().len() != 1) {
            let open = self.tree.open_below(id).len();
            if open == count {
                return id;
            }
            nearest = nearest.or((open > 1).then_some(id));
            if open > count {
                break;
            }
        }
        nearest.unwrap_or(goal)
    }

    fn run(&mut self, tactic: &Tactic, front: Front) -> Result<Front, Failure> {
        if self.breaks.is_none() || self.is_matching {
            return self.dispatch(tactic, front);
        }
        match self.dispatch(tactic, front.clone()) {
            Err(failure) if self.cancel.check().is_ok() => self.recover(tactic, front, failure),
            result => result,
        }
    }

    fn dispatch(&mut self, tactic: &Tactic, front: Front) -> Result<Front, Failure> {
        match &*tactic.kind {
            TacticKind::Sequence(parts) => parts.iter().try_fold(front, |front, part| self.run(part, front)),
            TacticKind::Define(..) => {
                self.interpret(tactic, &front.state)?;
                self.tree.named.push_back((tactic.clone(), Arc::clone(&self.origin)));
                Ok(front)
            }
            TacticKind::Branches(branches) => {
                let model = self.task.entry().model.as_ref().map_err(Error::clone)?;
                let engine = Engine { conventions: self.tree.conventions(), ..engine(&model.scope, self.cancel) };
                let chosen = assign_branches(&engine, branches, &front.state, &tactic.span)?;
                self.each(front, |this, index, alone| this.run(chosen[index], alone))
            }
            TacticKind::All(body) => self.each(front, |this, _, alone| this.run(body, alone)),
            _ if front.goals.len() == 1 => self.step(tactic, front),
            _ if self.treats_goals_alike(tactic, self.tree.named.len()) => {
                self.each(front, |this, _, alone| this.run(tactic, alone))
            }
            _ => self.jointly(tactic, front),
        }
    }

    fn interpret(&mut self, tactic: &Tactic, state: &Derivation) -> Outcome {
        if self.steps_left == 0 && !matches!(*tactic.kind, TacticKind::Define(..)) {
            return Err(Stopped::Interrupted.into());
        }
        // A lemma may take as long as any proof.
        let is_bounded =
            self.breaks.is_some() && !tactic.calls().iter().any(|(name, _)| name.text().starts_with("useLemma"));
        let cancel = if is_bounded { self.cancel.with_budget(STEP_BUDGET) } else { self.cancel.clone() };
        self.task.run(tactic, state, &mut self.tree.definitions, self.conditions, &cancel)
    }

    fn record(&mut self, id: NodeId, tactic: &Tactic) {
        self.steps_left = self.steps_left.saturating_sub(1);
        (self.watch)(&self.tree, id, &tactic.span);
    }

    fn each(
        &mut self,
        front: Front,
        mut next: impl FnMut(&mut Self, usize, Front) -> Result<Front, Failure>,
    ) -> Result<Front, Failure> {
        let (mut goals, mut sizes, order) = (Vec::new(), Vec::new(), self.tree.conventions().goal_order);
        let state = front.state.each_in(order, |index, goal| {
            let after = next(self, index, Front { state: Derivation::start(goal), goals: vec![front.goals[index]] })?;
            sizes.push(after.goals.len());
            goals.extend(after.goals);
            Ok(after.state)
        })?;
        Ok(Front { state, goals: order.of(&sizes).into_iter().map(|index| goals[index]).collect() })
    }

    /// One step on one goal. A step that does nothing leaves no trace.
    fn step(&mut self, tactic: &Tactic, alone: Front) -> Result<Front, Failure> {
        let state = self.interpret(tactic, &Derivation::start(&alone.state.goals()[0]))?;
        if state.is_idle() && state.labels(0).is_empty() {
            return Ok(alone);
        }
        let text = match &*tactic.kind {
            TacticKind::Either(_) => format!("({})", tactic.span.text()),
            _ => tactic.span.text().to_owned(),
        };
        let comment = self.tree.comments.before(&tactic.span).map(str::to_owned);
        let goals = self.tree.extend(alone.goals[0], (text, comment), state.clone(), &self.origin);
        self.record(alone.goals[0], tactic);
        Ok(Front { state: alone.state.then(|_| Ok(state.clone()))?, goals })
    }

    /// A tactic such as `a | b`, whose choice depends on all goals at once, is recorded as the steps that it chose.
    fn jointly(&mut self, tactic: &Tactic, front: Front) -> Result<Front, Failure> {
        let state = self.interpret(tactic, &front.state.as_step(Step::Written(tactic.span.clone())))?;
        let unscripted = || tactic.span.error("the steps of this tactic cannot be recorded");
        let Tree::Step(_, _, subtrees) = state.tree() else { return Err(unscripted().into()) };
        let mut goals = Vec::new();
        for (id, subtree) in front.goals.into_iter().zip(subtrees) {
            goals.extend(self.tree.adopt(id, subtree, &self.origin).ok_or_else(unscripted)?);
            if self.tree.node(id).step.is_some() {
                self.record(id, tactic);
            }
        }
        // The nodes come in the order of the tree, which the conventions may not keep for the goals.
        let mut node_of =
            |goal: &Sequent| Some(goals.remove(goals.iter().position(|id| self.tree.node(*id).goal == *goal)?));
        let goals = state.goals().iter().map(&mut node_of).collect::<Option<_>>().ok_or_else(unscripted)?;
        Ok(Front { state, goals })
    }

    /// The body of the tactic that is called `name` among the first `named`, and how many it sees itself.
    fn definition(&self, name: &Span, named: usize) -> Option<(&Tactic, usize)> {
        (0..named).rev().find_map(|index| match &*self.tree.named[index].0.kind {
            TacticKind::Define(known, body) if known.text() == name.text() => Some((body, index)),
            _ => None,
        })
    }

    /// Whether running it on several goals is running it on each. It sees the first `named` definitions.
    fn treats_goals_alike(&self, tactic: &Tactic, named: usize) -> bool {
        // Definitions that double at each level must not hang the session.
        if self.cancel.spend(1).is_err() {
            return true;
        }
        match &*tactic.kind {
            TacticKind::Call { name, .. } => {
                self.definition(name, named).is_none_or(|(body, index)| self.treats_goals_alike(body, index))
            }
            TacticKind::Sequence(parts) => parts.iter().all(|part| self.treats_goals_alike(part, named)),
            TacticKind::Repeat(body, _) | TacticKind::Saturate { body, at_least_once: true } => {
                self.treats_goals_alike(body, named)
            }
            TacticKind::Saturate { .. } | TacticKind::All(_) | TacticKind::Using(..) | TacticKind::Let(..) => true,
            TacticKind::Either(_) | TacticKind::Optional(_) | TacticKind::Branches(_) | TacticKind::Define(..) => false,
        }
    }
}

/// The number of branches, if the tactic starts with `<(...)`.
fn leading_branches(tactic: &Tactic) -> Option<usize> {
    match &*tactic.kind {
        TacticKind::Branches(branches) => Some(branches.len()),
        TacticKind::Sequence(parts) => leading_branches(parts.first()?),
        _ => None,
    }
}
