//! Running a tactic on a proof tree one step at a time.
//!
//! Sequences and branches are taken apart here; everything else is one step, which the interpreter runs.
//! The goals that come out are those that the interpreter would give for the whole.

use std::path::Path;
use std::sync::Arc;

use super::tree::{NodeId, ProofTree};
use super::{Settings, Task};
use crate::automation::{TACTICS, engine};
use crate::cancel::{Cancel, Stopped};
use crate::error::{Error, Span};
use crate::parse::{Tactic, TacticKind};
use crate::tactic::{Derivation, Failure, Outcome, Step, Tree, assign_branches};

pub(super) struct Stepper<'a> {
    pub task: &'a Task,
    pub origin: Arc<Path>,
    pub settings: Settings<'a>,
    pub cancel: &'a Cancel,
    pub tree: ProofTree,
    /// After this many more steps it stops, as if it were interrupted.
    pub steps_left: usize,
    /// Sees the tree after each step, with the node at which the step was taken.
    pub watch: &'a mut dyn FnMut(&ProofTree, NodeId, &Span),
}

/// The goals that a tactic works on: as the interpreter sees them, and as nodes.
struct Front {
    state: Derivation,
    goals: Vec<NodeId>,
}

impl Stepper<'_> {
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
        match &*tactic.kind {
            TacticKind::Sequence(parts) => parts.iter().try_fold(front, |front, part| self.run(part, front)),
            TacticKind::Define(..) => {
                self.interpret(tactic, &front.state)?;
                self.tree.named.push_back((tactic.clone(), Arc::clone(&self.origin)));
                Ok(front)
            }
            TacticKind::Branches(branches) => {
                let model = self.task.entry().model.as_ref().map_err(Error::clone)?;
                let chosen = assign_branches(&engine(&model.scope, self.cancel), branches, &front.state, &tactic.span)?;
                self.each(front, |this, index, alone| this.run(chosen[index], alone))
            }
            TacticKind::All(body) => self.each(front, |this, _, alone| this.run(body, alone)),
            _ if front.goals.len() == 1 || self.treats_goals_alike(tactic, self.tree.named.len()) => {
                self.each(front, |this, _, alone| this.step(tactic, alone))
            }
            _ => self.jointly(tactic, front),
        }
    }

    fn interpret(&mut self, tactic: &Tactic, state: &Derivation) -> Outcome {
        if self.steps_left == 0 && !matches!(*tactic.kind, TacticKind::Define(..)) {
            return Err(Stopped::Interrupted.into());
        }
        self.task.run(tactic, state, &mut self.tree.definitions, self.settings, self.cancel)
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
        let mut goals = Vec::new();
        let state = front.state.each(|index, goal| {
            let after = next(self, index, Front { state: Derivation::start(goal), goals: vec![front.goals[index]] })?;
            goals.extend(after.goals);
            Ok(after.state)
        })?;
        Ok(Front { state, goals })
    }

    /// One step on one goal. A step that does nothing leaves no trace.
    fn step(&mut self, tactic: &Tactic, alone: Front) -> Result<Front, Failure> {
        let state = self.interpret(tactic, &alone.state)?;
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
        Ok(Front { state, goals })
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
        Ok(Front { state, goals })
    }

    /// Whether running it on several goals is running it on each. It sees the first `named` definitions.
    fn treats_goals_alike(&self, tactic: &Tactic, named: usize) -> bool {
        // Definitions that double at each level must not hang the session.
        if self.cancel.spend(1).is_err() {
            return true;
        }
        match &*tactic.kind {
            TacticKind::Call { name, .. } => (0..named)
                .rev()
                .find_map(|index| match &*self.tree.named[index].0.kind {
                    TacticKind::Define(known, body) if known.text() == name.text() => Some((body, index)),
                    _ => None,
                })
                .is_none_or(|(body, index)| self.treats_goals_alike(body, index)),
            TacticKind::Sequence(parts) => parts.iter().all(|part| self.treats_goals_alike(part, named)),
            TacticKind::Repeat(body, _) | TacticKind::Saturate { body, at_least_once: true } => {
                self.treats_goals_alike(body, named)
            }
            TacticKind::Saturate { .. } | TacticKind::All(_) | TacticKind::Using(..) => true,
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
