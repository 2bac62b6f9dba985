//! What a document says in every format: the status, the script, and the branches of the proof.

use crate::certificate::implicit_definitions;
use crate::render::{Style, counted};
use crate::session::{NodeId, ProofTree, ROOT, Session};
use crate::syntax::{FormulaKind, Notation};
use crate::tactic::Label;

pub struct Document {
    pub(super) title: String,
    pub(super) tree: ProofTree,
    pub(super) script: String,
    /// The number of rules in the kernel's proof, if it proves the problem.
    pub(super) rules: Option<usize>,
    pub(super) warnings: Vec<String>,
    /// Those of the problem's implicit functions.
    pub(super) definitions: Vec<String>,
    /// The root's is first, and each comes before those that it splits into.
    pub(super) branches: Vec<Branch>,
}

/// The steps from one split to the next.
pub struct Branch {
    pub label: Option<String>,
    pub nodes: Vec<NodeId>,
    /// Indices of branches.
    pub parts: Vec<usize>,
    pub depth: usize,
    /// Its number among its siblings, from 1.
    pub number: usize,
    pub is_closed: bool,
}

pub const STYLE: Style = Style { notation: Notation::Unicode, width: 96, colour: false, is_plain: false };

impl Document {
    /// With `expand`, steps such as `auto` give way to the steps that they took. `script` is the text as it was written.
    pub fn of(session: &Session, script: Option<&str>, expand: bool) -> Self {
        let tree = if expand { session.tree().expanded() } else { session.tree().clone() };
        let rules = session.theorem().map(|proof| proof.steps());
        let vacuities = if rules.is_some() { session.task().vacuities() } else { vec![] };
        Self {
            title: session.task().entry().name.clone(),
            script: script.map_or_else(|| session.tree().script(None), str::to_owned),
            rules,
            warnings: [session.task().ambiguities(), vacuities].concat(),
            definitions: implicit_definitions(&tree.node(ROOT).goal.formula()),
            branches: branches(&tree),
            tree,
        }
    }

    /// What every format shows beside the status.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(super) fn status(&self) -> String {
        match self.rules {
            Some(rules) => {
                format!("Proved: {}, {} of the kernel", counted(self.tree.steps(), "step"), counted(rules, "rule"))
            }
            None => format!("Not proved: {}", counted(self.tree.open().len(), "open goal")),
        }
    }
}

fn branches(tree: &ProofTree) -> Vec<Branch> {
    let (closed, mut branches) = (tree.closed(), Vec::<Branch>::new());
    let mut pending: Vec<(NodeId, Option<usize>)> = vec![(ROOT, None)];
    while let Some((first, parent)) = pending.pop() {
        let only_child = |id: &NodeId| Some(tree.node(*id).children()).filter(|children| children.len() == 1)?.next();
        let (nodes, index): (Vec<_>, _) = (std::iter::successors(Some(first), only_child).collect(), branches.len());
        pending.extend(tree.node(nodes[nodes.len() - 1]).children().rev().map(|child| (child, Some(index))));
        let (depth, number) = parent.map_or((0, 1), |parent| {
            branches[parent].parts.push(index);
            (branches[parent].depth + 1, branches[parent].parts.len())
        });
        branches.push(Branch {
            label: label(tree, &nodes),
            nodes,
            parts: vec![],
            depth,
            number,
            is_closed: closed[first],
        });
    }
    branches
}

/// What to call a branch: the name that it was given, or how its comment starts, or the case that it stands for.
fn label(tree: &ProofTree, nodes: &[NodeId]) -> Option<String> {
    let first = tree.node(nodes[0]);
    let name = nodes.iter().take(2).filter_map(|id| tree.node(*id).label.as_ref()?.name()).next_back();
    let comment = || first.step.as_ref()?.comment.as_ref()?.split([':', ',', '\n']).next();
    let case = || match first.label.as_ref()? {
        Label::Formula(formula) => Some(match formula.kind() {
            FormulaKind::Modal(_, program, _) => STYLE.notation.layout(&program.into(), usize::MAX),
            _ => STYLE.one_line(formula),
        }),
        Label::Text(_) => None,
    };
    name.or_else(comment).map(|text| text.trim_end_matches('.').to_owned()).or_else(case)
}

impl Branch {
    pub fn name(&self) -> String {
        self.label.clone().unwrap_or_else(|| format!("case {}", self.number))
    }
}
