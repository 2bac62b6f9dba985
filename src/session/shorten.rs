//! Shortening a finished proof to the steps that `auto` cannot find.
//!
//! From the leaves up, a branch becomes `auto` where that closes it, and a step goes where the rest holds without it.

use std::path::Path;
use std::sync::Arc;

use super::Task;
use super::batch::Settings;
use super::tree::{Applied, NodeId, ProofTree, ROOT};
use crate::cancel::Cancel;
use crate::error::Span;
use crate::parse::{Argument, Tactic};
use crate::syntax::Sequent;
use crate::tactic::{BRIDLE, Conventions, Derivation};

/// What one try may cost. A step that saves more than this is worth keeping.
const BUDGET: u64 = 1_000_000;

/// Tactics whose text is no insight.
const CLERICAL: [&str; 6] = ["print", "debug", "label", "expand", "useSolver", "US"];

/// A step, what it did, and the proofs of the goals that it left.
struct Plan {
    text: String,
    origin: Arc<Path>,
    conventions: &'static Conventions,
    derivation: Derivation,
    children: Vec<Arc<Plan>>,
}

struct Shortener<'a> {
    task: &'a Task,
    tree: &'a ProofTree,
    settings: Settings<'a>,
    cancel: &'a Cancel,
}

/// A proof of the same goal with as few steps as were found before `cancel` stops. `None` if `tree` is not finished.
pub fn shortened(task: &Task, tree: &ProofTree, settings: Settings<'_>, cancel: &Cancel) -> Option<ProofTree> {
    let shortener = Shortener { task, tree, settings: Settings { print: &|_, _| {}, ..settings }, cancel };
    let plan = shortener
        .by_auto(&tree.node(ROOT).goal)
        .filter(|_| tree.open().is_empty())
        .or_else(|| shortener.branch(ROOT))?;
    let (mut short, mut pending, mut uses_names) = (tree.restarted(), vec![(ROOT, plan)], false);
    while let Some((id, plan)) = pending.pop() {
        uses_names |= calls(&plan.text, |name, _| tree.tactic_names().any(|named| named == name));
        // `auto` does the same under all conventions, so it needs no change of them.
        if plan.text != "auto" || id == ROOT {
            short.definitions.conventions = plan.conventions;
        }
        let children = short.extend(id, (plan.text.clone(), None), plan.derivation.clone(), &plan.origin);
        pending.extend(children.into_iter().zip(plan.children.iter().cloned()).rev());
    }
    if !uses_names {
        short.named.clear();
    }
    Some(short)
}

/// Whether the step calls a tactic whose name and arguments pass `test`.
fn calls(step: &str, test: impl Fn(&str, &[Argument]) -> bool) -> bool {
    Tactic::parse(&Span::new("step", step))
        .is_ok_and(|step| step.calls().iter().any(|(name, arguments)| test(name.text(), arguments)))
}

fn is_insight(step: &Applied) -> bool {
    calls(&step.text, |name, arguments| {
        !CLERICAL.contains(&name) && arguments.iter().any(|argument| matches!(argument, Argument::Text(_)))
    })
}

fn kept(step: &Applied, children: Vec<Arc<Plan>>) -> Arc<Plan> {
    let (text, origin, derivation) = (step.text.clone(), Arc::clone(&step.origin), step.derivation.clone());
    Arc::new(Plan { text, origin, conventions: step.conventions, derivation, children })
}

impl Shortener<'_> {
    fn step(&self, text: &str, like: Option<&Plan>, goal: &Sequent, cancel: &Cancel) -> Option<Derivation> {
        let mut definitions = self.tree.definitions.clone();
        definitions.conventions = like.map_or(&BRIDLE, |plan| plan.conventions);
        let task = like.map_or_else(|| self.task.clone(), |plan| self.task.clone().at(&plan.origin));
        let tactic = Tactic::parse(&Span::new("step", text)).ok()?;
        task.run(&tactic, &Derivation::start(goal), &mut definitions, self.settings.into(), cancel).ok()
    }

    fn by_auto(&self, goal: &Sequent) -> Option<Arc<Plan>> {
        let derivation =
            self.step("auto", None, goal, &self.cancel.with_budget(BUDGET)).filter(Derivation::is_closed)?;
        let origin = self.task.origin.as_path().into();
        Some(Arc::new(Plan { text: "auto".into(), origin, conventions: &BRIDLE, derivation, children: vec![] }))
    }

    /// The steps of `plan` on another goal, if they close it.
    fn transferred(&self, plan: &Arc<Plan>, goal: &Sequent, cancel: &Cancel) -> Option<Arc<Plan>> {
        if plan.derivation.proof().conclusion() == goal {
            return Some(Arc::clone(plan));
        }
        self.followed_by(&plan.text, plan, &plan.children, goal, cancel)
    }

    /// The step `text` on `goal`, as `like` is taken, and then `rest` on the goals that it leaves.
    fn followed_by(
        &self,
        text: &str,
        like: &Plan,
        rest: &[Arc<Plan>],
        goal: &Sequent,
        cancel: &Cancel,
    ) -> Option<Arc<Plan>> {
        let derivation = self.step(text, Some(like), goal, cancel).filter(|step| step.goals().len() == rest.len())?;
        let children = rest
            .iter()
            .zip(derivation.goals())
            .map(|(plan, goal)| self.transferred(plan, goal, cancel))
            .collect::<Option<_>>()?;
        let (origin, conventions) = (Arc::clone(&like.origin), like.conventions);
        Some(Arc::new(Plan { text: text.to_owned(), origin, conventions, derivation, children }))
    }

    /// The steps from `top` down to the next split, and all that follows them.
    fn branch(&self, top: NodeId) -> Option<Arc<Plan>> {
        let only_child =
            |id: &NodeId| Some(self.tree.node(*id).children()).filter(|children| children.len() == 1)?.next();
        let steps = std::iter::successors(Some(top), only_child).map(|id| self.tree.node(id).step.as_ref());
        let steps = steps.collect::<Option<Vec<_>>>()?;
        let (last, steps) = steps.split_last()?;
        let children = last.children.clone().map(|child| self.branch(child)).collect::<Option<Vec<_>>>()?;
        let mut plan = kept(last, children);
        if steps.is_empty() && plan.children.is_empty() && !is_insight(last) {
            return Some(self.by_auto(goal_of(last)).unwrap_or(plan));
        }
        plan = self.automated(&plan).unwrap_or(plan);
        for run in steps.chunk_by(|one, other| !is_insight(one) && !is_insight(other)).rev() {
            let (goal, cancel) = (goal_of(run[0]), || self.cancel.with_budget(BUDGET));
            let whole = run.iter().rev().fold(Arc::clone(&plan), |rest, step| kept(step, vec![rest]));
            let without = || self.transferred(&plan, goal, &cancel());
            let unfolding = || {
                (run.len() > 1).then(|| self.followed_by("unfold", &whole, &[Arc::clone(&plan)], goal, &cancel()))?
            };
            let automated = || (plan.children.is_empty() && plan.text != "auto").then(|| self.by_auto(goal))?;
            plan = automated().or_else(without).or_else(unfolding).unwrap_or(whole);
        }
        Some(plan)
    }

    /// `auto` in place of a step whose goals it closes, or one branch in place of a split that it does not need.
    fn automated(&self, plan: &Plan) -> Option<Arc<Plan>> {
        let goal = plan.derivation.proof().conclusion();
        match &plan.children.iter().filter(|child| child.text != "auto").collect::<Vec<_>>()[..] {
            [] => self.by_auto(goal),
            [only] => self.transferred(only, goal, &self.cancel.with_budget(BUDGET)),
            _ => None,
        }
    }
}

fn goal_of(step: &Applied) -> &Sequent {
    step.derivation.proof().conclusion()
}
