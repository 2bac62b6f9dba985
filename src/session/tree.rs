//! A proof in progress, as a persistent tree: a copy costs nothing, which is all that undo needs.
//!
//! Nodes are only ever added, so a child's index is greater than its parent's. The tree is not trusted:
//! [`ProofTree::proof`] grafts the steps' kernel proofs together, and only that decides what is proved.

use std::path::Path;
use std::sync::Arc;

use im::Vector;
use rustc_hash::FxHashMap;

use super::comments::Comments;
use crate::kernel::{Proof, Refusal};
use crate::parse::Tactic;
use crate::syntax::Sequent;
use crate::tactic::{BRIDLE, Conventions, Definitions, Derivation, Label, Outcome, Step, Tree};

pub type NodeId = usize;

pub const ROOT: NodeId = 0;

/// How many of the labels on the way to a goal are kept for its title.
const TRAIL: usize = 3;

#[derive(Clone)]
pub struct ProofTree {
    nodes: Vector<Arc<Node>>,
    /// The open goals from left to right.
    open: Vector<NodeId>,
    /// An index into `open`.
    focus: usize,
    /// Those of the script that the steps come from.
    pub(super) comments: Arc<Comments>,
    pub(super) definitions: Definitions,
    /// Each `tactic name as (...)` so far, with the file that its lemmas are relative to.
    pub(super) named: Vector<(Tactic, Arc<Path>)>,
}

#[derive(Clone)]
pub struct Node {
    pub goal: Sequent,
    pub parent: Option<NodeId>,
    /// What the parent's step called this goal.
    pub label: Option<Label>,
    /// The last few names on the way here, outermost first.
    pub trail: Arc<[String]>,
    pub step: Option<Applied>,
}

/// A step that was taken at a node.
#[derive(Clone)]
pub struct Applied {
    /// As it would stand in a script.
    pub text: String,
    /// What its script says of it.
    pub comment: Option<String>,
    pub children: std::ops::Range<NodeId>,
    pub(super) derivation: Derivation,
    /// The file that its lemmas are relative to.
    pub(super) origin: Arc<Path>,
    /// How many tactics had been named.
    pub(super) named: usize,
    pub(super) conventions: &'static Conventions,
}

impl Applied {
    fn smaller(&self) -> Tree {
        match self.derivation.tree() {
            Tree::Step(only, inner, _) if only.to_string() == self.text => inner.tree(),
            several => several,
        }
    }
}

impl Node {
    pub fn children(&self) -> std::ops::Range<NodeId> {
        self.step.as_ref().map_or(0..0, |step| step.children.clone())
    }
}

impl ProofTree {
    pub(super) fn new(goal: Sequent) -> Self {
        let root = Node { goal, parent: None, label: None, trail: Arc::new([]), step: None };
        Self {
            nodes: Vector::unit(Arc::new(root)),
            open: Vector::unit(ROOT),
            focus: 0,
            comments: Arc::default(),
            definitions: Definitions::new(&BRIDLE),
            named: Vector::new(),
        }
    }

    /// Its problem, comments and named tactics, with no step taken.
    pub(super) fn restarted(&self) -> Self {
        let Self { nodes, open, focus, .. } = Self::new(self.node(ROOT).goal.clone());
        Self { nodes, open, focus, ..self.clone() }
    }

    /// Takes at `id` a step that another tree has taken at the same goal.
    pub(super) fn repeat(&mut self, id: NodeId, step: &Applied) -> Vec<NodeId> {
        self.definitions.conventions = step.conventions;
        let children =
            self.extend(id, (step.text.clone(), step.comment.clone()), step.derivation.clone(), &step.origin);
        if let Some(taken) = self.nodes.get_mut(id).and_then(|node| Arc::make_mut(node).step.as_mut()) {
            taken.named = step.named;
        }
        children
    }

    pub fn conventions(&self) -> &'static Conventions {
        self.definitions.conventions
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }

    pub fn comments(&self) -> &Comments {
        &self.comments
    }

    /// The number of steps taken.
    pub fn steps(&self) -> usize {
        self.nodes.len() - self.open.len()
    }

    pub fn open(&self) -> &Vector<NodeId> {
        &self.open
    }

    /// The index of the current goal among the open ones.
    pub fn focus(&self) -> usize {
        self.focus
    }

    pub fn current(&self) -> Option<NodeId> {
        self.open.get(self.focus).copied()
    }

    pub(super) fn set_focus(&mut self, index: usize) {
        self.focus = if index < self.open.len() { index } else { 0 };
    }

    /// The names given by `tactic name as (...)`.
    pub fn tactic_names(&self) -> impl Iterator<Item = &str> {
        self.definitions.names()
    }

    /// Takes a step at the open goal `id`, and moves on to the first goal that it leaves, or else to the next one.
    pub(super) fn extend(
        &mut self,
        id: NodeId,
        (text, comment): (String, Option<String>),
        derivation: Derivation,
        origin: &Arc<Path>,
    ) -> Vec<NodeId> {
        let (first, parent) = (self.nodes.len(), Arc::clone(&self.nodes[id]));
        for (index, goal) in derivation.goals().iter().enumerate() {
            let labels = derivation.labels(index);
            let names = labels.iter().filter_map(Label::name).map(str::to_owned);
            let names: Vec<_> = parent.trail.iter().cloned().chain(names).collect();
            let trail = names[names.len().saturating_sub(TRAIL)..].into();
            let (goal, label) = (goal.clone(), labels.last().cloned());
            self.nodes.push_back(Arc::new(Node { goal, parent: Some(id), label, trail, step: None }));
        }
        let children = first..self.nodes.len();
        let (origin, named, conventions) = (Arc::clone(origin), self.named.len(), self.definitions.conventions);
        let step = Some(Applied { text, comment, children: children.clone(), derivation, origin, named, conventions });
        self.nodes.set(id, Arc::new(Node { step, ..Node::clone(&parent) }));
        let index = if self.current() == Some(id) { Some(self.focus) } else { self.open.index_of(&id) };
        let index = index.expect("steps are taken at open goals");
        match children.clone().next_back() {
            Some(last) => self.open.set(index, last),
            None => self.open.remove(index),
        };
        children.clone().rev().skip(1).for_each(|child| self.open.insert(index, child));
        self.set_focus(index);
        children.collect()
    }

    /// Takes the steps of `tree` at `id`, and returns the goals left. `None` if a part of it has no script.
    pub(super) fn adopt(&mut self, id: NodeId, tree: Tree, origin: &Arc<Path>) -> Option<Vec<NodeId>> {
        let (mut pending, mut left) = (vec![(id, tree)], Vec::new());
        while let Some((id, tree)) = pending.pop() {
            match tree {
                Tree::Open => left.push(id),
                Tree::Step(step, inner, subtrees) if *inner.proof().conclusion() == self.node(id).goal => {
                    let comment = if let Step::Written(span) = &step { self.comments.before(span) } else { None };
                    let children = self.extend(id, (step.to_string(), comment.map(str::to_owned)), inner, origin);
                    pending.extend(children.into_iter().zip(subtrees).rev());
                }
                _ => return None,
            }
        }
        Some(left)
    }

    /// The smaller steps of which the step at `id` consists, if it has any: what `auto` did, say.
    pub fn expansion(&self, id: NodeId) -> Option<Self> {
        let Node { goal, step, .. } = self.node(id);
        let step = step.as_ref()?;
        let mut tree = Self::new(goal.clone());
        let left = tree.adopt(ROOT, step.smaller(), &step.origin)?;
        let is_faithful = left.iter().map(|id| &tree.node(*id).goal).eq(step.derivation.goals());
        (is_faithful && tree.steps() > 0).then_some(tree)
    }

    /// The same proof with each step replaced by its smaller ones, where it has some.
    pub fn expanded(&self) -> Self {
        let mut tree = Self { comments: Arc::clone(&self.comments), ..Self::new(self.node(ROOT).goal.clone()) };
        let mut pending = vec![(ROOT, ROOT)];
        while let Some((old, new)) = pending.pop() {
            let Some(step) = &self.node(old).step else { continue };
            let smaller = self.expansion(old).and_then(|_| tree.adopt(new, step.smaller(), &step.origin));
            let left = smaller
                .unwrap_or_else(|| tree.extend(new, (step.text.clone(), None), step.derivation.clone(), &step.origin));
            if let Some(first) = tree.nodes.get_mut(new).and_then(|node| Arc::make_mut(node).step.as_mut()) {
                first.comment = step.comment.clone().or(first.comment.take());
            }
            for (old, new) in step.children.clone().zip(left).rev() {
                let (label, fresh) = (self.node(old).label.clone(), tree.node(new));
                tree.nodes.set(new, Arc::new(Node { label: label.or(fresh.label.clone()), ..fresh.clone() }));
                pending.push((old, new));
            }
        }
        tree
    }

    /// `top` and all below it, each node before its children and those from left to right.
    pub fn below(&self, top: NodeId) -> impl Iterator<Item = NodeId> {
        let mut pending = vec![top];
        std::iter::from_fn(move || {
            let id = pending.pop()?;
            pending.extend(self.node(id).children().rev());
            Some(id)
        })
    }

    pub(super) fn open_below(&self, top: NodeId) -> Vec<NodeId> {
        self.below(top).filter(|id| self.node(*id).step.is_none()).collect()
    }

    /// For each node, whether no goal below it is open.
    pub fn closed(&self) -> Vec<bool> {
        let mut closed = vec![false; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate().rev() {
            closed[id] = node.step.is_some() && node.children().all(|child| closed[child]);
        }
        closed
    }

    /// The steps below `top` as one derivation, whose goals keep their labels.
    pub fn derivation(&self, top: NodeId) -> Outcome {
        let mut parts: FxHashMap<NodeId, Derivation> = FxHashMap::default();
        for id in self.below(top).collect::<Vec<_>>().into_iter().rev() {
            let part = match &self.node(id).step {
                Some(step) => step.derivation.each(|index, _| Ok(parts[&(step.children.start + index)].clone()))?,
                None => Derivation::start(&self.node(id).goal),
            };
            parts.insert(id, part);
        }
        Ok(parts[&top].clone())
    }

    /// The kernel's proof of the root from the open goals.
    pub(super) fn proof(&self) -> Result<Proof, Refusal> {
        let mut proofs: Vec<Option<Proof>> = vec![None; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if let Some(step) = &node.step {
                let part = |child: NodeId| proofs[child].take().unwrap_or_else(|| Proof::start(&self.node(child).goal));
                let parts: Vec<_> = node.children().map(part).collect();
                proofs[id] = Some(step.derivation.grafted(parts)?);
            }
        }
        Ok(proofs.swap_remove(ROOT).unwrap_or_else(|| Proof::start(&self.node(ROOT).goal)))
    }
}
