//! Repairing a script: running it past the steps that fail, and closing with `auto` what then stays open.
//!
//! A goal may stay open because an earlier step went astray, so the goals above it are tried too, the nearest first.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Task;
use super::batch::{Conditions, Settings};
use super::comments::Comments;
use super::repairs::{Remedy, Repair, Repaired};
use super::stepper::{Break, Stepper};
use super::tree::{NodeId, ProofTree, ROOT};
use crate::automation::{TACTICS, engine};
use crate::cancel::{Cancel, Stopped};
use crate::error::Span;
use crate::parse::Tactic;
use crate::syntax::Sequent;
use crate::tactic::{BRIDLE, Clue, Derivation, Failure, Tree, Trial};

/// What one try at one goal may cost, in each round.
const BUDGETS: [u64; 4] = [200_000, 1_500_000, 8_000_000, 40_000_000];

/// Runs `script` on the task's problem, and mends what it can. The tree has open goals where it could not.
pub fn repair(
    task: &Task,
    script: &Tactic,
    trial: &Trial,
    settings: Settings<'_>,
    cancel: &Cancel,
) -> Result<Repaired, Failure> {
    let model = task.model()?;
    let (origin, mut tree) = (task.origin.as_path().into(), ProofTree::new(Sequent::goal(model.problem.clone())));
    tree.comments = Arc::new(Comments::of(&script.span.whole()));
    let settings = Settings { print: &|_, _| {}, ..settings };
    trial.begin(None);
    let watch = &mut |_: &ProofTree, _, _: &Span| {};
    let mut stepper = Stepper::new(task, tree, Conditions { trial: Some(trial), ..settings.into() }, cancel, watch);
    let breaks = stepper.run_past_failures(script)?;
    let clues = TACTICS.clues(&engine(&model.scope, cancel), &script.span);
    let mut mender =
        Mender { task, origin, settings, script, tree: stepper.tree, breaks, clues, fixes: FxHashMap::default() };
    match mender.close_all(cancel) {
        Err(Stopped::Interrupted) => Err(Stopped::Interrupted.into()),
        _ => Ok(mender.result(cancel)),
    }
}

struct Mender<'a> {
    task: &'a Task,
    origin: Arc<Path>,
    settings: Settings<'a>,
    script: &'a Tactic,
    tree: ProofTree,
    breaks: Vec<Break>,
    clues: Vec<(Span, Clue)>,
    /// The nodes that are closed anew, in place of whatever stands below them.
    fixes: FxHashMap<NodeId, Fix>,
}

struct Fix {
    way: Way,
    text: String,
    derivation: Derivation,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Way {
    /// The script's own step, which ran out of budget.
    Again,
    Auto,
    Guided,
}

impl Mender<'_> {
    fn above(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(id), |id| self.tree.node(*id).parent)
    }

    fn is_fixed(&self, id: NodeId) -> bool {
        self.above(id).any(|id| self.fixes.contains_key(&id))
    }

    fn break_at(&self, id: NodeId) -> Option<&Break> {
        self.breaks.iter().find(|broken| broken.node == id)
    }

    /// Where to start afresh for the open goal `leaf`: there, where a step failed, or at the start of a branch.
    fn restarts(&self, leaf: NodeId) -> Vec<NodeId> {
        let starts_branch =
            |id: NodeId| self.tree.node(id).parent.is_none_or(|parent| self.tree.node(parent).children().len() > 1);
        let is_skipped = |id: NodeId| self.break_at(id).is_some_and(|broken| broken.repair.remedy == Remedy::Skipped);
        let mut skipped = self.above(leaf).filter(|id| is_skipped(*id)).peekable();
        let ends = [skipped.peek().copied(), skipped.last()];
        self.above(leaf).filter(|id| *id == leaf || ends.contains(&Some(*id)) || starts_branch(*id)).collect()
    }

    fn close_all(&mut self, cancel: &Cancel) -> Result<(), Stopped> {
        let mut hopeless = FxHashSet::default();
        for budget in BUDGETS {
            let mut tried = FxHashSet::default();
            for leaf in self.tree.open().clone() {
                let tries = self
                    .restarts(leaf)
                    .into_iter()
                    .flat_map(|id| [Way::Again, Way::Auto, Way::Guided].map(|way| (id, way)));
                for (id, way) in tries {
                    if self.is_fixed(leaf) || hopeless.contains(&(id, way)) || !tried.insert((id, way)) {
                        continue;
                    }
                    match cancel.within(budget, |cancel| self.attempt(id, way, leaf, cancel))? {
                        Some(Some(fix)) => _ = self.fixes.insert(id, fix),
                        Some(None) => _ = hopeless.insert((id, way)),
                        None => {}
                    }
                }
            }
        }
        Ok(())
    }

    fn attempt(&self, id: NodeId, way: Way, leaf: NodeId, cancel: &Cancel) -> Result<Option<Fix>, Stopped> {
        let clues = if way == Way::Guided { self.clues_for(leaf) } else { vec![] };
        let tactic = match way {
            Way::Again => self.break_at(id).and_then(|broken| broken.unfinished.clone()),
            Way::Guided if clues.is_empty() => None,
            Way::Auto | Way::Guided => Tactic::parse(&Span::new("repair", "autoClose")).ok(),
        };
        let Some(tactic) = tactic else { return Ok(None) };
        let (start, conditions) =
            (Derivation::start(&self.tree.node(id).goal), Conditions { clues: &clues, ..self.settings.into() });
        let text = if way == Way::Again { tactic.span.text() } else { "auto" };
        match self.task.run(&tactic, &start, &mut self.tree.definitions.clone(), conditions, cancel) {
            Err(Failure::Stopped(stopped)) => Err(stopped),
            outcome => Ok(outcome.ok().filter(Derivation::is_closed).map(|derivation| Fix {
                way,
                text: text.to_owned(),
                derivation,
            })),
        }
    }

    fn last_break(&self, id: NodeId) -> Option<&Break> {
        self.above(id).find_map(|id| self.break_at(id))
    }

    /// The script's hints, starting with those that follow the step at which `leaf` went astray.
    fn clues_for(&self, leaf: NodeId) -> Vec<Clue> {
        let start = self.last_break(leaf).map_or(0, |broken| broken.repair.step.range().start);
        let (earlier, later): (Vec<_>, Vec<_>) = self.clues.iter().partition(|(span, _)| span.range().start < start);
        later.into_iter().chain(earlier).map(|(_, clue)| clue.clone()).collect()
    }

    fn result(self, cancel: &Cancel) -> Repaired {
        let (mut tree, mut repairs) = (self.tree.restarted(), Vec::new());
        let mut pending = vec![(ROOT, ROOT)];
        while let Some((old, new)) = pending.pop() {
            if let Some(fix) = self.fixes.get(&old) {
                repairs.push(self.describe(old, fix));
                self.graft(&mut tree, new, fix, cancel);
                continue;
            }
            repairs.extend(self.breaks.iter().filter(|broken| broken.node == old).map(|broken| broken.repair.clone()));
            if let Some(step) = &self.tree.node(old).step {
                pending.extend(step.children.clone().zip(tree.repeat(new, step)).rev());
            }
        }
        repairs.dedup_by_key(|repair| repair.to_string());
        Repaired { tree, repairs }
    }

    fn describe(&self, id: NodeId, fix: &Fix) -> Repair {
        let remedy = if fix.way == Way::Guided { Remedy::Guided } else { Remedy::Automated };
        let below = || self.breaks.iter().find(|broken| self.above(broken.node).any(|above| above == id));
        match below().or_else(|| self.last_break(id)) {
            Some(broken) if fix.way == Way::Again => Repair { remedy: Remedy::Prolonged, ..broken.repair.clone() },
            Some(broken) => Repair { remedy, ..broken.repair.clone() },
            None => Repair { step: self.script.span.clone(), reason: "the script leaves a goal open".into(), remedy },
        }
    }

    /// A guided search is written out down to where `auto` needs no hints, since a saved script has none to give.
    fn graft(&self, tree: &mut ProofTree, id: NodeId, fix: &Fix, cancel: &Cancel) {
        if let (Way::Guided, Tree::Step(_, inner, _)) = (fix.way, fix.derivation.tree()) {
            let mut start = tree.clone();
            start.definitions.conventions = &BRIDLE;
            let adopted = |mut longer: ProofTree| longer.adopt(id, inner.tree(), &self.origin).map(|_| longer);
            if let Some(mut longer) = self.retraced(start.clone(), id, inner.tree(), cancel).or_else(|| adopted(start))
            {
                longer.definitions.conventions = tree.definitions.conventions;
                *tree = longer;
                return;
            }
        }
        tree.extend(id, (fix.text.clone(), None), fix.derivation.clone(), &self.origin);
    }

    /// Takes the `steps` again at `id`. The search's own goals have the hints as annotations, which a replay will lack.
    fn retraced(&self, mut tree: ProofTree, id: NodeId, steps: Tree, cancel: &Cancel) -> Option<ProofTree> {
        let mut pending = vec![(id, steps)];
        while let Some((id, steps)) = pending.pop() {
            let Tree::Step(step, _, rest) = steps else { return None };
            let (text, start) = (step.to_string(), Derivation::start(&tree.node(id).goal));
            let tactic = Tactic::parse(&Span::new("repair", &text)).ok()?;
            let taken = self.task.run(&tactic, &start, &mut tree.definitions.clone(), self.settings.into(), cancel);
            let taken = taken.ok().filter(|taken| taken.goals().len() == rest.len())?;
            pending.extend(tree.extend(id, (text, None), taken, &self.origin).into_iter().zip(rest).rev());
        }
        Some(tree)
    }
}
